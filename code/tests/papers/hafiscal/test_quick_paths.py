"""Each kernel that is arranged for speed, against the same thing done plainly."""

from dataclasses import replace

import numpy as np
import pytest

from harepro.numerics.grids import nested_log_grid
from harepro.numerics.interpolation import interpolate
from harepro.numerics.lotteries import Lottery
from harepro.papers.hafiscal.model import cross_section, norway
from harepro.papers.hafiscal.model.household import Problem
from harepro.papers.hafiscal.model.income import us_chain, us_incomes
from harepro.papers.hafiscal.model.lives import Lives
from harepro.papers.hafiscal.model.patience import Patience, solve_group
from harepro.papers.hafiscal.model.population import batch, normal_law, starting_population
from harepro.papers.hafiscal.model.recession import Panel, baseline_history, longest_simulated
from harepro.papers.hafiscal.model.scenario import Scenario, Stimulus
from harepro.papers.hafiscal.model.simulation import rules_of


def test_a_quarter_follows_the_budget_and_the_rule(small, types):
    law, rules, random = normal_law(small, types), rules_of(types.policy), np.random.default_rng(1)
    slots = starting_population(small, types, 1000).slots
    before, (draws, bonus, birth) = slots.copy(), random.random((3, slots.row.size))
    born = birth < 0.1
    totals = slots.advance(law, rules, draws, born * 7.0, splurge=0.3, demand=0.9, bonus=bonus)

    pair, job = np.divmod(draws * 9, 1)
    row = law.successor[before.row, 1 * (job < law.table[before.row, 0])]
    _, sure_growth, risky_growth, sure_pay, risky_pay, newborn_pay = law.table[row].T
    growth = np.where(born, 1, sure_growth + risky_growth * law.permanent[pair.astype(int)])
    theta = 0.9 * (
        np.where(born, newborn_pay, sure_pay + risky_pay * law.transitory[pair.astype(int)]) + bonus / growth
    )
    m = small.interest_factor * np.where(born, 1e-5, before.assets) / growth + theta
    c, p = np.minimum(m, rules.at(row, m)), np.where(born, 7, before.permanent * growth)
    expected = row, m - c, p, p * (0.7 * c + 0.3 * theta), p * theta
    assert np.array(slots.fields) == pytest.approx(np.array(expected), rel=1e-14)
    assert totals == pytest.approx(np.sum(expected[3:], axis=1))


def test_a_quarter_reads_past_the_end_of_no_array(small, types):
    slots, enough = starting_population(small, types, 1000).slots, np.zeros(1100)
    for name in ("draws", "newborns", "bonus"):
        given = {"draws": enough, "newborns": enough, name: enough[:5]}
        with pytest.raises(ValueError, match="fewer draws"):
            slots.advance(normal_law(small, types), rules_of(types.policy), **given)


@pytest.mark.parametrize(("households", "logs"), [(3090, True), (70, False), (1330, False)])
@pytest.mark.parametrize(
    ("policy", "changes"),
    [
        ("check", {"longest_recession": 11, "horizon": 14}),
        ("ui", {"longest_recession": 20, "horizon": 9, "risk_aversion": 1, "ad_lagged": False}),
        ("tax", {"longest_recession": 8, "risk_aversion": 3.5, "asset_grid_max": 2, "unemployment_spell": 4}),
        ("none", {"longest_recession": 1, "survival_probability": 0.9}),
    ],
)
def test_recessions_side_by_side_are_those_lived_one_by_one(small, policy, changes, households, logs):
    p = replace(small, **changes)
    types = solve_group(p, "dropout", Patience(0.95, 0.06))
    part = batch(p, starting_population(p, types, households), 0, p.horizon)
    baseline = baseline_history(Scenario(p, types, Stimulus()), part, 0.2, lambda slots: slots.consumption)
    panel = Panel(p, Scenario(p, types, Stimulus(policy)), part, 0.2, baseline, log_utility=logs)
    ratio = np.linspace(0.9, 0.97, panel.scenario.dates + 1)
    rules, demand = Panel(p, Scenario(p, types, Stimulus(policy)), part, 0.2, baseline, True)._beliefs(ratio)

    def lived(length):
        slots = part.onset.copy()
        for t in range(p.horizon):
            paid = panel._received(demand, t) if t < length + p.ad_lagged else 1.0
            yield panel._measured(slots, t, rules if t < length else None, paid)

    assert np.array_equal(panel.recessions(ratio), [[*lived(1 + last)] for last in range(longest_simulated(p))])


@pytest.mark.parametrize(("nodes", "rate"), [(5, 0.044), (1, 0.0), (9, 0.3)])
def test_norwegian_lives_lived_again_are_those_lived_afresh(small, nodes, rate):
    p = replace(small, norway_households=3000, norway_shock_nodes=nodes, norway_unemployment_rate=rate)
    law = norway.law_of(p, p.discount_factor_types)
    lives = Lives.drawn(law, *norway.births(p, law))
    for patience in (Patience(0.9, 0.05), Patience(0.96, 0.03)):
        policy = norway.solve(p, patience)
        assert np.array_equal(lives.under(policy.rules()).fields, norway.Norway.of(p, policy).slots.fields)


@pytest.mark.parametrize("nodes", [3, 8, 21])
def test_the_value_of_saving_is_its_formula_in_any_order_of_interpolation(small, nodes):
    offsets, incomes = 10 * np.linspace(0, 1, nodes) ** 2, us_incomes(small)
    problem = Problem(offsets, 2.5, np.array([0.9, 0.95, 0.97]), np.array([1.0, 1.0, 1.02]))
    policy = problem.stationary(incomes, us_chain(small, ["dropout"] * 3).transition, 1.01)
    # The same lowest income, and so the same ranks, which no longer fit.
    reversed_shocks = np.append(np.arange(9)[::-1], [9, 10, 11])
    for each in (incomes, replace(incomes, transitory=incomes.transitory[reversed_shocks])):
        W = np.zeros((3, 4, nodes))
        for k in range(3):
            for s, chance, psi, theta in zip(
                each.state, each.probability, each.permanent, each.transitory, strict=True
            ):
                m = np.abs(1.01 / problem.growth[k] / psi * (offsets - each.lowest[s]) + theta)[1:]
                c = np.minimum(m, interpolate(m, *policy[k, :, s]))
                W[k, s, 1:] += 1.01 * problem.discount[k] * chance * (psi * c) ** -2.5
        assert problem.prospect(policy, each, 1.01).equivalents[..., 1:] == pytest.approx(W[..., 1:] ** -0.4, rel=1e-12)


@pytest.mark.parametrize(
    "changes", [{}, {"shock_nodes": 1}, {"permanent_shock_variance": 0, "benefit_replacement": 1.4}]
)
def test_a_cohort_ages_as_if_each_outcome_were_pushed_on_its_own(small, types, changes):
    p = replace(small, burn_in_quarters=25, **changes)
    grid, incomes, chain = np.append(0, nested_log_grid(0.002, 8, 42, nests=3)), us_incomes(p), us_chain(p, ["dropout"])
    for policy in types.policy[[0, -1]]:

        def pushed(s, m, sums, policy=policy):
            saved = np.tile(np.maximum(m - interpolate(m, *policy[:, s]), 0), (4, 1))
            return Lottery.of(grid, saved, clip=True).push(sums)

        first_cash, total = np.array([1 + p.interest_factor * 1e-5]), 0
        cohort = np.array([pushed(s, first_cash, np.c_[[w, 0, 0, w]]) for s, w in enumerate(chain.stationary[0])])
        for share in cross_section.age_distribution(p.survival_probability, p.burn_in_quarters):
            total += share * cohort.sum(axis=0)
            arriving, cohort = np.tensordot(chain.transition[0].T, cohort, 1), np.zeros(cohort.shape)
            for s, chance, psi, theta in zip(*list(vars(incomes).values())[:4], strict=True):
                (ones, logs, squares, income), growth = chance * arriving[s], p.income_growth_dropout * psi
                g = np.log(growth)
                grown = np.array([ones, logs + g * ones, squares + 2 * g * logs + g * g * ones, growth * income])
                cohort[s] += pushed(s, p.interest_factor * grid / growth + theta, grown)
        assert pytest.approx(total, abs=1e-12) == cross_section._cohort(p, "dropout", policy, grid).sum(axis=0).T
