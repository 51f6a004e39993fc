"""Workers on a Dask cluster, which need share no folder with the client."""

import os
import pickle
import re
import sys
import tempfile
import threading
import warnings
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor, Future
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any, NoReturn, Self

from harepro.pipeline.fingerprint import fingerprint, summary
from harepro.pipeline.home import Home
from harepro.pipeline.task import Failure, Success, Task, execute
from harepro.pipeline.workers import Worker
from harepro.support.cache_folder import cache_folder
from harepro.support.errors import InputError
from harepro.support.files import write_atomically
from harepro.support.sources import package_digest

CONNECT_SECONDS, FIRST_WORKER_SECONDS = 10, 60

#: A process's code and its fingerprint.
Credentials = tuple[str, str]

# Timings, peak memory and matplotlib's settings belong to the whole process.
_ONE_TASK_AT_A_TIME = threading.Lock()


class ClusterWorkers:
    def __init__(self, address: str, limit: int | None = None, homes: Sequence[Home] = ()) -> None:
        distributed = _distributed()
        self._limit = limit
        self._papers = pickle.dumps({home.package: home.contents() for home in homes}) if homes else b""
        try:
            self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: check it, as in tcp://HOST:8786") from error
        try:
            self._admit(address)
        except BaseException:
            self._client.close()
            raise

    def _admit(self, address: str) -> None:
        try:
            self._client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(f"the scheduler at {address} has no workers: start them with `harepro worker`") from None
        workers = self._client.scheduler_info(n_workers=-1)["workers"]
        for worker, theirs in self._client.run(credentials, on_error="return").items():
            if objection := _objection(f"{workers.get(worker, {}).get('name', worker)}", theirs, credentials()):
                raise InputError(objection)
        self._count = len(workers)

    @property
    def capacity(self) -> int:
        return self._limit or self._count

    def submit(self, task: Task) -> "Future[Success | Failure]":
        # Workers may have joined since the start, as they do from a batch queue.
        self._count = max(len(self._client.nthreads()), 1)
        files = {at: item.read_bytes() for at, item in enumerate(task.inputs) if isinstance(item, Path)}
        answer: Future[Success | Failure] = Future()

        def relay(remote: Any) -> None:
            try:
                answer.set_result(remote.result())
            except BaseException as error:
                answer.set_exception(BrokenExecutor(str(error)))

        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            # As bytes, so that Dask's scheduler passes the task on without opening it.
            sealed = pickle.dumps(partial(_execute_with, task, files))
            remote = self._client.submit(_execute_remotely, sealed, self._papers, credentials(), pure=False)
        remote.add_done_callback(relay)
        answer.add_done_callback(lambda _: remote.release())  # also keeps `remote` alive until then
        return answer

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()


@cache
def credentials() -> Credentials:
    return package_digest(), summary(fingerprint())


def _objection(name: str, theirs: Credentials | BaseException, ours: Credentials) -> str | None:
    if isinstance(theirs, BaseException):
        return f"worker {name} cannot run harepro ({theirs}): install the same version there"
    if theirs[0] != ours[0]:
        return f"worker {name} has other harepro code than this client: install the same version there"
    if theirs[1] != ours[1]:
        return (
            f"worker {name} has fingerprint {theirs[1]}, not this client's {ours[1]}: `harepro doctor` there says why"
        )
    return None


def _execute_remotely(sealed: bytes, papers: bytes, expected: Credentials) -> Success | Failure:
    with _ONE_TASK_AT_A_TIME:
        if objection := _objection(str(_distributed().get_worker().name), credentials(), expected):
            return Failure(objection)
        return _guest(papers).submit(sealed, {}).result() if papers else pickle.loads(sealed)()


def _execute_with(task: Task, files: dict[int, bytes]) -> Success | Failure:
    with tempfile.TemporaryDirectory(dir=cache_folder(), prefix="inputs-") as folder:
        inputs: list[Any] = list(task.inputs)
        for at, content in files.items():
            inputs[at] = Path(folder, inputs[at].name)
            inputs[at].write_bytes(content)
        return execute(replace(task, inputs=tuple(inputs)))


_guests: dict[bytes, tuple[Worker, Any]] = {}


def _guest(papers: bytes) -> Worker:
    """A process for authors' code, since this one outlives their edits, and has chosen its machine code already."""
    if papers not in _guests or not _guests[papers][0].idle:
        while _guests:
            worker, scratch = _guests.popitem()[1]
            worker.end()
            scratch.cleanup()
        scratch, contents = tempfile.TemporaryDirectory(dir=cache_folder(), prefix="papers-"), pickle.loads(papers)
        for package, files in contents.items():
            for name, content in files.items():
                write_atomically(Path(scratch.name, package, name), content)
        folders = {package: Path(scratch.name, package) for package in contents}
        _guests[papers] = Worker(folders, scratch.name), scratch
    return _guests[papers][0]


def become_workers(address: str, count: int, options: list[str]) -> NoReturn:
    """Replace this process, which is pinned already, by Dask's launcher of `count` single-threaded workers."""
    _distributed()
    settings = ["--nworkers", str(count), "--nthreads", "1", "--memory-limit", "0", "--no-dashboard"]
    if re.match(r"(\w+://)?(127\.0\.0\.1|localhost):", address):
        # Dask would listen on every interface, though only this machine can reach that scheduler.
        settings += ["--dashboard-address", "127.0.0.1:0"]
        placed = any(option.startswith(("--host", "--interface", "--listen-address")) for option in options)
        settings += [] if placed else ["--host", "127.0.0.1"]
    os.execv(sys.executable, [sys.executable, "-m", "distributed.cli.dask_worker", address, *settings, *options])


def _distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError('clusters need Dask: run `make dev-environment`, or `pip install ".[cluster]"`') from None
    return distributed
