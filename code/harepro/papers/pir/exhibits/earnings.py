"""Wage risk in the SIPP: Tables A.1 and A.2, Figures A.4 to A.6."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.inequality import weighted_cdf
from harepro.papers.pir.evidence.decomposition import Decomposition, WageGrowth, labelled_variances
from harepro.papers.pir.evidence.panels import from_yyyymm, subgroups, to_yyyymm
from harepro.papers.pir.evidence.sipp import PROFILE_AGES
from harepro.papers.pir.exhibits.common import DATA, GROUP_NAMES, finite, over_months
from harepro.pipeline.results import Results, named, numbered
from harepro.publish.figures import Figure, Line, Panel
from harepro.publish.tables import Table

if TYPE_CHECKING:
    import pandas as pd


#: Figure A.5 takes a smaller s.d. for a month without data.
LEAST_DRAWN_SD = 1e-4


def _samples(growth: pd.DataFrame) -> dict[str, dict[str, float]]:
    years = {f"y{year}": rows for year, rows in growth.groupby(growth.month // 12)}
    groups = years | dict(subgroups(growth, "education", "sex")) | {"total": growth}
    return {
        name: finite({"n": int(rows.monthly.count()), "volatility": rows.yearly.std()}) for name, rows in groups.items()
    }


def table_a1(growth: pd.DataFrame) -> Table:
    rows = [
        [GROUP_NAMES.get(name, name.removeprefix("y")), cells["n"], cells.get("volatility")]
        for name, cells in _samples(growth).items()
    ]
    note = "As in the paper, the count is of 1-month changes in residual log wages, and the s.d. of 12-month changes."
    return Table(["", "Observations", "Volatility"], rows, note=note)


def table_a1_results(growth: pd.DataFrame) -> Results:
    return {f"table_a1.{name}.{k}": value for name, cells in _samples(growth).items() for k, value in cells.items()}


def _printed(estimate: Decomposition) -> dict[str, float]:
    return {name: float(np.sqrt(sds).mean()) for name, sds in estimate.sds.items()}


def _mean_sds(estimate: Decomposition) -> dict[str, float]:
    return {name: float(sds[sds > 0].mean()) if sds.any() else 0.0 for name, sds in estimate.sds.items()}


def table_a2(estimates: Mapping[str, Decomposition]) -> Table:
    return Table(
        ["", *["Permanent", "Transitory"] * 2],
        [[name.title(), *_printed(each).values(), *_mean_sds(each).values()] for name, each in estimates.items()],
        digits=4,
        spans=[("", 1), ("Mean root of the s.d.", 2), ("Mean of the non-zero s.d.", 2)],
        note="The paper prints the left pair and calls it an s.d. Here every period counts; the author's code drops"
        " those below a threshold, which an exact zero passes or not by the optimiser's leftover error.",
    )


def table_a2_results(prefix: str, estimate: Decomposition) -> Results:
    return named(prefix + ".{}", _printed(estimate))


def decomposition_results(frequency: str, estimate: Decomposition) -> Results:
    periods = estimate.periods
    numbers = named("{}_mean_sd", _mean_sds(estimate))
    for name, values in {"variance": estimate.variances, **named("{}_sd", estimate.sds)}.items():
        numbers |= {f"{name}_{period}": value for period, value in zip(periods, np.asarray(values), strict=True)}
    for first, second, value in zip(periods, periods[1:], estimate.covariances, strict=False):
        numbers[f"covariance_{first}_{second}"] = value
    return named(f"sipp.{frequency}.{{}}", numbers)


def monthly_results(wages: WageGrowth, monthly: Decomposition, annual: pd.DataFrame) -> Results:
    growth = wages.growth[~np.isnan(wages.growth)]
    numbers = {
        "monthly.observations": growth.size,
        "monthly.sd": growth.std(ddof=1),
        "monthly.share_below_1pct": np.mean(np.abs(growth) < 0.01),
    }
    for name, variances in labelled_variances(monthly).items():
        for period, variance in zip(monthly.periods, variances, strict=True):
            numbers[f"monthly.{name}_sd.label{period}"] = np.sqrt(variance)
        for month, variance in zip(annual.month, annual[name], strict=True):
            numbers[f"annual.{name}_variance.{to_yyyymm(month)}"] = variance
    for name in ("permanent", "transitory", "total"):
        numbers[f"annual.mean_{name}_sd"] = np.sqrt(annual[name]).mean()
    return named("sipp.{}", finite(numbers))


def wage_profile_results(profile: Array) -> Results:
    return numbered("sipp_full.wage_profile.age", profile, start=int(PROFILE_AGES[0]))


def figure_a4(monthly: Decomposition) -> Figure:
    sds = np.sqrt(np.where(monthly.variances > 0, monthly.variances, np.nan))
    panel = Panel("", "Year", "S.d. across workers", [Line("", from_yyyymm(monthly.periods) / 12, sds, markers=True)])
    note = "The author's file leaves out the Januaries, where interviews join, and so lacks the paper's spikes there."
    return Figure([panel], columns=1, aspect=0.5, note=note)


def figure_a5(monthly: Decomposition) -> Figure:
    import pandas as pd

    sds = pd.DataFrame(monthly.sds, from_yyyymm(monthly.periods))
    lines = [over_months(name.title(), sds[name].where(sds[name] >= LEAST_DRAWN_SD), least=1) for name in sds]
    note = "Three-month means, over the months whose estimate is not zero."
    return Figure([Panel("", "Year", "Monthly s.d.", lines)], columns=1, aspect=0.5, note=note)


def figure_a6(wages: WageGrowth) -> Figure:
    row, period = np.nonzero(~np.isnan(wages.growth))
    rows = wages.groups.iloc[row].assign(growth=wages.growth[row, period])
    note = "A stand-in: the paper shows raw nominal growth, which needs the SIPP's own files."
    return _distribution_functions(rows, "Monthly growth of residual wages", note)


def figure_a6_full(growth: pd.DataFrame) -> Figure:
    rows = growth.assign(growth=growth.nominal).dropna(subset="growth")
    return _distribution_functions(rows, "Monthly growth of nominal wages", "")


def _distribution_functions(rows: pd.DataFrame, axis: str, note: str) -> Figure:
    at = (np.arange(200) - 99.5) / 2000  # never zero itself, where rounding would decide

    def line(name: str, members: pd.DataFrame) -> Line:
        shares = weighted_cdf(members.growth.to_numpy(), np.ones(len(members)), at)
        return Line(GROUP_NAMES[name], at, shares, style=DATA if name == "total" else None)

    panels = [
        Panel(
            f"By {column}",
            axis,
            "Cumulative share",
            [line("total", rows), *(line(name, members) for name, members in subgroups(rows, column) if len(members))],
        )
        for column in ("sex", "education")
    ]
    return Figure(panels, note=note)
