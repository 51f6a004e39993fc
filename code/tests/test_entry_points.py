"""The scripts around the package."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def with_fake(program, folder):
    """An environment in which `program` only prints its arguments."""
    (folder / program).write_text('#!/bin/sh\necho "$@"\n')
    (folder / program).chmod(0o755)
    return os.environ | {"PATH": f"{folder}{os.pathsep}{os.environ['PATH']}"}


@pytest.mark.parametrize(
    ("command", "targets"),
    [
        ("reproduce.sh", "all"),
        ("reproduce.sh --data --comp full --docs", "data comp-full docs"),
        ("reproduce.sh --comp --envt", "comp-min doctor"),
        ("reproduce.sh --comp fast", ""),
        ("reproduce_min.sh", "comp-min"),
    ],
)
def test_reproduce_flags_are_make_targets(tmp_path, command, targets):
    script, *flags = command.split()
    done = subprocess.run([ROOT / script, *flags], env=with_fake("make", tmp_path), capture_output=True, text=True)
    assert (done.stdout.strip(), done.returncode) == (targets, 0 if targets else 2)


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        (None, "found none"),
        ("Cannot connect", "does not answer: start it"),
        ("permission denied", "you may not use it"),
    ],
)
def test_an_engine_that_is_absent_stopped_or_forbidden_is_told_apart(tmp_path, answer, said):
    if answer:
        (tmp_path / "engine").write_text(f"#!/bin/sh\necho {answer} >&2; exit 1\n")
        (tmp_path / "engine").chmod(0o755)
    environment = os.environ | {"ENGINE": str(tmp_path / "engine")}
    done = subprocess.run(["sh", ROOT / "docker/build"], env=environment, capture_output=True, text=True)
    assert done.returncode == 2 and said in done.stderr


def test_a_checkout_without_run_bits_will_do(tmp_path):
    for name in ("reproduce.sh", "reproduce_min.sh"):
        shutil.copyfile(ROOT / name, tmp_path / name)
    environment = with_fake("make", tmp_path)
    assert subprocess.check_output(["sh", tmp_path / "reproduce_min.sh"], env=environment, text=True) == "comp-min\n"
    assert not re.search(r"^\t@(ci|docker)/", (ROOT / "Makefile").read_text(), re.MULTILINE)


def test_make_passes_its_options_and_uses_nothing_newer_than_3_81():
    command = ["make", "--dry-run", "comp-full", "PAPER=ikc", "JOBS=3", "OUT=my runs"]
    recipe = subprocess.run(command, cwd=ROOT, env={"PATH": os.environ["PATH"]}, capture_output=True, text=True).stdout
    assert '-m harepro.papers.ikc --out "my runs" --jobs 3 --profile full' in recipe
    assert not re.search(
        r"\.ONESHELL|\.RECIPEPREFIX|!=|::=|&:|\$\((file|let|intcmp) |undefine", (ROOT / "Makefile").read_text()
    )


def test_a_windows_checkout_gets_unix_line_ends(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("needs a git checkout")
    names = ["reproduce.sh", "code/harepro/papers/ikc/record/reference/min/SHA256SUMS"]
    subprocess.run(
        ["git", "-c", "core.autocrlf=true", "checkout-index", f"--prefix={tmp_path}/", *names], cwd=ROOT, check=True
    )
    assert not any(b"\r" in (tmp_path / name).read_bytes() for name in names)


def test_every_locked_library_has_a_hash_and_one_version():
    run, dev = ((ROOT / f"requirements/{name}.txt").read_text() for name in ("run", "dev"))
    pins = [re.findall(r"^([\w-]+)==(\S+).*\\\n +--hash=sha256", text, re.MULTILINE) for text in (run, dev)]
    assert len(dict(pins[1])) == len(re.findall(r"^\w", dev, re.MULTILINE))
    assert set(pins[0]) <= set(pins[1])
    assert set(re.findall(r'"([\w-]+)==([\d.]+)"', (ROOT / "pyproject.toml").read_text())) <= set(pins[0])


@pytest.mark.parametrize(
    ("users", "roots", "runs_as"),
    [
        ("outputs", "data", ["4321", "4322", "none"]),
        ("data", "outputs", ["4321", "4322", "none"]),
        ("data", "outputs/min", ["0", "0", "/home"]),
    ],
)
def test_the_entrypoint_can_write_to_both_mounts_and_as_their_owner_if_it_can(tmp_path, users, roots, runs_as):
    if os.geteuid() != 0 or not shutil.which("setpriv"):
        pytest.skip("needs root and setpriv")
    tmp_path.chmod(0o755)
    for name in (users, roots):
        (tmp_path / name).mkdir(0o755, parents=True)
    os.chown(tmp_path / users, 4321, 4322)
    command = [ROOT / "docker/entrypoint", "/bin/sh", "-ec", "touch data/a outputs/a; id -u; id -g; echo ${HOME-none}"]
    said = subprocess.check_output(command, cwd=tmp_path, env=os.environ | {"HOME": "/home"}, text=True)
    assert said.split() == runs_as


def test_the_build_needs_no_buildkit_and_leaves_no_certificates(tmp_path):
    assert not re.search(r"--(mount|chmod|link)\b|<<|^# syntax", (ROOT / "Dockerfile").read_text(), re.MULTILINE)
    shutil.copytree(ROOT / "docker", tmp_path / "docker")
    (tmp_path / "bundle").write_text("a proxy's certificate")
    (tmp_path / "engine").write_text('#!/bin/sh\n[ "$1" = info ] || { echo "$@"; cat .build-ca.pem; exit 3; }\n')
    (tmp_path / "engine").chmod(0o755)
    environment = os.environ | {"ENGINE": str(tmp_path / "engine"), "SSL_CERT_FILE": str(tmp_path / "bundle")}
    done = subprocess.run(["sh", tmp_path / "docker/build"], env=environment, capture_output=True, text=True)
    assert (done.stdout, done.returncode) == ("build --tag harepro .\na proxy's certificate", 3)
    assert not (tmp_path / ".build-ca.pem").exists()


def test_a_throttled_snapshot_stops_the_build_and_names_a_way_on(tmp_path):
    script = (ROOT / "docker/install-packages").read_text()
    script = script.replace("/etc/", f"{tmp_path}/").replace("/var/", f"{tmp_path}/")
    (tmp_path / "dpkg/dpkg.cfg.d").mkdir(parents=True)
    environment = with_fake("apt-get", tmp_path)
    (tmp_path / "apt-get").write_text('#!/bin/sh\ncase "$*" in *update*--error-on=any*) exit 100;; esac\necho "$@"\n')
    done = subprocess.run(["sh", "-c", script], env=environment, capture_output=True, text=True)
    assert (done.stdout, done.returncode) == ("", 1) and "PACKAGES=current" in done.stderr


def test_the_image_switches_to_its_bases_snapshot(tmp_path):
    if sys.platform != "linux":
        pytest.skip("needs GNU sed, as in the image")
    sources = tmp_path / "debian.sources"
    sources.write_text(
        "Types: deb\n# http://snapshot.example/debian/2026\nURIs: http://mirror.example/debian\nSuites: x\n"
    )
    edit = re.search(r"sed -i -E '(.*)' ", (ROOT / "docker/install-packages").read_text())[1]
    edited = subprocess.check_output(["sed", "-E", edit, sources], text=True)
    assert edited == "Types: deb\nURIs: http://snapshot.example/debian/2026\nSuites: x\n"
