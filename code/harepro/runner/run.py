"""`harepro run`: compute the papers, store each as soon as it is whole, and judge it."""

import time
from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from harepro.audit.verdicts import Verdicts, judge
from harepro.pipeline import host
from harepro.pipeline.cache import Cache
from harepro.pipeline.cluster import ClusterWorkers
from harepro.pipeline.fingerprint import fingerprint
from harepro.pipeline.scheduler import Observer, Outcome, Scheduler, Workers
from harepro.pipeline.steps import Step
from harepro.pipeline.task import Failure
from harepro.pipeline.workers import LocalWorkers
from harepro.publish.folder import REFINED
from harepro.runner.collect import Harvest, collect
from harepro.runner.refine import Comparison, Refining
from harepro.runner.reports import write_summaries
from harepro.runner.request import Job, Request, destination, prepare
from harepro.runner.store import add_file, store
from harepro.support.cache_folder import cache_folder
from harepro.support.errors import HareproError

__all__ = ["Report", "run"]


@dataclass(frozen=True)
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
    refined: dict[str, Comparison] = field(default_factory=dict)

    @property
    def ok(self) -> bool:
        return not self.failures and all(each.ok for each in self.verdicts)


def run(request: Request, observer: Observer | None = None) -> Report:
    """Raises `InputError` before computing if the request is at fault. Workers inherit this process's environment."""
    clock, started = time.perf_counter(), datetime.now(UTC).isoformat(timespec="milliseconds")
    jobs, observer = prepare(request), observer or Observer()
    folder = destination(request, jobs)
    for job in jobs:
        for output, why in job.selection.skipped:
            if output.title and output.ids[0] in request.only:
                observer.warned(f"{job.paper.key}: {output.ids[0]} is not made, only its numbers that can be: it {why}")
    probe = Step("host", "fingerprint", fingerprint, (), {}, cost=1e9)
    refining = {job.paper.key: Refining(job, request.only) for job in jobs if request.refine}
    waiting = {job.paper.key: {probe, *(step for _, step in job.selection.chosen)} for job in jobs}
    failures: dict[str, Failure] = {}
    kept: list[str] = []
    harvests: dict[str, Harvest] = {}
    refined: dict[str, Comparison] = {}

    def store_finished_papers(step: Step[Any], outcomes: dict[Step[Any], Outcome]) -> None:
        if (failure := outcomes[step].failure) and outcomes[step].culprit is step:
            if step is probe:
                raise HareproError(f"this host cannot compute: {failure.message}; `harepro doctor` may say why")
            failures[str(step)] = failure
        for job in jobs:
            if step in waiting[job.paper.key]:
                waiting[job.paper.key].remove(step)
                if waiting[job.paper.key]:
                    continue
                circumstances = {"started": started, "wall_seconds": time.perf_counter() - clock}
                harvest = collect(
                    job, outcomes, jobs=pool.capacity, fingerprint=outcomes[probe].value(), **circumstances
                )
                for name, message in harvest.record.failed.items():
                    failures.setdefault(f"{job.paper.key}: {name}", Failure(message))
                harvests[job.paper.key] = harvest
                if not store(harvest, folder / job.paper.key, observer.warned):
                    kept.append(job.paper.key)

    with workers(request, [*jobs, *refining.values()]) as pool:
        targets = [probe, *(step for job in jobs for _, step in job.selection.chosen)]
        scheduler = Scheduler(pool, step_cache(request), observer)
        scheduler.run(targets, store_finished_papers)
        for key, second in refining.items():
            if key not in kept:
                refined[key] = second.compare(harvests[key].results, scheduler.run(second.steps))
                add_file(folder / key, REFINED, refined[key].to_bytes())
    verdicts = [judge(job.paper, folder / job.paper.key, strays=False) for job in jobs if job.paper.key not in kept]
    write_summaries(folder, verdicts)
    return Report(folder, verdicts, failures, kept, time.perf_counter() - clock, refined)


def workers(request: Request, jobs: Iterable[Job | Refining]) -> AbstractContextManager[Workers]:
    if request.scheduler:
        return ClusterWorkers(request.scheduler, request.jobs)
    return LocalWorkers(request.jobs or host.workers_that_fit(max((job.step_bytes for job in jobs), default=0)))


def step_cache(request: Request) -> Cache | None:
    if not request.cache:
        return None
    cache = Cache(cache_folder() / "steps")
    cache.prune()
    return cache
