"""Figure A-16 and its variants: means by what households do, beside Campbell and Cocco's Table II."""

from harepro.papers.mortgage import steps
from harepro.papers.mortgage.evidence.campbell_cocco import TABLE_II
from harepro.papers.mortgage.exhibits.common import DATA, cell
from harepro.papers.mortgage.model.moments import GROUP_LABELS, GROUPS
from harepro.papers.mortgage.model.runs import Run
from harepro.papers.mortgage.parameters import Parameters
from harepro.pipeline.declare import exhibit, result
from harepro.publish.figures import Figure, Panel, Points
from harepro.publish.tables import Cell, Row, Section, Table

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


def _setting(p: Parameters, key: str) -> tuple[int, float]:
    """The model's initial rate case and transitory risk, in one of the calibrations."""
    case = {"hh": p.initial_rate_case, "hl": 3}.get(key, 1)
    return case, p.transitory_income_sd if key.endswith("h") else p.low_transitory_income_sd


def _label(p: Parameters, key: str) -> str:
    """Campbell and Cocco's name for the calibration, as long as the model has it too."""
    if _setting(p, key) == _setting(Parameters(), key):
        return CALIBRATIONS[key]
    return "Rate case {} and transitory risk {:g}, against their {}".format(*_setting(p, key), key)


def _panels(figure: str, runs: dict[str, Run]) -> list[Panel]:
    places, several = [(at, key) for at in range(len(GROUPS)) for key in runs], len(runs) > 1
    rows = [f"{GROUP_LABELS[at]}, {key}" if several else GROUP_LABELS[at] for at, key in places]
    keys = [f"{key}.{GROUPS[at]}" if several else GROUPS[at] for at, key in places]

    def means(name: str) -> list[float]:
        return [steps.groups(runs[key]).means[name][at] for at, key in places]

    def points(name: str) -> list[Points]:
        return [
            Points("Model", means(name), rows, id=f"{figure}.*.{name}", keys=keys, gaps=True),
            Points("Campbell and Cocco", [TABLE_II[key][name][at] for at, key in places], rows, style=DATA),
        ]

    result(f"{figure}.*.age", dict(zip(keys, means("age"), strict=True)), gaps=True)
    return [Panel(title, unit, "", points(name)) for name, (title, unit, _) in PLOTTED.items()]


@exhibit("The model against Campbell and Cocco's Table II")
def figure_a16(p: Parameters) -> Figure:
    note = f"{GROUPING} Campbell and Cocco's numbers are those for high initial rates and high income risk."
    if _label(p, "hh") != CALIBRATIONS["hh"]:
        note += " The model's are for rate case {} and transitory risk {:g}.".format(*_setting(p, "hh"))
    return Figure(_panels("figure_a16", {"hh": steps.without_stigma(p)}), aspect=0.42, note=note)


@exhibit("The same comparison in their other three calibrations", profile="full")
def figure_a16_variants(p: Parameters) -> Figure:
    runs = steps.other_calibrations(p)
    key = ", ".join(f"{name} ({_label(p, name).lower()})" for name in runs)
    return Figure(_panels("figure_a16_variants", runs), aspect=0.68, note=f"{GROUPING} The calibrations are {key}.")


@exhibit("Campbell and Cocco's Table II in all four calibrations", profile="full")
def table_comparison(p: Parameters) -> Table:
    rows: list[Row | Section] = []
    variables = PLOTTED | {"age": ("Age", "Years", 1), "probability": ("Share of households", "", 3)}
    for key, run in {"hh": steps.without_stigma(p), **steps.other_calibrations(p)}.items():
        rows.append(Section(_label(p, key)))
        for name, (title, unit, digits) in variables.items():
            cells: list[Cell] = []
            for at, theirs in enumerate(TABLE_II[key][name]):
                ours = (
                    run.moments.probability(GROUPS[at]) if name == "probability" else steps.groups(run).means[name][at]
                )
                cells += [cell(ours, digits), cell(theirs, digits)]
            label = f"{title} over income" if unit == "Share of income" else title
            rows.append([label, *cells, *[None] * (2 * len(GROUPS) - len(cells))])
    return Table(
        ["", *["Model", "CC"] * len(GROUPS)],
        rows,
        spans=[("", 1), *((label, 2) for label in GROUP_LABELS)],
        note=f"{GROUPING} CC is Campbell and Cocco's Table II as the replication package has it. Its income above water"
        " in the second calibration repeats that of the first, and may be a slip of transcription.",
    )
