"""A request to run papers, and every check that can be made before computing."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from harepro import papers
from harepro.audit import targets
from harepro.audit.record import record_in
from harepro.datasets import formats
from harepro.datasets.catalogue import Source
from harepro.pipeline.parameters import spell
from harepro.pipeline.plan import PROFILES, Paper, Plan, Profile
from harepro.pipeline.selection import Selection, select
from harepro.pipeline.steps import DataFile
from harepro.publish.render import render
from harepro.runner import settings
from harepro.runner.only import check_name
from harepro.runner.settings import Setting
from harepro.support.errors import InputError, unknown
from harepro.support.files import digest, file_digest, json_bytes
from harepro.support.sources import Sources

__all__ = ["Request"]

OUTPUTS = Path("outputs")
DATA = Path("data")


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `harepro run`."""

    papers: Sequence[str] = ()
    profile: Profile = "min"
    only: Sequence[str] = ()
    #: Parameter name -> value; overrides `config`.
    changes: Mapping[str, Any] = field(default_factory=dict)
    config: Path | None = None
    out: Path | None = None
    data: Path = DATA
    jobs: int | None = None
    scheduler: str | None = None
    cache: bool = True
    allow_changed_data: bool = False
    #: Also compute the numbers at finer numerical settings, and compare.
    refine: bool = False


@dataclass(frozen=True)
class Job:
    """One paper's share of a request."""

    paper: Paper[Any]
    plan: Plan
    selection: Selection
    parameters: Any
    #: Those of their fields that differ from the profile's.
    changed: dict[str, Any]
    #: File name -> its hash and its condition.
    inputs: dict[str, dict[str, str]]
    #: A digest of the paper's code.
    source: str
    #: What the same request selects under other parameters.
    select: Callable[[Any], Selection]

    @property
    def step_bytes(self) -> float:
        """What its largest step may need, if the parameters were changed."""
        return self.parameters.memory_bytes() if self.changed else 0.0


class Planner:
    """A request's papers, settings and data files, each read and checked once, however many points a sweep has."""

    def __init__(self, request: Request) -> None:
        if request.profile not in PROFILES:
            raise unknown("profile", request.profile, PROFILES)
        self.request, self.papers = request, papers.load_all(request.papers)
        for paper in self.papers:
            if paper.home:
                targets.check(paper.folder)
        self._settings = settings.from_file(Path(request.config), self.papers) if request.config else []
        self._settings += [Setting(name, value) for name, value in request.changes.items()]
        self._code, self._checked = Sources(), cache(self._check)

    def jobs(self, more: Sequence[Setting] = (), warn: Callable[[str], None] = lambda message: None) -> list[Job]:
        """`more` overrides the request's own settings."""
        parameters = settings.resolve(self.papers, self.request.profile, [*self._settings, *more])
        jobs = [self._job(paper, parameters[paper.key]) for paper in self.papers]
        for name in self.request.only:
            check_name(name, self.request, jobs, warn)
        return [job for job in jobs if job.selection.chosen or not self.request.only]

    def _job(self, paper: Paper[Any], parameters: Any) -> Job:
        request = self.request

        def absent(file: DataFile) -> str | None:
            return None if file.path.is_file() else f"needs {file.name}: {_how_to_get(paper, paper.sources[file.name])}"

        @cache
        def select_under(others: Any) -> Selection:
            return select(paper.plan(request.profile, others, request.data), request.only, absent)

        plan = paper.plan(request.profile, parameters, request.data)
        selection = select(plan, request.only, absent)
        files = sorted({file.name for _, step in selection.chosen for file in step.files})
        values, standard = asdict(parameters), asdict(paper.profiles[request.profile])
        changed = {name: value for name, value in values.items() if value != standard[name]}
        return Job(
            paper=paper,
            plan=plan,
            selection=selection,
            parameters=parameters,
            changed=changed,
            inputs={name: self._checked(paper.sources[name], Path(request.data, paper.key)) for name in files},
            source=paper.edition or self._code.digest([paper.declare.__module__, render.__module__]),
            select=select_under,
        )

    def _check(self, source: Source, folder: Path) -> dict[str, str]:
        path, condition = source.locate(folder), source.condition(folder)
        if condition == "changed" and formats.is_web_page(path.read_bytes()):
            raise InputError(f"{path} is a web page, not the data: `harepro data` fetches the file itself")
        if condition == "changed" and not self.request.allow_changed_data:
            raise InputError(
                f"{path} is not the pinned file ({source.description}): it was re-saved, or is another vintage."
                " Restore it with `harepro data`, or use it as it is with --allow-changed-data"
            )
        return {"sha256": file_digest(path), "condition": condition}


def destination(request: Request, jobs: Sequence[Job]) -> Path:
    """OUT/PROFILE, once it is known to be writable and to hold nothing that this run must not replace."""
    changed = {job.paper.key: job.changed for job in jobs if job.changed}
    out = Path(request.out) if request.out else OUTPUTS / "changed" / folder_name(changed) if changed else OUTPUTS
    folder = out / request.profile
    for job in jobs:
        check_writable(folder / job.paper.key)
        if job.changed and (earlier := record_in(folder / job.paper.key)) and not earlier.changed:
            raise InputError(
                f"{folder / job.paper.key} holds a standard run, which a changed one never overwrites:"
                " name another --out, or leave it out"
            )
    check_writable(folder)
    return folder


def check_writable(folder: Path) -> None:
    existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
    if not existing.is_dir() or not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(f"cannot write to {folder}: {existing} is not a writable folder; name another")


def folder_name(changed: dict[str, dict[str, Any]]) -> str:
    words = dict.fromkeys(f"{name}={spell(value)}" for each in changed.values() for name, value in each.items())
    return re.sub(r"[^\w.=-]", "_", "_".join(words))[:60] + "-" + digest(json_bytes(changed))[:6]


def _how_to_get(paper: Paper[Any], source: Source) -> str:
    if not source.url:
        return f"supply it in the data folder, under {paper.key}/ (see docs/data.md)"
    if paper.home:
        return "run `harepro data` on the paper's folder" + " with --extended" * (not source.sha256)
    return "run `make data`" if source.sha256 else "run `harepro data --extended`"
