import csv
import json

import pytest


def test_a_sweep_goes_on_past_failed_points(harepro):
    grid = ["interest_rate=0.02,0.04", "deferral=0,10", "solver=sound,broken"]
    printed = harepro("sweep", "toy", "--grid", *grid, "--only", "table1.annuity", "text", "--jobs", 1, status=1)
    assert "2 of 8 points succeeded" in printed
    (folder,) = (harepro.folder / "outputs/sweeps").iterdir()
    with (folder / "sweep.csv").open() as file:
        rows = list(csv.DictReader(file))
    annuities = [row for row in rows if row["id"] == "table1.annuity"]
    assert len(annuities) == 4
    for row in annuities:
        rate = float(row["interest_rate"])
        assert float(row["value"]) == pytest.approx((1 - (1 + rate) ** -10) / rate)
    assert {row["error"][:14] for row in rows} == {"", "deferral must ", "doubled years:"}
    assert (folder / "sweep.png").read_bytes().startswith(b"\x89PNG")


def test_a_value_out_of_range_stops_a_sweep_before_it_starts(harepro):
    assert "at most 1" in harepro("sweep", "toy", "--grid", "interest_rate=0.02,5", status=2)


def test_a_benchmark_is_cold_anonymous_and_checked(harepro):
    harepro("benchmark", "--jobs", 1)
    (path,) = (harepro.folder / "benchmarks/results").iterdir()
    record = json.loads(path.read_text())
    assert record["papers"]["toy"]["verdict"] == "identical"
    assert 0 < record["compile_seconds"] < record["cpu_seconds"]
    assert "/" not in path.read_text().replace(" w/ ", "")
    assert "valid" in harepro("benchmark", "check", path)
    assert "identical" in harepro("benchmark", "report")
    assert (harepro.folder / "outputs/benchmarks/benchmarks.png").exists()

    for name, change in {"faster": {"duration_seconds": 0.1}, "named": {"hostname": "mine"}}.items():
        (harepro.folder / f"{name}.json").write_text(json.dumps(record | change))
    printed = harepro("benchmark", "check", "faster.json", "named.json", status=1)
    assert "edited after the run" in printed and "'hostname' was unexpected" in printed
