"""The search at each [l, h, rate state] in turn: next year's values are mixed into W, which is then maximised."""

from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.lanes import WIDTH, load, padded, store
from harepro.numerics.storage import aligned
from harepro.papers.mortgage.model.climb import Trials, first_round, next_round, try_round
from harepro.papers.mortgage.model.exhaustion import Term, add_term, compare_all, count_below
from harepro.papers.mortgage.model.problem import Choices, Knots, Prospect, Shortfall
from harepro.papers.mortgage.model.splines import fit_lines, fit_splines
from harepro.support.compilation import kernel

#: (l, h, rate state)
_Node = tuple[int, int, int]
MASS, LEAST, SMOOTH = range(3)


class Scratch(NamedTuple):
    #: Next year's mean values and their splines: eight, by 2 × rate state + whether l grows.
    mixed: Array
    splines: Array
    #: Their MASS of discounted probability, LEAST net income, and the savings with interest from which they are SMOOTH.
    facts: Array
    passes: Array
    #: A shortfall's, for each house-price shock.
    lines: Array
    #: W at each of `Choices.savings`.
    worth: Array
    #: At each point of cash, the first j that leaves savings too low to climb among.
    lavish: Indices

    @classmethod
    def for_all(cls, choices: Choices) -> "Scratch":
        points = choices.cash.size
        return cls(
            mixed=aligned((WIDTH, padded(points))),
            splines=aligned((WIDTH, points + 1, WIDTH)),
            facts=aligned((3, WIDTH)),
            passes=aligned((padded(points), 4, WIDTH)),
            lines=aligned((2, points + 1, WIDTH)),
            worth=aligned(choices.savings.size),
            lavish=np.empty(points, np.int64),
        )


@kernel(allocates=False)
def search_all(
    choices: Choices,
    knots: Knots,
    prospect: Prospect,
    shortfall: Shortfall,
    guarded: bool,
    space: tuple[Scratch, Trials],
    value: Array,
    choice: Indices,
) -> None:
    """`Search.best`. Savings below `beyond` are all compared; the others are climbed, from the guess in `choice`."""
    work, trials = space
    for bad in range(value.shape[0]):
        for h in range(value.shape[1]):
            _fit_next_year(knots, prospect, bad, h, work)
            for state in range(4):
                node, gross, net = (bad, h, state), prospect.gross_return[state], prospect.net_income[bad, h, state]
                values, chosen = value[node], choice[node]
                splines = work.splines[2 * state], work.splines[2 * state + 1]
                smooth = max(work.facts[SMOOTH, 2 * state], work.facts[SMOOTH, 2 * state + 1]) / gross
                beyond = smooth if guarded else np.inf
                low = count_below(choices.savings, beyond)
                span = first_round(choices, low, chosen, work.lavish, trials)
                if low:
                    _value_low_savings(choices.savings, knots, prospect, shortfall, node, beyond, work)
                compare_all(choices, work.lavish, work.worth, values, chosen)
                while span[0] < span[1]:
                    try_round(choices, knots, splines, gross, net, trials, span)
                    span = next_round(trials, span, work.lavish, values, chosen)


@kernel(inline=True)
def _fit_next_year(knots: Knots, prospect: Prospect, bad: int, h: int, work: Scratch) -> None:
    """Splines through next year's discounted mean values."""
    mixed, facts = work.mixed, work.facts
    for lane in range(WIDTH):
        state, worse = lane >> 1, lane & 1
        facts[MASS, lane], facts[LEAST, lane] = 0.0, prospect.net_income[bad, h, state, worse, 0]
        for falls in range(2):
            values = prospect.values[state // 2][bad + worse, h + falls]
            facts[MASS, lane] += _mix(prospect.weights[state, worse, falls], values, 0.0, falls, mixed[lane])
    mass, least = load(facts, (MASS, 0)), load(facts, (LEAST, 0))
    store(facts, (SMOOTH, 0), fit_splines(knots, mixed, mass, least, work.passes, work.splines) - least)


@kernel(inline=True)
def _value_low_savings(
    savings: Array, knots: Knots, prospect: Prospect, shortfall: Shortfall, node: _Node, beyond: float, work: Scratch
) -> None:
    """W: each outcome's spline where the savings leave next year's cash solvent, and its shortfall where not."""
    (bad, h, state), mixed = node, work.mixed[0]
    gross, net, high, worth = prospect.gross_return[state], prospect.net_income[node], state // 2, work.worth
    for n in range(count_below(savings, beyond)):
        worth[n] = 0.0
    for worse in range(2):
        for falls in range(2 if net[worse, 0] < shortfall.below else 0):
            weights, penalty = prospect.weights[state, worse, falls], shortfall.penalty[high, h + falls]
            _mix(weights, shortfall.values[bad + worse, h + falls], penalty, 0, mixed)
            fit_lines(knots, mixed, work.lines[falls])
        for draw in range(2):
            income = net[worse, draw]
            solvent = max((shortfall.below - income) / gross, 0.0)
            add_term(knots, work.splines[2 * state + worse], Term(gross, income, solvent, beyond), savings, worth)
            for falls in range(2):
                shift = income + shortfall.proceeds[high, h + falls]
                add_term(knots, work.lines[falls], Term(gross, shift, 0.0, solvent), savings, worth)


@kernel(allocates=False)
def _mix(weights: Array, values: Array, penalty: float, earlier: int, out: Array) -> float:
    """The weighted values of the four rate states, halved for the transitory draw. Returns their weight.

    They replace `out`, or join it if it holds some `earlier` terms.
    """
    w0, w1, w2, w3 = weights[0] / 2, weights[1] / 2, weights[2] / 2, weights[3] / 2
    mass = w0 + w1 + w2 + w3
    for i in range(values.shape[1]):
        mean = w0 * values[0, i] + w1 * values[1, i] + w2 * values[2, i] + w3 * values[3, i] - mass * penalty
        out[i] = out[i] + mean if earlier else mean
    return mass
