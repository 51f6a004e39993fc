"""What the paper declares: its ids, what each of them needs, and which settings it refuses."""

import csv

import pytest

from harepro.papers.hafiscal.__main__ import PAPER
from harepro.papers.hafiscal.parameters import Parameters
from harepro.pipeline.ids import covered, covers
from harepro.pipeline.steps import ancestry
from harepro.support.errors import InputError


def steps_behind(plan, name):
    (output,) = (each for each in plan.outputs if each.title is None and covered(each.ids, name))
    return {step.name for step in ancestry([output.step])} - {output.step.name}


@pytest.mark.parametrize("file", ["published.csv", "checkpoints.csv"])
def test_every_number_is_declared_exactly_once(file):
    patterns = [each for output in PAPER.plan("full").outputs if output.title is None for each in output.ids]
    with (PAPER.folder / file).open(encoding="utf-8") as rows:
        for row in csv.DictReader(rows):
            stem, depth = row["id"].split(".")[0], row["id"].count(".")
            near = [each for each in patterns if each.startswith(stem) and each.count(".") == depth]
            assert sum(covers(each, row["id"]) for each in near) == 1, row["id"]


def test_main_exhibits_need_no_file_in_min():
    made = {each.ids[0] for each in PAPER.plan("min").outputs if each.profile == "min" and not each.step.files}
    assert made >= {*(f"table{n}" for n in (1, 2, 3, 4, 5, 6, 7, 9)), *(f"figure{n}" for n in range(1, 7))}


def test_one_multiplier_runs_only_its_own_two_scenarios():
    needed = steps_behind(PAPER.plan("full"), "table6.multiplier.tax.no_ad")
    assert {name for name in needed if "solve" not in name} == {"us: population", "us: tax, no_ad", "us: none, no_ad"}


def test_estimates_feed_the_experiments_only_on_request():
    needed = steps_behind(PAPER.plan("full", Parameters(use_estimates=True)), "table7.welfare.ui.normal")
    assert needed >= {"norway: estimate", "us: estimate dropout", "us: estimate college"}


def test_a_group_with_no_share_is_left_out():
    p = Parameters(population_share_dropout=0)
    assert p.shares == pytest.approx({"highschool": 0.527 / 0.907, "college": 0.38 / 0.907})
    assert not any("dropout" in name for name in PAPER.plan("max", p).steps)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({f"population_share_{group}": 0 for group in ("dropout", "highschool", "college")}, "at least one group"),
        ({"recession_unemployment_multiple": 12}, "unemployment_rate_dropout"),
        ({"check_phaseout_start": 40}, "check_phaseout_end"),
        ({"hank_job_loss": 0.5}, "separation rate"),
    ],
)
def test_values_that_do_not_fit_together_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        Parameters(**changes)
