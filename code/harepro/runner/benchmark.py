"""`harepro benchmark`: a timed run from empty caches, and the comparison of such runs."""

import os
import resource
import tempfile
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from harepro.audit import benchmarks
from harepro.pipeline.scheduler import Observer
from harepro.publish.folder import locked
from harepro.publish.render import render
from harepro.publish.typeset import Layout
from harepro.report import shelf
from harepro.runner.request import OUTPUTS, Request, check_writable
from harepro.runner.run import Report, run
from harepro.support.cache_folder import VARIABLE, cache_folder
from harepro.support.checkout import stays_in_container
from harepro.support.errors import HareproError, InputError
from harepro.support.files import write_atomically


def benchmark(request: Request, records: Path, observer: Observer) -> tuple[Report, Path]:
    """Every kernel is compiled and every step computed. Returns the run's report, and where its record is."""
    if stays_in_container(records):
        records = Path(request.out or OUTPUTS, "benchmarks", "results")
    check_writable(records)
    usual = cache_folder()
    with tempfile.TemporaryDirectory(dir=usual, prefix="benchmark-") as empty:
        os.environ[VARIABLE] = empty
        try:
            wall, cpu = time.perf_counter(), _cpu_seconds()
            report = run(replace(request, cache=False), observer)
            wall, cpu = time.perf_counter() - wall, _cpu_seconds() - cpu
        finally:
            os.environ[VARIABLE] = str(usual)
    if report.failures:
        step, failure = next(iter(report.failures.items()))
        raise HareproError(f"no record was written, because {step} failed: {failure.message}")
    record = benchmarks.make_record(report.verdicts, ok=report.ok, wall=wall, cpu=cpu)
    path = records / f"{record['benchmark_id']}.json"
    write_atomically(path, benchmarks.record_bytes(record))
    return report, path


def _cpu_seconds() -> float:
    """Of this process and of the workers that have ended."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def compare(records: Path, out: Path) -> tuple[Layout, Path]:
    """Tabulate and plot every record in a folder. Returns the table, and the folder of its files."""
    stored = {path: benchmarks.read_benchmark(path) for path in sorted(records.glob("*.json"))}
    if not stored:
        raise InputError(f"{records} holds no benchmark records: run `make benchmark`, or name a folder with --records")
    for path, record in stored.items():
        if found := benchmarks.faults(record):
            raise InputError(f"{path} is not a valid record: {found[0]}")
    ordered: Sequence[benchmarks.Record] = sorted(
        stored.values(), key=lambda each: (each["reproduction_mode"], each["timestamp"])
    )
    table = render("benchmarks", benchmarks.comparison_table(ordered))
    files = render("benchmarks", benchmarks.comparison_figure(ordered)).files | table.files
    folder = out / "benchmarks"
    check_writable(folder)
    with locked(folder):
        shelf.put(folder, {Path(name).name: content for name, content in files.items()}, {})
    assert table.layout is not None
    return table.layout, folder
