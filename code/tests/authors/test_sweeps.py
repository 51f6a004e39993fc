"""Sweeps of an author's paper."""

from pathlib import Path

import numpy as np
import pytest

import harepro
from harepro.pipeline.home import Home


def test_a_command_surveys_the_folder_once(author, monkeypatch):
    author.table()
    surveys, usual = [], Home.survey
    monkeypatch.setattr(Home, "survey", lambda *arguments: surveys.append(arguments) or usual(*arguments))
    author("verify")
    assert len(surveys) == 1
    author("sweep", "--grid", "years=1,2,3", "--only", "table1.whole", "--jobs", 1)
    assert len(surveys) == 2


def test_sweeps_under_other_config_files_keep_their_own_tables(author):
    for rate in (0.25, 1):
        Path("rate.toml").write_text(f"rate = {rate}")
        author("sweep", "--grid", "years=1", "--config", "rate.toml", "--only", "table1.whole", "--jobs", 1)
    rows = [path.read_text().splitlines()[1] for path in Path("outputs/sweeps").glob("*/sweep.csv")]
    assert sorted(float(row.split(",")[2]) for row in rows) == pytest.approx([0.5, 0.8])


def test_a_sweep_over_numpys_integers_can_be_written(author):
    swept = harepro.sweep(author.folder, only="table1.whole", years=np.arange(1, 3), rate=np.int64(1), out="out")
    assert swept.value.tolist() == [0.5, 0.75] and len(list(Path("out/sweeps").glob("*/sweep.csv"))) == 1


def test_a_mistake_at_every_point_names_its_line(author):
    author.edit("later(np.median, bonds)", "np.median(bonds)")
    assert 'paper.py", line 23, in table1' in author("sweep", "--grid", "years=1,2", status=2)
