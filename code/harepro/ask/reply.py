"""What came of a question about one paper. The terminal prints it, and `Answer` gives it to Python."""

import math
from functools import cached_property
from typing import Any, NamedTuple

from harepro.ask.exhibit import Exhibit, has_moved
from harepro.audit.findings import Judged, judge_findings
from harepro.audit.record import by_check
from harepro.pipeline import ids
from harepro.pipeline.parameters import spell_all
from harepro.runner.work import Work


class Caveat(dict[str, Any]):
    """An entry of `caveats` in run.json. It prints as its message, without the ids that it bears on."""

    def __str__(self) -> str:
        return self["message"]

    def __repr__(self) -> str:
        return f"<Caveat: {self}>"


class Move(NamedTuple):
    """None where a run has no such number."""

    id: str
    baseline: float | None
    changed: float | None

    @property
    def difference(self) -> float | None:
        return None if self.baseline is None or self.changed is None else self.changed - self.baseline

    @property
    def size(self) -> float:
        """Relative, with a floor that keeps numbers near zero from the top."""
        if self.baseline is None or self.changed is None:
            return math.inf if self.changed is None else 0.0
        scale = max(abs(self.baseline), abs(self.changed)) + 0.01
        return has_moved(self.baseline, self.changed) * abs(self.changed - self.baseline) / scale


class Reply:
    def __init__(self, work: Work, key: str) -> None:
        self.job, self.harvest, self.refined = work.jobs[key], work.harvests[key], work.refined.get(key)
        self.baseline = work.baselines[key].results if self.job.changed else self.harvest.results
        #: Those that were asked for.
        self.numbers = dict(sorted(ids.among(self.job.selection.asked, self.harvest.results).items()))
        self.caveats = [Caveat(each) for each in self.harvest.record.warnings]
        changes = spell_all(self.job.changed)
        self.heading = f"{key} ({self.job.plan.profile})" + f", changed: {changes}" * bool(changes)

    @cached_property
    def exhibits(self) -> dict[str, Exhibit]:
        record = self.harvest.record
        return {
            name: Exhibit(
                name,
                record.exhibits[name]["title"],
                value,
                self.heading,
                [Caveat(each) for each in by_check([one for one in record.caveats if name in one["exhibits"]])],
                self.baseline if self.job.changed else None,
                self.harvest.exhibit_files.get(f"figures/{name}.png"),
            )
            for name, value in self.harvest.exhibits.items()
        }

    @cached_property
    def moves(self) -> list[Move]:
        """With the baseline's numbers that this run set out to compute and has not."""
        tried = [name for output, _ in self.job.selection.numbers for name in output.ids]
        baseline = ids.among(tried, ids.among(self.job.selection.asked, self.baseline))
        return [Move(name, baseline.get(name), self.numbers.get(name)) for name in sorted({*baseline, *self.numbers})]

    @cached_property
    def findings(self) -> list[Judged]:
        numbers = self.refined.numbers if self.refined else []
        refined = {each.id: each.refined for each in numbers if each.refined is not None}
        return judge_findings(self.job.paper, self.harvest.record, self.harvest.results, refined)
