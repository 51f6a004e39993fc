"""Figures 2, 3, 4 and D.1: the models' intertemporal MPCs and asset Jacobians."""

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.portable import log10
from harepro.papers.ikc.evidence.windfalls import NORWAY, YEARS
from harepro.papers.ikc.exhibits.common import DATA, NAMES, model_line
from harepro.papers.ikc.exhibits.evidence import IMPC_LABEL, norway_series
from harepro.papers.ikc.model.jacobians import Jacobians
from harepro.papers.ikc.parameters import Parameters
from harepro.pipeline.results import Results, numbered
from harepro.publish.figures import Figure, Line, Panel, Rule

COLUMNS = (0, 5, 10, 15, 20)
M_YEARS, A_YEARS = 35, 40
#: The panels of Figures 3 and D.1: a model, and perhaps its near twin.
PAIRS = (("ra", "ha_hi_liq"), ("ta",), ("bu",), ("tabu", "zl"), ("ha_one",), ("ha_two",))
#: Figure 4's panels: the column, and the years shown.
TAILS = {"first": (0, np.arange(31)), "fiftieth": (49, np.arange(19, 79))}


def figure2(p: Parameters, models: dict[str, Jacobians]) -> Figure:
    def panel(title: str, labels: dict[str, str]) -> Panel:
        lines = [model_line(key, np.arange(YEARS), models[key].M[:YEARS, 0], label) for key, label in labels.items()]
        return Panel(title, "Years since the windfall", IMPC_LABEL, [Rule(y=0), *norway_series(p, NORWAY), *lines])

    return Figure(
        [
            panel("Models that fit the evidence", {"ha_one": "", "tabu": "TABU and ZL", "ha_two": ""}),
            panel("Models that do not", dict.fromkeys(("ra", "ta", "bu", "ha_hi_liq"), "")),
        ],
        note="The first column of M. TABU and ZL have the same one.",
    )


def figure3(models: dict[str, Jacobians]) -> Figure:
    return _columns({key: model.M for key, model in models.items()}, M_YEARS, "Consumption, M[t, s]")


def figure_d1(models: dict[str, Jacobians]) -> Figure:
    return _columns({key: model.A for key, model in models.items()}, A_YEARS, "Assets, A[t, s]")


def _columns(matrices: dict[str, Array], years: int, unit: str) -> Figure:
    def panel(pair: tuple[str, ...]) -> Panel:
        t = np.arange(years)
        lines = [Line(f"Income in year s = {s}", t, matrices[pair[0]][:years, s], shade=s / 20) for s in COLUMNS]
        lines += [
            Line("Second model of the title", t, matrices[twin][:years, s], style=DATA, dashed=True)
            for twin in pair[1:]
            for s in COLUMNS
        ]
        return Panel(" and ".join(NAMES[key] for key in pair), "Year t", unit, [Rule(y=0), *lines])

    return Figure(
        [panel(pair) for pair in PAIRS], columns=3, aspect=0.85, note="Responses to a foreseen unit of income."
    )


def _log_tail(model: Jacobians, tail: str) -> Array:
    """NaN where an iMPC is zero or lost in rounding."""
    column, years = TAILS[tail]
    mpcs = model.M[years, column]
    return log10(np.where(mpcs > 1e-13, mpcs, np.nan))


def figure4(models: dict[str, Jacobians]) -> Figure:
    def panel(title: str, tail: str, keys: tuple[str, ...]) -> Panel:
        column, years = TAILS[tail]
        lines = [model_line(key, years, _log_tail(models[key], tail)) for key in keys]
        return Panel(title, "Year t", f"log_{{10}} M[t, {column}]", lines)

    return Figure(
        [
            panel("Income in year 0", "first", ("ha_one", "tabu", "ha_two")),
            panel("Income in year 49", "fiftieth", ("ha_one", "tabu", "zl", "ha_two")),
        ],
        note="In (a), ZL coincides with TABU.",
    )


def impc_results(key: str, model: Jacobians) -> Results:
    M = model.M
    results = numbered(f"figure2.{key}.t", M[:YEARS, 0]) | {f"text.{key}.m10": M[1, 0]}
    for s in COLUMNS:
        results |= numbered(f"figure3.{key}.s{s}.t", M[:M_YEARS, s])
        results |= numbered(f"figure_d1.{key}.s{s}.t", model.A[:A_YEARS, s])
    return results


def tail_results(key: str, model: Jacobians) -> Results:
    return {
        f"figure4.{tail}.{key}.t{year}": value
        for tail, (_, years) in TAILS.items()
        for year, value in zip(years, _log_tail(model, tail), strict=True)
        if np.isfinite(value)
    }


def corner_results(prefix: str, matrices: dict[str, Array]) -> Results:
    """A few entries of each Jacobian, to find where a mismatch starts."""
    dates = ((0, 0), (1, 0), (0, 1), (5, 5))
    return {f"{prefix}_{name}.t{t}.s{s}": matrix[t, s] for name, matrix in matrices.items() for t, s in dates}


def jacobian_results(key: str, model: Jacobians) -> Results:
    results = {f"steady.marginal_utility.{key}": model.marginal_utility}
    for outcome, by_input in model.of.items():
        results |= corner_results(f"jacobian.{key}.{outcome}", {name: by_input[name] for name in ("income", "return")})
    return results
