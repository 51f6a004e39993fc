"""The search from a guess, where the slope of W is bounded.

As u is concave, if one step away from c_j loses more than those slopes can make up, so does every longer one. Until
then the next point is tried. All points of cash climb together, in rounds.
"""

from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.lanes import LANES, gather, if_less, load, spread, store
from harepro.papers.mortgage.model.grids import clip, place
from harepro.papers.mortgage.model.problem import Choices, Knots
from harepro.support.compilation import kernel

NOISE = 1e-13  # a point is proved worse only by this share of the value, which rounding cannot undo
DOWN, UP = 1, 2


class Trials(NamedTuple):
    """A round: the pairs to try, and in which directions each may go on."""

    i: Indices
    j: Indices
    directions: Indices


class Outcomes(NamedTuple):
    """Of a round."""

    returned: Array
    #: Of next year's cash, by [outcome, trial].
    pieces: Indices
    #: u + W, and by how much all lower j and all higher j are sure to fall short of it.
    results: Array


@kernel
def first_round(choices: Choices, low: int, guess: Indices, lavish: Indices, trials: Trials) -> int:
    """Returns its size. `lavish` gets each i's first j that leaves one of the `low` lowest savings, or none."""
    most, rank, size, split = choices.most, choices.rank, np.uint64(0), 0
    for i in range(most.size):
        split = split if low else most[i] + 1
        while split <= most[i] and rank[i, np.uint64(split)] >= low:
            split += 1
        lavish[i] = split
        if split:
            trials.i[size], trials.j[size], trials.directions[size] = i, min(guess[i], split - 1), DOWN | UP
            size += np.uint64(1)
    return int(np.int64(size))


@kernel
def try_round(
    choices: Choices,
    knots: Knots,
    splines: tuple[Array, Array],
    gross: float,
    net: Array,
    trials: Trials,
    size: int,
    out: Outcomes,
) -> None:
    m, c, (returned, pieces, results) = choices.cash, choices.consumption, out
    for n in range(size):
        saved = m[trials.i[n]] - c[trials.j[n]]
        returned[n] = (saved if saved > 0 else 0.0) * gross
    size = (size + LANES - 1) & -LANES
    ruler, last, incomes = knots.ruler, knots.edges.size - 2.0, (net[0, 0], net[0, 1], net[1, 0], net[1, 1])
    for n in range(size):
        for outcome in range(4):
            pieces[outcome, n] = np.int32(clip(place(ruler, returned[n] + incomes[outcome]) + 1, 1.0, last))
    for n in range(0, size, LANES):
        later = steepest = flattest = spread(0.0)
        for outcome in range(4):
            edge, c0, c1, c2, c3, above, below, _ = gather(splines[outcome >> 1], pieces[outcome], n)
            d = load(returned, n) + (incomes[outcome] - edge)
            later, steepest, flattest = later + (c0 + d * (c1 + d * (c2 + d * c3))), steepest + above, flattest + below
        u, dc_below, du_below, dc_above, du_above, _, _, _ = gather(choices.utility, trials.j, n)
        candidate = u + later
        noise = candidate * if_less(candidate, 0.0, -NOISE, NOISE)
        store(results, (0, n), candidate)
        store(results, (DOWN, n), du_below - dc_below * gross * steepest - noise)
        store(results, (UP, n), dc_above * gross * flattest - du_above - noise)


@kernel
def next_round(
    trials: Trials, size: int, results: Array, lavish: Indices, value: Array, choice: Indices, following: Trials
) -> int:
    """Keep the best so far, and list the neighbours that are not proved worse. Returns their number."""
    count = np.uint64(0)
    for n in range(size):
        i, j, directions, candidate = trials.i[n], np.int64(trials.j[n]), trials.directions[n], results[0, n]
        better = (candidate > value[i]) | ((candidate == value[i]) & (j < choice[i]))
        value[i], choice[i] = candidate if better else value[i], j if better else choice[i]
        unproved = directions & (DOWN * (results[DOWN, n] <= 0) + UP * (results[UP, n] <= 0))
        if unproved & DOWN and j > 0:
            following.i[count], following.j[count], following.directions[count] = i, j - 1, DOWN
            count += np.uint64(1)
        if unproved & UP and j + 1 < lavish[i]:
            following.i[count], following.j[count], following.directions[count] = i, j + 1, UP
            count += np.uint64(1)
    return int(np.int64(count))
