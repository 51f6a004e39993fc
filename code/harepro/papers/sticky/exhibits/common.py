"""Names and units that all of the paper's exhibits share."""

from collections.abc import Iterable

PANELS = {"frictionless": "Frictionless", "sticky": "Sticky"}
COST = "Cost of stickiness ω (10^{−4})"
DATA = 7


def signed(numbers: Iterable[int]) -> list[str]:
    """In ids, m stands for minus."""
    return [str(number).replace("-", "m") for number in numbers]


def under_each(stems: Iterable[str], name: str) -> list[str]:
    return [f"{stem}.{name}" for stem in stems]
