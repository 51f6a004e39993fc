"""A number is right, or has a caveat whose remedy mends it, or is refused."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from harepro.papers.mortgage.__main__ import PAPER
from harepro.papers.mortgage.exhibits import comparison
from harepro.papers.mortgage.exhibits.noise import noise
from harepro.papers.mortgage.model import checks, runs
from harepro.papers.mortgage.model.economy import Economy
from harepro.papers.mortgage.model.edges import edges_met
from harepro.papers.mortgage.model.fit import Fit
from harepro.papers.mortgage.model.grids import cash_grid, consumption_grid
from harepro.papers.mortgage.model.loan import Loan
from harepro.papers.mortgage.model.moments import measure
from harepro.papers.mortgage.model.renter import solve_renter
from harepro.papers.mortgage.model.simulation import draw_paths, simulate
from harepro.papers.mortgage.parameters import Parameters, finer, may_widen
from harepro.support.caveats import NoAnswerError, tentatively

#: The authors' range, in steps eight times as long.
COARSE = Parameters(
    cash_points=24,
    cash_log_step=0.28,
    consumption_points=21,
    consumption_log_step=0.288,
    stigma=0,
    house_bust_boost=0,
    households_per_path=20,
    repetitions=10,
)


def said(function, *args):
    """What would be a warning, but for the length of the steps and the authors' own reach of the top."""
    with tentatively() as noted:
        function(*args)
    own = [each for each in noted if "step" in each.check or (each.check == "top of cash" and each.size <= 0.25)]
    return {each.check: each.message for each in noted if each not in own}


def measured(p, owner):
    panels = (simulate(p, owner, n) for n in range(p.repetitions))
    return measure(Loan(Economy(p)), owner.first_staying_value[p.initial_rate_case - 1], panels)


def test_a_high_income_has_the_bars_of_the_papers_income_on_widened_grids():
    p = replace(COARSE, initial_income=100, widen_grids=True)
    with tentatively() as noted:
        bars = runs.run(p, runs.renter_with_room(p)).moments.income_change
    right, on_the_authors_range = (abs(bars.percent[2:] - each) / bars.error[2:] for each in ([-16, -8], [-43, -40]))
    assert right.max() < 3 < on_the_authors_range.min()
    assert {each.check for each in noted} - {"cash step", "consumption step"} <= {"widened", "top of cash"}
    assert all(each.size < 0.1 for each in noted if each.check == "top of cash")


def test_only_the_authors_grids_are_widened_unasked():
    assert may_widen(Parameters(initial_income=100)) and may_widen(finer(Parameters()))
    assert not may_widen(Parameters(cash_points=190)) and not may_widen(Parameters(widen_grids=False))


@pytest.mark.parametrize(
    ("check", "fault", "remedy"),
    [
        ("top of cash", {"initial_income": 70}, {"cash_points": 30}),
        ("top of cash", {"income_growth": 0.05}, {"cash_points": 30}),
        ("top of cash", {"loan_to_income": 1.5}, {"cash_points": 30}),
        ("lost cash", {"permanent_income_sd": 0.2}, {"cash_points": 32}),
        ("top of consumption", {"consumption_points": 12}, {"consumption_points": 21}),
        ("least consumption", {"initial_income": 3}, {"least_cash": 0.1}),
        ("topped up", {"maintenance_rate": 0.08}, {"loan_to_income": 2}),
        ("negative rent", {"house_growth_mean": 0.05}, {"rent_premium": 0.05}),
    ],
)
def test_a_check_of_renters_fires_and_its_remedy_mends_it(check, fault, remedy):
    p = replace(COARSE, **fault)
    assert next(iter(remedy)) in said(runs.renter_with_room, p)[check]
    assert check not in said(runs.renter_with_room, replace(p, **remedy))


@pytest.mark.parametrize("name", ["initial_income", "discount_factor", "risk_aversion", "income_tax_rate"])
@pytest.mark.parametrize("factor", [0.9, 1.1])
def test_ordinary_changes_are_quiet(name, factor):
    changes = {name: factor * getattr(COARSE, name)}
    assert said(runs.renter_with_room, replace(COARSE, **changes)) == {}
    with tentatively() as noted:
        checks.check_steps(Parameters(**changes))
        checks.check_boost(Economy(Parameters(house_bust_boost=0.2 * factor)))
    assert noted == []


def test_owners_who_sell_a_large_house_lose_more_cash_than_renters(small, renter, owner):
    large = replace(small, down_payment=0.7)
    assert edges_met(large, renter, owner).lost > 2 * max(edges_met(large, renter).lost, checks.MOST_LOST)


def test_high_risk_aversion_needs_shorter_steps():
    with tentatively() as noted:
        checks.check_steps(Parameters(risk_aversion=5))
        checks.check_steps(Parameters(risk_aversion=10, cash_log_step=0.0049))
        checks.check_steps(Parameters(risk_aversion=10))
    assert [each.message.partition(": ")[2][:31] for each in noted] == ["lower cash_log_step below 0.005"]


def test_a_capped_boost_is_that_of_the_simulation():
    p = Parameters(house_bust_boost=0.6, aggregate_paths=4000)
    with_it, without = (draw_paths(each, 0).h[-1].mean() / 19 for each in (p, replace(p, house_bust_boost=0)))
    averages = said(checks.check_boost, Economy(p))["capped boost"].split("averages ")[1]
    assert float(averages[:4]) == pytest.approx(with_it - without, abs=0.02)


def test_thin_samples_are_named_and_more_repetitions_mend_them(small, owner):
    def doubts(p):
        moments = measured(p, owner)
        bins = said(checks.check_bins, moments.income_change, "here")
        return bins | said(checks.check_groups, moments) | said(checks.check_sample, p)

    assert doubts(replace(small, repetitions=1, aggregate_paths=20)).keys() >= {
        "few exits here",
        "few households",
        "few paths",
    }
    assert doubts(replace(small, repetitions=3, aggregate_paths=800)) == {}


def test_the_cost_of_stigma_is_refused_where_everyone_moves(small, owner):
    moments = measured(replace(small, repetitions=1), owner)
    for value, remedy in ((np.nan, "move_probability"), (0.1, "cash_log_step")):
        with pytest.raises(NoAnswerError, match=remedy):
            checks.lifetime_value(replace(moments, initial_value=value))


def test_the_fit_of_the_stigma_is_doubted_where_it_is_stale_or_at_the_edge():
    assert "by 60 points" in said(checks.check_estimate, Fit(0.9, 1.08, 0.01, None))["stale stigma"]
    fitting, chosen, noisy = Fit(0.9, 0.03, 0.01, None), Fit(0.1, 1.08, 0.01, None), Fit(0.9, 1.08, 0.5, None)
    assert not any(said(checks.check_estimate, each) for each in (fitting, chosen, noisy))
    assert "by 94 points" in said(checks.check_estimate, fitting, 94, 0.4)["stale stigma"]
    assert not said(checks.check_estimate, fitting, 94, 30)
    assert "largest" in said(checks.check_candidates, {0.1: 50, 0.2: 30})["best at the edge"]
    assert not said(checks.check_candidates, {0.1: 50, 2: 8, 9: 9}) and not said(checks.check_candidates, {0: 1, 1: 2})


def test_a_calibration_keeps_its_name_only_while_the_model_has_it():
    assert comparison._label(Parameters(), "hh") == "High initial rates, high income risk"
    assert comparison._label(Parameters(initial_rate_case=1), "hh").startswith("Rate case 1")
    assert comparison._label(Parameters(initial_rate_case=1), "hl").startswith("High initial rates")


def test_finer_settings_are_finer_and_wider_and_noise_falls_with_the_sample():
    p, fine = Parameters(), PAPER.refinement.finer(Parameters())
    for grid in (cash_grid, consumption_grid):
        np.testing.assert_allclose(grid(fine)[::2][: grid(p).size], grid(p))
        assert grid(fine)[-1] > 2 * grid(p)[-1]
    results = {"figure7.stigma.ltv_141_plus": -70, "run.probability.sale": 0.5, "figure_a16.sale.ltv": 0.4}
    for name in results:
        assert noise(p, name, results) == pytest.approx(np.sqrt(2) * noise(fine, name, results)) != 0
    assert noise(p, "figure7.stigma.ltv_141_plus", results | {"figure7.stigma.se.ltv_141_plus": 2}) == 5
    assert noise(p, "figure7.data.ltv_141_plus", {"figure7.data.ltv_141_plus": -90}) == 0


@settings(max_examples=4)
@given(st.floats(0.01, 50), st.floats(1.5, 3), st.floats(0.9, 1))
def test_the_unit_of_money_changes_no_choice(small, unit, risk_aversion, discount_factor):
    p = replace(small, initial_income=120, risk_aversion=risk_aversion, discount_factor=discount_factor)
    ours, scaled = solve_renter(p), solve_renter(replace(p, initial_income=120 * unit, least_cash=unit))
    np.testing.assert_allclose(scaled.values[1], ours.values[1] * unit ** (1 - risk_aversion), rtol=1e-8)
    np.testing.assert_array_equal(scaled.choices[1], ours.choices[1])


def test_nor_does_it_change_an_owners_life(small, owner):
    """But for the upkeep of one unit of housing, on which owners plan."""
    p, unit = replace(small, repetitions=2), 3.3
    stigma = p.stigma * unit ** (1 - p.risk_aversion)
    scaled = replace(p, initial_income=unit * p.initial_income, least_cash=unit, stigma=stigma)
    with tentatively():
        ours, theirs = measured(p, owner), runs.run(scaled, solve_renter(scaled)).moments
    assert theirs.exit_shares["sale"] == pytest.approx(ours.exit_shares["sale"], abs=0.005)
    assert theirs.means["lagged_consumption"] == pytest.approx(unit * ours.means["lagged_consumption"], rel=0.01)
