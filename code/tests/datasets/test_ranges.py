import math

import pandas as pd
import pytest

from harepro.datasets.ranges import read_months, require_codes, require_within
from harepro.support.errors import InputError

DECEMBER_2013 = [
    "201312", "201312.0", "20131201", "2013m12", "2013-12", "2013/12/31", "2013-12-01 00:00:00", "01dec2013",
    "01dec2013 00:00:00", "1-Dec-2013", "December 2013", "647", "19693", "19723", "1701475200000", "1.7014752e+12",
]  # fmt: skip


def test_a_month_is_read_however_it_is_written():
    assert set(read_months(pd.Series(DECEMBER_2013), "file")) == {12 * 2013 + 11}


@pytest.mark.parametrize(
    "text", ["201.306", "2013.12", "201313", "2013", "1976", "41609", "12/01/2013", "13-12", "-5", "", "9e99", "201"]
)
def test_what_could_be_another_month_is_refused(text):
    with pytest.raises(InputError, match=r"file, column date: .* is not a month since 2013"):
        read_months(pd.Series(["201312", text], name="date"), "file", first_year=2013)


def test_codes_and_quantities_may_have_gaps_but_no_strays():
    table = pd.DataFrame({"sex": [1, 2, math.nan], "share": [0, 0.5, math.nan]})
    require_codes("file", table, sex=(1, 2))
    require_within("file", table, share=(0, 1))
    with pytest.raises(InputError, match="column sex: a code is 1 or 2, but it holds 0"):
        require_codes("file", table - 1, sex=(1, 2))
    with pytest.raises(InputError, match="column share: it runs from 0 to 1, but it holds 50"):
        require_within("file", table * 100, share=(0, 1))
