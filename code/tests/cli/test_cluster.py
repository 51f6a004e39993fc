"""A real Dask scheduler and two workers on loopback, each with its own folders and its own copy of the code."""

import contextlib
import copy
import os
import shutil
import signal
import socket
import subprocess

import pytest

from harepro.pipeline import pins
from harepro.pipeline.cluster import become_workers

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster(harepro):
    """The scheduler's address, and a function that starts a worker and waits for it."""
    processes = []
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(n_workers=0, **local) as scheduler:
        address = scheduler.scheduler_address

        def start_worker(name, env=(), edit=None):
            remote = copy.copy(harepro)
            remote.folder = harepro.folder / name
            remote.cache = remote.folder / "cache"
            shutil.copytree(harepro.cache / "kernels", remote.cache / "kernels")
            if edit:
                remote.edit(*edit)
            options = ["--name", name, "--host", "127.0.0.1", "--no-nanny", "--local-directory", remote.folder]
            processes.append(remote.start("worker", address, "--jobs", 1, *options, env=env, start_new_session=True))
            harepro.until(lambda: name in [worker.name for worker in scheduler.scheduler.workers.values()])

        try:
            yield address, start_worker
        finally:
            for process in processes:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
                process.communicate()


def test_a_cluster_gives_the_local_bytes_though_a_worker_is_killed_and_refuses_other_code(harepro, cluster):
    address, start_worker = cluster
    harepro.supply_data()
    gate = harepro.close_gate()
    start_worker("first", gate)
    start_worker("second", gate)
    run = harepro.start("run", "--profile", "full", "--no-cache", "--scheduler", address)
    os.kill(harepro.waiting_worker(), signal.SIGKILL)
    harepro.open_gate()
    assert "identical" in harepro.finish(run)
    assert harepro.read("results.json", "full")["survey.mean"] == 2

    start_worker("stranger", edit=("code/harepro/papers/toy/model.py", "2 * p.years", "3 * p.years"))
    assert "worker stranger has other harepro code" in harepro("run", "--scheduler", address, status=2)


def test_a_worker_with_another_fingerprint_is_refused_by_name():
    from harepro.pipeline.cluster import _objection

    assert _objection("node7", ("code", "aaaa"), ("code", "aaaa")) is None
    assert "worker node7 has fingerprint bbbb" in _objection("node7", ("code", "bbbb"), ("code", "aaaa"))


def test_no_scheduler_is_bad_input(monkeypatch):
    from harepro.pipeline import cluster
    from harepro.support.errors import InputError

    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler"):
            cluster.ClusterWorkers(f"tcp://127.0.0.1:{reserved.getsockname()[1]}")


@pytest.mark.parametrize(
    ("address", "options", "hosts"),
    [
        ("tcp://127.0.0.1:8786", [], ["127.0.0.1"]),
        ("localhost:8786", [], ["127.0.0.1"]),
        ("localhost:8786", ["--host", "node7"], ["node7"]),
        ("tcp://node1:8786", [], []),
    ],
)
def test_workers_of_a_local_scheduler_listen_on_loopback_alone(monkeypatch, address, options, hosts):
    command = []
    monkeypatch.setattr(os, "execv", lambda _, arguments: command.extend(arguments))
    become_workers(address, 1, options)
    assert [command[at + 1] for at, word in enumerate(command) if word == "--host"] == hosts


def test_a_slurm_job_script_pins_its_workers():
    jobqueue = pytest.importorskip("dask_jobqueue.slurm")
    job = jobqueue.SLURMJob("tcp://127.0.0.1:1", cores=1, memory="4GB", job_script_prologue=pins.shell_exports())
    prologue = "\n".join(line for line in job.job_script().splitlines() if "export" in line)

    def environment(**given):
        listed = subprocess.check_output(["/bin/sh", "-c", f"{prologue}\n/usr/bin/env"], env=given, text=True)
        return dict(line.split("=", 1) for line in listed.splitlines())

    assert pins.pinned({}).items() <= environment().items()
    assert environment(OPENBLAS_NUM_THREADS="8")["OPENBLAS_NUM_THREADS"] == "8"


def test_an_authors_folder_reaches_the_workers_and_so_do_its_edits(harepro, cluster):
    address, start_worker = cluster
    (mine := harepro.folder / "mine").mkdir()
    (mine / "paper.py").write_text(
        "import model\nfrom harepro.author import *\n"
        "@exhibit('Where')\ndef table1(p): return Table([''], [[Number(step('size', model.size), id='table1.size')]])\n"
        "PAPER = Article('Mine')"
    )
    start_worker("remote")
    for size in (41, 42):
        (mine / "model.py").write_text(f"def size():\n    assert '/remote/' in __file__\n    return {size}")
        assert str(size) in harepro("run", "./mine", "--only", "table1", "--scheduler", address)
