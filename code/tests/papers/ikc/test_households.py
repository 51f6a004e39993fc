"""The households against sequence-jacobian, brute force and accounting, away from the paper's parameters."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from harepro import households
from harepro.households import Inputs, consumption_jacobian
from harepro.numerics.interpolation import brackets
from harepro.numerics.sequence_space import load_sequence_jacobian
from harepro.papers.ikc.model import analytical, calibration
from harepro.papers.ikc.model.balances import Balances, Brackets
from harepro.papers.ikc.model.economy import steady_economy
from harepro.papers.ikc.model.one_account import one_account
from harepro.papers.ikc.model.two_account import two_account
from harepro.papers.ikc.parameters import Parameters
from harepro.support.errors import InputError, ModelError

P = Parameters(
    interest_rate=0.04, intertemporal_elasticity=0.7, income_states=3, one_account_points=60, two_account_points=24,
    two_account_max=200,
)  # fmt: skip
INPUTS = Inputs(income=0.5, discount_factor=0.9, interest_rate=P.interest_rate)
YEARS = 12

# The grids and the horizon are crude on purpose.
pytestmark = pytest.mark.filterwarnings("ignore::harepro.support.caveats.CaveatWarning")


@pytest.fixture(scope="module")
def one():
    return households.steady_state(one_account(P), INPUTS)


@pytest.fixture(scope="module")
def two():
    return households.steady_state(two_account(P, 0.3), INPUTS)


def test_one_account_agrees_with_sequence_jacobian(one):
    sj = load_sequence_jacobian()

    def grids(Z):
        e_grid, _, Pi = sj.grids.markov_rouwenhorst(
            P.income_persistence, (1 - P.tax_progressivity) * P.income_log_sd, 3
        )
        a_grid, y = sj.grids.asset_grid(0, 1000, 60), e_grid * Z
        return a_grid, y, Pi

    block = sj.hetblocks.hh_sim.hh.add_hetinputs([grids])
    theirs = block.steady_state({"Z": 0.5, "beta": 0.9, "r": 0.04, "eis": 0.7}, backward_tol=1e-11, forward_tol=1e-13)
    assert one.choices.consumption == pytest.approx(theirs.internals["hh"]["c"], abs=1e-7)
    assert one.distribution == pytest.approx(theirs.internals["hh"]["D"], abs=1e-8)
    expected = block.jacobian(theirs, ["Z", "r"], T=YEARS)
    ours = households.jacobians(one, YEARS, 1e-4, ("income", "return"))
    assert pytest.approx(expected["C"]["Z"], abs=1e-6) == ours.M
    assert ours.of["assets"]["return"] == pytest.approx(expected["A"]["r"], abs=1e-6)


@pytest.mark.parametrize(
    ("model", "shock"),
    [*(("one", each) for each in ("income", "lump_sum", "limit")), ("two", "income"), ("two", "return")],
)
def test_fake_news_agrees_with_brute_force(request, model, shock):
    steady, step, field = request.getfixturevalue(model), 1e-7, households.problem.SHOCKS[shock]
    jacobian = households.jacobians(steady, YEARS, step, (shock,)).of["assets"][shock]
    calm = households.transition(steady, [INPUTS] * YEARS, steady.distribution)[0]
    for date in (0, 1, 7):
        path = [replace(INPUTS, **{field: getattr(INPUTS, field) + step * (year == date)}) for year in range(YEARS)]
        brute = (households.transition(steady, path, steady.distribution)[0] - calm) / step
        assert jacobian[:, date] == pytest.approx(brute, abs=2e-6)


def test_two_account_budgets_add_up(two):
    choices, (R_a, R_b), grid = two.choices, two.household.gross_returns(INPUTS), two.household.grid
    cash = two.household.income.nodes[:, None, None] * INPUTS.income + R_a * grid[:, None] + R_b * grid
    for policy in choices.both:
        assert policy.consumption + policy.illiquid + policy.liquid == pytest.approx(cash)
    fee = (R_a - R_b) * two.total(choices.mean(lambda policy: policy.liquid))
    goods = two.total(choices.mean(lambda policy: policy.consumption))
    assert goods + fee == pytest.approx(INPUTS.income + P.interest_rate * two.assets)


def test_a_solution_on_another_grid_is_refused_as_a_start(two):
    with pytest.raises(InputError, match="another household"):
        households.steady_state(two_account(replace(P, two_account_points=30), 0.3), INPUTS, near=two)


def test_two_accounts_that_can_always_be_rebalanced_are_one():
    fine = replace(P, two_account_points=100, one_account_points=100, one_account_max=200)
    free, single = (households.steady_state(each, INPUTS) for each in (two_account(fine, 1.0), one_account(fine)))
    assert free.assets == pytest.approx(single.assets, rel=0.03)
    assert free.total(free.choices.adjuster.liquid) == pytest.approx(0, abs=1e-12)


def test_calibrations_meet_their_targets_and_a_given_value_drops_its_own():
    p = replace(P, impact_mpc_target=0.45)
    economy = steady_economy(p)
    assert calibration.ha_hi_liq(p, economy).assets == pytest.approx(economy.assets)
    ha_one = calibration.ha_one(p, economy)
    jacobians = households.jacobians(ha_one, YEARS, p.derivative_step)
    assert jacobians.M[0, 0] == pytest.approx(0.45)
    assert ha_one.inputs.income + 0.04 * ha_one.assets == pytest.approx(0.8 * economy.ikc_output)
    for zero_liquidity in (False, True):
        fitted = analytical.fitted_to(p, economy, jacobians, zero_liquidity=zero_liquidity)
        assert analytical.jacobians(fitted, YEARS).M[:2, 0] == pytest.approx(jacobians.M[:2, 0])
    ha_two = calibration.ha_two(replace(p, ha_two_adjustment_probability=0.3), economy)
    assert ha_two.assets == pytest.approx(economy.assets, rel=1e-4)
    assert ha_two.household.adjustment_probability == 0.3


def test_ha_two_beyond_its_pole_is_refused():
    p = Parameters(income_states=3, ha_two_discount_factor=0.93, ha_two_adjustment_probability=0.03)
    with pytest.raises(ModelError, match="grows for ever"):
        calibration.ha_two(p, steady_economy(p))


def test_analytical_savers_obey_their_euler_equation():
    model = analytical.Analytical(
        interest_rate=0.04, elasticity=0.7, discount_factor=0.85, income=0.5, assets=2.0, asset_persistence=0.6
    )
    patience, c = 0.85 * 1.04, model.saver_consumption
    chi = (1.04 - 0.6) * (1 - patience * 0.6) / 0.6
    for shock, assets in analytical.jacobians(model, YEARS).of["assets"].items():
        consumption = consumption_jacobian(assets, 0.04, {"income": 1.0, "return": 2.0}[shock])
        substitution = -0.7 * c * 0.85 * np.eye(YEARS)[1:] * (shock == "return")
        assert consumption[:-1] == pytest.approx(
            patience * consumption[1:] + chi * assets[:-1] + substitution, abs=1e-12
        )


@pytest.mark.parametrize(("assets", "top", "holds"), [(0.009, -1.3e-12, True), (-6e-9, 0, True), (0.05, -1e-7, False)])
def test_the_solvers_noise_is_not_taken_for_the_pole(assets, top, holds):
    steady = SimpleNamespace(assets=assets, distribution=np.array([[1, top]]))
    assert calibration._is_stationary(steady) == holds


def test_a_two_account_plan_moves_assets_as_the_choices_do(two):
    inputs = replace(INPUTS, income=0.45, illiquid_premium=0.3)
    (values, choices), (same, plan) = two.household.choose(two.values, inputs), two.household.plan(two.values, inputs)
    assets = sum(each.share * (each.illiquid + each.liquid) for each in choices.both)
    pushed = sum(each.share * each.lottery.push(two.distribution) for each in choices.both)
    assert (same == values).all() and (plan.assets == assets).all() and (choices.assets == assets).all()
    assert (plan.push(two.distribution) == pushed).all() and (choices.push(two.distribution) == pushed).all()


@pytest.mark.parametrize(("R_a", "R_b"), [(1.04, 0.96), (1.0, 1.0), (3.0, 0.4), (0.5, 2.5)])
def test_tables_are_read_at_the_balances_as_scipy_reads_them(two, R_a, R_b):
    grid, tables = two.household.grid, two.values[0]
    at = Balances(None, *(Brackets(*brackets(grid, R * grid)) for R in (R_a, R_b)))
    for table, read in zip(tables, at.read(tables), strict=True):
        theirs = RegularGridInterpolator((grid, grid), table, bounds_error=False, fill_value=None)
        assert read == pytest.approx(theirs((R_a * grid[:, None], R_b * grid)))
