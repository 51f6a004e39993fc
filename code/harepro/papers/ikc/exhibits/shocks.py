"""Figures A.1, A.2 and E.1: solution methods and other shocks in HA-one."""

import numpy as np

from harepro.papers.ikc import steps
from harepro.papers.ikc.exhibits.common import DATA, over_time, path
from harepro.papers.ikc.model.methods import HORIZON, ITERATES_SHOWN, ROUNDS_APART, Methods
from harepro.papers.ikc.model.other_shocks import DEBT_PERSISTENCE, PERSISTENCE, Responses
from harepro.papers.ikc.parameters import Parameters
from harepro.pipeline.declare import exhibit, later
from harepro.publish.figures import Figure, Line, Panel

OUTPUT = "Output per unit of the shock"
FIXED = f"The persistence of shocks is fixed at {PERSISTENCE:g}, and that of debt at {DEBT_PERSISTENCE:g}."
METHODS = {
    "multiplier": "Multiplier matrix",
    "assets": "Asset market",
    "direct": "Inverting I − M",
    "drop_row": "Dropping year 0",
    "rounds": "Corrected rounds",
}


@exhibit("A balanced budget with lump-sum taxes")
def figure_e1(p: Parameters) -> Figure:
    labels = {
        "benchmark": "Taxes in proportion to income",
        "lump_sum": "Lump-sum taxes",
        "redistribution": "Difference",
    }
    return _partial_and_general("figure_e1", steps.tax_incidence(p), labels)


@exhibit("Spending, monetary and deleveraging shocks")
def figure_a2(p: Parameters) -> Figure:
    labels = {"spending": "Government spending", "monetary": "Higher real rate", "deleveraging": "Deleveraging"}
    return _partial_and_general("figure_a2", steps.three_shocks(p), labels, FIXED)


def _partial_and_general(figure: str, responses: Responses, labels: dict[str, str], note: str = "") -> Figure:
    def panel(scope: str) -> Panel:
        lines = [path(label, responses[scope][name], f"{figure}.{scope}.{name}.t*") for name, label in labels.items()]
        return over_time(f"{scope.title()} equilibrium", OUTPUT, lines)

    return Figure([panel("partial"), panel("general")], note=note)


@exhibit("Five ways to solve the cross")
def figure_a1(p: Parameters) -> Figure:
    solved, years, last = steps.five_methods(p), np.arange(p.figure_a1_horizon), (ITERATES_SHOWN - 1) * ROUNDS_APART
    dates = {t: t for t in (*range(0, HORIZON, 50), HORIZON - 1)}

    def after(rounds: int) -> Line:
        label, ids = f"{rounds:,} rounds" if rounds in (0, last) else "", f"figure_a1.iterate.k{rounds}.t*"
        return Line(label, years, solved.iterates[rounds], shade=rounds / last, id=ids, keys=dates)

    methods = [path(label, solved.output[name], f"figure_a1.output.{name}.t*") for name, label in METHODS.items()]
    eigenvector = Line("", years, solved.eigenvector, style=DATA, id="figure_a1.eigenvector.t*", keys=dates)
    return Figure(
        [
            over_time("Five methods", OUTPUT, methods),
            Panel("Uncorrected rounds", "Year", OUTPUT, [after(each) for each in range(0, last + 1, ROUNDS_APART)]),
            Panel("Leading eigenvector of M", "Year", "Entry (unit length)", [eigenvector]),
        ],
        columns=3,
        aspect=1.0,
        note=later(_agreement, solved),
    )


def _agreement(solved: Methods) -> str:
    gap = np.ptp([each[:11] for each in solved.output.values()], axis=0).max()
    first = "The five lines in (a) coincide." if gap < 0.005 else f"The lines in (a) differ by up to {gap:.2g}."
    return (
        f"{first} In (b) the lines are {ROUNDS_APART} rounds of spending apart. The fifth method takes out their drift"
        f" along the eigenvector in (c). {FIXED}"
    )
