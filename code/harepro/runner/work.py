"""Computes the jobs of a request, and hands over each paper as soon as it is whole. It writes only to the cache."""

import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any

from harepro.pipeline import host
from harepro.pipeline.cache import Cache
from harepro.pipeline.cluster import ClusterWorkers
from harepro.pipeline.fingerprint import fingerprint, wider_fingerprint
from harepro.pipeline.pins import one_machine_code
from harepro.pipeline.scheduler import Observer, Outcome, Scheduler
from harepro.pipeline.steps import Step
from harepro.pipeline.task import Failure
from harepro.pipeline.workers import LocalWorkers
from harepro.runner.baseline import Baseline, baseline_of
from harepro.runner.collect import Harvest, collect
from harepro.runner.refine import RefinedRun, Refining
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
    refined: dict[str, RefinedRun] = field(default_factory=dict)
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
    usual = Step("host", "fingerprint", fingerprint, (), {}, cost=1e9)
    probes = {
        key: Step(key, "fingerprint", wider_fingerprint, (home.libraries,), {}, 0.1)
        if (home := job.paper.home)
        else usual
        for key, job in work.jobs.items()
    }
    refining = {job.paper.key: Refining(job, request.only) for job in jobs if request.refine}

    def hand_over(step: Step[Any], outcomes: dict[Step[Any], Outcome]) -> None:
        if (failure := outcomes[step].failure) and outcomes[step].culprit is step:
            if step in probes.values():
                raise HareproError(f"this host cannot compute: {failure.message}; `harepro doctor` may say why")
            work.failures[str(step)] = failure
        for key in [key for key, steps in waiting.items() if step in steps]:
            waiting[key].remove(step)
            if not waiting[key]:
                harvest = collect(
                    work.jobs[key], outcomes, started=started, wall_seconds=time.perf_counter() - clock,
                    jobs=scheduler.workers.capacity, fingerprint=outcomes[probes[key]].value(),
                    host=host.description_with(_machine_code(jobs)),
                )  # fmt: skip
                for name, message in harvest.record.failed.items():
                    work.failures.setdefault(f"{key}: {name}", Failure(message))
                work.harvests[key] = harvest
                if take(harvest):
                    taken.add(key)

    with scheduling(request, jobs, observer, refining.values()) as scheduler:
        for job in (job for job in jobs if job.changed):
            work.baselines[job.paper.key] = baseline = baseline_of(job, scheduler)
            work.jobs[job.paper.key] = replace(job, selection=job.selection.in_front_of(baseline.curves))
        waiting = {key: {probes[key], *job.selection.steps} for key, job in work.jobs.items()}
        steps = [step for job in work.jobs.values() for step in job.selection.steps]
        scheduler.run([*probes.values(), *steps], hand_over)
        for key, second in refining.items():
            if key in taken:
                work.refined[key] = second.compare(work.harvests[key].results, scheduler.run(second.steps))
    return work


@contextmanager
def scheduling(
    request: Request, jobs: Sequence[Job], observer: Observer, refining: Iterable[Refining] = ()
) -> Iterator[Scheduler]:
    homes = {job.paper.key: job.paper.home for job in jobs if job.paper.home}
    # An author's bits may depend on the machine code, and so on who computes them.
    machines = repr([request.scheduler, _machine_code(jobs)])
    surroundings = {key: home.surroundings + machines for key, home in homes.items()}
    if request.scheduler:
        pool: ClusterWorkers | LocalWorkers = ClusterWorkers(request.scheduler, request.jobs, [*homes.values()])
    else:
        largest = max([0, *(each.step_bytes for each in jobs), *(each.step_bytes for each in refining)])
        pool = LocalWorkers(request.jobs or host.workers_that_fit(largest), [*homes.values()])
    with pool:
        yield Scheduler(pool, _step_cache(request), observer, surroundings)


def _machine_code(jobs: Sequence[Job]) -> dict[str, str]:
    return one_machine_code(os.environ) if any(job.paper.home for job in jobs) else {}


def _step_cache(request: Request) -> Cache | None:
    if not request.cache:
        return None
    cache = Cache(cache_folder() / "steps")
    cache.prune()
    return cache
