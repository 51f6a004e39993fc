"""Binned answers and their fitted densities: Figure A.1."""

from collections.abc import Mapping

import numpy as np

from harepro.papers.pir.evidence.density import EDGES, RULES, Density, fit_answer
from harepro.papers.pir.exhibits.common import DATA
from harepro.papers.pir.parameters import Parameters
from harepro.pipeline.results import Results, named
from harepro.publish.figures import Figure, Line, Panel

#: Three answers to the survey, in per cent from the lowest bin up, by the case that they fall under.
EXAMPLES = {
    "beta_closed": ("Beta", (0, 0, 0, 30, 10, 50, 10, 0, 0, 0)),
    "triangle": ("Triangle", (0, 0, 0, 0, 0, 0, 80, 20, 0, 0)),
    "beta_open": ("Beta with open ends", (12, 14, 16, 18, 18, 3, 3, 5, 5, 6)),
}


def _fit(case: str, rule: str) -> Density:
    fit = fit_answer(EXAMPLES[case][1], rule)
    assert fit is not None
    return fit


def figure_a1(p: Parameters) -> Figure:
    panels = []
    for case, (title, answer) in EXAMPLES.items():
        fit, used, heights = _fit(case, p.density_rule), np.flatnonzero(answer), np.divide(answer, 100 * np.diff(EDGES))
        low, high = min(EDGES[used[0]], fit.low) - 1, max(EDGES[used[-1] + 1], fit.high) + 1
        at = np.linspace(low, high, 400)
        series = [
            Line("Answer", np.repeat(EDGES, 2), np.pad(np.repeat(heights, 2), 1), style=DATA, dashed=False),
            Line("Fitted density", at, fit.at(at), style=0),
        ]
        top = 1.8 * heights.max()
        panels.append(Panel(title, "Wage growth, %", "Density", series, x_range=(low, high), y_range=(0, top)))
    stuck = " Its open-ended fit never leaves the starting guess on [0, 1]; density_rule=emw fits it."
    note = f"The author's rule.{stuck}" if p.density_rule == "original" else "Engelberg, Manski and Williams' rule."
    return Figure(panels, columns=3, aspect=1, note=note)


def example_results(p: Parameters) -> Results:
    """Under both rules, and for the figure under the chosen one."""
    rules = {f"density.{rule}": rule for rule in RULES} | {"figure_a1": p.density_rule}
    fits = {f"{prefix}.{case}": _fit(case, rule) for prefix, rule in rules.items() for case in EXAMPLES}
    return {
        f"{name}.{moment}": getattr(fit, moment)
        for name, fit in fits.items()
        for moment in ("mean", "variance", "skewness", "kurtosis")
    }


def count_results(counts: Mapping[str, int]) -> Results:
    cases = ("uniform", "triangle", "beta_closed", "beta_open", "none")
    return named("density.count.{}", {case: counts.get(case, 0) for case in cases})
