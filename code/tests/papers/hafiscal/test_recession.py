"""The recession's panel against a histogram, and against what hand-to-mouth households must do."""

from dataclasses import replace

import numpy as np
import pytest

from harepro.numerics.grids import nested_log_grid
from harepro.numerics.lotteries import Lottery
from harepro.papers.hafiscal.model.effects import Difference, Effect, at_equal_cost
from harepro.papers.hafiscal.model.income import us_chain, us_incomes
from harepro.papers.hafiscal.model.patience import Patience, solve_group
from harepro.papers.hafiscal.model.population import starting_population
from harepro.papers.hafiscal.model.recession import simulate
from harepro.papers.hafiscal.model.sampling import Simulated
from harepro.papers.hafiscal.model.scenario import Scenario, Stimulus
from harepro.papers.hafiscal.model.spells import spell_profile
from harepro.support.errors import ConvergenceError, ModelError

SPLURGE = 0.25


def difference(p, population, policy, mode, scale=1.0):
    runs = (simulate(p, population, SPLURGE, each, mode) for each in (Stimulus(policy, scale), Stimulus()))
    return Difference(p, policy, *runs)


def histogram_consumption(p, population, policy, length):
    """Per household, from the p-weighted mass over (type, state, assets). Nobody dies."""
    scenario, incomes, slots = Scenario(p, population.types, Stimulus(policy)), us_incomes(p), population.slots
    grid, dated, path = nested_log_grid(0, 100, 150, nests=3), scenario.rules_without_feedback, np.zeros(p.horizon)
    for kind in range(3):
        weights = np.array([slots.permanent * (slots.row == 4 * kind + state) for state in range(4)]) / slots.row.size
        mass = Lottery.of(grid, np.tile(slots.assets, (4, 1))).push(weights)
        mass[:2] += np.outer([-1, 1], mass[0]) * 0.085 / (1 - 0.085)
        for t in range(p.horizon):
            chain = us_chain(p, ["dropout"], recession=t < length)
            arriving = (chain.paused() if policy == "ui" and t < 3 else chain).transition[0].T @ mass
            rules, mass = dated[t] if t < length else scenario.normal_rules(t), np.zeros(mass.shape)
            for state, chance, psi, theta in zip(*list(vars(incomes).values())[:4], strict=True):
                growth = p.income_growth_dropout * psi if state == 0 else 1.0
                theta *= 1.02 if policy == "tax" and state == 0 and t < 8 else 1.0
                cash, moved = p.interest_factor * grid / growth + theta, chance * growth * arriving[state]
                spent = np.minimum(cash, rules.at(4 * kind + state, cash))
                path[t] += moved @ ((1 - SPLURGE) * spent + SPLURGE * theta)
                mass[state] += Lottery.of(grid, (cash - spent)[None]).push(moved[None])[0]
    return path


@pytest.mark.parametrize("policy", ["ui", "tax"])
def test_panel_agrees_with_histogram(small, types, policy):
    p = replace(small, survival_probability=1 - 1e-12, max_age=1000, burn_in_quarters=20)
    population = starting_population(p, types, 40_000)
    panel = difference(p, population, policy, "no_ad")
    for length in (1, 4):
        treated, untreated = (histogram_consumption(p, population, each, length) for each in (policy, "none"))
        with_it, without = (
            each.consumption[:, length - 1] / each.households[:, None] for each in (panel.treated, panel.untreated)
        )
        assert without[0] == pytest.approx(untreated, rel=0.003)
        effect, exact = Simulated(with_it - without), treated - untreated
        assert effect.error.max() < 0.02 * exact.max()
        assert effect.value == pytest.approx(exact, abs=4 * effect.error.max())


@pytest.fixture(scope="module")
def hand_to_mouth(small):
    p = replace(small, discount_factor_types=1, asset_grid_points=8, shock_nodes=1)
    return p, starting_population(p, solve_group(p, "dropout", Patience(0.01, 0)), 10_000)


def test_hand_to_mouth_households_spend_a_means_tested_check_at_once(hand_to_mouth):
    p, population = hand_to_mouth
    p = replace(p, check_phaseout_start=6, check_phaseout_end=9, survival_probability=1 - 1e-12, max_age=1000)
    check = difference(p, population, "check", "no_ad")
    assert check.cost[0] == pytest.approx(np.interp(population.slots.permanent, [6, 9], [1.2, 0]).sum())
    assert Effect(check, check).cumulative_multiplier.value == pytest.approx(np.ones(12))
    assert check.share_in_recession("consumption").value == pytest.approx(100)


@pytest.mark.parametrize("lagged", [False, True])
def test_demand_of_hand_to_mouth_households_has_a_closed_form(hand_to_mouth, lagged):
    p, population = hand_to_mouth
    p = replace(p, ad_lagged=lagged)
    direct, full = (simulate(p, population, SPLURGE, Stimulus(), mode) for mode in ("first_round", "with_ad"))
    shortfall = direct.consumption_ratio.value[:21]
    expected = shortfall ** (1 / 0.7)
    for t in range(1, 21 if lagged else 0):
        expected[t] = shortfall[t] * expected[t - 1] ** 0.3
    assert shortfall.max() < 0.99
    assert full.consumption_ratio.value[:21] == pytest.approx(expected, abs=3e-5)
    # In the quarter after a recession of two, only the lag leaves income depressed.
    after = full.income[0, 1, 2] / simulate(p, population, SPLURGE, Stimulus(), "no_ad").income[0, 1, 2]
    assert after == pytest.approx(expected[1] ** 0.3 if lagged else 1, abs=3e-5)


@pytest.mark.parametrize("risk_aversion", [1, 2, 3.5])
def test_a_marginal_dollar_in_normal_times_is_worth_one(hand_to_mouth, risk_aversion):
    p, population = hand_to_mouth
    tax = difference(replace(p, risk_aversion=risk_aversion), population, "tax", "normal", scale=1e-3)
    assert Effect(tax, tax).welfare.value == pytest.approx(1, abs=1e-4)


def test_lengths_are_weighted_with_and_without_the_remainder(hand_to_mouth):
    p, population = hand_to_mouth
    tax, each_length = difference(p, population, "tax", "no_ad"), np.eye(4)
    assert tax.average(each_length) == pytest.approx([1 / 3, 2 / 9, 4 / 27, 8 / 27])
    assert tax.average(each_length, complete=False) == pytest.approx([1 / 3, 2 / 9, 4 / 27, 8 / 81])


def test_equal_cost_costs_the_same(hand_to_mouth):
    p, population = hand_to_mouth
    check, ui = (difference(p, population, policy, "normal") for policy in ("check", "ui"))
    scaled = difference(p, population, "check", "normal", at_equal_cost(check, ui).scale)
    assert scaled.cost[0] == pytest.approx(ui.cost[0])


def test_spells_follow_the_benefit_schedule(hand_to_mouth):
    p, population = hand_to_mouth
    spells = spell_profile(replace(p, survival_probability=1 - 1e-12, max_age=1000), population, SPLURGE)
    assert spells.consumption.value == pytest.approx([1, 0.7, 0.7, 0.5, 0.5, 0.5])
    assert spells.drop_at_expiry.value == pytest.approx(100 * 2 / 7)


def test_a_policy_that_reaches_nobody_is_explained(hand_to_mouth):
    p, population = hand_to_mouth
    check = difference(replace(p, check_phaseout_start=0, check_phaseout_end=0.01), population, "check", "normal")
    with pytest.raises(ModelError, match="pays nothing"):
        _ = Effect(check, check).multiplier


def test_recessions_that_outlast_the_horizon_count_as_the_longest(hand_to_mouth):
    p, population = hand_to_mouth
    within, beyond = (difference(replace(p, longest_recession=each), population, "ui", "no_ad") for each in (12, 15))
    assert beyond.cost == pytest.approx(within.cost)


def test_runaway_demand_is_reported_with_its_size(hand_to_mouth):
    p, population = hand_to_mouth
    p = replace(p, check_amount=1000, ad_elasticity=0.99, ad_lagged=False)
    with pytest.raises(ConvergenceError, match="lower ad_elasticity") as failure:
        simulate(p, population, SPLURGE, Stimulus("check"), "with_ad")
    assert 10 <= failure.value.residual < np.inf
