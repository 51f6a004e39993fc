"""The New York Fed's Survey of Consumer Expectations, as a panel with one row for each `person` and `month`.

Growth and variance are fractions. Perceived real variance is that of wage growth plus that of inflation, and
perceived risk is its root. The cleaning of the full survey follows the author's code as read. It has met twenty real
rows and simulated workbooks, not the full files.
"""

import itertools
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from harepro.datasets.ranges import read_months, require_codes, require_within
from harepro.datasets.tables import read_table
from harepro.numerics.arrays import Indices
from harepro.numerics.portable import log1p
from harepro.papers.pir.evidence.density import fit_answer
from harepro.papers.pir.evidence.panels import Column, Frame, age_group, from_yyyymm, require_rows, to_yyyymm, trimmed
from harepro.papers.pir.parameters import Parameters
from harepro.support.errors import InputError

FIRST_YEAR, LONGEST_GAP = 2013, 2
SEXES, SCHOOLING, INCOME_CLASSES = (1, 2), range(1, 10), range(1, 12)
#: From the lowest bin up; the survey numbers them from the top.
BINS = [f"Q24_bin{number}" for number in range(10, 0, -1)]
MOMENTS = ["Q24_mean", "Q24_var", "Q9_mean", "Q9_var"]
ANSWERS = [
    "tenure", *MOMENTS, *BINS, "Q13new", "Q4new", "Q26v2part2", "Q10_1", "Q10_2", "Q12new",
    "Q32", "Q33", "Q36", "D6", "D1",
]  # fmt: skip
#: Numeracy item -> the range of right answers.
NUMERACY = {
    "QNUM1": (150, 150), "QNUM2": (240, 244), "QNUM3": (10, 10), "QNUM5": (100, 100),
    "QNUM6": (5, 5), "QNUM8": (3, 3), "QNUM9": (2, 2),
}  # fmt: skip
EXTRACT = {
    "userid": "person", "incexp": "nominal_growth", "incvar": "nominal_variance", "rincexp": "real_growth",
    "rincvar": "real_variance", "incskew": "skewness", "age": "age", "gender": "sex", "educ": "schooling",
    "HHinc": "income_class",
}  # fmt: skip


def read_extract(path: Path) -> Frame:
    """The author's cleaned extract, which lacks the questions on jobs, spending and numeracy."""
    names = list(EXTRACT)
    rows = read_table(path, names, text=["date"], gaps=names[1:], labelled=["gender", "HHinc"])
    require_codes(path.name, rows, gender=SEXES, educ=SCHOOLING, HHinc=INCOME_CLASSES)
    require_within(path.name, rows, age=(0, 120), incexp=(-1, 1), rincexp=(-1, 1), incvar=(0, 1), rincvar=(0, 1))
    panel = rows[names].rename(columns=EXTRACT).assign(month=read_months(rows.date, path.name, FIRST_YEAR))
    return _with_groups(panel.sort_values(["person", "month"], kind="stable", ignore_index=True))


def read_workbook(path: Path) -> Frame:
    """One file of public microdata, under the survey's own column names."""
    optional = ["Q22new", *NUMERACY]
    rows = read_table(path, ["userid", *ANSWERS], text=["date"], optional=optional, gaps=ANSWERS, sheet="Data")
    require_codes(path.name, rows, Q33=SEXES, Q36=SCHOOLING, D6=INCOME_CLASSES, Q12new=(1, 2), Q10_1=(0, 1))
    require_within(path.name, rows, **dict.fromkeys([*BINS, "Q13new", "Q4new"], (0, 100)))
    months = read_months(rows.date, path.name, FIRST_YEAR)
    return rows.reindex(columns=[*ANSWERS, *optional]).assign(person=rows.userid, month=months)


def read_job_loss(path: Path) -> Frame:
    """The Labor Market Survey's chance of unemployment, as a monthly rate."""
    rows = read_table(path, ["userid", "oo1_5"], text=["date"], gaps=["oo1_5"])
    require_within(path.name, rows, oo1_5=(0, 100))
    months = read_months(rows.date, path.name, FIRST_YEAR)
    rates = rows.assign(person=rows.userid, month=months, job_loss_risk=monthly_rate(rows.oo1_5, 3))
    return rates[["person", "month", "job_loss_risk"]].drop_duplicates(["person", "month"], keep="last")


def monthly_rate(percent: Column, months: int) -> Column:
    """The constant hazard behind a chance within `months`. Certainty has none."""
    return -log1p(-percent.where(percent < 100) / 100) / months


def clean(p: Parameters, workbooks: Sequence[Frame]) -> Frame:
    """Where two files hold the same person and month, the later file counts."""
    import pandas as pd

    rows = pd.concat(workbooks).drop_duplicates(["person", "month"], keep="last")
    _require_every_month(np.unique(rows.month), from_yyyymm(p.sce_end_month))
    rows = rows[rows.month <= from_yyyymm(p.sce_end_month)]
    rows = rows.sort_values(["person", "month"], kind="stable", ignore_index=True)
    wage_mean, wage_variance, price_mean, price_variance = (trimmed(rows[name], 5) for name in MOMENTS)
    right = pd.DataFrame({name: rows[name].between(*answers) for name, answers in NUMERACY.items()})
    numeracy = right.sum(axis=1).where(rows[list(NUMERACY)].notna().all(axis=1))
    # Sex is asked once, and carries over only while the household is unchanged.
    same_household = (rows.person.diff().ne(0) | rows.D1.ne(1)).cumsum()
    panel = rows[["person", "month", "tenure", *BINS]].assign(
        nominal_growth=wage_mean / 100,
        nominal_variance=wage_variance / 10_000,
        real_growth=(wage_mean - price_mean) / 100,
        real_variance=(wage_variance + price_variance) / 10_000,
        spending_growth=rows.Q26v2part2 / 100,
        job_loss_percent=rows.Q13new,
        job_finding_percent=rows.Q22new,
        higher_unemployment_percent=rows.Q4new,
        full_time=rows.Q10_1,
        part_time=rows.Q10_2,
        self_employed=rows.Q12new.map({1: 0.0, 2: 1.0}),
        numeracy=numeracy.groupby(rows.person).ffill(),
        age=rows.Q32.groupby(rows.person).ffill(),
        sex=rows.Q33.groupby(same_household).ffill(),
        schooling=rows.Q36.groupby(rows.person).transform("max"),
        income_class=rows.D6,
    )
    panel = panel[panel.age.between(20, 70) & panel.schooling.notna()]
    require_rows(panel, 1, "the survey panel")
    return _with_groups(panel.reset_index(drop=True))


def _require_every_month(months: Indices, last: int) -> None:
    """The New York Fed moves years out of its latest file, so a set of files that was once whole may not be."""
    for before, after in itertools.pairwise(months):
        if min(after - 1, last) - before > LONGEST_GAP:
            raise InputError(
                f"the SCE workbooks have no answers from {to_yyyymm(before + 1)} to {to_yyyymm(after - 1)}: add the one"
                " that has them (for 2020 to 2024, frbny-sce-public-microdata-20-24.xlsx), or lower sce_end_month"
            )


def _with_groups(panel: Frame) -> Frame:
    import pandas as pd

    education = pd.cut(panel.schooling, [0, 1, 4, 9], labels=False) + 1.0
    return panel.assign(education=education, age_group=age_group(panel.age), year=panel.month // 12)


def with_sexes_exchanged(panel: Frame) -> Frame:
    """The survey's code 1 is female, and the SIPP's is male. This gives the survey the SIPP's codes."""
    return panel.assign(sex=3 - panel.sex)


def is_extract(panel: Frame) -> bool:
    return "tenure" not in panel


def table_sample(panel: Frame) -> Frame:
    """Of Tables 1 and 2. The extract comes already trimmed."""
    panel = panel[panel.age.between(20, 60)]
    if is_extract(panel):
        return panel
    return panel.assign(**{name: trimmed(panel[name], 1) for name in ("nominal_variance", "real_variance")})


def employees(panel: Frame, least_tenure: int, least_numeracy: int) -> Frame:
    """Full-time employees aged 25 to 65. On the extract, only age can be checked."""
    panel = panel[panel.age.between(25, 65)]
    if is_extract(panel):
        return panel
    employed = (panel.full_time == 1) & (panel.self_employed == 0)
    return panel[employed & (panel.tenure >= least_tenure) & (panel.numeracy >= least_numeracy)]


def skewness(p: Parameters, panel: Frame) -> Column:
    """Of each row's perceived wage growth. Each distinct answer is fitted once."""
    if is_extract(panel):
        return panel.skewness
    answers, which = np.unique(panel[BINS].fillna(0.0).to_numpy(), axis=0, return_inverse=True)
    fits = (fit_answer(answer, p.density_rule) for answer in answers)
    return panel.assign(skewness=np.array([fit.skewness if fit else np.nan for fit in fits])[which]).skewness
