"""What the lint admits.

A name belongs here if it only moves data, compares, or does real IEEE arithmetic in a fixed order, and if no compiled
loop of it has a multiplication that feeds an addition, which a compiler for arm64 may fuse.
"""

import ast
import sys
from collections.abc import Callable

#: Admitted whole: the standard library but for its arithmetic, and what kernels are built with.
MODULES = (sys.stdlib_module_names - {"cmath", "math", "operator", "random", "statistics"}) | {"llvmlite", "numba"}

_ADMITTED = {
    "math": "ceil comb copysign factorial floor frexp fsum inf isfinite isinf isnan ldexp nan pi prod sqrt ulp",
    "operator": "add and_ attrgetter ge getitem gt itemgetter le lt mul or_ rshift setitem sub truediv",
    "numpy": """
        bool_ datetime64 dtype errstate finfo float32 float64 inexact inf int8 int16 int32 int64 integer generic nan
        ndarray newaxis pi timedelta64 typing.ArrayLike typing.DTypeLike typing.NDArray uint8 uint16 uint32 uint64

        append arange array array_split asarray ascontiguousarray atleast_1d block broadcast_arrays broadcast_shapes
        broadcast_to column_stack concatenate diag diagonal empty empty_like eye flip full full_like hstack insert ix_
        lib.stride_tricks.sliding_window_view moveaxis ndenumerate ndim ndindex ones ones_like pad ravel repeat
        reshape resize roll shape size split stack take_along_axis tile transpose tril triu vstack where zeros
        zeros_like

        all any argmax argmin argsort array_equal clip count_nonzero flatnonzero isfinite isin isnan less lexsort max
        maximum maximum.accumulate maximum.reduceat min minimum nan_to_num nonzero ptp searchsorted sign sort union1d
        unique

        abs add.at add.reduceat average bincount ceil cumprod cumsum diff divide divmod floor histogram kron linspace
        mean median multiply nansum nextafter outer percentile polynomial.polynomial.polyval prod rint round sqrt
        square std sum trapezoid var

        linalg.norm random.Generator random.PCG64 random.RandomState random.SeedSequence
    """,
    "pandas": "DataFrame Index Series concat cut get_dummies",
    "scipy": """
        linalg.toeplitz optimize.minimize
        sparse.block_array sparse.csr_array sparse.diags_array sparse.eye_array sparse.issparse
    """,
}
NAMES = frozenset(f"{package}.{name}" for package, names in _ADMITTED.items() for name in names.split())

#: Of arrays, data frames and random generators. Uniform and integer draws are portable; `uniform` scales in C.
UNSAFE_METHODS = frozenset(
    """
    __matmul__ __pow__ argpartition autocorr corr corrwith cov dot ewm kurt pow rpow sem skew

    binomial chisquare dirichlet exponential gumbel laplace logistic lognormal multinomial multivariate_normal normal
    pareto poisson randn standard_exponential standard_gamma standard_normal standard_t triangular uniform weibull
    """.split()  # noqa: SIM905
)

REMEDIES = {
    "@": "products.matmul or products.dot",
    "**": "portable.power or np.square",
    "pow": "portable.power",
    "vdot": "products.dot",
    "interp": "interpolation.interpolate_within",
    "geomspace": "grids.geometric_grid",
    "brentq": "solvers.root_between",
    "ndtr": "portable.normal_cdf",
    "ndtri": "portable.normal_quantile",
    "solve": "linear_systems.solve",
    **dict.fromkeys(("lu_factor", "lu_solve", "det"), "linear_systems.LU"),
    **{name: f"products.{name}" for name in ("convolve", "dot", "matmul", "matrix_power")},
    **{name: f"portable.{name}" for name in ("exp", "expit", "expm1", "hypot", "log", "log10", "log1p", "logit")},
    "power": "portable.power",
}


def _keyword(call: ast.Call, name: str) -> str | None:
    return next((ast.unparse(each.value) for each in call.keywords if each.arg == name), None)


def _is_stable(call: ast.Call) -> bool:
    return _keyword(call, "kind") == "'stable'"


def _steps_by_whole_numbers(call: ast.Call) -> bool:
    step = ast.unparse(call.args[2]) if len(call.args) > 2 else _keyword(call, "step") or "1"
    return step.lstrip("-").isdigit() or _keyword(call, "dtype") == "int"


def _is_not_of_groups(call: ast.Call) -> bool:
    return not any(f".{word}(" in ast.unparse(call.func) for word in ("groupby", "rolling", "expanding", "resample"))


def _names_no_spread(call: ast.Call) -> bool:
    return not any(getattr(each, "value", None) in ("std", "var", "quantile") for each in ast.walk(call))


def _is_nelder_mead(call: ast.Call) -> bool:
    return _keyword(call, "method") == "'Nelder-Mead'"


def _is_not_from_coordinates(call: ast.Call) -> bool:
    return _keyword(call, "shape") is None or len(getattr(call.args[0], "elts", ())) == 3


_STABLE = (_is_stable, 'needs kind="stable": the order of ties depends on the processor')
_GROUPED = "is compiled with fused multiply-adds for groups and windows: compute it from sums"

#: Function, or .method -> when a call of it is portable, and what to say if not.
CONDITIONS: dict[str, tuple[Callable[[ast.Call], bool], str]] = {
    "numpy.argsort": _STABLE,
    ".argsort": _STABLE,
    ".sort_values": _STABLE,
    "numpy.arange": (_steps_by_whole_numbers, "needs a whole step (say dtype=int): scale it afterwards"),
    "numpy.linalg.norm": (
        lambda call: _keyword(call, "axis") is not None,
        "uses BLAS without axis=: use products.norm",
    ),
    "scipy.optimize.minimize": (_is_nelder_mead, "is portable only as Nelder-Mead: call it in a @rounded function"),
    "scipy.sparse.csr_array": (_is_not_from_coordinates, "adds repeats in any order: use products.sparse_matrix"),
    "sum": (lambda call: len(call.args) == 2, "adds floats otherwise from Python 3.12: use math.fsum, or give a start"),
    **dict.fromkeys((".describe", ".quantile", ".std", ".var"), (_is_not_of_groups, _GROUPED)),
    **dict.fromkeys((".agg", ".aggregate", ".transform"), (_names_no_spread, _GROUPED)),
}
