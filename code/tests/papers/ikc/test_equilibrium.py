from dataclasses import replace

import numpy as np
import pytest

from harepro import households
from harepro.numerics.sequence_space import load_sequence_jacobian
from harepro.papers.ikc.__main__ import PAPER
from harepro.papers.ikc.evidence import windfalls as evidence
from harepro.papers.ikc.model import analytical, anticipation, calibration, cross, determinacy, nonlinear
from harepro.papers.ikc.model.economy import fiscal_shock, steady_economy
from harepro.papers.ikc.model.quantitative import Environment, baseline, consumption_channels, experiments
from harepro.papers.ikc.parameters import Parameters
from harepro.support.caveats import NoAnswerError

P = Parameters(
    interest_rate=0.04, intertemporal_elasticity=0.7, spending_persistence=0.6, debt_persistence=0.7, horizon=120,
    income_states=3, one_account_points=60, price_markup=1.1, frisch_elasticity=0.5, peg_years=2,
)  # fmt: skip
ECONOMY = steady_economy(P)
TABU = replace(analytical.two_agent(P, ECONOMY), discount_factor=0.85, asset_persistence=0.7)
MODELS = {"ra": analytical.representative_agent(P, ECONOMY), "ta": analytical.two_agent(P, ECONOMY), "tabu": TABU}


def environment(key):
    return Environment(P, ECONOMY, 0.93, analytical.jacobians(MODELS[key], P.horizon), MODELS[key])


@pytest.mark.parametrize("model", [*MODELS.values(), replace(TABU, assets=0.0)])
def test_the_cross_agrees_with_the_propositions(model):
    p, jacobians = replace(P, horizon=600), analytical.jacobians(model, 600)
    assert cross.closed_form_gap(p, model, jacobians) < 1e-8
    assert cross.multipliers(p, jacobians)["cumulative"][0] == pytest.approx(1)


def test_full_attention_and_a_wide_band_change_nothing():
    jacobians = analytical.jacobians(TABU, P.horizon)
    plain = nonlinear.linear_multipliers(P, jacobians)["cumulative"]
    assert anticipation.discounted_multipliers(P, jacobians).both[-1] == pytest.approx(plain)
    assert anticipation.truncated_multipliers(P, jacobians)[-1] == pytest.approx(plain, rel=1e-4)


def test_our_sparse_solve_agrees_with_sequence_jacobians_own():
    from harepro.papers.ikc.model import blocks

    sj, system = load_sequence_jacobian(), environment("tabu").linear
    households = sj.JacobianDict(system.households, name="households")
    model, shock = sj.combine([*blocks.BLOCKS, blocks.asset_market, households]), environment("tabu").shock(0.7)
    assert [system.steady_state[name] for name in blocks.CONDITIONS] == pytest.approx([0] * 4, abs=1e-12)
    paths = {"G": shock.spending, "B": shock.debt}
    theirs = model.solve_impulse_linear(system.steady_state, list(blocks.UNKNOWNS), list(blocks.CONDITIONS), paths)
    for name in ("Y", "pi", "I", "r_post"):
        assert system.respond(**paths)[name] == pytest.approx(theirs[name], abs=1e-8)


def test_goods_clear_when_assets_do_and_pegs_hold():
    tabu = environment("tabu")
    solved = experiments(tabu)
    channels = consumption_channels(ECONOMY, tabu.households, solved)
    assert channels.pop("overall")[:50] == pytest.approx(sum(channels.values())[:50], abs=1e-9)
    constant, bound = solved.by_policy[0.76, "constant_rate"], solved.by_policy[0.76, "zlb"]
    assert constant["real_rate"][:2] == pytest.approx([0, 0], abs=1e-9) and abs(constant["real_rate"][2]) > 0.1
    assert bound["real_rate"][:2] == pytest.approx(-1.04 * bound["inflation"][1:3])


def test_a_representative_agent_ignores_deficits():
    ra = environment("ra")
    # Taxes distort the wage curve, so equivalence needs wages that do not respond.
    ra = replace(ra, p=replace(P, wage_reset_frequency=1e-12))
    assert baseline(ra)["output"] == pytest.approx(ra.respond(ra.shock(0.0))["output"], abs=1e-6)


def test_winding_numbers_of_lags_and_leads_and_across_the_taylor_threshold():
    for symbol, turns in {(0, 1, 2): 1, (2, 1, 0): -1, (1, 3, 1): 0}.items():
        assert determinacy.winding(determinacy.on_circle(np.array(symbol, dtype=float))) == turns
    principle = determinacy.taylor_principle(environment("tabu"))
    assert [principle.winding(principle.threshold + step) for step in (-0.005, 0.005)] == [-1, 0]


def test_a_slowly_decaying_symbol_does_not_wind_by_being_cut_off():
    lags = np.arange(-50, 51)
    symbol = np.where(lags >= 0, 0.995 ** np.abs(lags), 0)  # of 1/(1 − 0.995z), which does not wind
    z = np.exp(2j * np.pi * np.arange(determinacy.POINTS) / determinacy.POINTS)
    assert determinacy._with_geometric_tail(symbol) == pytest.approx(1 / (1 - 0.995 * z))


def test_small_nonlinear_shocks_have_the_linear_multipliers():
    p = replace(P, nonlinear_max_shock=1e-6, state_spending_shock=1e-5)
    steady = calibration.ha_one(p, ECONOMY)
    jacobians = households.jacobians(steady, p.horizon, 1e-6)
    linear = nonlinear.linear_multipliers(p, jacobians)
    assert nonlinear.impacts(p, steady, jacobians, 1)[-1] / 1e-6 == pytest.approx(linear["impact"], rel=1e-3)
    (calm,) = nonlinear.state_dependence(p, steady, jacobians, 0)
    assert calm.cumulative == pytest.approx(linear["cumulative"], rel=1e-3)
    slope = nonlinear.linear_multipliers(p, analytical.jacobians(TABU, p.horizon))["slope"]
    assert nonlinear.analytical_impacts(p, TABU)[-1] / 1e-6 == pytest.approx(slope, rel=1e-4)


@pytest.fixture(scope="module")
def ha_one():
    steady = calibration.ha_one(P, ECONOMY)
    return steady, households.jacobians(steady, P.horizon, 1e-6)


def test_a_slump_of_a_given_depth_has_the_multipliers_of_the_shock_that_causes_it(ha_one):
    known = nonlinear.state_dependence(P, *ha_one, 1)[2]
    found = nonlinear.in_a_slump(P, *ha_one, -known.output_gap)
    assert vars(found) == pytest.approx(vars(known), rel=1e-3)
    assert known.impact != pytest.approx(nonlinear.linear_multipliers(P, ha_one[1])["impact"], rel=1e-2)


def test_a_small_cut_has_the_linear_multiplier_and_a_large_one_lies_on_the_curve(ha_one):
    linear = nonlinear.linear_multipliers(P, ha_one[1])["impact"]
    assert nonlinear.fall_after_a_cut(P, *ha_one, 1e-6) / 1e-6 == pytest.approx(linear, rel=1e-3)
    curve = nonlinear.impacts(replace(P, nonlinear_max_shock=0.01), *ha_one, -1)
    assert nonlinear.fall_after_a_cut(P, *ha_one, 0.01) == pytest.approx(-curve[-1], rel=1e-4)


def test_shocks_that_are_out_of_reach_are_refused(ha_one):
    with pytest.raises(NoAnswerError, match="more debt"):
        nonlinear.fall_after_a_cut(P, *ha_one, 10.0)
    with pytest.raises(NoAnswerError, match="demand_shock_persistence"):
        nonlinear.in_a_slump(replace(P, demand_shock_persistence=0.0), *ha_one, 0.1)


def test_the_paper_as_described_shares_its_steps_with_the_paper_as_computed():
    steps = PAPER.plan("max").steps
    assert "refined: calibrate ha_two" in steps
    assert [name for name in steps if name.startswith("as_described: ")] == []


def test_taxes_have_the_present_value_of_spending():
    shock = fiscal_shock(0.04, 300, 0.6, 0.7)
    assert shock.multipliers(shock.taxes)["cumulative"] == pytest.approx(1)


def test_the_constants_of_figure_2_are_the_norwegian_file(data_file):
    read = evidence.read_norway(data_file("ikc/FIG2_c1R_inc_weight.csv"))
    assert (list(read.mpcs), list(read.errors)) == (list(evidence.NORWAY.mpcs), list(evidence.NORWAY.errors))


def test_the_survey_bound_is_exact_for_households_with_one_constant_mpc(tmp_path):
    (tmp_path / "survey.csv").write_text("nquest,pesofit,y,riscons2\n1,.5,100,40\n2,2,50,40\n3,1,-9,100\n")
    bound = evidence.read_survey(tmp_path / "survey.csv").impc_bound(0.05)
    assert bound == pytest.approx(0.4 * (1.05 * 0.6) ** np.arange(6))
