"""The consumption functions against econ-ark, a closed form, and their own Euler equations summed by brute force."""

import numpy as np
import pytest

from harepro.papers.sticky.model import closed_economy, household, patience, representative
from harepro.papers.sticky.model.economy import (
    alternate_process,
    asset_grid,
    household_shocks,
    technology,
    true_process,
)
from harepro.papers.sticky.parameters import Parameters
from harepro.support.errors import ConvergenceError


def hark_policy(p, returns, growth, benefit):
    from HARK.ConsumptionSaving.ConsIndShockModel import IndShockConsumerType

    agent = IndShockConsumerType(
        cycles=0,
        CRRA=p.risk_aversion,
        DiscFac=p.discount_factor_soe,
        Rfree=[returns],
        LivPrb=[1 - p.death_probability],
        PermGroFac=[growth],
        PermShkStd=[p.permanent_variance**0.5],
        TranShkStd=[p.transitory_variance**0.5],
        PermShkCount=p.idiosyncratic_shock_nodes,
        TranShkCount=p.idiosyncratic_shock_nodes,
        UnempPrb=p.unemployment_probability,
        IncUnemp=benefit,
        BoroCnstArt=0.0,
        aXtraMin=p.asset_grid_min,
        aXtraMax=p.asset_grid_max_soe,
        aXtraCount=200,
    )
    agent.tolerance = 1e-13  # its limit beyond the grid settles more slowly than its nodes
    agent.solve()
    return agent.solution[0].cFunc


@pytest.mark.parametrize(("rho", "benefit"), [(2.0, 0.0), (3.5, 0.3), (1.0, 0.0)])
def test_without_aggregate_risk_the_open_economy_is_harks_buffer_stock_model(small, rho, benefit):
    p = small(
        risk_aversion=rho,
        unemployment_benefit=benefit,
        discount_factor_soe=0.9,
        growth_states=1,
        growth_min=1.004,
        aggregate_shock_nodes=1,
        asset_grid_points=400,
    )
    firm, m = technology(p), np.linspace(0.2, 10, 30)
    theirs = hark_policy(p, firm.return_factor / (1 - p.death_probability), 1.004, benefit)
    np.testing.assert_allclose(household.baseline_policy(p)(0, m), firm.wage * theirs(m / firm.wage), rtol=2e-3)


def test_the_model_of_patience_is_harks_even_beyond_the_grid(small):
    p = small(discount_factor_soe=0.985, asset_grid_points=200)
    theirs, m = hark_policy(p, technology(p).return_factor, 1.0, 0.3), np.array([0.5, 2, 10, 60, 200])
    ours = patience.WealthModel(p).solve(np.array([0.9, 0.985]))
    np.testing.assert_allclose(ours(1, m), theirs(m), rtol=1e-3)


def test_the_wealth_of_the_patience_model_is_that_of_a_long_simulation_with_deaths(small):
    p = small(parker_type_count=1, patience_households=4000, patience_periods=150)
    model, shocks, generator = patience.WealthModel(p), household_shocks(p, 0.3), np.random.default_rng(0)
    policy, assets = model.solve(np.array([0.98])), np.zeros(4000)
    for _ in range(150):
        assets[generator.random(4000) < p.death_probability] = 0
        events = generator.choice(shocks.probability.size, 4000, p=shocks.probability)
        m = technology(p).return_factor * assets / shocks.permanent[events] + shocks.transitory[events]
        assets = m - policy(0, m)
    assert model.fit(0.98, 0).moments[0] == pytest.approx(assets.mean(), abs=4 * assets.std() * np.sqrt(2 / 4000))


def euler_consumption(p, policy, process, beta, state, assets, prices):
    """`prices(growth, Θ)` gives R′, W′ and M′."""
    own, shocks, total = household_shocks(p, p.unemployment_benefit), process.shocks, 0.0
    for j, move in enumerate(process.transition[state]):
        for psi, theta, chance in zip(shocks.permanent, shocks.transitory, shocks.probability, strict=True):
            returns, wage, aggregate = prices(process.trends[j] * psi, theta)
            growth = process.trends[j] * psi * own.permanent
            m = returns * assets / ((1 - p.death_probability) * growth) + wage * theta * own.transitory
            total += move * chance * returns * own.probability @ (growth * policy(j, m, aggregate)) ** -p.risk_aversion
    return (beta * total) ** (-1 / p.risk_aversion)


def test_the_accelerated_solver_finds_the_plain_ones_fixed_point(small):
    p = small(discount_factor_soe=0.93, solver_tolerance=1e-8)
    near = household.baseline_policy(p)
    plain, quick = (household.open_economy_policy(p, alternate_process(p), 0.93, 0, each) for each in (None, near))
    assert quick.distance(plain) < 1e-6 < 1e-3 < near.distance(plain)


def test_the_alternate_policy_meets_its_euler_equation(small):
    p = small(risk_aversion=2.5, discount_factor_soe=0.93)
    policy, process, firm = household.alternate_policy(p), alternate_process(p), technology(p)
    assert process.shocks.probability.sum() == pytest.approx(1)
    for state, node in ((0, 3), (2, 15)):
        c, m = policy.consumption[state, 0, node], policy.resources[state, 0, node]
        implied = euler_consumption(
            p, policy, process, 0.93, state, m - c, lambda *_: (firm.return_factor, firm.wage, 1)
        )
        assert c == pytest.approx(implied, abs=2e-6)


@pytest.mark.parametrize(("benefit", "tolerance"), [(0.0, 1e-4), (0.3, 2e-3)])
def test_a_step_of_the_closed_economy_meets_its_euler_equation(small, benefit, tolerance):
    p = small(unemployment_benefit=benefit, asset_grid_points=60)
    rule, firm = np.array([[-0.15, -0.17, -0.2], [1.02, 1.025, 1.03]]), technology(p)
    future = closed_economy.last_quarters(p, 10)
    policy = closed_economy.euler(p, rule).step(future)
    for state, point, node in ((0, 4, 30), (2, 9, 50)):
        saving = np.exp(rule[0, state]) * policy.aggregate_grid[point] ** rule[1, state]

        def prices(growth, theta, saving=saving):
            returns, wage = firm.return_at(saving / growth / theta), firm.wage_at(saving / growth / theta)
            return returns, wage, returns * saving / growth + wage * theta

        c, m = policy.consumption[state, point, node], policy.resources[state, point, node]
        implied = euler_consumption(p, future, true_process(p), firm.discount_factor, state, m - c, prices)
        assert c == pytest.approx(implied, rel=tolerance)


def test_the_representative_agent_is_brock_and_mirmans_with_logs_and_full_depreciation(small):
    """Then it saves the share αβ of output, whatever the shocks."""
    p = small(risk_aversion=1, annual_capital_survival=1e-60, capital_output_ratio=0.7, capital_share=0.8)
    policy, m = representative.solve(p), np.linspace(0.1, 5, 9)
    np.testing.assert_allclose(policy(1, m), (1 - 0.8 * technology(p).discount_factor) * m, rtol=1e-5)


def test_households_who_would_save_for_ever_are_reported(small):
    p = small(risk_aversion=0.2, discount_factor_soe=0.999, capital_output_ratio=3, growth_states=1)
    with pytest.raises(ConvergenceError, match="too patient"):
        household.baseline_policy(p)


def test_the_shocks_have_mean_one_and_the_grid_is_harks():
    from HARK.utilities import make_grid_exp_mult

    shocks = household_shocks(Parameters(), 0.3)
    assert shocks.probability @ shocks.permanent == pytest.approx(1)
    assert shocks.probability @ shocks.transitory == pytest.approx(1)
    np.testing.assert_allclose(asset_grid(Parameters(), 40), make_grid_exp_mult(1e-5, 40, 48, 3), rtol=1e-9)
