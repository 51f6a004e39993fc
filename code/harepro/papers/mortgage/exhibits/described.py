"""What changes when the computation follows the model that the authors describe, where their code does not."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from harepro.papers.mortgage.evidence.bank import BankMoments
from harepro.papers.mortgage.exhibits.common import BIN_LABELS, CHANGE_LABEL, bar_cells, bars_panel, cell, run_title
from harepro.papers.mortgage.model.fit import fit
from harepro.papers.mortgage.model.preferences import consumption_cost
from harepro.papers.mortgage.model.runs import Run
from harepro.papers.mortgage.parameters import Parameters
from harepro.publish.figures import Figure
from harepro.publish.tables import Cell, Row, Section, Table

#: The run without stigma, and the run with it.
Pair = tuple[Run, Run]

SWITCHES = {
    "fix_owner_costs": "Owners foresee their costs",
    "stigma_on_forced_default": "Stigma on forced defaults",
    "fix_terminal_sale": "Last forced sale at the true price",
}
EXITS = ("Default", "Sale", "Forced exit")
FEWEST_PATHS = 10
THIN = f"A bin with exits on fewer than {FEWEST_PATHS} aggregate paths is left out."
CAVEAT = "Measured with this re-implementation, and not confirmed by the authors."
DEPARTURE = (
    "As computed, owners plan on property tax and maintenance for one unit of housing and are charged for the whole"
    " house. As described, they plan on what they pay; nothing is recalibrated."
)


def _without_thin_bins(pair: Pair) -> Pair:
    """Owners who foresee their costs and bear no stigma leave before the last bin, where a few stragglers mislead."""

    def trimmed(run: Run) -> Run:
        bars = run.moments.income_change
        kept = replace(bars, percent=np.where(bars.clusters < FEWEST_PATHS, np.nan, bars.percent))
        return replace(run, moments=replace(run.moments, income_change=kept))

    return trimmed(pair[0]), trimmed(pair[1])


def _exit_cells(run: Run) -> list[Cell]:
    moments = run.moments
    forced = moments.exit_shares["default"]["forced"] + moments.exit_shares["sale"]["forced"]
    return [cell(100 * share, 1) for share in (moments.probability("default"), moments.probability("sale"), forced)]


def _verdict(data: BankMoments, computed: Pair, described: Pair) -> str:
    without, with_stigma, before = (run.moments.income_change.percent for run in (*described, computed[1]))
    filled = np.isfinite(without + with_stigma)
    if filled.sum() < 2 or not np.isfinite(with_stigma + before).all():
        return "Too many bins are empty to say whether the finding survives."
    flatter = np.ptp(with_stigma[filled]) < np.ptp(without[filled])
    return (
        f"The finding that stigma flattens the profile {'survives' if flatter else 'does not hold'}. With stigma the"
        f" income drop averages {-with_stigma.mean():.0f}% of the payment over the bins, against {-before.mean():.0f}%"
        f" as computed and {-data.percent.mean():.0f}% in the data."
    )


def figure7_described(data: BankMoments, computed: Pair, described: Pair) -> Figure:
    computed, described = map(_without_thin_bins, (computed, described))
    panels = [
        bars_panel(run_title(before), data, {"As computed": before, "As described": after})
        for before, after in zip(computed, described, strict=True)
    ]
    note = f"{CAVEAT} {DEPARTURE} {_verdict(data, computed, described)} Whiskers are 95% intervals. {THIN}"
    return Figure(panels, columns=1, aspect=0.36, note=note)


def table_described(p: Parameters, data: BankMoments, computed: Pair, described: Pair) -> Table:
    computed, described = map(_without_thin_bins, (computed, described))
    runs = [*computed, *described]
    bars = [run.moments.income_change for run in runs]
    costs = [consumption_cost(p, pair[1].stigma, pair[0].moments.initial_value) for pair in (computed, described)]
    rows: list[Row | Section] = [
        Section(f"{CHANGE_LABEL}, by loan-to-value"),
        *zip(BIN_LABELS, *(bar_cells(each.percent, each.error) for each in bars), strict=True),
        Section("Exits in each bin"),
        *zip(BIN_LABELS, *(map(int, each.exits) for each in bars), strict=True),
        Section("Percent of households"),
        *zip(EXITS, *map(_exit_cells, runs), strict=True),
        Section("Fit and welfare"),
        ["Loss against the data", *(cell(fit(run, data).loss, 3) for run in runs)],
        ["Value in year 1", *(cell(run.moments.initial_value, 3) for run in runs)],
        ["Stigma as a change in consumption, %", None, cell(costs[0], 1), None, cell(costs[1], 1)],
    ]
    return Table(
        ["", *map(run_title, runs)],
        rows,
        spans=[("", 1), ("As computed", 2), ("As described", 2)],
        note=f"{CAVEAT} {DEPARTURE} {_verdict(data, computed, described)} Standard errors in parentheses. {THIN}",
    )


def table_switches(versions: Mapping[str, Run]) -> Table:
    return Table(
        ["", *BIN_LABELS, *EXITS],
        [
            [label, *(cell(bar, 1) for bar in run.moments.income_change.percent), *_exit_cells(run)]
            for label, run in versions.items()
        ],
        spans=[("", 1), (CHANGE_LABEL, len(BIN_LABELS)), ("Percent of households", len(EXITS))],
        note=f"{CAVEAT} The run with stigma. Each row undoes one departure of the code, on the same draws.",
    )
