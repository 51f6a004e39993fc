"""Figure 2, and the distribution of patience behind it."""

from collections.abc import Mapping

import numpy as np

from harepro.papers.sticky.exhibits.common import DATA, PANELS, signed
from harepro.papers.sticky.model.patience import PERCENTILES, Fit, targets
from harepro.papers.sticky.model.stimulus import Outcome
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.results import Results
from harepro.publish.figures import Bars, Figure, Panel
from harepro.publish.tables import Number, Row, Section, Table

#: Quarters −1 (Broda and Parker 2014), 0 and 1 (Parker, Souleles, Johnson and McClelland 2013). Never scored.
SPENDING_IN_2008 = (0.0, 25.4, 15.6)


def figure2(outcome: Outcome) -> Figure:
    quarters = np.arange(outcome.spending["sticky"][1].size) - 1
    bars = [Bars(label, quarters, outcome.spending[name][1], digits=1) for name, label in PANELS.items()]
    data = Bars("Data", quarters[: len(SPENDING_IN_2008)], SPENDING_IN_2008, digits=1, style=DATA)
    return Figure(
        [Panel("", "Quarter relative to receipt", "Percent of the transfer spent", [*bars, data])],
        columns=1,
        aspect=0.6,
        note="The transfer is announced one quarter ahead. The data, on the US stimulus of 2008, are from Broda and"
        " Parker (2014) and from Parker, Souleles, Johnson and McClelland (2013), and end in quarter 1.",
    )


def figure2_results(p: Parameters, outcome: Outcome) -> Results:
    results = {f"check.parker.{name}.mean_a": each.assets[p.burn_in :].mean() for name, each in outcome.series.items()}
    for name, paths in outcome.spending.items():
        for lead, path in paths.items():
            results |= {f"figure2.{name}.lead{lead}.q{signed(t)}": value for t, value in enumerate(path, -lead)}
        results |= {f"check.parker.{name}.q{signed(t)}": value for t, value in enumerate(paths[1], -1)}
    return results


def patience_table(p: Parameters, fits: Mapping[str, Fit]) -> Table:
    labels = ["Mean a/p", *(f"Wealth share of the poorest {each}%" for each in PERCENTILES)]
    rows: list[Row | Section] = [
        Section("Uniform distribution of β"),
        ["Centre", None, *(Number(fit.centre, 5) for fit in fits.values())],
        ["Half-width", None, *(Number(fit.spread, 5) for fit in fits.values())],
        Section("Moments"),
        *zip(labels, targets(p), *(fit.moments for fit in fits.values()), strict=True),
        ["Distance", None, *(fit.distance for fit in fits.values())],
    ]
    return Table(
        ["", "Target", *(name.title() for name in fits)],
        rows,
        digits=3,
        note="The given values are those that Figure 2 uses. The estimate rests on draws other than the authors', so"
        " it is not scored.",
    )


def patience_results(name: str, fit: Fit) -> Results:
    names = ["center", "spread", "distance", "mean_wealth", *(f"lorenz_{each}" for each in PERCENTILES)]
    values = [fit.centre, fit.spread, fit.distance, *fit.moments]
    return {f"table_x_patience.{name}.{key}": value for key, value in zip(names, values, strict=True)}
