"""Local worker processes that never outlive the run.

Each is a fresh Python under the pins, whatever started the run. Those of `multiprocessing` would inherit a notebook's
settings, and run again a script that has no `__main__` guard.
"""

import gc
import json
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from multiprocessing import Pipe, spawn
from multiprocessing.connection import Connection
from typing import NoReturn, Self

from harepro.pipeline.pins import pinned
from harepro.pipeline.task import Failure, Success, Task, execute

PROGRAM = "import json, sys; sys.path[:] = json.loads(sys.argv[1]); from harepro.pipeline.workers import serve; serve()"


class LocalWorkers:
    """Up to `capacity` processes, started when first needed. One that is killed takes only its own task with it."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self._workers: list[Worker] = []

    def submit(self, task: Task) -> "Future[Success | Failure]":
        if not (worker := next((each for each in self._workers if each.idle), None)):
            self._workers.append(worker := Worker())
        return worker.submit(task)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self._workers:
            worker.end()


class Worker:
    def __init__(self) -> None:
        self._connection, theirs = Pipe()
        self._messenger = ThreadPoolExecutor(1)
        self._latest: Future[Success | Failure] | None = None
        command = [sys.executable, "-c", PROGRAM, json.dumps(list(map(str, sys.path))), str(theirs.fileno())]
        # The mask is inherited, and leaves Ctrl-C to the parent from the first instruction on.
        usual = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            self._process = subprocess.Popen(
                command, env=pinned(os.environ), stdin=subprocess.DEVNULL, pass_fds=[theirs.fileno()]
            )
        finally:
            theirs.close()
            signal.pthread_sigmask(signal.SIG_SETMASK, usual)

    @property
    def idle(self) -> bool:
        return (self._latest is None or self._latest.done()) and self._process.poll() is None

    def submit(self, task: Task) -> "Future[Success | Failure]":
        self._latest = self._messenger.submit(self._ask, task)
        return self._latest

    def _ask(self, task: Task) -> Success | Failure:
        try:
            self._connection.send(_script() if "__main__" in task.modules else {})
            self._connection.send(task)
            return self._connection.recv()
        except (EOFError, OSError) as error:
            self._process.kill()
            self._process.wait()
            raise BrokenExecutor from error

    def end(self) -> None:
        """At once: it holds nothing worth saving, and may be minutes from the end of its task."""
        self._process.kill()
        self._process.wait()
        self._messenger.shutdown()
        self._connection.close()


def _script() -> dict[str, str]:
    """How a worker can import the running script, for a task that calls its functions."""
    main = sys.modules["__main__"]
    if spec := getattr(main, "__spec__", None):
        return {"init_main_from_name": spec.name}
    return {"init_main_from_path": file} if (file := getattr(main, "__file__", None)) else {}


def serve() -> NoReturn:
    # Compiling, importing and drawing make millions of objects that live on, and collecting among them is wasted.
    gc.set_threshold(100_000)
    connection, inbox = Connection(int(sys.argv[2])), queue.SimpleQueue[bytes]()
    os.set_inheritable(connection.fileno(), False)

    def listen() -> None:
        """Also during a task, so as to end when the parent does, however that happens."""
        try:
            while True:
                inbox.put(connection.recv_bytes())
        finally:
            os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        spawn.prepare(pickle.loads(inbox.get()))
        answer = execute(pickle.loads(inbox.get()))
        sys.stdout.flush()  # what the step printed
        connection.send(answer)
        del answer
        gc.collect(1)  # the step's own garbage, which can hold large arrays
