"""Table 4's measures of wealth inequality, for the models and the SCF alike.

They follow the author's definitions: shares are read at nodes without interpolation, and the Gini is a sum over a
coarse Lorenz curve that stops at 99% of wealth, which puts it 0.005 to 0.01 below the exact one.
"""

from dataclasses import dataclass

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.elementary import log
from harepro.numerics.inequality import Lorenz, first_reaching
from harepro.numerics.products import contiguous
from harepro.support.caveats import NoAnswerError
from harepro.support.compilation import kernel

POOREST = (90, 70, 50)
#: Points of the Lorenz curve: for a model with one type; for one with several, and for the SCF.
SINGLE_TYPE_POINTS, POOLED_POINTS = 100, 200
#: Histograms are of log(wealth + this).
WEALTH_OFFSET = 1e-4
HISTOGRAM_STEP, BANDS_PER_BAR = 0.25, 512
HISTOGRAM_EDGES = np.arange(-38, 29) * HISTOGRAM_STEP
#: Of people, and of wealth.
_Totals = tuple[float, float]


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
    wealth, weight = (contiguous(each).ravel() for each in np.broadcast_arrays(wealth, weight))
    people, held = weight.sum(), (weight * wealth).sum()
    if not 0 < held < np.inf:
        raise NoAnswerError(f"total wealth is {held:g}, so it has no Lorenz curve")
    band = np.empty(wealth.size, dtype=np.uint32)
    _fill_bands(wealth, band)
    bands = max(int(band.max()) + 1, HISTOGRAM_EDGES.size * BANDS_PER_BAR)
    sums, bars = np.zeros((2, bands)), np.zeros(bands // BANDS_PER_BAR + 1)
    _add_by_band(wealth, weight, (people, held), band, sums, bars)
    curve = _lorenz(wealth, weight, (people, held), band, sums, shares, fractions)
    before = curve.poorest_holding_less(shares)
    return Inequality(
        gini=float(1 - 2 * np.sum(shares[1:] * np.diff(before))),
        poorest=dict(zip(POOREST, curve.share_of_poorest(fractions, rule="reaching").tolist(), strict=True)),
        lorenz_population=np.append(before, 1.0),
        lorenz_wealth=np.append(shares, 1.0),
        histogram=bars[: HISTOGRAM_EDGES.size - 1].copy(),
    )


@kernel(allocates=False)
def _fill_bands(wealth: Array, band: Indices) -> None:
    """Bands cut each bar of the histogram evenly, and go on beyond the last."""
    for n in range(wealth.size):
        position = (log((wealth[n] if wealth[n] > 0 else 0.0) + WEALTH_OFFSET) - HISTOGRAM_EDGES[0]) / HISTOGRAM_STEP
        band[n] = np.int32(BANDS_PER_BAR * position)


@kernel(allocates=False)
def _add_by_band(wealth: Array, weight: Array, totals: _Totals, band: Indices, sums: Array, bars: Array) -> None:
    """The shares of people and of wealth in each band, and of people in each bar."""
    for n in range(wealth.size):
        sums[0, band[n]] += weight[n] / totals[0]
        sums[1, band[n]] += weight[n] * wealth[n] / totals[1]
        bars[band[n] // np.uint32(BANDS_PER_BAR)] += weight[n] / totals[0]


def _lorenz(
    wealth: Array, weight: Array, totals: _Totals, band: Indices, sums: Array, shares: Array, fractions: Array
) -> Lorenz:
    """`Lorenz.of`, as far as it is read at these `shares` of wealth and `fractions` of people.

    Sorting millions of nodes would cost as much as solving the model. Only the narrow bands of wealth in which one of
    `shares` or `fractions` is reached are sorted node by node; each other band counts as one node.
    """
    first, end = int(band.min()), int(band.max()) + 1
    split = np.zeros(end, dtype=bool)
    for by_band, levels in zip(sums[:, first:end], (fractions, shares), strict=True):
        split[first + first_reaching(np.cumsum(by_band), levels)] = True
    single, whole = np.flatnonzero(split[band]), first + np.flatnonzero(~split[first:])
    order = np.lexsort((np.append(wealth[single], np.zeros(whole.size)), np.append(band[single], whole)))
    nodes = weight[single] / totals[0], weight[single] * wealth[single] / totals[1]
    return Lorenz(*(np.append(0.0, np.cumsum(each[order])) for each in np.hstack([nodes, sums[:, whole]])))
