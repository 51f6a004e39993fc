"""`harepro new`, and the example. ci/project tries a project's installation and image."""

import csv
import json
import subprocess
import sys
import tomllib
import zipfile
from importlib import metadata
from pathlib import Path

import pytest

from harepro.project import new, origin

ROOT = Path(__file__).resolve().parents[3]
EXAMPLE = ROOT / "examples/aiyagari"


def test_a_new_project_runs_passes_its_tests_and_is_never_overwritten(author):
    author.harepro("new", "Two words")
    assert "Two-words: No reference run" in author.harepro("run", "./Two words")
    subprocess.run([sys.executable, "-P", "-m", "pytest", "-q"], cwd="Two words", check=True)
    required = ["Dockerfile", "reproduce.sh", "LICENSE", "CITATION.cff", "binder/environment.yml", ".github/workflows"]
    assert all(Path("Two words", name).exists() for name in required)
    wheel = zipfile.ZipFile(Path("Two words", origin.WHEEL))
    assert {"harepro/guard/shake.c", "harepro/_shipped/template/paper.py"} <= set(wheel.namelist())

    Path("Two words/paper.py").write_text("mine")
    assert "nothing is ever overwritten" in author.harepro("new", "Two words", status=2)
    assert Path("Two words/paper.py").read_text() == "mine"
    assert "one of harepro's own" in author.harepro("new", "ikc", status=2) and not Path("ikc").exists()


def test_a_wheel_carries_all_that_a_project_shares():
    built = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]["targets"]["wheel"]
    assert [name for name in new.SHARED if not {name, name.partition("/")[0]} & built["force-include"].keys()] == []


@pytest.mark.parametrize("scheme", ["https://localhost", "file://"])
def test_harepro_comes_from_its_git_url_unless_only_this_machine_has_that(monkeypatch, scheme):
    came = {"url": f"{scheme}/harepro.git", "vcs_info": {"vcs": "git", "commit_id": "a1"}}
    kind = type(metadata.distribution("harepro"))
    usual = kind.read_text
    monkeypatch.setattr(
        kind,
        "read_text",
        lambda self, name: json.dumps(came) if name == "direct_url.json" else usual(self, name),
    )
    requirement, files = origin.origin()
    remote = ("harepro @ git+https://localhost/harepro.git@a1", [])
    assert (requirement, list(files)) == (remote if "https" in scheme else (f"./{origin.WHEEL}", [origin.WHEEL]))


def test_aiyagari_is_short_and_is_what_the_tutorial_shows(author):
    source = (EXAMPLE / "paper.py").read_text()
    assert len(source.splitlines()) <= 120 and all(block in source for block in author.blocks("python")[1:-1])
    assert set(author.blocks("csv")[0].splitlines()) <= set((EXAMPLE / "published.csv").read_text().splitlines())


def test_aiyagari_misses_the_printed_table_and_nears_kirkbys_when_refined(author):
    printed = author.harepro("run", EXAMPLE)
    assert "reference run: identical" in printed and "Printed numbers that reproduce: 2 of 48" in printed
    author.harepro("run", EXAMPLE, "--only", "table2.return.sigma40.rho90", "--refine", "--out", "finer")
    with (EXAMPLE / "published.csv").open() as theirs, Path("finer/min/aiyagari/refined.csv").open() as ours:
        kirkby = {row["id"]: float(row["value"]) for row in csv.DictReader(theirs)}
        gaps = [float(row["refined"]) - kirkby[row["id"].replace("table2", "kirkby")] for row in csv.DictReader(ours)]
    assert len(gaps) == 3 and max(map(abs, gaps)) < 0.02
