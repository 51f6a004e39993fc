"""The lint of portable arithmetic must be able to fail."""

from pathlib import Path

import pytest

from harepro.guard import lint

ROOT = Path(__file__).resolve().parents[2]
HEAD = "import math, scipy\nimport numpy as np\nfrom harepro.numerics import regressions\n"


@pytest.fixture
def faults(tmp_path):
    def of(code):
        (tmp_path / "model.py").write_text(code, encoding="utf-8")
        return lint.faults([tmp_path])

    return of


@pytest.mark.parametrize(
    ("file", "portable", "other", "remedy"),
    [
        ("households/standard.py", "levels = exp(", "levels = np.exp(", "use portable.exp"),
        ("papers/ikc/model/cross.py", "matmul(self.M, shock.taxes)", "self.M @ shock.taxes", "use products.matmul"),
    ],
)
def test_one_call_put_back_in_a_paper_is_named(faults, file, portable, other, remedy):
    source = (ROOT / "code/harepro" / file).read_text(encoding="utf-8")
    assert faults(source) == []
    (fault,) = faults(source.replace(portable, other))
    line = source[: source.index(portable)].count("\n") + 1
    assert f"model.py:{line}: " in fault and remedy in fault


@pytest.mark.parametrize(
    "code",
    [
        "x @= y", "x ** 2", "x **= 0.5", "10.0 ** -3", "pow(x, y)", "math.log(x)", "x * 1j", "x.dot(y)",
        "f = np.log", "from numpy import exp as e; e(x)", "import numpy.linalg as la; la.inv(x)", "from numpy import *",
        "np.some_new_function(x)", "scipy.special.ndtr(x)", "import statsmodels.api as sm; sm.OLS(y, x)",
        "np.argsort(x)", "x.sort_values()", "np.arange(0, 1, 0.1)", "np.linalg.norm(x)", "sum(x)", "random.normal()",
        "x.groupby(y).std()", "x.groupby(y).agg('var')", "scipy.optimize.minimize(f, x)", "regressions.ols(y, x)",
        "scipy.sparse.csr_array((x, places), shape=(2, 2))",
        "@unrounded\ndef f(): return np.exp(1)\nf()",
        "class A:\n @unrounded\n def f(self): ...\nA().f()",
        "@simple\ndef block(x): return np.exp(x)",
    ],
)  # fmt: skip
def test_what_is_not_portable_is_refused(faults, code):
    assert len(faults(HEAD + code)) == 1


@pytest.mark.parametrize(
    "code",
    [
        "2**31 + 2.0**-52 + np.sqrt(x) * math.pi", "np.argsort(x, kind='stable')", "np.linalg.norm(x, axis=1)",
        "x.std() + np.arange(9, 0, -1)", "scipy.optimize.minimize(f, x, method='Nelder-Mead')",
        "@rounded(digits=5, noise=1e-9)\ndef f(): return regressions.ols(np.exp(y), x @ x)",
        "@simple\ndef block(x): return x**0.3",
        "np.partition(x, 1)[1]  # portable: the order of the others is not used",
    ],
)  # fmt: skip
def test_what_is_portable_is_admitted(faults, code):
    assert faults(HEAD + code) == []
