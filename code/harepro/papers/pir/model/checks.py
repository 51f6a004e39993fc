"""Whether the grids hold a cohort, by what is known of it in closed form. Permanent income is p_t = p_0 Π G_s ψ_s."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import wraps
from typing import NamedTuple, TypeVar

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.portable import log
from harepro.numerics.products import dot
from harepro.numerics.shocks import check_nodes, equiprobable_lognormal
from harepro.papers.pir.model.consumption import asset_grid
from harepro.papers.pir.model.distribution import Cohort, Grid, cash_grid, newborn_incomes
from harepro.papers.pir.model.household import Household
from harepro.papers.pir.model.life_cycle import RETIREMENT
from harepro.papers.pir.parameters import Parameters, income_grid_log_top
from harepro.support.caveats import caveat, tentatively

T = TypeVar("T")

LOSS = "income grid"
#: The Gini falls by about half the share of income that is lost, and is printed to 0.01.
MOST_LOST, GROSS_LOSS = 0.01, 0.3
#: With less of wealth beyond the dense part of the asset grid, the error in wealth stays near the paper's own 2%.
MOST_BEYOND = 0.2
#: The Gini rises by about a third of what the lotteries add to the s.d. of log income.
MOST_SPREAD = 0.03
#: Wider steps put wealth over income more than about 5% too high.
WIDEST_ASSET_STEP, WIDEST_CASH_STEP = 1.8, 1.33
MOST_UNCLEARED = 0.03


class Tally(NamedTuple):
    """Means over a cohort."""

    income: float
    exact_income: float
    assets: float
    assets_beyond: float
    #: By how much the lotteries raise the s.d. of log p in the last year of work.
    spread: float


def tally(p: Parameters, household: Household, cohort: Cohort) -> Tally:
    sd = household.actual.permanent
    born, psi = newborn_incomes(p, sd), equiprobable_lognormal(p.shock_nodes, sd)
    exact_income = born.mean() * dot(cohort.age_weights, np.cumprod(household.growth) / household.growth[0])
    last = RETIREMENT - 1
    exact_sd = np.sqrt(log(born).var() + last * log(psi).var())
    spread = _sd(log(cohort.incomes[0]), cohort.mass[last].sum(axis=(0, 1))) - exact_sd
    return Tally(cohort.income, exact_income, cohort.assets, cohort.assets_beyond(household.asset_max), spread)


def _sd(values: Array, mass: Array) -> float:
    return float(np.sqrt(dot(mass, np.square(values - dot(mass, values)))))


def check_grids(p: Parameters, types: Sequence[Household], tallies: Sequence[Tally], grid: Grid) -> None:
    mean, first = Tally(*np.mean(tallies, axis=0)), types[0]
    top, kind = ("asset_max", "one type") if len(types) == 1 else ("types_asset_max", "types")
    wide = _wide_top(p)
    if np.ptp(first.survival):  # each age has a grid of its own, until the top is that of the widest
        sd = max(p.low_permanent_sd, *(each.perceived.permanent for each in types))
        kind, wide = "a life table", max(wide, _round_top(sd, first.survival.max()))
    elif first.perceived != first.actual:
        kind = "mistaken beliefs"
    if abs(gap := mean.income / mean.exact_income - 1) > MOST_LOST:
        message = f"with {kind}, mean income on the grid is {gap:+.1%} off its closed form"
        caveat(f"{LOSS} with {kind}", gap, f"{message}: raise income_grid_top to {wide:g}")
    if mean.assets_beyond > MOST_BEYOND * mean.assets > 0:
        message = "{:.0%} of wealth lies where the consumption rule is only a straight line: raise {}"
        check = top if p.euler_extra_growth else f"{top} as described"  # recorded for those richer households alone
        caveat(check, beyond := mean.assets_beyond / mean.assets, message.format(beyond, top))
    if mean.spread > MOST_SPREAD:
        message = f"the income grid adds {mean.spread:.2f} to the s.d. of log income, and so to inequality"
        caveat(grid.names[1], mean.spread, f"{message}: raise {grid.names[1]}")
    _check_spacing(asset_grid(p.asset_points, first.asset_max), WIDEST_ASSET_STEP, "asset_points")
    _check_spacing(cash_grid(grid.cash_points, first.asset_max), WIDEST_CASH_STEP, grid.names[0])
    check_nodes(p.shock_nodes, "shock_nodes")


def _check_spacing(nodes: Array, widest: float, name: str) -> None:
    above = np.clip(np.searchsorted(nodes, 1.0), 1, nodes.size - 1)
    if (step := nodes[above] / nodes[above - 1]) > widest:
        message = f"near a year's income, one node of a grid is {step:.2g} times the last, which overstates wealth"
        caveat(f"spacing of {name}", step, f"{message}: raise {name}")


def check_market(capital: float, wealth: float, grid: Grid) -> None:
    """Prices may be found on one grid and wealth reported on another."""
    if abs(gap := wealth / capital - 1) > MOST_UNCLEARED:
        names = "ge_cash_points and types_cash_points" if grid.names[0] == "types_cash_points" else grid.names[0]
        caveat("capital market", gap, f"households' wealth is {gap:+.0%} off the firms' capital: raise {names}")


def _round_top(permanent_sd: float, survival: float) -> float:
    """The first power of ten above the top of the author's income grid."""
    return float(f"1e{int(income_grid_log_top(permanent_sd, survival) / log(10.0)) + 1}")


def _wide_top(p: Parameters) -> float:
    shared = 0 if p.narrow_income_grid else _round_top(p.low_permanent_sd, p.survival)
    return max(1000, 100 * (p.income_grid_top or 0), 100 * shared)


def widening(solve: Callable[[Parameters, str, Array], T]) -> Callable[[Parameters, str, Array], T]:
    """Where the author's income grid fails grossly, and the user has not set its top, `solve` gets a wide one."""

    @wraps(solve)
    def on_a_grid_that_holds(p: Parameters, model: str, survival: Array) -> T:
        with tentatively() as doubts:
            found = solve(p, model, survival)
        lost = max((each.size for each in doubts if each.check.startswith(LOSS)), default=0)
        # A life table loses income at the paper's own settings, by valuing each age's nodes anew.
        if lost > GROSS_LOSS and p.income_grid_top is None and not np.ptp(survival):
            message = f"the author's income grid would lose {lost:.0%} of income"
            caveat("widened", lost, f"{message}, so income_grid_top={_wide_top(p):g} stands in for it there")
            return solve(replace(p, income_grid_top=_wide_top(p)), model, survival)
        for each in doubts:
            caveat(each.check, each.size, each.message)
        return found

    return on_a_grid_that_holds
