"""Far from the paper's values, a number is right, or warned of, or refused."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from harepro.papers.pir.__main__ import PAPER
from harepro.papers.pir.model.equilibrium import general_equilibrium, partial_equilibrium
from harepro.papers.pir.model.life_cycle import survival_rates
from harepro.papers.pir.parameters import Parameters, finer
from harepro.support.caveats import NoAnswerError, tentatively


def solved(model="baseline", solve=partial_equilibrium, p=None, **changes):
    p = replace(p or Parameters(), **changes)
    with tentatively() as caveats:
        return solve(p, model, survival_rates(p)), {each.check: each for each in caveats}


def test_an_income_grid_that_fails_grossly_is_widened_unless_the_user_set_it():
    economy, caveats = solved(permanent_sd=0.005)
    assert economy.income == pytest.approx(4.02, abs=0.005)
    assert economy.inequality.gini == pytest.approx(0.51, abs=0.01)
    assert "income_grid_top=1000" in caveats["widened"].message
    economy, caveats = solved(permanent_sd=0.005, income_grid_top=3)
    assert economy.income < 3 and "raise income_grid_top" in caveats["income grid with one type"].message


@pytest.mark.parametrize(
    ("fault", "remedy", "check"),
    [
        ({"discount_factor": 1.02}, {"asset_max": 50}, "asset_max"),
        ({"asset_points": 12}, {"asset_points": 50}, "spacing of asset_points"),
        ({"cash_points": 10}, {"cash_points": 40}, "spacing of cash_points"),
        ({"perm_points": 25}, {"perm_points": 200}, "perm_points"),
        ({"shock_nodes": 2}, {"shock_nodes": 5}, "shock_nodes"),
    ],
)
def test_a_check_names_the_parameter_that_mends_it(fault, remedy, check):
    assert next(iter(remedy)) in solved(**fault)[1][check].message
    assert check not in solved(**fault | remedy)[1]


def test_prices_from_a_coarse_grid_do_not_clear_the_market():
    assert "ge_cash_points" in solved("lpr", general_equilibrium, ge_cash_points=7)[1]["capital market"].message


def test_without_workers_there_is_no_general_equilibrium():
    with pytest.raises(NoAnswerError, match="nobody is employed"):
        solved("hprur", general_equilibrium, stay_unemployed_shift=0)


def test_what_draws_no_warning_is_near_its_refined_value():
    generator, quiet = np.random.default_rng(0), 0
    ranges = {"risk_aversion": (0.5, 8), "discount_factor": (0.85, 1.02), "permanent_sd": (0.01, 0.25)}
    for _ in range(8):
        p = Parameters(**{name: generator.uniform(*ends) for name, ends in ranges.items()})
        economy, caveats = solved(p=p)
        if caveats.keys() <= {"perm_points"}:  # which the paper's own grid fails
            quiet, better = quiet + 1, solved(p=finer(p))[0]
            assert economy.wealth_income == pytest.approx(better.wealth_income, rel=0.1)
            assert economy.income == pytest.approx(better.income, rel=0.01)
    assert 0 < quiet < 8


def test_the_top_that_is_advised_with_a_life_table_holds_its_incomes():
    survival, p = np.linspace(0.999, 0.92, 60), Parameters(cash_points=12)
    with tentatively() as caveats:
        partial_equilibrium(p, "baseline", survival)
    messages = {each.check: each.message for each in caveats}
    assert "widened" not in messages
    with tentatively() as caveats:
        top = float(messages["income grid with a life table"].split()[-1])
        partial_equilibrium(replace(p, income_grid_top=top), "baseline", survival)
    assert "income grid with a life table" not in {each.check for each in caveats}


def test_on_lprs_grid_hpr_keeps_its_income_and_a_wider_grid_stays():
    lost, (wide, caveats) = solved("hpr")[1]["income grid with types"], solved("hpr", narrow_income_grid=False)
    assert lost.size > 0.05 and "income grid with types" not in caveats
    assert wide.income == pytest.approx(solved("lpr")[0].income, rel=0.001)
    same_top = solved("hpr", income_grid_top=np.exp(20 * Parameters().low_permanent_sd / np.sqrt(0.006)))[0]
    assert wide.inequality.gini == pytest.approx(same_top.inequality.gini, abs=1e-6)
    assert solved(narrow_income_grid=False)[0].assets == solved()[0].assets


@pytest.mark.parametrize("model", ["baseline", "hpr", "shprur"])
@pytest.mark.parametrize("factor", [0.9, 1.1])
def test_changes_of_a_tenth_stay_within_the_recorded_caveats(model, factor):
    with (PAPER.folder / "caveats.csv").open(newline="", encoding="utf-8") as file:
        up_to = {row["check"]: float(row["up_to"]) for row in csv.DictReader(file)}
    names = ("permanent_sd", "initial_income_sd", "growth_spread", "risk_aversion")
    caveats = solved(model, **{name: factor * getattr(Parameters(), name) for name in names})[1]
    assert caveats and [name for name, each in caveats.items() if each.size > up_to.get(name, 0)] == []
