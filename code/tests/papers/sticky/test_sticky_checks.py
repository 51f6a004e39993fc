"""Far from the paper's values, a number is right, or warned of, or refused."""

from dataclasses import replace

import numpy as np
import pytest

from harepro.papers.sticky.model import checks, dynamics, household, open_economy, patience, representative
from harepro.papers.sticky.model.economy import aggregate_history, household_shocks
from harepro.papers.sticky.model.simulation import cost_in_basis_points
from harepro.papers.sticky.parameters import Parameters
from harepro.support.caveats import NoAnswerError, tentatively


def said(function, *args):
    with tentatively() as caveats:
        function(*args)
    return " ".join(each.message for each in caveats)


def simulate(p):
    return open_economy.both_runs(p, aggregate_history(p), household.baseline_policy(p), surveyed=False)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"households": 299}, "1 of 299 households die"),
        ({"households": 300}, "2 of 300 households die"),
        ({"households": 99}, "0 of 99 households die"),
        ({"households": 400, "update_probability": 0.001}, "0 of 400 households update"),
        ({"burn_in": 100}, "raise burn_in"),
        ({"death_probability": 0.0045, "update_probability": 0.275}, ""),
    ],
)
def test_a_sample_must_be_able_to_stand_for_the_population(changes, expected):
    p = Parameters(**changes)
    message = said(checks.check_sample, p, p.households, household_shocks(p, 0), p.update_probability)
    assert expected in message and bool(expected) == bool(message)


def test_patient_households_outgrow_the_grid_and_a_wider_one_holds_them(small):
    def mean_assets(**changes):
        with tentatively() as caveats:
            run = simulate(small(discount_factor_soe=0.99, death_probability=0.005, periods=600, **changes))["sticky"]
        return run.series.assets[-100:].mean(), any("raise asset_grid_max_soe" in each.message for each in caveats)

    (narrow, warned), (wide, still) = mean_assets(), mean_assets(asset_grid_max_soe=5000, asset_grid_points=60)
    assert warned and not still and narrow < 0.9 * wide


def test_a_small_sample_is_mostly_noise_and_a_short_one_has_few_windows(small):
    assert "of the variance of Δlog C: raise households" in said(simulate, small())
    with tentatively():
        series = simulate(small())["sticky"].series
    assert "means over 3 samples" in said(dynamics.panel, small(), series, series)


def test_the_representative_agent_must_settle_on_its_grid():
    def run(**changes):
        p = Parameters(**{"periods": 1500, "growth_states": 3, "ra_shock_nodes": 3} | changes)
        return said(lambda: representative.simulate(p, representative.history(p), representative.solve(p), 0.25))

    assert run() == ""
    assert "raise burn_in" in run(burn_in=50)
    assert "raise asset_grid_max_dsge" in run(capital_share=0.5)
    assert run(capital_share=0.5, asset_grid_max_dsge=1000) == ""
    assert "growth_max is not used" in run(growth_states=1)
    assert "lower solver_tolerance" in run(solver_tolerance=0.01)
    assert "raise asset_grid_points" in run(asset_grid_points=8)


def test_the_stored_patience_fits_only_the_economy_it_was_estimated_in():
    assert said(patience.check_given, Parameters(patience_households=3000)) == ""
    assert "fit them again" in said(patience.check_given, Parameters(patience_households=3000, risk_aversion=3))


def test_without_deaths_there_is_no_value_at_birth(small):
    with tentatively(), pytest.raises(NoAnswerError, match="no life began and ended"):
        p = small(death_probability=0)
        cost_in_basis_points(p, *(run.lives for run in simulate(p).values()))


def test_a_historys_luck_undoes_the_share_of_the_variance_sweep_that_is_said(small):
    p = small(periods=3000, discount_factor_soe=0.93, growth_states=1, growth_min=1, growth_max=1)
    near = household.baseline_policy(p)
    policies = {multiple: open_economy.policy_at_variance(p, multiple, near) for multiple in (0.5, 1.5)}
    lucks, slopes = [], []
    for q in (replace(p, aggregate_shock_seed=seed) for seed in range(1, 13)):
        with tentatively():
            low, high = (each.values_at_birth.mean() for each in open_economy.over_variance(q, policies).values())
        lucks.append(checks.luck(q, aggregate_history(q)))
        slopes.append(high - low)
        warned = "raise periods" in said(checks.check_variance_sweep, q, aggregate_history(q))
        assert warned == (abs(lucks[-1]) > 0.25)
    by_luck, by_risk = np.polyfit(lucks, slopes, 1)
    assert by_risk < 0 and by_luck == pytest.approx(-by_risk, rel=0.25) and np.corrcoef(lucks, slopes)[0, 1] > 0.9


def test_luck_in_a_growth_state_that_is_seldom_visited_counts_in_full():
    """In this history the shocks average about zero, and yet value rises with risk."""
    p = Parameters(periods=4000, risk_aversion=1)
    assert "undo about" in said(checks.check_variance_sweep, p, aggregate_history(p))


def test_a_variance_sweep_of_other_points_says_that_its_ids_are_not_the_papers():
    p = Parameters(aggregate_permanent_variance=0)
    assert not said(checks.check_variance_sweep, p, aggregate_history(p))
    assert "compare the curves" in said(checks.check_variance_sweep, replace(p, sweep_points=2), aggregate_history(p))
