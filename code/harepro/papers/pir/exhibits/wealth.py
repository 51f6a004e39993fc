"""Wealth in the models and in the SCF: Table 4, Figures 5 and 6."""

from collections.abc import Sequence

import numpy as np

from harepro.numerics.products import convolve
from harepro.papers.pir import steps
from harepro.papers.pir.evidence.scf import SURVEY_AGES
from harepro.papers.pir.exhibits import common
from harepro.papers.pir.exhibits.common import EQUILIBRIA, NAMES, STATISTICS, cells, logarithm, statistics, totals
from harepro.papers.pir.model.equilibrium import Economy
from harepro.papers.pir.model.life_cycle import FIRST_AGE
from harepro.papers.pir.model.populations import MODELS, SINGLE_TYPE
from harepro.papers.pir.parameters import Parameters
from harepro.pipeline.declare import available, exhibit, later, result
from harepro.publish.figures import Figure, Line, Panel, Points, Rule, Series
from harepro.publish.tables import Number, Row, Section, Table

PURE = ("lpr_pure", "slpr_pure")
#: The measure of wealth that each equilibrium is set against, and the age at which the paper pins profiles to it.
MEASURES, ANCHORS = {"pe": "liquid", "ge": "net_worth"}, {"pe": 28, "ge": 30}
MEASURE_NAMES = {"liquid": "liquid wealth", "net_worth": "net worth"}
#: The columns of `ge_summary` -> their decimals.
SUMMARY = {
    "pe": {"assets": 3, "wealth_income": 3},
    "ge": {"assets": 3, "capital": 3, "wage": 3, "interest_factor": 4, "benefit_tax": 4},
}
FILTERS = {
    "households": "First implicates", "aged_25_85": "Aged 25 to 85", "positive_income": "Positive income",
    "below_p95": "Net worth below the top 5%", "final": "No liquid debt",
}  # fmt: skip
MODEL_KEY = (
    "LPR: low perceived risk, and differences in wage growth. HPR: wage risks differ too. HPRUR: so do job risks."
    " SHPRUR: households believe HPRUR's wage risks and face the baseline's."
)
WITHOUT_SURVEY = f"{MODEL_KEY} The full profile adds the SCF."


def stems(model: str, kind: str) -> list[str]:
    """Of an economy's ids. Under `stored`, they are set against the author's stored output."""
    under = {"model": MODELS, "stored": SINGLE_TYPE}
    return [f"{stem}.{model}.{kind}" for stem in under if model in under[stem]]


def _by_name(economies: dict[str, Economy]) -> dict[str, Economy]:
    return {NAMES[model]: economy for model, economy in economies.items()}


@exhibit("Wealth inequality in the models and the data")
def table4(p: Parameters) -> Table:
    survey = steps.scf_wealth(p)
    rows: list[Row | Section] = []
    for kind, solved in steps.economies(p).items():
        rows.append(Section(EQUILIBRIA[kind]))
        if available(survey):
            measure = MEASURES[kind]
            shown = cells(statistics(survey.measures[measure]), f"table4.scf.{measure}", f"scf.{measure}")
            rows.append([f"SCF, {MEASURE_NAMES[measure]}", *shown])
        for model, economy in solved.items():
            rows.append([NAMES[model], *cells(statistics(economy), f"table4.{model}.{kind}", *stems(model, kind))])
    spans = [("", 2), ("Share of wealth", 3), ("", 2)]
    return Table(["", *STATISTICS.values()], rows, spans=spans, note=MODEL_KEY if available(survey) else WITHOUT_SURVEY)


@exhibit("Wealth with calibrated and with perceived risks")
def figure5(p: Parameters) -> Figure:
    return _lorenz_and_profiles(p, ("baseline", "lpr", "hpr", "hprur"))


@exhibit("Wealth when perceived risks are only beliefs")
def figure6(p: Parameters) -> Figure:
    return _lorenz_and_profiles(p, ("baseline", "hprur", "shprur"))


def _lorenz_and_profiles(p: Parameters, models: Sequence[str]) -> Figure:
    survey, panels = steps.scf_wealth(p), []
    for kind in steps.KINDS:
        solved = {model: steps.economy(p, model, kind) for model in models}
        surveyed = survey.measures[MEASURES[kind]].inequality if available(survey) else None
        panels += [common.lorenz_panel(EQUILIBRIA[kind], _by_name(solved), surveyed), _profiles(kind, solved)]
    note = (
        f"{MODEL_KEY} The SCF is liquid wealth above and net worth below; its profile is a trailing mean of three ages."
        " As in the paper, model profiles are shifted to start at the SCF's level at age 28 (above) or 30 (below)."
    )
    return Figure(panels, note=note if available(survey) else WITHOUT_SURVEY)


def _profiles(kind: str, economies: dict[str, Economy]) -> Panel:
    start, unit, survey = 0.0, "Log mean wealth, first age = 0", steps.scf_profile().wealth[MEASURES[kind]]
    series: list[Series | Rule] = [common.RETIRING]
    if available(survey):
        smoothed = later(logarithm, later(convolve, survey, np.full(3, 1 / 3))[2:-2])
        start, unit = smoothed[ANCHORS[kind] - FIRST_AGE - 2], "Log mean wealth, 2016 dollars"
        series.append(Points("SCF", SURVEY_AGES[2:], smoothed, style=common.DATA))
    for model, economy in economies.items():
        logs, label = later(logarithm, economy.assets_by_age), NAMES[model]
        growth, figure = logs - logs[0], "figure6" if model == "shprur" else "figure5"
        result(f"{figure}.{model}.{kind}.log_wealth.age*", growth, gaps=True)  # the same with and without the SCF
        series.append(Line(label, common.MODEL_AGES + 1, start + growth, style=common.STYLES[label]))
    return Panel(EQUILIBRIA[kind], "Age", unit, series)


@exhibit("Distributions of wealth")
def figure_distribution(p: Parameters) -> Figure:
    panels = [common.histogram_panel(EQUILIBRIA[kind], _by_name(each)) for kind, each in steps.economies(p).items()]
    return Figure(panels, note="Wealth is in units of the wage, in bins a quarter wide.")


@exhibit("Assets, capital and prices")
def ge_summary(p: Parameters) -> Table:
    def part(model: str, kind: str) -> list[Number]:
        numbers = totals(steps.economy(p, model, kind), kind)
        return [
            Number(numbers[name], digits, id=[f"{stem}.{name}" for stem in stems(model, kind)])
            for name, digits in SUMMARY[kind].items()
        ]

    return Table(
        ["", "Assets", "Wealth/income", "Assets", "Capital", "W", "R", "λ"],
        [[NAMES[model], *part(model, "pe"), *part(model, "ge")] for model in MODELS + PURE],
        spans=[("", 1), (EQUILIBRIA["pe"], 2), (EQUILIBRIA["ge"], 5)],
        note="Assets are in units of the wage. With types, capital is found on one grid and assets are reported on"
        " another, so that W times assets is not exactly capital.",
    )


@exhibit("The samples of the SCF")
def scf_summary(p: Parameters) -> Table:
    counts, newborns, profile = steps.scf_wealth(p).counts, steps.scf_newborns(), steps.scf_profile()
    rows: list[Row | Section] = [
        Section("Households left for Table 4"),
        *zip(FILTERS.values(), cells({name: counts[name] for name in FILTERS}, "scf"), strict=True),
        Section("Households aged 25"),
        ["Number", Number(newborns.households, id="scf.age25")],
        ["S.d. of log usual income", Number(newborns.income_sd, id="scf.initial_income_sd")],
        ["Mean net worth over usual income", Number(newborns.wealth, id="scf.initial_wealth")],
        Section("Age profile, all implicates"),
        ["Rows", Number(profile.rows, id="scf.profile.rows")],
    ]
    for measure, label in MEASURE_NAMES.items():
        for age in (25, 45, 65):
            mean = later(round, profile.wealth[measure][age - FIRST_AGE])
            rows.append([f"Mean {label} at {age}, 2016 dollars", mean])
    return Table(["", "SCF 2016"], rows, digits=4)
