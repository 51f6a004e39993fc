"""A cohort's distribution over cash m and permanent income p, from birth to the last age, under the *actual* risks:

p′ = p G_{t+1} ψ′,    m′ = R a_t(m, z) / (G_{t+1} ψ′) + y′.

Mass goes to the surrounding nodes by a lottery on each grid. Given ψ′ the two lotteries are independent, so no
transition matrix is ever formed.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.grids import nested_log_grid
from harepro.numerics.interpolation import along, brackets, walk
from harepro.numerics.portable import exp, log
from harepro.numerics.products import dot, matmul
from harepro.numerics.shocks import equiprobable_lognormal
from harepro.papers.pir.model.consumption import LEAST_ASSETS, consumption_rule, net_wages
from harepro.papers.pir.model.household import EMPLOYED, UNEMPLOYED, Household, Prices
from harepro.papers.pir.model.life_cycle import AGES, RETIREMENT, age_weights
from harepro.papers.pir.parameters import INCOME_GRID_LOG_LIMIT, INCOME_GRID_START, Parameters, income_grid_log_top
from harepro.support.compilation import kernel
from harepro.support.errors import ModelError


@dataclass(frozen=True)
class Grid:
    cash_points: int
    #: On each side of one.
    perm_points: int


@dataclass(frozen=True)
class Cohort:
    """Arrays run over (age, group, cash node, income node), or those of these that they depend on.

    A group is a belief and a job status. Each age has mass one.
    """

    mass: Array
    #: a_t(m, z), in units of permanent income.
    saving: Array
    incomes: Array
    age_weights: Array

    @cached_property
    def _income_held(self) -> Array:
        held = [matmul(mass.reshape(-1, each.size), each) for mass, each in zip(self.mass, self.incomes, strict=True)]
        return np.reshape(held, self.mass.shape[:3])

    @property
    def assets_by_age(self) -> Array:
        return (self._income_held * self.saving).sum(axis=(1, 2))

    @property
    def assets(self) -> float:
        return float(dot(self.age_weights, self.assets_by_age))

    @property
    def income(self) -> float:
        return float(dot(self.age_weights, self._income_held.sum(axis=(1, 2))))

    def share_saving_at_most(self, cutoff: float) -> float:
        return float(dot(self.age_weights, (self.mass.sum(axis=3) * (self.saving <= cutoff)).sum(axis=(1, 2))))


def cash_grid(points: int, asset_max: float) -> Array:
    return nested_log_grid(LEAST_ASSETS, 10_000 * asset_max, points, nests=3)


@lru_cache(maxsize=256)
def income_grid(points: int, permanent_sd: float, survival: float) -> Array:
    """Symmetric in logs around one, which is not a node."""
    top = income_grid_log_top(permanent_sd, survival)
    if not log(INCOME_GRID_START) < top < INCOME_GRID_LOG_LIMIT:
        raise ModelError(
            f"a perceived permanent s.d. of {permanent_sd:.3g} with survival {survival:.6g} would end the income grid"
            f" at exp({top:.3g}): {'raise' if top < 1 else 'lower'} the perceived risk"
        )
    above = nested_log_grid(INCOME_GRID_START, exp(top), points, nests=2)
    return np.concatenate([1 / above[::-1], above])


def newborn_incomes(p: Parameters, permanent_sd: float) -> Array:
    """Equally likely permanent incomes, in rising order."""
    start, psi = (equiprobable_lognormal(p.shock_nodes, sd) for sd in (p.initial_income_sd, permanent_sd))
    levels = np.sort(np.outer(start, psi), axis=None, kind="stable")
    return exp(levels) if p.newborn_double_exp else levels


def follow_cohort(p: Parameters, household: Household, prices: Prices, grid: Grid) -> Cohort:
    cash = cash_grid(grid.cash_points, household.asset_max)
    # As in the author's code, mass moves on the grid of age 0, but a node is worth what it is on its own age's grid.
    incomes = np.array([income_grid(grid.perm_points, household.perceived.permanent, s) for s in household.survival])
    rule, beliefs = consumption_rule(p, household, prices), household.belief_states
    groups = 2 * len(beliefs.risks)
    followed = list(range(groups))
    if household.beliefs:
        followed[EMPLOYED] = UNEMPLOYED  # the author's low-risk employed follow the rule of the low-risk unemployed
    saving = np.empty((AGES, groups, cash.size))
    m, c = (points.reshape(AGES, groups, -1).take(followed, axis=1) for points in (rule.cash, rule.consumption))
    _save(m, c, cash, saving)

    wages = net_wages(p, prices, household.actual.transitory)
    benefit = (1 - prices.benefit_tax) * p.benefit_replacement
    mass = np.zeros((AGES, groups, cash.size, incomes.shape[1]))
    born = _newborns(p, household, wages, benefit, cash, incomes[0])
    mass[0] = np.concatenate([share * born for share in beliefs.stationary])
    _grow_old(
        mass,
        saving,
        cash,
        incomes[0],
        household.growth,
        prices.interest_factor,
        equiprobable_lognormal(p.shock_nodes, household.actual.permanent),
        wages.reshape(-1, 1) if p.comonotone_shocks else np.tile(wages, (wages.size, 1)),
        benefit,
        p.pension_replacement,
        _moves(p, household),
        RETIREMENT if p.late_retirement else RETIREMENT - 1,
    )
    return Cohort(mass, saving, incomes, age_weights(household.survival))


def _newborns(p: Parameters, household: Household, wages: Array, benefit: float, cash: Array, incomes: Array) -> Array:
    """Mass by (status, cash node, income node)."""
    mass = np.zeros((2, cash.size, incomes.size))
    for status, share in enumerate((household.unemployment, 1 - household.unemployment)):
        as_perceived = status == UNEMPLOYED and household.unemployed_born_as_perceived
        income = newborn_incomes(p, (household.perceived if as_perceived else household.actual).permanent)[:, None]
        ranked = np.repeat(wages, wages.size)[:, None] if p.comonotone_shocks else wages
        held = (ranked if status == EMPLOYED else benefit) + p.initial_wealth / income
        (i, u), (j, v) = brackets(cash, held), brackets(incomes, income)
        u, v = np.clip(u, 0, 1), np.clip(v, 0, 1)
        for row, row_share in ((i, u), (i + 1, 1 - u)):
            for column, column_share in ((j, v), (j + 1, 1 - v)):
                np.add.at(mass[status], (row, column), share * row_share * column_share / held.size)
    return mass


def _moves(p: Parameters, household: Household) -> Array:
    """[g, z, h]: the chance that a member of group g draws the income of status z and joins group h."""
    beliefs, jobs = household.belief_states.transition, household.job_transition
    groups = 2 * len(beliefs)
    if p.frozen_status:
        return np.tile(jobs, (len(beliefs), 1))[:, :, None] * np.eye(groups)[:, None, :]
    return np.kron(beliefs, jobs)[:, None, :] * np.tile(np.eye(2), len(beliefs))


@kernel
def _save(cash_points: Array, consumption_points: Array, cash: Array, saving: Array) -> None:
    for t in range(saving.shape[0]):
        for g in range(saving.shape[1]):
            m, c, at = cash_points[t, g], consumption_points[t, g], 0
            for i in range(cash.size):
                at = walk(m, cash[i], at)
                saving[t, g, i] = cash[i] - along(m, c, at, cash[i])


@kernel
def _lottery(grid: Array, x: float, start: int) -> tuple[int, float]:
    """The node below x and its share of the mass. Beyond either end, all goes to the end node."""
    i = walk(grid, x, start)
    share = (grid[i + 1] - x) / (grid[i + 1] - grid[i])
    return i, 0.0 if share < 0 else 1.0 if share > 1 else share


@kernel
def _grow_old(
    mass: Array, saving: Array, cash: Array, incomes: Array, growth: Array, interest_factor: float,
    psi: Array, wages: Array, benefit: float, pension: float, moves: Array, paid_years: int,
) -> None:  # fmt: skip
    """Fill `mass` from age 0 on. `wages[k]` are the equally likely wages that go with `psi[k]`."""
    ages, groups, rows, columns = mass.shape
    # The occupied (group, cash) rows, turned on their side so that the income lottery adds whole vectors too.
    origins = np.empty(groups * rows, np.int64)
    before, after = np.empty((columns, groups * rows)), np.empty((columns, groups * rows))
    line, chance = np.empty(columns), np.empty((2, rows))
    for t in range(ages - 1):
        occupied = 0
        for origin in range(groups * rows):
            g, i, total = origin // rows, origin % rows, 0.0
            for j in range(columns):
                before[j, occupied] = mass[t, g, i, j]
                total += mass[t, g, i, j]
            origins[occupied] = origin
            occupied += total > 0
        working = t < paid_years
        nodes = psi.size if working else 1
        for k in range(nodes):
            factor = growth[t + 1] * (psi[k] if working else 1.0)
            for j in range(columns):
                for r in range(occupied):
                    after[j, r] = 0.0
            for j in range(columns):
                at, share = _lottery(incomes, factor * incomes[j], min(j, columns - 2))
                for r in range(occupied):
                    moving = before[j, r]
                    after[at, r] += share * moving
                    after[at + 1, r] += (1 - share) * moving
            for r in range(occupied):
                g, i = origins[r] // rows, origins[r] % rows
                for j in range(columns):
                    line[j] = after[j, r]
                for row in range(rows):
                    chance[0, row] = chance[1, row] = 0.0
                first, last, carried = rows, 0, interest_factor * saving[t, g, i] / factor
                for status in range(2):
                    draws = wages.shape[1] if working and status == EMPLOYED else 1
                    for n in range(draws):
                        income = pension if not working else wages[k, n] if status == EMPLOYED else benefit
                        at, share = _lottery(cash, carried + income, min(i, rows - 2))
                        chance[status, at] += share / (draws * nodes)
                        chance[status, at + 1] += (1 - share) / (draws * nodes)
                        first, last = min(first, at), max(last, at + 1)
                for h in range(groups):
                    for row in range(first, last + 1):
                        weight = moves[g, 0, h] * chance[0, row] + moves[g, 1, h] * chance[1, row]
                        if weight > 0:
                            for j in range(columns):
                                mass[t + 1, h, row, j] += weight * line[j]
