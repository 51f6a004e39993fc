"""Follows each step's caveats into the numbers and exhibits that depend on it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from harepro.pipeline import ids, reach
from harepro.pipeline.parameters import spell
from harepro.pipeline.plan import Output, Paper
from harepro.pipeline.scheduler import Outcome
from harepro.pipeline.selection import Selection
from harepro.pipeline.steps import Step, pack_result
from harepro.runner.request import Job
from harepro.support.caveats import Caveat
from harepro.support.errors import HareproError
from harepro.support.files import digest
from harepro.support.sheets import read_sheet

Outcomes = Mapping[Step[Any], Outcome]
#: The checksum of a result that is None.
NONE = digest(pack_result(None)[0])


def caveats_of(job: Job, outcomes: Outcomes) -> list[dict[str, Any]]:
    """As run.json has them: each with the `results` and `exhibits` that it bears on, and any recorded `reason`."""
    entries: dict[tuple[Caveat, str], dict[str, Any]] = {}
    known = recorded(job.paper)

    def entry(caveat: Caveat, stem: str) -> dict[str, Any]:
        up_to, reason = known.get(f"{stem}: {caveat.check}") or known.get(caveat.check, (-1.0, ""))
        reason *= caveat.size <= up_to
        return entries.setdefault(
            (caveat, reason), caveat._asdict() | {"results": [], "exhibits": [], "reason": reason}
        )

    idle = list(_idle_changes(job, outcomes))
    for output, step in job.selection.chosen:
        for caveat in (*outcomes[step].caveats, *idle, *_forgotten(job, output, outcomes)) if step in outcomes else ():
            borne_by = entry(caveat, stem=output.ids[0].partition(".")[0])
            borne_by["exhibits" if output.is_exhibit else "results"].extend(output.ids)
    return sorted(entries.values(), key=lambda each: (each["check"], -each["size"], each["message"]))


def recorded(paper: Paper[Any]) -> dict[str, tuple[float, str]]:
    """The checks that fail at the paper's own settings: up to what size that is the paper's doing, and why."""
    rows = read_sheet(paper.folder / "caveats.csv", ["check", "up_to", "reason"], numbers=["up_to"])
    return {row["check"]: (float(row["up_to"]), row["reason"]) for row in rows}


def _forgotten(job: Job, output: Output, outcomes: Outcomes) -> Iterator[Caveat]:
    """An author's numbers that are absent because a step returned None."""
    if job.paper.home and not output.is_exhibit and (ended := outcomes[output.step]).result and not ended.refusals:
        empty = [each for each in output.step.needs if (result := outcomes[each].result) and result.checksum == NONE]
        numbers = ended.value() if empty else {}
        if empty and (absent := [name for name in output.ids if not ids.among([name], numbers)]):
            message = f"{absent[0]} has no value, and the step {empty[0].name} returned None: does it lack a `return`?"
            yield Caveat(f"no value from {empty[0].name}", 0.0, message)


def _idle_changes(job: Job, outcomes: Outcomes) -> Iterator[Caveat]:
    """Of the changed parameters, those without which this run would compute the same."""
    # A sweep computes no exhibits.
    kinds = {output.is_exhibit for output, step in job.selection.chosen if step in outcomes}

    def steps_of(selection: Selection) -> list[Step[Any]]:
        return [output.step for output, _ in selection.chosen if output.is_exhibit in kinds]

    ours, standard = steps_of(job.selection), job.paper.profiles[job.plan.profile]
    read = reach.fields_read(job.parameters, ours, outcomes) if job.changed else set()
    for name, value in job.changed.items():
        if name in read:
            continue
        try:
            undone = job.select(replace(job.parameters, **{name: getattr(standard, name)}))
        except HareproError:  # the other changes need this one
            continue
        if reach.alike(ours, steps_of(undone), outcomes):
            message = f"{name}={spell(value)} reaches none of these results: they are the same without it"
            yield Caveat(f"idle {name}", 0.0, message)
