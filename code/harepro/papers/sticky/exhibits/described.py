"""What changes when the computation follows the paper's text, where the authors' code departs from it."""

from collections.abc import Mapping
from dataclasses import dataclass

from harepro.papers.sticky.exhibits.common import PANELS, flattened
from harepro.papers.sticky.exhibits.costs import Sweep, by_probability, costs
from harepro.papers.sticky.exhibits.regressions import COEFFICIENTS, ROWS, coefficient
from harepro.papers.sticky.model.dynamics import IV_ROWS, Panel
from harepro.papers.sticky.model.simulation import Lives
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.results import Results
from harepro.publish.tables import Row, Section, Table

READINGS = ("as_computed", "as_described")


@dataclass(frozen=True)
class Version:
    """The small open economy under one reading."""

    panels: Mapping[str, Panel]
    cost: float
    frictionless: Lives
    #: Figure 3, under this reading's own consumption function.
    sweep: Sweep


def table(p: Parameters, computed: Version, described: Version, rule_only: Sweep) -> Table:
    """`rule_only` has the baseline rule, and the aggregate draws as computed."""
    versions = computed, described
    rows: list[Row | Section] = []
    for name, title in PANELS.items():
        rows.append(
            Section(f"Table 3, {title.lower()}: Ψ foretells the next growth state; the text has it independent")
        )
        for row, names in {"ols": ("chi",), **IV_ROWS}.items():
            for each in names:
                cells = [coefficient(version.panels[name][row], each) for version in versions]
                rows.append([f"{ROWS[row]}: {COEFFICIENTS[each][0]}", *cells])
    rows += [Section("Table 5, with the same change"), ["Cost of stickiness (10^{−4})", computed.cost, described.cost]]
    printed = costs(p, computed.frictionless, computed.sweep)
    for section, curve in (
        (
            "Figure 3 has the alternate-belief rule; the text has the baseline",
            costs(p, computed.frictionless, rule_only),
        ),
        ("Figure 3, with both changes", costs(p, described.frictionless, described.sweep)),
    ):
        rows.append(Section(section))
        rows.extend([f"Cost at Π = {chance:.3g} (10^{{−4}})", printed[chance], cost] for chance, cost in curve.items())
    sticky, frictionless = (described.panels[name] for name in ("sticky", "frictionless"))
    contrast = all(
        sticky[row]["chi"] > max(frictionless[row]["chi"], 2 * sticky[row]["chi_se"])
        for row in ("ols", "iv_c", "iv_all")
    )
    return Table(
        ["", "As computed", "As described"],
        rows,
        note="Measured with this re-implementation, and not confirmed by the authors. As described, the finding that"
        " consumption growth is significantly persistent under sticky expectations, and more so than without them,"
        f" {'survives' if contrast else 'does not hold'}. Stickiness then costs {described.cost / 100:.3f}% of"
        f" permanent income, against {computed.cost / 100:.3f}%.",
    )


def table3_results(reading: str, panels: Mapping[str, Panel], cost: float) -> Results:
    results = {f"table_described.{reading}.cost": cost}
    for name, panel in panels.items():
        results |= flattened(f"table_described.{reading}.{name}", panel)
    return results


def figure3_results(reading: str, p: Parameters, frictionless: Lives, sweep: Sweep) -> Results:
    return by_probability(f"table_described.{reading}.figure3", costs(p, frictionless, sweep))
