"""The sweeps: the cost of stickiness (Figure 3), and the value at birth."""

from collections.abc import Mapping

import numpy as np

from harepro.numerics.interpolation import interpolate_within
from harepro.papers.sticky.exhibits.common import COST, printed_cost
from harepro.papers.sticky.model.simulation import Lives
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.results import Results
from harepro.publish.figures import Figure, Line, Panel, Rule

Sweep = Mapping[float, Lives]

LONGEST_WAIT = 16
WAIT = "Expected quarters between updates, 1/Π"
VALUE = "Mean value at birth"


def costs(p: Parameters, frictionless: Lives, sweep: Sweep) -> dict[float, float]:
    return {chance: printed_cost(p, frictionless, lives) for chance, lives in sweep.items()}


def values(sweep: Sweep) -> dict[float, float]:
    return {point: float(lives.values_at_birth.mean()) for point, lives in sweep.items()}


def _curve(
    x_label: str, y_label: str, points: Mapping[float, float], baseline: float, x_range: tuple[float, float], note: str
) -> Figure:
    """The vertical axis fits the part of the curve that is in view."""
    x, y = np.array(sorted(points.items())).T
    in_view = np.append(y[(x >= x_range[0]) & (x <= x_range[1])], interpolate_within(x_range, x, y))
    low, high = float(in_view.min()), float(in_view.max())
    margin = 0.05 * (high - low) or 1.0
    panel = Panel(
        "",
        x_label,
        y_label,
        [Line(y_label, x, y, markers=x.size < 10), Rule(x=baseline, label="Baseline")],
        x_range=x_range,
        y_range=(min(low, 0.0) if y_label == COST else low - margin, high + margin),
    )
    return Figure([panel], columns=1, note=note, aspect=0.6)


def _against_wait(p: Parameters, label: str, points: Mapping[float, float]) -> Figure:
    waits = {1 / chance: value for chance, value in points.items()}
    return _curve(WAIT, label, waits, 1 / p.update_probability, (1, LONGEST_WAIT), _rule_used(p))


def _rule_used(p: Parameters) -> str:
    rule = "alternate-belief consumption function of Table 8" if p.sweeps_use_alternate_beliefs else "baseline rule"
    return f"Small open economy. At every Π households use the {rule}."


def figure3(p: Parameters, frictionless: Lives, sweep: Sweep) -> Figure:
    return _against_wait(p, COST, costs(p, frictionless, sweep))


def cost_by_probability(p: Parameters, frictionless: Lives, sweep: Sweep) -> Figure:
    points = costs(p, frictionless, sweep)
    return _curve("Probability of updating, Π", COST, points, p.update_probability, (0.05, 1), _rule_used(p))


def value_by_probability(p: Parameters, sweep: Sweep) -> Figure:
    return _against_wait(p, VALUE, values(sweep))


def value_by_variance(p: Parameters, sweep: Sweep) -> Figure:
    baseline = 1e5 * p.aggregate_permanent_variance
    points = {multiple * baseline: value for multiple, value in values(sweep).items()}
    label, note = "Variance of aggregate permanent shocks (10^{−5})", "Small open economy, frictionless households."
    return _curve(label, VALUE, points, baseline, (0.5 * baseline, 1.5 * baseline or 1.0), note)


def by_probability(prefix: str, points: Mapping[float, float]) -> Results:
    return {f"{prefix}.pi_{round(1000 * chance):04d}": value for chance, value in points.items()}


def cost_results(p: Parameters, frictionless: Lives, sweep: Sweep) -> Results:
    return by_probability("figure3.cost", costs(p, frictionless, sweep))


def value_results(sweep: Sweep) -> Results:
    return by_probability("figure_x_value_pi.value", values(sweep))


def variance_results(sweep: Sweep) -> Results:
    return {f"figure_x_value_variance.value.point_{k:02d}": value for k, value in enumerate(values(sweep).values())}
