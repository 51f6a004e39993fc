"""Turns the outcomes of a paper's steps into its files and its run record."""

import inspect
import json
import math
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from harepro import __version__
from harepro.audit.record import RunRecord
from harepro.pipeline import host
from harepro.pipeline.plan import Output
from harepro.pipeline.scheduler import Outcome
from harepro.pipeline.selection import checked_numbers
from harepro.pipeline.steps import Step, ancestry
from harepro.publish.render import Rendered
from harepro.runner.request import Job
from harepro.support.checkout import commit
from harepro.support.errors import HareproError
from harepro.support.files import json_bytes
from harepro.support.sources import PACKAGE_ROOT


@dataclass(frozen=True)
class Harvest:
    record: RunRecord
    results: dict[str, float]
    exhibit_files: dict[str, bytes]


def collect(job: Job, outcomes: dict[Step[Any], Outcome], **circumstances: Any) -> Harvest:
    """`circumstances` are the fields of the record that the whole run shares."""
    results: dict[str, float] = {}
    files: dict[str, bytes] = {}
    exhibits: dict[str, dict[str, Any]] = {}
    failed: dict[str, str] = {}
    skipped = list(job.selection.skipped)
    for output, step in job.selection.chosen:
        outcome = outcomes[step]
        if outcome.failure and outcome.culprit:
            failed[outcome.culprit.name] = outcome.failure.message
            skipped.append((output, f"step {outcome.culprit.name} failed"))
        elif output.title is not None:
            rendered = outcome.value()
            files |= rendered.files
            exhibits[output.ids[0]] = _describe(output, rendered)
        else:
            try:
                results |= checked_numbers(output, outcome.value(), results)
            except HareproError as error:
                failed[step.name] = str(error)
                skipped.append((output, f"step {step.name} failed"))

    steps: list[dict[str, Any]] = [
        {"name": step.name, "cached": outcomes[step].cached, **asdict(result.usage)}
        for step in ancestry(step for _, step in job.selection.chosen)
        if (result := outcomes[step].result)
    ]
    record = RunRecord(
        paper=job.paper.key,
        profile=job.plan.profile,
        harepro=__version__,
        source=job.source,
        commit=commit(),
        cpu_seconds=math.fsum(step["cpu_seconds"] for step in steps),
        compile_seconds=math.fsum(step["compile_seconds"] for step in steps),
        peak_memory_bytes=max((step["peak_memory_bytes"] for step in steps), default=0),
        parameters=json.loads(json_bytes(job.parameters)),
        changed=job.changed,
        versions=host.library_versions(),
        host=host.description(),
        inputs=job.inputs,
        steps=steps,
        checksums={},
        exhibits=exhibits,
        skipped_exhibits={output.ids[0]: why for output, why in skipped if output.title is not None},
        skipped_results={name: why for output, why in skipped if output.title is None for name in output.ids},
        unscored=job.plan.unscored_ids,
        unreferenced=[
            name
            for output, step in job.selection.chosen
            if step.omits or not all(file.standard for file in step.files)
            for name in output.ids
        ],
        failed=failed,
        **circumstances,
    )
    return Harvest(record, results, files)


def _describe(output: Output, rendered: Rendered) -> dict[str, Any]:
    function = inspect.unwrap(output.origin or getattr(output.step.function, "func", output.step.function))
    program = Path(function.__code__.co_filename).resolve()
    inside = program.is_relative_to(PACKAGE_ROOT)
    return {
        "title": output.title,
        "note": rendered.note,
        "files": sorted(rendered.files),
        "layout": rendered.layout,
        "function": function.__name__,
        "program": program.relative_to(PACKAGE_ROOT.parent).as_posix() if inside else program.name,
        "line": function.__code__.co_firstlineno,
        "steps": [step.name for step in ancestry(output.step.needs)],
        "inputs": sorted(file.name for file in output.step.files),
    }
