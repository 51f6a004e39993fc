"""Which of a paper's results and exhibits a run makes, and why it leaves the others out."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from harepro.pipeline import ids
from harepro.pipeline.plan import PROFILES, Output, Plan
from harepro.pipeline.steps import DataFile, Step
from harepro.publish.render import render
from harepro.support.errors import ModelError

__all__: list[str] = []

NOT_ASKED = "left out by --only"


@dataclass(frozen=True)
class Selection:
    #: Each chosen output, with the step that gives its files or its checked numbers.
    chosen: list[tuple[Output, Step[Any]]]
    #: Each other output, with the reason.
    skipped: list[tuple[Output, str]]


def select(plan: Plan, only: Sequence[str], absent: Callable[[DataFile], str | None]) -> Selection:
    """`absent` says why a data file cannot be read, or None if it can."""
    selection = Selection([], [])
    for output in plan.outputs:
        if reason := _obstacle(plan, output, only, absent):
            selection.skipped.append((output, reason))
        elif output.title is None:
            selection.chosen.append((output, output.step))
        else:
            # A step of its own, so that an exhibit whose values did not change is not drawn again.
            name, arguments = f"draw {output.ids[0]}", (output.ids[0], output.step)
            selection.chosen.append((output, Step(plan.paper, name, render, arguments, {}, cost=0.2)))
    return selection


def smallest_profile(output: Output) -> str:
    return "full" if output.profile == "min" and output.step.files else output.profile


def asked_for(output: Output, name: str) -> bool:
    if output.title is not None:
        return ids.covers(name, output.ids[0])
    return any(ids.overlaps(pattern, name) for pattern in output.ids)


def checked_numbers(output: Output, numbers: Mapping[str, Any], earlier: Mapping[str, float]) -> dict[str, float]:
    """A step's results as plain finite numbers, each under an id that its output declared and no other took."""
    plain: dict[str, float] = {}
    for name, number in numbers.items():
        if not ids.covered(output.ids, name):
            raise ModelError(f"result {name} is not among the declared ids {' '.join(output.ids)}")
        if name in earlier:
            raise ModelError(f"result {name} is computed by two steps")
        if not math.isfinite(number):
            raise ModelError(f"result {name} is {number}: the model has no finite answer at these parameters")
        plain[name] = int(number) if isinstance(number, int | np.integer | np.bool_) else float(number) + 0.0
    return plain


def _obstacle(plan: Plan, output: Output, only: Sequence[str], absent: Callable[[DataFile], str | None]) -> str | None:
    if only and not any(asked_for(output, name) for name in only):
        return NOT_ASKED
    if PROFILES.index(plan.profile) < PROFILES.index(smallest_profile(output)):
        return f"needs the {smallest_profile(output)} profile"
    reasons = [absent(file) for file in sorted(output.step.files, key=lambda file: file.name)]
    return next(filter(None, reasons), None)
