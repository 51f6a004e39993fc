"""The evidence on iMPCs: Norwegian lottery winners and the Italian household survey (section 3)."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from harepro.datasets.tables import read_table
from harepro.numerics.arrays import Array
from harepro.numerics.portable import power
from harepro.numerics.products import dot
from harepro.papers.ikc.model.distribution import MpcDistribution
from harepro.support.errors import InputError

YEARS = 6
YEARS_BEFORE_THE_WIN = 4


@dataclass(frozen=True)
class Estimates:
    """Spending out of a lottery win in years 0 to 5, weighted by income (Fagereng, Holm and Natvik 2021)."""

    mpcs: Array
    errors: Array

    def present_value(self, r: float) -> float:
        return dot(power(1 + r, -np.arange(YEARS)), self.mpcs)


#: What `read_norway` finds in the pinned file, so that Figure 2 needs no download. These are never scored.
NORWAY = Estimates(
    np.array([0.511166335, 0.180073569, 0.102587268, 0.052771724, 0.027406634, 0.03341575]),
    np.array([0.025991726, 0.015985877, 0.016851903, 0.020331638, 0.02162156, 0.033754754]),
)


def read_norway(path: Path) -> Estimates:
    table = read_table(path, ["estimate", "error"], header=False)
    if len(table) != YEARS_BEFORE_THE_WIN + YEARS:
        raise InputError(f"{path.name} has {len(table)} rows: it should have one for each year from -4 to 5")
    return Estimates(*table.to_numpy()[YEARS_BEFORE_THE_WIN:].T)


@dataclass(frozen=True)
class Survey(MpcDistribution):
    """What Italian households with positive income say they would spend of a windfall, weighted by income."""

    rows_in_file: int

    def asset_bound(self, r: float) -> Array:
        """At most this much of the windfall is left after each year, if no household's MPC falls over time."""
        return np.array([power(1 + r, t) * dot(self.weights, power(1 - self.mpcs, t + 1)) for t in range(YEARS)])

    def impc_bound(self, r: float) -> Array:
        left = self.asset_bound(r)
        return np.append(1.0, (1 + r) * left[:-1]) - left


def read_survey(path: Path) -> Survey:
    table = read_table(path, ["pesofit", "y", "riscons2"])
    earners = table[table["y"] > 0]
    weights = (earners["pesofit"] * earners["y"]).to_numpy()
    if not (table["riscons2"].between(0, 100).all() and (table["pesofit"] >= 0).all() and weights.sum() > 0):
        raise InputError(f"{path.name} needs riscons2 from 0 to 100, and positive weights pesofit and incomes y")
    return Survey(earners["riscons2"].to_numpy() / 100, weights / weights.sum(), len(table))
