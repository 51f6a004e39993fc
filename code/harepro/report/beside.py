"""Tables with the published value beside each of ours."""

import re
from collections.abc import Mapping
from typing import Any

from harepro.audit.scorecard import Score
from harepro.publish.typeset import Layout

_NUMBER = re.compile(r"[\d,]+(?:\.(\d+))?(×10)?")


class Compared(str):
    """The text of a cell that has a published value."""

    published: str
    missed: bool


def compared(exhibit: Mapping[str, Any], scores: Mapping[str, Score]) -> tuple[Layout, set[str]]:
    """A table of run.json, and the ids that it now sets against the paper's. Release 0.1.0 kept no cells' ids."""
    layout, shown = exhibit["layout"], set()
    rows = [row if isinstance(row, str) else list(row) for row in layout["rows"]]
    for row, column, name in exhibit.get("cells", ()):
        if (score := scores.get(name)) and score.computed is not None and not isinstance(rows[row][column], Compared):
            cell = rows[row][column] = Compared(rows[row][column])
            cell.published, cell.missed = _like(cell, score), score.status == "deviates"
            shown.add(name)
    return layout | {"rows": rows}, shown


def _like(ours: str, score: Score) -> str:
    """With the decimals of our cell, less any that the paper did not print."""
    form = _NUMBER.search(ours)
    if not form or form[2]:
        return f"{score.published:.3g}".replace("-", "−")
    decimals = len(form[1] or "")
    while decimals and float(f"{score.published:.{decimals - 1}f}") == score.published and _blurs(score, decimals):
        decimals -= 1
    return f"{score.published:z,.{decimals}f}".replace("-", "−")


def _blurs(score: Score, decimal: int) -> bool:
    return score.kind != "digit" or score.tolerance >= float(f"5e-{decimal}")
