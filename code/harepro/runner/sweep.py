"""`harepro sweep`: one paper's results over a grid of parameter values."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from harepro.audit.record import by_check, in_doubt
from harepro.pipeline import ids
from harepro.pipeline.parameters import spell, spell_all
from harepro.pipeline.plan import Paper
from harepro.pipeline.scheduler import Observer
from harepro.publish.figures import Figure, Line, Panel
from harepro.publish.folder import locked
from harepro.publish.render import render
from harepro.publish.text import csv_bytes
from harepro.report import shelf
from harepro.runner.caveats import caveats_of
from harepro.runner.collect import what_was_made
from harepro.runner.request import OUTPUTS, Job, Planner, Request, check_writable, folder_name
from harepro.runner.settings import Setting
from harepro.runner.work import scheduling
from harepro.support.errors import InputError, unknown
from harepro.support.files import digest

__all__ = ["Point", "Sweep", "sweep"]

MOST_POINTS, MOST_PANELS = 10_000, 9


@dataclass(repr=False)
class Point:
    values: dict[str, Any]
    results: dict[str, float] = field(default_factory=dict)
    #: Why some or all of its results are missing.
    errors: list[str] = field(default_factory=list)
    #: As in run.json.
    caveats: list[dict[str, Any]] = field(default_factory=list)

    def __repr__(self) -> str:
        counts = f"{len(self.results):,} results, {len(self.errors)} errors, {len(self.caveats)} caveats"
        return f"<Point {self.place}: {counts}>"

    @property
    def place(self) -> str:
        return spell_all(self.values)


@dataclass(frozen=True, repr=False)
class Sweep:
    folder: Path
    points: list[Point]

    def __repr__(self) -> str:
        return f"<Sweep of {len(self.points):,} points, in {self.folder}>"


def sweep(request: Request, grid: Mapping[str, Sequence[Any]], observer: Observer | None = None) -> Sweep:
    """Compute the results that `request` selects at every combination of `grid`, and write sweep.csv and a plot.

    Steps that a parameter does not reach come from the cache, as does all that a killed sweep had finished.
    """
    planned = plan_points(request, grid)
    job = next(job for _, job in planned if job)
    axes = {name: tuple(map(spell, values)) for name, values in grid.items()}
    fixed = {name: spell(value) for name, value in job.changed.items() if name not in grid}
    label = folder_name({"grid": axes, "set": fixed})
    folder = Path(request.out or OUTPUTS) / "sweeps" / f"{job.paper.key}-{request.profile}-{label}"
    check_writable(folder)
    points = compute_points(request, planned, observer or Observer())
    files = {shelf.SWEEP_TABLE: csv_bytes(tidy_rows(points))}
    if figure := _figure(points):
        drawn = render("sweep", figure).files
        files |= {name: drawn[f"figures/{name}"] for name in shelf.SWEEP_PLOTS}
    with locked(folder):
        shelf.put(folder, files, {"": digest(files[shelf.SWEEP_TABLE])})
    return Sweep(folder, points)


def plan_points(request: Request, grid: Mapping[str, Sequence[Any]]) -> list[tuple[Point, Job | None]]:
    """A point whose values do not fit together has no job: that fails the point, not the sweep."""
    if len(request.papers) != 1 or not grid or not all(len(values) for values in grid.values()):
        raise InputError("a sweep needs one paper and a grid, as in: harepro sweep ikc --grid interest_rate=0.04,0.05")
    planner, refusals = Planner(request), []

    def job_at(point: Point) -> Job | None:
        try:
            (job,) = planner.jobs([Setting(name, value) for name, value in point.values.items()])
            if not job.selection.numbers:
                raise InputError(f"--only {' '.join(request.only)} has no numbers to sweep: name results")
        except InputError as error:
            point.errors.append(str(error))
            refusals.append(error)
            return None
        return job

    planned = [(point, job_at(point)) for point in _points(planner.papers[0], grid)]
    if len(refusals) == len(planned):
        raise refusals[0]
    return planned


def compute_points(request: Request, planned: Sequence[tuple[Point, Job | None]], observer: Observer) -> list[Point]:
    runnable = [(point, job) for point, job in planned if job]
    with scheduling(request, [job for _, job in runnable], observer) as scheduler:
        # The first point goes alone, so that the others find the shared steps done. Batches bound the memory.
        size = 2 * scheduler.workers.capacity
        for batch in [runnable[:1], *(runnable[at : at + size] for at in range(1, len(runnable), size))]:
            outcomes = scheduler.run(step for _, job in batch for _, step in job.selection.numbers)
            for point, job in batch:
                made = what_was_made(job.selection.numbers, outcomes)
                point.errors = [f"{step}: {message}" for step, message in made.failed.items()]
                point.results = dict(sorted(ids.among(job.selection.asked, made.results).items()))
                point.caveats = [each for each in caveats_of(job, outcomes) if not each["reason"]]
    return [point for point, _ in planned]


def _points(paper: Paper[Any], grid: Mapping[str, Sequence[Any]]) -> list[Point]:
    declared = paper.declarations
    axes = []
    for name, values in grid.items():
        if name not in declared:
            raise unknown("parameter", name, declared, f"`harepro list {paper.address}` shows them")
        axes.append(dict.fromkeys(map(declared[name].interpret, values)))
    if (count := np.prod([float(len(axis)) for axis in axes])) > MOST_POINTS:
        raise InputError(f"the grid has {count:,.0f} points, and a sweep takes {MOST_POINTS:,}: split it")
    return [Point(dict(zip(grid, values, strict=True))) for values in itertools.product(*axes)]


def tidy_rows(points: list[Point]) -> list[list[Any]]:
    """A header, a row for each point and result, and one for each error or refused id."""
    rows: list[list[Any]] = [[*points[0].values, "id", "value", "error", "caveat"]]
    for point in points:
        place = [value if type(value) in (int, float) else spell(value) for value in point.values.values()]
        borne = [ids.Patterns(dict.fromkeys(each["results"], each["message"])) for each in point.caveats]
        for name, value in point.results.items():
            rows.append([*place, name, value, None, "; ".join(filter(None, (each.lookup(name) for each in borne)))])
        rows += [[*place, None, None, error, None] for error in point.errors]
        for each in (each for each in point.caveats if each["refused"]):
            lacking = [name for name in each["results"] if name not in point.results]
            rows += [[*place, name, None, None, each["message"]] for name in lacking]
    return rows


def warnings_of(points: list[Point]) -> Iterator[str]:
    for caveat in by_check([each for point in points for each in point.caveats]):
        count = sum(any(each["check"] == caveat["check"] for each in point.caveats) for point in points)
        yield f"at {count} of the points, and at worst: {caveat['message']}"


def most_moved(points: list[Point], count: int) -> list[str]:
    def movement(name: str) -> float:
        values = np.array([point.results[name] for point in points if name in point.results])
        return float(np.ptp(values) / (np.abs(values).max() + 1e-3))  # the floor keeps rounding noise from the top

    names = sorted({name for point in points for name in point.results})
    return sorted(sorted(names, key=movement, reverse=True)[:count])


def _figure(points: list[Point]) -> Figure | None:
    """The results that move most, against the first parameter, with a line for each setting of the others."""
    across, *others = points[0].values
    numeric = all(type(point.values[across]) in (int, float) for point in points)
    lines: dict[str, list[Point]] = {}
    for point in sorted(points, key=lambda point: point.values[across]) if numeric else points:
        lines.setdefault(spell_all({name: point.values[name] for name in others}, " = "), []).append(point)

    def panel(name: str) -> Panel:
        def line(label: str, members: list[Point]) -> Line:
            x = [point.values[across] if numeric else spell(point.values[across]) for point in members]
            return Line(label, x, [point.results.get(name, np.nan) for point in members], markers=True)

        doubted = any(in_doubt(point.caveats, name) for point in points)
        title = name + ", with caveats: see sweep.csv" * doubted
        return Panel(title, across, "Value", [line(*each) for each in lines.items()])

    shown = most_moved(points, MOST_PANELS)
    return Figure([panel(name) for name in shown], columns=2, aspect=0.6) if shown else None
