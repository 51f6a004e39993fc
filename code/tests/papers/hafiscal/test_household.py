"""The US and Norwegian households against econ-ark, their Euler equations and closed forms."""

from dataclasses import replace

import numpy as np
import pytest

from harepro.numerics.interpolation import interpolate
from harepro.numerics.shocks import equiprobable_lognormal, stationary_distribution
from harepro.papers.hafiscal.model import norway
from harepro.papers.hafiscal.model.household import consumption_at, settle
from harepro.papers.hafiscal.model.income import shock_pairs, us_chain, us_incomes
from harepro.papers.hafiscal.model.patience import Patience, discount_factors, join, solve_group
from harepro.papers.hafiscal.model.scenario import Scenario, Stimulus
from harepro.support.errors import ConvergenceError

CASH = np.array([0.4, 1.0, 1.5, 2.0, 5.0, 15.0])


def one_type(p, beta, **changes):
    p = replace(p, discount_factor_types=1, **changes)
    return p, solve_group(p, "dropout", Patience(beta, 0))


@pytest.mark.parametrize(("risk_aversion", "includes_growth"), [(2.0, False), (3.5, True)])
def test_policy_is_that_of_econ_arks_markov_consumer(small, risk_aversion, includes_growth):
    from HARK.ConsumptionSaving.ConsMarkovModel import MarkovConsumerType
    from HARK.distributions import DiscreteDistributionLabeled

    beta, growth = 0.85, 1.02
    changes = {"risk_aversion": risk_aversion, "euler_includes_growth": includes_growth}
    p, solved = one_type(small, beta, income_growth_dropout=growth, asset_grid_points=200, **changes)
    incomes = us_incomes(p)
    agent = MarkovConsumerType(
        cycles=0,
        CRRA=risk_aversion,
        DiscFac=beta if includes_growth else beta * growth**risk_aversion,
        BoroCnstArt=0.0,
        vFuncBool=False,
        CubicBool=False,
    )
    agent.assign_parameters(
        Rfree=[np.full(4, p.interest_factor)],
        LivPrb=[np.full(4, p.survival_probability)],
        PermGroFac=[np.full(4, growth)],
        MrkvArray=[us_chain(p, ["dropout"]).transition[0]],
        aXtraGrid=np.geomspace(0.001, 40, 600),
        IncShkDstn=[
            [
                DiscreteDistributionLabeled(
                    incomes.probability[incomes.state == state],
                    np.array([incomes.permanent, incomes.transitory])[:, incomes.state == state],
                    var_names=["PermShk", "TranShk"],
                )
                for state in range(4)
            ]
        ],
    )
    agent.construct("solution_terminal")
    agent.solve()
    theirs = [function(CASH) for function in agent.solution[0].cFunc]
    assert consumption_at(solved.policy, CASH)[0] == pytest.approx(np.array(theirs), rel=3e-4)


def test_shock_nodes_are_econ_arks():
    from HARK.distributions import MeanOneLogNormal

    theirs = MeanOneLogNormal(sigma=0.003**0.5).discretize(7, method="equiprobable").atoms[0]
    assert shock_pairs(7, 0.003, 0.12)[0][::7] == pytest.approx(theirs, abs=1e-10)


def test_chain_keeps_its_unemployment_rate(small):
    for recession, rate in ((False, 0.085), (True, 0.17)):
        chain = us_chain(small, ["dropout"], recession)
        assert chain.stationary[0] == pytest.approx(stationary_distribution(chain.transition[0]))
        assert chain.stationary[0, 1:].sum() == pytest.approx(rate)


def test_types_are_floored_and_capped(small):
    limit = 1 / 160 + 1.0035525**2 / 1.01
    assert discount_factors(small, "dropout", Patience(0.5, 0.9, 0.9)) == pytest.approx([0.01, 0.5, 0.9 * limit])


def test_types_solved_together_do_not_affect_each_other(small, types):
    alone = join([one_type(small, beta)[1] for beta in types.discount_factors])
    assert np.array_equal(alone.policy, types.policy)


@pytest.mark.parametrize("policy", ["ui", "tax"])
def test_dated_recession_policy_obeys_its_euler_equation(small, policy):
    p, solved = one_type(small, 0.9, tax_cut_anticipated=True, tax_cut_size=0.2, asset_grid_points=200)
    scenario, demand = Scenario(p, solved, Stimulus(policy)), np.linspace(0.8, 1.1, 22)
    dated = scenario.recession_rules(demand)

    def spend(rules, state, cash):
        return np.minimum(cash, rules.at(state, cash))

    # A household in its second quarter on benefits, in quarter 1 of a recession, looks ahead to quarter 2.
    cash, (psi, xi), growth = 2.5, shock_pairs(3, 0.003, 0.12), p.income_growth_dropout
    now = spend(dated[1], 2, cash)
    saved, expected = p.interest_factor * (cash - now) / growth, 0.0
    wage, (jobless, benefit) = (1.2, (3, 0.5)) if policy == "tax" else (1.0, (2, 0.7))
    for chance, rules, finding, factor in (
        (2 / 3, dated[2], 1 / 4, demand[2]),
        (1 / 3, scenario.normal_rules(2), 2 / 3, 1),
    ):
        in_work = np.mean((psi * spend(rules, 0, saved / psi + factor * wage * xi)) ** -2)
        expected += chance * (finding * in_work + (1 - finding) * spend(rules, jobless, saved + factor * benefit) ** -2)
    assert now == pytest.approx((0.9 * p.survival_probability * p.interest_factor * expected) ** -0.5, rel=1e-4)


def test_norwegian_policy_obeys_its_euler_equation_and_nears_perfect_foresight(small):
    p = replace(small, discount_factor_types=1, risk_aversion=1.5, norway_annual_interest_factor=1.2)
    policy, interest = norway.solve(p, Patience(0.93, 0)), 1.2**0.25
    psi = equiprobable_lognormal(5, 0.001**0.5)[:, None]
    theta = np.append(equiprobable_lognormal(5, 0.132**0.5) * (1 - 0.044 * 0.6) / 0.956, 0.6)
    chances, discount = np.append(np.full(5, 0.956 / 5), 0.044) / 5, 0.93 * p.survival_probability * interest
    for cash, spent in policy.nodes[0].T[[0, 8, -1]]:
        later = policy.at((interest * (cash - spent) / psi + theta).reshape(1, -1)).reshape(5, 6)
        assert spent == pytest.approx((discount * (chances * (psi * later) ** -1.5).sum()) ** (-1 / 1.5), rel=1e-5)
    # The limits stop with the nodes, a little short of their own fixed points.
    kappa = 1 - discount ** (1 / 1.5) / interest
    assert policy.at(np.array([[5000.0]]))[0, 0] == pytest.approx(kappa * (5000 + 1 / (interest - 1)), rel=2e-3)
    assert policy.at(CASH[None])[0] == pytest.approx(np.minimum(CASH, interpolate(CASH, *policy.nodes[0])))


def test_a_policy_that_blows_up_is_reported():
    with pytest.raises(ConvergenceError, match="runaway"), np.errstate(all="ignore"):
        settle(lambda nodes, _: nodes * nodes, np.full((1, 2), 2.0), "runaway")
