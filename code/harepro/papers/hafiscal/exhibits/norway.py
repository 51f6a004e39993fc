"""Tables 1 and B.1, Figures 1 and B.1: Norway, and the estimate of the splurge."""

from collections.abc import Mapping

import numpy as np

from harepro.papers.hafiscal.evidence import targets
from harepro.papers.hafiscal.exhibits.common import (
    BANDS,
    DATA,
    ERRORS,
    QUARTILES,
    cell,
    curve,
    each_reported,
    lottery_panel,
    reported,
)
from harepro.papers.hafiscal.model.estimation import NorwayEstimate
from harepro.papers.hafiscal.model.norway import Moments, Policy
from harepro.papers.hafiscal.model.sampling import Simulated
from harepro.pipeline.results import Results, numbered
from harepro.publish.figures import Figure, Panel, Points
from harepro.publish.tables import Row, Table

#: Version -> the prefixes of its table, its figure and its objective.
PREFIXES = {"splurge": ("table1", "figure1", "norway"), "no_splurge": ("table_b1", "figure_b1", "norway_no_splurge")}
CASH = (1, 5, 20, 100)


def table(models: Mapping[str, Moments]) -> Table:
    rows: list[Row] = [
        [label, *(cell(each.quartile_mpc[q]) for q in range(4)), cell(each.impc[0]), cell(each.wealth_to_income, 3)]
        for label, each in models.items()
    ]
    rows.append(["Data", *targets.NORWAY_QUARTILE_MPC, targets.NORWAY_IMPC[0], targets.NORWAY_WEALTH_TO_INCOME])
    return Table(
        ["", *map(str.title, QUARTILES), "All", "Wealth/income"],
        rows,
        digits=3,
        spans=[("", 1), ("First-year MPC, by quartile of wealth", 5)],
        note=f"Income is quarterly. The MPCs in the data are from Fagereng, Holm and Natvik (2021). {ERRORS}",
    )


def figure(models: Mapping[str, Moments]) -> Figure:
    curves = [part for style, (label, each) in enumerate(models.items()) for part in curve(label, each.lorenz, style)]
    data = Points("Data", [*targets.PERCENTILES, 100], [*targets.US_LORENZ, 100], style=DATA)
    return Figure(
        [
            lottery_panel({label: each.impc for label, each in models.items()}),
            Panel("Liquid wealth", "Percentile of wealth", "Cumulative share of wealth (%)", [*curves, data]),
        ],
        note=f"The data are Norwegian lottery winners in (a), and the US survey of 2004 in (b). {BANDS}",
    )


def estimates_table(free: NorwayEstimate, restricted: NorwayEstimate) -> Table:
    return Table(
        ["", "Splurge ς", "Mean β", "Half-width ∇", "Objective"],
        [
            [label, splurge, cell(each.values[1], 4), cell(each.values[2], 4), cell(each.objective, 5)]
            for label, splurge, each in (
                ("With the splurge", cell(free.values[0], 4), free),
                ("No splurge", None, restricted),
            )
        ],
        note=f"Estimated in this run. {ERRORS} They leave out the sampling error of the data.",
    )


def ids(version: str) -> list[str]:
    table, figure, model = PREFIXES[version]
    return [f"{table}.mpc", f"{table}.wealth_to_income", figure, f"table_b1.error.*.{version}", f"{model}.objective"]


def results(version: str, moments: Moments) -> Results:
    table, figure, model = PREFIXES[version]
    out = (
        each_reported(f"{table}.mpc.", QUARTILES, moments.quartile_mpc)
        | reported(f"{table}.mpc.all", moments.impc[0])
        | reported(f"{table}.wealth_to_income", moments.wealth_to_income)
        | each_reported(f"{figure}.impc.year", range(moments.impc.value.size), moments.impc)
        | each_reported(f"{figure}.lorenz.p", targets.PERCENTILES, moments.lorenz[np.array(targets.PERCENTILES)])
        | reported(f"{model}.objective", Simulated(np.square(moments.residuals()).sum(axis=1)))
    )
    for block, errors in moments.errors().items():
        out |= reported(f"table_b1.error.{block}.{version}", Simulated(np.linalg.norm(errors, axis=1)))
    return out


def policy_results(policy: Policy) -> Results:
    spent = policy.at(np.tile(np.array(CASH, dtype=float), (len(policy.nodes), 1)))
    return numbered("norway.beta.type", policy.discount_factors, 1) | {
        f"norway.policy.type{kind}.m{cash}": value
        for kind, row in enumerate(spent, 1)
        for cash, value in zip(CASH, row, strict=True)
    }


def estimate_results(model: str, estimate: NorwayEstimate) -> Results:
    prefix = f"{model}.estimate."
    splurge = reported(f"{prefix}splurge", estimate.values[0]) if model == "norway" else {}
    patience = each_reported(prefix, ("beta_mean", "beta_spread"), estimate.values[1:])
    return splurge | patience | reported(f"{prefix}objective", estimate.objective)
