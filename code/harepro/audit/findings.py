"""Do the paper's findings hold? Judged anew from a run's numbers, whenever they are read."""

import csv
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any, Literal

from harepro.audit.record import RunRecord, in_doubt
from harepro.pipeline import ids
from harepro.pipeline.findings import DESCRIBED, REFINED, Finding
from harepro.pipeline.plan import Paper
from harepro.publish import folder as files

#: The three ways to compute a paper, and their names in prose.
READINGS = {"as_computed": "as computed", DESCRIBED: "as described", REFINED: "refined"}


@dataclass(frozen=True)
class Judged:
    finding: Finding
    #: Reading -> the values of the test, for each reading that has them all.
    measured: dict[str, dict[str, float]]
    #: Whether a caveat bears on one of them, or is why one is lacking.
    doubted: bool
    #: Whether its values, as computed, are within two standard errors of the other verdict.
    close: bool = False

    @property
    def refused(self) -> bool:
        return self.doubted and "as_computed" not in self.measured

    def verdict(self, reading: str) -> Literal["holds", "fails", "not run"]:
        if reading not in self.measured:
            return "not run"
        return "holds" if self.finding.holds(self.measured[reading]) else "fails"

    @property
    def failing(self) -> list[str]:
        return [reading for reading in READINGS if self.verdict(reading) == "fails"]

    def spelt(self, reading: str, form: str = ".3g") -> str:
        values = self.measured.get(reading, {})
        if len({format(value, form) for value in values.values()}) < len({f"{value:.5g}" for value in values.values()}):
            form = ".5g"  # so that the reader sees which is the larger
        return ", ".join(f"{name} = {value:{form}}" for name, value in values.items())

    def row(self) -> dict[str, Any]:
        """As in findings.csv."""
        finding = self.finding
        return {
            "id": finding.id,
            "statement": finding.statement,
            "test": finding.test,
            **{reading: self.verdict(reading) for reading in READINGS},
            **{f"values_{reading}": self.spelt(reading, "") for reading in READINGS},
            "results": ", ".join(f"{name} = {result}" for name, result in finding.values.items()),
            "exhibit": finding.exhibit,
            "caveat": str(self.doubted).lower(),
        }


COLUMNS = (
    "id",
    "statement",
    "test",
    *READINGS,
    *(f"values_{each}" for each in READINGS),
    "results",
    "exhibit",
    "caveat",
)


def judge_findings(
    paper: Paper[Any], record: RunRecord, results: Mapping[str, float], refined: Mapping[str, float]
) -> list[Judged]:
    """A number that was typed in, or computed at a reduced size, decides nothing."""
    wanted = [name for name in paper.findings.ids if not ids.lookup(record.unscored, name)]
    stems = dict(zip(READINGS, ("", f"{DESCRIBED}.", f"{REFINED}."), strict=True))
    known = {
        reading: {name: results[stem + name] for name in wanted if stem + name in results}
        for reading, stem in stems.items()
    }
    known[REFINED] |= {name: refined[name] for name in wanted if name in refined}

    def judged(finding: Finding) -> Judged:
        measured = {
            reading: {name: numbers[result] for name, result in finding.values.items()}
            for reading, numbers in known.items()
            if all(result in numbers for result in finding.values.values())
        }
        used = [stems[reading] + result for reading in measured for result in finding.values.values()]
        lacking = [name for name in finding.values.values() if name not in results]
        doubted = any(in_doubt(record.caveats, name) for name in used or lacking)
        return Judged(finding, measured, doubted, "as_computed" in measured and _is_close(finding, results))

    return [judged(finding) for finding in paper.findings.each]


def _is_close(finding: Finding, results: Mapping[str, float]) -> bool:
    """Where the results have standard errors, as ID.se."""
    ends = (
        {results[name] + side * 2 * results.get(f"{name}.se", 0.0) for side in (-1, 0, 1)}
        for name in finding.values.values()
    )
    return len({finding.holds(dict(zip(finding.values, each, strict=True))) for each in product(*ends)}) > 1


def stored_refined(folder: Path, record: RunRecord) -> dict[str, float]:
    """Nothing from a damaged file, which the other verdict reports."""
    if record.was_refined:
        path = folder / files.REFINED
        with suppress(OSError, ValueError, KeyError, csv.Error), path.open(newline="", encoding="utf-8") as file:
            return {row["id"]: float(row["refined"]) for row in csv.DictReader(file) if row["refined"]}
    return {}


def tally(findings: Sequence[Judged], reading: str) -> str:
    """How many hold, of those that were run."""
    run = [each.verdict(reading) == "holds" for each in findings if reading in each.measured]
    return f"{sum(run)} of {len(run)}" if run else "not run"
