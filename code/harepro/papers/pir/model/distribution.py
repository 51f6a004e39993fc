"""A cohort's distribution over cash m and permanent income p at every age (section 6), under the *actual* risks:

p′ = p G_{t+1} ψ′,    m′ = R a_t(m, z) / (G_{t+1} ψ′) + y′.

Mass goes to the surrounding nodes by a lottery on each grid. Given ψ′ the two lotteries are independent, so no
transition matrix is ever formed.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.grids import nested_log_grid
from harepro.numerics.interpolation import interpolate_each
from harepro.numerics.lotteries import Lottery, PairLottery
from harepro.numerics.portable import exp, log
from harepro.numerics.products import dot, matmul
from harepro.numerics.shocks import equiprobable_lognormal
from harepro.papers.pir.model.consumption import LEAST_ASSETS, consumption_rule, net_wages
from harepro.papers.pir.model.forward import Shocks, Terms, grow_old
from harepro.papers.pir.model.household import EMPLOYED, UNEMPLOYED, Household, Prices
from harepro.papers.pir.model.life_cycle import AGES, RETIREMENT, age_weights
from harepro.papers.pir.parameters import INCOME_GRID_LOG_LIMIT, INCOME_GRID_START, Parameters, income_grid_log_top
from harepro.support.errors import InputError, ModelError


@dataclass(frozen=True)
class Grid:
    cash_points: int
    #: On each side of one.
    perm_points: int
    #: The parameters that raise those two, for a caveat to name.
    names: tuple[str, str] = ("cash_points", "perm_points")

    def __post_init__(self) -> None:
        if min(self.cash_points, self.perm_points) < 2:
            raise InputError(f"a grid needs two points or more, not {self.cash_points} by {self.perm_points}")

    @classmethod
    def of(cls, p: Parameters, use: str = "") -> "Grid":
        cash, perm = f"{use}cash_points", f"{use}perm_points"
        return cls(getattr(p, cash), getattr(p, perm), (cash, perm))

    def for_extension(self, p: Parameters) -> "Grid":
        factor = p.extension_grid_factor
        return Grid(factor * self.cash_points, factor * self.perm_points, ("extension_grid_factor",) * 2)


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
        ages = 1 if np.ptp(self.incomes, axis=0).any() else len(self.incomes)  # that share a grid
        by_grid = self.mass.reshape(-1, ages * self.mass[0, ..., 0].size, self.mass.shape[3])
        return np.reshape(list(map(matmul, by_grid, self.incomes)), self.mass.shape[:3])

    @property
    def assets_by_age(self) -> Array:
        return (self._income_held * self.saving).sum(axis=(1, 2))

    @property
    def assets(self) -> float:
        return float(dot(self.age_weights, self.assets_by_age))

    @property
    def income(self) -> float:
        return float(dot(self.age_weights, self._income_held.sum(axis=(1, 2))))

    def assets_beyond(self, saving: float) -> float:
        """Those of the households who hold more than so many times their permanent income."""
        held = self._income_held * self.saving * (self.saving > saving)
        return float(dot(self.age_weights, held.sum(axis=(1, 2))))

    def share_saving_at_most(self, cutoff: float) -> float:
        return float(dot(self.age_weights, (self.mass.sum(axis=3) * (self.saving <= cutoff)).sum(axis=(1, 2))))


@lru_cache(maxsize=16)
def cash_grid(points: int, asset_max: float) -> Array:
    return nested_log_grid(LEAST_ASSETS, 10_000 * asset_max, points, nests=3)


def income_grid(p: Parameters, points: int, perceived_sd: float, survival: float) -> Array:
    """Symmetric in logs around one, which is not a node. The author's is as wide as the perceived risk makes it."""
    permanent_sd = perceived_sd if p.narrow_income_grid else max(perceived_sd, p.low_permanent_sd)
    return _income_grid(points, permanent_sd, survival, p.income_grid_top)


@lru_cache(maxsize=256)
def _income_grid(points: int, permanent_sd: float, survival: float, least_top: float | None) -> Array:
    top = max(income_grid_log_top(permanent_sd, survival), log(least_top or 1.0))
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
    incomes = np.array([income_grid(p, grid.perm_points, household.perceived.permanent, s) for s in household.survival])
    saving = _saving(p, household, prices, cash)
    wages = net_wages(p, prices, household.actual.transitory)
    benefit = (1 - prices.benefit_tax) * p.benefit_replacement
    born = _newborns(p, household, wages, benefit, cash, incomes[0])
    mass = np.empty((*saving.shape, incomes.shape[1]))
    mass[0] = np.concatenate([share * born for share in household.belief_states.stationary])

    terms = Terms(cash, incomes[0], float(prices.interest_factor), _moves(p, household))
    working, retired = _shocks(p, household, wages, benefit)
    paid_years = RETIREMENT if p.late_retirement else RETIREMENT - 1
    years = [(range(paid_years), working), (range(paid_years, AGES - 1), retired)]
    grow_old(mass, saving, household.growth, years, terms)
    return Cohort(mass, saving, incomes, age_weights(household.survival))


def _saving(p: Parameters, household: Household, prices: Prices, cash: Array) -> Array:
    """a = m − c_t(m, z), by (age, group, cash node)."""
    rule = consumption_rule(p, household, prices)
    consumption = interpolate_each(cash, rule.cash, rule.consumption).reshape(AGES, -1, cash.size)
    if household.beliefs:  # the author's low-risk employed follow the rule of the low-risk unemployed
        consumption[:, EMPLOYED] = consumption[:, UNEMPLOYED]
    return cash - consumption


def _shocks(p: Parameters, household: Household, wages: Array, benefit: float) -> tuple[Shocks, Shocks]:
    """At work, and in retirement."""
    psi = equiprobable_lognormal(p.shock_nodes, household.actual.permanent)
    paired = wages.reshape(-1, 1).copy() if p.comonotone_shocks else np.tile(wages, (psi.size, 1))
    pension = np.full((1, 1), p.pension_replacement, dtype=float)
    return Shocks(psi, (np.full((psi.size, 1), benefit), paired)), Shocks(np.ones(1), (pension, pension))


def _newborns(p: Parameters, household: Household, wages: Array, benefit: float, cash: Array, incomes: Array) -> Array:
    """Mass by (status, cash node, income node)."""
    if_unemployed = household.perceived if household.unemployed_born_as_perceived else household.actual
    income = np.array([newborn_incomes(p, risk.permanent) for risk in (if_unemployed, household.actual)])[:, :, None]
    paired = np.repeat(wages, wages.size)[:, None] if p.comonotone_shocks else wages[None, :]
    held = np.array([np.full(paired.shape, benefit), paired]) + p.initial_wealth / income
    lotteries = Lottery.of(cash, held, clip=True), Lottery.of(incomes, np.full(held.shape, income), clip=True)
    shares = np.array([household.unemployment, 1 - household.unemployment]) / held[0].size
    return PairLottery(*lotteries).push(np.full(held.shape, shares[:, None, None]))


def _moves(p: Parameters, household: Household) -> Array:
    """[g, z, h]: the chance that a member of group g draws the income of status z and joins group h."""
    beliefs, jobs = household.belief_states.transition, household.job_transition
    groups = 2 * len(beliefs)
    if p.frozen_status:
        return np.tile(jobs, (len(beliefs), 1))[:, :, None] * np.eye(groups)[:, None, :]
    return np.kron(beliefs, jobs)[:, None, :] * np.tile(np.eye(2), len(beliefs))
