"""The one-account household as another paper would use it: Huggett's, who may borrow."""

from dataclasses import replace

import numpy as np
import pytest

from harepro import households
from harepro.households import Inputs, OneAccount
from harepro.numerics.grids import nested_log_grid
from harepro.numerics.interpolation import interpolate
from harepro.numerics.sequence_space import load_sequence_jacobian
from harepro.support.caveats import CaveatWarning, tentatively, unchecked
from harepro.support.errors import InputError

INCOME = households.income_process(states=4, persistence=0.6, log_sd=0.4)
INPUTS = Inputs(income=1, discount_factor=0.95, interest_rate=0.02, limit=-2)
HUGGETT = OneAccount(INCOME, nested_log_grid(0, 40, 80, nests=2) - 2, elasticity=0.5)


@pytest.fixture(scope="module")
def steady():
    return households.steady_state(HUGGETT, INPUTS)


def test_income_has_mean_one_and_the_moments_asked_for():
    logs = np.log(INCOME.nodes) - INCOME.stationary @ np.log(INCOME.nodes)
    assert INCOME.stationary @ INCOME.nodes == pytest.approx(1)
    assert INCOME.stationary @ logs**2 == pytest.approx(0.4**2) and INCOME.transition @ logs == pytest.approx(
        0.6 * logs
    )


def test_borrowers_agree_with_sequence_jacobian(steady):
    block = load_sequence_jacobian().hetblocks.hh_sim.hh
    given = dict(a_grid=HUGGETT.grid, y=INCOME.nodes, Pi=INCOME.transition, r=0.02, beta=0.95, eis=0.5)
    given["Va"] = (0.1 * (HUGGETT.cash(INPUTS) + 2)) ** -2  # its own first guess is not made for debts
    theirs = block.steady_state(given, backward_tol=1e-11)
    assert steady.assets == pytest.approx(theirs["A"], abs=1e-6) and steady.assets < 0
    assert steady.choices.consumption == pytest.approx(theirs.internals["hh"]["c"], abs=1e-6)


@pytest.mark.parametrize("shock", ["return", "discount_factor", "lump_sum"])
def test_jacobians_agree_with_a_transition(steady, shock):
    path = [INPUTS.raised(shock, 1e-6 * (t == 3)) for t in range(8)]
    moved, calm = (households.transition(steady, each, steady.distribution)[0] for each in (path, [INPUTS] * 8))
    jacobian = unchecked(households.jacobians, steady, 8, 1e-6, [shock]).of["assets"][shock]
    assert (moved - calm) / 1e-6 == pytest.approx(jacobian[:, 3], rel=1e-3, abs=1e-4)


@pytest.mark.parametrize(
    "mistake",
    [
        lambda steady: households.income_process(3, 1.0, 0.2),
        lambda steady: replace(HUGGETT, grid=[0, 2, 1]),
        lambda steady: replace(HUGGETT, elasticity=0),
        lambda steady: households.steady_state(replace(HUGGETT, grid=[-2, 0, 5]), INPUTS, near=steady),
        lambda steady: households.transition(steady, [INPUTS], steady.distribution.T),
        lambda steady: HUGGETT.settle(steady.values, INPUTS, periods=1),
        lambda steady: HUGGETT.solve_back(steady.values, INPUTS, periods=1, kept=0),
        lambda steady: HUGGETT.solve_back(steady.values, INPUTS, periods=1, kept=1, error=np.zeros((1, 1, 1))),
        lambda steady: households.jacobians(steady, 0, 1e-4),
        lambda steady: households.jacobians(steady, 5, 1e-4, shocks=["wage"]),
        lambda steady: households.jacobians(steady, 5, 1e-4, outcomes=["consumption"]),
    ],
)
def test_mistakes_are_refused(steady, mistake):
    with pytest.raises(InputError):
        mistake(steady)


@pytest.mark.parametrize(
    ("grid", "words"),
    [(np.linspace(-2, -1.5, 30), "raise the top of the grid"), (HUGGETT.grid + 0.05, "start the grid at the limit")],
)
def test_a_grid_that_does_not_hold_the_households_is_named(grid, words):
    with pytest.warns(CaveatWarning, match=words):
        households.steady_state(replace(HUGGETT, grid=grid), INPUTS)


def test_the_impcs_add_up_to_one_or_the_horizon_is_named():
    with tentatively() as caveats:
        steady = households.steady_state(HUGGETT, INPUTS)
        long = households.jacobians(steady, 100, 1e-4)
        assert not caveats and 1.02 ** -np.arange(100) @ long.M[:, 0] == pytest.approx(1, abs=1e-3)
        short = households.jacobians(steady, 10, 1e-4)
    assert f"add up to {1.02 ** -np.arange(10) @ short.M[:, 0]:.3f}" in caveats[0].message


class Plain(OneAccount):
    """One period at a time, in numpy."""

    def choose(self, future, inputs):
        endogenous = (inputs.discount_factor * self.income.transition @ future[0]) ** -self.elasticity + self.grid
        cash = self.cash(inputs)
        saving = np.maximum(
            [interpolate(x, at, self.grid) for x, at in zip(cash, endogenous, strict=True)], inputs.limit
        )
        marginal_utility = (cash - saving) ** (-1 / self.elasticity)
        choices = households.OneAccountChoices(self.grid, saving, cash - saving, marginal_utility)
        return (1 + inputs.interest_rate) * marginal_utility[None], choices


def test_periods_taken_in_batches_agree_with_one_at_a_time(steady):
    plain = households.steady_state(Plain(INCOME, HUGGETT.grid, HUGGETT.elasticity), INPUTS)
    assert plain.distribution == pytest.approx(steady.distribution, abs=1e-10)
    wanted = 130, 1e-4, ["income", "return", "limit"], ["assets", "marginal_utility"]  # over two batches
    quick, slow = (households.jacobians(each, *wanted).of for each in (steady, plain))
    for outcome, by_shock in slow.items():
        for shock, jacobian in by_shock.items():
            assert quick[outcome][shock] == pytest.approx(jacobian, abs=1e-8)


def test_no_shortcut_passes_over_a_subclasss_own_choices():
    class Taxed(OneAccount):
        def choose(self, future, inputs):
            return super().choose(future, replace(inputs, lump_sum=-0.1))

    taxed = households.steady_state(Taxed(INCOME, HUGGETT.grid, HUGGETT.elasticity), INPUTS)
    alike = households.steady_state(HUGGETT, replace(INPUTS, lump_sum=-0.1))
    assert taxed.assets == pytest.approx(alike.assets, abs=1e-6)
    assert pytest.approx(households.jacobians(alike, 100, 1e-4).A, abs=1e-6) == households.jacobians(taxed, 100, 1e-4).A


@pytest.mark.parametrize("smooth", [True, False])
def test_distant_columns_agree_with_a_transition(smooth, monkeypatch):
    if not smooth:
        monkeypatch.setattr("harepro.numerics.distant_news.ROUNDING", -1)
    patient = households.steady_state(HUGGETT, replace(INPUTS, discount_factor=0.972))
    jacobian = unchecked(households.jacobians, patient, 150, 1e-5).A
    paths = ([patient.inputs.raised("income", step * (t == 101)) for t in range(150)] for step in (1e-5, 0))
    moved, calm = (households.transition(patient, each, patient.distribution)[0] for each in paths)
    assert abs(jacobian[0, 101]) > 1e-5 and (moved - calm) / 1e-5 == pytest.approx(jacobian[:, 101], rel=1e-3)
