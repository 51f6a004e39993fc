"""Consumption rules, and their check against HARK."""

from collections.abc import Mapping

import numpy as np

from harepro.numerics.arrays import Array
from harepro.papers.pir.exhibits.common import DATA
from harepro.papers.pir.model.consumption import ConsumptionRule
from harepro.papers.pir.model.cross_check import CASH, COMPARED_AGES, COMPARED_CASH
from harepro.papers.pir.model.household import EMPLOYED, STATUSES
from harepro.papers.pir.model.life_cycle import FIRST_AGE
from harepro.pipeline.results import Results
from harepro.publish.figures import Figure, Line, Panel, Points

DRAWN_AGES, REPORTED_AGES = (0, 20, 38, 50), (0, 20, 38, 39, 58)
COMPARED = np.searchsorted(CASH, COMPARED_CASH)
AXES = ("Cash over permanent income", "Consumption")
READINGS = {"as_described": "Textbook Euler equation", "as_computed": "The author's Euler equation"}


def figure_policy(high: ConsumptionRule, low: ConsumptionRule) -> Figure:
    def lines(age: int) -> list[Line]:
        return [
            Line(f"{risk}, {name}", CASH, rule.at(age, status, CASH), style=style, dashed=status != EMPLOYED)
            for style, (risk, rule) in enumerate({"Baseline risk": high, "Low risk": low}.items())
            for status, name in enumerate(STATUSES)
        ]

    panels = [Panel(f"Age {FIRST_AGE + age}", *AXES, lines(age)) for age in DRAWN_AGES]
    return Figure(panels, note="Partial equilibrium. In retirement no risk is left, and the four rules coincide.")


def figure_hark(hark: Array, ours: Mapping[str, Array]) -> Figure:
    panels = [
        Panel(
            f"Age {FIRST_AGE + age}, {name}",
            *AXES,
            [
                Points("HARK", CASH[4::5], hark[row, status, 4::5], style=DATA),
                *(Line(READINGS[reading], CASH, values[row, status]) for reading, values in ours.items()),
            ],
        )
        for status, name in enumerate(STATUSES)
        for row, age in enumerate(COMPARED_AGES)
    ]
    gaps = _gaps(hark, ours)
    return Figure(
        panels,
        columns=len(COMPARED_AGES),
        aspect=0.9,
        note=f"At cash of 0.5, 1, 2 and 5, the largest gap to HARK is {gaps['as_described']:.1e} with the textbook's"
        f" Euler equation, and {gaps['as_computed']:.2f} with the one behind the paper's numbers.",
    )


def _gaps(hark: Array, ours: Mapping[str, Array]) -> Results:
    return {reading: float(np.abs(values - hark)[..., COMPARED].max()) for reading, values in ours.items()}


def _named_points(prefix: str, ages: tuple[int, ...], values: Array) -> Results:
    return {
        f"{prefix}.age{age}.{name}.m{f'{cash:g}'.replace('.', '_')}": values[row, status, column]
        for row, age in enumerate(ages)
        for status, name in enumerate(STATUSES)
        for column, cash in enumerate(COMPARED_CASH)
    }


def consumption_results(rule: ConsumptionRule) -> Results:
    values = np.array([[rule.at(age, status, CASH[COMPARED]) for status in range(2)] for age in REPORTED_AGES])
    return _named_points("model.baseline.pe.consumption", REPORTED_AGES, values)


def hark_results(hark: Array, ours: Mapping[str, Array]) -> Results:
    gaps = {f"hark.largest_gap.{reading}": gap for reading, gap in _gaps(hark, ours).items()}
    return _named_points("hark.consumption", COMPARED_AGES, hark[..., COMPARED]) | gaps
