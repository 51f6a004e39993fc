"""Elementary functions of numbers and arrays, with the same bits on every host: for use in place of numpy's and `**`.

They are built on the kernels of `elementary`, and are right to a few units in the last place. A number gives a float,
without loading numba; an array gives an array, and a pandas Series a Series. They never warn: what is undefined is NaN.
"""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from harepro.numerics import elementary
from harepro.numerics.arrays import Array
from harepro.numerics.products import contiguous
from harepro.support.compilation import kernel

__all__ = [
    "exp", "expit", "expm1", "hypot", "log", "log1p", "log10", "logit", "normal_cdf", "normal_pdf", "normal_quantile",
    "power",
]  # fmt: skip

LN10 = 2.302585092994046
#: Whole exponents up to this size are multiplied out, so that 10³ and 0.5⁴⁰ are exact.
MULTIPLIED_OUT = 64
#: Beyond so many standard deviations, a continued fraction replaces the series of the normal distribution function.
NORMAL_TAIL = 3.0


def _elementwise(function: Callable[..., Array]) -> Callable[..., Any]:
    """`function` receives arrays of float64, and its result takes the form of the first argument."""

    @functools.wraps(function)
    def wrapper(*arguments: Any) -> Any:
        with np.errstate(all="ignore"):
            values = function(*(np.asarray(each).astype(float, casting="same_kind", copy=False) for each in arguments))
        if not np.ndim(values):
            return np.float64(values)
        labelled = next((each for each in arguments if hasattr(each, "to_frame")), None)
        return values if labelled is None else type(labelled)(values, labelled.index, name=labelled.name)

    return wrapper


@_elementwise
def exp(x: Array) -> Array:
    """e^x. It is 0 below −708, and infinite above 709."""
    return _each(elementary.exp, _fill_exp, x)


@_elementwise
def log(x: Array) -> Array:
    """ln x. A subnormal x counts as 0."""
    return _each(elementary.log, elementary.fill_logs, x)


@_elementwise
def log10(x: Array) -> Array:
    """Not always exact at a power of ten: do not count digits with it."""
    return log(x) / LN10


@_elementwise
def log1p(x: Array) -> Array:
    """ln(1 + x). The ratio x/(u − 1) undoes the rounding of u = 1 + x (Kahan)."""
    u = 1 + x
    return np.where((u == 1) | (u == math.inf), x, log(u) * (x / (u - 1)))


@_elementwise
def expm1(x: Array) -> Array:
    """e^x − 1, by the same device."""
    u = exp(x)
    return np.where(u == 1, x, np.where(np.abs(x) < 1, (u - 1) * (x / log(u)), u - 1))


@_elementwise
def power(x: Array, exponent: Array) -> Array:
    """x^exponent, broadcast. The error grows to about |exponent·ln x| units in the last place, or |exponent| if whole.

    For a square, `np.square` is as portable and quicker.
    """
    whole = exponent == np.rint(exponent)
    small = whole & (np.abs(exponent) <= MULTIPLIED_OUT)
    if small.all():
        return _multiplied_out(x, exponent)
    if not (whole | (exponent == 0.5)).any():
        return exp(exponent * log(x))
    size = np.where(exponent == 0.5, np.sqrt(x), exp(exponent * log(np.where(whole, np.abs(x), x))))
    signed = np.where((x < 0) & (exponent % 2 == 1), -size, size)
    return np.where(small, _multiplied_out(x, np.where(small, exponent, 0)), signed)


def _multiplied_out(x: Array, exponent: Array) -> Array:
    """By repeated squaring."""
    if not exponent.ndim and abs(exponent) == 1:
        return 1 / x if exponent < 0 else x.copy()
    count, product = np.abs(exponent).astype(np.int64), np.ones(np.broadcast_shapes(x.shape, exponent.shape))
    for bit in range(int(count.max(initial=0)).bit_length()):
        product, x = np.where(count >> bit & 1, product * x, product), x * x
    return np.where(exponent < 0, 1 / product, product)


@_elementwise
def hypot(x: Array, y: Array) -> Array:
    """√(x² + y²), for sizes whose squares neither overflow nor underflow."""
    return np.sqrt(x * x + y * y)


@_elementwise
def expit(x: Array) -> Array:
    """The logistic function."""
    return 1 / (1 + exp(-x))


@_elementwise
def logit(p: Array) -> Array:
    """Its inverse."""
    return np.where(np.abs(p - 0.5) < 0.25, log1p((2 * p - 1) / (1 - p)), log(p / (1 - p)))


@_elementwise
def normal_pdf(x: Array) -> Array:
    return exp(-x * x / 2) / math.sqrt(2 * math.pi)


@_elementwise
def normal_cdf(x: Array) -> Array:
    """Φ(x), to 10⁻¹⁵ and to twelve digits: for what feeds a solver, where scipy's, once rounded, would be too coarse.

    Φ(x) = ½ + φ(x) (x + x³/3 + x⁵/(3·5) + ...), and Φ(−z) = φ(z)/(z + 1/(z + 2/(z + ...))) in the tails.
    """
    size, series, fraction = np.abs(x), np.ones(x.shape), np.abs(x)
    for n in range(71, 1, -2):
        series = 1 + series * (x * x) / n
    for n in range(50, 0, -1):
        fraction = size + n / fraction
    density = normal_pdf(x)
    tail = density / fraction
    return np.where(size < NORMAL_TAIL, 0.5 + density * x * series, np.where(x < 0, tail, 1 - tail))


@_elementwise
def normal_quantile(p: Array) -> Array:
    """Φ⁻¹(p), by Newton's method on ln Φ, which is concave, from a point that is below the root."""
    lower = np.minimum(p, 1 - p)
    x = -np.sqrt(-2 * log(lower))
    for _ in range(7):
        below = normal_cdf(x)
        x = x + log(lower / below) * below / normal_pdf(x)
    return np.where(lower == 0, math.inf, -x) * np.sign(p - 0.5)


def _each(one: Any, fill: Callable[[Array, Array], None], x: Array) -> Array:
    """A kernel's source, run by Python, does the same operations as its machine code."""
    if not x.ndim:
        return one.py_func(x[()])
    out = np.empty(x.shape)
    fill(contiguous(x).reshape(-1), out.reshape(-1))
    return out


@kernel
def _fill_exp(x: Array, out: Array) -> None:
    for i in range(x.size):
        out[i] = elementary.exp(x[i])
