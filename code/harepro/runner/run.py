"""`harepro run`: compute the papers, store each as soon as it is whole, and judge it."""

import time
from dataclasses import dataclass, field
from pathlib import Path

from harepro.audit.verdicts import Verdicts, judge
from harepro.pipeline.scheduler import Observer
from harepro.pipeline.task import Failure
from harepro.publish.folder import REFINED
from harepro.runner.collect import Harvest
from harepro.runner.refine import RefinedRun
from harepro.runner.reports import write_summaries
from harepro.runner.request import Planner, Request, destination
from harepro.runner.store import add_file, store
from harepro.runner.work import Work, work_on

__all__ = ["Report", "run"]


@dataclass(frozen=True, repr=False)
class Report:
    #: OUT/PROFILE
    folder: Path
    #: Of the papers whose outputs were written.
    verdicts: list[Verdicts]
    #: "KEY: STEP" -> what went wrong.
    failures: dict[str, Failure]
    #: Papers that failed, and whose earlier outputs were therefore left as they were.
    kept: list[str]
    wall_seconds: float
    #: Under --refine: paper -> its numbers at both settings.
    refined: dict[str, RefinedRun] = field(default_factory=dict)

    @property
    def ok(self) -> bool:
        return not self.failures and all(each.ok for each in self.verdicts)

    def __repr__(self) -> str:
        papers = [each.gist for each in self.verdicts] + [f"{key} failed" for key in self.kept]
        return f"<Report on {self.folder}: {'ok' if self.ok else 'FAILED'}; {'; '.join(papers)}>"


def run(request: Request, observer: Observer | None = None) -> Report:
    """Raises `InputError` before computing if the request is at fault."""
    return run_and_keep(request, observer or Observer())[0]


def run_and_keep(request: Request, observer: Observer) -> tuple[Report, Work]:
    clock, jobs = time.perf_counter(), Planner(request).jobs(warn=observer.warned)
    folder = destination(request, jobs)
    kept: list[str] = []

    def take(harvest: Harvest) -> bool:
        if not (stored := store(harvest, folder / harvest.record.paper, observer.warned)):
            kept.append(harvest.record.paper)
        return stored

    work = work_on(request, jobs, observer, take)
    for key, refined in work.refined.items():
        add_file(folder / key, REFINED, refined.to_bytes())
    verdicts = [judge(job.paper, folder / job.paper.key, strays=False) for job in jobs if job.paper.key not in kept]
    write_summaries(folder, verdicts, [job.paper for job in jobs])
    return Report(folder, verdicts, work.failures, kept, time.perf_counter() - clock, work.refined), work
