"""Figures D.2 and D.3: policies and wealth distributions."""

from typing import Any

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.interpolation import interpolate_within
from harepro.papers.ikc.exhibits.common import NAMES
from harepro.papers.ikc.model.distribution import HISTOGRAM_EDGES, Histogram, histogram
from harepro.papers.ikc.model.household import SteadyState
from harepro.pipeline.results import Results, numbered
from harepro.publish.figures import Bars, Figure, Line, Panel

#: Name -> (x, y)
Curves = dict[str, tuple[Array, Array]]

ONE_ACCOUNT_RANGE, TWO_ACCOUNT_RANGE = 10, 20
HOUSEHOLDS = {
    "low": "Low income",
    "middle": "Middle income",
    "high": "High income",
    "low_non_adjuster": "Low income, cannot rebalance",
    "low_adjuster": "Low income, can rebalance",
    "high_adjuster": "High income, can rebalance",
}
CASH, ILLIQUID = "Liquid cash on hand", "Illiquid assets"
#: Panel -> title, horizontal axis, vertical axis
TWO_ACCOUNT_PANELS = {
    "illiquid_by_cash": ("No illiquid assets", CASH, "Illiquid choice"),
    "liquid_by_cash": ("No illiquid assets", CASH, "Liquid choice"),
    "consumption_by_cash": ("No illiquid assets", CASH, "Consumption"),
    "illiquid_by_illiquid": ("No liquid assets", ILLIQUID, "Illiquid choice"),
    "liquid_by_illiquid": ("No liquid assets", ILLIQUID, "Liquid choice"),
}
ACCOUNTS = {"illiquid": 1, "liquid": 2}


def _savings(steady: SteadyState) -> Curves:
    household: Any = steady.household
    cash, states = household.cash(steady.inputs), len(steady.distribution)
    return {
        name: (cash[e], steady.choices.assets[e]) for name, e in (("low", 0), ("middle", states // 2), ("high", -1))
    }


def _portfolios(steady: SteadyState) -> dict[str, Curves]:
    household: Any = steady.household
    choices: Any = steady.choices
    grid, liquid_return = household.grid, household.gross_returns(steady.inputs)[1]
    panels: dict[str, Curves] = {name: {} for name in TWO_ACCOUNT_PANELS}
    for name, policy, e in (
        ("low_non_adjuster", choices.non_adjuster, 0),
        ("low_adjuster", choices.adjuster, 0),
        ("high_adjuster", choices.adjuster, -1),
    ):
        cash = liquid_return * grid + household.income.nodes[e] * steady.inputs.income
        for choice in ("illiquid", "liquid", "consumption"):
            panels[f"{choice}_by_cash"][name] = cash, getattr(policy, choice)[e, 0]
        panels["illiquid_by_illiquid"][name] = grid, policy.illiquid[e, :, 0]
        if policy is choices.adjuster:
            panels["liquid_by_illiquid"][name] = grid, policy.liquid[e, :, 0]
    return panels


def _policy_panel(
    title: str, x_label: str, y_label: str, curves: Curves, limit: float, diagonal: bool = False
) -> Panel:
    lines = [Line("45° line", [0, limit], [0, limit], style=6)] if diagonal else []
    for name, (x, y) in curves.items():
        shown = np.append(x[x < limit], limit) if x[0] < limit else x[:0]
        lines.append(
            Line(HOUSEHOLDS[name], shown, interpolate_within(shown, x, y), style=list(HOUSEHOLDS).index(name) % 3)
        )
    return Panel(title, x_label, y_label, lines, x_range=(0, limit))


def _histogram_panel(title: str, histograms: dict[str, Histogram]) -> Panel:
    bars = [Bars(name, each.centres, each.masses, style=4 + at) for at, (name, each) in enumerate(histograms.items())]
    top = HISTOGRAM_EDGES[-1]
    remark = "\n".join(
        f"{name}: {each.at_zero:.2f} at 0,\n{each.above:.2f} above {top:g}" for name, each in histograms.items()
    )
    return Panel(title, "Assets", "Share of households", bars, remark=remark)


def figure_d2(models: dict[str, SteadyState]) -> Figure:
    policies = [
        _policy_panel(NAMES[key], "Cash on hand", "Asset choice", _savings(steady), ONE_ACCOUNT_RANGE, diagonal=True)
        for key, steady in models.items()
    ]
    wealth = _histogram_panel("Wealth", {NAMES[key]: histogram(steady) for key, steady in models.items()})
    return Figure(
        [*policies, wealth], columns=3, aspect=1.0, note="Amounts are in units of the quantitative model's GDP."
    )


def figure_d3(ha_two: SteadyState) -> Figure:
    policies = [
        _policy_panel(*TWO_ACCOUNT_PANELS[name], curves, TWO_ACCOUNT_RANGE)
        for name, curves in _portfolios(ha_two).items()
    ]
    wealth = _histogram_panel("Wealth", {name.title(): histogram(ha_two, axis) for name, axis in ACCOUNTS.items()})
    return Figure(
        [*policies, wealth], columns=3, aspect=0.9, note="Amounts are in units of the quantitative model's GDP."
    )


def _curve_results(prefix: str, curves: Curves, limit: int) -> Results:
    return {
        f"{prefix}.{name}.x{point}": float(interpolate_within(point, x, y))
        for name, (x, y) in curves.items()
        for point in range(1, limit + 1)
        if x[0] <= point <= x[-1]
    }


def _histogram_results(figure: str, name: str, wealth: Histogram) -> Results:
    ends = {f"{figure}.mass_at_zero.{name}": wealth.at_zero, f"{figure}.mass_above_five.{name}": wealth.above}
    return numbered(f"{figure}.histogram.{name}.bin", wealth.masses) | ends


def one_account_results(key: str, steady: SteadyState) -> Results:
    choices: Any = steady.choices
    states = [
        state for state in ((0, 0), (0, 50), (5, 20), (10, 0), (10, 100)) if np.less(state, choices.assets.shape).all()
    ]
    return (
        _curve_results(f"figure_d2.policy.{key}", _savings(steady), ONE_ACCOUNT_RANGE)
        | _histogram_results("figure_d2", key, histogram(steady))
        | {f"policy.{key}.e{e}.a{a}": choices.consumption[e, a] for e, a in states}
    )


def two_account_results(ha_two: SteadyState) -> Results:
    choices: Any = ha_two.choices
    states = [
        each for each in ((0, 10, 0), (5, 0, 0), (5, 20, 10), (10, 10, 5)) if np.less(each, choices.assets.shape).all()
    ]
    results = {
        f"policy.ha_two.{kind}.{choice}.e{e}.a{a}.b{b}": getattr(getattr(choices, kind), choice)[e, a, b]
        for kind in ("adjuster", "non_adjuster")
        for choice in ("consumption", "illiquid", "liquid")
        for e, a, b in states
    }
    for panel, curves in _portfolios(ha_two).items():
        results |= _curve_results(f"figure_d3.{panel}", curves, TWO_ACCOUNT_RANGE)
    for name, axis in ACCOUNTS.items():
        results |= _histogram_results("figure_d3", name, histogram(ha_two, axis))
    return results
