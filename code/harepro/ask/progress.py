"""Progress: bars on a terminal and in a notebook, plain lines on standard error elsewhere."""

import html
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import Any

from harepro.datasets.catalogue import Source
from harepro.pipeline.scheduler import Observer, Outcome
from harepro.pipeline.steps import Step

WORTH_A_LINE = 1.0  # seconds


class Quiet(Observer):
    def warned(self, message: str) -> None:
        print(f"harepro: {message}", file=sys.stderr)


class Log(Quiet):
    def planned(self, steps: list[Step[Any]]) -> None:
        self.total, self.done = len(steps), 0

    def finished(self, step: Step[Any], outcome: Outcome) -> None:
        self.done += 1
        if outcome.result and not outcome.cached and (seconds := outcome.result.usage.wall_seconds) >= WORTH_A_LINE:
            print(f"[{self.done}/{self.total}] {step} ({seconds:.1f} s)", file=sys.stderr)


class Bars(Quiet):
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

    def started(self, step: Step[Any]) -> None:
        self.display.start()
        self.running.append(step)
        self._update(step.paper, 0.0)

    def finished(self, step: Step[Any], outcome: Outcome) -> None:
        self.running = [each for each in self.running if each is not step]
        self._update(step.paper, step.cost)

    def _update(self, paper: str, advance: float) -> None:
        if paper in self.bars:
            doing = ", ".join(step.name for step in self.running if step.paper == paper)
            self.display.update(self.bars[paper], advance=advance, doing=doing[:44])


class NotebookBar(Quiet):
    """Plain HTML, which needs no widgets. It appears only if there is something to compute."""

    def __init__(self) -> None:
        self.handle: Any = None
        self.running: list[Step[Any]] = []
        self.began = time.monotonic()

    def planned(self, steps: list[Step[Any]]) -> None:
        self.left = self.total = sum(step.cost for step in steps if step.paper != "host")

    def started(self, step: Step[Any]) -> None:
        self.running.append(step)
        doing = html.escape(", ".join(each.name for each in self.running)[:80])
        bar = f'<progress max="{self.total:.3f}" value="{self.total - self.left:.3f}"></progress>'
        self.show({"text/html": f"{bar} <small>{time.monotonic() - self.began:.0f} s: {doing}</small>"})

    def finished(self, step: Step[Any], outcome: Outcome) -> None:
        self.running = [each for each in self.running if each is not step]
        self.left -= step.cost * (step.paper != "host")

    def show(self, content: dict[str, str]) -> None:
        if self.handle:
            self.handle.update(content, raw=True)
        else:
            self.handle = sys.modules["IPython.display"].display(content, raw=True, display_id=True)

    def close(self) -> None:
        if self.handle:
            self.show({"text/html": "", "text/plain": ""})


@contextmanager
def steps(shown: bool = True) -> Iterator[Observer]:
    shell = sys.modules["IPython"].get_ipython() if "IPython.display" in sys.modules else None
    if shown and hasattr(shell, "kernel"):
        with closing(NotebookBar()) as bar:
            yield bar
        return
    if not (shown and sys.stderr.isatty()):
        yield Log() if shown else Quiet()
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
