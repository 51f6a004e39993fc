"""Figure 7: how far income falls before an exit, in the bank data and in the model."""

from harepro.papers.mortgage import steps
from harepro.papers.mortgage.exhibits import common
from harepro.papers.mortgage.exhibits.common import AT_EXIT, BIN_LABELS, CHANGE_LABEL, bin_cells, counts, model_bars
from harepro.papers.mortgage.parameters import Parameters
from harepro.pipeline.declare import exhibit, later
from harepro.publish.figures import Figure
from harepro.publish.tables import Row, Section, Table


@exhibit("Income change before default, by loan-to-value")
def figure7(p: Parameters) -> Figure:
    baseline, stigma = steps.without_stigma(p).moments, steps.with_stigma(p).moments
    return Figure(
        [
            common.bars_panel(0, model_bars("Model", baseline.income_change, id="figure7.baseline.*")),
            common.bars_panel(p.stigma, model_bars("Model", stigma.income_change, id="figure7.stigma.*")),
        ],
        columns=1,
        aspect=0.36,
        note=later(
            str.format,
            "Model bars are the change of income over the four years before a default or sale that is not a move, over"
            " the payment four years before, among {:,} households. Whiskers are 95% intervals, in the model clustered"
            " by aggregate path. The first bin runs from 81% to 101%, and an empty bin has no bar. In (b) alone, house"
            " prices fall more often than expected, by a probability of {:g}.",
            baseline.households,
            p.house_bust_boost,
        ),
    )


@exhibit("The exits behind Figure 7")
def table_exits(p: Parameters) -> Table:
    rows: list[Row | Section] = [["Bank data", *bin_cells(steps.bank_moments())]]
    for name, stigma, run in (("baseline", 0, steps.without_stigma(p)), ("stigma", p.stigma, steps.with_stigma(p))):
        bars = run.moments.income_change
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
