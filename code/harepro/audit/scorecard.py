"""The second verdict: does the paper reproduce, number by number?"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from harepro.audit import targets
from harepro.audit.record import RunRecord
from harepro.audit.targets import CLASSES, KINDS
from harepro.pipeline import ids
from harepro.pipeline.plan import Paper

__all__ = ["CLASSES", "KINDS", "Score"]

CHECKPOINT = "checkpoint"
#: In front of an id: the same number on the authors' own random draws.
REPLAYED = "replayed."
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
    #: One of `CLASSES`, or `CHECKPOINT`; and for a duplicate, the row that counts.
    evidence_class: str = "independent"
    same_as: str = ""
    #: Of a deviation: the largest gap that its reason covers.
    up_to: float | None = None

    @property
    def fails(self) -> bool:
        return self.status != "reproduced" and not self.reason


@dataclass(frozen=True)
class Count:
    """Of independent rows."""

    reproduced: int
    #: Those among them that are so only within the authors' simulation noise.
    within_noise: int
    deviates: int
    not_run: int

    @classmethod
    def of(cls, rows: Iterable[Score]) -> "Count":
        found = Counter((row.status, row.kind == "noise") for row in rows if row.evidence_class == "independent")
        reproduced, deviates, not_run = (found[each, True] + found[each, False] for each in get_args(Status))
        return cls(reproduced, found["reproduced", True], deviates, not_run)

    @property
    def run(self) -> int:
        return self.reproduced + self.deviates

    def __str__(self) -> str:
        return f"{self.reproduced:,} of {self.run:,}" if self.run else "not run" if self.not_run else "n/a"


def score(
    paper: Paper[Any], record: RunRecord, results: Mapping[str, float], today: Paper[Any] | None = None
) -> list[Score]:
    """The rows of published.csv, then those of checkpoints.csv. An earlier release's rows get `today`'s classes."""
    deviations = targets.deviations(paper.folder)
    newer = targets.published(today.folder) if today and today.folder != paper.folder else []
    classed = {row["id"]: row for row in newer}

    def judge(row: dict[str, str]) -> Score:
        name, published, tolerance = row["id"], float(row["value"]), float(row["tolerance"])
        computed, up_to = results.get(name), None
        status: Status = "not run"
        if computed is None:
            reason = record.why_absent(name)
        elif reason := ids.lookup(record.unscored, name):
            computed = None
        elif abs(computed - published) <= tolerance:
            status = "reproduced"
        else:
            status, known = "deviates", ids.lookup(deviations, name) or {}
            up_to = float(known["up_to"]) if known.get("up_to") else None
            reason = known.get("reason") if abs(computed - published) <= (up_to or math.inf) else None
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
            evidence_class=_class_of(row, classed.get(name, row)),
            same_as=classed.get(name, row).get("same_as", ""),
            up_to=up_to,
        )

    return _replays_counted_once([judge(row) for row in target_rows(paper)])


def _class_of(row: Mapping[str, str], today: Mapping[str, str]) -> str:
    if "kind" not in row:
        return CHECKPOINT
    if float(row["tolerance"]) > float(today["tolerance"]):
        return "loose"
    return today.get("evidence_class") or "independent"


def _replays_counted_once(scores: list[Score]) -> list[Score]:
    """A printed number counts on the authors' draws where those were run, and otherwise on ours."""
    stand_ins: dict[str, str] = {}
    for row in scores:
        if (own := row.id.removeprefix(REPLAYED)) != row.id:
            stand_ins |= {row.id: own} if row.computed is None else {own: row.id}
    return [
        replace(row, evidence_class="duplicate", same_as=stand_ins[row.id]) if row.id in stand_ins else row
        for row in scores
    ]


def target_rows(paper: Paper[Any]) -> list[dict[str, str]]:
    return targets.published(paper.folder) + targets.checkpoints(paper.folder)
