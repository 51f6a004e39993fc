"""Names and units that all of the paper's exhibits share."""

from collections.abc import Mapping

from harepro.papers.sticky.model.simulation import Lives, cost_of_stickiness
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.results import Results

PANELS = {"frictionless": "Frictionless", "sticky": "Sticky"}
COST = "Cost of stickiness ω (10^{−4})"
DATA = 7


def printed_cost(p: Parameters, frictionless: Lives, sticky: Lives) -> float:
    return 1e4 * cost_of_stickiness(p, frictionless, sticky)


def signed(number: int) -> str:
    """In ids, m stands for minus."""
    return str(number).replace("-", "m")


def flattened(prefixes: str | list[str], rows: Mapping[str, Mapping[str, float]]) -> Results:
    """`prefix.row.statistic`, under each of the prefixes."""
    return {
        f"{prefix}.{row}.{name}": value
        for prefix in ([prefixes] if isinstance(prefixes, str) else prefixes)
        for row, statistics in rows.items()
        for name, value in statistics.items()
    }


def headings(p: Parameters) -> dict[str, str]:
    return {"frictionless": "Frictionless (Π = 1)", "sticky": f"Sticky (Π = {p.update_probability:g})"}
