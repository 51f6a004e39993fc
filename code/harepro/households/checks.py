"""Whether the grid holds the households, and the horizon their spending."""

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.portable import power
from harepro.support.caveats import caveat

#: A negative mass moves the Gini by about a tenth of itself, and the top shares by more.
MOST_OFF_GRID = 0.002
#: Multipliers that rest on the budget's adding up are off by a few times this.
MOST_UNSPENT = 0.005


def check_grid(distribution: Array, top: str = "the top of the grid") -> None:
    """Choices beyond the grid keep their mean by lotteries with negative shares. `top` names what widens it."""
    negative = -distribution[distribution < 0].sum()
    at_top = max(abs(distribution.take(-1, axis).sum()) for axis in range(1, distribution.ndim))
    if negative > MOST_OFF_GRID and negative > 2 * at_top:
        message = f"choices below the grid give the distribution a negative mass of {negative:.2g}"
        caveat("start of the grid", negative, f"{message}: start the grid at the limit on assets")
    elif (size := max(negative, at_top)) > MOST_OFF_GRID:
        message = f"the wealth distribution has a mass of {at_top:.2g} at the grid's top"
        caveat(top, size, f"{message}{f', and a negative one of {negative:.2g}' * bool(negative > 1e-6)}: raise {top}")


def check_budget(assets: Array, r: float) -> None:
    """Of a windfall, Σ_t M[t, 0]/(1 + r)^t = 1, less the present value of the `assets` that are left at the end."""
    if (unspent := np.abs(assets[-1, 0] * power(1 + r, 1 - len(assets)))) > MOST_UNSPENT:
        message = f"the iMPCs add up to {1 - unspent:.3f} in present value, not 1, within {len(assets)} periods"
        caveat("unspent at the horizon", unspent, f"{message}: raise horizon")
