"""Wage risk in the SIPP: Tables A.1 and A.2, Figures A.4 to A.6. What ends in `_full` needs the raw files."""

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.inequality import weighted_cdf
from harepro.papers.pir import steps
from harepro.papers.pir.evidence.decomposition import Decomposition, WageGrowth
from harepro.papers.pir.evidence.panels import CODES, Frame, from_yyyymm, subgroups
from harepro.papers.pir.evidence.sample import YEARS, groups_of
from harepro.papers.pir.evidence.sipp import Frequency
from harepro.papers.pir.exhibits.common import DATA, GROUP_NAMES, cells, finite, over_months
from harepro.papers.pir.parameters import Parameters
from harepro.pipeline.declare import exhibit, later, result, under
from harepro.publish.figures import Figure, Line, Panel
from harepro.publish.tables import Number, Row, Table

FREQUENCIES: tuple[Frequency, ...] = ("yearly", "quarterly")
#: Figure A.5 takes a smaller s.d. for a month without data.
LEAST_DRAWN_SD = 1e-4


@exhibit("The SIPP sample")
def table_a1(p: Parameters) -> Table:
    header, raw = ["", "Observations", "Volatility"], steps.raw_wage_growth()
    note = "As in the paper, the count is of 1-month changes in residual log wages, and the s.d. of 12-month changes."
    if steps.has_raw_sipp():
        return Table(header, under("table_a1", later(_samples, raw)), note=note)
    result("table_a1.y*.volatility", later(_volatility_by_year, raw))  # so that the run can say which file these lack
    counts, volatility = steps.sample_counts(), steps.sample_volatility()
    rows: list[Row] = [[str(year), Number(counts[f"y{year}"], id=f"table_a1.y{year}.n"), None] for year in YEARS]
    for name in (*CODES["education"], *CODES["sex"], "total"):
        rows.append(
            [GROUP_NAMES[name], *cells({"n": counts[name], "volatility": volatility[name]}, f"table_a1.{name}")]
        )
    derived = (
        "From the author's derived files, which lack the s.d. by year. They blank January, which counts here if the"
        " December before and the February after are there, so a few are missed."
    )
    return Table(header, rows, note=f"{note} {derived}")


def _volatility_by_year(growth: Frame) -> dict[int, float | None]:
    return {year: finite(rows.yearly.std()) for year, rows in growth.groupby(growth.month // 12)}


def _samples(growth: Frame) -> list[Row]:
    years = {f"y{year}": rows for year, rows in growth.groupby(growth.month // 12)}
    return [
        [
            GROUP_NAMES.get(name, name.removeprefix("y")),
            Number(rows.monthly.count(), id=f"{name}.n"),
            Number(finite(rows.yearly.std()), id=f"{name}.volatility"),
        ]
        for name, rows in (years | groups_of(growth)).items()
    ]


@exhibit("Permanent and transitory wage risk in the SIPP")
def table_a2(p: Parameters) -> Table:
    return _risks({frequency: steps.wage_risks(frequency) for frequency in FREQUENCIES}, "table_a2", "sipp")


@exhibit("Wage risk in your SIPP file")
def table_a2_full(p: Parameters) -> Table:
    return _risks({frequency: steps.raw_wage_risks(frequency) for frequency in FREQUENCIES}, "table_a2_full")


def _risks(estimates: dict[str, Decomposition], left: str, right: str = "") -> Table:
    """`left` and `right` start the ids of the two pairs of columns."""

    def row(frequency: str) -> Row:
        sds = {name: estimates[frequency].sds[name] for name in ("permanent", "transitory")}
        return [
            frequency.title(),
            *(Number(later(np.sqrt, sds[name]).mean(), id=f"{left}.{frequency}.{name}") for name in sds),
            *(Number(later(_mean_sd, sds[name]), id=right and f"{right}.{frequency}.{name}_mean_sd") for name in sds),
        ]

    return Table(
        ["", *["Permanent", "Transitory"] * 2],
        [row(frequency) for frequency in estimates],
        digits=4,
        spans=[("", 1), ("Mean root of the s.d.", 2), ("Mean of the non-zero s.d.", 2)],
        note="The paper prints the left pair and calls it an s.d. Here every period counts; the author's code drops"
        " those below a threshold, which an exact zero passes or not by the optimiser's leftover error.",
    )


def _mean_sd(sds: Array) -> float:
    return float(sds[sds > 0].mean()) if sds.any() else 0.0


@exhibit("Dispersion of monthly wage growth")
def figure_a4(p: Parameters) -> Figure:
    panel = Panel("", "Year", "S.d. across workers", [later(_dispersion, steps.wage_risks("monthly"))])
    note = "The author's file leaves out the Januaries, where interviews join, and so lacks the paper's spikes there."
    return Figure([panel], columns=1, aspect=0.5, note=note)


def _dispersion(monthly: Decomposition) -> Line:
    sds = np.sqrt(np.where(monthly.variances > 0, monthly.variances, np.nan))
    return Line("", from_yyyymm(monthly.periods) / 12, sds, markers=True)


@exhibit("Monthly permanent and transitory risk")
def figure_a5(p: Parameters) -> Figure:
    panel = Panel("", "Year", "Monthly s.d.", later(_monthly_risks, steps.wage_risks("monthly")))
    return Figure([panel], columns=1, aspect=0.5, note="Three-month means, over the months whose estimate is not zero.")


def _monthly_risks(monthly: Decomposition) -> list[Line]:
    import pandas as pd

    sds = pd.DataFrame(monthly.sds, from_yyyymm(monthly.periods))
    return [over_months(name.title(), sds[name].where(sds[name] >= LEAST_DRAWN_SD), least=1) for name in sds]


@exhibit("Distribution of monthly wage growth")
def figure_a6(p: Parameters) -> Figure:
    rows = later(_person_months, steps.wage_growth("monthly"))
    note = "A stand-in: the paper shows raw nominal growth, which needs the SIPP's own files."
    return Figure(later(_distribution_functions, rows, "residual"), note=note)


@exhibit("Distribution of nominal wage growth")
def figure_a6_full(p: Parameters) -> Figure:
    return Figure(later(_distribution_functions, steps.raw_wage_growth().dropna(subset="nominal"), "nominal"))


def _person_months(wages: WageGrowth) -> Frame:
    row, period = np.nonzero(~np.isnan(wages.growth))
    return wages.groups.iloc[row].assign(residual=wages.growth[row, period])


def _distribution_functions(rows: Frame, wages: str) -> list[Panel]:
    at = (np.arange(200) - 99.5) / 2000  # never zero itself, where rounding would decide

    def lines(column: str) -> list[Line]:
        groups = {"total": rows} | {name: members for name, members in subgroups(rows, column) if len(members)}
        shares = {name: weighted_cdf(each[wages].to_numpy(), np.ones(len(each)), at) for name, each in groups.items()}
        return [Line(GROUP_NAMES[name], at, shares[name], style=DATA if name == "total" else None) for name in shares]

    axes = f"Monthly growth of {wages} wages", "Cumulative share"
    return [Panel(f"By {column}", *axes, lines(column)) for column in ("sex", "education")]
