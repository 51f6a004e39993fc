"""The simulation against its budget and its probabilities, and the statistics against a table of household-years."""

from dataclasses import replace

import numpy as np
import pytest

from harepro.numerics.streams import stream
from harepro.papers.mortgage.__main__ import PAPER
from harepro.papers.mortgage.evidence.bank import typed_bank_moments
from harepro.papers.mortgage.model import moments
from harepro.papers.mortgage.model.economy import Economy
from harepro.papers.mortgage.model.fit import fit
from harepro.papers.mortgage.model.loan import Loan
from harepro.papers.mortgage.model.runs import Run
from harepro.papers.mortgage.model.simulation import FORCED, GONE, MOVES, STAYS, VOLUNTARY, draw_paths, simulate
from harepro.publish.render import render


def measured(p, owner, panels):
    return moments.measure(Loan(Economy(p)), owner.first_staying_value[p.initial_rate_case - 1], panels)


def test_paths_have_the_odds_that_households_expect_but_for_the_boost(small):
    p = replace(small, aggregate_paths=20_000, house_bust_boost=0.25)
    economy, paths = Economy(p), draw_paths(p, 0)
    pair, rises = (4 * paths.state[:-1] + paths.state[1:]).ravel(), np.diff(paths.h, axis=0).ravel() == 0
    counts = np.bincount(pair).reshape(4, 4)
    np.testing.assert_allclose(counts / counts.sum(axis=1, keepdims=True), economy.rate_transition, atol=0.007)
    rising = np.bincount(pair, rises).reshape(4, 4) / counts
    np.testing.assert_allclose(rising, np.maximum(economy.house_rises - 0.25, 0), atol=0.035)
    assert (paths.state[0] == p.initial_rate_case - 1).all()
    np.testing.assert_array_equal(np.diff(paths.k, axis=0), paths.state[:-1] // 2)


def test_households_follow_their_policies_and_pay_the_true_outlay(small, owner):
    p, panel = small, simulate(small, owner, 0)
    economy, paths = Economy(p), panel.paths
    loan, seen = Loan(economy), set()
    for path, n in np.ndindex(p.aggregate_paths, 5):
        carried = 0.0
        for t in range(1, 21):
            k, h, state = (each[t - 1, path] for each in (paths.k, paths.h, paths.state))
            status, income = panel.status[t - 1, path, n], panel.income[t - 1, path, n]
            ((bad, _),) = np.argwhere(economy.income(t) == income)
            resources = carried + (1 - p.income_tax_rate) * income
            cash = np.clip(resources, 1, np.exp(p.cash_log_step * (p.cash_points - 1)))
            at = k, bad, h, state, round(np.log(cash) / p.cash_log_step)
            seen.add(status)
            assert (status == FORCED) == (resources < 0)
            if status in (STAYS, VOLUNTARY):
                assert (status == VOLUNTARY) == owner.leaves[t][at]
            if status != STAYS:
                assert (panel.status[t:, path, n] == GONE).all()
                break
            consumption = np.exp(p.consumption_log_step * owner.choices[t][at])
            assert panel.consumption[t - 1, path, n] == pytest.approx(consumption)
            carried = (cash - consumption) * economy.gross_return[state] - loan.outlay(t, k, h, state)
    assert seen == {STAYS, FORCED, MOVES, VOLUNTARY}


def test_shocks_are_those_of_numpys_float32_draws(small, owner):
    p = replace(small, aggregate_paths=41)  # so that a year ends within one of the generator's words
    economy, panel, random = Economy(p), simulate(p, owner, 3), stream(p.seed, "mortgage", "households", 3)
    loan, paths, same, bad = Loan(economy), panel.paths, economy.income_follows_house, 0
    for t in range(1, 21):
        draws, status = random.random((41, 15, 3), dtype=np.float32), panel.status[t - 1]
        bad += draws[..., 0] < (t > 1) * np.where(paths.h[t - 1] > paths.h[t - 2], same, 1 - same)[:, None]
        income = economy.income(t)[bad, 1 * (draws[..., 1] < 0.5)]
        np.testing.assert_array_equal(panel.income[t - 1], income * (status != GONE))
        moves = draws[..., 2] < loan.move_probability(t, loan.equity(t, paths.k[t - 1], paths.h[t - 1]))[:, None]
        np.testing.assert_array_equal(status == MOVES, moves & ~np.isin(status, (GONE, FORCED)))


def test_moves_and_permanent_shocks_have_their_odds(small, owner):
    p = replace(small, aggregate_paths=600, house_bust_boost=0.0)
    economy, panel = Economy(p), simulate(p, owner, 0)
    years = np.arange(1, 21)[:, None]
    has_equity = (Loan(economy).equity(years, panel.paths.k, panel.paths.h) > 0)[1:, :, None]
    solvent, moves = np.isin(panel.status[1:], (STAYS, MOVES, VOLUNTARY)), panel.status[1:] == MOVES
    assert moves[solvent & has_equity].mean() == pytest.approx(0.05, abs=0.004)
    assert moves[solvent & ~has_equity].mean() == pytest.approx(0.02, abs=0.006)
    assert not (panel.status[0] == MOVES).any()
    bad = np.isin(panel.income[1], economy.income(2)[1])
    same = (bad == panel.paths.h[1][:, None])[panel.status[1] != GONE]
    assert same.mean() == pytest.approx((1 + p.corr_income_house) / 2, abs=0.02)


def test_statistics_are_those_of_a_table_of_household_years(small, owner):
    p, panel = small, simulate(small, owner, 0)
    loan, found = Loan(Economy(p)), measured(p, owner, [panel])
    year, path, n = np.nonzero(panel.status)
    t, status, income = year + 1, panel.status[year, path, n], panel.income[year, path, n]
    k, h, state = (each[year, path] for each in (panel.paths.k, panel.paths.h, panel.paths.state))
    ltv, stays, sells = (t > 1) * loan.loan_to_value(t, k, h), status == STAYS, loan.equity(t, k, h) > 0
    for at, group in enumerate([~stays & ~sells, ~stays & sells, stays & (ltv >= 1), stays & (ltv < 1)]):
        burden = (loan.payment(t, k, state) - loan.economy.rent(t, h, state)) / income
        assert found.means["ltv"][at] == pytest.approx(ltv[group].mean())
        assert found.means["payment_less_rent_to_income"][at] == pytest.approx(burden[group].mean())
        earlier = panel.consumption[year - 1, path, n][group & (t > 1)]
        assert found.means["lagged_consumption"][at] == pytest.approx(earlier.mean())
    assert found.probability("default") == pytest.approx(np.sum(~stays & ~sells) / 600)

    chosen = np.isin(status, (FORCED, VOLUNTARY)) & (t >= 6) & (ltv > 1.41)
    before = year[chosen] - 4, path[chosen]
    change = income[chosen] - panel.income[*before, n[chosen]]
    payment = loan.payment(t[chosen] - 4, panel.paths.k[before], panel.paths.state[before])
    assert found.income_change.exits[-1] == chosen.sum() > 10
    assert found.income_change.percent[-1] == pytest.approx(100 * change.mean() / payment.mean())


def test_standard_errors_match_the_spread_across_repetitions(small, owner):
    p, data = replace(small, aggregate_paths=150, households_per_path=20), typed_bank_moments()
    runs = [Run(p.stigma, measured(p, owner, [simulate(p, owner, n)]), {}) for n in range(60)]
    bars, fits = [run.moments.income_change for run in runs], [fit(run, data) for run in runs]
    spread = np.std([each.percent for each in bars], axis=0)
    np.testing.assert_allclose(np.mean([each.error for each in bars], axis=0), spread, rtol=0.35)
    assert np.mean([each.error for each in fits]) == pytest.approx(np.std([each.loss for each in fits]), rel=0.35)


@pytest.mark.filterwarnings("ignore::harepro.support.caveats.CaveatWarning")
def test_empty_bins_are_missing_and_not_errors(small, computed):
    moving = replace(small, move_probability=1.0, underwater_move_ratio=1.0, stigma_candidates=(small.stigma,))
    plan = PAPER.plan("full", moving)
    assert computed(plan, "figure7.stigma", "best_stigma.value", "best_stigma.excess") == {}
    assert "None can be chosen" in plan.steps["exhibit best_stigma"].compute().note
    rows = render("t", plan.steps["exhibit table_described"].compute()).layout["rows"]  # which refuses a NaN
    assert rows[1][1:] == [""] * 4
