"""The regression tables: aggregate (Tables 2, 3 and 6 to 8) and household (Table 4)."""

from collections.abc import Mapping

from harepro.papers.sticky.exhibits.common import flattened, headings
from harepro.papers.sticky.model.dynamics import Panel
from harepro.papers.sticky.model.simulation import Run
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.results import Results
from harepro.publish.tables import Cell, Number, Row, Section, Table

ROWS = {
    "ols": "OLS, past growth",
    "iv_c": "IV, past growth",
    "iv_y": "IV, income growth",
    "iv_a": "IV, wealth",
    "iv_all": "IV, all three",
}
#: Coefficient -> its heading and decimals.
COEFFICIENTS = {"chi": ("χ", 3), "eta": ("η", 3), "alpha": ("α (10^{−4})", 2)}
TESTS = {"r2": "Adj. R²", "hansen_p": "Hansen p", "kp_p": "K-P p"}
EQUATION = "Δlog C_{t} = constant + χ Δlog C_{t−1} + η Δlog Y_{t} + α A_{t−1}, with standard errors in parentheses."
HOUSEHOLD_ROWS = {"lag_c": "Past growth", "income": "Income", "assets": "Assets", "all": "All three"}


def coefficient(statistics: Mapping[str, float], name: str) -> Cell:
    if name not in statistics:
        return None
    return Number(statistics[name], COEFFICIENTS[name][1], error=statistics[f"{name}_se"])


def aggregate_table(panels: Mapping[str, Panel], note: str, rank_test: bool = False) -> Table:
    """`panels` are by heading."""
    tests = list(TESTS)[: 2 + rank_test]
    rows: list[Row | Section] = []
    for heading, panel in panels.items():
        variance = panel["memo"].get("me_var")
        memo = "" if variance is None else f"; variance of measurement error {variance:.2f}×10^{{−6}}"
        rows.append(Section(heading + memo))
        for row, label in ROWS.items():
            rows.append([label, *(coefficient(panel[row], name) for name in COEFFICIENTS), *map(panel[row].get, tests)])
        rows.append(["Memo: on the instruments", None, None, None, *map(panel["memo"].get, tests)])
    return Table(
        ["", *(heading for heading, _ in COEFFICIENTS.values()), *(TESTS[name] for name in tests)],
        rows,
        digits=3,
        note=f"{EQUATION} {note} In IV rows, R² is that of the first-stage forecasts."
        + " K-P is the Kleibergen-Paap test of under-identification." * rank_test,
    )


def simulated_table(
    p: Parameters, panels: Mapping[str, Panel], joined: bool = False, rank_test: bool = False, remark: str = ""
) -> Table:
    count = (p.periods - p.burn_in - 2) // p.window_length
    samples = f"Means over {count} samples of {p.window_length} quarters"
    samples = f"One sample of {count * p.window_length:,} quarters" if joined else samples
    error = "with" if "me_var" in panels["sticky"]["memo"] else "without"
    note = f"{samples}, {error} measurement error in consumption. {remark}".rstrip()
    return aggregate_table({headings(p)[name]: panel for name, panel in panels.items()}, note, rank_test)


def household_table(p: Parameters, runs: Mapping[str, Run]) -> Table:
    rows: list[Row | Section] = []
    for name, run in runs.items():
        rows.append(Section(headings(p)[name]))
        for row, statistics in run.survey.regressions().items():
            rows.append([HOUSEHOLD_ROWS[row], *map(statistics.get, (*COEFFICIENTS, "r2"))])
    return Table(
        ["", "χ", "η", "α", "Adj. R²"],
        rows,
        digits=3,
        note="Pooled OLS of a household's Δlog c_{t+1} on Δlog c_{t} (χ), on −log θ_{t} (η), and on a dummy for wealth"
        f" above the first percentile (α). {runs['sticky'].survey.observations:,} observations.",
    )


def household_results(prefixes: list[str], run: Run) -> Results:
    return flattened(prefixes, run.survey.regressions())
