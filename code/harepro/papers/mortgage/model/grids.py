"""The grids of cash and consumption, both even in logs from `least_cash`, and how to find a place on the first."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from harepro.numerics import elementary
from harepro.numerics.arrays import Array, Indices
from harepro.numerics.portable import exp, log
from harepro.papers.mortgage.parameters import Parameters
from harepro.support.compilation import kernel


def cash_grid(p: Parameters) -> Array:
    return p.least_cash * exp(p.cash_log_step * np.arange(p.cash_points))


def consumption_grid(p: Parameters) -> Array:
    return p.least_cash * exp(p.consumption_log_step * np.arange(p.consumption_points))


def most_affordable(p: Parameters) -> Indices:
    """The last point of consumption within each point of cash. In fractions, because the two grids share points."""
    ratio = Fraction(str(p.cash_log_step)) / Fraction(str(p.consumption_log_step))
    return np.array([min(math.floor(i * ratio), p.consumption_points - 1) for i in range(p.cash_points)])


class Ruler(NamedTuple):
    """Of a grid that is even in logs."""

    first_log: float
    points_per_log: float


def cash_ruler(p: Parameters) -> Ruler:
    return Ruler(float(log(p.least_cash)), 1 / p.cash_log_step)


@kernel
def place(ruler: Ruler, x: float) -> float:
    """How many steps x lies above the first point, up to rounding. NaN if x is negative."""
    return (elementary.log(x) - ruler.first_log) * ruler.points_per_log


@kernel
def clip(x: float, least: float, top: float) -> float:
    """Cash below the grid is topped up for free, and cash above it is lost."""
    x = x if x > least else least
    return x if x < top else top
