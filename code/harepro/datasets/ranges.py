"""Codes and dates have ranges. A value outside them means another coding, which would give wrong numbers in silence."""

import re
from collections.abc import Collection
from typing import Any

import numpy as np

from harepro.support.errors import InputError

MONTH_NAMES = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_YEAR_FIRST = re.compile(r"(?P<year>\d{4})[-/m](?P<month>\d{1,2})\b.*")
_NAMED = re.compile(rf"(\d{{1,2}}[- ]?)?(?P<month>{'|'.join(MONTH_NAMES)})[a-z]*[- ]?(?P<year>\d{{4}})\b.*")
#: Unit -> the counts that are taken to be in it. A bare year, or a day as Excel counts them, gives no date in range.
STATA_COUNTS: dict[Any, tuple[float, float]] = {"M": (0, 1900), "D": (3000, 30_000), "ms": (1e11, 1e13)}


def require_codes(file: str, table: Any, **allowed: Collection[int]) -> None:
    """Each named column of a DataFrame holds only the codes allowed, or gaps."""
    for name, codes in allowed.items():
        listed = f"{min(codes)} to {max(codes)}" if isinstance(codes, range) else " or ".join(map(str, codes))
        _refuse(file, table[name][~table[name].isin(codes)], f"a code is {listed}")


def require_within(file: str, table: Any, **bounds: tuple[float, float]) -> None:
    """Each named column of a DataFrame lies within its bounds, or has gaps."""
    for name, (low, high) in bounds.items():
        _refuse(file, table[name][~table[name].between(low, high)], f"it runs from {low:g} to {high:g}")


def _refuse(file: str, outside: Any, rule: str) -> None:
    if len(strays := outside.dropna()):
        raise InputError(
            f"{file}, column {strays.name}: {rule}, but it holds {strays.iloc[0]:g}: was it recoded when exported?"
        )


def read_months(dates: Any, file: str, first_year: int = 1948) -> Any:
    """A Series of text as months from January of year 0, so that a lag is a subtraction."""

    def checked(text: str) -> int:
        year, month = _year_and_month(text.lower()) or (0, 0)
        if not (first_year <= year < 2100 and 1 <= month <= 12):
            raise InputError(
                f"{file}, column {dates.name}: {text!r} is not a month since {first_year}: write dates as YYYYMM"
            )
        return 12 * year + month - 1

    return dates.map({text: checked(text) for text in dates.unique()}).astype(int)


def _year_and_month(text: str) -> tuple[int, int] | None:
    """From 2013-12-01, 2013m12, 01dec2013, 201312, or Stata's count of months, days or milliseconds from 1960."""
    if written := _YEAR_FIRST.fullmatch(text) or _NAMED.fullmatch(text):
        month = written["month"]
        return int(written["year"]), int(month) if month.isdigit() else MONTH_NAMES.index(month) + 1
    if not re.fullmatch(r"\d{1,14}(\.\d*)?(e\+?\d\d?)?", text) or float(text) % 1:
        return None
    count = int(float(text))
    for unit, (least, beyond) in STATA_COUNTS.items():
        if least <= count < beyond:
            date: Any = (np.datetime64("1960-01") + np.timedelta64(count, unit)).item()
            return date.year, date.month
    return divmod(count // 100 if count > 1e7 else count, 100)
