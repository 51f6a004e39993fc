"""A number is right, or has a caveat whose remedy works, or is refused. Steps run at once here, on small economies."""

import csv
from contextlib import contextmanager
from dataclasses import asdict, replace

import numpy as np
import pytest

from harepro.numerics.streams import stream
from harepro.papers.hafiscal import steps
from harepro.papers.hafiscal.__main__ import PAPER
from harepro.papers.hafiscal.model import checks, estimation, hank, hank_checks, hank_household, lottery, recession
from harepro.papers.hafiscal.model.hank_household import Block
from harepro.papers.hafiscal.model.patience import Patience
from harepro.papers.hafiscal.model.sampling import Simulated
from harepro.papers.hafiscal.parameters import Parameters, finer, noise
from harepro.pipeline.ids import covered
from harepro.pipeline.steps import ancestry
from harepro.support.caveats import NoAnswerError, tentatively
from harepro.support.errors import InputError

with (PAPER.folder / "caveats.csv").open(encoding="utf-8") as file:
    RECORDED = {row["check"]: float(row["up_to"]) for row in csv.DictReader(file)}
HIGH_SCHOOL = Parameters(
    population_share_dropout=0, population_share_college=0, histogram_points=60, norway_households=7000,
    lottery_households=2100, panel_households=2100,
)  # fmt: skip


@contextmanager
def warnings():
    """Check -> message, of the caveats that are no finding about the paper."""
    found = {}
    with tentatively() as noted:
        yield found
    found |= {each.check: each.message for each in noted if each.size > RECORDED.get(each.check, -1)}


@pytest.fixture(autouse=True)
def at_once(monkeypatch, request):
    if "plan" not in request.node.name:
        monkeypatch.setattr(steps, "step", lambda _, function, *args, cost=0, profile="": function(*args))
        monkeypatch.setattr(steps, "later", lambda function, *args: function(*args))
        monkeypatch.setattr(steps, "after", lambda _, value: value)
        monkeypatch.setattr(lottery, "us_lottery", lambda *_: None)


def warned(compute, p=HIGH_SCHOOL, **changes):
    with warnings() as found:
        compute(replace(p, **changes))
    return found


def norway(p):
    return steps.norway_moments(p, with_splurge=True)


@pytest.mark.parametrize(
    ("compute", "check", "fault", "remedy"),
    [
        (steps.us, "cap", {"interest_factor": 1.015}, {"beta_cap_fraction_highschool": 1}),
        (
            steps.us,
            "floor",
            {"beta_spread_highschool": 1, "beta_mean_highschool": 0.8},
            {"beta_spread_highschool": 0.01},
        ),
        (steps.us, "burn_in_quarters", {"survival_probability": 0.998}, {"burn_in_quarters": 1000}),
        (steps.us, "no steady state", {"income_growth_highschool": 1.01}, {"survival_probability": 0.98}),
        (steps.us, "wealth above asset_grid_max", {"permanent_shock_variance": 0.012}, {"asset_grid_max": 1e4}),
        (steps.us, "highest_assets", {"highest_assets": 100, "risk_aversion": 6}, {"highest_assets": 1e8}),
        (steps.us, "shock_nodes", {"shock_nodes": 2}, {"shock_nodes": 5}),
        (steps.us, "lottery_prize above the grid", {"lottery_prize": 1000}, {"asset_grid_max": 400}),
        (norway, "Norwegian bound", {"norway_annual_interest_factor": 1.1}, {"norway_beta_mean": 0.95}),
        (norway, "norway_burn_in_quarters", {"norway_burn_in_quarters": 100}, {"norway_burn_in_quarters": 800}),
        (norway, "norway_households", {"norway_households": 1000}, {"norway_households": 14_000}),
    ],
)
def test_a_check_fires_and_the_parameter_that_it_names_mends_it(compute, check, fault, remedy):
    p, (name,) = replace(HIGH_SCHOOL, shock_nodes=5), remedy
    assert name in warned(compute, p, **fault)[check]
    assert check not in warned(compute, p, **fault | remedy)


@pytest.mark.parametrize("changes", [{"risk_aversion": 1.8}, {"risk_aversion": 2.2}, {"interest_factor": 1.011}])
def test_ordinary_changes_are_quiet(changes):
    assert warned(steps.us, **changes) == {}


def test_stored_estimates_that_no_longer_fit_say_how_to_estimate_again():
    message = warned(steps.us, risk_aversion=3)["US fit"]
    assert "wealth is 49" in message and "30.2%" in message and "risk_aversion=3.0: set use_estimates=true" in message
    assert "estimate_discount_factors=true" in warned(steps.us, splurge=0, benefit_replacement=0.6)["US fit"]
    assert "poorest 80%" in warned(steps.us, discount_factor_types=1)["US fit"]
    assert "use_estimates=true" in warned(norway, risk_aversion=3)["Norwegian fit"]


def test_discount_factors_are_estimated_at_the_splurge_that_is_set(monkeypatch):
    def estimate(p, group, splurge):
        return estimation.GroupEstimate(Patience(0.8 + splurge, 0), np.ones(1), 0.0)

    monkeypatch.setattr(estimation, "estimate_group", estimate)
    with warnings() as found:
        us = steps.us(replace(HIGH_SCHOOL, splurge=0.1, estimate_discount_factors=True, discount_factor_types=1))
    assert us.splurge == 0.1 and us.types["highschool"].discount_factors == pytest.approx([0.9]) and found == {}


def test_estimates_that_miss_their_targets_say_so():
    with warnings() as found:
        checks.check_estimate(HIGH_SCHOOL, "college", estimation.GroupEstimate(Patience(0.9, 0), np.ones(1), 12.0))
        samples = Simulated(np.full(11, 0.3))
        checks.check_norwegian_estimate(HIGH_SCHOOL, estimation.NorwayEstimate(samples, samples))
    assert set(found) == {"US estimation", "Norwegian estimation"}


@pytest.mark.parametrize(
    ("switch", "name"),
    [("use_estimates", "splurge"), ("use_estimates", "norway_beta_spread"), ("use_estimates", "beta_mean_college"),
     ("estimate_discount_factors", "no_splurge_beta_spread_dropout")],
)  # fmt: skip
def test_a_value_that_estimates_would_override_is_refused(switch, name):
    with pytest.raises(InputError, match=f"would override {name}=0.5"):
        Parameters(**{switch: True, name: 0.5})


def test_a_change_that_is_read_and_cannot_act_says_so():
    found = warned(steps.us, discount_factor_types=1, beta_spread_highschool=0.2, beta_cap_fraction_highschool=1)
    assert {"idle beta_spread_highschool", "idle beta_cap_fraction_highschool"} <= set(found)


def test_a_small_panel_is_not_the_population():
    def panel(p):
        return steps.experiments(p, steps.us(p))

    few = Parameters(panel_households=1000, histogram_points=60, shock_nodes=2, newborn_log_income_sd_college=2)
    assert {"types in panel_households", "panel's income"} <= set(warned(panel, few))
    assert warned(panel, panel_households=7000) == {}


def tax_cut(**changes):
    p = replace(HIGH_SCHOOL, discount_factor_types=1, shock_nodes=3, panel_households=1000, histogram_points=30)
    p = replace(p, **{"horizon": 16, "tax_cut_quarters": 2, "burn_in_quarters": 40} | changes)
    with warnings() as found:
        effect = steps.experiments(p, steps.us(p)).effect("tax", "no_ad")
        values = effect.multiplier.value, effect.welfare.value
    return *values, found


def test_welfare_in_long_recessions_is_right_or_warned_of():
    _, widened, found = tax_cut(recession_length=25)
    assert "raised to 175" in found["longest_recession raised"] and "longest_recession" not in found
    assert widened == pytest.approx(1, abs=0.05)  # a small cut goes to the employed, whose marginal dollar is worth one
    _, cut_short, found = tax_cut(recession_length=25, longest_recession=10)
    assert cut_short < 0.5 and "longest_recession" in found
    assert recession.longest_simulated(Parameters(recession_length=10)) == 21


def test_a_policy_below_the_solvers_tolerance_or_beyond_the_horizon_is_warned_of():
    short = {"longest_recession": 2, "recession_length": 1}
    usual, _, found = tax_cut(tax_cut_size=1e-3, **short)
    assert not {"policy_tolerance", "horizon"} & set(found)
    assert "policy_tolerance" in tax_cut(tax_cut_size=1e-6, **short)[2]
    tiny, _, found = tax_cut(tax_cut_size=1e-6, policy_tolerance=1e-10, **short)
    assert tiny == pytest.approx(usual, abs=1e-3) and "policy_tolerance" not in found
    assert "horizon" in tax_cut(tax_cut_quarters=20, **short)[2]


def test_an_extension_that_some_recessions_never_pay_has_no_share_within_them():
    p = replace(HIGH_SCHOOL, discount_factor_types=1, recession_unemployment_spell=1, horizon=8, longest_recession=6)
    with warnings(), pytest.raises(NoAnswerError, match="no share"):
        steps.experiments(p, steps.us(p)).difference("ui", "no_ad").share_in_recession("consumption")


HANK = Parameters(discount_factor_types=3, hank_grid_points=60, shock_nodes=5, population_share_dropout=0)


@pytest.fixture(scope="module")
def households():
    patience = {group: Patience(HANK.of("beta_mean", group), HANK.of("beta_spread", group)) for group in HANK.shares}
    groups = {group: hank_household.group_block(HANK, group, each) for group, each in patience.items()}
    return hank_household.household_block(HANK, groups)


def multiplier(households, rule="taylor", **changes):
    p = replace(HANK, **changes)
    T = p.hank_horizon
    cut = {key: {name: J[:T, :T].copy() for name, J in each.items()} for key, each in households.jacobians.items()}
    households = Block(households.levels, cut)
    with warnings() as found:
        response = hank.respond(p, households, rule)["check"]
        return hank_checks.if_unique(response, rule, hank_checks.check_economy(p, households)).multiplier[11], found


def test_a_short_hank_horizon_is_warned_of(households):
    (short, found), (long, quiet) = (multiplier(households, hank_horizon=T) for T in (40, 300))
    assert "raise hank_horizon" in found["HANK horizon"] and short < 0.99 * long and quiet == {}
    assert multiplier(households, hank_taylor_inflation=2.5)[1] == {}


@pytest.mark.parametrize(
    ("rule", "adjustment", "verdict"), [("taylor", 0, "no equilibrium"), ("fixed_nominal", 0.1, "many equilibria")]
)
def test_no_unique_equilibrium_is_refused(households, rule, adjustment, verdict):
    with pytest.raises(NoAnswerError, match=f"{verdict}.* hank_fiscal_adjustment"):
        multiplier(households, rule, hank_fiscal_adjustment=adjustment)


def test_stored_hank_assets_must_be_what_households_hold(households):
    held = f"hank_assets={households.levels['assets']:.3g}"
    assert held in multiplier(households, "fixed_real", hank_assets=0.5, hank_horizon=20)[1]["hank_assets"]


def test_the_hank_budget_adds_up_unless_the_histogram_cuts_off_wealth():
    def lost(p, beta):
        with tentatively() as noted:
            hank_checks.check_histogram(p, hank_household.type_block(p, beta))
        return [each.check for each in noted if each.check.startswith("HANK")]

    random, p = stream(0, "test"), replace(HANK, hank_horizon=20)
    for _ in range(3):
        gamma, tax, finding, beta = random.uniform([1, 0, 0.3, 0.8], [4, 0.6, 0.9, 0.97])
        assert lost(replace(p, risk_aversion=gamma, hank_tax_rate=tax, hank_job_finding=finding), beta) == []
    assert lost(replace(p, highest_assets=100), 0.995) == ["HANK histogram"]
    assert lost(p, 0.995) == []


def test_what_does_not_reach_the_hank_model_is_named(monkeypatch, households):
    monkeypatch.setattr(steps, "hank_households", lambda _: households)
    found = warned(lambda p: steps.hank_responses(p, "fixed_real"), Parameters(splurge=0, benefit_replacement=0.6))
    assert "splurge=0.0 and benefit_replacement=0.6 reach neither its numbers nor hank_assets" in found["not in HANK"]


def test_in_the_plan_a_stale_estimate_follows_into_multipliers():
    outputs = [each for each in PAPER.plan("min", Parameters(risk_aversion=3)).outputs if each.title is None]
    for name in ("table6.multiplier.ui.no_ad", "figure5.multiplier.tax.taylor.q1", "table4.median.model.college"):
        (output,) = (each for each in outputs if covered(each.ids, name))
        assert "us: check college" in {step.name for step in ancestry([output.step])}


def test_finer_settings_leave_the_economy_and_allow_for_measured_noise():
    coarse = Parameters(risk_aversion=3, hank_horizon=40, horizon=8)
    moved = {name: value for name, value in asdict(finer(coarse)).items() if value != getattr(coarse, name)}
    assert moved["hank_horizon"] == 300 and moved["horizon"] == 40 and "risk_aversion" not in moved
    assert all((value < getattr(coarse, name)) == ("tolerance" in name) for name, value in moved.items())
    assert noise(coarse, "a", {"a.se": 0.01}) == pytest.approx(0.04 * 1.5**0.5) and noise(coarse, "b", {}) == 0


def test_where_one_target_alone_responds_the_search_takes_the_shortest_way():
    """Undamped, rounding error leads a few of these far along the line of exact fits."""
    for a, b in np.random.default_rng(0).uniform(0.5, 2, (100, 2)):

        def residuals(x, a=a, b=b):
            return np.array([-4.64, 0.0, -0.01, -0.6, a * x[0] + b * x[1] - 0.5])

        best, _ = estimation.least_squares(residuals, (0, 0), (-9, -9), (9, 9), (0.01, 0.01), "a flat search")
        assert best == pytest.approx(0.5 * np.array([a, b]) / (a * a + b * b), abs=1e-3)
