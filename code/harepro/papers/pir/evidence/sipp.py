"""From a SIPP person-month file to residual wage growth.

This follows the author's cleaning as read from the code. It has met simulated files only, not the Census Bureau's.
"""

from pathlib import Path
from typing import Literal

import numpy as np

from harepro.datasets.ranges import require_codes
from harepro.datasets.tables import read_table
from harepro.numerics.arrays import Array
from harepro.numerics.portable import exp, log, power
from harepro.papers.pir.evidence.decomposition import WageGrowth
from harepro.papers.pir.evidence.panels import (
    GROUP,
    Column,
    Frame,
    age_group,
    month_of,
    percentile,
    require_rows,
    to_yyyymm,
)
from harepro.papers.pir.evidence.regression import quartic, regress
from harepro.support.errors import InputError

Frequency = Literal["monthly", "quarterly", "yearly"]

KEYS = ("SSUID", "PNUM", "year", "MONTHCODE")
ANSWERS = (
    "TJB1_MWKHRS", "TJB1_MSUM", "EJB1_JOBID", "ESEX", "ERACE", "TAGE", "EEDUC",
    "EJB1_AWOP1", "EJB1_JBORSE", "EINTTYPE", "TJB1_IND",
)  # fmt: skip
#: Whether the job went on all month; the name changed between panels.
CONTINUING = ("RJB1_CFLG", "RJB1_CONTFLG")
DEMOGRAPHICS = ["race", "sex", "education"]
LEAST_MONTHS, FIRST_PUBLIC_INDUSTRY = 24, 9400
PROFILE_AGES = np.arange(20, 71)


def read_person_months(path: Path, prices: Path) -> Frame:
    """Sorted by `person` and `month`, with each month's consumer price index."""
    rows = read_table(path, [*KEYS, *ANSWERS], optional=CONTINUING, gaps=ANSWERS)
    if not any(name in rows for name in CONTINUING):
        raise InputError(f"{path.name} has no column {' or '.join(CONTINUING)}: is it the right file?")
    require_codes(path.name, rows, MONTHCODE=range(1, 13), year=range(1983, 2100))
    require_codes(path.name, rows, ESEX=(1, 2), EEDUC=range(31, 47), EJB1_AWOP1=(1, 2), EJB1_JBORSE=range(1, 4))
    rows = rows.reindex(columns=[*KEYS, *ANSWERS, *CONTINUING]).assign(
        person=rows.groupby(["SSUID", "PNUM"]).ngroup(), month=month_of(rows.year, rows.MONTHCODE).astype(int)
    )
    if rows.duplicated(["person", "month"]).any():
        raise InputError(f"{path.name} has two rows for one person and month: `year` must be the reference year")
    index = read_table(prices, ["year", "month", "CPIAU"], gaps=["CPIAU"])
    require_codes(prices.name, index, month=range(1, 13), year=range(1913, 2100))
    rows["cpi"] = rows.month.map(dict(zip(month_of(index.year, index.month).astype(int), index.CPIAU, strict=True)))
    return rows.sort_values(["person", "month"], kind="stable", ignore_index=True)


def lagged(rows: Frame, column: str, months: int) -> Array:
    """The same person's value that many months earlier, if that row is there."""
    earlier = rows[["person", "month", column]].assign(month=rows.month + months)
    return rows[["person", "month"]].merge(earlier, how="left", on=["person", "month"])[column].to_numpy()


def _plausible(values: Column, rows: Frame, low: float, high: float) -> Column:
    """Blanks what is far from the person's mean, and then each month's outer percentiles."""
    mean = values.groupby(rows.person).transform("mean")
    values = values.where(values.between(low * mean, high * mean) & (values > 0))
    by_month = values.groupby(rows.month)
    return values.where((values >= by_month.transform(percentile, 1)) & (values < by_month.transform(percentile, 99)))


def clean(rows: Frame) -> Frame:
    """Private-sector employees who stay in one job, with their hourly wage by month and by quarter."""
    import pandas as pd

    hours = _plausible(rows.TJB1_MWKHRS, rows, 0.5, 1.5)
    earnings = (100 * rows.TJB1_MSUM / rows.cpi).where(hours.notna())
    quarter = (rows.month - 1) // 3  # February to April, and so on
    sums = pd.DataFrame({"earnings": earnings, "hours": hours.where(earnings.notna())}).groupby([rows.person, quarter])
    rows = rows.assign(
        wage=earnings / hours,
        quarter=quarter,
        quarterly_wage=sums.earnings.transform("sum") / sums.hours.transform("sum"),
        months_seen=rows.groupby("person").month.transform("size"),
    )
    rows = rows[rows.groupby("person").EJB1_JOBID.transform("nunique") == 1]
    rows = rows.assign(**{name: _plausible(rows[name], rows, 0.1, 10) for name in ("wage", "quarterly_wage")})
    # Done in turn, these two also drop the first two months of every spell.
    rows = rows[rows.ESEX.eq(lagged(rows, "ESEX", 1)) & rows.ERACE.eq(lagged(rows, "ERACE", 1))]
    rows = rows[rows.TAGE - lagged(rows, "TAGE", 1) < 2]
    rows = rows[
        (rows.months_seen >= LEAST_MONTHS)
        & (rows.EJB1_AWOP1 == 2)
        & (rows.RJB1_CFLG.fillna(rows.RJB1_CONTFLG) == 1)
        & (rows.EJB1_JBORSE == 1)
        & rows.EINTTYPE.isin([1, 2])
        & (rows.TJB1_IND < FIRST_PUBLIC_INDUSTRY)
    ]
    require_rows(rows, 100, "the SIPP wage regressions")
    return rows[["person", "month", "quarter"]].assign(
        log_wage=log(rows.wage),
        log_nominal_wage=log(rows.wage * rows.cpi / 100),
        log_quarterly_wage=log(rows.quarterly_wage),
        age=rows.TAGE,
        age_group=age_group(rows.TAGE),
        sex=rows.ESEX,
        race=rows.ERACE,
        industry=rows.TJB1_IND,
        education=pd.cut(rows.EEDUC, [-np.inf, 38, 42, np.inf], labels=False) + 1,
    )


def wage_profile(panel: Frame) -> Array:
    """The wage at ages 20 to 70 relative to the sample's, net of demographics and of the turn of the year."""
    panel = panel.assign(december=panel.month % 12 == 11, january=panel.month % 12 == 0)
    residuals = regress(panel, "log_wage", ["december", "january"], ["industry", *DEMOGRAPHICS]).residuals
    return exp(quartic(panel.age[residuals.index], residuals, PROFILE_AGES))


def wage_growth(panel: Frame) -> Frame:
    """Adds the growth of residual wages (`monthly`, `quarterly`, `yearly`) and of raw ones (`nominal`)."""
    panel = panel.assign(age2=np.square(panel.age), age3=power(panel.age, 3))
    for name, wage, date in (("residual", "log_wage", "month"), ("by_quarter", "log_quarterly_wage", "quarter")):
        panel[name] = regress(panel, wage, ["age", "age2", "age3"], ["industry", date, *DEMOGRAPHICS]).residuals
    differences = {
        "monthly": ("residual", 1), "quarterly": ("by_quarter", 3), "yearly": ("residual", 12),
        "nominal": ("log_nominal_wage", 1),
    }  # fmt: skip
    growth = {name: panel[level] - lagged(panel, level, months) for name, (level, months) in differences.items()}
    return panel[["person", "month", "quarter", *GROUP]].assign(**growth)


def growth_matrix(growth: Frame, frequency: Frequency) -> WageGrowth:
    """In the author's layout. Monthly growth skips January, the seam; yearly growth is January on January."""
    january = growth.month % 12 == 0
    period, used = {
        "monthly": (to_yyyymm(growth.month), growth.monthly.where(~january)),
        "quarterly": (10 * (growth.quarter // 4) + growth.quarter % 4 + 1, growth.quarterly),
        "yearly": (growth.month // 12, growth.yearly.where(january)),
    }[frequency]
    cells = growth.assign(period=period, used=used).groupby(["person", *GROUP, "period"], dropna=False).used.mean()
    matrix = cells.unstack("period")
    return WageGrowth(matrix.columns.to_numpy(), matrix.to_numpy(), matrix.index.to_frame(index=False)[GROUP])
