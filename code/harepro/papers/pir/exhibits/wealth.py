"""Wealth in the models and in the SCF: Table 4, Figures 5 and 6."""

from collections.abc import Mapping

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.products import convolve
from harepro.papers.pir.evidence.scf import SURVEY_AGES, AgeProfile, Newborns, SurveyWealth
from harepro.papers.pir.exhibits.common import (
    DATA,
    EQUILIBRIA,
    MODEL_AGES,
    MODEL_KEY,
    NAMES,
    RETIRING,
    STATISTICS,
    STYLES,
    Economies,
    by_name,
    histogram_panel,
    logarithm,
    lorenz_panel,
    statistics,
)
from harepro.papers.pir.model.equilibrium import Economy
from harepro.papers.pir.model.life_cycle import FIRST_AGE
from harepro.pipeline.results import Results, named, numbered
from harepro.publish.figures import Figure, Line, Panel, Points
from harepro.publish.tables import Number, Row, Section, Table

#: The measure of wealth that each equilibrium is set against, and the age at which the paper pins profiles to it.
MEASURES, ANCHORS = {"pe": "liquid", "ge": "net_worth"}, {"pe": 28, "ge": 30}
MEASURE_NAMES = {"liquid": "liquid wealth", "net_worth": "net worth"}
WITHOUT_SURVEY = " The full profile adds the SCF."


def table4(economies: Economies, survey: SurveyWealth | None) -> Table:
    rows: list[Row | Section] = []
    for equilibrium, solved in economies.items():
        rows.append(Section(EQUILIBRIA[equilibrium]))
        if survey:
            measure = MEASURES[equilibrium]
            rows.append([f"SCF, {MEASURE_NAMES[measure]}", *statistics(survey.measures[measure]).values()])
        rows.extend([NAMES[model], *statistics(economy).values()] for model, economy in solved.items())
    spans = [("", 2), ("Share of wealth", 3), ("", 2)]
    return Table(["", *STATISTICS.values()], rows, spans=spans, note=MODEL_KEY + ("" if survey else WITHOUT_SURVEY))


def lorenz_and_profiles(economies: Economies, survey: SurveyWealth | None, profile: AgeProfile | None) -> Figure:
    """Figures 5 and 6."""
    panels = []
    for equilibrium, solved in economies.items():
        measure, title = MEASURES[equilibrium], EQUILIBRIA[equilibrium]
        panels.append(lorenz_panel(title, by_name(solved), survey.measures[measure].inequality if survey else None))
        panels.append(_profiles(title, solved, profile.wealth[measure] if profile else None, ANCHORS[equilibrium]))
    note = (
        "The SCF is liquid wealth above and net worth below; its profile is a trailing mean of three ages. As in the"
        " paper, model profiles are shifted to start at the SCF's level at age 28 (above) or 30 (below)."
    )
    return Figure(panels, note=f"{MODEL_KEY} {note}" if survey else MODEL_KEY + WITHOUT_SURVEY)


def _profiles(title: str, economies: Mapping[str, Economy], survey: Array | None, anchor: int) -> Panel:
    start, data, unit = 0.0, [], "Log mean wealth, first age = 0"
    if survey is not None:
        smoothed = logarithm(convolve(survey, np.full(3, 1 / 3))[2:-2])
        start, unit = smoothed[anchor - FIRST_AGE - 2], "Log mean wealth, 2016 dollars"
        data = [Points("SCF", SURVEY_AGES[2:], smoothed, style=DATA)]
    lines = [
        Line(label, MODEL_AGES + 1, start + _log_growth(economy), style=STYLES[label])
        for label, economy in by_name(economies).items()
    ]
    return Panel(title, "Age", unit, [RETIRING, *data, *lines])


def _log_growth(economy: Economy) -> Array:
    logs = logarithm(economy.assets_by_age)
    return logs - logs[0]


def figure_distribution(economies: Economies) -> Figure:
    panels = [histogram_panel(EQUILIBRIA[name], by_name(solved)) for name, solved in economies.items()]
    return Figure(panels, note="Wealth is in units of the wage, in bins a quarter wide.")


def ge_summary(economies: Economies) -> Table:
    rows: list[Row] = []
    for model, economy in economies["ge"].items():
        partial, general = totals(economies["pe"][model]), totals(economy)
        rows.append(
            [
                NAMES[model],
                *(partial[name] for name in ("assets", "wealth_income")),
                *(general[name] for name in ("assets", "capital", "wage")),
                *(Number(general[name], 4) for name in ("interest_factor", "benefit_tax")),
            ]
        )
    return Table(
        ["", "Assets", "Wealth/income", "Assets", "Capital", "W", "R", "λ"],
        rows,
        digits=3,
        spans=[("", 1), (EQUILIBRIA["pe"], 2), (EQUILIBRIA["ge"], 5)],
        note="Assets are in units of the wage. With types, capital is found on one grid and assets are reported on"
        " another, so that W times assets is not exactly capital.",
    )


def scf_summary(survey: SurveyWealth, newborns: Newborns, profile: AgeProfile) -> Table:
    filters = ("First implicates", "Aged 25 to 85", "Positive income", "Net worth below the top 5%", "No liquid debt")
    rows: list[Row | Section] = [
        Section("Households left for Table 4"),
        *zip(filters, survey.counts.values(), strict=True),
        Section("Households aged 25"),
        ["Number", newborns.households],
        ["S.d. of log usual income", newborns.income_sd],
        ["Mean net worth over usual income", newborns.wealth],
        Section("Age profile, all implicates"),
        ["Rows", profile.rows],
    ]
    for measure, means in profile.wealth.items():
        for age in (25, 45, 65):
            rows.append([f"Mean {MEASURE_NAMES[measure]} at {age}, 2016 dollars", round(means[age - FIRST_AGE])])
    return Table(["", "SCF 2016"], rows, digits=4)


def totals(economy: Economy) -> Results:
    numbers = {"assets": economy.assets, "income": economy.income, **statistics(economy)}
    if market := economy.market:
        numbers |= {name: getattr(market, name) for name in ("capital", "labour", "productivity", "wage")}
        numbers |= {"interest_factor": market.prices.interest_factor, "benefit_tax": market.prices.benefit_tax}
    return numbers


def totals_results(prefixes: list[str], economy: Economy) -> Results:
    return {f"{prefix}.{name}": value for prefix in prefixes for name, value in totals(economy).items()}


def model_results(name: str, figure: str, economy: Economy) -> Results:
    """`name` is as in `lpr.pe`."""
    growth = enumerate(_log_growth(economy))
    return (
        named(f"table4.{name}.{{}}", statistics(economy))
        | named(f"model.{name}.{{}}", totals(economy))
        | numbered(f"model.{name}.assets_by_age.age", economy.assets_by_age)
        | {f"{figure}.{name}.log_wealth.age{age}": value for age, value in growth if np.isfinite(value)}
    )


def survey_results(survey: SurveyWealth) -> Results:
    results = named("scf.{}", survey.counts)
    for measure, wealth in survey.measures.items():
        results |= named(f"scf.{measure}.{{}}", statistics(wealth))
        results |= named(f"table4.scf.{measure}.{{}}", statistics(wealth))
    return results


def newborn_results(newborns: Newborns) -> Results:
    return {
        "scf.age25": newborns.households,
        "scf.initial_income_sd": newborns.income_sd,
        "scf.initial_wealth": newborns.wealth,
        "table3.initial_income_sd": newborns.income_sd,
    }


def profile_results(profile: AgeProfile) -> Results:
    results: Results = {"scf.profile.rows": profile.rows}
    for measure, means in profile.wealth.items():
        results |= numbered(f"scf.profile.{measure}.age", means, start=FIRST_AGE)
    return results
