"""Figure 1 and Table 2."""

import numpy as np

from harepro.papers.sticky import steps
from harepro.papers.sticky.evidence.habits import HABIT_BIN_WIDTH, HABIT_BINS
from harepro.papers.sticky.exhibits.common import DATA, signed
from harepro.papers.sticky.exhibits.regressions import DYNAMICS, aggregate_table
from harepro.papers.sticky.model.dynamics import IV_ROWS
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.declare import exhibit, later, result
from harepro.publish.figures import Bars, Figure, Line, Panel
from harepro.publish.tables import Table

LEVELS = ("macro", "micro")
SPENDING = {"nds": "Nondurables and services", "nd": "Nondurables"}


@exhibit("Published estimates of habit persistence")
def figure1(p: Parameters) -> Figure:
    habits, centres, series = steps.habit_estimates(), HABIT_BIN_WIDTH * np.array(HABIT_BINS), list[Bars | Line]()
    top = 1.05 * later(np.max, [habits.counts(level) for level in LEVELS])
    result("figure1.estimates", habits.estimates["macro"].size + habits.estimates["micro"].size)
    result("check.habit.kept", habits.shown("macro").size + habits.shown("micro").size)
    for style, level in enumerate(LEVELS):
        median, name, bins = later(np.median, habits.shown(level)), level.title(), f"figure1.count.{level}.bin_*"
        result(f"figure1.mean.{level}", habits.estimates[level].mean())
        result(f"figure1.median.{level}", median)
        result(f"check.habit.median.{level}", median)
        label = later("{} median, {:.2f}".format, name, median)
        series.append(
            Bars(f"{name} studies", centres, habits.counts(level), style=style, id=bins, keys=signed(HABIT_BINS))
        )
        series.append(Line(label, [median] * 2, [0, top], style=DATA, dashed=not style))
    panel = Panel("", "Estimate of habit persistence", "Number of estimates", series, y_range=(0, top))
    note = "Published estimates from −1 to 1.5, as collected by Havranek, Rusnak and Sokolova (2017)."
    return Figure([panel], columns=1, aspect=0.6, note=note)


@exhibit(f"{DYNAMICS} in US data")
def table2(p: Parameters) -> Table:
    panels = [(label, steps.us_panel(p, key), [f"table2.{key}", f"check.us.{key}"]) for key, label in SPENDING.items()]
    sizes = {row: steps.us_panel(p, "nds")[row]["n"] for row in ("ols", *IV_ROWS)}
    result("check.us.*.n", sizes)
    note = (
        "US data, {} to {}, with HAC errors. OLS has {ols} quarters and IV on all three {iv_all}, because consumer"
        " expectations, an instrument, start in 1978. The wealth row has A_{{t}}."
    )
    others = [*(f"{row}.n" for row in sizes), *(f"{row}.hansen_j" for row in IV_ROWS)]
    return aggregate_table(panels, later(note.format, p.us_first_quarter, p.us_last_quarter, **sizes), others)
