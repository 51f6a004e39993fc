"""Figures E.3 and E.4: large shocks and state dependence."""

from harepro.papers.ikc import steps
from harepro.papers.ikc.exhibits.common import AS_PERSISTENT, KINDS, NAMES
from harepro.papers.ikc.model.nonlinear import demand_shocks, shock_sizes
from harepro.papers.ikc.parameters import Parameters
from harepro.pipeline.declare import exhibit, result
from harepro.publish.figures import Figure, Line, Panel, Rule

UNITS = "As in the paper, changes are 100 times differences in levels, and are not divided by steady-state output."


@exhibit("Output after large spending shocks")
def figure_e3(p: Parameters) -> Figure:
    sizes = 100 * shock_sizes(p)

    def panel(key: str) -> Panel:
        slope = steps.linear_multipliers(p, key)["slope"]
        result(f"figure_e3.slope.{key}", slope, profile="min" if key in steps.ANALYTICAL else "full")
        ids = [f"figure_e3.nonlinear.{key}.i*", *["converged.figure_e3.ha_two.i*"] * (key == "ha_two")]
        exact = Line("Nonlinear", sizes, 100 * steps.large_shocks(p, key), markers=True, id=ids)
        series = Rule(y=0), Rule(x=0), exact, Line("Linear", sizes, slope * sizes)
        return Panel(NAMES[key], "Spending shock × 100", "Output on impact × 100", series)

    return Figure(
        [panel(key) for key in ("ra", "ta", "bu", "tabu", "ha_one", "ha_two")],
        columns=3,
        aspect=0.9,
        note=f"{AS_PERSISTENT} {UNITS}",
    )


@exhibit("Multipliers in booms and slumps", profile="full")
def figure_e4(p: Parameters) -> Figure:
    def panel(key: str) -> Panel:
        states, linear, lines = steps.booms_and_slumps(p, key), steps.linear_multipliers(p, key), []
        gaps = 100 * states["output_gap"]
        for stem in ("figure_e4", "converged.figure_e4")[: 1 + (key == "ha_two")]:
            result(f"{stem}.output_gap.{key}.i*", gaps)
        for style, kind in enumerate(KINDS):
            label, ids, level = kind.title(), f"figure_e4.{kind}.{key}.i*", [linear[kind]] * demand_shocks(p).size
            result(f"figure_e4.linear_{kind}.{key}", linear[kind])
            lines.append(Line(label, gaps, states[kind], style=style, dashed=False, markers=True, id=ids))
            lines.append(Line(f"{label}, linear", gaps, level, style=style, dashed=True))
        return Panel(NAMES[key], "Output gap × 100", "Multiplier", lines)

    note = f"The gap comes from a shock to the discount factor. {AS_PERSISTENT} {UNITS}"
    return Figure([panel("ha_one"), panel("ha_two")], note=note)
