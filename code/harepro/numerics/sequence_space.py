"""Sequence-space Jacobians (Auclert, Bardóczy, Rognlie and Straub 2021).

J[t, s] is the response at date t to a unit change at date s that becomes known at date 0.
"""

import functools
import importlib
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.products import matmul
from harepro.numerics.rounding import unrounded

__all__ = ["cumulate_news", "expectation_vectors", "fake_news_jacobian", "load_sequence_jacobian", "news_of"]


def expectation_vectors(
    outcome: Array, expect: Callable[[Array], Array], count: int, keep: Indices | None = None, out: Array | None = None
) -> Array:
    """Row t is the outcome expected t periods ahead, by today's state; `expect` looks one period ahead.

    Each row is demeaned. It only ever multiplies changes of mass that sum to zero, so this just saves rounding error.
    `keep` lists the states to return, where the others never hold mass. The rows are written to `out`, if given.
    """
    rows = np.empty((count, outcome.size if keep is None else keep.size)) if out is None else out
    for t in range(count):
        outcome = outcome - outcome.sum() / outcome.size
        rows[t] = outcome.ravel() if keep is None else outcome.take(keep)
        outcome = expect(outcome)
    return rows


def fake_news_jacobian(outcome_changes: Array, distribution_changes: Array, expectations: Array) -> Array:
    """The Jacobian, from the effects of news of a shock s periods ahead.

    Args:
        outcome_changes: (S,) the change in today's aggregate outcome.
        distribution_changes: (S, states) the change in next period's distribution.
        expectations: (T − 1, states) from `expectation_vectors`.
    """
    return cumulate_news(np.vstack([outcome_changes, matmul(expectations, distribution_changes.T)]))


def cumulate_news(news: Array) -> Array:
    """J[t, s] = news[t, s] + J[t − 1, s − 1]."""
    jacobian = news.copy()
    for t in range(1, len(jacobian)):
        jacobian[t, 1:] += jacobian[t - 1, :-1]
    return jacobian


def news_of(jacobian: Array) -> Array:
    """The inverse of `cumulate_news`."""
    news = jacobian.copy()
    news[1:, 1:] -= jacobian[:-1, :-1]
    return news


def load_sequence_jacobian() -> Any:
    """The sequence-jacobian package, imported in a fifth of the usual time.

    It compiles five interpolation routines at import, in every process. Aggregate blocks use none of them, so here
    each is compiled when first called.
    """
    if "sequence_jacobian" not in sys.modules:
        import numba

        eager = numba.guvectorize

        def lazy(*signature: Any, **options: Any) -> Callable[[Any], Any]:
            def decorate(function: Any) -> Any:
                compiled = functools.cache(lambda: eager(*signature, **options)(function))
                return functools.wraps(function)(lambda *args, **kwargs: compiled()(*args, **kwargs))

            return decorate

        numba.guvectorize = lazy
        try:
            importlib.import_module("sequence_jacobian")
        finally:
            numba.guvectorize = eager
    return sys.modules["sequence_jacobian"]


@unrounded
def determinants(symbols: Array) -> Array:
    """Of the complex matrices on the last two axes."""
    with np.errstate(divide="ignore", invalid="ignore"):  # arm64's LAPACK raises these flags for regular matrices too
        return np.linalg.det(symbols)


@unrounded
def winding(curve: Array) -> int:
    """Net anticlockwise turns round the origin of a closed curve, such as a symbol's, in the complex plane."""
    return round(np.angle(np.roll(curve, -1) / curve).sum() / (2 * np.pi))
