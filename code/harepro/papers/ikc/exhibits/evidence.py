"""Figures 1 and C.1: the Norwegian and Italian evidence."""

import numpy as np

from harepro.numerics.portable import power
from harepro.numerics.products import dot
from harepro.papers.ikc.evidence.windfalls import YEARS, Estimates, Survey
from harepro.papers.ikc.exhibits.common import DATA
from harepro.papers.ikc.model.distribution import MpcDistribution, mpc_distributions
from harepro.papers.ikc.model.household import SteadyState
from harepro.papers.ikc.parameters import Parameters
from harepro.pipeline.results import Results, numbered
from harepro.publish.figures import Band, Figure, Line, Panel, Points, Rule, Series

PERCENTS = np.arange(0, 101, 10)
IMPC_LABEL = "Share of the windfall spent"


def norway_series(p: Parameters, norway: Estimates) -> list[Series]:
    years, width = np.arange(YEARS), p.norway_band_width * norway.errors
    return [
        Points("Norwegian lotteries", years, norway.mpcs, style=DATA),
        Band(f"± {p.norway_band_width:g} standard errors", years, norway.mpcs - width, norway.mpcs + width, style=DATA),
    ]


def figure1(p: Parameters, norway: Estimates, survey: Survey) -> Figure:
    bound = Points("Italian survey, lower bound", np.arange(YEARS), survey.impc_bound(p.interest_rate), style=1)
    return Figure(
        [Panel("", "Years since the windfall", IMPC_LABEL, [Rule(y=0), *norway_series(p, norway), bound])],
        note="Both are weighted by income. The bound assumes that no household's MPC falls as its windfall runs down.",
    )


def norway_results(p: Parameters, norway: Estimates) -> Results:
    width = p.norway_band_width * norway.errors
    return (
        numbered("figure1.norway_upper.t", norway.mpcs + width)
        | numbered("figure1.norway_lower.t", norway.mpcs - width)
        | {"text.norway.present_value": dot(power(1 + p.interest_rate, -np.arange(YEARS)), norway.mpcs)}
    )


def bound_results(p: Parameters, survey: Survey) -> Results:
    bound = survey.impc_bound(p.interest_rate)
    return (
        numbered("figure1.shiw_bound.t", bound)
        | numbered("shiw.asset_bound.t", survey.asset_bound(p.interest_rate))
        | {"text.shiw.mpc": bound[0], "text.shiw.bound_year1": bound[1]}
    )


def survey_results(wave: int, survey: Survey) -> Results:
    counts = {f"text.shiw.rows_{wave}": survey.mpcs.size, f"shiw.raw_rows_{wave}": survey.rows_in_file}
    return counts | _shares(f"figure_c1.shiw{wave}", survey)


def figure_c1(surveys: dict[int, Survey], ha_one: SteadyState) -> Figure:
    mpcs = np.arange(201) / 200
    data = [
        Line(f"Survey of {wave}", 100 * mpcs, each.share_at_most(mpcs), steps=True) for wave, each in surveys.items()
    ]
    model = [
        Line(f"Year {year}", 100 * mpcs, each.share_at_most(mpcs), steps=True, shade=year / 20)
        for year, each in mpc_distributions(ha_one).items()
    ]
    return Figure(
        [
            Panel(title, "MPC (%)", "Cumulative share, weighted by income", lines, y_range=(0, 1.02))
            for title, lines in (("Italian households", data), ("HA-one", model))
        ],
        note="In (b), households keep the weight of their income in year 0.",
    )


def model_mpc_results(ha_one: SteadyState) -> Results:
    by_year = (_shares(f"figure_c1.model.t{year}", each) for year, each in mpc_distributions(ha_one).items())
    return {name: share for shares in by_year for name, share in shares.items()}


def _shares(prefix: str, distribution: MpcDistribution) -> Results:
    shares = distribution.share_at_most(PERCENTS / 100)
    return {f"{prefix}.mpc{percent}": share for percent, share in zip(PERCENTS, shares, strict=True)}
