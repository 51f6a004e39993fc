"""Figures A.1, A.2 and E.1: solution methods and other shocks in HA-one."""

import numpy as np

from harepro.papers.ikc.exhibits.common import over_time
from harepro.papers.ikc.exhibits.impcs import corner_results
from harepro.papers.ikc.model import methods
from harepro.papers.ikc.model.jacobians import Jacobians
from harepro.papers.ikc.model.methods import Methods
from harepro.papers.ikc.model.other_shocks import Responses, consumption_jacobians
from harepro.pipeline.results import Results, numbered
from harepro.publish.figures import Figure, Line, Panel

YEARS = 11
OUTPUT = "Output per unit of the shock"
LABELS = {
    "benchmark": "Taxes in proportion to income",
    "lump_sum": "Lump-sum taxes",
    "redistribution": "Difference",
    "spending": "Government spending",
    "monetary": "Higher real rate",
    "deleveraging": "Deleveraging",
    "multiplier": "Multiplier matrix",
    "assets": "Asset market",
    "direct": "Inverting I − M",
    "drop_row": "Dropping year 0",
    "rounds": "Corrected rounds",
}


def partial_and_general(responses: Responses) -> Figure:
    return Figure(
        [
            over_time(
                f"{scope.title()} equilibrium", OUTPUT, {LABELS[name]: path for name, path in paths.items()}, YEARS
            )
            for scope, paths in responses.items()
        ]
    )


def response_results(figure: str, responses: Responses) -> Results:
    results: Results = {}
    for scope, paths in responses.items():
        for name, path in paths.items():
            results |= numbered(f"{figure}.{scope}.{name}.t", path[:YEARS])
    return results


def consumption_results(ha_one: Jacobians) -> Results:
    matrices = consumption_jacobians(ha_one)
    return corner_results("jacobian.ha_one.consumption", matrices) | {"text.lump_sum.mpc": matrices["lump_sum"][0, 0]}


def figure_a1(solved: Methods) -> Figure:
    years, last = np.arange(methods.HORIZON), max(solved.iterates)
    iterates = [
        Line(f"{rounds:,} rounds" if rounds in (0, last) else "", years, path, shade=rounds / last)
        for rounds, path in solved.iterates.items()
    ]
    return Figure(
        [
            over_time("Five methods", OUTPUT, {LABELS[name]: path for name, path in solved.output.items()}, YEARS),
            Panel("Uncorrected rounds", "Year", OUTPUT, iterates),
            Panel(
                "Leading eigenvector of M",
                "Year",
                "Entry (unit length)",
                [Line("", years, solved.eigenvector, style=7)],
            ),
        ],
        columns=3,
        aspect=1.0,
        note=f"The five lines in (a) coincide. In (b) the lines are {methods.ROUNDS_APART} rounds of spending apart;"
        " they drift along the eigenvector in (c), which the fifth method takes out.",
    )


def method_results(solved: Methods, ha_one: Jacobians) -> Results:
    results = {"figure_a1.eigenvalue": solved.eigenvalue, "figure_a1.mean_lag.ha_one": methods.mean_lag(ha_one)}
    results |= {f"figure_a1.gap.{name}": solved.gap(name) for name in list(solved.output)[1:]}
    for name, path in solved.output.items():
        results |= numbered(f"figure_a1.output.{name}.t", path[:YEARS])
    for name, path in (
        ("eigenvector", solved.eigenvector),
        *((f"iterate.k{k}", y) for k, y in solved.iterates.items()),
    ):
        results |= {f"figure_a1.{name}.t{t}": path[t] for t in (*range(0, methods.HORIZON, 50), methods.HORIZON - 1)}
    return results


def tabu_method_results(tabu: Jacobians) -> Results:
    return {
        "figure_a1.gap.rounds_tabu": methods.plain_rounds_gap(tabu),
        "figure_a1.mean_lag.tabu": methods.mean_lag(tabu),
    }
