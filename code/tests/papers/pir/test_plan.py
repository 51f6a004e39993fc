"""What the paper declares, without computing it."""

import pytest

from harepro.audit.scorecard import target_rows
from harepro.papers.pir.__main__ import PAPER
from harepro.pipeline import ids
from harepro.pipeline.selection import select
from harepro.pipeline.steps import ancestry


def test_every_target_is_declared_and_just_the_raw_surveys_rows_need_an_unpinned_file():
    groups = [output for output in PAPER.plan("full").outputs if output.title is None]
    for row in target_rows(PAPER):
        covering = [output for output in groups if ids.covered(output.ids, row["id"])]
        assert covering, row["id"]
        unpinned = any(not PAPER.sources[file.name].sha256 for output in covering for file in output.step.files)
        assert unpinned == (row["basis"].startswith("needs") or row["id"].startswith("density.count")), row["id"]


@pytest.mark.parametrize("name", ["table4", "figure5", "figure6"])
def test_min_makes_the_main_exhibits_without_a_file(name):
    chosen = select(PAPER.plan("min"), [name], lambda file: "absent").chosen
    assert any(output.ids == (name,) for output, _ in chosen)


def test_one_number_solves_one_economy():
    chosen = select(PAPER.plan("full"), ["table4.hpr.pe.gini"], lambda file: None).chosen
    names = [step.name for step in ancestry(step for _, step in chosen)]
    assert names[:-1] == ["survival", "hpr pe"]
