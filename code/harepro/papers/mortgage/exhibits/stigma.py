"""Which stigma fits the bank data best, and what it is worth in consumption."""

from collections.abc import Sequence

import numpy as np

from harepro.papers.mortgage.evidence.bank import BankMoments
from harepro.papers.mortgage.exhibits.common import (
    BIN_LABELS,
    CHANGE_LABEL,
    DATA_STYLE,
    Z_95,
    bar_cells,
    by_bin,
    cell,
    present,
    stigma_id,
)
from harepro.papers.mortgage.model.fit import FITTED, best_of, fit
from harepro.papers.mortgage.model.preferences import consumption_cost
from harepro.papers.mortgage.model.runs import Run
from harepro.papers.mortgage.parameters import Parameters
from harepro.pipeline.results import Results
from harepro.publish.figures import Band, Figure, Line, Panel, Points, Rule
from harepro.publish.tables import Number, Row, Table

#: The stigmas whose cost the authors report.
PRICED = (0.05, 0.9)
LOSS = "The loss is the sum of squared gaps to the data, as shares of the payment, over the three bins above 101%."


def best_stigma(data: BankMoments, runs: Sequence[Run]) -> Table:
    fits = [fit(run, data) for run in runs]
    best = best_of(fits)
    rows: list[Row] = [["Bank data", *bar_cells(data.percent[FITTED], data.error[FITTED]), None, None]]
    for run, each in zip(runs, fits, strict=True):
        bars = run.moments.income_change
        excess, error = (np.nan, np.nan) if best is None or each is best else each.excess_over(best)
        label = f"Stigma {run.stigma:g}{' (best)' if each is best else ''}"
        cells = bar_cells(bars.percent[FITTED], bars.error[FITTED])
        rows.append([label, *cells, cell(each.loss, 4, each.error), cell(excess, 4, error)])
    verdict = f"The best fit is at {best.stigma:g}." if best else "None can be chosen: each has a bin with no exit."
    return Table(
        ["", *BIN_LABELS[FITTED], "Loss", "Above the best"],
        rows,
        spans=[("", 1), (CHANGE_LABEL, 3), ("", 2)],
        note=f"{verdict} {LOSS} Standard errors, in parentheses, are clustered by aggregate path. The candidates share"
        " their draws, so differences in loss are more precise than the losses. A candidate within two standard errors"
        " of the best cannot be told from it.",
    )


def stigma_cost(p: Parameters, baseline: Run, data: BankMoments, candidates: Sequence[Run]) -> Table:
    stigmas = dict(zip(("A small stigma", "The authors' best fit"), PRICED, strict=True))
    if p.stigma not in PRICED:
        stigmas["As configured"] = p.stigma
    if best := best_of(fit(run, data) for run in candidates):
        stigmas["The best fit here"] = best.stigma
    value = baseline.moments.initial_value
    return Table(
        ["", "Stigma", "Change in consumption, %"],
        [[label, Number(each, "g"), cell(consumption_cost(p, each, value), 2)] for label, each in stigmas.items()],
        note="The change in all consumption and terminal wealth that lowers lifetime value by as much as the stigma."
        + (
            f" That value is {value:.4g}: the mean in year 1, with no stigma, among owners who never have to move."
            if value < 0
            else " It is undefined here: it needs owners who never have to move, with a negative mean value."
        ),
    )


def figure_fit(p: Parameters, data: BankMoments, runs: Sequence[Run]) -> Figure:
    fits, stigmas = [fit(run, data) for run in runs], [run.stigma for run in runs]
    configured = next(each for each in fits if each.stigma == p.stigma)
    marker = Rule(x=p.stigma, label="Configured stigma")

    def curve(values: Sequence[tuple[float, float]]) -> list[Band | Line]:
        middle, error = np.array(values).T
        band = Band("", stigmas, middle - Z_95 * error, middle + Z_95 * error, style=0)
        return [band, Line("Model, with 95% band", stigmas, middle, markers=True, style=0)]

    # Small stigmas fit so badly that they would hide the rest of the comparison.
    near = [each for each in fits if each.stigma >= min(*p.stigma_candidates, p.stigma)]
    excess, error = np.array([each.excess_over(configured) for each in near]).T
    paired = Points("", [each.stigma for each in near], excess, error=Z_95 * np.nan_to_num(error), style=0)
    defaults = [100 * run.moments.probability("default") for run in runs]
    panels = [
        Panel("Loss", "Stigma", "Sum of squared gaps", [*curve([(each.loss, each.error) for each in fits]), marker]),
        Panel(f"Against a stigma of {p.stigma:g}", "Stigma", "Difference in loss", [paired, Rule(y=0), marker]),
        Panel("Defaults", "Stigma", "% of households", [Line("", stigmas, defaults, markers=True, style=0), marker]),
    ]
    for at, label in list(enumerate(BIN_LABELS))[FITTED]:
        bars = [(run.moments.income_change.percent[at], run.moments.income_change.error[at]) for run in runs]
        target = Line("Bank data", [stigmas[0], stigmas[-1]], [data.percent[at]] * 2, style=DATA_STYLE)
        panels.append(Panel(f"Loan-to-value {label}", "Stigma", CHANGE_LABEL, [*curve(bars), target, marker]))
    best = best_of(fits)
    return Figure(
        panels,
        columns=3,
        aspect=0.95,
        note=f"{LOSS} Every run has the house-bust boost and the same draws. Intervals are 95%, for simulation noise"
        " alone, and clustered by aggregate path." + (f" Of these stigmas, {best.stigma:g} fits best." if best else ""),
    )


def best_results(data: BankMoments, runs: Sequence[Run]) -> Results:
    fits = [fit(run, data) for run in runs]
    if not (best := best_of(fits)):
        return {}
    results = {"best_stigma.value": best.stigma}
    for each in fits:
        name = stigma_id(each.stigma)
        results[f"best_stigma.excess.{name}"], results[f"best_stigma.excess_se.{name}"] = each.excess_over(best)
    return present(results)


def candidate_results(data: BankMoments, run: Run) -> Results:
    each, voluntary = fit(run, data), run.moments.exit_shares["default"]["voluntary"]
    values = {"loss": each.loss, "loss_se": each.error, "voluntary_default_share": voluntary}
    return present({f"best_stigma.{name}.{stigma_id(run.stigma)}": value for name, value in values.items()})


def curve_results(data: BankMoments, run: Run) -> Results:
    each, prefix = fit(run, data), f"figure_fit.{stigma_id(run.stigma)}"
    bars = by_bin(f"{prefix}.{{}}", run.moments.income_change.percent)
    return present({f"{prefix}.loss": each.loss, f"{prefix}.loss_se": each.error}) | bars


def cost_results(p: Parameters, baseline: Run) -> Results:
    value = baseline.moments.initial_value
    return present({f"stigma_cost.{stigma_id(each)}": consumption_cost(p, each, value) for each in PRICED})


def best_cost_results(p: Parameters, baseline: Run, data: BankMoments, candidates: Sequence[Run]) -> Results:
    if not (best := best_of(fit(run, data) for run in candidates)):
        return {}
    return present({"stigma_cost.best": consumption_cost(p, best.stigma, baseline.moments.initial_value)})
