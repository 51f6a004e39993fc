"""Table 4's measures of wealth inequality, for the models and the SCF alike.

They follow the author's definitions: shares are read at nodes without interpolation, and the Gini is a sum over a
coarse Lorenz curve that stops at 99% of wealth, which puts it 0.005 to 0.01 below the exact one.
"""

from dataclasses import dataclass

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.inequality import Lorenz, first_reaching
from harepro.numerics.portable import log
from harepro.support.caveats import NoAnswerError

POOREST = (90, 70, 50)
#: Points of the Lorenz curve: for a model with one type; for one with several, and for the SCF.
SINGLE_TYPE_POINTS, POOLED_POINTS = 100, 200
#: Histograms are of log(wealth + this).
WEALTH_OFFSET = 1e-4
HISTOGRAM_STEP, BANDS_PER_BAR = 0.25, 512
HISTOGRAM_EDGES = np.arange(-38, 29) * HISTOGRAM_STEP


@dataclass(frozen=True)
class Inequality:
    gini: float
    #: Per cent of households -> their share of wealth.
    poorest: dict[int, float]
    lorenz_population: Array
    lorenz_wealth: Array
    #: Shares of households between `HISTOGRAM_EDGES`.
    histogram: Array


def inequality(wealth: Array, weight: Array, points: int) -> Inequality:
    shares, fractions = np.linspace(0, 0.99, points), np.array(POOREST) / 100
    held = weight * wealth
    if not 0 < held.sum() < np.inf:
        raise NoAnswerError(f"total wealth is {held.sum():g}, so it has no Lorenz curve")
    weight, held = weight / weight.sum(), held / held.sum()
    position = (log(np.maximum(wealth, 0) + WEALTH_OFFSET) - HISTOGRAM_EDGES[0]) / HISTOGRAM_STEP
    band = (BANDS_PER_BAR * position).astype(np.int64)
    bars = np.bincount(band // BANDS_PER_BAR, weight, HISTOGRAM_EDGES.size)[: HISTOGRAM_EDGES.size - 1]
    curve = _lorenz(wealth, weight, held, band - band.min(), shares, fractions)
    before = curve.poorest_holding_less(shares)
    return Inequality(
        gini=float(1 - 2 * np.sum(shares[1:] * np.diff(before))),
        poorest=dict(zip(POOREST, curve.share_of_poorest(fractions, rule="reaching").tolist(), strict=True)),
        lorenz_population=np.append(before, 1.0),
        lorenz_wealth=np.append(shares, 1.0),
        histogram=bars,
    )


def _lorenz(wealth: Array, weight: Array, held: Array, band: Indices, shares: Array, fractions: Array) -> Lorenz:
    """`Lorenz.of`, as far as it is read at these `shares` of wealth and `fractions` of people.

    Sorting millions of nodes would cost as much as solving the model. Only the narrow bands of wealth in which one of
    `shares` or `fractions` is reached are sorted node by node; each other band counts as one node.
    """
    band_weight, band_held = np.bincount(band, weight), np.bincount(band, held)
    whole = np.ones(band_weight.size, dtype=bool)
    whole[first_reaching(np.cumsum(band_held), shares)] = False
    whole[first_reaching(np.cumsum(band_weight), fractions)] = False
    single, bands = np.flatnonzero(~whole[band]), np.flatnonzero(whole)
    order = np.lexsort((np.append(wealth[single], np.zeros(bands.size)), np.append(band[single], bands)))
    ranked = np.append(weight[single], band_weight[bands])[order], np.append(held[single], band_held[bands])[order]
    return Lorenz(*(np.append(0.0, np.cumsum(each)) for each in ranked))
