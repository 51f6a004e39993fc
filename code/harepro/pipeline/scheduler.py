"""Runs a graph of steps on an executor, longest chain first, through the cache."""

import heapq
import pickle
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Protocol

from harepro.pipeline import host
from harepro.pipeline.cache import Cache, Result
from harepro.pipeline.steps import DataFile, Step, ancestry
from harepro.pipeline.task import Failure, Success, Task
from harepro.pipeline.voids import VOID
from harepro.support.caveats import Caveat, gravest
from harepro.support.files import digest, file_digest
from harepro.support.sources import Sources, libraries_stamp


class Workers(Protocol):
    """Somewhere to run tasks."""

    @property
    def capacity(self) -> int: ...

    def submit(self, task: Task) -> "Future[Success | Failure]": ...


class Observer:
    """Is told what the scheduler does. This one ignores it all."""

    def planned(self, steps: list[Step[Any]]) -> None: ...

    def started(self, step: Step[Any]) -> None: ...

    def finished(self, step: Step[Any], outcome: "Outcome") -> None: ...

    def warned(self, message: str) -> None: ...


@dataclass(frozen=True)
class Outcome:
    """How a step ended: with a result, or with a failure."""

    result: Result | None = None
    cached: bool = False
    failure: Failure | None = None
    culprit: Step[Any] | None = None  # the step that failed: this one, or one that it needs
    #: The gravest of each check, among its own and those of all that it needs.
    caveats: tuple[Caveat, ...] = ()

    @property
    def refusals(self) -> list[str]:
        return [each.message for each in self.caveats if each.refused]

    @property
    def void(self) -> bool:
        """Whether its whole value is that no number is right."""
        return bool(self.result and self.refusals) and self.value() is VOID

    def value(self) -> Any:
        assert self.result is not None
        return pickle.loads(self.result.content)

    def value_if_any(self) -> Any:
        """None if it failed, or is void."""
        return self.value() if self.result and not self.void else None


@dataclass
class Scheduler:
    workers: Workers
    store: Cache | None = None
    observer: Observer = field(default_factory=Observer)
    #: By paper: a digest of whatever else its results may depend on.
    surroundings: Mapping[str, str] = field(default_factory=dict)

    def run(
        self,
        targets: Iterable[Step[Any]],
        on_finish: Callable[[Step[Any], dict[Step[Any], Outcome]], None] | None = None,
    ) -> dict[Step[Any], Outcome]:
        """The outcome of every target and of all that they need. A failure stops only what depends on it.

        Only the targets keep their values: the others are let go once their last user has finished.
        """
        wanted = dict.fromkeys(targets)
        steps = ancestry(wanted)
        users = Counter(need for step in steps for need in step.needs)
        self.observer.planned(steps)
        frontier = _Frontier(steps)
        outcomes: dict[Step[Any], Outcome] = {}
        running: dict[Future[Success | Failure], tuple[Step[Any], str, str]] = {}
        retried: set[Step[Any]] = set()
        circumstances = _Circumstances()

        def finish(step: Step[Any], outcome: Outcome) -> None:
            outcomes[step] = outcome = _with_caveats(outcome, [outcomes[need] for need in step.needs])
            frontier.release(step)
            users.subtract(step.needs)
            for need in step.needs:
                if not users[need] and need not in wanted and (result := outcomes[need].result):
                    outcomes[need] = replace(outcomes[need], result=replace(result, content=b""))
            self.observer.finished(step, outcome)
            if on_finish:
                on_finish(step, outcomes)

        while frontier or running:
            while frontier and len(running) < self.workers.capacity:
                step = frontier.pop()
                if blocked := next((outcomes[need] for need in step.needs if outcomes[need].failure), None):
                    finish(step, Outcome(failure=blocked.failure, culprit=blocked.culprit))
                    continue
                task = _task(step, outcomes)
                source = circumstances.sources.digest(task.modules)
                around = circumstances.sources.stamp(task.modules) + self.surroundings.get(step.paper, "")
                recipe = circumstances.recipe(step, outcomes, source + around)
                if self.store and (stored := self.store.get(recipe, step.call.inputs)):
                    finish(step, Outcome(stored, cached=True))
                    continue
                self.observer.started(step)
                running[self.workers.submit(task)] = step, recipe, source
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                step, recipe, source = running.pop(future)
                if not isinstance(future.exception(), BrokenExecutor):
                    finish(step, self._record(step, recipe, source, future.result()))
                elif step in retried:
                    message = "its worker died twice, perhaps for lack of memory: try fewer --jobs"
                    finish(step, Outcome(failure=Failure(message), culprit=step))
                else:
                    self.observer.warned(f"a worker died during {step}; trying again")
                    retried.add(step)
                    frontier.push(step)
        return outcomes

    def _record(self, step: Step[Any], recipe: str, source: str, answer: Success | Failure) -> Outcome:
        if isinstance(answer, Failure):
            return Outcome(failure=answer, culprit=step)
        if answer.source != source:
            message = "its source was edited during the run, or its worker has other libraries: run again"
            return Outcome(failure=Failure(message), culprit=step)
        result = Result(answer.value, digest(answer.value), answer.modules, answer.usage, answer.reads, answer.caveats)
        if self.store:
            try:
                self.store.put(recipe, step.call.inputs, result)
            except OSError as error:
                self.observer.warned(f"going on without the cache: {self.store.folder}: {error.strerror}")
                self.store = None
        return Outcome(result)


class _Frontier:
    """The steps whose needs are met, ordered by the cost of the longest chain that waits on each."""

    def __init__(self, steps: list[Step[Any]]) -> None:
        self._steps = steps
        self._followers: dict[Step[Any], list[Step[Any]]] = {step: [] for step in steps}
        self._unmet = {step: len(step.needs) for step in steps}
        self._rank: dict[Step[Any], tuple[float, int]] = {}
        self._heap: list[tuple[float, int]] = []
        for position, step in reversed(list(enumerate(steps))):
            after = min((self._rank[follower][0] for follower in self._followers[step]), default=0.0)
            self._rank[step] = (after - step.cost, position)
            for need in step.needs:
                self._followers[need].append(step)
            if not step.needs:
                self.push(step)

    def __bool__(self) -> bool:
        return bool(self._heap)

    def push(self, step: Step[Any]) -> None:
        heapq.heappush(self._heap, self._rank[step])

    def pop(self) -> Step[Any]:
        return self._steps[heapq.heappop(self._heap)[1]]

    def release(self, step: Step[Any]) -> None:
        for follower in self._followers[step]:
            self._unmet[follower] -= 1
            if not self._unmet[follower]:
                self.push(follower)


def _with_caveats(outcome: Outcome, earlier: list[Outcome]) -> Outcome:
    own = outcome.result.caveats if outcome.result else ()
    return replace(outcome, caveats=gravest([*own, *(caveat for each in earlier for caveat in each.caveats)]))


def _result(outcome: Outcome) -> Result:
    assert outcome.result is not None
    return outcome.result


class _Circumstances:
    """Code, libraries and data files as they are now. A notebook may start many runs, with edits in between."""

    def __init__(self) -> None:
        self.sources, self._host, self._file_digest = Sources(), host.identity() + libraries_stamp(), cache(file_digest)

    def recipe(self, step: Step[Any], outcomes: dict[Step[Any], Outcome], source: str) -> str:
        def identify(item: Any) -> str:
            if isinstance(item, Step):
                return _result(outcomes[item]).checksum
            return item.name + self._file_digest(item.path) if isinstance(item, DataFile) else type(item).__qualname__

        parts = [digest(step.call.template), source, self._host, *map(identify, step.call.inputs)]
        return digest(" ".join(parts).encode())


def _task(step: Step[Any], outcomes: dict[Step[Any], Outcome]) -> Task:
    def supply(item: Any) -> Any:
        if isinstance(item, Step):
            return _result(outcomes[item]).content
        return item.path.absolute() if isinstance(item, DataFile) else item

    modules = step.call.modules.union(*(_result(outcomes[need]).modules for need in step.needs))
    after_refusal = any(outcomes[need].refusals for need in step.needs)
    return Task(step.call.template, tuple(map(supply, step.call.inputs)), modules, after_refusal)
