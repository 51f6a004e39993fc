"""What a changed run is set against: the same numbers and curves at the paper's own parameters."""

from dataclasses import dataclass
from typing import Any

from harepro.audit import reference
from harepro.pipeline.plan import Output
from harepro.pipeline.scheduler import Scheduler
from harepro.pipeline.steps import Step
from harepro.publish.curves import Curve, curves_in
from harepro.publish.figures import Figure
from harepro.publish.render import figure_rows
from harepro.publish.text import csv_bytes
from harepro.runner.request import Job


@dataclass(frozen=True, repr=False)
class Baseline:
    results: dict[str, float]
    #: By figure.
    curves: dict[str, list[Curve]]


def baseline_of(job: Job, scheduler: Scheduler) -> Baseline:
    """From the reference run, as far as that had the same inputs. The rest is computed, through the cache."""
    results, curves = reference.baseline(job.paper, job.plan.profile, job.source)
    altered = {name for name, facts in job.inputs.items() if facts["condition"] != "pinned"}

    def is_stored(output: Output) -> bool:
        alike = not output.step.omits and all(file.standard and file.name not in altered for file in output.step.files)
        return alike and (output.ids[0] in curves if output.is_exhibit else bool(results))

    if all(is_stored(output) for output, _ in job.selection.chosen):
        return Baseline(results, curves)
    standard = job.select(job.paper.profiles[job.plan.profile])
    lacking: dict[Step[Any], Output] = {output.step: output for output, _ in standard.chosen if not is_stored(output)}
    outcomes = scheduler.run(lacking) if lacking else {}
    for step, output in lacking.items():
        value = outcomes[step].value_if_any()
        if output.is_exhibit:
            curves[output.ids[0]] = _curves_of(value) if isinstance(value, Figure) else []
        elif value:
            results |= {name: float(number) for name, number in value.items()}
    if failed := next((each for each in outcomes.values() if each.failure), None):
        scheduler.observer.warned(f"some numbers have no baseline, since {failed.culprit} fails at the paper's values")
    return Baseline(results, curves)


def _curves_of(figure: Figure) -> list[Curve]:
    rows, spans = figure_rows(figure)
    return curves_in(csv_bytes(rows), spans)
