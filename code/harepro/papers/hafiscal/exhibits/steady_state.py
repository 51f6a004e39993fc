"""Tables 4, 5 and B.2, Figures 2 and B.2: wealth and MPCs in the US steady state."""

from collections.abc import Iterable, Mapping

import numpy as np

from harepro.numerics.arrays import Array
from harepro.papers.hafiscal.evidence.scf import Survey
from harepro.papers.hafiscal.evidence.targets import LORENZ, MEDIAN_WEALTH, PERCENTILES, US_LORENZ
from harepro.papers.hafiscal.exhibits.common import DATA, ERRORS, GROUP_NAMES, QUARTILES, cell, each_reported, reported
from harepro.papers.hafiscal.model.cross_section import CrossSection
from harepro.papers.hafiscal.model.estimation import GroupEstimate
from harepro.papers.hafiscal.model.household import consumption_at
from harepro.papers.hafiscal.model.income import EMPLOYED, NO_BENEFITS
from harepro.papers.hafiscal.model.lottery import Mpcs
from harepro.papers.hafiscal.model.patience import Patience, Types
from harepro.papers.hafiscal.model.wealth import FRACTIONS, Summary, median_ratio
from harepro.pipeline.results import Results, named, numbered
from harepro.publish.figures import Figure, Line, Panel, Points, Series
from harepro.publish.tables import Number, Row, Section, Table

GROUP_IDS = (
    "table4.median.model",
    "exact.median",
    "exact.mean_income",
    "us.mean_wealth_ratio",
    "us.wealth_over_income",
)
CASH = (1, 2, 5, 60)


def table4(
    patience: Mapping[str, Patience],
    types: Mapping[str, Types],
    wealth: Summary,
    estimates: Mapping[str, Mapping[str, GroupEstimate]] | None,
    survey: Survey | None,
) -> Table:
    data = {group: each.median_ratio for group, each in survey.groups.items()} if survey else MEDIAN_WEALTH
    rows: list[Row | Section] = [
        Section("A. Discount factors in use"),
        *_patience_rows(patience.values(), [each.discount_factors for each in types.values()]),
        Section("B. Median liquid wealth over quarterly permanent income (%)"),
        ["Data" if survey else "Target", *(Number(data[group], 2) for group in patience)],
        ["Model", *(Number(median, 2) for median in wealth.medians.values())],
    ]
    for label, by_group in (estimates or {}).items():
        found = by_group.values()
        rows += [
            Section(f"Estimated in this run: {label.lower()}"),
            *_patience_rows([each.patience for each in found], [each.discount_factors for each in found]),
            ["Distance from the targets", *(Number(each.distance, 2) for each in found)],
        ]
    return Table(
        ["", *(GROUP_NAMES[group] for group in patience)],
        rows,
        digits=4,
        note="The model's moments come from a histogram and have no sampling noise. The published estimates, which are"
        " the defaults, were fitted to one simulated sample, and so partly to its noise.",
    )


def _patience_rows(patience: Iterable[Patience], betas: list[Array]) -> list[Row]:
    means, spreads = zip(*((each.mean, each.spread) for each in patience), strict=True)
    return [
        ["Mean β", *means],
        ["Half-width ∇", *spreads],
        ["Least patient type", *(each[0] for each in betas)],
        ["Most patient type", *(each[-1] for each in betas)],
    ]


def lorenz_figure(models: Mapping[str, Summary], survey: Survey | None) -> Figure:
    def panel(group: str) -> Panel:
        if survey:
            percentiles = np.arange(201) / 2
            data = Line("Data", percentiles, survey.groups.get(group, survey.sample).lorenz(percentiles), style=DATA)
        else:
            data = Line("Targets", PERCENTILES, LORENZ.get(group, US_LORENZ), style=DATA)
        points: list[Series] = [
            Points(label, PERCENTILES, each.lorenz[group], style=style)
            for style, (label, each) in enumerate(models.items())
        ]
        top = max(25, *(1.1 * each.lorenz[group][-1] for each in models.values()))
        return Panel(
            GROUP_NAMES.get(group, "All households"),
            "Percentile of wealth",
            "Cumulative share of wealth (%)",
            [data, *points],
            x_range=(0, 100),
            y_range=(-0.02 * top, top),
        )

    return Figure(
        [panel(group) for group in next(iter(models.values())).lorenz],
        note="Lorenz curves of liquid wealth, against the Survey of Consumer Finances 2004. The last is not targeted.",
    )


def table5(models: Mapping[str, tuple[Summary, Mpcs]], survey: Survey | None) -> Table:
    groups = list(next(iter(models.values()))[0].medians)
    rows: list[Row | Section] = [Section("Share of liquid wealth (%)")]
    if survey:
        shares = [100 * survey.groups[group].total_wealth / survey.sample.total_wealth for group in groups]
        rows += [
            ["Data, as the authors split it", *shares, *survey.sample.quartile_shares(), None],
            ["Data, weighted quartiles", *[None] * len(groups), *survey.sample.weighted_quartile_shares(), None],
        ]
    rows += [[label, *each.group_shares.values(), *each.quartile_shares, None] for label, (each, _) in models.items()]
    rows.append(Section("First-year MPC out of a lottery win"))
    for label, (_, mpcs) in models.items():
        numbers = [*mpcs.by_group.values(), *(mpcs.by_quartile[q] for q in range(4)), mpcs.by_year[0]]
        rows.append([label, *map(cell, numbers)])
    split = (
        " The authors rank the survey's records by weight × wealth, and cut them into equal counts." if survey else ""
    )
    return Table(
        ["", *(GROUP_NAMES[group] for group in groups), *map(str.title, QUARTILES), "All"],
        rows,
        spans=[("", 1), ("A. By education", len(groups)), ("B. By quartile of wealth", 4)],
        note=f"{ERRORS} The model's wealth shares come from a histogram and have none.{split}",
    )


def policy_results(types: Types) -> Results:
    group, spent = types.groups[0], consumption_at(types.policy, np.array(CASH, dtype=float))
    return numbered(f"us.beta.{group}.type", types.discount_factors, 1) | {
        f"us.policy.{group}.type{kind}.{name}.m{cash}": value
        for kind, by_state in enumerate(spent, 1)
        for name, state in (("employed", EMPLOYED), ("no_benefits", NO_BENEFITS))
        for cash, value in zip(CASH, by_state[state], strict=True)
    }


def group_results(group: str, steady: CrossSection, splurge: float) -> Results:
    median, percent = median_ratio(steady, splurge), 100 * (1 - splurge)
    return {
        f"table4.median.model.{group}": median,
        f"exact.median.{group}": median,
        f"exact.mean_income.{group}": steady.mean_income,
        f"us.mean_wealth_ratio.{group}": percent * steady.mean_assets,
        f"us.wealth_over_income.{group}": percent * steady.wealth.total.sum() / steady.mean_income,
    }


def lorenz_results(prefix: str, steady: CrossSection) -> Results:
    return _points(prefix, steady.wealth.share_of_poorest(FRACTIONS))


def population_results(figure: str, table: str, wealth: Summary) -> Results:
    shares = wealth.group_shares | dict(zip(QUARTILES, wealth.quartile_shares, strict=True))
    return _points(f"{figure}.lorenz.model.all", wealth.lorenz["all"]) | named(
        f"{table}.wealth_share.model.{{}}", shares
    )


def mpc_results(table: str, figure: str, mpcs: Mpcs) -> Results:
    out = each_reported(f"{table}.mpc.", QUARTILES, mpcs.by_quartile)
    for group, mpc in (mpcs.by_group | {"all": mpcs.by_year[0]}).items():
        out |= reported(f"{table}.mpc.{group}", mpc)
    return out | each_reported(f"{figure}.impc.year", range(mpcs.by_year.value.size), mpcs.by_year)


def estimate_results(prefix: str, group: str, estimate: GroupEstimate) -> Results:
    values = {
        "beta_mean": estimate.patience.mean,
        "beta_spread": estimate.patience.spread,
        "beta_lowest": estimate.discount_factors[0],
        "beta_highest": estimate.discount_factors[-1],
        "distance": estimate.distance,
    }
    return named(f"{prefix}.estimate.{{}}.{group}", values)


def _points(prefix: str, lorenz: Iterable[float]) -> Results:
    return {f"{prefix}.p{percentile}": share for percentile, share in zip(PERCENTILES, lorenz, strict=True)}
