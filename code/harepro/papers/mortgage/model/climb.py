"""The search from a guess, where the slope of W is bounded.

As u is concave, if one step away from c_j loses more than those slopes can make up, so does every longer one. Until
then the next point is tried. All points of cash climb together, in rounds.
"""

from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.lanes import WIDTH, eight_from, in_every_lane, load, padded, store, where
from harepro.numerics.storage import aligned
from harepro.papers.mortgage.model.grids import clip, place
from harepro.papers.mortgage.model.problem import Choices, Knots
from harepro.support.compilation import kernel

NOISE = 1e-13  # a point is proved worse only by this share of the value, which rounding cannot undo
#: The rows of `Trials.results`. The last two are also the bits of a direction.
CANDIDATE, DOWN, UP = range(3)

#: A start and an end in the queue.
Round = tuple[int, int]


class Trials(NamedTuple):
    """A queue of the pairs to try, and the directions in which each may go on."""

    i: Indices
    j: Indices
    directions: Indices
    #: The rest is for one round: the savings with interest, and the piece of next year's cash by [outcome, trial].
    returned: Array
    pieces: Indices
    #: u + W, and by how much all lower j and all higher j are sure to fall short of it.
    results: Array

    @classmethod
    def for_all(cls, choices: Choices) -> "Trials":
        """No pair is tried twice, and a round has two at most for each point of cash."""
        room = 2 * padded(choices.cash.size)
        i, j, directions = np.zeros((3, choices.savings.size + WIDTH), dtype=np.uint32)
        return cls(i, j, directions, aligned(room), np.zeros((4, room), dtype=np.uint32), aligned((3, room)))


@kernel(allocates=False)
def first_round(choices: Choices, low: int, guess: Indices, lavish: Indices, trials: Trials) -> Round:
    """Queue the guesses. `lavish` gets each i's first j that leaves one of the `low` lowest savings, or most + 1."""
    most, rank, size, split = choices.most, choices.rank, np.uint64(0), 0
    for i in range(most.size):
        split = split if low else most[i] + 1
        while split <= most[i] and rank[i, np.uint64(split)] >= low:
            split += 1
        lavish[i] = split
        if split:
            j = guess[i] if guess[i] < split else split - 1
            trials.i[size], trials.j[size], trials.directions[size] = i, j, DOWN | UP
            size += np.uint64(1)
    return 0, int(np.int64(size))


@kernel(allocates=False)
def try_round(
    choices: Choices, knots: Knots, splines: tuple[Array, Array], G: float, net: Array, trials: Trials, span: Round
) -> None:
    """u(c_j) + W, where W = Σ spline((m_i − c_j) G + net income) over next year's two shocks to income.

    A step down from c_j loses Δu and gains at most Δc G × the steepest W′. A step up gains Δu, and loses at least
    Δc G × the flattest.
    """
    m, c, (i, j, _, returned, pieces, results), (start, end) = choices.cash, choices.consumption, trials, span
    for n in range(end - start):
        saved = m[i[np.uint64(start + n)]] - c[j[np.uint64(start + n)]]
        returned[n] = (saved if saved > 0 else 0.0) * G
    size = padded(end - start)
    ruler, last, incomes = knots.ruler, knots.edges.size - 2.0, (net[0, 0], net[0, 1], net[1, 0], net[1, 1])
    for n in range(size):
        for outcome in range(4):
            pieces[outcome, n] = np.int32(clip(place(ruler, returned[n] + incomes[outcome]) + 1, 1.0, last))
    for n in range(0, size, WIDTH):
        W = steepest = flattest = in_every_lane(0.0)
        for outcome in range(4):
            edge, c0, c1, c2, c3, above, below, _ = eight_from(splines[outcome >> 1], pieces[outcome], n)
            d = load(returned, n) + (incomes[outcome] - edge)
            W, steepest, flattest = W + (c0 + d * (c1 + d * (c2 + d * c3))), steepest + above, flattest + below
        u, dc_below, du_below, dc_above, du_above, _, _, _ = eight_from(choices.utility, j, start + n)
        candidate = u + W
        noise = candidate * where(candidate < 0.0, -NOISE, NOISE)
        store(results, (CANDIDATE, n), candidate)
        store(results, (DOWN, n), du_below - dc_below * G * steepest - noise)
        store(results, (UP, n), dc_above * G * flattest - du_above - noise)


@kernel(allocates=False)
def next_round(trials: Trials, span: Round, lavish: Indices, value: Array, choice: Indices) -> Round:
    """Keep the best so far, and queue the neighbours that are not proved worse."""
    (start, end), results = span, trials.results
    tail = np.uint64(end)
    for n in range(end - start):
        at = np.uint64(start + n)
        i, j, candidate = trials.i[at], np.int64(trials.j[at]), results[CANDIDATE, n]
        better = (candidate > value[i]) | ((candidate == value[i]) & (j < choice[i]))
        value[i], choice[i] = candidate if better else value[i], j if better else choice[i]
        unproved = trials.directions[at] & (DOWN * (results[DOWN, n] <= 0) + UP * (results[UP, n] <= 0))
        if unproved & DOWN and j > 0:
            trials.i[tail], trials.j[tail], trials.directions[tail] = i, j - 1, DOWN
            tail += np.uint64(1)
        if unproved & UP and j + 1 < lavish[i]:
            trials.i[tail], trials.j[tail], trials.directions[tail] = i, j + 1, UP
            tail += np.uint64(1)
    return end, int(np.int64(tail))
