"""The integers and permutations of numpy's frozen `RandomState`, for use in kernels.

The authors' households take three permutations a quarter, over a billion swaps a run. Here the words come from
vectorised loops, and are accepted or rejected eight at a time.
"""

from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Indices
from harepro.numerics.lanes import WIDTH, group, in_any_lane, in_every_lane, put_those
from harepro.numerics.storage import aligned
from harepro.support.compilation import kernel

# MT19937 (Matsumoto and Nishimura 1998).
SIZE, SHIFT = 624, 397
LAG = SIZE - SHIFT
BATCH = 3 * WIDTH
LARGEST = 2**31 - 1


class Twister(NamedTuple):
    state: Indices
    #: The outputs of the current state, and in the next place the number of them that are spent.
    words: Indices


def twister(seed: int) -> Twister:
    generator = Twister(aligned(SIZE + 1, dtype=np.uint32), aligned(SIZE + 1, dtype=np.uint32))
    restart(generator, seed)
    return generator


@kernel(allocates=False)
def restart(generator: Twister, seed: int) -> None:
    for i in range(SIZE):
        generator.state[i] = seed
        seed = (1812433253 * (seed ^ (seed >> 30)) + i + 1) & 0xFFFFFFFF
    generator.words[SIZE] = SIZE


@kernel(allocates=False)
def integer(generator: Twister) -> int:
    """`randint(0, 2**31 - 1)`."""
    words, value = generator.words, LARGEST
    while value == LARGEST:
        if words[SIZE] == SIZE:
            _refill(generator.state, words)
        value = words[words[SIZE]] & LARGEST
        words[SIZE] += 1
    return value


@kernel(allocates=False)
def draw_picks(generator: Twister, picks: Indices) -> None:
    """What `permutation(picks.size)` draws: for each place from the last to the first, one at or before it.

    A word's low bits are accepted if they do not exceed the place, which depends on all the words before. But nearly
    every word is too far from the place for the last few to matter, and so a batch of them can go at once.
    """
    words, last, mask = generator.words, picks.size - 1, 2**32 - 1
    spent, place = int(np.int64(words[SIZE])), last
    while place > 0:
        while mask >> 1 >= place:
            mask >>= 1
        if spent == SIZE:
            _refill(generator.state, words)
            spent = 0
        end = min(SIZE, spent + place - (mask >> 1))  # a word settles at most one place, so the mask holds for these
        while spent + BATCH <= end:
            filled, doubtful = last - place, in_every_lane(False)
            for k in range(0, BATCH, WIDTH):
                pick = words[group(spent + k, spent + k + WIDTH)] & mask
                doubtful = doubtful | ((pick <= place) & (pick > place - k - WIDTH))
                filled += put_those(picks, filled, pick, pick <= place)
            if in_any_lane(doubtful):
                end = spent + BATCH
                break
            spent, place = spent + BATCH, last - filled
        while spent < end:
            picks[np.uint64(last - place)] = word = int(np.int64(words[np.uint64(spent)] & mask))
            spent, place = spent + 1, place - (word <= place)
    picks[last], words[SIZE] = 0, spent


@kernel(allocates=False)
def shuffle(cards: Indices, picks: Indices) -> None:
    here = np.uint64(cards.size)
    for there in picks:
        here -= np.uint64(1)
        cards[here], cards[there] = cards[there], cards[here]


@kernel(allocates=False)
def find_first_cards(picks: Indices, marked: Indices, places: Indices) -> None:
    """The places, in order, to which `shuffle` would take the first `places.size` cards. `marked` starts as zeros.

    Such a card leaves those first places only for its last one, so that a swap that picks none of them is idle.
    """
    size, left = picks.size, places.size
    marked[:left] = 1
    for first in range(0, size, WIDTH):
        if in_any_lane(picks[group(first, size)] < places.size):
            for i in range(first, min(first + WIDTH, size)):
                here, there = size - 1 - i, picks[np.uint64(i)]
                if marked[there]:
                    left -= 1
                    places[left] = here
                marked[there] = marked[np.uint64(here)]


@kernel(inline=True)
def _twist(high: int, low: int, far: int) -> int:
    joined = (high & 0x80000000) | (low & 0x7FFFFFFF)
    return far ^ (joined >> 1) ^ (-(low & 1) & 0x9908B0DF)


@kernel(allocates=False)
def _refill(state: Indices, words: Indices) -> None:
    for i in range(LAG):
        state[i] = _twist(state[i], state[i + 1], state[i + SHIFT])
    state[SIZE] = state[0]  # so that the last word has a neighbour
    for i in range(LAG, 2 * LAG):  # no loop reads what it has written, so that each vectorises
        state[i] = _twist(state[i], state[i + 1], state[np.uint64(i - LAG)])
    for i in range(2 * LAG, SIZE):
        state[i] = _twist(state[i], state[i + 1], state[np.uint64(i - LAG)])
    for i in range(SIZE):
        word = state[i] ^ (state[i] >> 11)
        word ^= (word << 7) & 0x9D2C5680
        word ^= (word << 15) & 0xEFC60000
        words[i] = word ^ (word >> 18)
    words[SIZE] = 0
