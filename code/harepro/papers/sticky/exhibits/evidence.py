"""Table 2 and Figure 1."""

from collections.abc import Mapping

import numpy as np

from harepro.papers.sticky.evidence.united_states import (
    HABIT_BIN_WIDTH,
    HABIT_BINS,
    Habits,
    UnitedStates,
    change,
    quarter_number,
)
from harepro.papers.sticky.exhibits.common import flattened, signed
from harepro.papers.sticky.exhibits.regressions import ROWS, aggregate_table
from harepro.papers.sticky.model.dynamics import Panel as Regressions
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.results import Results
from harepro.publish.figures import Bars, Figure, Line, Panel
from harepro.publish.tables import Table

SPENDING = {"nds": "Nondurables and services", "nd": "Nondurables"}


def table2(p: Parameters, panels: Mapping[str, Regressions]) -> Table:
    ols, iv = (panels["nds"][row]["n"] for row in ("ols", "iv_all"))
    return aggregate_table(
        {SPENDING[key]: panel for key, panel in panels.items()},
        f"US data, {p.us_first_quarter} to {p.us_last_quarter}, with HAC errors. OLS has {ols} quarters and IV on all"
        f" three {iv}, because consumer expectations, an instrument, start in 1978. The wealth row has A_{{t}}.",
    )


def table2_results(key: str, panel: Regressions) -> Results:
    return flattened([f"table2.{key}", f"check.us.{key}"], panel)


def sample_results(panel: Regressions) -> Results:
    return {f"check.us.{row}.n": panel[row]["n"] for row in ROWS}


def series_results(us: UnitedStates) -> Results:
    series = {"dc": change(us.log_consumption["nds"]), "dy": change(us.log_income), "a": us.wealth}
    dated = us.quarters == quarter_number("2000Q1")
    return {f"check.us.{name}.2000q1": value for name, each in series.items() for value in each[dated]}


def figure1(habits: Habits) -> Figure:
    centres, top = HABIT_BIN_WIDTH * np.array(HABIT_BINS), 1.05 * max(habits.counts(k).max() for k in habits.estimates)
    series: list[Bars | Line] = []
    for style, level in enumerate(habits.estimates):
        median = float(np.median(habits.shown(level)))
        series.append(Bars(f"{level.title()} studies", centres, habits.counts(level), style=style))
        series.append(Line(f"{level.title()} median, {median:.2f}", [median] * 2, [0, top], style=7, dashed=not style))
    return Figure(
        [Panel("", "Estimate of habit persistence", "Number of estimates", series, y_range=(0, top))],
        columns=1,
        aspect=0.6,
        note="Published estimates from −1 to 1.5, as collected by Havranek, Rusnak and Sokolova (2017).",
    )


def figure1_results(habits: Habits) -> Results:
    results: Results = {
        "figure1.estimates": np.sum([each.size for each in habits.estimates.values()]),
        "check.habit.kept": np.sum([habits.shown(level).size for level in habits.estimates]),
    }
    for level, estimates in habits.estimates.items():
        results[f"figure1.mean.{level}"] = estimates.mean()
        results[f"figure1.median.{level}"] = results[f"check.habit.median.{level}"] = np.median(habits.shown(level))
        for place, count in zip(HABIT_BINS, habits.counts(level), strict=True):
            results[f"figure1.count.{level}.bin_{signed(place)}"] = count
    return results
