"""The authors' draws: that they stay the same, that they have the model's distribution, and what they give."""

import hashlib
import math
import random
from dataclasses import replace

import numpy as np
import pytest

from harepro.papers.hafiscal.model import draws, norway, replay
from harepro.papers.hafiscal.model.cross_section import cross_section
from harepro.papers.hafiscal.model.patience import Patience, solve_group
from harepro.papers.hafiscal.model.population import STATES, death_rates
from harepro.papers.hafiscal.model.scenario import Scenario, Stimulus
from harepro.papers.hafiscal.model.wealth import wealth_moments
from harepro.papers.hafiscal.parameters import Parameters


def digest(*arrays):
    return hashlib.sha256(b"".join(np.asarray(each, "<f8").tobytes() for each in arrays)).hexdigest()[:16]


def test_numpy_still_gives_the_streams_that_it_gave_the_authors():
    p = Parameters()
    first = draws.UsType(p, "dropout", 132, 0, draws.INCOME_SEED, p.max_age)
    histories, ages = zip(*first.burn_in(), strict=True)
    assert digest(*first.start()[:2], *np.concatenate(histories, axis=1), ages[-1]) == "ce14056707b1be0f"
    assert digest(*first.experiment(ages[-1], 40), first.laid_off()) == "f24d66566bb632b7"
    assert (
        digest(*draws.norwegian_quarters(replace(p, norway_burn_in_quarters=5), 7, 5000, after=1)) == "cce9a6da55fb04e1"
    )


def test_winning_quarters_are_those_of_pythons_own_generator():
    python = random.Random(55)
    assert draws.winning_quarters(35_000).tolist() == [python.randint(0, 3) for _ in range(35_000)]


def test_the_dropouts_median_is_the_printed_one_only_on_the_authors_draws(monkeypatch):
    p = Parameters(population_share_highschool=0, population_share_college=0)
    types = solve_group(p, "dropout", Patience(p.beta_mean_dropout, p.beta_spread_dropout))
    monkeypatch.setattr(replay, "STEADY_STATE", 4650)  # the dropouts among 50,000
    wealth = replay.wealth(p, types, p.splurge)
    assert wealth.medians["dropout"] == pytest.approx(4.64, abs=0.005)
    assert wealth.lorenz["dropout"][2:] == pytest.approx([0.5788, 3.5834], abs=5e-5)
    assert wealth_moments(cross_section(p, types), p.splurge)[0] < 4


def test_in_another_economy_the_replay_agrees_with_the_histogram(small, types):
    wealth, exact = replay.wealth(small, types, 0.2), wealth_moments(cross_section(small, types), 0.2)
    assert [wealth.medians["dropout"], *wealth.lorenz["all"]] == pytest.approx(exact, rel=0.05, abs=0.02)


def test_the_panel_has_the_models_unemployment_and_deaths(small, types):
    p = replace(small, max_age=30, recession_unemployment_multiple=3)
    theirs, other = (replay.panel(p, types, n).batch for n in (0, 1))
    assert not np.array_equal(theirs.draws, other.draws)
    for batch in (theirs, other):
        unemployed = [(each.row % STATES > 0).mean() for each in (batch.start, batch.onset)]
        assert unemployed == pytest.approx([0.085, 0.255], abs=0.015)
        assert (batch.newborns[:3] > 0).mean(axis=1) == pytest.approx(death_rates(p, 3), abs=0.015)


def test_norwegian_draws_have_the_models_unemployment_and_mean_income():
    p = Parameters(norway_burn_in_quarters=1, norway_unemployment_rate=0.2)
    law, (_, (luck, born)) = norway.law_of(p, 1), draws.norwegian_quarters(p, 1, 200_000, after=1)
    pair, job = np.divmod(25 * luck, 1)
    works = job < 0.8
    assert (works.mean(), (born > 0).mean()) == pytest.approx((0.8, 1 / 160), abs=0.002)
    assert np.bincount(pair[works].astype(int)) / works.sum() == pytest.approx(np.full(25, 0.04), abs=0.002)
    assert born[born > 0].mean() == pytest.approx(math.pow(1.01, 200) * law.permanent.mean(), rel=0.003)


@pytest.mark.parametrize(("ratio", "least", "most"), [(0.8, 0, 1e-9), (1.2, 0, 1e-9), (0.9, 1e-5, 3e-3)])
def test_interpolating_over_demand_is_exact_only_at_the_three_levels(small, types, ratio, least, most):
    exact, interpolated = (kind(small, types, Stimulus()) for kind in (Scenario, replay._OnThreeLevels))
    demand = np.full(exact.dates + 1, ratio**small.ad_elasticity)
    spent = [each.recession_rules(demand)[0].at(np.arange(12), 2.0) for each in (exact, interpolated)]
    assert least <= np.abs(spent[1] / spent[0] - 1).max() < most
