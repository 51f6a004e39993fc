"""Each check fires where a number is wrong, its remedy mends that, and ordinary changes draw none."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from harepro import households
from harepro.numerics.streams import stream
from harepro.papers.ikc.exhibits.calibration import _impact_mpcs
from harepro.papers.ikc.model import analytical, calibration, checks, cross, determinacy, distribution, kinks, nonlinear
from harepro.papers.ikc.model.economy import steady_economy
from harepro.papers.ikc.model.quantitative import Environment, baseline
from harepro.papers.ikc.model.two_account import two_account
from harepro.papers.ikc.parameters import Parameters, finer
from harepro.support.caveats import NoAnswerError, tentatively

P = Parameters(horizon=150, debt_persistence=0.9)


def heard(function, *args, **kwargs):
    with tentatively() as caveats:
        return function(*args, **kwargs), " | ".join(each.message for each in caveats)


@cache
def solved(p, key):
    return getattr(calibration, key)(p, steady_economy(p))


def household(key, **changes):
    p = replace(P, **changes)
    checks.check_households(p, steady_economy(p), key, solved(p, key))
    return solved(p, key)


def closed_form(p, key):
    model = (analytical.representative_agent if key == "ra" else analytical.two_agent)(p, steady_economy(p))
    return replace(model, htm_share=0.289, discount_factor=0.8655, asset_persistence=0.722) if key == "tabu" else model


def ikc(key, **changes):
    p = replace(P, **changes)
    if key == "ha_one":
        return cross.multipliers(p, kinks.jacobians(p, key, household(key, **changes), p.horizon))["impact"]
    return cross.multipliers(p, analytical.jacobians(closed_form(p, key), p.horizon))["impact"]


def quantitative(key, **changes):
    p = replace(P, **changes)
    model = closed_form(p, key)
    environment = Environment(p, steady_economy(p), 0.93, analytical.jacobians(model, p.horizon), model)
    return baseline(determinacy.unique(key, environment))["output"][0]


@pytest.mark.parametrize("r", [0.005, 0.001])
def test_the_balanced_budget_multiplier_is_one_at_a_low_rate(r):
    multipliers, said = heard(ikc, "ra", interest_rate=r, horizon=500)
    assert multipliers == pytest.approx(1) and "asset market is used: raise horizon" in said


@pytest.mark.parametrize(
    ("changes", "words"), [({"interest_rate": 0.03}, "goods market"), ({"debt_persistence": 0.98}, "shock is left")]
)
def test_a_short_horizon_is_named_and_a_longer_one_mends_it(changes, words):
    (wrong, said), (right, quiet) = heard(ikc, "ra", **changes), heard(ikc, "ra", **changes, horizon=500)
    assert words in said and abs(wrong[-1] - 1) > 2e-3
    assert not quiet and right == pytest.approx(1, abs=1e-4)


def test_a_slow_quantitative_response_is_tried_at_a_shorter_horizon():
    slow = {"taylor_inflation": 1.12, "debt_persistence": 0.95}
    assert "still moves" in heard(quantitative, "tabu", **slow, horizon=100)[1]
    assert not heard(quantitative, "tabu", **slow, horizon=300)[1]


@pytest.mark.parametrize(("changes", "turns"), [({"taylor_inflation": 1.02}, -1), ({"frisch_elasticity": 100}, -2)])
def test_indeterminacy_is_refused_and_the_suggested_coefficient_ends_it(changes, turns):
    with pytest.raises(NoAnswerError, match=f"winding number {turns}") as refusal:
        quantitative("tabu", **changes)
    suggested = float(re.search(r"taylor_inflation=([\d.]+)", str(refusal.value))[1])
    assert abs(heard(quantitative, "tabu", **changes | {"taylor_inflation": suggested})[0]) < 50


def test_the_taylor_principle_of_a_representative_agent_is_one_plus_r():
    assert "sunspot" in heard(quantitative, "ra", taylor_inflation=1.045)[1]
    assert not heard(quantitative, "ra", taylor_inflation=1.055)[1]


def test_a_grid_that_ends_too_soon_is_named():
    patient = {"ha_hi_liq_discount_factor": 0.95}
    assert (
        "negative one of 6.7: raise one_account_max" in heard(household, "ha_hi_liq", **patient, one_account_max=10)[1]
    )
    steady, said = heard(household, "ha_hi_liq", **patient)
    assert not said and distribution.inequality("ha_hi_liq", steady)["gini"] == pytest.approx(0.430, abs=1e-3)
    assert "ha_hi_liq_discount_factor" in heard(checks.check_assets, steady_economy(P), "ha_hi_liq", steady.assets)[1]


def test_a_coarse_grid_is_named():
    assert "raise one_account_points to 70" in heard(household, "ha_one", one_account_points=30)[1]
    assert not heard(household, "ha_one", one_account_points=70)[1]


def test_both_accounts_have_a_top():
    p = replace(P, income_states=3, two_account_points=24, two_account_max=10, ha_two_discount_factor=0.93)
    inputs = households.Inputs(0.47, 0.93, p.interest_rate)
    steady, _ = heard(households.steady_state, two_account(p, 0.2), inputs)
    said = heard(checks.check_households, p, steady_economy(p), "ha_two", steady)[1]
    assert "raise two_account_max" in said and "jumps over its target" in said


def test_a_target_on_a_kink_is_named_and_blending_puts_it_between_its_neighbours():
    (wrong, said), (right, quiet) = (heard(ikc, "ha_one", impact_mpc_target=0.55, blend_kinks=b) for b in (False, True))
    assert "set blend_kinks=true" in said and not quiet
    assert wrong[-1] < ikc("ha_one")[-1] < right[-1] < ikc("ha_one", impact_mpc_target=0.6)[-1]


def test_assets_that_do_not_scale_with_income_are_named():
    assert "off their closed form" in heard(ikc, "ha_one", income_log_sd=0.05, horizon=400)[1]


@pytest.mark.parametrize(("jump", "met"), [(0.0, True), (0.1, False)])
def test_the_search_stops_beside_a_jump_over_the_target(jump, met):
    def gaps(patience, log_nu):
        return np.array([patience - 3, 0.2 * (log_nu + 2.7) + jump * (0.3 if log_nu > -2.7 else -0.7)])

    (patience, log_nu), free = calibration._nested(gaps, np.array([3.5, -2.4]), np.array([True, True]))
    assert list(free) == [True, met] and patience == pytest.approx(3)
    assert log_nu == pytest.approx(-2.7, abs=1e-5) if met else -2.69 <= log_nu < -2.65


def test_where_nobody_saves_only_what_needs_savers_is_refused():
    steady = household("ha_one", ha_one_discount_factor=0.3)
    jacobians = households.jacobians(steady, 20, 1e-4)
    assert distribution.shares(steady)["htm_share"] == pytest.approx(1)
    for needs_savers in (
        lambda: distribution.inequality("ha_one", steady),
        lambda: determinacy.unique_in_the_cross("ha_one", determinacy.asset_symbol(jacobians), jacobians),
        lambda: analytical.fitted_to(P, steady_economy(P), jacobians),
    ):
        with pytest.raises(NoAnswerError, match="ha_one_discount_factor"):
            needs_savers()


def test_a_target_out_of_reach_is_refused():
    with pytest.raises(NoAnswerError, match="set ha_one_discount_factor yourself"):
        household("ha_one", intertemporal_elasticity=0.1, one_account_points=70)


def test_transitions_need_assets_to_retire_and_years_to_die_out():
    steady = household("ha_one")
    jacobians = households.jacobians(steady, P.horizon, 1e-4)
    with pytest.raises(NoAnswerError, match="lower nonlinear_max_shock"):
        nonlinear.impacts(replace(P, nonlinear_max_shock=0.2), steady, jacobians, -1)
    assert "shock is left" in heard(nonlinear.check_length, P, jacobians, 0.99)[1]
    assert not heard(nonlinear.check_length, P, jacobians, 0.7)[1]


def test_table_2_says_which_models_miss_the_target():
    mpc = household("ha_one", ha_one_discount_factor=0.92).impact_mpc(1e-4)
    note = _impact_mpcs(0.511, {"ha_one": mpc, "ha_two": 0.511})
    assert note.startswith("TA, BU and HA-two have") and "HA-one's is 0.19" in note


@pytest.mark.parametrize(
    "changes", [{}, {"taylor_inflation": 2.5}, {"interest_rate": 0.045}, {"intertemporal_elasticity": 0.9}]
)
def test_ordinary_changes_are_quiet(changes):
    for compute, key in ((ikc, "ha_one"), (ikc, "ta"), (quantitative, "ta"), (quantitative, "tabu")):
        assert not heard(compute, key, **changes)[1]


@pytest.mark.parametrize("case", range(20))
def test_a_multiplier_is_its_closed_form_or_has_a_caveat(case):
    random = stream(case, "ikc", "checks")
    r, rho_g, rho_b = 10 ** random.uniform(-3, -0.7), *(1 - 10 ** random.uniform(-2.5, 0, 2))
    changes = {"interest_rate": r, "spending_persistence": rho_g, "debt_persistence": rho_b}
    multipliers, said = heard(ikc, "ta", **changes)
    mu = closed_form(replace(P, **changes), "ta").htm_share
    assert said or multipliers[[0, -1]] == pytest.approx([1, 1 + mu / (1 - mu) * rho_b], rel=0.03)


def test_finer_settings_start_from_the_users():
    coarse = replace(P, one_account_points=20, two_account_max=50, income_states=3, interest_rate=0.03)
    fine = finer(coarse)
    assert (fine.one_account_points, fine.two_account_max, fine.horizon) == (80, 500, 240)
    assert (fine.income_states, fine.interest_rate) == (11, 0.03)
