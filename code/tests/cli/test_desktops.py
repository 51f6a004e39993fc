"""Outputs and inputs as people's desktops leave them."""

import json
import os
import subprocess
import sys
import time

import openpyxl
import pytest

from harepro.support import checkout

FULL = ("--profile", "full")
LITTER = [
    "Thumbs.db", "figures/thumbs.db", "desktop.ini", ".DS_Store", "tables/~$table1.csv", "tables/.~lock.table1.csv#",
    "tables/table1.tex~", "tables/table1.csv:Zone.Identifier", "figures/@eaDir/figure1.png/thumb.jpg",
]  # fmt: skip


@pytest.fixture
def folder(harepro):
    harepro.supply_data()
    harepro.copy_outputs()
    return harepro.outputs("full")


def test_what_desktops_leave_behind_is_no_result(harepro, folder):
    for name in LITTER:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("x")
    harepro("verify", *FULL, "--identical")
    (folder / "tables/table1.csv").unlink()
    assert "table1.csv is missing" in harepro("verify", *FULL, status=1)


def test_mending_one_exhibit_keeps_the_others_and_hides_no_damage(harepro, folder):
    for name in ("tables/table1.csv", "figures/figure1.csv"):
        (folder / name).write_bytes((folder / name).read_bytes().replace(b"\n", b"\r\n"))
    assert "figure1.csv was altered" in harepro("run", *FULL, "--only", "table1", status=1)
    assert (folder / "figures/figure1.pdf").exists()
    harepro("run", *FULL, "--only", "figure1")
    harepro("verify", *FULL, "--identical")
    assert harepro.read("results.json", "full").keys() >= {"survey.mean", "text.years"}


def test_outputs_that_cannot_be_added_to_are_set_aside(harepro, folder):
    (folder / "run.json").unlink()
    assert "toy.replaced" in harepro("run", *FULL, "--only", "table1")
    assert (folder.with_name("toy.replaced") / "figures/figure1.pdf").exists()


def test_the_last_run_is_judged_whatever_the_dates_say(harepro, folder):
    record, next_year = harepro.outputs("min") / "run.json", time.time() + 3e7
    os.utime(record, (next_year, next_year))
    assert "outputs/full/" in harepro("verify", "--profile", "latest")
    record.write_text(json.dumps(json.loads(record.read_text()) | {"started": "2999-01-01T00:00:00+00:00"}))
    assert "outputs/full/" in harepro("verify", "--profile", "latest")
    harepro("run")
    assert "outputs/min/" in harepro("verify", "--profile", "latest")


@pytest.mark.parametrize("command", ["verify", "docs", "archive"])
def test_another_numpy_on_the_path_is_never_imported(tmp_path, command):
    (tmp_path / "numpy.py").write_text("raise SystemExit('the wrong numpy')")
    arguments = [sys.executable, "-m", "harepro", command, "--out", "absent"]
    done = subprocess.run(arguments, env=os.environ | {"PYTHONPATH": str(tmp_path)}, capture_output=True, text=True)
    assert done.returncode == 2 and "absent holds no" in done.stderr


def test_a_file_under_a_browsers_name_is_used_and_a_page_is_called_one(harepro):
    harepro.supply_data()
    survey = harepro.folder / "data/toy/survey.csv"
    content = survey.read_bytes()
    survey.write_text("\n\n<!DOCTYPE html><html>")
    assert "is a web page" in harepro("run", *FULL, status=2)
    survey.with_name("Survey (1).csv").write_bytes(content)
    harepro("run", *FULL)
    harepro("verify", *FULL, "--identical")


def test_the_workbook_has_numbers_as_numbers_and_text_as_text(harepro):
    remark = "β =1+1"
    harepro.edit("code/harepro/papers/toy/model.py", 'f"Annuity {p.remark}"', "p.remark")
    harepro("run", *FULL, "--set", f"remark=={remark}", "--out", "outputs")
    harepro.start("docs", *FULL).communicate()  # it fails without TeX, after the workbook is written
    book = openpyxl.load_workbook(harepro.folder / "outputs/full/toy.xlsx")
    assert book.sheetnames == ["contents", "results", "table1", "figure1"]
    label, value = book["table1"][2][:2]
    assert (label.value, label.data_type) == (f"={remark}", "s")
    assert value.value == pytest.approx(harepro.read("results.json", "full")["table1.annuity"], rel=1e-15)


def test_a_run_in_the_image_names_its_commit_and_the_way_out(harepro):
    if not checkout.MOUNTS.exists():
        pytest.skip("needs Linux, as in the image")
    harepro.edit("code/harepro/support/checkout.py", "/proc/self/mountinfo", str(harepro.folder / "mounts"))
    image, mounts = {checkout.IMAGE: "abc123"}, harepro.folder / "mounts"
    mounts.write_text("1 0 0:1 / / rw\n")
    assert "docker cp" in harepro("run", env=image)
    assert "at commit abc123" in (harepro.folder / "outputs/min/index.html").read_text()

    mounts.write_text(f"1 0 0:1 / / rw\n2 1 0:2 / {harepro.folder / 'outputs'} rw\n")
    assert "docker cp" not in harepro("benchmark", env=image)
    (record,) = (harepro.folder / "outputs/benchmarks/results").iterdir()
    assert "abc123" in record.read_text()
