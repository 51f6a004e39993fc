"""The shaken run must be able to fail, and to say where."""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).resolve().parents[3] / "ci/shaken.py"
MODEL = "code/harepro/papers/toy/model.py"
ANNUITY = '"table1.annuity": prices[p.deferral :].sum()'

pytestmark = pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64") or not shutil.which("cc"),
    reason="needs Linux on x86-64 and a C compiler",
)


def shake(harepro, expression, helpers=""):
    harepro.edit(MODEL, ANNUITY, f'"table1.annuity": {expression}')
    harepro.edit(MODEL, "def prices(p)", f"from harepro.numerics.rounding import rounded\n{helpers}\ndef prices(p)")
    ours = {"PYTHONPATH": harepro.checkout / "code", "HAREPRO_CACHE_DIR": harepro.cache, "TMPDIR": harepro.folder}
    environment = os.environ | {name: str(value) for name, value in ours.items()} | {"NUMBA_BOUNDSCHECK": "0"}
    command = [sys.executable, SCRIPT, "--only", "table1.annuity", "--jobs", "1"]
    done = subprocess.run(command, cwd=harepro.folder, env=environment, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


@pytest.mark.parametrize(("expression", "routine"), [("np.exp(prices[0])", ": exp"), ("prices @ prices", "ddot")])
def test_one_call_that_is_not_portable_changes_a_checksum_and_is_named(harepro, expression, routine):
    status, printed = shake(harepro, expression)
    source = (harepro.checkout / MODEL).read_text()
    line = source[: source.index(expression)].count("\n") + 1
    assert status == 1 and "  toy/results.json" in printed
    assert any(f"toy/model.py:{line}:" in each and routine in each for each in printed.splitlines()), printed


def test_the_same_calls_pass_once_rounded(harepro):
    helper = "@rounded(digits=6, noise=1e-14)\ndef value(prices): return np.exp(prices[0]) + prices @ prices"
    status, printed = shake(harepro, "value(prices)", helper)
    assert status == 0 and "0 of 1 checksums differ" in printed and "toy.model.value" in printed, printed


def test_a_narrow_margin_and_understated_noise_fail_though_the_bytes_agree(harepro):
    helpers = (
        "@rounded(digits=2, noise=1e-9)\ndef near(): return 1.25000001\n"
        "@rounded(digits=6, noise=1e-19)\ndef noisy(): return np.exp(0.3)"
    )
    status, printed = shake(harepro, "near() + noisy()", helpers)
    assert status == 1 and "0 of 1 checksums differ" in printed
    assert "near has a value only 8 times its noise from a boundary" in printed and "noisy moved by" in printed
