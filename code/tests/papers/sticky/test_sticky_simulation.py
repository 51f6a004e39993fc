"""The simulator against a plain one that works in levels, draws from numpy and stores every history."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from harepro.papers.sticky.model import (
    closed_economy,
    dynamics,
    household,
    open_economy,
    population,
    representative,
    stimulus,
)
from harepro.papers.sticky.model.economy import aggregate_history, household_shocks, technology
from harepro.papers.sticky.model.simulation import cost_of_stickiness, simulate, simulate_abreast
from harepro.papers.sticky.model.twister import draw_picks, find_first_cards, integer, shuffle, twister
from harepro.support.errors import InputError, ModelError


def plain_run(p, history, policy, chance, closed=False, quarters=None, announced=None):
    """`announced` is (lead, transfer) for news in quarter T, before which everybody updates."""
    n, firm, shocks = p.households, technology(p), household_shocks(p, p.unemployment_benefit)
    generator, ends = np.random.RandomState(p.household_seed), np.floor(n * np.cumsum(shocks.probability) + 0.5)
    generator.randint(0, 2**31 - 1, 2)
    a = np.full(n, closed_economy.reference_point(p)[0] if closed else 1.0)
    level, seen, state, waited = np.ones(n), np.ones(n), np.full(n, p.growth_states // 2), np.zeros(n)
    aggregate, paid, rows = 1.0, np.zeros(n, dtype=bool), []
    for t in range(quarters or p.periods):
        growth, labour = history.growth[t], history.transitory[t]
        k = a.mean() / (level.mean() * growth) if closed else firm.capital
        returns, wage = (f(k / labour if closed else k) for f in (firm.return_at, firm.wage_at))
        resources = returns * k + wage * labour if t else k
        dead = generator.permutation(n) < int(p.death_probability * n + 0.5)
        order = np.random.RandomState(generator.randint(0, 2**31 - 1, 3)[2]).permutation(n)
        generator.randint(0, 2**31 - 1, int(dead.any()))
        update = generator.permutation(n) < int((1 if announced and t < p.periods else chance) * n + 0.5)
        update |= waited + 1 == p.max_quarters_without_update
        waited = np.where(update, 0, waited + 1)
        a = np.where(dead, 1e-8 * aggregate, a * (1 + a[dead].sum() / a[~dead].sum()))
        level[dead] = seen[dead] = aggregate
        events = np.searchsorted(ends, order, side="right")
        psi, theta = (np.where(dead | (t == 0), 1, each[events]) for each in (shocks.permanent, shocks.transitory))
        aggregate, level = aggregate * growth, level * psi * growth
        seen = np.where(update, level, seen * psi * history.trends[state])
        state = np.where(update, history.states[t], state)
        y = level * theta * labour * wage
        m = returns * a + y
        if announced and t >= p.periods:
            early = p.periods + announced[0] - t
            m += (~paid & (update | (early == 0))) * announced[1] * returns**-early * level / seen
            paid |= update | (early == 0)
        if closed:
            points, weights = household.neighbours(policy.aggregate_grid, resources * level / seen)
            each = policy.family.at(state * policy.aggregate_grid.size + points, m / seen)
            c = np.minimum(seen * (weights * each).sum(axis=0), m)
        else:
            c = np.minimum(seen * policy(state, m / seen), m)
        a = m - c
        rows.append((c, a, y, level, theta, dead, aggregate))
    names = ("c", "a", "y", "p", "theta", "born", "aggregate")
    return SimpleNamespace(**{name: np.array(each) for name, each in zip(names, zip(*rows, strict=True), strict=True)})


def assert_same_series(series, plain):
    for ours, theirs in ((series.consumption, plain.c), (series.assets, plain.a), (series.income, plain.y)):
        np.testing.assert_allclose(ours * np.exp(series.log_productivity), theirs.mean(axis=1), rtol=1e-10)


def values_at_birth(p, history, plain, scale=1.0):
    rho, lives = p.risk_aversion, [[] for _ in range(p.growth_states)]
    for slot in range(p.households):
        births = p.burn_in + np.flatnonzero(plain.born[p.burn_in :, slot])
        for start, end in np.column_stack([births[:-1], births[1:]]):
            c = scale * plain.c[start:end, slot] / plain.aggregate[start]
            utility = np.log(c) if rho == 1 else c ** (1 - rho) / (1 - rho)
            lives[history.states[start + 1]].append(p.discount_factor_soe ** np.arange(c.size) @ utility)
    return np.array([np.mean(each) for each in lives])


def test_the_twister_is_numpys():
    for seed, size in ((0, 1), (1, 2), (2**31 + 5, 1025), (7, 5000), (8, 70_001)):
        ours, theirs, picks = twister(seed), np.random.RandomState(seed), np.empty(size, dtype=np.uint32)
        marked = np.zeros(size, dtype=np.uint8)
        for lowest in (0, 1, size // 100, size // 2, size):
            assert integer(ours) == theirs.randint(0, 2**31 - 1)
            out, places = np.arange(size, dtype=np.uint32), np.empty(lowest, dtype=np.uint32)
            draw_picks(ours, picks)
            shuffle(out, picks)
            np.testing.assert_array_equal(out, theirs.permutation(size))
            find_first_cards(picks, marked, places)
            np.testing.assert_array_equal(places, np.flatnonzero(out < lowest))


def test_more_households_than_sixteen_bits_can_number(small):
    p = small(households=2**16 + 3, periods=60, discount_factor_soe=0.93)
    history, policy = aggregate_history(p), household.baseline_policy(p)
    assert_same_series(open_economy.sticky_run(p, history, policy).series, plain_run(p, history, policy, 0.25))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"risk_aversion": 1, "max_quarters_without_update": 3},
        {"risk_aversion": 3.3, "unemployment_benefit": 0.3, "household_seed": 4},
        {"households": 4 * population.CHUNK + 203, "death_probability": 0.002},
    ],
)
def test_the_open_economy_and_its_values_at_birth(small, changes):
    p = small(discount_factor_soe=0.93, **changes)
    history, policy = aggregate_history(p), household.baseline_policy(p)
    run, plain = open_economy.sticky_run(p, history, policy), plain_run(p, history, policy, p.update_probability)
    assert_same_series(run.series, plain)
    np.testing.assert_allclose(run.lives.values_at_birth, values_at_birth(p, history, plain), rtol=1e-10)


@pytest.mark.parametrize("changes", [{}, {"risk_aversion": 1, "unemployment_benefit": 0.3}, {"risk_aversion": 3.3}])
def test_economies_abreast_live_as_they_would_alone(small, changes):
    """Ten fill one set of lanes and part of a second; the eleventh has another grid."""
    p, multiples = small(discount_factor_soe=0.93, households=139, **changes), np.geomspace(0.1, 30, 11)
    grids = [p] * 10 + [replace(p, asset_grid_points=13)]
    histories = [aggregate_history(p, multiple) for multiple in multiples]
    near = household.baseline_policy(p)
    policies = [open_economy.policy_at_variance(q, each, near) for q, each in zip(grids, multiples, strict=True)]
    scenarios = [population.Scenario(*economy, 1.0) for economy in zip(histories, policies, strict=True)]
    for scenario, run, alone in zip(scenarios, simulate_abreast(p, scenarios), simulate(p, scenarios), strict=True):
        plain = plain_run(p, scenario.history, scenario.policy, 1)
        assert_same_series(run.series, plain)
        np.testing.assert_allclose(run.lives.values_at_birth, values_at_birth(p, scenario.history, plain), rtol=1e-10)
        for name in ("productivity", "last_resources", "beyond_grid"):
            np.testing.assert_allclose(getattr(run, name), getattr(alone, name), rtol=1e-10)


def test_economies_that_are_sticky_or_unlike_do_not_advance_abreast(small):
    p = small(discount_factor_soe=0.93)
    attentive = population.Scenario(aggregate_history(p), household.baseline_policy(p), 1.0)
    with pytest.raises(ValueError, match="only frictionless"):
        simulate_abreast(p, [replace(attentive, update_probability=0.5)])
    with pytest.raises(ValueError, match="same rules and growth states"):
        simulate_abreast(p, [attentive, replace(attentive, history=aggregate_history(replace(p, growth_state_seed=5)))])


@pytest.mark.parametrize("simulator", [simulate, simulate_abreast])
@pytest.mark.parametrize(("beta", "rho"), [(0.93, 2), (0.93, 1), (0.01, 2), (1.5, 2)])
def test_values_survive_the_rescaling_of_their_weight(small, simulator, beta, rho):
    """At β = 0.01, a weight that was never rescaled would reach zero after 162 quarters."""
    p = small(periods=1200, households=40, death_probability=0.025, discount_factor_soe=0.93, risk_aversion=rho)
    history, policy = aggregate_history(p), household.baseline_policy(p)
    scenario = population.Scenario(history, policy, 1.0, discount_factor=beta)
    assert (population.Population(p, scenario, 40).calendar.rescaled[:-100] != 1).any()
    judge = SimpleNamespace(**vars(p) | {"discount_factor_soe": beta})
    expected = values_at_birth(judge, history, plain_run(p, history, policy, 1))
    np.testing.assert_allclose(simulator(p, [scenario])[0].lives.values_at_birth, expected, rtol=1e-9)


@pytest.mark.parametrize("rho", [1, 2])
def test_the_cost_is_the_cut_in_consumption_that_makes_a_newborn_indifferent(small, rho):
    p = small(risk_aversion=rho, discount_factor_soe=0.93, growth_states=1, update_probability=0.05)
    history, policy = aggregate_history(p), household.baseline_policy(p)
    runs = open_economy.both_runs(p, history, policy, surveyed=False)
    cost = cost_of_stickiness(p, runs["frictionless"].lives, runs["sticky"].lives)
    poorer = values_at_birth(p, history, plain_run(p, history, policy, 1), scale=1 - cost)
    assert abs(cost) > 1e-5
    np.testing.assert_allclose(poorer, runs["sticky"].lives.values_at_birth, rtol=1e-9)


def test_the_survey_equals_statistics_of_the_stored_panel(small):
    p = small(discount_factor_soe=0.93)
    history, policy = aggregate_history(p), household.baseline_policy(p)
    survey = open_economy.sticky_run(p, history, policy, surveyed=True).survey
    plain, dates = plain_run(p, history, policy, p.update_probability), slice(10, 24)
    found, growth = survey.dispersion(), np.diff(np.log(plain.c[dates]), axis=0)
    assert found["micro_sd_log_a"] == pytest.approx(np.log(plain.a[dates]).std(axis=1).mean())
    assert found["micro_sd_log_y"] == pytest.approx(np.mean([np.log(y[y > 0]).std() for y in plain.y[dates]]))
    assert found["micro_sd_dlog_c"] == pytest.approx(growth[~plain.born[dates][1:]].std())

    c, wealth, theta, born = (each[11:71, :90] for each in (plain.c, plain.a / plain.p, plain.theta, plain.born))
    growth = np.diff(np.log(np.where(born | (theta == 0), np.nan, c)), axis=0)
    rich = wealth > np.quantile(wealth, 0.01, axis=1, keepdims=True)
    growth, theta, rich = (each.T.ravel() for each in (growth, theta[1:], rich[1:]))  # slot after slot
    kept = np.isfinite(growth[1:] + growth[:-1])
    x = np.column_stack([growth[:-1][kept], -np.log(theta[:-1][kept]), rich[:-1][kept], np.ones(kept.sum())])
    assert survey.observations == kept.sum()
    slopes = [survey.regressions()["all"][name] for name in ("chi", "eta", "alpha")]
    np.testing.assert_allclose(slopes, np.linalg.lstsq(x, growth[1:][kept])[0][:3], rtol=1e-8)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("changes", [{"transitory_variance": 0}, {"micro_households": 2, "micro_periods": 3}])
def test_household_regressions_on_a_constant_or_on_too_few_are_refused(small, changes):
    p = small(discount_factor_soe=0.93, unemployment_probability=0.001, **changes)
    survey = open_economy.sticky_run(p, aggregate_history(p), household.baseline_policy(p), surveyed=True).survey
    with pytest.raises(ModelError, match="too few or too alike"):
        survey.regressions()


def test_the_closed_economy_clears_and_bears_out_its_saving_rule(small):
    p = small(periods=400, saving_rule_tolerance=2e-3, asset_grid_points=12, solver_tolerance=1e-4)
    history = aggregate_history(p)
    solved = closed_economy.equilibrium(p, history, 0.25)
    plain = plain_run(p, history, solved.policy, 0.25, closed=True)
    assert_same_series(solved.run.series, plain)
    assert_same_series(closed_economy.replay(p, history, solved)[0].series, plain)
    intercept, slope = solved.rule[:, history.states[:-1]]
    forecast = np.exp(intercept) * solved.run.prices.resources**slope
    np.testing.assert_allclose(forecast[20:], (plain.a.mean(axis=1) / plain.p.mean(axis=1))[20:], rtol=0.02)


def test_the_stimulus_is_the_difference_between_two_whole_runs(small):
    p = small(parker_type_count=1, parker_beta_center=0.93, unemployment_benefit=0.3, periods=60)
    history, policy = aggregate_history(p), stimulus.type_policy(p, 0)
    transfer = 0.05 * technology(p).wage * np.prod(history.growth[:60])
    paths = [
        plain_run(p, stimulus.continued(history), policy, 0.25, quarters=67, announced=(2, each)).c[60:].mean(axis=1)
        for each in (0, transfer)
    ]
    spending = stimulus.simulate_type(p, history, policy, 0).spending["sticky"][2]
    np.testing.assert_allclose(spending, 100 * (paths[1] - paths[0]) / transfer, rtol=1e-7)


def test_the_representative_agent_is_a_mixture_of_minds_by_date_of_last_update(small):
    """With a linear policy, pooling the minds that share a growth state loses nothing."""
    p = small(periods=60)
    history, firm = representative.history(p), technology(p)
    nodes = np.tile([0.0, 1.0], (3, 1, 1))
    policy = household.Policy(nodes, 0.01 + nodes * np.array([0.04, 0.05, 0.06])[:, None, None], np.ones(1))
    series = representative.simulate(p, history, policy, 0.25)
    level, assets, shares, seen, states = 1.0, 1e-5, np.ones(1), np.ones(1), np.ones(1, dtype=int)
    for t in range(60):
        level *= history.growth[t]
        k, labour = assets / level, history.transitory[t]
        m = assets + level * (k**0.36 * labour**0.64 - firm.depreciation * k)
        shares, seen = np.append(0.75 * shares, 0.25), np.append(seen * history.trends[states], level)
        states = np.append(states, history.states[t])
        c = shares @ (seen * policy.family.at(states, m / seen))
        assets = m - c
        assert series.consumption[t] == pytest.approx(c / level, rel=1e-11)


def test_what_cannot_be_measured_is_reported(small):
    p = small(death_probability=0, discount_factor_soe=0.93)
    history, policy = aggregate_history(p), household.baseline_policy(p)
    run = open_economy.sticky_run(p, history, policy)
    assert_same_series(run.series, plain_run(p, history, policy, 0.25))
    with pytest.raises(ModelError, match="no life began and ended"):
        cost_of_stickiness(p, run.lives, run.lives)
    with pytest.raises(InputError, match="too short for the DSGE"):
        closed_economy.equilibrium(p, history, 0.25)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("count", [1, 1001])
def test_measurement_errors_are_the_authors_normal_draws(count):
    assert dynamics._normal_draws(7, count) == pytest.approx(np.random.RandomState(7).normal(size=count), rel=1e-14)
