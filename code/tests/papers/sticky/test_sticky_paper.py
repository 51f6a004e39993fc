"""The regressions on the authors' stored series, the two data files, and the plan."""

import csv

import numpy as np
import pytest

from harepro.datasets.tables import read_table
from harepro.papers.sticky.__main__ import PAPER
from harepro.papers.sticky.evidence import united_states as evidence
from harepro.papers.sticky.model import dynamics
from harepro.papers.sticky.model.economy import aggregate_history
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline import ids
from harepro.pipeline.numbers import Numbers, gather
from harepro.pipeline.selection import select
from harepro.support.errors import InputError, ModelError


def targets():
    for name in ("published.csv", "checkpoints.csv"):
        with (PAPER.folder / name).open(newline="", encoding="utf-8") as file:
            yield from csv.DictReader(file)


def assert_on_target(results, count):
    rows = [row for row in targets() if row["id"] in results]
    assert len(rows) == count
    assert [
        row["id"] for row in rows if not abs(results[row["id"]] - float(row["value"])) <= float(row["tolerance"])
    ] == []


@pytest.fixture(scope="module")
def stored(data_file):
    names = ["DeltaLogC_me", "DeltaLogY", "A", "Delta8LogC", "Delta8LogY", "BigTheta", "MrkvState"]
    return read_table(data_file("sticky/SOEmarkovStickyData.txt"), names).to_numpy().T


def test_the_authors_series_gives_their_stata_output(stored):
    windows = dynamics.Windows(dict(zip(("dc", "dy", "a", "d8c", "d8y"), stored, strict=False)), 200, 1, 100)
    panel = dynamics.estimate(windows)
    assert_on_target(gather([Numbers(f"{stem}.*", panel) for stem in ("table3.sticky", "check.fixture.mean")]), 24 + 28)


def test_the_history_is_the_authors(stored):
    history = aggregate_history(Parameters())
    np.testing.assert_allclose(history.transitory[1002:], stored[5], rtol=1e-10)
    np.testing.assert_array_equal(history.states[1002:], stored[6])


@pytest.mark.parametrize(("seed", "correlation"), [(0, 0.88), (1, 0.0)])
def test_the_permanent_shock_foretells_growth_only_if_the_seeds_are_equal(seed, correlation):
    history = aggregate_history(Parameters(aggregate_shock_seed=seed))
    psi = history.growth / history.trends[history.states]
    assert np.corrcoef(psi[1:-1], np.diff(history.states)[1:])[0, 1] == pytest.approx(correlation, abs=0.02)


def test_the_us_table(data_file, computed):
    path = data_file("sticky/usData_20170927.xlsx")
    us, plan = evidence.read_us(path), PAPER.plan("full", data=path.parents[1])
    assert_on_target(computed(plan, "table2.nds", "check.us.nds"), 24 + 11)
    with pytest.raises(InputError, match="expectations start in 1978"):
        evidence.us_panel(Parameters(us_last_quarter="1975Q4"), us, "nds")


def test_the_habit_histogram(data_file, computed):
    plan = PAPER.plan("full", data=data_file("sticky/habit.dta").parents[1])
    results = computed(plan, "figure1", "check.habit")
    assert results.pop("figure1.median.macro") == pytest.approx(0.66)  # which the paper cuts to 0.6
    assert_on_target(results, 56 + 3)


def test_min_has_the_cheap_numbers_of_the_text_and_of_table5():
    chosen = [output for output, _ in select(PAPER.plan("min"), (), lambda file: None).chosen]
    numbers = [name for output in chosen if output.title is None for name in output.ids]
    assert {"text.extra_lag.q4", "text.alt_rule.sd", "table5.soe.cost"} <= set(numbers)
    assert not {"text.forced_update.chi", "text.recipient_gap", "table5.dsge.cost"} & set(numbers)
    assert {"table5", "text"} & {output.ids[0] for output in chosen if output.title} == {"table5"}


def test_without_deaths_only_the_values_of_lives_fail(small, computed):
    plan = PAPER.plan("min", small(death_probability=0, discount_factor_soe=0.93))
    with pytest.raises(ModelError, match="no life began and ended"):
        computed(plan, "check.soe.sticky.birth_value")
    assert computed(plan, "check.draws.completed_lives") == {"check.draws.completed_lives": 0}
    chosen = select(plan, (), lambda file: None).chosen
    [shared] = [step for output, step in chosen if "check.micro.observations" in output.ids]
    assert shared.compute()["check.micro.observations"] > 0


def test_every_target_has_exactly_one_group_of_results_and_the_fixture_feeds_none():
    outputs = PAPER.plan("full").outputs
    groups = [output.ids for output in outputs if output.title is None]
    for row in list(targets())[::7]:
        assert sum(ids.covered(patterns, row["id"]) for patterns in groups) == 1, row["id"]
    assert {file.name for output in outputs for file in output.step.files} == {"habit.dta", "usData_20170927.xlsx"}


@pytest.mark.parametrize(
    "changes",
    [
        {"growth_min": 1.01},
        {"periods": 1100},
        {"capital_output_ratio": 30},
        {"parker_beta_spread": 0.1},
        {"parker_type_count": 20, "households": 15},
        {"us_first_quarter": "1960"},
        {"us_first_quarter": "2017Q1"},
    ],
)
def test_values_that_do_not_fit_together_are_refused_by_name(changes):
    with pytest.raises(InputError, match=next(iter(changes))):
        Parameters(**changes)
