"""Whether the HANK model has one bounded equilibrium, by winding numbers.

Far from date 0 a Jacobian is constant along its diagonals, J[s + k, s] → j_k, and has the symbol j(z) = Σ j_k z^k. As z
goes round the circle |z| = 1/g, the determinant of the system's symbols winds round the origin zero times if just one
equilibrium grows by less than the factor g. A negative number means many, and a positive one none.
"""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
import scipy

from harepro.numerics.arrays import Array
from harepro.numerics.linear_economy import LinearEconomy
from harepro.numerics.rounding import rounded, unrounded
from harepro.numerics.sequence_space import determinants, winding

#: The paper's own model has roots within 0.0015 of one, and a horizon of 150 misplaces them by 0.001.
MARGIN = 0.003
POINTS = 150


class Windings(NamedTuple):
    """For g = 1 ± `MARGIN`. They differ if a root lies between."""

    growing: int
    decaying: int


UNIQUE = Windings(0, 0)


def windings(system: LinearEconomy, apart: Collection[str] = ()) -> Windings:
    """`apart` names an unknown and its condition, on which nothing else depends."""
    return Windings(*_turns(system, apart))


@rounded(digits=1, noise=1e-12)
def _turns(system: LinearEconomy, apart: Collection[str]) -> list[int]:
    # The lower half of a circle mirrors the upper. Slow dynamics act near z = 1, so the points crowd there.
    log_z = np.add.outer(-np.log([1 + MARGIN, 1 - MARGIN]), 1j * np.pi * np.linspace(0, 1, POINTS) ** 3)
    middle, z = system.horizon // 2, np.exp(log_z)
    powers = np.exp(log_z[..., None] * (np.arange(system.horizon) - middle))
    pick = np.eye(1, system.horizon, middle)[0]

    def symbol(matrix: Any) -> Array:
        j = matrix @ pick
        if scipy.sparse.issparse(matrix):
            return powers[..., j != 0] @ j[j != 0]
        return powers @ j + powers[..., -1] * _tail(j[-2], j[-1], z) + powers[..., 0] * _tail(j[1], j[0], 1 / z)

    rows, columns = ([name for name in names if name not in apart] for names in (system.conditions, system.unknowns))
    symbols = np.array([[system.derivative(row, each, symbol, np.multiply) for each in columns] for row in rows])
    curves = determinants(symbols.transpose(2, 3, 0, 1))
    return [winding(np.append(curve, curve[::-1].conj())) for curve in curves]


@unrounded
def _tail(previous: float, last: float, z: Array) -> Array:
    """The terms beyond the horizon, continued geometrically, over the power of z at the `last`."""
    ratio = last / previous if previous else 0.0
    return last * ratio * z / (1 - ratio * z) if 0 < ratio < 1 - MARGIN else 0 * z
