"""exp, log and powers in plain arithmetic, for use in kernels; `portable` has them for Python.

The C library's versions differ between processors in the last bit and stop loops from vectorising. These give the
same bits everywhere, within about one unit in the last place.
"""

import math

import numpy as np

from harepro.numerics.arrays import Array
from harepro.support.compilation import kernel

__all__ = ["exp", "fill_logs", "fill_powers", "log", "power", "power_of_each"]

# ln 2 in two parts; the first has trailing zeros, so that small multiples of it are exact.
LN2_HIGH, LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10
ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in the low bits
SQRT_HALF_BITS = 0x3FE6A09E667F3BCD
MANTISSA_BITS = 52
SMALLEST_NORMAL = 2.0**-1022
EXP_SERIES = tuple(1 / math.factorial(n) for n in range(13, 1, -1))
ATANH_SERIES = tuple(2 / n for n in range(21, 1, -2))


@kernel(inline=True)
def exp(x: float) -> float:
    """e^x = 2^k e^r with |r| ≤ ln(2)/2. Below −708 the result is 0, and above 709 infinity."""
    shifted = x * (1 / LN2_HIGH) + ROUNDER
    k = shifted - ROUNDER
    r = (x - k * LN2_HIGH) - k * LN2_LOW
    c = EXP_SERIES
    series = ((((c[0] * r + c[1]) * r + c[2]) * r + c[3]) * r + c[4]) * r + c[5]
    series = (((((series * r + c[6]) * r + c[7]) * r + c[8]) * r + c[9]) * r + c[10]) * r + c[11]
    scale = np.int64((np.float64(shifted).view(np.int64) + 1023) << MANTISSA_BITS).view(np.float64)
    return 0.0 if x < -708 else math.inf if x > 709 else float((1 + (r + r * r * series)) * scale)


@kernel(inline=True)
def log(x: float) -> float:
    """ln x = k ln 2 + 2 atanh(s), where x = 2^k m, √½ ≤ m < √2 and s = (m − 1)/(m + 1). Subnormal x counts as 0."""
    bits = np.float64(x).view(np.int64)
    k = (bits - SQRT_HALF_BITS) >> MANTISSA_BITS
    f = np.int64(bits - (k << MANTISSA_BITS)).view(np.float64) - 1
    s = f / (2 + f)
    z, c = s * s, ATANH_SERIES
    series = (((c[0] * z + c[1]) * z + c[2]) * z + c[3]) * z + c[4]
    series = (((((series * z + c[5]) * z + c[6]) * z + c[7]) * z + c[8]) * z + c[9]) * z
    twos = np.float64(np.int32(k))
    regular = float(twos * LN2_HIGH + (f - (s * (f - series) - twos * LN2_LOW)))
    return regular if SMALLEST_NORMAL <= x < math.inf else x if x > 1 else -math.inf if x >= 0 else math.nan


@kernel(inline=True)
def power(x: float, exponent: float) -> float:
    """x^exponent for x ≥ 0. The exponents of log utility and of risk aversion 2 need no logarithm."""
    if exponent == -1:
        return 1 / x
    if exponent == -2:
        return 1 / (x * x)
    if exponent == -0.5:
        return 1 / math.sqrt(x)
    return exp(exponent * log(x))


def power_of_each(x: Array, exponent: float) -> Array:
    """`power`, element by element."""
    out = np.empty(x.shape)
    fill_powers(x.ravel(), float(exponent), out.reshape(-1))
    return out


@kernel
def fill_logs(x: Array, out: Array) -> None:
    for i in range(x.size):
        out[i] = log(x[i])


@kernel
def fill_powers(x: Array, exponent: float, out: Array) -> None:
    """`power_of_each` for kernels, on vectors. The loops are kept apart so that each vectorises."""
    if exponent == -1:
        for i in range(x.size):
            out[i] = 1 / x[i]
    elif exponent in (-2.0, -0.5):
        for i in range(x.size):
            out[i] = 1 / (x[i] * x[i]) if exponent == -2 else 1 / math.sqrt(x[i])
    else:
        for i in range(x.size):
            out[i] = exp(exponent * log(x[i]))
