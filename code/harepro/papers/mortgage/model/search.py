"""The best point of consumption at every point of cash: max_j u(c_j) + W(m_i − c_j). No economics is decided here.

W is a sum over 32 outcomes of splines in next year's cash. That cash takes four values and a spline is linear in its
data, so the values are mixed first and four cubics give W exactly.

The exhaustive search evaluates W at every affordable m_i − c_j. The guarded search does so only for low savings, where
W jumps or is far from concave. Above those it climbs from a guess, until bounds on the slope of W prove every other
point worse.
"""

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.lanes import WIDTH, pad
from harepro.numerics.portable import power
from harepro.numerics.storage import aligned
from harepro.papers.mortgage.model import grids
from harepro.papers.mortgage.model.climb import Trials
from harepro.papers.mortgage.model.nodes import Scratch, search_all
from harepro.papers.mortgage.model.preferences import utility
from harepro.papers.mortgage.model.problem import Choices, Knots, Prospect, Shortfall
from harepro.papers.mortgage.parameters import Parameters


class Search:
    """The tables and the scratch space that all nodes share."""

    def __init__(self, p: Parameters) -> None:
        self._choices, self._guarded = _choices(p), p.search == "guarded"
        cash, ends = self._choices.cash, self._choices.consumption[[0, -1]]
        edges, slopes = np.concatenate([cash[:1], cash, [np.inf]]), power(ends, -p.risk_aversion).tolist()
        self._knots = Knots(edges, grids.cash_ruler(p), _factorise(cash), *slopes)
        self._work = Scratch.for_all(self._choices), Trials.for_all(self._choices)

    def best(self, prospect: Prospect, shortfall: Shortfall | None, guess: Indices | None, value: Array) -> Indices:
        """The lowest maximiser, by [l, h, state, cash]. `value` gets the maximum.

        With no `shortfall`, cash is topped up. A `guess` of the maximiser only saves time, and may run over more l
        and h. Without one the search is exhaustive.
        """
        choice = np.zeros(value.shape, dtype=np.int16) if guess is None else guess[: len(value), : len(value)].copy()
        none, guarded = np.zeros((2, len(value) + 1)), self._guarded and guess is not None
        shortfall = shortfall or Shortfall(prospect.values[0], none, none, -np.inf)
        search_all(self._choices, self._knots, prospect, shortfall, guarded, self._work, value, choice)
        return choice


def _choices(p: Parameters) -> Choices:
    m, c, most = grids.cash_grid(p), grids.consumption_grid(p), grids.most_affordable(p)
    u, rows = utility(p, c), aligned((c.size, WIDTH))
    rows[:, 0] = u
    rows[1:, 1:3] = rows[:-1, 3:5] = np.column_stack([np.diff(c), np.diff(u)])
    affordable = np.arange(c.size) <= most[:, None]
    savings = np.maximum(m[:, None] - c, 0)[affordable]
    order, rank = np.argsort(savings, kind="stable"), np.zeros(affordable.shape, dtype=np.uint32)
    rank[affordable] = np.argsort(order, kind="stable")
    return Choices(m, c, rows, most, pad(savings[order]), rank)


def _factorise(cash: Array) -> Array:
    steps = np.diff(cash)
    pivots = [2 * steps[0]]
    for i in range(1, steps.size):
        pivots.append(2 * (steps[i - 1] + steps[i]) - np.square(steps[i - 1]) / pivots[-1])
    return np.array([steps, 1 / steps, 1 / np.array(pivots)])
