"""The US steady state (section 3.3.3), without noise: one cohort on a histogram of assets and employment.

A Lorenz curve ranks levels of wealth, a·p, so each cell carries four sums over its households: of 1, ln p, (ln p)² and
p. Within a band of ages, ln p in a cell is taken to be normal, which makes wealth a mixture of lognormals.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.grids import nested_log_grid
from harepro.numerics.interpolation import interpolate, interpolate_within
from harepro.numerics.lotteries import Lottery
from harepro.numerics.portable import exp, log, power
from harepro.numerics.rounding import rounded, unrounded
from harepro.papers.hafiscal.model.household import consumption_at
from harepro.papers.hafiscal.model.income import us_chain, us_incomes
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
    index, weight = Lottery.of(grid, np.maximum(cash - spent, 0), clip=True).tables
    moves = _Moves(incomes.state, incomes.probability, growth, log(growth), index, weight)

    first_cash = np.array([1 + p.interest_factor * NEWBORN_ASSETS])
    first_assets = first_cash - consumption_at(policy[None], first_cash)[0]
    newborns = Lottery.of(grid, first_assets, clip=True).push(chain.stationary.T)
    sums = newborns[..., None] * np.array([1.0, 0, 0, 1])

    shares = age_distribution(p.survival_probability, p.burn_in_quarters)
    # The young differ most from one quarter to the next; those who never died are a band of their own.
    bands = ((AGE_BANDS - 1) * power(np.arange(shares.size) / max(shares.size - 1, 1), 2 / 3)).astype(np.int64)
    out, transition = np.zeros((AGE_BANDS, grid.size, 4)), chain.transition[0]
    for band, share in zip(bands, shares, strict=True):
        younger, sums = sums, np.zeros(sums.shape)
        _age(younger, transition, moves, share, out[band], sums)
    return out


class _Moves(NamedTuple):
    """For each outcome of `Incomes`: its state and chance, Γψ and its log, and the lottery over next assets."""

    state: Indices
    probability: Array
    growth: Array
    log_growth: Array
    node: Indices
    weight: Array


@kernel
def _age(sums: Array, transition: Array, moves: _Moves, share: float, tally: Array, older: Array) -> None:
    """Add `share` of the cohort to `tally`, and make it a quarter older."""
    states, arriving = sums.shape[0], np.empty((sums.shape[0], 4))
    for i in range(sums.shape[1]):
        mass = 0.0
        for s in range(states):
            mass += sums[s, i, MASS]
        if mass < NEGLIGIBLE:
            continue
        for to in range(states):
            for moment in range(4):
                tally[i, moment] += share * sums[to, i, moment]
                total = 0.0
                for s in range(states):
                    total += transition[s, to] * sums[s, i, moment]
                arriving[to, moment] = total
        for n in range(moves.state.size):
            to, j = moves.state[n], moves.node[n, i]
            # p becomes Γψ p, so ln p gains g.
            ones, logs, squares, g = arriving[to, MASS], arriving[to, LOGS], arriving[to, SQUARES], moves.log_growth[n]
            grown = ones, logs + g * ones, squares + g * (2 * logs + g * ones), moves.growth[n] * arriving[to, INCOME]
            low = moves.probability[n] * moves.weight[n, i]
            high = moves.probability[n] - low
            for moment in range(4):
                older[to, j, moment] += low * grown[moment]
                older[to, j + 1, moment] += high * grown[moment]
