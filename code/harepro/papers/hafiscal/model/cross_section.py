"""The US steady state (section 3.3.3), without noise: one cohort on a histogram of assets and employment.

A Lorenz curve ranks levels of wealth, a·p, so each cell carries four sums over its households: of 1, ln p, (ln p)² and
p. Within a band of ages, ln p in a cell is taken to be normal, which makes wealth a mixture of lognormals.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import scipy

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.grids import nested_log_grid
from harepro.numerics.interpolation import interpolate, interpolate_within
from harepro.numerics.lanes import WIDTH, in_any_lane, in_every_lane, load, padded, store, where
from harepro.numerics.lotteries import Lottery
from harepro.numerics.portable import exp, log, power
from harepro.numerics.rounding import rounded, unrounded
from harepro.numerics.storage import aligned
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
    return pooled(p, types.groups[0], cohorts(p, types))


def cohorts(p: Parameters, types: Types) -> list[Array]:
    grid = _grid(p)
    return [_cohort(p, group, policy, grid) for group, policy in zip(types.groups, types.policy, strict=True)]


def pooled(p: Parameters, group: str, parts: Sequence[Array]) -> CrossSection:
    """From the `cohorts` of a group's types."""
    grid, sums = _grid(p), np.concatenate(parts) / len(parts)
    median, spread = p.of("newborn_income", group), p.of("newborn_log_income_sd", group)
    income = sums[..., INCOME] * median * exp(np.square(spread) / 2)
    held = (sums[..., MASS] > NEGLIGIBLE) & (grid > 0)
    assets = np.broadcast_to(grid, held.shape)[held]
    mass, first, second, _ = sums[held].T
    variance = np.maximum(second / mass - np.square(first / mass) + np.square(spread), 1e-6)
    wealth = Wealth(mass, assets * income[held], log(assets * median) + first / mass, np.sqrt(variance))
    return CrossSection(grid, sums[..., MASS].sum(axis=0), float(income.sum()), wealth)


def _grid(p: Parameters) -> Array:
    return np.append(0, nested_log_grid(0.002, p.highest_assets, p.histogram_points, nests=3))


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
    cohort = aligned((len(newborns), 4, WIDTH * moves.groups))
    cohort[:, MASS, : grid.size] = cohort[:, INCOME, : grid.size] = newborns

    shares = age_distribution(p.survival_probability, p.burn_in_quarters)
    # The young differ most from one quarter to the next; those who never died are a band of their own.
    bands = ((AGE_BANDS - 1) * power(np.arange(shares.size) / max(shares.size - 1, 1), 2 / 3)).astype(np.int64)
    out, arriving, transition = aligned((AGE_BANDS, *cohort.shape[1:])), aligned(cohort.shape), chain.transition[0]
    for band, share in zip(bands.tolist(), shares.tolist(), strict=True):
        spanned = _change_state(cohort, transition, share, out[band], arriving)
        _change_assets(arriving, spanned, moves[:], cohort)
    return out[..., : grid.size].transpose(0, 2, 1)


class _Moves(NamedTuple):
    """A quarter's moves within each state, from a node to a group of `WIDTH` nodes: only those that occur."""

    groups: int
    #: Where the moves into each group of each state start. Those from the poorest node come first.
    starts: Indices
    origin: Indices
    #: (moves, 4, WIDTH). Over the shocks that lead to each node: E[1], E[g], E[g²] and E[Γψ], for g = ln Γψ.
    means: Array

    @classmethod
    def of(cls, incomes: Incomes, growth: Array, lottery: Lottery) -> Self:
        """`growth` and `lottery`, over next assets, have a row for each outcome of `incomes`."""
        nodes, groups, g = lottery.grid.size, padded(lottery.grid.size) // WIDTH, log(growth)
        low = incomes.probability[:, None] * lottery.weight
        chance = np.array([low, incomes.probability[:, None] - low])
        to = WIDTH * groups * incomes.state[:, None] + np.array([lottery.index, lottery.index + 1])
        key, cells = (to // WIDTH * nodes + np.arange(nodes)).ravel(), groups * (incomes.state.max() + 1)
        occurs = np.zeros(cells * nodes, dtype=bool)
        occurs[key] = True
        cell, origin = np.divmod(np.flatnonzero(occurs), nodes)
        place = WIDTH * (np.cumsum(occurs, dtype=np.int32)[key] - 1) + (to.ravel() & (WIDTH - 1))
        means = aligned((origin.size, 4, WIDTH))
        for term, factor in enumerate([np.ones(g.size), g, g * g, growth]):
            weighted = (chance * factor[:, None]).ravel()
            means[:, term] = np.bincount(place, weighted, WIDTH * origin.size).reshape(-1, WIDTH)
        return cls(groups, np.searchsorted(cell, np.arange(cells + 1)), origin.astype(np.uint32), means)


@kernel(allocates=False)
def _change_state(cohort: Array, transition: Array, share: float, tally: Array, arriving: Array) -> int:
    """Add `share` of the cohort, (states, 4, nodes), to `tally`, and move it by Π. Returns the nodes that it spans."""
    states, spanned = len(transition), 0
    for i in range(0, cohort.shape[2], WIDTH):
        mass = in_every_lane(0.0)
        for s in range(states):
            mass = mass + load(cohort, (s, MASS, i))
        if in_any_lane(mass >= NEGLIGIBLE):
            spanned = i + WIDTH
        for moment in range(4):
            for to in range(states):
                total = in_every_lane(0.0)
                for s in range(states):
                    total = total + transition[s, to] * load(cohort, (s, moment, i))
                counted = where(mass < NEGLIGIBLE, 0.0, share * load(cohort, (to, moment, i)))
                store(tally, (moment, i), load(tally, (moment, i)) + counted)
                store(arriving, (to, moment, i), where(mass < NEGLIGIBLE, 0.0, total))
    return spanned


@kernel(allocates=False)
def _change_assets(arriving: Array, spanned: int, moves: tuple[int, Indices, Indices, Array], cohort: Array) -> None:
    """Each household draws its shocks and saves. Its p becomes Γψ p, so ln p gains g."""
    groups, starts, origin, means = moves
    for cell in range(starts.size - 1):
        s, mass = cell // groups, in_every_lane(0.0)
        logs = squares = income = mass
        for move in range(starts[cell], starts[cell + 1]):
            i = origin[np.uint64(move)]
            if i >= spanned:
                break
            ones, ln_p = arriving[s, MASS, i], arriving[s, LOGS, i]
            ln_p_squared, p = arriving[s, SQUARES, i], arriving[s, INCOME, i]
            chance, g = load(means, (move, MASS, 0)), load(means, (move, LOGS, 0))
            g_squared, growth = load(means, (move, SQUARES, 0)), load(means, (move, INCOME, 0))
            mass, logs, income = mass + chance * ones, logs + (chance * ln_p + g * ones), income + growth * p
            squares = squares + (chance * ln_p_squared + g * (2 * ln_p) + g_squared * ones)
        for moment, total in enumerate((mass, logs, squares, income)):
            store(cohort, (s, moment, WIDTH * (cell % groups)), total)
