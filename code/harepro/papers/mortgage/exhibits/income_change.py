"""Figure 7: how far income falls before an exit, in the bank data and in the model."""

from harepro.papers.mortgage.evidence.bank import BankMoments
from harepro.papers.mortgage.exhibits.common import BIN_LABELS, bar_cells, bars_panel, by_bin, run_title
from harepro.papers.mortgage.model.runs import Run
from harepro.papers.mortgage.parameters import Parameters
from harepro.pipeline.results import Results
from harepro.publish.figures import Figure
from harepro.publish.tables import Row, Section, Table


def figure7(p: Parameters, data: BankMoments, baseline: Run, stigma: Run) -> Figure:
    return Figure(
        [bars_panel(run_title(run), data, {"Model": run}) for run in (baseline, stigma)],
        columns=1,
        aspect=0.36,
        note="Model bars are the change of income over the four years before a default or sale that is not a move, over"
        f" the payment four years before, among {baseline.moments.households:,} households. Whiskers are 95% intervals,"
        " in the model clustered by aggregate path. The first bin runs from 81% to 101%, and an empty bin has no bar."
        f" In (b) alone, house prices fall more often than expected, by a probability of {p.house_bust_boost:g}.",
    )


def table_exits(data: BankMoments, *runs: Run) -> Table:
    rows: list[Row | Section] = [["Bank data", *bar_cells(data.percent, data.error)]]
    for run in runs:
        bars = run.moments.income_change
        rows += [
            Section(run_title(run)),
            ["Income change, % of payment", *bar_cells(bars.percent, bars.error)],
            ["Exits", *map(int, bars.exits)],
            ["Aggregate paths with an exit", *map(int, bars.clusters)],
        ]
    return Table(
        ["", *BIN_LABELS],
        rows,
        spans=[("", 1), ("Loan-to-value ratio at exit", len(BIN_LABELS))],
        note="Standard errors in parentheses. The model's are clustered by aggregate path, because households on one"
        " path share its prices and tend to leave together.",
    )


def bar_results(prefix: str, run: Run) -> Results:
    bars = run.moments.income_change
    return by_bin(f"{prefix}.{{}}", bars.percent) | by_bin(f"{prefix}.se.{{}}", bars.error)


def data_results(data: BankMoments) -> Results:
    return by_bin("figure7.data.{}", data.percent)
