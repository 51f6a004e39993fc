"""Figure A-16 and its variants: means by what households do, beside Campbell and Cocco's Table II."""

from collections.abc import Mapping

import numpy as np

from harepro.papers.mortgage.evidence.bank import TABLE_II
from harepro.papers.mortgage.exhibits.common import DATA_STYLE, cell, present
from harepro.papers.mortgage.model.moments import GROUPS
from harepro.papers.mortgage.model.runs import Run
from harepro.pipeline.results import Results
from harepro.publish.figures import Figure, Panel, Points
from harepro.publish.tables import Cell, Row, Section, Table

GROUP_LABELS = ("Default", "Cash out", "Under water", "Above water")
#: Variable -> its name, its unit, and the decimals of Table II.
PLOTTED = {
    "ltv": ("Loan-to-value", "Ratio", 2),
    "price_level": ("Price level", "Year 1 = 1", 2),
    "house_price": ("Real house price", "Year 1 = 1", 2),
    "income": ("Real income", "Thousands of dollars", 1),
    "lagged_consumption": ("Last year's consumption", "Thousands of dollars", 1),
    "payment_to_income": ("Payment", "Share of income", 2),
    "payment_less_rent_to_income": ("Payment less rent", "Share of income", 2),
    "nominal_rate": ("Nominal interest rate", "Per year", 3),
}
CALIBRATIONS = {
    "hh": "High initial rates, high income risk",
    "hl": "High initial rates, low income risk",
    "lh": "Low initial rates, high income risk",
    "ll": "Low initial rates, low income risk",
}
GROUPING = (
    "Means over household-years, with no stigma. Exits include moves. The authors record the loan-to-value ratio of"
    " year 1 as zero, which lowers its mean above water."
)


def _panels(runs: Mapping[str, Run]) -> list[Panel]:
    rows = [f"{group}, {key}" if len(runs) > 1 else group for group in GROUP_LABELS for key in runs]
    places = [(position, key) for position in range(len(GROUPS)) for key in runs]
    return [
        Panel(
            title,
            unit,
            "",
            [
                Points("Model", [runs[key].moments.means[name][at] for at, key in places], rows),
                Points("Campbell and Cocco", [TABLE_II[key][name][at] for at, key in places], rows, style=DATA_STYLE),
            ],
        )
        for name, (title, unit, _) in PLOTTED.items()
    ]


def figure_a16(baseline: Run) -> Figure:
    note = f"{GROUPING} Campbell and Cocco's numbers are those for high initial rates and high income risk."
    return Figure(_panels({"hh": baseline}), aspect=0.42, note=note)


def figure_a16_variants(runs: Mapping[str, Run]) -> Figure:
    key = ", ".join(f"{name} ({CALIBRATIONS[name].lower()})" for name in runs)
    return Figure(_panels(runs), aspect=0.68, note=f"{GROUPING} The calibrations are {key}.")


def table_comparison(runs: Mapping[str, Run]) -> Table:
    rows: list[Row | Section] = []
    variables = PLOTTED | {"age": ("Age", "Years", 1), "probability": ("Share of households", "", 3)}
    for key, run in runs.items():
        rows.append(Section(CALIBRATIONS[key]))
        ours = {**run.moments.means, "probability": np.array([run.moments.probability(way) for way in GROUPS[:2]])}
        for name, (title, unit, digits) in variables.items():
            pairs = zip(ours[name], TABLE_II[key][name], strict=True)
            cells: list[Cell] = [cell(value, digits) for pair in pairs for value in pair]
            label = f"{title} over income" if unit == "Share of income" else title
            rows.append([label, *cells, *[None] * (2 * len(GROUPS) - len(cells))])
    return Table(
        ["", *["Model", "CC"] * len(GROUPS)],
        rows,
        spans=[("", 1), *((label, 2) for label in GROUP_LABELS)],
        note=f"{GROUPING} CC is Campbell and Cocco's Table II as the replication package has it. Its income above water"
        " in the second calibration repeats that of the first, and may be a slip of transcription.",
    )


def mean_results(prefix: str, run: Run) -> Results:
    means = run.moments.means
    return present({f"{prefix}.{group}.{name}": means[name][at] for name in means for at, group in enumerate(GROUPS)})
