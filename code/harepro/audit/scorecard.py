"""The second verdict: does the paper reproduce, number by number?"""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from harepro.audit.record import RunRecord
from harepro.pipeline import ids
from harepro.pipeline.plan import Paper

__all__ = ["KINDS", "Score"]

#: The `kind` column of published.csv: what agreement within the tolerance amounts to.
KINDS = {
    "digit": "to the printed digit",
    "noise": "within the authors' simulation noise",
    "curve": "points on plotted curves",
}
CHECKPOINT = "checkpoint"
UNPINNED = "Computed from a file that cannot be pinned, and may not be the authors' vintage. Not investigated."

Status = Literal["reproduced", "deviates", "not run"]


@dataclass(frozen=True, kw_only=True)
class Score:
    id: str
    exhibit: str
    description: str
    kind: str
    published: float
    computed: float | None
    tolerance: float
    basis: str
    status: Status
    #: Why the number deviates or was not run. Without one, that is a failure.
    reason: str = ""

    @property
    def fails(self) -> bool:
        return self.status != "reproduced" and not self.reason


def score(paper: Paper[Any], record: RunRecord, results: Mapping[str, float]) -> list[Score]:
    """The rows of published.csv, then those of checkpoints.csv."""
    deviations = {row["id"]: row["reason"] for row in _rows(paper.folder / "deviations.csv")}

    def judge(row: dict[str, str]) -> Score:
        name, published, tolerance = row["id"], float(row["value"]), float(row["tolerance"])
        computed = results.get(name)
        status: Status = "not run"
        if computed is None:
            reason = record.why_absent(name)
        elif reason := ids.lookup(record.unscored, name):
            computed = None
        elif abs(computed - published) <= tolerance:
            status = "reproduced"
        else:
            status, reason = "deviates", ids.lookup(deviations, name)
            reason = reason or (UNPINNED if record.is_unreferenced(name) else None)
        return Score(
            id=name,
            exhibit=row["exhibit"],
            description=row["description"],
            kind=row.get("kind", CHECKPOINT),
            published=published,
            computed=computed,
            tolerance=tolerance,
            basis=row["basis"],
            status=status,
            reason=reason or "",
        )

    return [judge(row) for row in target_rows(paper)]


def target_rows(paper: Paper[Any]) -> list[dict[str, str]]:
    return _rows(paper.folder / "published.csv") + _rows(paper.folder / "checkpoints.csv")


def _rows(path: Path) -> list[dict[str, str]]:
    if not path.exists():
        return []
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))
