"""The facts that all reports present, in the order and under the names that readers know."""

import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from harepro.audit.findings import READINGS, Judged
from harepro.audit.record import RunRecord, by_check, in_doubt
from harepro.audit.scorecard import CHECKPOINT, Count, Score
from harepro.audit.verdicts import Verdicts
from harepro.pipeline.parameters import spell_all
from harepro.pipeline.plan import Paper
from harepro.report.beside import compared

#: So many published numbers can be listed under an exhibit; and of more, so many misses.
FEW, MISSES = 8, 3
_NUMBERED = re.compile(r"(table|figure)(?:(\d+)|_([a-z])(\d+))")


def label(exhibit: str) -> str:
    """`figure_d1` is Figure D.1. An exhibit that the paper does not number has no label."""
    if match := _NUMBERED.fullmatch(exhibit):
        return f"{match[1].title()} {match[2] or f'{match[3].upper()}.{match[4]}'}"
    return ""


def order(exhibit: str) -> tuple[int, str, bool, int]:
    """The main text, then the appendices, then the rest; tables before figures."""
    if match := _NUMBERED.fullmatch(exhibit):
        return int(not match[2]), match[3] or "", match[1] == "figure", int(match[2] or match[4])
    return 2, exhibit, False, 0


def distance(row: Score) -> float:
    """Computed less published, in tolerances."""
    assert row.computed is not None
    gap = row.computed - row.published
    return gap / row.tolerance if row.tolerance else math.copysign(math.inf, gap) if gap else 0.0


def digits(value: float | None, tolerance: float = 0.0, least: int = 5) -> str:
    """So many significant digits, or as many as it takes to see a gap of the size of `tolerance`."""
    if value is None:
        return ""
    count = max(least, math.ceil(math.log10(abs(value) / (tolerance or 1))) + 1) if value else least
    return f"{value:z.{count}g}".replace("-", "−", value < 0)


def _comparison(in_cells: bool, others: list[Score], own: bool) -> str:
    """The line under an exhibit. It leads up to a list of a few `others`, or of their misses."""
    whose = "published" if own else "authors'"
    said, misses = f"The {whose} values are in brackets." * in_cells, sum(row.status == "deviates" for row in others)
    if len(others) > FEW:
        held = f"{len(others) - misses:,} of the {whose} {len(others):,} {'other ' * in_cells}values reproduce."
        return f"{said} {held}{' Among the misses:' * bool(misses)}".lstrip()
    return (f"{said} Also:" if in_cells else f"Ours and, in brackets, the {whose}:") if others else said


@dataclass(frozen=True)
class Tally:
    """The published numbers of one exhibit."""

    exhibit: str
    reproduced: int
    deviates: int
    not_run: int
    #: Of those computed, the largest distance in tolerances.
    worst: float | None


@dataclass(frozen=True)
class Chapter:
    """One paper's outputs."""

    verdicts: Verdicts

    @property
    def key(self) -> str:
        return self.verdicts.paper.key

    @property
    def paper(self) -> Paper[Any]:
        return self.verdicts.paper

    @property
    def record(self) -> RunRecord | None:
        return self.verdicts.record

    @property
    def is_scored(self) -> bool:
        """Whether it is a paper with numbers to reproduce."""
        return not self.paper.home or bool(self.verdicts.scores)

    @property
    def verdict(self) -> str:
        return self.verdicts.comparison.verdict if self.verdicts.comparison else "no verdict"

    @cached_property
    def exhibits(self) -> list[dict[str, Any]]:
        """Those whose files are all there, each with its id, its label, and how it compares with the paper's."""
        stored = self.record.exhibits if self.record else {}
        scores = {row.id: row for row in self.computed}

        def described(name: str, exhibit: dict[str, Any]) -> dict[str, Any]:
            layout, shown = compared(exhibit, scores) if exhibit["layout"] else (None, set())
            others = [row for row in self.computed if row.exhibit == name and row.id not in self._in_cells]
            listed = others if len(others) <= FEW else [row for row in others if row.status == "deviates"][:MISSES]
            return exhibit | {
                "id": name,
                "label": label(name),
                "described": name in self.paper.described,
                "layout": layout,
                "comparison": _comparison(bool(shown), others, bool(self.paper.home)),
                "listed": listed,
            }

        return [
            described(name, stored[name])
            for name in sorted(stored, key=order)
            if all((self.verdicts.folder / file).is_file() for file in stored[name]["files"])
        ]

    @cached_property
    def _in_cells(self) -> set[str]:
        exhibits = self.record.exhibits.values() if self.record else ()
        return {name for exhibit in exhibits for _, _, name in exhibit.get("cells", ())}

    def place(self, exhibit: str) -> int | None:
        """Among `exhibits`, if it is there."""
        return next((at for at, each in enumerate(self.exhibits) if each["id"] == exhibit), None)

    @property
    def fetches(self) -> bool:
        return any(source.url for source in self.paper.sources.values())

    @property
    def as_published(self) -> bool:
        return self.record is not None and not (self.record.changed or self.record.changed_inputs)

    @property
    def caution(self) -> str:
        """What is known against the findings, and this run does not show."""
        elsewhere = [
            f"In the reference run of max, this fails {' and '.join(READINGS[reading] for reading in each.failing)}:"
            f" “{each.finding.statement}”"
            for each in self.verdicts.failing_elsewhere
        ]
        return " ".join(filter(None, [*elsewhere, self.paper.findings.caution])) if self.as_published else ""

    def why(self, judged: Judged) -> str:
        """A finding that fails: its test and values, and at the paper's own parameters what is known of the cause."""
        values = "; ".join(f"{READINGS[reading]}, {judged.spelt(reading)}" for reading in judged.failing)
        return f"{judged.finding.remark * self.as_published} The test is {judged.finding.test}; {values}.".lstrip()

    @property
    def count(self) -> str:
        """The headline, as a sentence."""
        printed, plotted = self.verdicts.printed, self.verdicts.plotted
        noise = f" ({printed.within_noise:,} with a tolerance for noise)" * bool(printed.within_noise)
        parts = [f"{printed} printed numbers{noise}"] * bool(printed.run)
        parts += [f"{plotted} plotted points"] * bool(plotted.run)
        return f"{' and '.join(parts)} reproduce." if parts else "No independent number was scored."

    @property
    def gists(self) -> list[str]:
        """Each reason for which published numbers deviate: its first sentence, and how many they are."""
        counts = {why: sum(row.kind != CHECKPOINT for row in rows) for why, rows in self.deviations.items()}
        first_sentence = re.compile(r"\.(?: [A-Z].*)?$", re.DOTALL)
        return [
            f"{first_sentence.sub('', why)} ({count} number{'s' * (count > 1)})."
            for why, count in counts.items()
            if count
        ]

    @property
    def unchecked(self) -> str:
        absent = Count.of(self.verdicts.published).not_run
        why = Counter(row.reason for row in self.verdicts.published if row.status == "not run").most_common(1)
        cause = ", mostly for want of data files" * any(re.match(r"needs \S+\.\w+:", reason) for reason, _ in why)
        left = f"This run leaves out {absent:,} of the printed numbers and plotted points{cause}." * bool(absent)
        return f"{self.paper.findings.unchecked} {left}".strip()

    @cached_property
    def classes(self) -> Counter[str]:
        return Counter(row.evidence_class for row in self.verdicts.published)

    @cached_property
    def warnings(self) -> list[str]:
        """Whatever makes this less than a whole, standard, sound run."""
        record, comparison = self.record, self.verdicts.comparison
        said = [f"These outputs were {origin}."] if (origin := self.verdicts.provenance) else []
        said += ["The paper's code or data were edited after this run."] * self.verdicts.outdated
        if record and record.changed:
            changes = spell_all(record.changed, " = ")
            standard = self.verdicts.standard_run
            said.append(f"Parameters were changed ({changes}), so this is not the {standard} and has no verdicts.")
        if record and (altered := record.changed_inputs):
            said.append(f"These inputs were not the pinned files, and were read all the same: {', '.join(altered)}.")
        faults = comparison.differences if comparison and comparison.verdict == "different" else self.verdicts.problems
        if faults:
            more = f"; and {len(faults) - 3:,} more" if len(faults) > 3 else ""
            said.append(f"Verification failed: {'; '.join(faults[:3])}{more}.".replace(f"{self.verdicts.folder}/", ""))
        if misses := sum(row.fails for row in self.verdicts.scores):
            said.append(f"{misses:,} numbers miss their targets with no recorded reason.")
        return said + [f"Caveat: {each['message']}." for each in (record.warnings if record else ())]

    @property
    def recorded_caveats(self) -> list[str]:
        """Of the checks that fail at the paper's own settings: there, the reasons; elsewhere, what they say now."""
        entries = by_check(self.record.recorded_caveats) if self.record else []
        if self.as_published:
            return list(dict.fromkeys(each["reason"] for each in entries))
        return [f"{each['message'][0].upper()}{each['message'][1:]}." for each in entries]

    def has_caveat(self, result: str) -> bool:
        return self.record is not None and in_doubt(self.record.caveats, result)

    @cached_property
    def skipped(self) -> dict[str, list[str]]:
        """Reason -> the exhibits that were not made."""
        groups = defaultdict(list)
        skipped = self.record.skipped_exhibits if self.record else {}
        for name in sorted(skipped, key=order):
            groups[skipped[name]].append(label(name) or name)
        return dict(groups)

    @cached_property
    def not_run(self) -> list[tuple[str, int]]:
        """Reasons, with how many published numbers each accounts for."""
        rows = (row for row in self.verdicts.published if row.status == "not run")
        return Counter(row.reason or "no reason recorded" for row in rows).most_common()

    @cached_property
    def deviations(self) -> dict[str, list[Score]]:
        """Reason -> the published numbers and checkpoints that deviate for it."""
        groups = defaultdict(list)
        for row in self.verdicts.scores:
            if row.status == "deviates":
                groups[row.reason or "No reason is recorded."].append(row)
        return dict(groups)

    @cached_property
    def tallies(self) -> list[Tally]:
        groups = defaultdict(list)
        for row in self.verdicts.published:
            groups[row.exhibit].append(row)
        tallies = []
        for name in sorted(groups, key=order):
            count = Counter(row.status for row in groups[name])
            worst = max((abs(distance(row)) for row in groups[name] if row.computed is not None), default=None)
            tallies.append(Tally(label(name) or name, count["reproduced"], count["deviates"], count["not run"], worst))
        return tallies

    @cached_property
    def computed(self) -> list[Score]:
        rows = (row for row in self.verdicts.published if row.computed is not None)
        return sorted(rows, key=lambda row: order(row.exhibit))

    @property
    def printed(self) -> list[Score]:
        """The computed numbers of the main text: those of its tables and prose or, if it has none, of its figures."""
        main = [row for row in self.computed if order(row.exhibit)[0] == 0 or row.exhibit == "text"]
        main = [row for row in main if row.evidence_class not in ("duplicate", "unprinted")]
        main = [row for row in main if row.status != "deviates" or not self.paper.home]  # they are listed already
        return [row for row in main if not row.exhibit.startswith("figure")] or main

    @property
    def size(self) -> int:
        """Of the exhibits' files, in bytes."""
        return sum((self.verdicts.folder / file).stat().st_size for each in self.exhibits for file in each["files"])
