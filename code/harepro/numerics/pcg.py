"""numpy's default generator, PCG64 (O'Neill 2014), for kernels: the same draws from the same seeds.

numpy takes some ten microseconds to seed one, which is most of the time where each makes only a few hundred draws.
A generator here is an array of uint64, which its draws change in place.
"""

from typing import Any

import numpy as np

from harepro.numerics.arrays import Indices
from harepro.support.compilation import kernel

#: The halves of the 128-bit state and of its increment; whether half of a draw is left over, and that half.
HIGH, LOW, STEP_HIGH, STEP_LOW, HAS_SPARE, SPARE = range(6)
MULTIPLIER_HIGH, MULTIPLIER_LOW = np.uint64(0x2360ED051FC65DA4), np.uint64(0x4385DF649FCCF645)
ONE, HALF, LOWER_HALF = np.uint64(1), np.uint64(32), np.uint64(2**32 - 1)


def _hash_keys(first: int, factor: int, count: int) -> Indices:
    return np.cumprod(np.array([first, *[factor] * count], dtype=np.uint32), dtype=np.uint32).astype(np.int64)


#: The constants with which `SeedSequence` stirs a seed into four words, and then draws eight from those.
STIRRING, DRAWING = _hash_keys(0x43B0D7E5, 0x931E8875, 16), _hash_keys(0x8B51F9DD, 0x58F38DED, 8)


def generator(seed: int) -> Indices:
    """That of `np.random.default_rng(seed)`, for 0 ≤ `seed` < 2³²."""
    state = np.empty(SPARE + 1, dtype=np.uint64)
    reseed(state, seed)
    return state


def for_numpy(state: Indices) -> dict[str, Any]:
    """What to set as the `state` of a `np.random.PCG64`, for it to carry on."""
    high, low, step_high, step_low, has_spare, spare = state.tolist()
    words = {"state": high << 64 | low, "inc": step_high << 64 | step_low}
    return {"bit_generator": "PCG64", "state": words, "has_uint32": has_spare, "uinteger": spare}


@kernel
def reseed(state: Indices, seed: int) -> None:
    pool, words, turn = np.empty(4, dtype=np.int64), np.empty(8, dtype=np.uint64), 4
    for i in range(4):
        pool[i] = _hashed(seed if i == 0 else 0, STIRRING[i], STIRRING[i + 1])
    for source in range(4):
        for i in range(4):
            if i != source:
                hashed = _hashed(pool[source], STIRRING[turn], STIRRING[turn + 1])
                pool[i], turn = _hashed(0xCA01F9DD * pool[i] - 0x4973F715 * hashed, 0, 1), turn + 1
    for i in range(8):
        words[i] = _hashed(pool[i % 4], DRAWING[i], DRAWING[i + 1])
    high, low = words[0] | words[1] << HALF, words[2] | words[3] << HALF
    step_high, step_low = words[4] | words[5] << HALF, words[6] | words[7] << HALF
    state[STEP_HIGH], state[STEP_LOW] = step_high << ONE | step_low >> np.uint64(63), step_low << ONE | ONE
    state[LOW] = low + state[STEP_LOW]
    state[HIGH] = high + state[STEP_HIGH] + np.uint64(state[LOW] < low)
    state[HAS_SPARE] = state[SPARE] = 0
    _bits(state)


@kernel(allocates=False)
def uniform(state: Indices) -> float:
    """`random()`."""
    return np.int64(_bits(state) >> np.uint64(11)) * 2.0**-53


@kernel(allocates=False)
def integer_below(state: Indices, limit: int) -> int:
    """`integers(limit)`, for 1 < `limit` ≤ 2³¹, by Lemire's (2019) method."""
    while True:
        product = _half_of_bits(state) * limit
        if product & (2**32 - 1) >= 2**32 % limit:
            return product >> 32


@kernel(allocates=False)
def skip_permutation(state: Indices, size: int) -> None:
    """Make the draws of `permutation(size)`: from the last place down, masked bits until they name no later one."""
    place, mask = size - 1, 0
    while mask < place:
        mask = 2 * mask + 1
    while mask:
        while place > mask >> 1:
            place -= _half_of_bits(state) & mask <= place
        mask >>= 1


@kernel(allocates=False)
def _hashed(word: int, key: int, factor: int) -> int:
    word = (word ^ key) * factor & (2**32 - 1)
    return word ^ word >> 16


@kernel(allocates=False)
def _half_of_bits(state: Indices) -> Any:
    state[HAS_SPARE] ^= ONE
    if not state[HAS_SPARE]:
        return np.int64(state[SPARE])
    bits = _bits(state)
    state[SPARE] = bits >> HALF
    return np.int64(bits & LOWER_HALF)


@kernel(allocates=False)
def _bits(state: Indices) -> np.uint64:
    """The state takes a linear step modulo 2¹²⁸. Its halves are folded together, and rotated by its top six bits."""
    high, low = state[HIGH], state[LOW]
    x1, x0, y1, y0 = low >> HALF, low & LOWER_HALF, MULTIPLIER_LOW >> HALF, MULTIPLIER_LOW & LOWER_HALF
    middle = x1 * y0 + (x0 * y0 >> HALF)
    carried = x1 * y1 + (middle >> HALF) + (x0 * y1 + (middle & LOWER_HALF) >> HALF)
    high = high * MULTIPLIER_LOW + low * MULTIPLIER_HIGH + carried + state[STEP_HIGH]
    low = low * MULTIPLIER_LOW + state[STEP_LOW]
    high += np.uint64(low < state[STEP_LOW])
    state[HIGH], state[LOW] = high, low
    folded, turn = high ^ low, high >> np.uint64(58)
    return folded >> turn | folded << (np.uint64(64) - turn & np.uint64(63))
