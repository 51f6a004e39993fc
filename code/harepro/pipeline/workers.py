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
from collections.abc import Mapping, Sequence
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from functools import partial
from multiprocessing import Pipe, spawn
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NoReturn, Self

from harepro.pipeline.home import Home
from harepro.pipeline.pins import one_machine_code, pinned
from harepro.pipeline.task import Failure, Success, Task, execute
from harepro.support import mounts
from harepro.support.cache_folder import cache_folder
from harepro.support.files import digest

PROGRAM = "import json, sys; sys.path[:] = json.loads(sys.argv[1]); from harepro.pipeline.workers import serve; serve()"


class LocalWorkers:
    """Up to `capacity` processes, started when first needed. One that is killed takes only its own task with it."""

    def __init__(self, capacity: int, homes: Sequence[Home] = ()) -> None:
        self.capacity = capacity
        self._folders = {home.package: home.folder for home in homes}
        self._edition = repr(homes)
        self._workers: list[Worker] = []

    def submit(self, task: Task) -> "Future[Success | Failure]":
        if not (worker := next((each for each in self._workers if each.idle), None)):
            self._workers.append(worker := Worker(self._folders, self._edition))
        return worker.submit(pickle.dumps(partial(execute, task)), _script() if "__main__" in task.modules else {})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self._workers:
            worker.end()


class Worker:
    def __init__(self, folders: Mapping[str, Path], edition: str) -> None:
        """`folders` are those of authors' papers, by their packages' names. `edition` changes with their code."""
        self.folders = folders
        environment = pinned(os.environ)
        if folders:  # under `njit(cache=True)`, numba would miss an edit to a function in another file
            compiled = cache_folder() / "kernels" / digest(edition.encode())[:24]
            environment |= one_machine_code(os.environ) | {"NUMBA_CACHE_DIR": str(compiled)}
        self._connection, theirs = Pipe()
        self._messenger = ThreadPoolExecutor(1)
        self._latest: Future[Success | Failure] | None = None
        command = [sys.executable, "-c", PROGRAM, json.dumps(list(map(str, sys.path))), str(theirs.fileno())]
        # The mask is inherited, and leaves Ctrl-C to the parent from the first instruction on.
        usual = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            self._process = subprocess.Popen(
                command, env=environment, stdin=subprocess.DEVNULL, pass_fds=[theirs.fileno()]
            )
        finally:
            theirs.close()
            signal.pthread_sigmask(signal.SIG_SETMASK, usual)

    @property
    def idle(self) -> bool:
        return (self._latest is None or self._latest.done()) and self._process.poll() is None

    def submit(self, call: bytes, script: Mapping[str, str]) -> "Future[Success | Failure]":
        """`call` is a pickled function of no arguments."""
        self._latest = self._messenger.submit(self._ask, call, script)
        return self._latest

    def _ask(self, call: bytes, script: Mapping[str, str]) -> Success | Failure:
        try:
            self._connection.send((self.folders, script))
            self._connection.send_bytes(call)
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
        folders, script = pickle.loads(inbox.get())
        mounts.mount(folders)
        spawn.prepare(script)
        answer = pickle.loads(inbox.get())()
        sys.stdout.flush()  # what the step printed
        connection.send(answer)
        del answer
        gc.collect(1)  # the step's own garbage, which can hold large arrays
