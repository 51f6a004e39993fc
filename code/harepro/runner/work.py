"""Computes the jobs of a request, and hands over each paper as soon as it is whole. It writes only to the cache."""

import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any

from harepro.pipeline import host
from harepro.pipeline.cache import Cache
from harepro.pipeline.cluster import ClusterWorkers
from harepro.pipeline.fingerprint import fingerprint
from harepro.pipeline.scheduler import Observer, Outcome, Scheduler, Workers
from harepro.pipeline.steps import Step
from harepro.pipeline.task import Failure
from harepro.pipeline.workers import LocalWorkers
from harepro.runner.baseline import Baseline, baseline_of
from harepro.runner.collect import Harvest, collect
from harepro.runner.refine import Comparison, Refining
from harepro.runner.request import Job, Request
from harepro.support.cache_folder import cache_folder
from harepro.support.errors import HareproError


@dataclass(repr=False)
class Work:
    """All by paper, but for the failures."""

    jobs: dict[str, Job]
    harvests: dict[str, Harvest] = field(default_factory=dict)
    #: Of the papers whose parameters were changed.
    baselines: dict[str, Baseline] = field(default_factory=dict)
    refined: dict[str, Comparison] = field(default_factory=dict)
    #: "KEY: STEP" -> what went wrong.
    failures: dict[str, Failure] = field(default_factory=dict)


def work_on(
    request: Request,
    jobs: Sequence[Job],
    observer: Observer,
    take: Callable[[Harvest], bool] = lambda harvest: not harvest.record.failed,
) -> Work:
    """`take` says whether the harvest is of use, and so worth refining."""
    clock, started = time.perf_counter(), datetime.now(UTC).isoformat(timespec="milliseconds")
    work, taken = Work({job.paper.key: job for job in jobs}), set[str]()
    probe = Step("host", "fingerprint", fingerprint, (), {}, cost=1e9)
    refining = {job.paper.key: Refining(job, request.only) for job in jobs if request.refine}

    def hand_over(step: Step[Any], outcomes: dict[Step[Any], Outcome]) -> None:
        if (failure := outcomes[step].failure) and outcomes[step].culprit is step:
            if step is probe:
                raise HareproError(f"this host cannot compute: {failure.message}; `harepro doctor` may say why")
            work.failures[str(step)] = failure
        for key in [key for key, steps in waiting.items() if step in steps]:
            waiting[key].remove(step)
            if not waiting[key]:
                circumstances = {"started": started, "wall_seconds": time.perf_counter() - clock, "jobs": pool.capacity}
                harvest = collect(work.jobs[key], outcomes, fingerprint=outcomes[probe].value(), **circumstances)
                for name, message in harvest.record.failed.items():
                    work.failures.setdefault(f"{key}: {name}", Failure(message))
                work.harvests[key] = harvest
                taken.update([key] * take(harvest))

    with workers(request, [*jobs, *refining.values()]) as pool:
        scheduler = Scheduler(pool, step_cache(request), observer)
        for job in (job for job in jobs if job.changed):
            work.baselines[job.paper.key] = baseline = baseline_of(job, scheduler)
            work.jobs[job.paper.key] = replace(job, selection=job.selection.in_front_of(baseline.curves))
        waiting = {key: {probe, *job.selection.steps} for key, job in work.jobs.items()}
        scheduler.run([probe, *(step for job in work.jobs.values() for step in job.selection.steps)], hand_over)
        for key, second in refining.items():
            if key in taken:
                work.refined[key] = second.compare(work.harvests[key].results, scheduler.run(second.steps))
    return work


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
