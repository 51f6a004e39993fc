"""What the survey and the earnings panel share: months, demographic groups, and trimming."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, TypeAlias

from harepro.numerics.inequality import quantile
from harepro.support.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

#: By name, since pandas is not imported until a step runs.
Frame: TypeAlias = "pd.DataFrame"
Column: TypeAlias = "pd.Series"

#: The columns that define a demographic group, and the codes of each.
CODES = {
    "sex": {"male": 1, "female": 2},
    "education": {"dropout": 1, "high_school": 2, "college": 3},
    "age_group": {f"age{age}": age for age in range(20, 60, 5)},
}
GROUP = list(CODES)


def month_of(year: Any, month: Any) -> Any:
    """Months are counted from January of year 0, so that a lag is a subtraction."""
    return 12 * year + month - 1


def from_yyyymm(stamp: Any) -> Any:
    return month_of(stamp // 100, stamp % 100)


def to_yyyymm(month: Any) -> Any:
    return 100 * (month // 12) + month % 12 + 1


def age_group(age: Column) -> Column:
    return (age // 5 * 5).where((age >= 20) & (age < 60))


def subgroups(rows: Frame, *columns: str) -> Iterator[tuple[str, Frame]]:
    """The name and rows of every sex, education or age group, whichever `columns` names."""
    for column in columns:
        for name, code in CODES[column].items():
            yield name, rows[rows[column] == code]


def percentile(values: Column, percent: float) -> float:
    """As Stata defines it; NaN if there are no values."""
    return quantile(values.dropna(), percent / 100, rule="averaged")


def trimmed(values: Column, percent: float) -> Column:
    """Blanks what lies strictly within either tail."""
    return values.where(values.between(percentile(values, percent), percentile(values, 100 - percent)))


def require_rows(rows: Any, least: int, purpose: str) -> None:
    if len(rows) < least:
        raise InputError(
            f"only {len(rows)} usable observations are left for {purpose}:"
            " check that the data files are whole, and sce_end_month if you set it"
        )
