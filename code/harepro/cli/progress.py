"""Progress on standard error: bars on a terminal, plain lines elsewhere."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from harepro.datasets.catalogue import Source
from harepro.pipeline.scheduler import Observer, Outcome
from harepro.pipeline.steps import Step

WORTH_A_LINE = 1.0  # seconds


class Log(Observer):
    def planned(self, steps: list[Step[Any]]) -> None:
        self.total, self.done = len(steps), 0

    def finished(self, step: Step[Any], outcome: Outcome) -> None:
        self.done += 1
        if outcome.result and not outcome.cached and (seconds := outcome.result.usage.wall_seconds) >= WORTH_A_LINE:
            print(f"[{self.done}/{self.total}] {step} ({seconds:.1f} s)", file=sys.stderr)

    def warned(self, message: str) -> None:
        print(f"harepro: {message}", file=sys.stderr)


class Bars(Log):
    """A bar for each paper, filled by the steps' estimated cost, with the names of those now running."""

    def __init__(self, display: Any) -> None:
        self.display = display
        self.running: list[Step[Any]] = []

    def planned(self, steps: list[Step[Any]]) -> None:
        for earlier in self.display.task_ids:
            self.display.remove_task(earlier)
        self.bars = {
            paper: self.display.add_task(paper, total=sum(s.cost for s in steps if s.paper == paper), doing="")
            for paper in dict.fromkeys(step.paper for step in steps if step.paper != "host")
        }
        self.display.start()

    def started(self, step: Step[Any]) -> None:
        self.running.append(step)
        self._update(step.paper, 0.0)

    def finished(self, step: Step[Any], outcome: Outcome) -> None:
        self.running = [each for each in self.running if each is not step]
        self._update(step.paper, step.cost)

    def _update(self, paper: str, advance: float) -> None:
        if paper in self.bars:
            doing = ", ".join(step.name for step in self.running if step.paper == paper)
            self.display.update(self.bars[paper], advance=advance, doing=doing[:44])


@contextmanager
def steps() -> Iterator[Observer]:
    if not sys.stderr.isatty():
        yield Log()
        return
    from rich import progress

    columns = (
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.fields[doing]}", markup=False),
    )
    with _display(*columns) as display:
        yield Bars(display)


@contextmanager
def transfers() -> Iterator[Callable[[Source, int], None]]:
    if not sys.stderr.isatty():
        yield lambda source, received: None
        return
    from rich import progress

    with _display(progress.DownloadColumn()) as display:
        bars: dict[str, Any] = {}

        def report(source: Source, received: int) -> None:
            if source.file not in bars:
                for earlier in bars.values():
                    display.update(earlier, visible=False)
                bars[source.file] = display.add_task(source.file, total=source.bytes or None)
                display.start()
            display.update(bars[source.file], completed=received)

        yield report


@contextmanager
def _display(*columns: Any) -> Iterator[Any]:
    from rich import console, progress

    lead = progress.TextColumn("{task.description}", markup=False), progress.BarColumn(bar_width=20)
    display = progress.Progress(
        *lead, *columns, console=console.Console(stderr=True), transient=True, refresh_per_second=4,
        redirect_stdout=sys.stdout.isatty(),
    )  # fmt: skip
    try:
        yield display
    finally:
        if display.live.is_started:
            display.stop()
