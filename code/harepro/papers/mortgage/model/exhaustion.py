"""The exhaustive search, over the lowest savings. These are sorted, so that each cubic serves a run of them."""

from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.lanes import WIDTH, Lanes, load, store, where
from harepro.papers.mortgage.model.grids import clip, place
from harepro.papers.mortgage.model.problem import Choices, Knots
from harepro.support.compilation import kernel


class Term(NamedTuple):
    """A part of W: a function of savings × gross + shift, for savings from `least` and below `beyond`."""

    gross: float
    shift: float
    least: float
    beyond: float


@kernel(allocates=False)
def count_below(savings: Array, limit: float) -> int:
    """`np.searchsorted`, but quicker where there are none."""
    if not savings[0] < limit:
        return 0
    low, high = 0, savings.size
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if savings[np.uint64(middle)] < limit else (low, middle)
    return high


@kernel(allocates=False)
def add_term(knots: Knots, cubics: Array, term: Term, savings: Array, worth: Array) -> None:
    """Add the term to `worth`. Eight savings may span several pieces, which are then laid over each other."""
    edges, (gross, shift, least, beyond) = knots.edges, term
    if not least < beyond:
        return
    piece = np.uint64(clip(place(knots.ruler, least * gross + shift), 0.0, edges.size - 2.0))  # the one before
    for n in range(count_below(savings, least) & -WIDTH, count_below(savings, beyond), WIDTH):
        saved, most = load(savings, n), savings[np.uint64(n + WIDTH - 1)] * gross
        added = _cubic(cubics, piece, saved * gross + (shift - edges[piece]))
        while most + (shift - edges[piece + np.uint64(1)]) >= 0:
            piece += np.uint64(1)
            d = saved * gross + (shift - edges[piece])
            added = where(d < 0.0, added, _cubic(cubics, piece, d))
        store(worth, n, load(worth, n) + where(saved < least, 0.0, where(saved < beyond, added, 0.0)))


@kernel(allocates=False)
def _cubic(cubics: Array, piece: np.uint64, d: Lanes) -> Lanes:
    return cubics[piece, 1] + d * (cubics[piece, 2] + d * (cubics[piece, 3] + d * cubics[piece, 4]))


@kernel(allocates=False)
def compare_all(choices: Choices, lavish: Indices, worth: Array, value: Array, choice: Indices) -> None:
    """The Bellman equation's max u(c_j) + W(m_i − c_j), over every affordable j from lavish[i]."""
    u, most, rank = choices.utility, choices.most, choices.rank
    for i in range(value.size):
        peak, best = -np.inf, np.uint64(0)
        for j in range(np.uint64(lavish[i]), np.uint64(most[i] + 1)):
            candidate = u[j, 0] + worth[rank[i, j]]
            best, peak = np.uint64(j) if candidate > peak else best, candidate if candidate > peak else peak
        value[i], choice[i] = peak, best
