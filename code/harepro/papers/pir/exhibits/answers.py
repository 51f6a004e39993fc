"""Binned answers and their fitted densities: Figure A.1."""

from typing import Any

import numpy as np

from harepro.papers.pir.evidence.density import EDGES, fit_answer
from harepro.papers.pir.exhibits.common import DATA, fields
from harepro.papers.pir.parameters import Parameters
from harepro.pipeline.declare import exhibit, later, result
from harepro.publish.figures import Figure, Line, Panel

#: Three answers to the survey, in per cent from the lowest bin up, by the case that they fall under.
EXAMPLES = {
    "beta_closed": ("Beta", (0, 0, 0, 30, 10, 50, 10, 0, 0, 0)),
    "triangle": ("Triangle", (0, 0, 0, 0, 0, 0, 80, 20, 0, 0)),
    "beta_open": ("Beta with open ends", (12, 14, 16, 18, 18, 3, 3, 5, 5, 6)),
}
MOMENTS = ("mean", "variance", "skewness", "kurtosis")


@exhibit("Binned answers and their fitted densities")
def figure_a1(p: Parameters) -> Figure:
    panels = []
    for case, (title, answer) in EXAMPLES.items():
        fit = later(fit_answer, answer, p.density_rule)
        result(f"figure_a1.{case}.*", fields(fit, *MOMENTS))
        panels.append(later(_panel, title, answer, fit))
    stuck = " Its open-ended fit never leaves the starting guess on [0, 1]; density_rule=emw fits it."
    note = f"The author's rule.{stuck}" if p.density_rule == "original" else "Engelberg, Manski and Williams' rule."
    return Figure(panels, columns=3, aspect=1, note=note)


def _panel(title: str, answer: tuple[int, ...], fit: Any) -> Panel:
    used, heights = np.flatnonzero(answer), np.divide(answer, 100 * np.diff(EDGES))
    low, high = min(EDGES[used[0]], fit.low) - 1, max(EDGES[used[-1] + 1], fit.high) + 1
    at = np.linspace(low, high, 400)
    series = [
        Line("Answer", np.repeat(EDGES, 2), np.pad(np.repeat(heights, 2), 1), style=DATA, dashed=False),
        Line("Fitted density", at, fit.at(at), style=0),
    ]
    return Panel(title, "Wage growth, %", "Density", series, x_range=(low, high), y_range=(0, 1.8 * heights.max()))
