"""The best point of consumption at every point of cash: max_j u(c_j) + W(m_i − c_j). No economics is decided here.

W is a sum over 32 outcomes of splines in next year's cash. That cash takes four values and a spline is linear in its
data, so the values are mixed first and four cubics give W exactly.

The exhaustive search evaluates W at every affordable m_i − c_j. These are sorted once, so that each cubic serves a run
of them in a loop that vectorises. The guarded search finds the right hill on a coarse grid of savings and climbs it on
the true one, but is exhaustive wherever next year's cash can come near zero, because there W jumps, and wherever next
year's values are rough.
"""

from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.portable import expm1, log1p, power
from harepro.papers.mortgage.model import grids
from harepro.papers.mortgage.model.grids import Pieces, clip, piece_at
from harepro.papers.mortgage.model.preferences import utility
from harepro.papers.mortgage.model.splines import factorise, fit_lines, fit_spline
from harepro.papers.mortgage.parameters import Parameters
from harepro.support.compilation import kernel

COARSE_LEVELS, COARSE_OFFSET = 96, 4.0  # even in ln(savings + offset × least_cash)
WINDOW = 2  # worse neighbours on each side that end a climb
RINGING = 16  # points of cash over which a spline feels the slope imposed on its first
ROUGH = 1.5  # a rise of the slope, from one step of cash to the next, that may hide a second hill
STRIDE = 16

#: (l, h, rate state)
Node = tuple[int, int, int]


class Prospect(NamedTuple):
    """Next year, from each [l, h, rate state] of this one. Its cash is savings × gross_return + net_income."""

    #: [state]
    gross_return: Array
    #: [l, h, state, whether l grows, transitory draw]
    net_income: Array
    #: Discounted probabilities: [state, whether l grows, whether h grows, next state]
    weights: Array
    #: If inflation is low this year, and if it is high: [next l, next h, next state, cash]
    values: tuple[Array, Array]


class Shortfall(NamedTuple):
    """What cash x `below` zero leads to: `values`, interpolated linearly at x + proceeds, less a penalty."""

    values: Array
    #: Both are [whether inflation is high this year, next h].
    proceeds: Array
    penalty: Array
    below: float = 0.0


class _Choices(NamedTuple):
    cash: Array
    consumption: Array
    utility: Array
    most: Indices


class _Pairs(NamedTuple):
    """Every affordable m_i − c_j in increasing order, the rank of each [j, i], and the first i that affords each j."""

    savings: Array
    rank: Indices
    first: Indices


class _Coarse(NamedTuple):
    """By [level of savings, i]: the utility of the rest, and the points of consumption at the neighbouring levels."""

    savings: Array
    utility: Array
    least: Indices
    most: Indices
    first: Indices


class Search(NamedTuple):
    """The tables that all nodes share."""

    choices: _Choices
    pieces: Pieces
    factors: Array
    pairs: _Pairs
    coarse: _Coarse
    #: The authors give every spline a slope of 1 at the first point, which is marginal utility there.
    first_slope: float

    @classmethod
    def of(cls, p: Parameters) -> "Search":
        cash, consumption = grids.cash_grid(p), grids.consumption_grid(p)
        choices = _Choices(cash, consumption, utility(p, consumption), grids.most_affordable(p))
        slope = float(power(p.least_cash, -p.risk_aversion))
        return cls(choices, grids.pieces_of(cash), factorise(cash), _pairs(choices), _coarse(p, choices), slope)

    def best(self, prospect: Prospect, shortfall: Shortfall | None, *, guarded: bool) -> tuple[Array, Indices]:
        """The maximum and its lowest maximiser, by [l, h, state, cash]. With no `shortfall`, cash is topped up."""
        cash = self.choices.cash
        shape = (*prospect.net_income.shape[:3], cash.size)
        value, choice = np.empty(shape), np.empty(shape, dtype=np.int16)
        safe = prospect.net_income.min(axis=(3, 4)) >= (cash[min(RINGING, cash.size - 1)] if guarded else np.inf)
        never = Shortfall(prospect.values[0], np.zeros((2, shape[1] + 1)), np.zeros((2, shape[1] + 1)), -np.inf)
        work = _Work(np.empty((4, cash.size + 1, 4)), np.empty(cash.size), np.empty(self.pairs.savings.size))
        _search_all(self, prospect, shortfall or never, safe, work, value, choice)
        return value, choice


class _Work(NamedTuple):
    """The scratch space of one node."""

    #: A spline for each permanent shock, and then a shortfall's lines for each house-price shock.
    cubics: Array
    mixed: Array
    #: W at each of `_Pairs.savings`.
    worth: Array


def _pairs(choices: _Choices) -> _Pairs:
    affordable = np.arange(choices.most[-1] + 1)[:, None] <= choices.most
    savings = np.maximum(choices.cash - choices.consumption[: len(affordable), None], 0)
    levels, ranks = np.unique(savings[affordable], return_inverse=True)
    rank = np.zeros(affordable.shape, dtype=np.uint32)
    rank[affordable] = ranks
    return _Pairs(levels, rank, affordable.argmax(axis=1).astype(np.uint64))


def _coarse(p: Parameters, choices: _Choices) -> _Coarse:
    cash, consumption, offset = choices.cash, choices.consumption, COARSE_OFFSET * p.least_cash
    savings = offset * expm1(np.linspace(0, log1p(cash[-1] / offset), COARSE_LEVELS))
    rest = cash - savings[:, None]
    point = np.minimum(np.searchsorted(consumption, rest), choices.most).astype(np.int16)
    least, most = np.vstack([point[1:], point[-1:]]), np.vstack([point[:1], point[:-1]])
    enjoyed = utility(p, np.clip(rest, cash[0], consumption[-1]))
    return _Coarse(savings, enjoyed, least, most, (rest < cash[0]).sum(axis=1).astype(np.uint64))


@kernel
def _search_all(
    search: Search, prospect: Prospect, shortfall: Shortfall, safe: Array, work: _Work, value: Array, choice: Indices
) -> None:
    for bad in range(value.shape[0]):
        for h in range(value.shape[1]):
            for state in range(4):
                node, gross, net = (bad, h, state), prospect.gross_return[state], prospect.net_income[bad, h, state]
                if _fit_next_year(search, prospect, node, safe[node], work):
                    _climb(search, work.cubics, gross, net, value[node], choice[node])
                else:
                    _value_all_savings(search, prospect, shortfall, node, work)
                    _compare_all(search.choices.utility, search.pairs, work.worth, value[node], choice[node])


@kernel(inline=True)
def _fit_next_year(search: Search, prospect: Prospect, node: Node, safe: bool, work: _Work) -> bool:
    """Splines through next year's discounted mean values. Returns whether it is `safe` to climb them."""
    bad, h, state = node
    for worse in range(2):
        work.mixed[:] = 0.0
        mass = 0.0
        for falls in range(2):
            values = prospect.values[state // 2][bad + worse, h + falls]
            mass += _mix(prospect.weights[state, worse, falls], values, 0.0, work.mixed)
        fit_spline(search.factors, work.mixed, mass * search.first_slope, work.cubics[worse])
        least = prospect.net_income[bad, h, state, worse, 0]
        safe = safe and not _is_rough(search.choices.cash, search.factors, work.mixed, least)
    return safe


@kernel(inline=True)
def _value_all_savings(search: Search, prospect: Prospect, shortfall: Shortfall, node: Node, work: _Work) -> None:
    """W: each outcome's spline where the savings leave next year's cash solvent, and its shortfall where not."""
    (bad, h, state), (cubics, mixed, worth), edges, savings = node, work, search.pieces.edges, search.pairs.savings
    gross, net, high = prospect.gross_return[state], prospect.net_income[bad, h, state], state // 2
    start, stop = worth.size - worth.size, worth.size  # a literal 0 would have numba compile the helpers twice
    worth[:] = 0.0
    for worse in range(2):
        for falls in range(2 if net[worse, 0] < shortfall.below else 0):
            mixed[:] = 0.0
            weights, penalty = prospect.weights[state, worse, falls], shortfall.penalty[high, h + falls]
            _mix(weights, shortfall.values[bad + worse, h + falls], penalty, mixed)
            fit_lines(search.factors, mixed, cubics[2 + falls])
        for draw in range(2):
            income = net[worse, draw]
            solvent = _first_at_least(savings, start, stop, (shortfall.below - income) / gross)
            _add(edges, cubics[worse], savings, solvent, stop, gross, income, worth)
            for falls in range(2):
                shift = income + shortfall.proceeds[high, h + falls]
                _add(edges, cubics[2 + falls], savings, start, solvent, gross, shift, worth)


@kernel
def _mix(weights: Array, values: Array, penalty: float, out: Array) -> float:
    """Add the weighted values of the four rate states, halved for the transitory draw. Returns their weight."""
    w0, w1, w2, w3 = weights[0] / 2, weights[1] / 2, weights[2] / 2, weights[3] / 2
    mass = w0 + w1 + w2 + w3
    for i in range(out.size):
        out[i] += w0 * values[0, i] + w1 * values[1, i] + w2 * values[2, i] + w3 * values[3, i] - mass * penalty
    return mass


@kernel
def _is_rough(cash: Array, factors: Array, values: Array, least: float) -> bool:
    """Whether `values` fall or bend sharply upwards anywhere above the cash `least`."""
    bends = 0
    for i in range(values.size - 2):
        before, after = (values[i + 1] - values[i]) * factors[1, i], (values[i + 2] - values[i + 1]) * factors[1, i + 1]
        bends += (cash[i + 2] > least) & ((after > ROUGH * before) | (after < 0))
    return bends > 0


@kernel
def _first_at_least(savings: Array, start: int, stop: int, limit: float) -> int:
    while start + STRIDE <= stop and savings[np.uint64(start + STRIDE - 1)] < limit:
        start += STRIDE
    while start < stop and savings[np.uint64(start)] < limit:
        start += 1
    return start


@kernel
def _add(
    edges: Array, cubics: Array, savings: Array, start: int, stop: int, gross: float, shift: float, worth: Array
) -> None:
    """Add the function at savings × gross + shift to worth[start:stop]."""
    for piece in range(cubics.shape[0]):
        if start == stop:
            break
        end = _first_at_least(savings, start, stop, (edges[piece + 1] - shift) / gross)
        offset = shift - edges[piece]
        c0, c1, c2, c3 = cubics[piece, 0], cubics[piece, 1], cubics[piece, 2], cubics[piece, 3]
        for n in range(np.uint64(start), np.uint64(end)):
            d = savings[n] * gross + offset
            worth[n] += c0 + d * (c1 + d * (c2 + d * c3))
        start = end


@kernel
def _compare_all(enjoyed: Array, pairs: _Pairs, worth: Array, value: Array, choice: Indices) -> None:
    """The Bellman equation's max u(c_j) + W(m_i − c_j), over every affordable j."""
    _, rank, first = pairs
    for i in range(value.size):
        value[i], choice[i] = -np.inf, 0
    for j in range(first.size):
        today = enjoyed[j]
        for i in range(first[j], np.uint64(value.size)):
            candidate = today + worth[rank[j, i]]
            better = candidate > value[i]
            value[i], choice[i] = candidate if better else value[i], np.int16(j) if better else choice[i]


@kernel
def _worth(
    edges: Array, buckets: Indices, dropped_bits: int, top: float, cubics: Array, net: Array, returned: float
) -> float:
    total = 0.0
    for worse in range(2):
        for draw in range(2):
            x = clip(returned + net[worse, draw], edges[0], top)
            q = piece_at(edges, buckets, dropped_bits, x)
            d = x - edges[q]
            total += cubics[worse, q, 0] + d * (
                cubics[worse, q, 1] + d * (cubics[worse, q, 2] + d * cubics[worse, q, 3])
            )
    return total


@kernel
def _climb(search: Search, cubics: Array, gross: float, net: Array, value: Array, choice: Indices) -> None:
    """Until the climb overwrites them, `value` and `choice` hold the best coarse level."""
    cash, consumption, enjoyed, most = search.choices
    edges, buckets, dropped_bits = search.pieces
    levels, coarse_utility, level_least, level_most, first = search.coarse
    top = cash[cash.size - 1]
    for i in range(cash.size):
        value[i], choice[i] = -np.inf, 0
    for level in range(levels.size):
        later = _worth(edges, buckets, dropped_bits, top, cubics, net, levels[level] * gross)
        for i in range(first[level], np.uint64(cash.size)):
            candidate = coarse_utility[level, i] + later
            better = candidate > value[i]
            value[i], choice[i] = candidate if better else value[i], np.int16(level) if better else choice[i]
    best = 0
    for i in range(cash.size):
        # The choice at the last point of cash is the closer guess, as long as it is on the same hill.
        best = min(max(best, level_least[choice[i], i]), level_most[choice[i], i])
        low, high, peak = max(best - WINDOW, 0), min(best + WINDOW, most[i]), -np.inf
        begin, end = low, high
        while begin <= end:
            for j in range(np.uint64(begin), np.uint64(end + 1)):
                returned = (cash[i] - consumption[j]) * gross
                candidate = enjoyed[j] + _worth(edges, buckets, dropped_bits, top, cubics, net, returned)
                if candidate > peak or (candidate == peak and np.int64(j) < best):
                    peak, best = candidate, int(np.int64(j))
            if high < min(best + WINDOW, most[i]):
                begin, end = high + 1, min(best + WINDOW, most[i])
                high = end
            else:
                begin, end = max(best - WINDOW, 0), low - 1
                low = min(low, begin)
        value[i], choice[i] = peak, best
