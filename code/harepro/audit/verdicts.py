"""Both verdicts on one paper's output folder."""

from collections import Counter
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from harepro import __version__
from harepro.audit import reference, targets
from harepro.audit.findings import Judged, judge_findings, stored_refined
from harepro.audit.record import RunRecord, damage, hash_files, read_record, read_results
from harepro.audit.reference import Comparison
from harepro.audit.releases import RELEASED, as_released
from harepro.audit.scorecard import CHECKPOINT, KINDS, Count, Score, score
from harepro.pipeline.plan import Paper
from harepro.support.errors import HareproError

__all__ = ["Verdicts", "judge"]


@dataclass(frozen=True, repr=False)
class Verdicts:
    paper: Paper[Any]
    folder: Path
    #: None if it cannot be read.
    record: RunRecord | None
    #: Failed steps, and files that are not what the run wrote.
    problems: list[str]
    #: None, and no scores, for a run with changed parameters.
    comparison: Comparison | None = None
    scores: list[Score] = field(default_factory=list)
    results: dict[str, float] = field(default_factory=dict)
    #: One that fails is a result, and no fault of the run.
    findings: list[Judged] = field(default_factory=list)
    #: For an earlier release's outputs: the ids that are known today to be points on curves.
    points: frozenset[str] = frozenset()

    def __repr__(self) -> str:
        return f"<Verdicts on {self.folder}: {'ok' if self.ok else 'FAILED'}; {self.gist}>"

    @property
    def gist(self) -> str:
        caveats = len(self.record.warnings) if self.record else 0
        verdict = self.comparison.verdict if self.comparison else "with changed parameters"
        return f"{self.paper.key} {verdict}" + f", {caveats} caveats" * bool(caveats)

    @property
    def ok(self) -> bool:
        differs = self.comparison is not None and self.comparison.verdict == "different"
        return not (self.problems or differs or any(row.fails for row in self.scores))

    @property
    def standard_run(self) -> str:
        """In prose: what a changed run is not."""
        return "paper's own run" if self.paper.home else "published paper"

    @property
    def outdated(self) -> bool:
        """Whether an author's code or data are no longer those that made these outputs."""
        return bool(self.paper.home and self.record and self.record.source != self.paper.edition)

    @property
    def reference_host(self) -> bool:
        """Whether the run's host gives the reference bits, so that anything short of `identical` is suspect."""
        run = self.record
        return run is not None and run.fingerprint == reference.fingerprint_of(self.paper, run.harepro)

    @property
    def strictly_ok(self) -> bool:
        if self.comparison is None:
            return False
        allowed = ("identical",) if self.reference_host else ("identical", "equivalent")
        return self.ok and self.comparison.verdict in allowed and not self.outdated

    @property
    def identical(self) -> bool:
        return self.ok and self.comparison is not None and self.comparison.verdict == "identical"

    @property
    def judged_as(self) -> str:
        """The version whose references and targets were used: the run's own, if this one has kept them."""
        return self.paper.folder.parent.name if self.paper.folder.is_relative_to(RELEASED) else __version__

    @property
    def provenance(self) -> str | None:
        """What a reader must know about outputs that another version made."""
        if self.record is None or (made_by := self.record.harepro) == __version__:
            return None
        if self.comparison is None or self.paper.home:
            return f"made by harepro {made_by}"
        if self.judged_as == made_by:
            return f"made by harepro {made_by}, and judged by that version's references and targets"
        return f"made by harepro {made_by}, whose references are not at hand, and judged by those of {__version__}"

    @cached_property
    def failing_elsewhere(self) -> list[Judged]:
        """Findings that this standard run does not show to fail, as the reference run of the largest profile does."""
        largest = reference.reference_folder(self.paper, "max")
        if self.paper.home or self.provenance or not (self.record and self.comparison and largest.is_dir()):
            return []
        there = judge_findings(self.paper, replace(self.record, unscored={}), read_results(largest), {})
        seen = {each.finding.id for each in self.findings if each.failing}
        return [each for each in there if each.failing and each.finding.id not in seen]

    @property
    def published(self) -> list[Score]:
        return [row for row in self.scores if row.kind != CHECKPOINT]

    @property
    def checkpoints(self) -> list[Score]:
        return [row for row in self.scores if row.kind == CHECKPOINT]

    @property
    def checkpoint_tally(self) -> str:
        """How many hold, of those that were run."""
        held = [row.status == "reproduced" for row in self.checkpoints if row.status != "not run"]
        return f"{sum(held)} of {len(held)}" if self.checkpoints else "n/a"

    @property
    def printed(self) -> Count:
        """The headline: independent numbers that the paper prints."""
        return Count.of(row for row in self.published if row.kind != "curve" and row.id not in self.points)

    @property
    def plotted(self) -> Count:
        return Count.of(row for row in self.published if row.kind == "curve" or row.id in self.points)

    @property
    def totals(self) -> dict[str, int]:
        """Rows of every class that reproduce, by kind; then those that deviate and those not run."""
        counts = Counter(row.kind if row.status == "reproduced" else row.status for row in self.published)
        return {name: counts[name] for name in (*KINDS, "deviates", "not run")}

    def to_json(self) -> dict[str, Any]:
        return {
            "ok": self.ok,
            "harepro": self.record.harepro if self.record else None,
            "judged_as": self.judged_as,
            "problems": self.problems,
            "outdated": self.outdated,
            "changed": self.record.changed if self.record else {},
            "reference_host": self.reference_host,
            "reference": asdict(self.comparison) if self.comparison else None,
            "totals": self.totals if self.scores else None,
            "printed": asdict(self.printed) if self.scores else None,
            "plotted": asdict(self.plotted) if self.scores else None,
            "findings": [each.row() for each in self.findings],
            "published": [vars(row) for row in self.published],
            "checkpoints": [vars(row) for row in self.checkpoints],
        }


def judge(paper: Paper[Any], folder: Path, *, strays: bool = True) -> Verdicts:
    """Hash the files in `folder` (OUT/PROFILE/KEY) and judge them. `strays=False` overlooks unlisted files."""
    try:
        record = read_record(folder)
        found = {name: value for name, value in hash_files(folder).items() if strays or name in record.files}
        problems = [f"step {step} failed: {message}" for step, message in record.failed.items()]
        problems += damage(folder, record, found)
        results = read_results(folder)
    except HareproError as error:
        return Verdicts(paper, folder, None, [str(error)], Comparison("different", differences=[str(error)]))
    today, paper = paper, as_released(paper, record.harepro)
    findings = judge_findings(paper, record, results, stored_refined(folder, record))
    if record.changed:
        return Verdicts(paper, folder, record, problems, results=results, findings=findings)
    comparison = reference.compare(paper, folder, record, results, found)
    if problems:
        others = comparison.differences if comparison.verdict == "different" else []
        comparison = replace(comparison, verdict="different", differences=list(dict.fromkeys(problems + others)))
    scores = score(paper, record, results, today)
    newer = targets.published(today.folder) if today.folder != paper.folder else []
    points = frozenset(row["id"] for row in newer if row["kind"] == "curve")
    return Verdicts(paper, folder, record, problems, comparison, scores, results, findings, points)
