"""What a release has stored must open in every later one. A new format gets new fixtures beside these."""

import json
from pathlib import Path

import pytest

from harepro.audit.benchmarks import faults, read_benchmark
from harepro.audit.record import FORMAT, read_record, read_results
from harepro.cli import dispatch
from harepro.support.errors import HareproError

HERE = Path(__file__).parent


def test_a_format_1_run_opens_whole():
    stored = json.loads((HERE / "format1/run.json").read_text())
    assert json.loads(read_record(HERE / "format1").to_bytes()).items() >= stored.items()
    assert read_results(HERE / "format1")["process.inflation_stay"] == pytest.approx(0.8559437, abs=2e-6)


def test_a_later_format_asks_for_a_newer_release(tmp_path):
    (tmp_path / "run.json").write_text(json.dumps({"format": FORMAT + 1}))
    with pytest.raises(HareproError, match="newer harepro"):
        read_record(tmp_path)


@pytest.mark.parametrize("path", sorted((HERE / "benchmark1").iterdir()), ids=lambda path: path.stem)
def test_a_benchmark_record_of_the_first_release_passes_the_check(path):
    assert dispatch(["benchmark", "check", str(path)]) == 0


def test_every_submitted_benchmark_is_valid():
    records = sorted((HERE.parents[2] / "benchmarks/results").iterdir())
    assert records and not any(faults(read_benchmark(path)) for path in records)
