"""The consumption rule, the distribution and the equilibrium, each against another route to the same answer."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from harepro.numerics.inequality import Lorenz
from harepro.numerics.shocks import equiprobable_lognormal
from harepro.papers.pir.model import beliefs, cross_check, equilibrium, estimation
from harepro.papers.pir.model.consumption import consumption_rule
from harepro.papers.pir.model.distribution import Grid, cash_grid, follow_cohort, newborn_incomes
from harepro.papers.pir.model.household import Beliefs, Prices, baseline_household, partial_prices
from harepro.papers.pir.model.inequality import inequality
from harepro.papers.pir.model.life_cycle import survival_rates, wage_growth
from harepro.papers.pir.model.populations import population
from harepro.papers.pir.parameters import SWITCHES, Parameters
from harepro.support.errors import InputError, ModelError

SMALL = Parameters(
    shock_nodes=3, asset_points=25, cash_points=12, perm_points=6, ge_cash_points=12, ge_perm_points=6,
    types_cash_points=12, types_perm_points=6,
)  # fmt: skip
SURVIVAL = survival_rates(SMALL)


def baseline(p):
    return baseline_household(p, SURVIVAL, p.discount_factor)


@pytest.mark.parametrize("rho", [0.7, 1, 2, 4.5])
def test_a_retiree_without_a_pension_consumes_the_closed_form_share(rho):
    p = replace(SMALL, risk_aversion=rho, pension_replacement=0, bequest_weight=3)
    rule, cash = consumption_rule(p, baseline(p), partial_prices(p)), np.array([0.5, 4.0])
    patience = (p.discount_factor * p.survival * p.interest_factor) ** (1 / rho) / p.interest_factor
    inverse_share = 1 + 3 ** (1 / rho)
    for age in range(58, 40, -1):
        inverse_share = 1 + patience * inverse_share
        assert rule.at(age, 1, cash) == pytest.approx(cash / inverse_share, rel=1e-9)


def test_the_textbook_rule_is_harks_and_the_authors_is_not():
    p = replace(SMALL, asset_points=1000, risk_aversion=2.5, stay_unemployed=0.4, euler_extra_growth=False)
    hark = cross_check.hark_consumption(p, SURVIVAL, points=400)
    assert cross_check.our_consumption(p, SURVIVAL) == pytest.approx(hark, abs=1e-3)
    assert np.abs(cross_check.our_consumption(replace(p, euler_extra_growth=True), SURVIVAL) - hark).max() > 0.1


def test_the_rule_with_beliefs_meets_its_euler_equation():
    household = beliefs.belief_household(SMALL, SURVIVAL, wage_growth(), switching=True)
    rule, age, status, node = consumption_rule(SMALL, household, partial_prices(SMALL)), 10, 1, 21
    for belief, risk in enumerate(household.beliefs.risks):
        consumption, nodes = rule.consumption[age, belief, status, node], equiprobable_lognormal(3, risk.permanent)
        assets, expected = rule.cash[age, belief, status, node] - consumption, 0.0
        for later, job, psi, theta in itertools.product(range(2), range(2), nodes, nodes):
            factor = household.growth[age + 1] * psi
            cash = np.array([1.01 * assets / factor + 0.935 * (theta if job else 0.15)])
            chance = household.beliefs.transition[belief, later] * (0.96 if job else 0.04) / 9
            expected += chance / factor * rule.at(age + 1, job, cash, later)[0] ** -2
        assert consumption**-2 == pytest.approx(0.97 * 1.01 * 0.994 * expected, rel=1e-12)


def lottery(grid, points):
    """A dense matrix from points to nodes, through hat functions."""
    return np.array([np.interp(points, grid, hat) for hat in np.eye(grid.size)]).T


@pytest.mark.parametrize("undone", [(), *[(name,) for name in SWITCHES[3:]], SWITCHES])
def test_ageing_equals_dense_transition_matrices(undone):
    p = replace(SMALL, **dict.fromkeys(undone, False))
    household, prices = baseline(p), Prices(1.03, 0.1, 0.02)
    cohort = follow_cohort(p, household, prices, Grid(12, 6))
    cash, incomes, nodes = cash_grid(12, p.asset_max), cohort.incomes[0], equiprobable_lognormal(3, 0.15)
    rule = consumption_rule(p, household, prices)
    for age in (0, 20, 39, 40):
        working = age < (40 if p.late_retirement else 39)
        pairs = list(zip(nodes, nodes, strict=True) if p.comonotone_shocks else itertools.product(nodes, nodes))
        expected = np.zeros_like(cohort.mass[0])
        for group, job, (psi, theta) in itertools.product(range(2), range(2), pairs):
            factor = household.growth[age + 1] * (psi if working else 1)
            income = 0.98 * (0.9 * theta if job else 0.15) if working else 0.65
            next_cash = 1.03 * (cash - rule.at(age, group, cash)) / factor + income
            moved = lottery(cash, next_cash).T @ cohort.mass[age, group] @ lottery(incomes, factor * incomes)
            expected[group if p.frozen_status else job] += household.job_transition[group, job] * moved / len(pairs)
        assert cohort.mass[age + 1] == pytest.approx(expected, abs=1e-14)
    assert cohort.mass.sum(axis=(1, 2, 3)) == pytest.approx(1)


def test_so_does_ageing_with_beliefs_on_grids_that_are_mostly_empty():
    p = replace(SMALL, frozen_status=False, comonotone_shocks=False, income_grid_top=1e6, initial_income_sd=0.05)
    household = beliefs.belief_household(p, SURVIVAL, wage_growth(), switching=True)
    cohort = follow_cohort(p, household, Prices(1.03, 0.1, 0.02), Grid(37, 27))
    cash, incomes, risk = cash_grid(37, household.asset_max), cohort.incomes[0], household.actual
    assert not cohort.mass[1, ..., :9].any() and not cohort.mass[1, ..., -9:].any()
    joins = np.kron(household.beliefs.transition, household.job_transition)
    for age in (0, 1, 7):
        expected = np.zeros_like(cohort.mass[0])
        shocks = equiprobable_lognormal(3, risk.permanent), equiprobable_lognormal(3, risk.transitory)
        for group, then, psi, theta in itertools.product(range(4), range(4), *shocks):
            factor = household.growth[age + 1] * psi
            next_cash = 1.03 * cohort.saving[age, group] / factor + 0.98 * (0.9 * theta if then % 2 else 0.15)
            moved = lottery(cash, next_cash).T @ cohort.mass[age, group] @ lottery(incomes, factor * incomes)
            expected[then] += joins[group, then] * moved / 9
        assert cohort.mass[age + 1] == pytest.approx(expected, abs=1e-14)


def test_newborns_have_mean_income_one_unless_it_is_exponentiated_again():
    assert newborn_incomes(replace(SMALL, newborn_double_exp=False), 0.15).mean() == pytest.approx(1)
    assert newborn_incomes(SMALL, 0.15).mean() > np.e


@pytest.mark.parametrize("debt", [0, 0.5])
def test_inequality_equals_a_full_sort_and_lies_just_below_the_exact_gini(debt):
    rng = np.random.default_rng(0)
    wealth, weight = rng.lognormal(0, 1, 50_000) - debt, rng.random(50_000)
    found, exact = inequality(wealth, weight, 200), Lorenz.of(wealth, weight)
    before = [exact.population[np.argmax(exact.wealth[1:] >= share)] for share in np.linspace(0, 0.99, 200)]
    assert found.lorenz_population[:-1] == pytest.approx(before, abs=1e-12)
    assert found.poorest[70] == pytest.approx(exact.wealth[np.argmax(exact.population >= 0.7)], abs=1e-12)
    assert debt or 0 < exact.gini - found.gini < 0.01
    assert found.histogram.sum() == pytest.approx(1)


def test_one_weight_stands_for_equal_weights():
    wealth = np.random.default_rng(0).lognormal(0, 1, 1000)
    assert inequality(wealth, np.ones(1), 100).gini == inequality(wealth, np.ones(1000), 100).gini


@pytest.mark.parametrize("grid", [Grid(2, 2), Grid(4, 4), Grid(9, 5)])
@pytest.mark.parametrize("shock_nodes", [1, 9])
def test_the_smallest_grids_lose_no_mass(grid, shock_nodes):
    p = replace(SMALL, shock_nodes=shock_nodes, asset_points=5, transitory_sd=0)
    assert follow_cohort(p, baseline(p), partial_prices(p), grid).mass.sum(axis=(1, 2, 3)) == pytest.approx(1)


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: equilibrium.partial_equilibrium(SMALL, "baseline", SURVIVAL[:50]),
        lambda: replace(baseline(SMALL), growth=np.ones(40)),
        lambda: Beliefs((baseline(SMALL).actual,) * 3, np.eye(2), np.ones(3) / 3),
        lambda: Grid(1, 6),
    ],
)
def test_sizes_that_the_kernels_would_read_beyond_are_refused(mistake):
    with pytest.raises(InputError):
        mistake()


@pytest.mark.parametrize("model", ["baseline", "lpr"])
def test_in_general_equilibrium_households_hold_the_capital_and_factors_earn_the_output(model):
    p = replace(SMALL, capital_share=0.4, depreciation=0.08)
    economy = equilibrium.general_equilibrium(p, model, SURVIVAL)
    market = economy.market
    output = market.productivity * market.capital**0.4 * market.labour**0.6
    assert market.wage * economy.assets == pytest.approx(market.capital, rel=1e-7)
    rental = market.prices.interest_factor - 1 + 0.08
    assert market.wage * market.labour + rental * market.capital == pytest.approx(output)


def test_types_cross_growth_and_wage_risks_and_pair_job_risks():
    p = replace(SMALL, growth_types=3, transitory_sd=0.3)
    assert [len(population(p, model, SURVIVAL, 0.96)) for model in ("lpr", "hpr", "hprur")] == [3, 12, 24]
    types = population(p, "shprur", SURVIVAL, 0.96)
    variance = np.mean([each.perceived.permanent**2 + each.perceived.transitory**2 for each in types])
    assert variance == pytest.approx(np.exp(p.variance_log_mean + p.variance_log_sd**2 / 2))
    assert types[0].perceived.transitory == pytest.approx(2 * types[0].perceived.permanent)
    assert {each.actual.transitory for each in types} == {0.3}
    assert all(each.growth.prod() == pytest.approx(1) for each in types)


def test_estimation_recovers_the_preferences_behind_its_targets(monkeypatch):
    monkeypatch.setattr(estimation, "ESTIMATION_GRID", Grid(12, 6))
    truth = estimation.cohort_at(SMALL, SURVIVAL, 0.95, 2.0)
    mean = estimation.match_mean(SMALL, SURVIVAL, truth.assets / truth.income)
    assert mean.discount_factor == pytest.approx(0.95, abs=1e-8)
    profile = estimation.cohort_at(SMALL, SURVIVAL, 0.95, 2.6).assets_by_age
    assert estimation.match_profile(SMALL, SURVIVAL, profile, mean).risk_aversion == pytest.approx(2.6, abs=1e-3)
    joint = estimation.match_profile_jointly(SMALL, SURVIVAL, profile)
    assert (joint.discount_factor, joint.risk_aversion) == pytest.approx((0.95, 2.6), abs=1e-3)
    assert estimation.match_mean(SMALL, SURVIVAL, 100.0).discount_factor == 0.99


def test_impossible_settings_get_a_clear_error():
    with pytest.raises(InputError, match="income grid"):
        Parameters(survival=0.99999)
    with pytest.raises(InputError, match="YYYYMM"):
        Parameters(sce_end_month=202113)
    with pytest.raises(ModelError, match="income grid"):
        equilibrium.partial_equilibrium(replace(SMALL, variance_log_mean=-16, survival=0.5), "hpr", np.full(60, 0.5))
    p = replace(SMALL, pension_replacement=2, stay_employed=0.5)
    with pytest.raises(ModelError, match="pension_replacement"):
        beliefs.general_equilibrium(p, beliefs.belief_household(p, SURVIVAL, wage_growth(), switching=False))
