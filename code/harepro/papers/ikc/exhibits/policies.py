"""Figures D.2 and D.3: policies and wealth distributions."""

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.interpolation import interpolate_within
from harepro.papers.ikc import steps
from harepro.papers.ikc.exhibits.common import NAMES
from harepro.papers.ikc.model.distribution import HISTOGRAM_EDGES, Histogram, histogram
from harepro.papers.ikc.parameters import Parameters
from harepro.pipeline.declare import exhibit, later, result
from harepro.publish.figures import Bars, Figure, Line, Panel

HOUSEHOLDS = {
    "low": "Low income",
    "middle": "Middle income",
    "high": "High income",
    "low_non_adjuster": "Low income, cannot rebalance",
    "low_adjuster": "Low income, can rebalance",
    "high_adjuster": "High income, can rebalance",
}
CHOICES = {"illiquid": "Illiquid choice", "liquid": "Liquid choice", "consumption": "Consumption"}
UNITS = "Amounts are in units of the quantitative model's GDP."


@exhibit("Saving and wealth with one account")
def figure_d2(p: Parameters) -> Figure:
    models, limit = {key: steps.model(p, key) for key in ("ha_hi_liq", "ha_one")}, 10

    def panel(key: str) -> Panel:
        cash, assets = models[key].household.cash(models[key].inputs), models[key].choices.assets
        states = {"low": 0, "middle": p.income_states // 2, "high": -1}
        lines = [_policy(f"figure_d2.policy.{key}", name, cash[e], assets[e], limit) for name, e in states.items()]
        diagonal = Line("45° line", [0, limit], [0, limit], style=6)
        return Panel(NAMES[key], "Cash on hand", "Asset choice", [diagonal, *lines], x_range=(0, limit))

    wealth = _histograms("figure_d2", {key: later(histogram, steady) for key, steady in models.items()})
    return Figure([*map(panel, models), wealth], columns=3, aspect=1.0, note=UNITS)


@exhibit("Portfolios and wealth with two accounts")
def figure_d3(p: Parameters) -> Figure:
    steady, limit = steps.model(p, "ha_two"), 20
    household, free, stuck = steady.household, steady.choices.adjuster, steady.choices.non_adjuster
    cases = {"low_non_adjuster": (stuck, 0), "low_adjuster": (free, 0), "high_adjuster": (free, -1)}
    balances, earnings = household.gross_returns(steady.inputs)[1] * household.grid, household.income.nodes

    def by_cash(choice: str) -> Panel:
        lines = []
        for name, (policy, e) in cases.items():
            cash = balances + earnings[e] * steady.inputs.income
            lines.append(_policy(f"figure_d3.{choice}_by_cash", name, cash, getattr(policy, choice)[e, 0], limit))
        return Panel("No illiquid assets", "Liquid cash on hand", CHOICES[choice], lines, x_range=(0, limit))

    def by_illiquid(choice: str) -> Panel:
        lines = [
            _policy(f"figure_d3.{choice}_by_illiquid", name, household.grid, getattr(policy, choice)[e, :, 0], limit)
            for name, (policy, e) in cases.items()
            if choice == "illiquid" or policy is free
        ]
        return Panel("No liquid assets", "Illiquid assets", CHOICES[choice], lines, x_range=(0, limit))

    wealth = _histograms("figure_d3", {"illiquid": later(histogram, steady, 1), "liquid": later(histogram, steady, 2)})
    panels = [*map(by_cash, CHOICES), by_illiquid("illiquid"), by_illiquid("liquid"), wealth]
    return Figure(panels, columns=3, aspect=0.9, note=UNITS)


def _policy(stem: str, name: str, x: Array, y: Array, limit: int) -> Line:
    shown, style = later(_up_to, limit, x), list(HOUSEHOLDS).index(name) % 3
    heights = later(interpolate_within, shown, x, y)
    return Line(HOUSEHOLDS[name], shown, heights, style=style, id=f"{stem}.{name}.x*", at=range(1, limit + 1))


def _up_to(limit: int, x: Array) -> Array:
    return np.append(x[x < min(limit, x[-1])], min(limit, x[-1])) if x[0] < limit else x[:0]


def _histograms(figure: str, histograms: dict[str, Histogram]) -> Panel:
    labels, bars = {name: NAMES.get(name, name.title()) for name in histograms}, []
    for style, (name, each) in enumerate(histograms.items(), 4):
        bars.append(Bars(labels[name], each.centres, each.masses, style=style, id=f"{figure}.histogram.{name}.bin*"))
        result(f"{figure}.mass_*.{name}", {"at_zero": each.at_zero, "above_five": each.above})
    remark = later(_ends, {labels[name]: each for name, each in histograms.items()})
    return Panel("Wealth", "Assets", "Share of households", bars, remark=remark)


def _ends(histograms: dict[str, Histogram]) -> str:
    top = HISTOGRAM_EDGES[-1]
    return "\n".join(f"{name}: {h.at_zero:.2f} at 0,\n{h.above:.2f} above {top:g}" for name, h in histograms.items())
