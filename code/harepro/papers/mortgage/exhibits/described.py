"""What changes when the computation follows the model that the authors describe, where their code does not."""

from dataclasses import replace

import numpy as np

from harepro.numerics.arrays import Array
from harepro.papers.mortgage import steps
from harepro.papers.mortgage.exhibits import common
from harepro.papers.mortgage.exhibits.common import CHANGE_LABEL, bin_cells, cell, model_bars
from harepro.papers.mortgage.model.fit import fit
from harepro.papers.mortgage.model.moments import BIN_LABELS, BINS
from harepro.papers.mortgage.model.preferences import consumption_cost
from harepro.papers.mortgage.model.runs import Run
from harepro.papers.mortgage.parameters import Parameters
from harepro.pipeline.declare import after, exhibit, later, result
from harepro.publish.figures import Figure, Panel
from harepro.publish.tables import Cell, Row, Section, Table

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


def _only(run: Run, thin: bool = False) -> Run:
    """Owners who foresee their costs and bear no stigma leave before the last bin, where a few stragglers mislead."""
    bars = run.moments.income_change
    kept = replace(bars, percent=np.where((bars.clusters < FEWEST_PATHS) == thin, bars.percent, np.nan))
    return replace(run, moments=replace(run.moments, income_change=kept))


def _runs(p: Parameters) -> list[Run]:
    """Without stigma and with it, as computed and then as described; without their thin bins."""
    return [later(_only, run) for name in ("as computed", "as described") for run in _checked(p, name)]


def _checked(p: Parameters, name: str) -> list[Run]:
    runs = zip(steps.reading(p, name), (0, p.stigma), strict=True)
    return [after(steps.bars(run, stigma, name.removesuffix("as computed")), run) for run, stigma in runs]


def _exit_cells(run: Run) -> list[Cell]:
    moments = run.moments
    forced = moments.exit_shares["default"]["forced"] + moments.exit_shares["sale"]["forced"]
    return [cell(100 * share, 1) for share in (moments.probability("default"), moments.probability("sale"), forced)]


def _note(p: Parameters, ending: str) -> str:
    percents = [run.moments.income_change.percent for run in _runs(p)[1:]]
    verdict = later(_verdict, steps.bank_moments().percent, *percents) if p.stigma else "No run has a stigma."
    others = "".join(f" Both have {name}=true." for name in list(SWITCHES)[1:] if getattr(p, name))
    return f"{CAVEAT} {DEPARTURE}{others} " + verdict + f" {ending} {THIN}"


def _verdict(data: Array, before: Array, without: Array, with_stigma: Array) -> str:
    filled = np.isfinite(without + with_stigma)
    if filled.sum() < 2 or not np.isfinite(with_stigma + before).all():
        return "Too many bins are empty to say whether the finding survives."
    flatter = np.ptp(with_stigma[filled]) < np.ptp(without[filled])
    return (
        f"The finding that stigma flattens the profile {'survives' if flatter else 'does not hold'}. With stigma the"
        f" income drop averages {-with_stigma.mean():.0f}% of the payment over the bins, against {-before.mean():.0f}%"
        f" as computed and {-data.mean():.0f}% in the data."
    )


@exhibit("Figure 7 when owners foresee their costs", profile="full")
def figure7_described(p: Parameters) -> Figure:
    def panel(at: int, name: str, stigma: float) -> Panel:
        before, since = (run.moments.income_change for run in _runs(p)[at::2])
        left_out, stem = later(_only, _checked(p, "as described")[at], thin=True), f"figure7_described.{name}"
        result(f"{stem}.*", left_out.moments.income_change.percent, keys=BINS, gaps=True)
        result(f"{stem}.se.*", since.error, keys=BINS, gaps=True)
        return common.bars_panel(
            stigma, model_bars("As computed", before), model_bars("As described", since, f"{stem}.*")
        )

    panels = [panel(0, "baseline", 0), panel(1, "stigma", p.stigma)]
    return Figure(panels, columns=1, aspect=0.36, note=_note(p, "Whiskers are 95% intervals."))


@exhibit("Exits and the cost of stigma when owners foresee their costs", profile="full")
def table_described(p: Parameters) -> Table:
    runs = _runs(p)
    bars = [run.moments.income_change for run in runs]
    costs = [later(consumption_cost, p, p.stigma, run.moments.initial_value) for run in runs[::2]]
    rows: list[Row | Section] = [
        Section(f"{CHANGE_LABEL}, by loan-to-value"),
        *zip(BIN_LABELS, *map(bin_cells, bars), strict=True),
        Section("Exits in each bin"),
        *zip(BIN_LABELS, *(common.counts(each.exits) for each in bars), strict=True),
        Section("Percent of households"),
        *zip(EXITS, *map(_exit_cells, runs), strict=True),
        Section("Fit and welfare"),
        ["Loss against the data", *(cell(later(fit, run, steps.bank_moments()).loss, 3) for run in runs)],
        ["Value in year 1", *(cell(run.moments.initial_value, 3) for run in runs)],
        ["Stigma as a change in consumption, %", None, cell(costs[0], 1), None, cell(costs[1], 1)],
    ]
    return Table(
        ["", *map(common.stigma_title, (0, p.stigma) * 2)],
        rows,
        spans=[("", 1), ("As computed", 2), ("As described", 2)],
        note=_note(p, "Standard errors in parentheses."),
    )


@exhibit("Each departure of the code undone", profile="max")
def table_switches(p: Parameters) -> Table:
    def row(label: str, undone: str) -> Row:
        run = steps.with_stigma(p, f"with {undone}", "max", **{name: name == undone for name in SWITCHES})
        bars = [cell(steps.bars(run, p.stigma).percent[at], 1) for at in range(len(BINS))]
        return [label, *bars, *_exit_cells(run)]

    return Table(
        ["", *BIN_LABELS, *EXITS],
        [row("As computed", "no switch"), *(row(label, name) for name, label in SWITCHES.items())],
        spans=[("", 1), (CHANGE_LABEL, len(BIN_LABELS)), ("Percent of households", len(EXITS))],
        note=f"{CAVEAT} {common.stigma_title(p.stigma)}. Each row undoes one departure of the code, on the same draws,"
        " whichever switches are set.",
    )
