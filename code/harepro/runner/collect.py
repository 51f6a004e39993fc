"""Turns the outcomes of a paper's steps into its files and its run record."""

import inspect
import json
import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from harepro import __version__
from harepro.audit.record import RunRecord, by_check
from harepro.pipeline import host
from harepro.pipeline.plan import Output
from harepro.pipeline.selection import checked_numbers
from harepro.pipeline.steps import Step, ancestry
from harepro.publish.figures import Figure
from harepro.publish.render import Rendered
from harepro.publish.tables import Table
from harepro.runner.caveats import Outcomes, caveats_of
from harepro.runner.request import Job
from harepro.support.checkout import commit
from harepro.support.errors import HareproError
from harepro.support.files import json_bytes
from harepro.support.sources import PACKAGE_ROOT


@dataclass(frozen=True, repr=False)
class Harvest:
    record: RunRecord
    results: dict[str, float]
    exhibit_files: dict[str, bytes]
    exhibits: dict[str, Table | Figure] = field(default_factory=dict)


@dataclass
class Made:
    """What came of the chosen outputs."""

    results: dict[str, float] = field(default_factory=dict)
    rendered: list[tuple[Output, Rendered]] = field(default_factory=list)
    #: Step -> message.
    failed: dict[str, str] = field(default_factory=dict)
    #: The outputs that are lacking, in whole or in part, with the reason.
    lacking: list[tuple[Output, str]] = field(default_factory=list)


def what_was_made(chosen: Iterable[tuple[Output, Step[Any]]], outcomes: Outcomes) -> Made:
    made = Made()
    for output, step in chosen:
        outcome = outcomes[step]
        if outcome.failure and outcome.culprit:
            made.failed[outcome.culprit.name] = outcome.failure.message
            made.lacking.append((output, f"step {outcome.culprit.name} failed"))
            continue
        if outcome.void or (outcome.refusals and not output.is_exhibit):
            made.lacking.append((output, f"refused: {outcome.refusals[0]}"))
        if outcome.void:
            continue
        if output.is_exhibit:
            made.rendered.append((output, outcome.value()))
            continue
        try:
            made.results |= checked_numbers(output, outcome.value(), made.results)
        except HareproError as error:
            made.failed[step.name] = str(error)
            made.lacking.append((output, f"step {step.name} failed"))
    return made


def collect(job: Job, outcomes: Outcomes, **circumstances: Any) -> Harvest:
    """`circumstances` are the fields of the record that the whole run shares."""
    made, caveats = what_was_made(job.selection.chosen, outcomes), caveats_of(job, outcomes)
    skipped, home = job.selection.skipped + made.lacking, job.paper.home
    top = home.folder if home else PACKAGE_ROOT.parent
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
        commit=commit(home.folder if home else None),
        cpu_seconds=math.fsum(step["cpu_seconds"] for step in steps),
        compile_seconds=math.fsum(step["compile_seconds"] for step in steps),
        peak_memory_bytes=max((step["peak_memory_bytes"] for step in steps), default=0),
        parameters=json.loads(json_bytes(asdict(job.parameters))),
        changed=job.changed,
        versions=host.library_versions() | (home.libraries if home else {}),
        inputs=job.inputs,
        steps=steps,
        checksums={},
        exhibits={output.ids[0]: _describe(output, rendered, caveats, top) for output, rendered in made.rendered},
        skipped_exhibits={output.ids[0]: why for output, why in skipped if output.is_exhibit},
        skipped_results={name: why for output, why in skipped if not output.is_exhibit for name in output.ids},
        unscored=job.plan.unscored_ids,
        unreferenced=[
            name
            for output, step in job.selection.chosen
            if step.omits or not all(file.standard for file in step.files)
            for name in output.ids
        ],
        failed=made.failed,
        caveats=[each for each in caveats if not each["reason"]],
        recorded_caveats=[each for each in caveats if each["reason"]],
        **circumstances,
    )
    files = {name: file for _, each in made.rendered for name, file in each.files.items()}
    return Harvest(record, made.results, files, {each.ids[0]: outcomes[each.step].value() for each, _ in made.rendered})


def _describe(output: Output, rendered: Rendered, caveats: list[dict[str, Any]], top: Path) -> dict[str, Any]:
    borne = [each for each in caveats if output.ids[0] in each["exhibits"] and not each["reason"]]
    doubts = [f"Caveat: {each['message']}." for each in by_check(borne)]
    function = inspect.unwrap(output.origin or getattr(output.step.function, "func", output.step.function))
    program = Path(function.__code__.co_filename).resolve()
    return {
        "title": output.title,
        "note": " ".join(filter(None, [rendered.note, *doubts])),
        "files": sorted(rendered.files),
        "layout": rendered.layout,
        "cells": rendered.cells,
        "curves": rendered.curves,
        "function": function.__name__,
        "program": program.relative_to(top).as_posix() if program.is_relative_to(top) else program.name,
        "line": function.__code__.co_firstlineno,
        "steps": [step.name for step in ancestry(output.step.needs)],
        "inputs": sorted(file.name for file in output.step.files),
    }
