import errno
import fcntl
import os
import subprocess
import sys

import pytest

from harepro.pipeline import host, pins
from harepro.publish import folder
from harepro.support import cache_folder


def test_pins_are_set_once_and_personal_settings_dropped():
    pinned = pins.pinned({"PYTHONPATH": "/elsewhere", "PYTHONOPTIMIZE": "2"})
    assert pinned == pins.ALWAYS | pins.UNLESS_SET
    assert pins.pinned(pinned) == pinned


@pytest.mark.parametrize("name", [*host.MACHINE_CODE, "OMP_NUM_THREADS", "HAREPRO_PINS"])
def test_what_the_host_sets_is_left_alone_and_no_machine_code_is_chosen(name):
    assert pins.pinned({name: "theirs"}) == pins.ALWAYS | pins.UNLESS_SET | {name: "theirs"}
    assert set(pins.pinned({})) & set(host.MACHINE_CODE) == {"OPENBLAS_NUM_THREADS"}


def test_importing_harepro_changes_no_setting():
    code = "import os; was = dict(os.environ); import harepro.cli, harepro.runner.run; assert was == dict(os.environ)"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("0::/", {"cpu.max": "200000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/job/step", {"job/cpu.max": "250000 100000", "job/step/cpu.max": "max 100000"}, 3),
        ("3:cpu,cpuacct:/", {"cpu,cpuacct/cpu.cfs_quota_us": "50000", "cpu,cpuacct/cpu.cfs_period_us": "100000"}, 1),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
    ],
)
def test_cores_are_the_lesser_of_affinity_and_quota(monkeypatch, tmp_path, membership, files, cores):
    for name, text in {"membership": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(host, "CGROUPS", tmp_path)
    monkeypatch.setattr(host, "MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert host.usable_cores() == cores


def test_a_shared_folder_that_others_can_write_is_not_used_as_the_cache(monkeypatch, tmp_path):
    for name in ("HAREPRO_CACHE_DIR", "XDG_CACHE_HOME", "HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    private = cache_folder.cache_folder()
    assert private.parent == tmp_path
    private.chmod(0o777)
    assert cache_folder.cache_folder() != private


@pytest.mark.parametrize(
    ("cores", "gigabytes", "files", "step_bytes", "workers"),
    [(16, 64, 1024, 0, 16), (16, 4, 1024, 0, 4), (24, 64, 256, 0, 12), (16, 64, 1024, 20e9, 3), (8, 0.5, 20, 0, 1)],
)
def test_there_are_as_many_workers_as_fit(monkeypatch, cores, gigabytes, files, step_bytes, workers):
    monkeypatch.setattr(host, "usable_cores", lambda: cores)
    monkeypatch.setattr(host, "usable_memory", lambda: gigabytes * 1e9)
    monkeypatch.setattr(host.resource, "getrlimit", lambda _: (files, 10**6))
    assert host.workers_that_fit(step_bytes) == workers


def test_a_mac_gives_its_processors_real_name(monkeypatch):
    monkeypatch.setattr(host.platform, "system", lambda: "Darwin")
    monkeypatch.setattr(host.subprocess, "check_output", lambda *_, **__: "Apple M3\n")
    assert host._processor() == "Apple M3"


def test_outputs_can_be_written_to_a_disk_with_no_locks(monkeypatch, tmp_path):
    def flock(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", flock)
    with folder.locked(tmp_path):
        folder.publish(tmp_path / "toy", {"results.json": b"{}"}, b"{}")
    assert (tmp_path / "toy/results.json").exists()
