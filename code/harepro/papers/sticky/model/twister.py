"""The integers and permutations of numpy's frozen `RandomState`, for use in kernels.

The authors' households take three permutations a quarter, over a billion swaps a run. Here the words come from
vectorised loops, and rejecting one takes no branch.
"""

from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Indices
from harepro.papers.sticky.model.storage import aligned
from harepro.support.compilation import kernel

# MT19937 (Matsumoto and Nishimura 1998).
SIZE, SHIFT = 624, 397
LARGEST = 2**31 - 1


class Twister(NamedTuple):
    state: Indices
    #: The outputs of the current state, and in a last place the number of them that are spent.
    words: Indices


def twister(seed: int) -> Twister:
    generator = Twister(aligned(SIZE + 1, dtype=np.uint32), aligned(SIZE + 1, dtype=np.uint32))
    restart(generator, seed)
    return generator


@kernel
def restart(generator: Twister, seed: int) -> None:
    for i in range(SIZE):
        generator.state[i] = seed
        seed = (1812433253 * (seed ^ (seed >> 30)) + i + 1) & 0xFFFFFFFF
    generator.words[SIZE] = SIZE


@kernel
def integer(generator: Twister) -> int:
    """`randint(0, 2**31 - 1)`."""
    words, value = generator.words, LARGEST
    while value == LARGEST:
        if words[SIZE] == SIZE:
            _refill(generator.state, words)
        value = words[words[SIZE]] & LARGEST
        words[SIZE] += 1
    return value


@kernel
def permute(generator: Twister, out: Indices, picks: Indices) -> None:
    """`permutation(out.size)`. `picks` is uint32 scratch space of the same size."""
    words, i, mask = generator.words, out.size - 1, 2**32 - 1
    while i > 0:
        while mask >> 1 >= i:
            mask >>= 1
        if words[SIZE] == SIZE:
            _refill(generator.state, words)
        # A word settles at most one place, so the mask holds for this many.
        first = int(np.int64(words[SIZE]))
        last = min(SIZE, first + i - (mask >> 1))
        place = np.uint64(i)
        for spent in range(first, last):
            pick = np.uint64(words[np.uint64(spent)] & mask)
            picks[place] = pick
            place = place - np.uint64(1) + np.uint64(place < pick)
        i, words[SIZE] = int(np.int64(place)), last
    for i in range(out.size):
        out[i] = i
    for i in range(out.size - 1, 0, -1):
        here = np.uint64(i)
        there = picks[here]
        out[here], out[there] = out[there], out[here]


@kernel(inline=True)
def _twist(high: int, low: int, far: int) -> int:
    joined = (high & 0x80000000) | (low & 0x7FFFFFFF)
    return far ^ (joined >> 1) ^ (-(low & 1) & 0x9908B0DF)


@kernel
def _refill(state: Indices, words: Indices) -> None:
    for i in range(SIZE - SHIFT):
        state[i] = _twist(state[i], state[i + 1], state[i + SHIFT])
    state[SIZE] = state[0]  # so that the last word has a neighbour
    for i in range(SHIFT):
        state[i + (SIZE - SHIFT)] = _twist(state[i + (SIZE - SHIFT)], state[i + (SIZE - SHIFT + 1)], state[i])
    for i in range(SIZE):
        word = state[i] ^ (state[i] >> 11)
        word ^= (word << 7) & 0x9D2C5680
        word ^= (word << 15) & 0xEFC60000
        words[i] = word ^ (word >> 18)
    words[SIZE] = 0
