"""Tables 1 and B.1, Figures 1 and B.1: Norway, and the estimate of the splurge."""

from harepro.papers.hafiscal import steps
from harepro.papers.hafiscal.evidence import targets
from harepro.papers.hafiscal.exhibits.common import (
    BANDS,
    DATA,
    ERRORS,
    LORENZ_AXES,
    QUARTILES,
    cell,
    curve,
    lottery_panel,
)
from harepro.papers.hafiscal.model.norway import Moments
from harepro.papers.hafiscal.parameters import Parameters
from harepro.pipeline.declare import exhibit
from harepro.publish.figures import Figure, Panel, Points
from harepro.publish.tables import Row, Table


@exhibit("Norwegian MPCs by wealth")
def table1(p: Parameters) -> Table:
    return _table(_row("Model", "table1", steps.norway_moments(p, with_splurge=True)))


@exhibit("Norwegian spending of a lottery win, and wealth")
def figure1(p: Parameters) -> Figure:
    return _figure(("Model", "figure1", steps.norway_moments(p, with_splurge=True)))


@exhibit("Norwegian MPCs with and without the splurge", profile="full")
def table_b1(p: Parameters) -> Table:
    free, restricted = (steps.norway_moments(p, with_splurge) for with_splurge in (True, False))
    return _table(_row("With the splurge", "table1", free), _row("No splurge", "table_b1", restricted))


@exhibit("Norway with and without the splurge", profile="full")
def figure_b1(p: Parameters) -> Figure:
    free, restricted = (steps.norway_moments(p, with_splurge) for with_splurge in (True, False))
    return _figure(("With the splurge", "figure1", free), ("No splurge", "figure_b1", restricted))


def _row(label: str, table: str, model: Moments) -> Row:
    mpcs = [cell(model.quartile_mpc[q], f"{table}.mpc.{name}") for q, name in enumerate(QUARTILES)]
    wealth = cell(model.wealth_to_income, f"{table}.wealth_to_income", digits=3)
    return [label, *mpcs, cell(model.impc[0], f"{table}.mpc.all"), wealth]


def _table(*rows: Row) -> Table:
    return Table(
        ["", *map(str.title, QUARTILES), "All", "Wealth/income"],
        [*rows, ["Data", *targets.NORWAY_QUARTILE_MPC, targets.NORWAY_IMPC[0], targets.NORWAY_WEALTH_TO_INCOME]],
        digits=3,
        spans=[("", 1), ("First-year MPC, by quartile of wealth", 5)],
        note=f"Income is quarterly. The MPCs in the data are from Fagereng, Holm and Natvik (2021). {ERRORS}",
    )


def _figure(*models: tuple[str, str, Moments]) -> Figure:
    spent, lorenz = [], []
    for style, (label, figure, model) in enumerate(models):
        spent += curve(label, model.impc, style, f"{figure}.impc.year*")
        lorenz += curve(label, model.lorenz, style, f"{figure}.lorenz.p*", {at: at for at in targets.PERCENTILES})
    data = Points("Data", [*targets.PERCENTILES, 100], [*targets.US_LORENZ, 100], style=DATA)
    return Figure(
        [lottery_panel(spent), Panel("Liquid wealth", *LORENZ_AXES, [*lorenz, data])],
        note=f"The data are Norwegian lottery winners in (a), and the US survey of 2004 in (b). {BANDS}",
    )


@exhibit("The Norwegian estimates", profile="full")
def table_norway(p: Parameters) -> Table:
    def row(label: str, stem: str, with_splurge: bool) -> Row:
        found = steps.norway_estimate(p, with_splurge)
        splurge = cell(found.values[0], f"{stem}.splurge") if with_splurge else None
        patience = cell(found.values[1], f"{stem}.beta_mean"), cell(found.values[2], f"{stem}.beta_spread")
        return [label, splurge, *patience, cell(found.objective, f"{stem}.objective", digits=5)]

    return Table(
        ["", "Splurge ς", "Mean β", "Half-width ∇", "Objective"],
        [row("With the splurge", "norway.estimate", True), row("No splurge", "norway_no_splurge.estimate", False)],
        note=f"Estimated in this run. {ERRORS} They leave out the sampling error of the data.",
    )
