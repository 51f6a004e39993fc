"""Monte Carlo standard errors, by the jackknife over independent batches of households."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.support.compilation import kernel

BATCHES = 10


@dataclass(frozen=True)
class Simulated:
    """A statistic, of any shape."""

    #: Its value in the whole sample, and then with each batch left out.
    samples: Array

    def __getitem__(self, index: int | slice | Indices) -> "Simulated":
        return Simulated(self.samples[:, index])

    @property
    def value(self) -> Any:
        return self.samples[0]

    @property
    def error(self) -> Any:
        return np.sqrt(len(self.samples) - 2) * self.samples[1:].std(axis=0)


def jackknife_sums(by_batch: Array) -> Array:
    """Totals over the first axis, in the order of `Simulated.samples`."""
    total = by_batch.sum(axis=0, keepdims=True)
    return np.concatenate([total, total - by_batch])


def subsamples(households: int) -> Array:
    """Which households count, in the order of `Simulated.samples`."""
    batch = np.arange(households) // (households // BATCHES)
    return batch != np.arange(-1, BATCHES)[:, None]


def batch_types(shares: Array, households: int) -> Indices:
    """The type of each of about `households`: equal batches one after another, each in order of type."""
    counts = np.maximum(np.rint(shares * households / BATCHES), 1).astype(np.int64)
    return np.tile(np.repeat(np.arange(shares.size), counts), BATCHES)


def even_uniforms(order: Indices, stride: float, random: np.random.Generator) -> Array:
    """Each is uniform on its own, but neighbours in `order` cover (0, 1) evenly, if `stride` is irrational."""
    out = np.empty(order.size)
    out[order] = even_uniform.py_func(random.random(), stride, np.arange(order.size))  # type: ignore[attr-defined]
    return out


@kernel(inline=True)
def even_uniform(first: float, stride: float, rank: Any) -> Any:
    steps = first + stride * rank
    return steps - np.floor(steps)


def stratified_ages(types: Indices, shares: Array, random: np.random.Generator) -> Indices:
    """Ages from 1 with the given shares. Each type of each batch covers them evenly, which cuts the noise."""
    counts = np.tile(np.bincount(types) // BATCHES, BATCHES)
    quantiles = np.concatenate([(np.arange(count) + random.random(count)) / count for count in counts])
    return 1 + np.searchsorted(np.cumsum(shares)[:-1], quantiles, side="right")
