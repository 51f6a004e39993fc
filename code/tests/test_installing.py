"""Setting up .venv on machines and disks that are not this one. Installers are stand-ins, so nothing is fetched."""

import errno
import fcntl
import importlib
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def script(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return path


def fake_python(path, version, kind="usual"):
    """It describes itself, and makes a virtual environment that is a copy of itself with a pip."""
    return script(
        path,
        f'case "$1 $2" in "-I -c") echo cpython {version} {kind} ;;\n'
        '"-m venv") for venv; do :; done; /bin/mkdir -p "$venv/bin"; /bin/cp "$0" "$venv/bin/python"\n'
        'echo "#!$venv/bin/python" > "$venv/bin/pip"; echo "$@" > "$venv/pyvenv.cfg" ;;\n'
        '"-m pip") [ ! -e "$FAIL" ] ;; esac',
    )


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """`machine(default)` sets up a checkout with that default Python, and returns the version that .venv got."""
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setenv("FAIL", str(tmp_path / "offline"))
    monkeypatch.delenv("HAREPRO_INSTALLER", raising=False)
    monkeypatch.setattr(platform, "system", lambda: "Linux")
    for name in ("ci", "requirements"):
        shutil.copytree(ROOT / name, tmp_path / "checkout" / name)
    shutil.copy(ROOT / "pyproject.toml", tmp_path / "checkout")

    def set_up(default, checkout="checkout", kind="usual", lock="run"):
        with monkeypatch.context() as patch:
            patch.syspath_prepend(tmp_path / checkout / "ci")
            patch.setattr(sys, "executable", str(fake_python(tmp_path / "default/python3", default, kind)))
            environment = importlib.import_module("environment")
            del sys.modules["environment"], sys.modules["pythons"]
            patch.setattr(environment, "installs_with_uv", lambda lock: False)
            environment.install(environment.ROOT / f"requirements/{lock}.txt")
        return subprocess.check_output([environment.PYTHON, "-I", "-c"], text=True).split()[1]

    return set_up


@pytest.mark.parametrize(("default", "kind"), [("3.9", "usual"), ("3.15", "usual"), ("3.14", "free-threaded")])
def test_a_python_that_does_not_suit_gives_way_to_one_on_the_path_for_good(machine, tmp_path, default, kind):
    script(tmp_path / "bin/python3.11", "exit 127")  # as a version manager leaves behind
    other = fake_python(tmp_path / "bin/python3.13", "3.13")
    assert machine(default, kind=kind) == "3.13"
    other.unlink()
    assert machine(default, kind=kind) == "3.13"


def test_uv_fetches_one_where_none_is_installed(machine, tmp_path):
    fetched, store = tmp_path / "fetched", fake_python(tmp_path / "store/python", "3.11")
    script(
        tmp_path / "bin/uv",
        f'case $2 in install) : > "{fetched}" ;; find) [ -e "{fetched}" ] && echo "{store}" ;; esac',
    )
    assert machine("3.10") == "3.11"


def test_where_none_can_be_had_one_line_names_the_remedy(machine, tmp_path):
    (tmp_path / "offline").touch()
    with pytest.raises(SystemExit, match=r"^harepro needs Python 3.11 to 3.14.*PYTHON=\S+$"):
        machine("3.15")
    assert not (tmp_path / "checkout/.venv").exists()


def test_a_half_made_environment_is_never_reused(machine, tmp_path):
    (tmp_path / "offline").touch()
    with pytest.raises(SystemExit, match="Check the network"):
        machine("3.12")
    (tmp_path / "offline").unlink()
    assert machine("3.13") == "3.13"


def test_a_failure_to_add_the_test_tools_leaves_a_working_environment_alone(machine, tmp_path):
    machine("3.12")
    (tmp_path / "offline").touch()
    with pytest.raises(SystemExit, match="Check the network"):
        machine("3.12", lock="dev")
    assert machine("3.13") == "3.12"


def test_a_renamed_checkout_gets_a_new_environment(machine, tmp_path):
    machine("3.12")
    (tmp_path / "checkout").rename(tmp_path / "thèse finale")
    machine("3.12", "thèse finale")
    assert "thèse finale" in (tmp_path / "thèse finale/.venv/bin/pip").read_text(encoding="utf-8")


def test_a_folder_that_is_no_environment_is_not_emptied(machine, tmp_path):
    notes = script(tmp_path / "checkout/.venv/notes", "")
    with pytest.raises(SystemExit, match="not a virtual environment"):
        machine("3.12")
    assert notes.exists()


@pytest.mark.parametrize("locks", ["nfs", "none"])
def test_a_disk_with_other_locks_and_no_links_will_do(machine, tmp_path, monkeypatch, locks):
    held = []

    def flock(file, _):
        if locks == "none" or not file.writable():
            raise OSError(errno.ENOLCK if locks == "none" else errno.EBADF, "no lock")
        held.append(file)

    def symlink_to(*_):
        raise OSError(errno.EPERM, "no links")

    monkeypatch.setattr(fcntl, "flock", flock)
    monkeypatch.setattr(Path, "symlink_to", symlink_to)
    assert machine("3.12") == "3.12" and bool(held) == (locks == "nfs")
    assert "--copies" in (tmp_path / "checkout/.venv/pyvenv.cfg").read_text()


@pytest.mark.parametrize(("system", "said"), [("Windows", "WSL"), ("Darwin", "Intel Macs: use the container image")])
def test_a_host_with_no_wheels_is_told_at_once(machine, tmp_path, monkeypatch, system, said):
    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(platform, "machine", lambda: "x86_64")
    with pytest.raises(SystemExit, match=said):
        machine("3.12")
    assert not (tmp_path / "checkout/.venv").exists()


def test_the_launcher_needs_no_pth_file_and_runs_from_anywhere(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "ci")
    launcher = script(tmp_path / "thèse/.venv/bin/harepro", importlib.import_module("environment").LAUNCHER)
    script(launcher.with_name("python"), f'exec "{sys.executable}" -S "$@"')
    (tmp_path / "thèse/code/harepro").mkdir(parents=True)
    (tmp_path / "thèse/code/harepro/__main__.py").write_text("import sys; print(sys.argv[1:])")
    printed = subprocess.check_output([launcher, "a b"], cwd=tmp_path, env=os.environ | {"LC_ALL": "C"}, text=True)
    assert printed == "['a b']\n"
