"""What changes when the computation follows the paper's text and the textbook, where the author's code does not."""

from dataclasses import replace
from typing import Any

from harepro.papers.pir import steps
from harepro.papers.pir.exhibits.common import (
    EQUILIBRIA,
    NAMES,
    ON_THE_EXTRACT,
    RISK_COLUMNS,
    STATISTICS,
    cells,
    declare_totals,
    risk_rows,
    statistics,
    totals,
)
from harepro.papers.pir.model.populations import MODELS
from harepro.papers.pir.parameters import SWITCHES, Parameters, as_described
from harepro.papers.pir.steps import Economies
from harepro.pipeline.declare import exhibit, later
from harepro.publish.tables import Number, Row, Section, Table

VERSIONS = {
    "computed": "As computed",
    "euler_extra_growth": "Textbook Euler equation",
    "benefit_pays_pension_tax": "No pension tax on benefits",
    "newborn_double_exp": "Newborn income not exponentiated",
    "comonotone_shocks": "Independent shocks",
    "frozen_status": "Acting on current job status",
    "late_retirement": "Pension when expected",
    "textbook": "All six",
}
HEADLINE = ("gini", "wealth_income", "hand_to_mouth")
CAVEAT = "Measured with this re-implementation, and not confirmed by the author."


def _version(p: Parameters, name: str) -> Economies:
    switches: dict[str, Any] = {switch: switch != name for switch in SWITCHES}
    return steps.economies(as_described(p) if name == "textbook" else replace(p, **switches), name)


def finding_holds(economies: Economies) -> bool:
    """Whether surveyed risks raise both inequality and the hand-to-mouth share, in both equilibria."""
    return all(
        statistics(solved["hprur"])[name] > statistics(solved["baseline"])[name]
        for solved in economies.values()
        for name in ("gini", "hand_to_mouth")
    )


@exhibit("Table 4 as computed and as described", profile="full")
def table4_textbook(p: Parameters) -> Table:
    computed, textbook = _version(p, "computed"), _version(p, "textbook")
    rows: list[Row | Section] = []
    for kind, solved in textbook.items():
        rows.append(Section(EQUILIBRIA[kind]))
        for model, economy in solved.items():
            rows.append([NAMES[model], "as computed", *statistics(computed[kind][model]).values()])
            rows.append(["", "as described", *cells(statistics(economy), f"textbook.{model}.{kind}")])
            declare_totals(economy, kind, f"textbook.{model}.{kind}", but=STATISTICS)
    return Table(["", "", *STATISTICS.values()], rows, note=later(_textbook_verdict, computed, textbook))


def _textbook_verdict(computed: Economies, textbook: Economies) -> str:
    before, after = (each["pe"]["hprur"].wealth_income for each in (computed, textbook))
    return (
        f"{CAVEAT} As described, all six departures of the code are undone. The finding that surveyed risks raise"
        f" the Gini and the hand-to-mouth share {'survives' if finding_holds(textbook) else 'does not hold'}. HPRUR's"
        f" wealth over income, which the paper sets against SCF liquid wealth, goes from {before:.2f} to {after:.2f}."
    )


@exhibit("Table 4, one departure of the code at a time", profile="full")
def table4_switches(p: Parameters) -> Table:
    versions = {version: _version(p, version) for version in VERSIONS}
    columns = [(model, kind) for kind in EQUILIBRIA for model in MODELS]

    def cell(name: str, version: str, model: str, kind: str) -> Number:
        id = f"switch.{version}.{model}.{kind}.{name}" if version in SWITCHES else ""
        return Number(statistics(versions[version][kind][model])[name], id=id)

    rows: list[Row | Section] = []
    for name in HEADLINE:
        rows.append(Section(STATISTICS[name]))
        rows += [[label, *(cell(name, version, *each) for each in columns)] for version, label in VERSIONS.items()]
    for switch in SWITCHES:
        for model, kind in columns:
            declare_totals(versions[switch][kind][model], kind, f"switch.{switch}.{model}.{kind}", but=HEADLINE)
    spans = [("", 1), *((title, len(MODELS)) for title in EQUILIBRIA.values())]
    return Table(["", *(NAMES[model] for model, _ in columns)], rows, spans=spans, note=later(_verdicts, versions))


def _verdicts(versions: dict[str, Economies]) -> str:
    failing = [VERSIONS[version].lower() for version, both in versions.items() if not finding_holds(both)]
    verdict = f"does not hold in: {'; '.join(failing)}" if failing else "survives in every row"
    return (
        f"{CAVEAT} Each row undoes one departure of the code. The finding that HPRUR has a higher Gini and more"
        f" hand-to-mouth households than the baseline {verdict}."
    )


@exhibit("Table 4 on the author's income grids and on LPR's", profile="full")
def table4_grid(p: Parameters) -> Table:
    narrow = steps.economies(replace(p, narrow_income_grid=True), "narrow grid")
    wide = steps.economies(replace(p, narrow_income_grid=False), "wide grid")
    shown = {name: STATISTICS[name] for name in HEADLINE} | {"income": "Mean income"}
    rows: list[Row | Section] = []
    for kind, title in EQUILIBRIA.items():
        rows.append(Section(title))
        for model in MODELS:
            before, after = (totals(each[kind][model], kind) for each in (narrow, wide))
            stem = f"switch.narrow_income_grid.{model}.{kind}"
            pairs = [(before[name], Number(after[name], id=f"{stem}.{name}")) for name in shown]
            rows.append([NAMES[model], *(cell for pair in pairs for cell in pair)])
    falls = [each["pe"]["lpr"].inequality.gini - each["pe"]["hpr"].inequality.gini for each in (narrow, wide)]
    note = (
        f"{CAVEAT} The author's grid of permanent incomes narrows with perceived risk, and cuts off the highest."
        " LPR's grid goes here to each type whose own is narrower. In partial equilibrium, LPR's Gini less HPR's is"
        " {:z.3f} on their own grids and {:z.3f} on LPR's."
    )
    spans = [("", 1), *((title, 2) for title in shown.values())]
    return Table(
        ["", *["Own", "LPR's"] * len(shown)], rows, digits=3, spans=spans, note=later(str.format, note, *falls)
    )


@exhibit("Table 1 with the survey's sex code read both ways", profile="full")
def table1_sexes(p: Parameters) -> Table:
    panel = steps.extract(p).panel
    computed, coded = (
        risk_rows(steps.compared_risks(f"sce_extract risks, code 1 {sex}", panel, sex == "male"), "sex")
        for sex in ("male", "female")
    )
    rows: list[Row | Section] = []
    for group, title in {"total": "All", "male": "Men", "female": "Women"}.items():
        rows.append(Section(title))
        for name, label in (RISK_COLUMNS | {"pr_mean": "Perceived, mean", "pr_median": "Perceived, median"}).items():
            switched = Number(coded[group][name], id=f"switch.sex_code_one_male.{group}.{name}")
            rows.append([label, computed[group][name], switched])
    note = (
        f"{CAVEAT} The survey's codebook has code 1 for women. The author's code takes it for men, and so sets each"
        f" answer beside the SIPP's risks of the other sex. {ON_THE_EXTRACT}"
    )
    return Table(["Yearly s.d.", "Code 1 male, as computed", "Code 1 female"], rows, digits=3, note=note)
