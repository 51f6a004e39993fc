"""Kills, full disks, damaged caches and runs that collide."""

import os
import resource
import shutil
import signal

import psutil
import pytest


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def without_steps(harepro):
    """A cache of its own, with the kernels compiled and no step computed."""
    shutil.copytree(harepro.cache / "kernels", harepro.folder / "cache/kernels")
    harepro.cache = harepro.folder / "cache"


@pytest.mark.parametrize(("blow", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_killed_run_leaves_no_worker_keeps_earlier_outputs_and_resumes(harepro, without_steps, blow, status):
    harepro.copy_outputs()
    before = (harepro.outputs() / "run.json").read_bytes()
    run = harepro.start(
        "run", "--jobs", 1, env=harepro.close_gate(), preexec_fn=lambda: signal.signal(2, signal.SIG_DFL)
    )
    worker = harepro.waiting_worker()
    run.send_signal(blow)
    harepro.finish(run, status)
    harepro.until(lambda: gone(worker))
    assert (harepro.outputs() / "run.json").read_bytes() == before
    assert "identical" in harepro("run", "--jobs", 1)
    assert "doubled years" in harepro.computed() and "prices" not in harepro.computed()


def test_a_killed_worker_is_replaced(harepro):
    run = harepro.start("run", "--jobs", 1, "--no-cache", env=harepro.close_gate())
    worker = harepro.waiting_worker()
    os.kill(worker, signal.SIGKILL)
    harepro.waiting_worker(other_than=worker)
    harepro.open_gate()
    printed = harepro.finish(run)
    assert "a worker died during toy: doubled years" in printed and "identical" in printed


def test_a_failed_step_spares_the_others_and_never_verifies(harepro):
    printed = harepro("run", "--set", "solver=broken", "--out", "outputs", status=1)
    assert "doubled years: the toy solver did not converge (residual 0.25)" in printed
    assert (harepro.outputs() / "tables/table1.tex").exists()
    assert not harepro.verdict(status=1)["ok"]


def test_a_failed_run_leaves_good_outputs_alone(harepro):
    harepro.copy_outputs()
    harepro.edit("code/harepro/papers/toy/model.py", '== "broken"', '== "sound"')
    assert "left as they were" in harepro("run", "--jobs", 1, status=1)
    assert harepro.verdict()["ok"]


def test_a_full_disk_leaves_good_outputs_alone(harepro, without_steps):
    harepro.copy_outputs()
    printed = harepro(
        "run", "--jobs", 1, status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300, 300))
    )
    assert "going on without the cache" in printed and "File too large" in printed
    assert harepro.verdict()["ok"]
    assert not list(harepro.folder.rglob("*.part"))


def test_a_damaged_cache_is_recomputed(harepro):
    harepro.cache = shutil.copytree(harepro.cache, harepro.folder / "cache")
    for position, path in enumerate(sorted(path for path in harepro.cache.rglob("*") if path.is_file())):
        content = bytearray(path.read_bytes())
        content[-len(content) // 50] ^= 0x10
        path.write_bytes(content[: len(content) // 2] if position % 2 else content)
    assert "identical" in harepro("run", "--jobs", 1)
    assert "prices" in harepro.computed()


def test_two_runs_at_once_share_a_folder(harepro, without_steps):
    gate = harepro.close_gate()
    runs = [harepro.start("run", "--jobs", 1, env=gate) for _ in range(2)]
    harepro.waiting_worker(other_than=harepro.waiting_worker())
    harepro.open_gate()
    assert all("identical" in harepro.finish(run) for run in runs)
    assert harepro.verdict("--strict")["ok"]


@pytest.fixture
def unprivileged(harepro):
    if os.geteuid() == 0:
        if not shutil.which("setpriv"):
            pytest.skip("root may write anywhere, and there is no setpriv to take that away")
        harepro.prefix = ["setpriv", "--bounding-set=-dac_override"]


def test_a_read_only_output_folder_is_refused_before_computing(harepro, unprivileged):
    (harepro.folder / "outputs").mkdir(mode=0o555)
    assert "not a writable folder" in harepro("run", status=2)


def test_with_no_writable_home_it_finds_a_cache_folder(harepro, unprivileged):
    (harepro.folder / "home").mkdir(mode=0o555)
    homeless = {
        "HAREPRO_CACHE_DIR": None,
        "XDG_CACHE_HOME": None,
        "HOME": harepro.folder / "home",
        "TMPDIR": harepro.folder,
    }
    assert "identical" in harepro("run", "--jobs", 1, env=homeless)
    assert list(harepro.folder.glob("harepro-*/kernels/*"))


def test_neither_a_run_nor_clean_deletes_what_harepro_did_not_write(harepro):
    mine = [harepro.folder / "outputs" / name for name in ("notes.txt", "min/index.html", "min/toy/tables/mine.tex")]
    for path in mine:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("mine")
    assert "mine.tex is not from this run" in harepro("run")
    harepro("clean")
    left = [path for path in (harepro.folder / "outputs").rglob("*") if path.is_file()]
    assert [path.read_text() for path in left] == ["mine"] * 3
