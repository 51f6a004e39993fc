"""`--refine`: the same numbers at finer numerical settings, and which of them move."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any

from harepro.pipeline import host, ids
from harepro.pipeline.findings import DESCRIBED, REFINED
from harepro.pipeline.plan import Refinement
from harepro.publish.text import csv_bytes
from harepro.runner.caveats import Outcomes, recorded
from harepro.runner.request import Job
from harepro.support.caveats import gravest
from harepro.support.errors import InputError

#: A number that no table prints moves if it does so by this share of its size, or of its curve's.
VISIBLE, NEGLIGIBLE = 0.01, 1e-6


@dataclass(frozen=True)
class Refined:
    id: str
    value: float
    #: None if the finer settings give no such number.
    refined: float | None
    #: The larger of its printed precision and its sampling noise.
    allowance: float

    @property
    def excess(self) -> float:
        """How far it moves, in allowances."""
        return float("inf") if self.refined is None else abs(self.refined - self.value) / self.allowance

    @property
    def moved(self) -> bool:
        return self.excess > 1


@dataclass(frozen=True, repr=False)
class RefinedRun:
    #: The parameters that were refined, with their finer values.
    settings: dict[str, Any]
    numbers: list[Refined]
    #: What went wrong at the finer settings, or is still in doubt there.
    remarks: list[str]

    def __repr__(self) -> str:
        return f"<{sum(each.moved for each in self.numbers):,} of {len(self.numbers):,} numbers move when refined>"

    def to_bytes(self) -> bytes:
        rows = ([each.id, each.value, each.refined, str(each.moved).lower()] for each in self.numbers)
        return csv_bytes([["id", "value", "refined", "moved"], *rows])


class Refining:
    """One paper's second run."""

    def __init__(self, job: Job, only: Sequence[str]) -> None:
        if job.paper.refinement is None:
            raise InputError(f"{job.paper.key} declares no finer settings, so it cannot be run with --refine")
        self._job, self._refinement = job, job.paper.refinement
        try:
            self.parameters = self._refinement.of(job.parameters)
        except InputError as error:
            raise InputError(f"--refine has no finer settings than these for {job.paper.key}: {error}") from None
        self._apart, self.step_bytes = (*self._refinement.apart, DESCRIBED, REFINED), self.parameters.memory_bytes()
        self.steps = [
            step
            for output, step in job.select(self.parameters).numbers
            if not all(ids.covered(self._apart, name) for name in output.ids)
        ]
        if self.step_bytes > host.usable_memory():
            raise InputError(f"--refine needs about {self.step_bytes / 1e9:,.0f} GB here: start from smaller sizes")
        if not self.steps:
            raise InputError(f"--only {' '.join(only)} has no numbers to refine: name results")

    def compare(self, results: Mapping[str, float], outcomes: Outcomes) -> RefinedRun:
        ended, finer = [outcomes[step] for step in self.steps], dict[str, float]()
        for outcome in ended:
            finer |= outcome.value_if_any() or {}
        wanted = ids.among(self._job.selection.asked, results)
        regridded = self._regridded(wanted, finer)
        asked = {name: value for name, value in wanted.items() if not ids.covered([*self._apart, *regridded], name)}
        allowances = _allowances(self._job, self._refinement, asked, results)
        numbers = [
            Refined(name, asked[name], float(finer[name]) + 0.0 if name in finer else None, allowance)
            for name, allowance in sorted(allowances.items())
        ]
        remarks = [f"{each.culprit.name}: {each.failure.message}" for each in ended if each.failure and each.culprit]
        known, caveats = recorded(self._job.paper), gravest(each for outcome in ended for each in outcome.caveats)
        remarks += [each.message for each in caveats if each.check not in known or each.size > known[each.check][0]]
        remarks += [f"{name} has other points, and is not compared: give its Line `at=`" for name in regridded]
        before = asdict(self._job.parameters)
        settings = {name: new for name, new in asdict(self.parameters).items() if new != before[name]}
        return RefinedRun(settings, numbers, list(dict.fromkeys(remarks)))

    def _regridded(self, results: Mapping[str, float], finer: Mapping[str, float]) -> list[str]:
        """An author's curves whose points may not be the same ones. Our papers list such ids as `apart`."""
        curves = [name for each in self._job.plan.outputs if each.curve and self._job.paper.home for name in each.ids]
        return [name for name in curves if 0 < len(ids.among([name], results)) < len(ids.among([name], finer))]


def _allowances(
    job: Job, refinement: Refinement[Any], asked: Mapping[str, float], results: Mapping[str, float]
) -> dict[str, float]:
    digits = {name: each.digits for each in job.plan.outputs if each.digits is not None for name in each.ids}
    curves = ids.Patterns({name: each.ids for each in job.plan.outputs for name in each.ids if each.curve})
    heights: dict[Any, float] = defaultdict(float)
    for name, value in results.items():
        curve = curves.lookup(name) or name
        heights[curve] = max(heights[curve], abs(value))

    def precision(name: str, value: float) -> float:
        if name in digits:
            return _last_digit(value, digits[name])
        return max(VISIBLE * heights[curves.lookup(name) or name], NEGLIGIBLE)

    return {
        name: max(precision(name, value), refinement.noise(job.parameters, name, results))
        for name, value in asked.items()
    }


def _last_digit(value: float, digits: int | str) -> float:
    spec = f".{digits}f" if isinstance(digits, int) else digits
    printed = format(value, re.sub(r"^[^.]*(?=\.\d+[gG]$)", "#", spec))  # with the zeros that `g` would drop
    unit = float(f"1e{Decimal(printed.replace(',', '').rstrip('%')).as_tuple().exponent}")
    return unit / 100 if printed.endswith("%") else unit
