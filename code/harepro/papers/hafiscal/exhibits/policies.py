"""Figures 4 and B.4, Tables 6 to 8 and B.3: what the three policies do in a recession."""

from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

import numpy as np

from harepro.papers.hafiscal import steps
from harepro.papers.hafiscal.exhibits.common import (
    BANDS,
    ERRORS,
    FEEDBACK,
    MODE_NAMES,
    POLICY_NAMES,
    SETTING_NAMES,
    SETTINGS,
    by_quarter,
    cell,
)
from harepro.papers.hafiscal.parameters import Parameters
from harepro.pipeline.declare import exhibit, later
from harepro.publish.figures import Figure, Line, Panel, Rule, Series
from harepro.publish.tables import Number, Row, Section, Table

HEADER = ("", *POLICY_NAMES.values())
MULTIPLIER_NOTE = "A multiplier is the present value of the extra consumption over that of the cost without feedback."
WELFARE_NOTE = (
    "Welfare is per dollar of cost, on a scale where a marginal dollar to anyone in normal times is worth one."
    " As in the authors' code, it includes what is still unspent at the horizon."
)


@exhibit("Income, consumption and multipliers in a recession")
def figure4(p: Parameters) -> Figure:
    us = steps.experiments(p, steps.us(p))
    responses: dict[str, list[Series]] = {policy: [] for policy in POLICY_NAMES}
    for policy, series in responses.items():
        for style, (name, mode) in enumerate(product(("income", "consumption"), FEEDBACK)):
            label, path = f"{name.title()}, {MODE_NAMES[mode].lower()}", us.difference(policy, mode).response(name)
            series += by_quarter(label, path, style, f"figure4.{name}.{policy}.{mode}.q*")
    label = "Multiplier, with feedback"
    multipliers = {policy: _cumulative(label, "figure4", us, policy, style=4) for policy in POLICY_NAMES}
    upper = _panels("Effect (%)", responses, (-0.2, 6.5), Rule(y=0))
    return Figure(
        upper + _panels("Cumulative multiplier", multipliers, (0, 1.25)),
        columns=3,
        aspect=1.0,
        note=f"Against a recession with no policy, averaged over its possible lengths. {BANDS}",
    )


@exhibit("Multipliers, and what falls within the recession")
def table6(p: Parameters) -> Table:
    us = steps.experiments(p, steps.us(p))

    def share(label: str, name: str, policy: str) -> Number:
        within = us.effect(policy, "no_ad").direct.share_in_recession(name)
        return cell(within, f"table6.recession_share.{label}.{policy}", digits=2)

    rows: list[Row | Section] = [
        Section(f"Multiplier over {p.horizon} quarters"),
        *_multipliers(us, MODE_NAMES, "table6", "exact"),
        Section("Share that falls within the recession (%), no feedback"),
        ["Outlay", *(share("outlay", "income", policy) for policy in POLICY_NAMES)],
        ["Consumption", *(share("consumption", "consumption", policy) for policy in POLICY_NAMES)],
    ]
    return Table(HEADER, rows, note=f"{MULTIPLIER_NOTE} {ERRORS}")


@exhibit("Welfare per dollar")
def table7(p: Parameters) -> Table:
    return Table(HEADER, _welfare(steps.experiments(p, steps.us(p)), "table7"), note=f"{WELFARE_NOTE} {ERRORS}")


@exhibit("Welfare with and without the splurge", profile="full")
def table8(p: Parameters) -> Table:
    without = _welfare(steps.experiments(p, steps.no_splurge(p)), "table8")
    with_it = _welfare(steps.experiments(p, steps.us(p)), "table7")
    return _compared(without, with_it, WELFARE_NOTE)


@exhibit("Multipliers with and without the splurge", profile="full")
def table_b3(p: Parameters) -> Table:
    without = _multipliers(steps.experiments(p, steps.no_splurge(p)), FEEDBACK, "table_b3")
    with_it = _multipliers(steps.experiments(p, steps.us(p)), FEEDBACK, "table6")
    return _compared(without, with_it, MULTIPLIER_NOTE)


@exhibit("Cumulative multipliers with and without the splurge", profile="full")
def figure_b4(p: Parameters) -> Figure:
    us, other = steps.experiments(p, steps.us(p)), steps.experiments(p, steps.no_splurge(p))
    curves = {
        policy: _cumulative("With the splurge", "figure4", us, policy, style=0)
        + _cumulative("No splurge", "figure_b4", other, policy, style=1)
        for policy in POLICY_NAMES
    }
    panels = _panels("Cumulative multiplier", curves, (0, 1.25))
    return Figure(panels, columns=3, aspect=1.0, note=f"In a recession, with feedback from aggregate demand. {BANDS}")


@exhibit("The policies at equal cost", profile="full")
def equal_cost(p: Parameters) -> Table:
    us = steps.experiments(p, steps.us(p))
    multipliers = _multipliers(us, FEEDBACK, "equal_cost", scaled=True)
    welfare = _welfare(us, "equal_cost", scaled=True)
    note = "Tables 6 and 7, with the check and the tax cut scaled to what the UI extension costs in normal times."
    rows: list[Row | Section] = [Section("Multiplier"), *multipliers, Section("Welfare per dollar"), *welfare]
    return Table(HEADER, rows, note=f"{note} {ERRORS}")


def _multipliers(panel: steps.Experiments, modes: Iterable[str], *tables: str, scaled: bool = False) -> list[Row]:
    def multiplier(policy: str, mode: str) -> Number:
        ids = [f"{table}.multiplier.{policy}.{mode}" for table in tables]
        return cell(panel.effect(policy, mode, equal_cost=scaled).multiplier, *ids)

    return [[MODE_NAMES[mode], *(multiplier(policy, mode) for policy in POLICY_NAMES)] for mode in modes]


def _welfare(panel: steps.Experiments, table: str, scaled: bool = False) -> list[Row]:
    def welfare(policy: str, mode: str) -> Number:
        return cell(panel.effect(policy, mode, equal_cost=scaled).welfare, f"{table}.welfare.{policy}.{SETTINGS[mode]}")

    return [[label, *(welfare(policy, mode) for policy in POLICY_NAMES)] for mode, label in SETTING_NAMES.items()]


def _compared(without: list[Row], with_it: list[Row], note: str) -> Table:
    rows: list[Row | Section] = [Section("No splurge"), *without, Section("With the splurge"), *with_it]
    return Table(HEADER, rows, note=f"{note} {ERRORS}")


def _cumulative(label: str, figure: str, panel: steps.Experiments, policy: str, style: int) -> list[Series]:
    path = panel.effect(policy, "with_ad").cumulative_multiplier
    return by_quarter(label, path, style, f"{figure}.multiplier.{policy}.q*")


def _panels(unit: str, curves: Mapping[str, list[Series]], least: tuple[float, float], *rules: Rule) -> list[Panel]:
    """One for each policy, all on the same scale."""
    lines = [each.y for series in curves.values() for each in series if isinstance(each, Line)]
    extent = later(_widened, *least, lines)
    return [Panel(POLICY_NAMES[key], "Quarter", unit, [*rules, *each], y_range=extent) for key, each in curves.items()]


def _widened(low: float, high: float, lines: list[Any]) -> tuple[float, float]:
    """The paper's range for an axis, widened if the lines leave it."""
    return min(low, 1.05 * np.min(lines)), max(high, 1.05 * np.max(lines))
