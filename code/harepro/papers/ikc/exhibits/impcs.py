"""Figures 2, 3, 4 and D.1: the models' intertemporal MPCs and asset Jacobians."""

from typing import Any

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.portable import log10
from harepro.papers.ikc import steps
from harepro.papers.ikc.evidence.windfalls import NORWAY, YEARS
from harepro.papers.ikc.exhibits.common import DATA, NAMES, SPENT, listed, model_line
from harepro.papers.ikc.exhibits.evidence import SINCE, norway_series
from harepro.papers.ikc.parameters import Parameters
from harepro.pipeline.declare import exhibit, later, result
from harepro.publish.figures import Figure, Line, Panel, Rule

COLUMNS = (0, 5, 10, 15, 20)
#: The panels of Figures 3 and D.1: a model, and perhaps its near twin.
PAIRS = (("ra", "ha_hi_liq"), ("ta",), ("bu",), ("tabu", "zl"), ("ha_one",), ("ha_two",))


@exhibit("iMPCs in the models and the data")
def figure2(p: Parameters) -> Figure:
    impcs, labels = {key: steps.jacobians(p, key).M[:YEARS, 0] for key in steps.MODELS}, {"tabu": "TABU and ZL"}
    result("figure2.zl.t*", impcs["zl"])
    norway = norway_series(p, NORWAY, low_id="figure2.norway_lower.t*", high_id="figure2.norway_upper.t*")

    def panel(*keys: str) -> Panel:
        lines = [model_line(k, np.arange(YEARS), impcs[k], labels.get(k, ""), id=f"figure2.{k}.t*") for k in keys]
        return Panel(listed(keys), SINCE, SPENT, [Rule(y=0), *norway, *lines])

    return Figure(
        [panel(*steps.FITTING), panel("ra", "ta", "bu", "ha_hi_liq")],
        note="The first column of M. TABU and ZL have the same one.",
    )


@exhibit("Columns of the iMPC matrix")
def figure3(p: Parameters) -> Figure:
    return _columns("figure3", {key: steps.jacobians(p, key).M for key in steps.MODELS}, 35, "Consumption, M[t, s]")


@exhibit("Columns of the asset Jacobian")
def figure_d1(p: Parameters) -> Figure:
    return _columns("figure_d1", {key: steps.jacobians(p, key).A for key in steps.MODELS}, 40, "Assets, A[t, s]")


def _columns(figure: str, matrices: dict[str, Array], years: int, unit: str) -> Figure:
    def line(label: str, key: str, s: int, **look: Any) -> Line:
        return Line(label, np.arange(years), matrices[key][:years, s], id=f"{figure}.{key}.s{s}.t*", **look)

    def panel(first: str, *twins: str) -> Panel:
        lines = [line(f"Income in year s = {s}", first, s, shade=s / 20) for s in COLUMNS]
        lines += [line("Second model of the title", key, s, style=DATA, dashed=True) for key in twins for s in COLUMNS]
        return Panel(" and ".join(NAMES[key] for key in (first, *twins)), "Year t", unit, [Rule(y=0), *lines])

    note = "Responses to a foreseen unit of income."
    return Figure([panel(*pair) for pair in PAIRS], columns=3, aspect=0.85, note=note)


@exhibit("Tails of the iMPCs")
def figure4(p: Parameters) -> Figure:
    def tail(key: str, s: int, years: Array) -> Array:
        return later(_log_unless_lost, steps.jacobians(p, key).M[years, s])

    def panel(name: str, s: int, years: Array, keys: tuple[str, ...]) -> Panel:
        lines = [
            model_line(key, years, tail(key, s, years), id=f"figure4.{name}.{key}.t*", keys=years, gaps=True)
            for key in keys
        ]
        return Panel(f"Income in year {s}", "Year t", f"log_{{10}} M[t, {s}]", lines)

    result("figure4.first.zl.t*", tail("zl", 0, np.arange(31)), gaps=True)
    return Figure(
        [
            panel("first", 0, np.arange(31), ("ha_one", "tabu", "ha_two")),
            panel("fiftieth", 49, np.arange(19, 79), ("ha_one", "tabu", "zl", "ha_two")),
        ],
        note="In (a), ZL coincides with TABU.",
    )


def _log_unless_lost(mpcs: Array) -> Array:
    """NaN where an iMPC is zero or lost in rounding."""
    return log10(np.where(mpcs > 1e-13, mpcs, np.nan))
