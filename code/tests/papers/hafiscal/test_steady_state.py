"""The panel against the histogram, the lottery against closed forms, and the estimations against known answers."""

from dataclasses import replace

import numpy as np
import pytest

from harepro.numerics.inequality import Lorenz
from harepro.numerics.streams import stream
from harepro.papers.hafiscal.evidence import targets
from harepro.papers.hafiscal.model import estimation, norway
from harepro.papers.hafiscal.model.cross_section import age_distribution, cross_section
from harepro.papers.hafiscal.model.lottery import quartile_means, us_lottery
from harepro.papers.hafiscal.model.patience import Patience, solve_group
from harepro.papers.hafiscal.model.population import cross_section_sample, death_rates
from harepro.papers.hafiscal.model.sampling import BATCHES, Simulated, jackknife_sums
from harepro.papers.hafiscal.model.wealth import wealth_moments
from harepro.support.errors import ModelError


def test_panel_agrees_with_histogram(small, types):
    steady = cross_section(small, types)
    ages = age_distribution(small.survival_probability, small.burn_in_quarters)
    slots, _ = cross_section_sample(small, types, 120_000, ages, stream(0, "test"))
    wealth = slots.assets * slots.permanent
    assert steady.mass.sum() == pytest.approx(1)
    assert slots.assets.mean() == pytest.approx(steady.mean_assets, rel=0.01)
    assert np.median(slots.assets) == pytest.approx(steady.median_assets, rel=0.015)
    assert slots.permanent.mean() == pytest.approx(steady.mean_income, rel=0.006)
    assert wealth.mean() == pytest.approx(steady.wealth.total.sum(), rel=0.015)
    simulated = 100 * Lorenz.of(wealth, np.ones(wealth.size)).share_of_poorest([0.4, 0.6, 0.8])
    assert simulated == pytest.approx(steady.wealth.share_of_poorest([0.4, 0.6, 0.8]), rel=0.02)


def test_mean_income_follows_from_ages_alone(small, types):
    ages = age_distribution(small.survival_probability, 60)
    expected = 6.2 * np.exp(0.32**2 / 2) * (ages @ small.income_growth_dropout ** np.arange(60))
    assert cross_section(small, types).mean_income == pytest.approx(expected)


def test_deaths_echo_the_age_limit(small):
    p = replace(small, burn_in_quarters=40, max_age=20, survival_probability=0.95)
    random = stream(0, "test")
    counters = 0.95 ** np.arange(41)
    ages, dead = random.choice(41, 200_000, p=counters / counters.sum()), []
    for _ in range(42):
        dead.append((ages >= 20) | (random.random(ages.size) > 0.95))
        ages = np.where(dead[-1], 1, ages + 1)
    assert death_rates(p, 2) == pytest.approx(np.mean(dead[40:], axis=1), abs=0.003)


def test_the_impatient_spend_a_prize_at_once_and_have_no_lorenz_curve(small):
    p = replace(small, lottery_households=2000, lottery_prize=0.5)
    impatient = solve_group(p, "dropout", Patience(0.01, 0))
    assert us_lottery(p, impatient, 0.3).by_year.value == pytest.approx([1, 0, 0, 0, 0], abs=1e-12)
    with pytest.raises(ModelError, match="nobody saves"):
        wealth_moments(cross_section(p, impatient), 0.3)


def test_quartiles_sharp_and_blurred():
    ranks = (np.arange(4000) + 0.5) / 4000
    assert quartile_means(ranks) == pytest.approx([0.125, 0.375, 0.625, 0.875])
    spill = 0.025**2 / 6 / 0.25
    assert quartile_means(ranks, 0.025) == pytest.approx([0.125 + spill, 0.375, 0.625, 0.875 - spill], abs=1e-7)


def test_jackknife_of_a_mean_is_the_usual_standard_error():
    values = stream(0, "test").normal(size=BATCHES)
    mean = Simulated(jackknife_sums(values) / jackknife_sums(np.ones(BATCHES)))
    assert (mean.value, mean.error) == pytest.approx((values.mean(), values.std(ddof=1) / BATCHES**0.5))


def test_us_estimation_recovers_known_discount_factors(small, monkeypatch):
    p = replace(small, burn_in_quarters=20, histogram_points=120, asset_grid_points=16, interest_factor=1.06)
    median, *lorenz = wealth_moments(cross_section(p, solve_group(p, "dropout", Patience(0.76, 0.22))), 0.2)
    monkeypatch.setitem(estimation.MEDIAN_WEALTH, "dropout", median)
    monkeypatch.setitem(estimation.LORENZ, "dropout", np.array(lorenz))
    found = estimation.estimate_group(p, "dropout", 0.2).patience
    assert (found.mean, found.spread) == pytest.approx((0.76, 0.22), abs=2e-4)


def test_norwegian_estimation_recovers_a_known_splurge(small, monkeypatch):
    p = replace(small, norway_households=1500, norway_annual_interest_factor=1.1, discount_factor_types=2)
    p = replace(p, norway_burn_in_quarters=30)
    truth = norway.moments(p, norway.solve(p, Patience(0.93, 0.05)), 0.35)
    monkeypatch.setattr(targets, "NORWAY_IMPC", truth.impc.value)
    monkeypatch.setattr(targets, "NORWAY_QUARTILE_MPC", truth.quartile_mpc.value)
    monkeypatch.setattr(targets, "US_LORENZ", truth.lorenz.value[20:100:20])
    monkeypatch.setattr(targets, "NORWAY_WEALTH_TO_INCOME", truth.wealth_to_income.value)
    monkeypatch.setattr(estimation, "NORWAY_SEARCH", ((0.3, 0.925, 0.045), *estimation.NORWAY_SEARCH[1:]))
    assert estimation.estimate_norway(p, True).values.value == pytest.approx([0.35, 0.93, 0.05], abs=5e-4)


def test_us_estimation_leaves_a_start_where_the_median_is_flat_at_zero(small, monkeypatch):
    p = replace(small, burn_in_quarters=20, histogram_points=120, asset_grid_points=16, interest_factor=1.06)
    p = replace(p, risk_aversion=0.5)
    median, *lorenz = wealth_moments(cross_section(p, solve_group(p, "dropout", Patience(0.91, 0.04))), 0.2)
    monkeypatch.setitem(estimation.MEDIAN_WEALTH, "dropout", median)
    monkeypatch.setitem(estimation.LORENZ, "dropout", np.array(lorenz))
    assert cross_section(p, solve_group(p, "dropout", Patience(0.745, 0.3))).median_assets == 0 < median
    assert estimation.estimate_group(p, "dropout", 0.2).distance < 0.01


def test_us_estimation_searches_again_if_it_ends_where_the_median_is_flat(small, monkeypatch):
    p = replace(small, burn_in_quarters=20, histogram_points=120, asset_grid_points=16, interest_factor=1.06)
    median, *lorenz = wealth_moments(cross_section(p, solve_group(p, "dropout", Patience(0.76, 0.22))), 0.2)
    monkeypatch.setitem(estimation.MEDIAN_WEALTH, "dropout", median)
    monkeypatch.setitem(estimation.LORENZ, "dropout", np.array(lorenz))
    searches = iter([lambda *_: (np.array([0.9, 0.8]), None), estimation.least_squares])
    monkeypatch.setattr(estimation, "least_squares", lambda *arguments: next(searches)(*arguments))
    assert estimation.estimate_group(p, "dropout", 0.2).distance < 0.01
