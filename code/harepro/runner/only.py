"""The names given to `--only`: does anything answer to each, can this run make it, and if not, which can?"""

from __future__ import annotations

import shlex
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from harepro import papers
from harepro.audit.reference import stored_ids
from harepro.audit.scorecard import target_rows
from harepro.pipeline import ids
from harepro.pipeline.parameters import spell
from harepro.pipeline.plan import PROFILES, Output, Paper, Profile
from harepro.pipeline.selection import asked_for, smallest_profile
from harepro.support.errors import InputError, unknown

if TYPE_CHECKING:
    from harepro.runner.request import Job, Request


def check_name(name: str, request: Request, jobs: Sequence[Job], warn: Callable[[str], None]) -> None:
    declared = _answering(name, jobs)
    # A pattern cannot tell a misspelt ending from a real one, but the ids of our standard runs can.
    certain = any(
        job.changed or job.paper.home or any(ids.covers(name, each) for each in output.ids) for job, output in declared
    )
    if not certain:
        known = {prefix for job in jobs for each in _known_ids(job) for prefix in _prefixes(each)}
        if not declared or name not in known:
            alike = [each for each in known if each.count(".") == name.count(".")]
            raise unknown("exhibit or result", name, alike, f"`harepro list {jobs[0].paper.address}` shows them")
    skipped = [(job, output, why) for job in jobs for output, why in job.selection.skipped if asked_for(output, name)]
    if not any(asked_for(output, name) for job in jobs for output, _ in job.selection.chosen):
        job, output = min(declared, key=lambda each: _rank(each[1]))
        why = next((why for _, each, why in skipped if each is output), f"needs the {smallest_profile(output)} profile")
        raise InputError(f"--only {name} cannot be made in this run: it {why}{_way_on(name, request, job, output)}")
    for job, output, why in skipped:
        if output.is_exhibit and output.ids[0] == name:
            way_on = _way_on(name, request, job, output)
            some = any(asked_for(each, name) for each, _ in job.selection.chosen)
            left = "only some of its numbers are computed" if some else "it is left out"
            warn(f"{job.paper.key}: {name} {why}, so {left}{way_on}")


def profile_for(only: Sequence[str], paper: Paper[Any]) -> Profile:
    """The smallest that has something for each name: the exhibit, if it names one."""
    outputs_of = cache(lambda profile: paper.plan(profile).outputs) if paper.home else partial(_outputs_of, paper.key)

    def rank(name: str) -> int:
        found = ([each for each in outputs_of(profile) if asked_for(each, name)] for profile in ("min", "max"))
        outputs = next(filter(None, found), [])
        return min(map(_rank, [each for each in outputs if each.is_exhibit] or outputs), default=0)

    return PROFILES[max(map(rank, only), default=0)]


@cache
def _outputs_of(key: str, profile: Profile) -> list[Output]:
    return papers.load(key).plan(profile).outputs


def _rank(output: Output) -> int:
    return PROFILES.index(smallest_profile(output))


def _answering(name: str, jobs: Sequence[Job]) -> list[tuple[Job, Output]]:
    """Some outputs, such as `refined.ID`, are declared only in a larger profile."""
    if found := [(job, output) for job in jobs for output in job.plan.outputs if asked_for(output, name)]:
        return found
    larger = ((job, output) for job in jobs for output in job.paper.plan("max").outputs if asked_for(output, name))
    return [(job, output) for job, output in larger if _rank(output) > PROFILES.index(job.plan.profile)]


def _way_on(name: str, request: Request, job: Job, output: Output) -> str:
    """The commands that would make `output`, if a larger profile and the public files are all that it lacks."""
    folder = Path(request.data, job.paper.key)
    absent = [file for file in output.files if not job.paper.sources[file.name].locate(folder).is_file()]
    if not all(file.standard for file in absent):
        return ""
    profile = max(request.profile, smallest_profile(output), key=PROFILES.index)
    data = ["--data", str(request.data)] * (Path(request.data) != type(request).data)
    settings = [word for key, value in job.changed.items() for word in ("--set", f"{key}={spell(value)}")]
    options = [*data, *["--out", str(request.out)] * bool(request.out), *["--refine"] * request.refine]
    commands = [["data", job.paper.argument, *data]] * bool(absent)
    commands.append(["run", job.paper.argument, "--profile", profile, "--only", name, *settings, *options])
    where = f". The data folder is {folder.parent.absolute()}; --data names another" * bool(absent)
    return f"{where}. This makes it: {' && '.join(shlex.join(['harepro', *each]) for each in commands)}"


def _known_ids(job: Job) -> set[str]:
    declared = (name for output in job.plan.outputs for name in output.ids)
    return {*declared, *(row["id"] for row in target_rows(job.paper)), *stored_ids(job.paper)}


def _prefixes(name: str) -> list[str]:
    parts = name.split(".")
    return [".".join(parts[: count + 1]) for count in range(len(parts))]
