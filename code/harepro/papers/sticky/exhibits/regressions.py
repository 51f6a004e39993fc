"""The regressions on simulated data: aggregate (Tables 3 and 6 to 8) and household (Table 4)."""

from collections.abc import Sequence

from harepro.papers.sticky import steps
from harepro.papers.sticky.exhibits.common import under_each
from harepro.papers.sticky.model.dynamics import IV_ROWS, Panel, window_count
from harepro.papers.sticky.model.microdata import REGRESSIONS
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.declare import exhibit, later, result
from harepro.publish.tables import Cell, Number, Row, Section, Table

ROWS = {
    "ols": "OLS, past growth",
    "iv_c": "IV, past growth",
    "iv_y": "IV, income growth",
    "iv_a": "IV, wealth",
    "iv_all": "IV, all three",
    "memo": "Memo: on the instruments",
}
#: Row -> its coefficients.
ESTIMATED = {"ols": ("chi",), **IV_ROWS, "memo": ()}
#: Coefficient -> its heading and decimals.
COEFFICIENTS = {"chi": ("χ", 3), "eta": ("η", 3), "alpha": ("α (10^{−4})", 2)}
#: Statistic -> its heading, and the rows that have it.
TESTS = {"r2": ("Adj. R²", [*ROWS]), "hansen_p": ("Hansen p", [*IV_ROWS]), "kp_p": ("K-P p", [*IV_ROWS])}
EQUATION = "Δlog C_{t} = constant + χ Δlog C_{t−1} + η Δlog Y_{t} + α A_{t−1}, with standard errors in parentheses."
HOUSEHOLD_ROWS = {"lag_c": "Past growth", "income": "Income", "assets": "Assets", "all": "All three"}
DYNAMICS = "Aggregate consumption dynamics"


def coefficient(panel: Panel, stems: Sequence[str], row: str, name: str) -> Cell:
    if name not in ESTIMATED[row]:
        return None
    ids, error_ids = (under_each(stems, f"{row}.{each}") for each in (name, f"{name}_se"))
    return Number(panel[row][name], COEFFICIENTS[name][1], error=panel[row][f"{name}_se"], id=ids, error_id=error_ids)


def unshown(panel: Panel, stems: Sequence[str], shown: Sequence[str], *others: str) -> None:
    """Declare the tests that have no column, and any `others`, which are given as `row.statistic`."""
    tests = [f"{row}.{name}" for name, (_, rows) in TESTS.items() if name not in shown for row in rows]
    for stem in stems:
        result(f"{stem}.*", panel, keys=[*tests, *others])


def aggregate_table(
    panels: Sequence[tuple[str, Panel, Sequence[str]]], note: str, others: Sequence[str], rank_test: bool = False
) -> Table:
    """Each panel comes between its heading and the stems of its ids."""
    tests, rows = list(TESTS)[: 2 + rank_test], list[Row | Section]()
    for heading, panel, stems in panels:
        unshown(panel, stems, tests, *others)
        rows.append(Section(heading))
        for row, label in ROWS.items():
            fit = [
                Number(panel[row][name], id=under_each(stems, f"{row}.{name}")) if row in TESTS[name][1] else None
                for name in tests
            ]
            rows.append([label, *(coefficient(panel, stems, row, name) for name in COEFFICIENTS), *fit])
    remarks = " In IV rows, R² is that of the first-stage forecasts."
    remarks += " K-P is the Kleibergen-Paap test of under-identification." * rank_test
    header = ["", *(heading for heading, _ in COEFFICIENTS.values()), *(TESTS[name][0] for name in tests)]
    return Table(header, rows, digits=3, note=f"{EQUATION} " + note + remarks)


def _heading(p: Parameters, name: str) -> str:
    return f"Sticky (Π = {p.update_probability:g})" if name == "sticky" else "Frictionless (Π = 1)"


def _simulated(
    p: Parameters, table: str, economy: str, kind: str = "", also: str = "", remark: str = "", rank_test: bool = False
) -> Table:
    """`also` is a second stem for the ids of the sticky panel."""
    count, noisy = window_count(p), kind != "clean"
    samples = f"Means over {count} samples of {p.window_length} quarters"
    samples = f"One sample of {count * p.window_length:,} quarters" if kind == "long" else samples
    note = f"{samples}, {'with' if noisy else 'without'} measurement error in consumption. {remark}".rstrip()
    parts = []
    for name, panel in steps.panels(p, economy, kind).items():
        error = later("; variance of measurement error {:.2f}×10^{{−6}}".format, panel["memo"]["me_var"])
        stems = [f"{table}.{name}", also] if also and name == "sticky" else [f"{table}.{name}"]
        parts.append((_heading(p, name) + (error if noisy else ""), panel, stems))
    return aggregate_table(parts, note, ["memo.me_var"] * noisy, rank_test)


def _households(p: Parameters, economy: str, *stems: str) -> Table:
    rows: list[Row | Section] = []
    for name in steps.RUNS:
        rows.append(Section(_heading(p, name)))
        fits = steps.household_regressions(p, economy, name)
        for row, label in HOUSEHOLD_ROWS.items():
            cells = {
                each: Number(fits[row][each], id=under_each(stems, f"{name}.{row}.{each}"))
                for each in (*REGRESSIONS[row], "r2")
            }
            rows.append([label, *map(cells.get, (*COEFFICIENTS, "r2"))])
    note = (
        "Pooled OLS of a household's Δlog c_{t+1} on Δlog c_{t} (χ), on −log θ_{t} (η), and on a dummy for wealth"
        " above the first percentile (α). "
    )
    size = later("{:,} observations.".format, steps.runs(p, economy)["sticky"].survey.observations)
    return Table(["", "χ", "η", "α", "Adj. R²"], rows, digits=3, note=note + size)


@exhibit(f"{DYNAMICS} in the SOE")
def table3(p: Parameters) -> Table:
    # The checkpoints are known from the authors' stored series, which our own run must match.
    return _simulated(p, "table3", "soe", also="check.fixture.mean")


@exhibit("Household consumption dynamics in the SOE")
def table4(p: Parameters) -> Table:
    result("check.micro.observations", steps.runs(p, "soe")["sticky"].survey.observations)
    return _households(p, "soe", "table4", "check.micro")


@exhibit(f"{DYNAMICS} in the DSGE")
def table6(p: Parameters) -> Table:
    return _simulated(p, "table6", "dsge")


@exhibit(f"{DYNAMICS} in the RA")
def table7(p: Parameters) -> Table:
    return _simulated(p, "table7", "ra")


@exhibit(f"{DYNAMICS} in the SOE, with alternate beliefs")
def table8(p: Parameters) -> Table:
    remark = "Sticky households solve their problem for the aggregate process as they experience it."
    return _simulated(p, "table8", "alternate", remark=remark)


@exhibit(f"{DYNAMICS} in the SOE, with no measurement error")
def table_x_soe_clean(p: Parameters) -> Table:
    return _simulated(p, "table_x_soe_clean", "soe", "clean")


@exhibit(f"{DYNAMICS} in the SOE, in one long sample")
def table_x_soe_long(p: Parameters) -> Table:
    return _simulated(p, "table_x_soe_long", "soe", "long")


@exhibit(f"{DYNAMICS} in the DSGE, with no measurement error")
def table_x_dsge_clean(p: Parameters) -> Table:
    return _simulated(p, "table_x_dsge_clean", "dsge", "clean")


@exhibit(f"{DYNAMICS} in the DSGE, in one long sample")
def table_x_dsge_long(p: Parameters) -> Table:
    return _simulated(p, "table_x_dsge_long", "dsge", "long")


@exhibit("Household consumption dynamics in the DSGE")
def table_x_dsge_micro(p: Parameters) -> Table:
    return _households(p, "dsge", "table_x_dsge_micro")


@exhibit(f"{DYNAMICS} in the RA, with no measurement error")
def table_x_ra_clean(p: Parameters) -> Table:
    return _simulated(p, "table_x_ra_clean", "ra", "clean")


@exhibit(f"{DYNAMICS} in the RA, in one long sample")
def table_x_ra_long(p: Parameters) -> Table:
    return _simulated(p, "table_x_ra_long", "ra", "long", also="check.stata.ra_long")


@exhibit(f"{DYNAMICS} with heterogeneous patience")
def table_x_hetero(p: Parameters) -> Table:
    return _simulated(p, "table_x_hetero", "hetero", rank_test=True)
