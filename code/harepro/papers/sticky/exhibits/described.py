"""What changes when the computation follows the paper's text, where the authors' code departs from it."""

from harepro.papers.sticky import steps
from harepro.papers.sticky.exhibits.common import PANELS
from harepro.papers.sticky.exhibits.costs import key_of
from harepro.papers.sticky.exhibits.regressions import COEFFICIENTS, ESTIMATED, ROWS, coefficient, unshown
from harepro.papers.sticky.model.dynamics import Panel
from harepro.papers.sticky.model.open_economy import update_probabilities
from harepro.papers.sticky.model.simulation import cost_in_basis_points
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.declare import exhibit, later, result
from harepro.publish.tables import Number, Row, Section, Table

#: The table shows the points of Figure 3 that are nearest to these.
COMPARED_PROBABILITIES = (0.05, 0.1, 0.25, 1.0)


@exhibit("As computed and as described", profile="full")
def table_described(p: Parameters) -> Table:
    computed, described = (
        steps.variant(p, "as computed", aggregate_shock_seed=p.growth_state_seed),
        steps.as_described(p),
    )
    readings = {"table_described.as_computed": computed, "table_described.as_described": described}
    rows: list[Row | Section] = []
    for name in PANELS:
        rows.append(Section(f"Table 3, {name}: Ψ foretells the next growth state; the text has it independent"))
        panels = [(economy.panels[name], [f"{stem}.{name}"]) for stem, economy in readings.items()]
        for panel in panels:
            unshown(*panel, (), "memo.me_var")
        rows += [
            [f"{ROWS[row]}: {COEFFICIENTS[each][0]}", *(coefficient(*panel, row, each) for panel in panels)]
            for row, names in ESTIMATED.items()
            for each in names
        ]
    costs = [Number(economy.cost, id=f"{stem}.cost") for stem, economy in readings.items()]
    rows += [Section("Table 5, with the same change"), ["Cost of stickiness (10^{−4})", *costs]]
    note = later(_verdict, described.panels, described.cost, computed.cost)
    return Table(["", "As computed", "As described"], [*rows, *_figure3(p, computed, described)], note=note)


def _figure3(p: Parameters, computed: steps.Variant, described: steps.Variant) -> list[Row | Section]:
    points = update_probabilities(p)
    chances = sorted({points[max(round(chance * len(points)), 1) - 1] for chance in COMPARED_PROBABILITIES})
    is_figure3 = p.aggregate_shock_seed == p.growth_state_seed and p.sweeps_use_alternate_beliefs
    economies = [(computed.history, steps.policy(p)), (described.history, steps.policy(p))]
    economies += [] if is_figure3 else [(computed.history, steps.alternate_policy(p))]
    simulated = {1.0: "frictionless", p.update_probability: "sticky"}
    known = [{chance: each.runs[name].lives for chance, name in simulated.items()} for each in (computed, described)]
    swept = steps.sweep(p, "as described", economies, chances, known if is_figure3 else ())
    curves = {
        "as_computed": (computed, steps.over_update_probability(p) if is_figure3 else swept[2]),
        "baseline_rule": (computed, swept[0]),
        "as_described": (described, swept[1]),
    }

    def cost(reading: str, chance: float) -> tuple[str, float]:
        (economy, sweep), id = curves[reading], f"table_described.{reading}.figure3.{key_of(chance)}"
        return id, later(cost_in_basis_points, p, economy.runs["frictionless"].lives, sweep[chance])

    def row(reading: str, chance: float) -> Row:
        both = cost("as_computed", chance), cost(reading, chance)
        return [f"Cost at Π = {chance:.3g} (10^{{−4}})", *(Number(value, id=id) for id, value in both)]

    for chance in points:
        if is_figure3 and chance not in chances:
            result(*cost("as_computed", chance))
    return [
        Section("Figure 3 has the alternate-belief rule; the text has the baseline"),
        *(row("baseline_rule", chance) for chance in chances),
        Section("Figure 3, with both changes"),
        *(row("as_described", chance) for chance in chances),
    ]


def _verdict(described: dict[str, Panel], cost: float, computed_cost: float) -> str:
    sticky, frictionless = described["sticky"], described["frictionless"]
    contrast = all(
        sticky[row]["chi"] > max(frictionless[row]["chi"], 2 * sticky[row]["chi_se"])
        for row in ("ols", "iv_c", "iv_all")
    )
    return (
        "Measured with this re-implementation, and not confirmed by the authors. As described, the finding that"
        " consumption growth is significantly persistent under sticky expectations, and more so than without them,"
        f" {'survives' if contrast else 'does not hold'}. Stickiness then costs {cost / 100:.3f}% of permanent income,"
        f" against {computed_cost / 100:.3f}%."
    )
