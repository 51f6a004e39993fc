"""The US steady state (section 3.3.3), without noise: one cohort on a histogram of assets and employment.

A Lorenz curve ranks levels of wealth, a·p, so each cell carries four sums over its households: of 1, ln p, (ln p)² and
p. Within a band of ages, ln p in a cell is taken to be normal, which makes wealth a mixture of lognormals.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
import scipy

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.grids import nested_log_grid
from harepro.numerics.interpolation import interpolate, interpolate_within
from harepro.numerics.lotteries import Lottery
from harepro.numerics.portable import exp, log, power
from harepro.numerics.rounding import rounded, unrounded
from harepro.papers.hafiscal.model.household import consumption_at
from harepro.papers.hafiscal.model.income import Incomes, us_chain, us_incomes
from harepro.papers.hafiscal.model.patience import Types
from harepro.papers.hafiscal.parameters import Parameters
from harepro.support.caveats import NoAnswerError
from harepro.support.compilation import kernel

#: The four sums of a cell: of 1, ln p, (ln p)² and p.
MASS, LOGS, SQUARES, INCOME = range(4)
NEWBORN_ASSETS = 1e-5
AGE_BANDS = 12
#: Less mass than this is dropped, before it decays into slow subnormal numbers.
NEGLIGIBLE = 1e-15

_Sums = tuple[float, float, float, float]


@dataclass(frozen=True)
class Wealth:
    """Levels of wealth, before the factor 1 − ς, as lognormal cells. The mass that they leave holds nothing."""

    mass: Array
    total: Array
    log_mean: Array
    log_sd: Array

    @rounded(digits=7, noise=2e-13, scale=1)
    def share_of_poorest(self, fractions: Sequence[float]) -> Array:
        """Points of the Lorenz curve, in percent."""
        if not self.total.sum() > 0:
            raise NoAnswerError("nobody saves in a group, so its wealth has no Lorenz curve: raise its beta_mean")
        return 100 * np.array([self._held_by_poorest(each) for each in fractions]) / self.total.sum()

    @unrounded
    def _held_by_poorest(self, fraction: float) -> float:
        def excess(log_level: float) -> float:
            return 1 - fraction - (self.mass * scipy.special.ndtr((self.log_mean - log_level) / self.log_sd)).sum()

        low, high = (self.log_mean - 9 * self.log_sd).min(), (self.log_mean + 9 * self.log_sd).max()
        if excess(low) >= 0:
            return 0.0
        log_level = scipy.optimize.brentq(excess, low, high, xtol=1e-13)
        return float((self.total * scipy.special.ndtr((log_level - self.log_mean) / self.log_sd - self.log_sd)).sum())


@dataclass(frozen=True)
class CrossSection:
    """One education group. Assets are those of the rescaled problem: multiply them by 1 − ς."""

    grid: Array
    #: The share of households at each a.
    mass: Array
    mean_income: float
    wealth: Wealth

    @property
    def median_assets(self) -> float:
        """A node's mass is taken as spread between the midpoints on either side; that at zero is an atom."""
        cumulative, edges = np.cumsum(self.mass), np.append(0, (self.grid[1:-1] + self.grid[2:]) / 2)
        return float(interpolate_within(0.5, cumulative[:-1], edges))

    @property
    def mean_assets(self) -> float:
        return float((self.mass * self.grid).sum())


def age_distribution(survival: float, oldest: int) -> Array:
    """The shares who have lived 1, 2, ... quarters, `oldest` quarters after everyone was born. It is not ergodic."""
    alive = power(survival, np.arange(oldest))
    return np.append((1 - survival) * alive[:-1], alive[-1])


def cross_section(p: Parameters, types: Types) -> CrossSection:
    """`types` are those of one group."""
    group = types.groups[0]
    grid = np.append(0, nested_log_grid(0.002, p.highest_assets, p.histogram_points, nests=3))
    sums = np.concatenate([_cohort(p, group, policy, grid) for policy in types.policy]) / len(types.policy)
    median, spread = p.of("newborn_income", group), p.of("newborn_log_income_sd", group)
    income = sums[..., INCOME] * median * exp(np.square(spread) / 2)
    held = (sums[..., MASS] > NEGLIGIBLE) & (grid > 0)
    assets = np.broadcast_to(grid, held.shape)[held]
    mass, first, second, _ = sums[held].T
    variance = np.maximum(second / mass - np.square(first / mass) + np.square(spread), 1e-6)
    wealth = Wealth(mass, assets * income[held], log(assets * median) + first / mass, np.sqrt(variance))
    return CrossSection(grid, sums[..., MASS].sum(axis=0), float(income.sum()), wealth)


def _cohort(p: Parameters, group: str, policy: Array, grid: Array) -> Array:
    """One type's four sums, as (age bands, nodes, 4), with p relative to its value at birth."""
    incomes, chain = us_incomes(p), us_chain(p, [group])
    growth = p.of("income_growth", group) * incomes.permanent
    cash = p.interest_factor * grid / growth[:, None] + incomes.transitory[:, None]
    spent = np.array([interpolate(m, *policy[:, s]) for m, s in zip(cash, incomes.state, strict=True)])
    moves = _Moves.of(incomes, growth, Lottery.of(grid, np.maximum(cash - spent, 0), clip=True))

    first_cash = np.array([1 + p.interest_factor * NEWBORN_ASSETS])
    first_assets = first_cash - consumption_at(policy[None], first_cash)[0]
    newborns = Lottery.of(grid, first_assets, clip=True).push(chain.stationary.T)
    sums = newborns[..., None] * np.array([1.0, 0, 0, 1])

    shares = age_distribution(p.survival_probability, p.burn_in_quarters)
    # The young differ most from one quarter to the next; those who never died are a band of their own.
    bands = ((AGE_BANDS - 1) * power(np.arange(shares.size) / max(shares.size - 1, 1), 2 / 3)).astype(np.int64)
    out, transition = np.zeros((AGE_BANDS, grid.size, 4)), chain.transition[0]
    cohort, tallies, grown = _as_cells(sums), _as_cells(out), _as_cells(np.empty((grid.size * moves.turns[0].size, 4)))
    for band, share in zip(bands, shares, strict=True):
        filled = _grow(cohort, transition, moves.turns, share, tallies[band], grown)
        _arrive(grown, filled, moves.starts, moves.origin, moves.chance, cohort.ravel())
    return out


def _as_cells(sums: Array) -> Array:
    """The same memory, with the last axis as a record."""
    return sums.view([(name, float) for name in ("mass", "logs", "squares", "income")])[..., 0]


class _Moves(NamedTuple):
    """A quarter's moves. The outcomes of `Incomes` that differ only in ξ form one turn of fortune."""

    #: For each turn: its state, Γψ and the log of that.
    turns: tuple[Indices, Array, Array]
    #: The ways into each (state, node) in turn, the poorest origin first: where they start in the next two.
    starts: Indices
    #: The way's node × number of turns + its turn; and its probability.
    origin: Indices
    chance: Array

    @classmethod
    def of(cls, incomes: Incomes, growth: Array, lottery: Lottery) -> Self:
        """`growth` and `lottery`, over next assets, have a row for each outcome."""
        nodes, is_new = lottery.grid.size, np.append(True, (np.diff(incomes.state) != 0) | (np.diff(growth) != 0))
        low, below = incomes.probability * lottery.weight.T, nodes * incomes.state + lottery.index.T
        chance, to = np.stack([low, incomes.probability - low], axis=-1), np.stack([below, below + 1], axis=-1)
        origin = np.repeat(is_new.sum() * np.arange(nodes)[:, None] + np.cumsum(is_new) - 1, 2)
        ways = np.flatnonzero(chance)
        ways = ways[np.argsort(to.ravel()[ways], kind="stable")]
        starts = np.searchsorted(to.ravel()[ways], np.arange(nodes * (incomes.state.max() + 1) + 1))
        turns = incomes.state[is_new].astype(np.uint32), growth[is_new], log(growth[is_new])
        return cls(turns, starts.astype(np.uint64), origin[ways].astype(np.uint32), chance.ravel()[ways])


@kernel
def _grow(
    cohort: Array, transition: Array, turns: tuple[Indices, Array, Array], share: float, tally: Array, grown: Array
) -> int:
    """Add `share` of the cohort to `tally`, and list in `grown` each node's sums after each turn.

    Returns the length of the list, which ends with the last node that holds mass.
    """
    (state, growth, log_growth), states, filled = turns, cohort.shape[0], 0
    for i in range(cohort.shape[1]):
        mass = 0.0
        for s in range(states):
            mass += cohort[s, i].mass
        if mass < NEGLIGIBLE:
            continue
        for empty in range(filled, i * state.size):
            _put(grown[empty], 0.0, 0.0, 0.0, 0.0)
        filled, sums = (i + 1) * state.size, _sums(tally[i])
        for s in range(states):
            sums = _plus(sums, share, cohort[s, i])
        _put(tally[i], *sums)
        for n in range(state.size):
            if n == 0 or state[n] != state[n - 1]:
                sums = 0.0, 0.0, 0.0, 0.0
                for s in range(states):
                    sums = _plus(sums, transition[s, state[n]], cohort[s, i])
            # p becomes Γψ p, so ln p gains g.
            (ones, logs, squares, income), g, cell = sums, log_growth[n], grown[np.uint64(i * state.size + n)]
            _put(cell, ones, logs + g * ones, squares + g * (2 * logs + g * ones), growth[n] * income)
    return filled


@kernel
def _arrive(grown: Array, filled: int, starts: Indices, origin: Indices, chance: Array, cohort: Array) -> None:
    """The cohort a quarter older. Collecting a cell's arrivals is quicker than sending each to its cell."""
    for cell in range(cohort.size):
        sums, way, end = (0.0, 0.0, 0.0, 0.0), starts[cell], starts[cell + 1]
        while way < end and origin[way] < filled:
            sums = _plus(sums, chance[way], grown[origin[way]])
            way += np.uint64(1)
        _put(cohort[cell], *sums)


@kernel
def _sums(cell: Any) -> _Sums:
    return cell.mass, cell.logs, cell.squares, cell.income


@kernel
def _plus(sums: _Sums, share: float, cell: Any) -> _Sums:
    mass, logs, squares, income = sums
    return (
        mass + share * cell.mass,
        logs + share * cell.logs,
        squares + share * cell.squares,
        income + share * cell.income,
    )


@kernel
def _put(cell: Any, mass: float, logs: float, squares: float, income: float) -> None:
    cell.mass, cell.logs, cell.squares, cell.income = mass, logs, squares, income
