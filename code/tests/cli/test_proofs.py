"""The scripts that prove portability must be able to fail."""

import importlib
import json
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from harepro.support.errors import InputError

CI = Path(__file__).resolve().parents[3] / "ci"

# Takes qemu's arguments, `-cpu NAME -0 ARGV0 PROGRAM ...`, and emulates nothing.
IMPOSTOR = """#!/usr/bin/env bash
[ "$1" = --version ] || exec -a "$4" "${@:5}"
"""


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(CI)
    return importlib.import_module


@pytest.mark.parametrize(
    ("emulated", "holds", "said"),
    [
        ({"a": "1", "b": "2"}, True, "identical"),
        ({"a": "1", "b": "x"}, False, "Differs on Haswell: b"),
        ({"a": "1"}, False, "Differs on Haswell: b"),
        ({"a": "1", "b": "2", "c": "3"}, False, "Differs on Haswell: c"),
    ],
)
def test_the_proof_needs_equal_bytes(script, capsys, emulated, holds, said):
    checksums = {"toy": {"native": {"a": "1", "b": "2"}, "Haswell": emulated}}
    assert script("portability").conclude(checksums, ["Haswell"]) == holds
    assert said in capsys.readouterr().out


def test_a_run_whose_workers_escape_the_emulator_is_refused_and_the_others_are_kept(checkout, tmp_path):
    if sys.platform != "linux" or sys.prefix == sys.base_prefix:
        pytest.skip("needs Linux and a virtual environment")
    shutil.copytree(CI, tmp_path / "ci")
    (tmp_path / "qemu-x86_64").write_text(IMPOSTOR)
    (tmp_path / "qemu-x86_64").chmod(0o755)
    path = f"{tmp_path}{os.pathsep}{os.environ['PATH']}"

    def prove(*arguments):
        command = [sys.executable, "ci/portability.py", "--cpu", "Haswell", "--jobs", "1", *arguments]
        environment = os.environ | {"PATH": path, "PYTHONPATH": str(checkout / "code")}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    first = prove("--only", "text")
    assert first.returncode == 1 and "toy on Haswell: not every worker was emulated" in first.stderr
    (kept,) = (tmp_path / "build/portability").iterdir()
    assert sorted(path.parts[-3] for path in kept.glob("*/toy/checksums.json")) == ["native"]

    # Had the emulated run finished with other bytes, the next call would say so without computing anything.
    checksums = json.loads((kept / "native/toy/checksums.json").read_text())
    (kept / "Haswell/toy/checksums.json").write_text(json.dumps(checksums | {"toy/results.json": "other"}))
    second = prove("--only", "text")
    assert second.returncode == 1 and "Differs on Haswell: toy/results.json" in second.stdout
    assert "toy on" in first.stdout and "toy on" not in second.stdout

    misspelt = prove("tyo")
    assert (misspelt.returncode, misspelt.stderr) == (2, "unknown paper 'tyo': did you mean 'toy'?\n")


def test_a_processor_that_qemu_does_not_know_is_refused_at_once(script):
    if not shutil.which("qemu-x86_64") or platform.machine() != "x86_64":
        pytest.skip("needs qemu-x86_64 on an x86-64 host")
    assert script("portability").processor("Haswell").name == "Haswell"
    with pytest.raises(InputError, match="cannot run Python as 'Hasbeen'"):
        script("portability").processor("Hasbeen")


def test_kept_runs_go_stale_when_the_package_changes(script, monkeypatch, tmp_path):
    trials = script("trials")
    monkeypatch.setattr(trials.harepro, "__file__", str(tmp_path / "__init__.py"))
    (tmp_path / "__pycache__").mkdir()
    seen = []
    for name, text in [("model.py", "1"), ("__pycache__/model.pyc", "1"), ("model.py", "2"), ("inputs.csv", "1")]:
        (tmp_path / name).write_text(text)
        seen.append(trials.circumstances(sys.executable, []))
    assert seen[0] == seen[1] and len({*seen, trials.circumstances(sys.executable, ["table1"])}) == 4
