"""Figures 1 and C.1: the Norwegian and Italian evidence."""

from typing import Any

import numpy as np

from harepro.papers.ikc import steps
from harepro.papers.ikc.evidence.windfalls import YEARS, Estimates
from harepro.papers.ikc.exhibits.common import DATA, SPENT
from harepro.papers.ikc.model.distribution import MpcDistribution, mpc_distributions
from harepro.papers.ikc.parameters import Parameters
from harepro.pipeline.declare import exhibit, later
from harepro.publish.figures import Band, Figure, Line, Panel, Points, Rule, Series

SINCE = "Years since the windfall"


def norway_series(p: Parameters, norway: Estimates, **ids: Any) -> list[Series]:
    years, width, label = np.arange(YEARS), p.norway_band_width * norway.errors, f"± {p.norway_band_width:g}"
    return [
        Points("Norwegian lotteries", years, norway.mpcs, style=DATA),
        Band(f"{label} standard errors", years, norway.mpcs - width, norway.mpcs + width, style=DATA, **ids),
    ]


@exhibit("iMPCs in the Norwegian and Italian data")
def figure1(p: Parameters) -> Figure:
    norway = norway_series(p, steps.norway(), low_id="figure1.norway_lower.t*", high_id="figure1.norway_upper.t*")
    bound = steps.italy(2016).impc_bound(p.interest_rate)
    italy = Points("Italian survey, lower bound", np.arange(YEARS), bound, style=1, id="figure1.shiw_bound.t*")
    return Figure(
        [Panel("", SINCE, SPENT, [Rule(y=0), *norway, italy])],
        note="Both are weighted by income. The bound assumes that no household's MPC falls as its windfall runs down.",
    )


@exhibit("Distributions of MPCs")
def figure_c1(p: Parameters) -> Figure:
    mpcs, tenths = np.arange(201) / 200, {2 * percent: percent for percent in range(0, 101, 10)}

    def line(label: str, name: str, of: MpcDistribution, shade: float | None = None) -> Line:
        shares = of.share_at_most(mpcs)
        return Line(label, 100 * mpcs, shares, steps=True, shade=shade, id=f"figure_c1.{name}.mpc*", keys=tenths)

    by_year = later(mpc_distributions, steps.model(p, "ha_one"))
    panels = {
        "Italian households": [line(f"Survey of {wave}", f"shiw{wave}", steps.italy(wave)) for wave in (2010, 2016)],
        "HA-one": [line(f"Year {t}", f"model.t{t}", by_year[t], shade=t / 20) for t in range(0, 21, 5)],
    }
    unit = "Cumulative share, weighted by income"
    return Figure(
        [Panel(title, "MPC (%)", unit, lines, y_range=(0, 1.02)) for title, lines in panels.items()],
        note="In (b), households keep the weight of their income in year 0.",
    )
