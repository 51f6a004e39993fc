"""Figures E.3 and E.4: large shocks and state dependence."""

import numpy as np

from harepro.numerics.arrays import Array
from harepro.papers.ikc.exhibits.common import NAMES
from harepro.papers.ikc.model.nonlinear import StateDependence, shock_sizes
from harepro.papers.ikc.parameters import Parameters
from harepro.pipeline.results import Results, numbered
from harepro.publish.figures import Figure, Line, Panel, Rule

#: Model -> its linear multipliers.
Linear = dict[str, dict[str, float]]

KINDS = ("impact", "cumulative")
UNITS = "As in the paper, changes are 100 times differences in levels, and are not divided by steady-state output."


def joined_impacts(cuts: Array, rises: Array) -> Array:
    """With no shock the economy stays in its steady state."""
    return np.concatenate([cuts[::-1], [0.0], rises])


def joined_states(*parts: list[StateDependence]) -> list[StateDependence]:
    booms, calm, slumps = parts
    return [*reversed(booms), *calm, *slumps]


def figure_e3(p: Parameters, impacts: dict[str, Array], linear: Linear) -> Figure:
    sizes = 100 * shock_sizes(p)

    def panel(key: str) -> Panel:
        lines = [
            Line("Nonlinear", sizes, 100 * impacts[key], markers=True),
            Line("Linear", sizes, linear[key]["slope"] * sizes),
        ]
        return Panel(NAMES[key], "Spending shock × 100", "Output on impact × 100", [Rule(y=0), Rule(x=0), *lines])

    return Figure(
        [panel(key) for key in impacts],
        columns=3,
        aspect=0.9,
        note=f"{UNITS} The paper's HA-two curve lies about 0.06 higher, even at a zero shock: a distribution that is"
        " stopped short of convergence, as the authors' is, drifts by that much.",
    )


def impact_results(key: str, impacts: Array, linear: dict[str, float]) -> Results:
    results = numbered(f"figure_e3.nonlinear.{key}.i", 100 * impacts) | {f"figure_e3.slope.{key}": linear["slope"]}
    return results | (numbered(f"converged.figure_e3.{key}.i", 100 * impacts) if key == "ha_two" else {})


def figure_e4(states: dict[str, list[StateDependence]], linear: Linear) -> Figure:
    def panel(key: str) -> Panel:
        gaps, lines = [100 * each.output_gap for each in states[key]], []
        for style, kind in enumerate(KINDS):
            curve = [getattr(each, kind) for each in states[key]]
            lines.append(Line(kind.title(), gaps, curve, style=style, dashed=False, markers=True))
            lines.append(
                Line(f"{kind.title()}, linear", gaps, [linear[key][kind]] * len(gaps), style=style, dashed=True)
            )
        return Panel(NAMES[key], "Output gap × 100", "Multiplier", lines)

    return Figure([panel(key) for key in states], note=f"The gap comes from a shock to the discount factor. {UNITS}")


def state_results(key: str, states: list[StateDependence], linear: dict[str, float]) -> Results:
    gaps = [100 * each.output_gap for each in states]
    results = numbered(f"figure_e4.output_gap.{key}.i", gaps)
    for kind in KINDS:
        results |= numbered(f"figure_e4.{kind}.{key}.i", (getattr(each, kind) for each in states))
        results[f"figure_e4.linear_{kind}.{key}"] = linear[kind]
    return results | (numbered(f"converged.figure_e4.output_gap.{key}.i", gaps) if key == "ha_two" else {})
