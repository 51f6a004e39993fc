"""Table A.1 from the author's derived files. That checks the table, and not the cleaning of the raw SIPP."""

from pathlib import Path

import numpy as np

from harepro.datasets.ranges import require_codes, require_within
from harepro.datasets.tables import read_table
from harepro.papers.pir.evidence.decomposition import GROUP_CODES, GROUP_COLUMNS, WageGrowth
from harepro.papers.pir.evidence.panels import GROUP, Frame, from_yyyymm, subgroups
from harepro.support.errors import InputError

YEARS = range(2013, 2022)


def count_changes(path: Path, monthly: WageGrowth) -> dict[str, int]:
    """Of monthly changes in wages, by year, education and sex. `path` is the file of `monthly`, for its persons.

    The file blanks January's. A change in December and one in February need both of its wages, so it is counted between
    those two. That leaves out the few Januaries that start or end a spell.
    """
    import pandas as pd

    row, period = np.nonzero(~np.isnan(monthly.growth))
    person = read_table(path, ["uniqueid"]).uniqueid.to_numpy()  # who has a row for each group that they pass through
    seen = monthly.groups.iloc[row].assign(person=person[row], month=from_yyyymm(monthly.periods[period]))
    decembers = seen.loc[seen.month % 12 == 11, ["person", "month"]]
    februaries = seen.merge(decembers.assign(month=decembers.month + 2))
    rows = pd.concat([seen, februaries.assign(month=februaries.month - 1)]).drop_duplicates(["person", "month"])
    years = {f"y{year}": rows[rows.month // 12 == year] for year in YEARS}
    return {name: len(members) for name, members in (years | groups_of(rows)).items()}


def pooled_volatility(path: Path) -> dict[str, float]:
    """Of 12-month changes, by education and sex, from finer groups: s² = Σ (n − 1) s_g² / Σ (n − 1)."""
    table = read_table(path, [*GROUP_COLUMNS, "ct", "lwage_shk_gr_sd_age_sex"], gaps=True)
    require_codes(path.name, table, **GROUP_CODES)
    require_within(path.name, table, ct=(0, np.inf), lwage_shk_gr_sd_age_sex=(0, np.inf))
    groups = groups_of(table.set_axis([*GROUP, "n", "sd"], axis=1).dropna(subset="sd").query("n > 1"))
    if lacking := [name for name, rows in groups.items() if rows.empty]:
        raise InputError(f"{path.name} has no volatility for {lacking[0]}: is it the whole file?")
    return {name: float(np.sqrt(np.average(np.square(rows.sd), weights=rows.n - 1))) for name, rows in groups.items()}


def groups_of(rows: Frame) -> dict[str, Frame]:
    """The table's rows below those of the years."""
    return dict(subgroups(rows, "education", "sex")) | {"total": rows}
