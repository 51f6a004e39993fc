"""Which of a paper's results and exhibits a run makes, and why it leaves the others out."""

import math
import reprlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from harepro.pipeline import ids
from harepro.pipeline.numbers import gather, numbers_in
from harepro.pipeline.plan import PROFILES, Output, Plan, Profile
from harepro.pipeline.steps import DataFile, Step, need_fetching
from harepro.publish.curves import Curve, with_baseline
from harepro.publish.figures import Figure
from harepro.publish.render import Rendered, render
from harepro.publish.tables import Table
from harepro.support.errors import ModelError


@dataclass(frozen=True)
class Selection:
    #: Each chosen output, with the step that gives its files or its checked numbers.
    chosen: list[tuple[Output, Step[Any]]]
    #: Each other output, with the reason.
    skipped: list[tuple[Output, str]]
    #: Patterns of the ids that were asked for. The chosen steps may give more.
    asked: Sequence[str] = ("*",)

    @property
    def steps(self) -> list[Step[Any]]:
        """Those whose values a run keeps: the numbers, and each exhibit both as a value and as files."""
        return list(dict.fromkeys(each for output, step in self.chosen for each in (step, output.step)))

    @property
    def numbers(self) -> list[tuple[Output, Step[Any]]]:
        """The chosen outputs that are not exhibits."""
        return [(output, step) for output, step in self.chosen if not output.is_exhibit]

    def in_front_of(self, baselines: Mapping[str, Sequence[Curve]]) -> "Selection":
        """With these curves behind those of the figures."""

        def drawing(output: Output, usual: Step[Any]) -> Step[Any]:
            if not output.is_exhibit or not (curves := baselines.get(name := output.ids[0])):
                return usual
            return _drawing(output, Step(usual.paper, f"baseline {name}", _over, (output.step, curves), {}, cost=0.01))

        return replace(self, chosen=[(output, drawing(output, step)) for output, step in self.chosen])


def select(plan: Plan, only: Sequence[str], absent: Callable[[DataFile], str | None]) -> Selection:
    """`absent` says why a data file cannot be read, or None if it can."""
    shown = _shown_under_other_names(plan, only)
    selection, also = Selection([], [], [*only, *shown] or ["*"]), ids.Patterns(dict.fromkeys(shown, True))
    alike: dict[frozenset[Any], list[Output]] = {}
    for output in plan.outputs:
        asked = not only or any(asked_for(output, name) for name in only)
        asked = asked or (not output.is_exhibit and any(map(also.lookup, output.ids)))
        if reason := _obstacle(plan, output, absent) if asked else ids.NOT_ASKED:
            selection.skipped.append((output, reason))
        elif output.inputs is not None:
            alike.setdefault(output.inputs, []).append(output)
        elif not output.is_exhibit:
            selection.chosen.append((output, output.step))
        else:
            selection.chosen.append((output, _drawing(output, output.step)))
    selection.chosen.extend((output, output.step) for output in map(_together, alike.values()))
    return selection


def _shown_under_other_names(plan: Plan, only: Sequence[str]) -> list[str]:
    """The ids in each exhibit that is asked for and lends its name to none, such as `scf.*` in `table_scf`."""
    exhibits = [each for each in plan.outputs if each.is_exhibit and any(asked_for(each, name) for name in only)]
    return [name for each in exhibits if not any(ids.covers(each.ids[0], n) for n in each.shows) for name in each.shows]


def _drawing(output: Output, exhibit: Step[Any]) -> Step[Rendered]:
    """A step of its own, so that an exhibit whose values did not change is not drawn again."""
    return Step(exhibit.paper, f"draw {output.ids[0]}", _draw, (output.ids[0], exhibit, output.shows), {}, cost=0.2)


def _over(exhibit: Table | Figure, curves: Sequence[Curve]) -> Table | Figure:
    return with_baseline(exhibit, curves) if isinstance(exhibit, Figure) else exhibit


def _together(outputs: list[Output]) -> Output:
    """Numbers that need the same results, in one step: sending those to a worker costs more than reading them."""
    first, declared = outputs[0], [numbers for output in outputs for numbers in output.step.args[0]]
    name = first.step.name + f" and {len(outputs) - 1} more" * (len(outputs) > 1)
    step = Step(first.step.paper, name, gather, (declared,), {}, cost=0.01)
    return Output(tuple(name for output in outputs for name in output.ids), step, first.profile, inputs=first.inputs)


def _draw(name: str, exhibit: Table | Figure, declared: Sequence[str]) -> Rendered:
    known = ids.Patterns(dict.fromkeys(declared, True))
    for numbers in numbers_in(exhibit):
        if not known.lookup(numbers.id):
            raise ModelError(
                f"{name} gives the id {numbers.id} only as it is computed, too late for results.json:"
                " give it in an @exhibit function, or wrap the piece that holds it in `under`"
            )
    return render(name, exhibit)


def smallest_profile(output: Output) -> Profile:
    return "full" if output.profile == "min" and need_fetching(output.files) else output.profile


def asked_for(output: Output, name: str) -> bool:
    if output.is_exhibit:
        return ids.covers(name, output.ids[0])
    return any(ids.overlaps(pattern, name) for pattern in output.ids)


def checked_numbers(output: Output, numbers: Mapping[str, Any], earlier: Mapping[str, float]) -> dict[str, float]:
    """A step's results as plain finite numbers, each under an id that its output declared and no other took."""
    plain: dict[str, float] = {}
    declared = ids.Patterns(dict.fromkeys(output.ids, True))
    for name, number in numbers.items():
        if not declared.lookup(name):
            raise ModelError(f"result {name} is not among the declared ids {' '.join(output.ids)}")
        if name in earlier:
            raise ModelError(f"result {name} is computed by two steps")
        if not _is_one_number(number):
            raise ModelError(f"result {name} is not one real number, but {reprlib.repr(number)}")
        if not math.isfinite(number):
            raise ModelError(f"result {name} is {number}: the model has no finite answer at these parameters")
        plain[name] = int(number) if isinstance(number, int | np.integer | np.bool_) else float(number) + 0.0
    return plain


def _is_one_number(value: Any) -> bool:
    return isinstance(value, int | float) or (np.ndim(value) == 0 and np.asarray(value).dtype.kind in "biuf")


def _obstacle(plan: Plan, output: Output, absent: Callable[[DataFile], str | None]) -> str | None:
    files = sorted(output.files, key=lambda file: (file.standard, file.name))
    lacking = next(((file, reason) for file in files if (reason := absent(file))), None)
    # A larger profile alone will not do where it takes a file that the standard run does not have either.
    if PROFILES.index(plan.profile) < PROFILES.index(smallest_profile(output)) and (not lacking or lacking[0].standard):
        return f"needs the {smallest_profile(output)} profile"
    return lacking[1] if lacking else None
