"""Benchmark records: made from a run, checked against their schema, and set side by side."""

import csv
import json
import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from harepro import __version__
from harepro.audit.verdicts import Verdicts
from harepro.pipeline.fingerprint import summary
from harepro.publish.figures import Figure, Panel, Points
from harepro.publish.tables import Number, Row, Section, Table
from harepro.support.encoding import decode
from harepro.support.errors import InputError
from harepro.support.files import digest, json_bytes
from harepro.support.manifest import manifest_bytes
from harepro.support.shipped import shipped

__all__ = ["faults", "read_benchmark"]

FORMAT = 1
SHORTEST_STEP = 0.1  # CPU seconds; shorter steps count in the totals only

Record = dict[str, Any]


def make_record(verdicts: Sequence[Verdicts], *, ok: bool, wall: float, cpu: float) -> Record:
    runs = [each.record for each in verdicts if each.record]
    first = runs[0]
    record = {
        "format": FORMAT,
        "benchmark_version": f"{FORMAT}.0.0",
        "timestamp": datetime.fromisoformat(first.started).isoformat(timespec="seconds"),
        "reproduction_mode": first.profile,
        "exit_status": 0 if ok else 1,
        "duration_seconds": round(wall, 2),
        "cpu_seconds": round(cpu, 2),
        "compile_seconds": round(sum(run.compile_seconds for run in runs), 2),
        "jobs": first.jobs,
        "system": {name: value for name, value in first.host.items() if name not in ("python", "pins")},
        "environment": {
            "harepro": __version__,
            "commit": first.commit,
            "python": first.host["python"],
            "libraries": {name: number for name, number in first.versions.items() if number[0].isdigit()},
            "fingerprint": summary(first.fingerprint),
        },
        "papers": {each.paper.key: _paper(each) for each in verdicts},
    }
    day = first.started[:10].replace("-", "")
    return record | {"benchmark_id": f"{first.profile}-{day}-{digest(json_bytes(record))[:8]}"}


def _paper(verdicts: Verdicts) -> Record:
    run = verdicts.record
    assert run is not None and verdicts.comparison is not None

    def usage(steps: list[dict[str, Any]]) -> Record:
        times = ("wall_seconds", "cpu_seconds", "compile_seconds")
        peak = max((step["peak_memory_bytes"] for step in steps), default=0)
        return {name: round(sum(step[name] for step in steps), 2) for name in times} | {"peak_memory_bytes": peak}

    return usage(run.steps) | {
        "verdict": verdicts.comparison.verdict,
        "totals": verdicts.totals,
        "checksums": digest(manifest_bytes(run.checksums)),
        "steps": {
            re.sub(r"[/\\@]", "_", step["name"]): usage([step])
            for step in run.steps
            if step["cpu_seconds"] >= SHORTEST_STEP
        },
    }


def record_bytes(record: Record) -> bytes:
    """JSON with each step on one line."""
    return re.sub(rb'\n {5}(?=")|\n {4}(?=})', b" ", json_bytes(record))


def read_benchmark(path: Path) -> Any:
    def refuse(constant: str) -> None:
        raise ValueError(f"{constant} is not a number")

    try:
        return json.loads(decode(path.read_bytes()), parse_constant=refuse)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except ValueError as error:
        raise InputError(f"{path} is not JSON ({error}): submit the file that `make benchmark` wrote") from error


def faults(record: Any) -> list[str]:
    """Why a record cannot be accepted. The schema admits no field that could hold a user name, host name or path."""
    import jsonschema

    validator = jsonschema.Draft202012Validator(json.loads(shipped("benchmarks/schema.json").read_bytes()))
    errors = [f"{error.json_path}: {error.message[:200]}" for error in validator.iter_errors(record)]
    return sorted(errors) or list(_inconsistencies(record))


def _inconsistencies(record: Record) -> Iterator[str]:
    content = {name: value for name, value in record.items() if name != "benchmark_id"}
    if not record["benchmark_id"].endswith(digest(json_bytes(content))[:8]):
        yield "its content does not match its id: it was edited after the run"
    if record["exit_status"]:
        yield "its run failed"


def originals() -> dict[str, dict[str, str]]:
    with shipped("benchmarks/originals.csv").open(newline="", encoding="utf-8") as file:
        return {row["paper"]: row for row in csv.DictReader(file)}


def _label(record: Record) -> str:
    run = f"{record['reproduction_mode']} of {record['environment']['harepro']}"
    return f"{run}, {record['system']['processor']} ({record['benchmark_id'][-8:]})"


def comparison_table(records: Sequence[Record]) -> Table:
    known = originals()
    rows: list[Row | Section] = []
    for record in records:
        timing = f"{record['duration_seconds']:.0f} s on {record['jobs']} job{'s' * (record['jobs'] != 1)}"
        rows.append(Section(f"{_label(record)}, {record['timestamp'][:10]}: {timing}"))
        for key, paper in record["papers"].items():
            original = Number(float(known[key]["seconds"]), ",.0f") if key in known else None
            computing = round(paper["cpu_seconds"] - paper["compile_seconds"], 2)
            memory = round(paper["peak_memory_bytes"] / 1e6)
            rows.append([key, computing, paper["compile_seconds"], memory, paper["verdict"], original])
    return Table(["Paper", "CPU s", "Compiling", "Peak MB", "Verdict", "Original, s"], rows, digits=1)


def comparison_figure(records: Sequence[Record]) -> Figure:
    known = originals()
    series = [
        Points(
            "The whole original package",
            np.log10([float(row["seconds"]) for row in known.values()]),
            list(known),
            style=7,
        )
    ]
    for record in records:
        seconds = [max(each["cpu_seconds"] - each["compile_seconds"], 0.01) for each in record["papers"].values()]
        series.append(Points(_label(record), np.log10(seconds), list(record["papers"])))
    return Figure([Panel("", "log_{10} of seconds", "", series)], aspect=0.35)
