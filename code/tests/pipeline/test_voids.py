import math

import pytest

from harepro.pipeline.steps import itself
from harepro.pipeline.voids import VOID, Caller
from harepro.publish.figures import Band, Figure, Line, Panel, Rule
from harepro.publish.render import render
from harepro.publish.tables import Number, Section, Table
from harepro.support.caveats import CaveatWarning, caveat


def shown(exhibit):
    return Caller([], after_refusal=True)(itself, (exhibit,), {})


def test_a_table_keeps_what_is_left():
    rows = [Section(VOID), VOID, ["a", Number(VOID, error=VOID), VOID, Number(1.0, error=VOID, suffix=VOID)]]
    assert shown(Table("abcd", rows, note=VOID)) == Table("abcd", [["a", None, None, Number(1.0)]])
    assert shown(Table("abcd", VOID)) is VOID


def test_a_figure_keeps_what_is_left():
    series = [Line("a", [0, 1], [2.0, VOID]), Line("b", [0], VOID), Band("", [0], VOID, [1]), Rule(x=VOID)]
    empty = Panel("", "x", "y", [Rule(y=0), Line("b", [0], [VOID])])
    figure = shown(Figure([empty, Panel("", "x", "y", series, y_range=(0, VOID)), VOID]))
    blank, panel = figure.panels
    assert blank.remark == "Refused" and b"\nb," in render("gaps", figure).files["figures/gaps.csv"]
    (line,) = panel.series
    assert line.y[0] == 2 and math.isnan(line.y[1]) and panel.y_range is None
    assert shown(Figure([empty])) is VOID


def test_outside_a_run_a_caveat_is_a_warning():
    with pytest.warns(CaveatWarning, match="raise horizon"):
        caveat("horizon", 0.5, "half is left: raise horizon")
