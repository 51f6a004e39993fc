"""Local worker processes that never outlive the run."""

import gc
import multiprocessing
import os
import signal
import threading
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from typing import Self

from harepro.pipeline.task import Failure, Success, Task, execute


class LocalWorkers:
    """Up to `capacity` processes, started when first needed.

    Each has a pool to itself, so that one that is killed takes only its own task with it.
    """

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self._latest: dict[ProcessPoolExecutor, Future[Success | Failure]] = {}

    def submit(self, task: Task) -> "Future[Success | Failure]":
        pool = next((pool for pool, future in self._latest.items() if future.done()), None)
        if pool is None:
            pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=_serve_parent)
        try:
            self._latest[pool] = pool.submit(_execute_and_tidy, task)
        except BrokenExecutor:
            del self._latest[pool]
            return self.submit(task)
        return self._latest[pool]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for pool in self._latest:
            # Workers hold nothing worth saving, and a busy one may be minutes from its next look at the queue.
            for process in list((pool._processes or {}).values()):
                process.kill()
            pool.shutdown(cancel_futures=True)


def _execute_and_tidy(task: Task) -> Success | Failure:
    answer = execute(task)
    gc.collect(1)  # the step's own garbage, which can hold large arrays
    return answer


def _serve_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it ends, however that happens."""
    # Compiling, importing and drawing make millions of objects that live on, and collecting among them is wasted.
    gc.set_threshold(100_000)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def follow() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
