"""Figure 7: how far income falls before an exit, in the bank data and in the model."""

from harepro.papers.mortgage import steps
from harepro.papers.mortgage.exhibits import common
from harepro.papers.mortgage.exhibits.common import AT_EXIT, CHANGE_LABEL, bin_cells, counts, model_bars
from harepro.papers.mortgage.model.moments import BIN_LABELS
from harepro.papers.mortgage.parameters import Parameters
from harepro.pipeline.declare import exhibit, later
from harepro.publish.figures import Figure
from harepro.publish.tables import Row, Section, Table


@exhibit("Income change before default, by loan-to-value")
def figure7(p: Parameters) -> Figure:
    baseline, boost = steps.without_stigma(p), p.house_bust_boost
    boosted = f" In (b) alone, house prices fall more often than expected, by a probability of {boost:g}."
    return Figure(
        [
            common.bars_panel(0, model_bars("Model", steps.bars(baseline, 0), id="figure7.baseline.*")),
            common.bars_panel(p.stigma, model_bars("Model", steps.configured_bars(p), id="figure7.stigma.*")),
        ],
        columns=1,
        aspect=0.36,
        note=later(
            str.format,
            "Model bars are the change of income over the four years before a default or sale that is not a move, over"
            " the payment four years before, among {:,} households. Whiskers are 95% intervals, in the model clustered"
            " by aggregate path. The first bin runs from 81% to 101%, and an empty bin has no bar.{}",
            baseline.moments.households,
            boosted if boost else "",
        ),
    )


@exhibit("The exits behind Figure 7")
def table_exits(p: Parameters) -> Table:
    rows: list[Row | Section] = [["Bank data", *bin_cells(steps.bank_moments())]]
    baseline = steps.bars(steps.without_stigma(p), 0)
    for name, stigma, bars in (("baseline", 0, baseline), ("stigma", p.stigma, steps.configured_bars(p))):
        rows += [
            Section(common.stigma_title(stigma)),
            [CHANGE_LABEL, *bin_cells(bars, error_id=f"figure7.{name}.se.*")],
            ["Exits", *counts(bars.exits)],
            ["Aggregate paths with an exit", *counts(bars.clusters)],
        ]
    return Table(
        ["", *BIN_LABELS],
        rows,
        spans=[("", 1), (AT_EXIT, len(BIN_LABELS))],
        note="Standard errors in parentheses. The model's are clustered by aggregate path, because households on one"
        " path share its prices and tend to leave together.",
    )
