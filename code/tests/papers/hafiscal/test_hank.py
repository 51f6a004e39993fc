"""The HANK Jacobians against brute force and the budget, and the equilibrium against its linearised equations."""

import numpy as np
import pytest

from harepro.papers.hafiscal.model import hank
from harepro.papers.hafiscal.model.hank_household import (
    INPUTS,
    STEP,
    conditions,
    type_block,
    type_problem,
    with_splurge,
)
from harepro.papers.hafiscal.model.household import consumption_at

BETA, DATE, QUARTERS = 0.93, 3, 8


@pytest.fixture(scope="module")
def block(small):
    return type_block(small, BETA)


@pytest.fixture(scope="module")
def transition_path(small):
    """Consumption and assets when one input is foreseen to change in one quarter."""
    (problem, histogram), steady = type_problem(small, BETA), conditions(small, 1)
    last = problem.stationary(steady.incomes, steady.chain.transition, steady.interest, exact=True)
    usual = histogram.grid - consumption_at(last, histogram.grid)[0]
    moves, start = histogram.moves(usual, steady), np.eye(1, usual.size, 50)[0]
    for _ in range(400):
        start = moves @ start

    def path(**changes):
        entering, policies = [conditions(small, 1, **changes) if t == DATE else steady for t in range(QUARTERS)], [last]
        for each in entering[:0:-1]:
            policies.append(
                problem.choose(problem.prospect(policies[-1], each.incomes, each.interest), each.chain.transition)
            )
        mass, assets, totals = start, usual, []
        for each, policy in zip(entering, reversed(policies), strict=True):
            mass, spent = histogram.moves(assets, each) @ mass, consumption_at(policy, histogram.grid)[0]
            assets = histogram.grid - spent
            totals.append([mass @ spent.ravel(), mass @ assets.ravel()])
        return np.transpose(totals)

    return path


@pytest.mark.parametrize("name", INPUTS)
def test_fake_news_agrees_with_brute_force(block, transition_path, name):
    brute = (transition_path(**{name: STEP}) - transition_path()) / STEP
    for outcome, column in zip(("consumption", "assets"), brute, strict=True):
        assert block.jacobians[outcome][name][:QUARTERS, DATE] == pytest.approx(column, abs=2e-3 * np.abs(column).max())


def test_a_transfer_is_spent_or_saved_by_the_survivors(small, block):
    spent, saved = (block.jacobians[outcome]["transfer"] for outcome in ("consumption", "assets"))
    resources = small.survival_probability * (np.eye(30) + small.interest_factor * np.eye(30, k=-1) @ saved)
    assert spent + saved == pytest.approx(resources, abs=1e-6)


def test_steady_state_balances_the_budget_and_the_labour_market(small):
    steady = hank.steady_state(small)
    lost = small.hank_job_loss * steady.employment
    assert lost == pytest.approx(steady.matching_efficiency * steady.tightness**0.35 * (1 - steady.employment))
    coupons = (1 + steady.coupon_decay * steady.bond_price - steady.bond_price) * steady.bonds
    benefits = 0.35 * lost * (1 + 1 / 3)
    assert steady.government_purchases + coupons + benefits == pytest.approx(0.3 * steady.employment)


@pytest.mark.parametrize(("rule", "taxes_adjust"), [("taylor", True), ("fixed_nominal", False), ("fixed_real", True)])
def test_equilibrium_satisfies_the_linearised_equations(small, block, rule, taxes_adjust):
    p, steady, t = small, hank.steady_state(small), np.arange(30)
    transfer, ui, cut = 0.01 * (t == 0), 0.2 * (t < 4), 0.02 * (t < 8)
    d = hank.economy(p, block, rule, taxes_adjust=taxes_adjust).respond(transfer=transfer, ui=ui, tax_cut=cut)
    lag, lead = np.eye(30, k=-1), np.eye(30, k=1)
    R, N, omega = 1.01, steady.employment, steady.separation_rate
    q, B, delta = steady.bond_price, steady.bonds, steady.coupon_decay
    filling = -0.65 / 0.35 * d["eta"] / p.hank_job_finding
    h = d["w"] - 0.07 * (filling - (1 - omega) / R * (lead @ filling + d["r_ante"] / R))
    correction = 0.015 * q * lag @ d["B"] / steady.output
    tau, purchases = (correction - cut, 0) if taxes_adjust else (-cut, -correction)
    benefits = 0.35 * (d["U1"] + d["U2"]) + 0.7 * ui * steady.unemployment[2:].sum()
    outlays = delta * B * d["q"] + R * q * lag @ d["B"] + purchases + transfer + benefits
    inputs = {"transfer": transfer, "ui": ui, "wage": d["w"] - tau / 0.7, "job_finding": d["eta"], "interest": d["r"]}
    assets = sum(with_splurge(block, 0.3).jacobians["assets"][name] @ path for name, path in inputs.items())
    real_rate = {
        "taylor": 1.5 * d["pi"] - R * lead @ d["pi"],
        "fixed_nominal": -R * lead @ d["pi"],
        "fixed_real": 0 * t,
    }
    for left, right in (
        (d["N"], (1 - (1 - omega) * N) * d["eta"] + (1 - omega) / 3 * lag @ d["N"]),
        (d["w"], 0.837 * lag @ d["w"] + 0.163 * d["N"] / N),
        (d["pi"], 6 / 96.9 * h / steady.productivity + lead @ d["pi"] / R),
        (d["r_ante"], real_rate[rule]),
        (d["q"], (delta * lead @ d["q"] - q * d["r_ante"]) / R),
        (d["r"], (delta * d["q"] - R * lag @ d["q"]) / q),
        (q * d["B"] + B * d["q"], outlays - N * tau - 0.3 * (d["N"] + N * d["w"])),
        (q * d["B"] + B * d["q"], assets),
    ):
        assert left == pytest.approx(right, abs=1e-10)
    assert np.abs(d["N"]).max() > 1e-3
