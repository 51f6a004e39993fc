"""Which stigma fits the bank data best, and what it is worth in consumption."""

from decimal import Decimal
from typing import Any

import numpy as np

from harepro.papers.mortgage import steps
from harepro.papers.mortgage.exhibits.common import CHANGE_LABEL, DATA, Z_95, bin_cells, cell, known
from harepro.papers.mortgage.model import checks
from harepro.papers.mortgage.model.fit import FITTED, Fit, best_of
from harepro.papers.mortgage.model.moments import BIN_LABELS, BINS
from harepro.papers.mortgage.model.preferences import consumption_cost
from harepro.papers.mortgage.parameters import Parameters
from harepro.pipeline.declare import after, available, exhibit, later, result
from harepro.publish.figures import Band, Figure, Line, Panel, Points, Rule, Series
from harepro.publish.tables import Number, Row, Table

#: The stigmas whose cost the authors report.
PRICED = {"The authors' lower value": 0.05, "The authors' best fit": 0.9}
LOSS = "The loss is the sum of squared gaps to the data, as shares of the payment, over the three bins above 101%."
#: In place of the best fit, where every run has an empty bin.
NO_FIT = Fit(np.nan, np.nan, np.nan, np.empty(0))


def stigma_id(stigma: float) -> str:
    """In hundredths: 0.9 is stigma_090, and 0.825 is stigma_082_5."""
    whole, _, fraction = f"{(100 * Decimal(repr(abs(stigma)))).normalize():f}".partition(".")
    return f"stigma_{whole:0>3}_{fraction}".rstrip("_")


def _fits(p: Parameters, stigmas: Any) -> dict[float, Fit]:
    return {stigma: steps.fit_at(p, stigma) for stigma in stigmas}


def _best(fits: dict[float, Fit]) -> Fit:
    return best_of(fits.values()) or NO_FIT


def _winner(p: Parameters) -> Fit:
    fits = _fits(p, p.stigma_candidates)
    return after(
        later(checks.check_candidates, {stigma: each.gap for stigma, each in fits.items()}), later(_best, fits)
    )


def _either(best: Fit, found: str, otherwise: str = "") -> str:
    return otherwise if np.isnan(best.stigma) else found.format(best.stigma)


def _against(each: Fit, best: Fit) -> tuple[str, float, float]:
    """A candidate's label, and the excess of its loss with its standard error: blank for the best itself."""
    if each.stigma == best.stigma:
        return f"Stigma {each.stigma:g} (best)", np.nan, np.nan
    return f"Stigma {each.stigma:g}", *each.excess_over(best)


@exhibit("The best-fitting stigma", profile="full")
def best_stigma(p: Parameters) -> Table:
    fits = _fits(p, p.stigma_candidates)
    best = later(_best, fits)
    result("best_stigma.value", _winner(p).stigma, gaps=True)
    rows: list[Row] = [["Bank data", *bin_cells(steps.bank_moments())[FITTED], None, None]]
    for stigma, each in fits.items():
        moments, against = steps.at_stigma(p, stigma).moments, later(_against, each, best)
        id = f"best_stigma.*.{stigma_id(stigma)}"
        result(id, later(Fit.excess_over, each, best), keys=("excess", "excess_se"), gaps=True)
        result(id, {"voluntary_default_share": moments.exit_shares["default"]["voluntary"]})
        loss = cell(each.loss, 4, each.error, id=id.replace("*", "loss"), error_id=id.replace("*", "loss_se"))
        rows.append([against[0], *bin_cells(moments.income_change)[FITTED], loss, cell(against[1], 4, against[2])])
    return Table(
        ["", *BIN_LABELS[FITTED], "Loss", "Above the best"],
        rows,
        spans=[("", 1), (CHANGE_LABEL, 3), ("", 2)],
        note=later(_either, _winner(p), "The best fit is at {:g}.", "None can be chosen: each has a bin with no exit.")
        + f" {LOSS} Standard errors, in parentheses, are clustered by aggregate path. The candidates share"
        " their draws, so differences in loss are more precise than the losses. A candidate within two standard errors"
        " of the best cannot be told from it.",
    )


@exhibit("What the stigma is worth")
def stigma_cost(p: Parameters) -> Table:
    moments, best = steps.without_stigma(p).moments, _winner(p)
    value = later(checks.lifetime_value, moments)

    def row(label: str, stigma: float, id: str = "") -> Row:
        return [label, Number(later(known, stigma), "g"), cell(later(consumption_cost, p, stigma, value), 2, id=id)]

    rows = [row(label, stigma, f"stigma_cost.{stigma_id(stigma)}") for label, stigma in PRICED.items()]
    if p.stigma not in PRICED.values():
        rows.append(row("As configured", p.stigma))
    if available(best):
        rows.append(row("The best fit here", best.stigma, "stigma_cost.best"))
    return Table(["", "Stigma", "Change in consumption, %"], rows, note=later(_cost_note, moments.initial_value))


def _cost_note(value: float) -> str:
    return "The change in all consumption and terminal wealth that lowers lifetime value by as much as the stigma." + (
        " The stigma is in utils, so its worth changes with risk aversion and income."
        f" Lifetime value is {value:.4g}: the mean in year 1, with no stigma, among owners who never have to move."
        if value < 0
        else " It is undefined here: it needs owners who never have to move, with a negative mean value."
    )


@exhibit("The fit over a wider range of stigma", profile="max")
def figure_fit(p: Parameters) -> Figure:
    stigmas = sorted({*p.stigma_candidates, *p.stigma_curve, p.stigma})
    fits, moments = _fits(p, stigmas), [steps.at_stigma(p, stigma).moments for stigma in stigmas]
    keys, marker = [stigma_id(stigma) for stigma in stigmas], Rule(x=p.stigma, label="Configured stigma")

    def curve(name: str, values: list[float], errors: list[float]) -> list[Series]:
        middle, reach, id = later(np.array, values), Z_95 * later(np.array, errors), f"figure_fit.*.{name}"
        line = Line("Model, with 95% band", stigmas, values, markers=True, style=0, id=id, keys=keys, gaps=True)
        return [Band("", stigmas, middle - reach, middle + reach, style=0), line]

    loss = curve("loss", [each.loss for each in fits.values()], [each.error for each in fits.values()])
    result("figure_fit.*.loss_se", {stigma_id(stigma): each.error for stigma, each in fits.items()}, gaps=True)
    # Small stigmas fit so badly that they would hide the rest of the comparison.
    near = [stigma for stigma in stigmas if stigma >= min(*p.stigma_candidates, p.stigma)]
    excess = later(np.array, [fits[stigma].excess_over(fits[p.stigma]) for stigma in near])
    paired = Points("", near, excess[:, 0], error=Z_95 * later(np.nan_to_num, excess[:, 1]), style=0)
    defaults = [100 * each.probability("default") for each in moments]
    panels = [
        Panel("Loss", "Stigma", "Sum of squared gaps", [*loss, marker]),
        Panel(f"Against a stigma of {p.stigma:g}", "Stigma", "Difference in loss", [paired, Rule(y=0), marker]),
        Panel("Defaults", "Stigma", "% of households", [Line("", stigmas, defaults, markers=True, style=0), marker]),
    ]
    bars = [steps.bars(steps.at_stigma(p, stigma), stigma) for stigma in stigmas]
    result(f"figure_fit.*.{BINS[0]}", {key: each.percent[0] for key, each in zip(keys, bars, strict=True)}, gaps=True)
    for at, label in list(enumerate(BIN_LABELS))[FITTED]:
        model = curve(BINS[at], [each.percent[at] for each in bars], [each.error[at] for each in bars])
        target = Line("Bank data", [stigmas[0], stigmas[-1]], [steps.bank_moments().percent[at]] * 2, style=DATA)
        panels.append(Panel(f"Loan-to-value {label}", "Stigma", CHANGE_LABEL, [*model, target, marker]))
    note = (
        f"{LOSS} Every run has a house-bust boost of {p.house_bust_boost:g} and the same draws. Intervals are 95%,"
        " for simulation noise alone, and clustered by aggregate path."
        + later(_either, later(_best, fits), " Of these stigmas, {:g} fits best.")
    )
    return Figure(panels, columns=3, aspect=0.95, note=note)
