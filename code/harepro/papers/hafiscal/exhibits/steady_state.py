"""Tables 4, 5 and B.2, Figures 2 and B.2: wealth and MPCs in the US steady state."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from harepro.numerics.arrays import Array
from harepro.papers.hafiscal import steps
from harepro.papers.hafiscal.evidence.scf import Survey
from harepro.papers.hafiscal.evidence.targets import LORENZ, MEDIAN_WEALTH, PERCENTILES, US_LORENZ
from harepro.papers.hafiscal.exhibits.common import DATA, ERRORS, GROUP_NAMES, LORENZ_AXES, QUARTILES, both_models, cell
from harepro.papers.hafiscal.exhibits.survey import wealth_share
from harepro.papers.hafiscal.model.patience import Patience
from harepro.papers.hafiscal.model.wealth import FRACTIONS, median_ratio
from harepro.papers.hafiscal.parameters import Parameters
from harepro.pipeline.declare import available, exhibit, later
from harepro.publish.figures import Figure, Line, Panel, Points
from harepro.publish.tables import Number, Row, Section, Table

PATIENCE_ROWS = {
    "mean": "Mean β",
    "spread": "Half-width ∇",
    "lowest": "Least patient type",
    "highest": "Most patient type",
}
LORENZ_NOTE = (
    "Lorenz curves of liquid wealth, against the Survey of Consumer Finances 2004. The last is not targeted."
    " The model's come from a histogram, with no sampling noise."
)


@exhibit("Discount factors and median wealth")
def table4(p: Parameters) -> Table:
    us, survey = steps.us(p), steps.survey(p)
    data: Row = ["Target", *(Number(MEDIAN_WEALTH[group], 2) for group in p.shares)]
    if available(survey):
        data = ["Data", *(Number(survey.groups[g].median_ratio, 2, id=f"table4.median.data.{g}") for g in p.shares)]
    medians = [
        Number(later(median_ratio, each, us.splurge), 2, id=(f"table4.median.model.{group}", f"exact.median.{group}"))
        for group, each in us.cross_sections.items()
    ]
    rows: list[Row | Section] = [
        Section("A. Discount factors in use"),
        *_patience_rows({group: (us.patience[group], us.types[group].discount_factors) for group in p.shares}),
        Section("B. Median liquid wealth over quarterly permanent income (%)"),
        data,
        ["Model", *medians],
    ]
    for (label, model), stem in zip(both_models(p).items(), ("table4.estimate", "no_splurge.estimate"), strict=True):
        if available(found := steps.estimates(p, model.name, model.splurge, "full")):
            distances = [Number(each.distance, 2, id=f"{stem}.distance.{group}") for group, each in found.items()]
            rows += [
                Section(f"Estimated in this run: {label.lower()}"),
                *_patience_rows({group: (each.patience, each.discount_factors) for group, each in found.items()}, stem),
                ["Distance from the targets", *distances],
            ]
    return Table(
        ["", *(GROUP_NAMES[group] for group in p.shares)],
        rows,
        digits=4,
        note="The model's moments come from a histogram and have no sampling noise. The published estimates, which are"
        " the defaults, were fitted to one simulated sample, and so partly to its noise.",
    )


def _patience_rows(groups: Mapping[str, tuple[Patience, Array]], stem: str = "") -> list[Row]:
    values = {group: (each.mean, each.spread, betas[0], betas[-1]) for group, (each, betas) in groups.items()}
    return [
        [label, *(Number(values[group][row], id=stem and f"{stem}.beta_{name}.{group}") for group in groups)]
        for row, (name, label) in enumerate(PATIENCE_ROWS.items())
    ]


@exhibit("The distribution of liquid wealth")
def figure2(p: Parameters) -> Figure:
    return _lorenz_figure(p, {"Model": steps.us(p)})


@exhibit("Wealth with and without the splurge", profile="full")
def figure_b2(p: Parameters) -> Figure:
    return _lorenz_figure(p, both_models(p))


def _lorenz_figure(p: Parameters, models: Mapping[str, steps.Model]) -> Figure:
    def points(label: str, model: steps.Model, group: str, style: int) -> Points:
        ids = [f"{'figure2' if model.name == 'us' else 'figure_b2'}.lorenz.model.{group}.p*"]
        shares = model.wealth.lorenz["all"]
        if group != "all":  # which then waits for no other group
            shares = model.cross_sections[group].wealth.share_of_poorest(FRACTIONS)
            ids += [f"exact.lorenz.{group}.p*"] if model.name == "us" else []
        return Points(label, PERCENTILES, shares, style=style, id=ids, keys=PERCENTILES)

    survey = steps.survey(p) if available(steps.survey(p)) else None
    panels = [
        lorenz_panel(group, [points(*each, group, style) for style, each in enumerate(models.items())], survey)
        for group in (*p.shares, "all")
    ]
    return Figure(panels, note=LORENZ_NOTE)


def lorenz_panel(group: str, models: Sequence[Points], survey: Survey | None = None) -> Panel:
    data, at = Line("Targets", PERCENTILES, LORENZ.get(group, US_LORENZ), style=DATA), np.arange(201) / 2
    if survey is not None:  # its points have their ids in `table_scf`
        data = Line("Data", at, survey.groups.get(group, survey.sample).lorenz(at), style=DATA)
    top = later(_top, [each.y for each in models])
    title = GROUP_NAMES.get(group, "All households")
    return Panel(title, *LORENZ_AXES, [data, *models], x_range=(0, 100), y_range=(-0.02 * top, top))


def _top(shares: list[Any]) -> float:
    return max(25, 1.1 * np.max(shares))


@exhibit("Wealth shares and MPCs, not targeted")
def table5(p: Parameters) -> Table:
    return _shares_and_mpcs(p, {"Model": steps.us(p)})


@exhibit("Shares and MPCs with and without the splurge", profile="full")
def table_b2(p: Parameters) -> Table:
    return _shares_and_mpcs(p, both_models(p))


def _shares_and_mpcs(p: Parameters, models: Mapping[str, steps.Model]) -> Table:
    def shares(label: str, stem: str, by_group: Mapping[str, float] | None, by_quartile: Array) -> Row:
        groups = [None if by_group is None else Number(by_group[group], id=f"{stem}.{group}") for group in p.shares]
        quartiles = [Number(by_quartile[q], id=f"{stem}.{name}") for q, name in enumerate(QUARTILES)]
        return [label, *groups, *quartiles, None]

    wealth: list[Row] = []
    mpcs: list[Row] = []
    note = f"{ERRORS} The model's wealth shares come from a histogram and have none."
    if available(survey := steps.survey(p)):
        held, sample = {group: wealth_share(survey, survey.groups[group]) for group in p.shares}, survey.sample
        wealth = [
            shares("Data, as the authors split it", "table5.wealth_share.data", held, sample.quartile_shares()),
            shares("Data, weighted quartiles", "scf.weighted_quartile_share", None, sample.weighted_quartile_shares()),
        ]
        note += " The authors rank the survey's records by weight × wealth, and cut them into equal counts."
    for label, model in models.items():
        table, summary = "table5" if model.name == "us" else "table_b2", model.wealth
        wealth.append(shares(label, f"{table}.wealth_share.model", summary.group_shares, summary.quartile_shares))
        groups = [cell(model.mpcs.by_group[group], f"{table}.mpc.{group}") for group in p.shares]
        quartiles = [cell(model.mpcs.by_quartile[q], f"{table}.mpc.{name}") for q, name in enumerate(QUARTILES)]
        mpcs.append([label, *groups, *quartiles, cell(model.mpcs.by_year[0], f"{table}.mpc.all")])
    return Table(
        ["", *(GROUP_NAMES[group] for group in p.shares), *map(str.title, QUARTILES), "All"],
        [Section("Share of liquid wealth (%)"), *wealth, Section("First-year MPC out of a lottery win"), *mpcs],
        spans=[("", 1), ("A. By education", len(p.shares)), ("B. By quartile of wealth", 4)],
        note=note,
    )
