"""The sweeps: the cost of stickiness (Figure 3), and the value at birth."""

import numpy as np

from harepro.numerics.interpolation import interpolate_within
from harepro.papers.sticky import steps
from harepro.papers.sticky.exhibits.common import COST
from harepro.papers.sticky.model.open_economy import update_probabilities, variance_multiples
from harepro.papers.sticky.model.simulation import cost_in_basis_points
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.declare import exhibit, later
from harepro.publish.figures import Figure, Line, Panel, Rule

LONGEST_WAIT = 16
WAIT = "Expected quarters between updates, 1/Π"
VALUE = "Mean value at birth"


def key_of(chance: float) -> str:
    return f"pi_{round(1000 * chance):04d}"


def _costs(p: Parameters) -> dict[float, float]:
    attentive, sweep = steps.lives(p, "soe", "frictionless"), steps.over_update_probability(p)
    return {chance: later(cost_in_basis_points, p, attentive, sweep[chance]) for chance in update_probabilities(p)}


def _in_view(line: Line, x_range: tuple[float, float]) -> tuple[float, float]:
    """The range of the part of the curve that is in view. That of a cost includes zero."""
    x, y = np.array([line.x, line.y])
    seen = np.append(y[(x >= x_range[0]) & (x <= x_range[1])], interpolate_within(x_range, x, y))
    low, high = float(seen.min()), float(seen.max())
    margin = 0.05 * (high - low) or 1.0
    return min(low, 0.0) if line.label == COST else low - margin, high + margin


def _curve(x_label: str, line: Line, baseline: float, x_range: tuple[float, float], note: str) -> Figure:
    series, y_range = (line, Rule(x=baseline, label="Calibrated value")), later(_in_view, line, x_range)
    panel = Panel("", x_label, line.label, series, x_range=x_range, y_range=y_range)
    return Figure([panel], columns=1, note=note, aspect=0.6)


def _against_wait(p: Parameters, label: str, points: dict[float, float], id: str) -> Figure:
    chances = sorted(points, reverse=True)
    waits, keys = [1 / chance for chance in chances], [key_of(chance) for chance in chances]
    line = Line(label, waits, [points[chance] for chance in chances], markers=p.sweep_points < 10, id=id, keys=keys)
    return _curve(WAIT, line, 1 / p.update_probability, (1, LONGEST_WAIT), _rule_used(p))


def _rule_used(p: Parameters) -> str:
    rule = "alternate-belief consumption function of Table 8" if p.sweeps_use_alternate_beliefs else "baseline rule"
    return f"Small open economy. At every Π households use the {rule}."


@exhibit("Cost of stickiness and the time between updates")
def figure3(p: Parameters) -> Figure:
    return _against_wait(p, COST, _costs(p), "figure3.cost.*")


@exhibit("Cost of stickiness and the probability of updating")
def figure_x_cost_pi(p: Parameters) -> Figure:
    """Figure 3's points, which have their ids there."""
    line = Line(COST, update_probabilities(p), list(_costs(p).values()), markers=p.sweep_points < 10)
    return _curve("Probability of updating, Π", line, p.update_probability, (0.05, 1), _rule_used(p))


@exhibit("Value at birth and the time between updates")
def figure_x_value_pi(p: Parameters) -> Figure:
    sweep = steps.over_update_probability(p)
    values = {chance: sweep[chance].values_at_birth.mean() for chance in update_probabilities(p)}
    return _against_wait(p, VALUE, values, "figure_x_value_pi.value.*")


@exhibit("Value at birth and aggregate permanent risk")
def figure_x_value_variance(p: Parameters) -> Figure:
    sweep, multiples, baseline = steps.over_variance(p), variance_multiples(p), 1e5 * p.aggregate_permanent_variance
    x, y = [each * baseline for each in multiples], [sweep[each].values_at_birth.mean() for each in multiples]
    keys = [f"point_{k:02d}" for k in range(p.sweep_points)]
    line = Line(VALUE, x, y, markers=len(set(x)) < 10, id="figure_x_value_variance.value.*", keys=keys)
    label, note = "Variance of aggregate permanent shocks (10^{−5})", "Small open economy, frictionless households."
    return _curve(label, line, baseline, (0.5 * baseline, 1.5 * baseline or 1.0), note)
