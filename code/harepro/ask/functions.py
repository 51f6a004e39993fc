"""`harepro.compute`, `sweep` and `find`: the commands as functions."""

import functools
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from harepro import papers
from harepro.ask import progress as bars
from harepro.ask.answer import Answer
from harepro.ask.reply import Reply
from harepro.ask.search import search
from harepro.pipeline.plan import Profile
from harepro.pipeline.task import Failure
from harepro.runner import sweep as sweeps
from harepro.runner.only import profile_for
from harepro.runner.request import Planner, Request
from harepro.runner.run import run_and_keep
from harepro.runner.work import work_on
from harepro.support.blame import as_mistake, own_lines
from harepro.support.caveats import CaveatWarning
from harepro.support.errors import HareproError, InputError

A = ParamSpec("A")
T = TypeVar("T")
Place = str | os.PathLike[str]


def _briefly(function: Callable[A, T]) -> Callable[A, T]:
    """Our errors say all in their messages: the frames below would only bury them."""

    @functools.wraps(function)
    def wrapper(*args: A.args, **kwargs: A.kwargs) -> T:
        try:
            return function(*args, **kwargs)
        except (HareproError, KeyboardInterrupt) as error:
            raise error.with_traceback(None) from None
        except Exception as error:
            if not own_lines(error):
                raise
            raise as_mistake(error) from None

    return wrapper


@_briefly
def compute(
    paper: Place,
    /,
    only: str | Iterable[str] | None = None,
    *,
    profile: Profile | None = None,
    out: Place | None = None,
    data: Place = "data",
    config: Place | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    cache: bool = True,
    allow_changed_data: bool = False,
    refine: bool = False,
    progress: bool = True,
    changes: Mapping[str, Any] | None = None,
    **more_changes: Any,
) -> Answer:
    """What `harepro run` computes, with the same cache, workers, bits and caveats.

        run = harepro.compute("hafiscal", only="table6", benefit_replacement=0.6)

    `only` names exhibits or results, and any other keyword a parameter to change; `harepro list PAPER` shows both.
    `changes` takes parameters too, such as one with an option's name. `profile` is by default the smallest that has
    what is asked for. Outputs are written only if `out` names a folder. The other options are the command's.
    """
    request = _request(
        paper, only, profile, {**(changes or {}), **more_changes}, out=out, data=data, config=config, jobs=jobs,
        scheduler=scheduler, cache=cache, allow_changed_data=allow_changed_data, refine=refine,
    )  # fmt: skip
    with bars.steps(shown=progress) as observer:
        if out is None:
            folder, work = None, work_on(request, Planner(request).jobs(warn=observer.warned), observer)
        else:
            report, work = run_and_keep(request, observer)
            folder = report.folder
    for step, failure in work.failures.items():
        raise _error(step, failure)
    (key,) = work.jobs
    answer = Answer(Reply(work, key), folder and folder / key)
    for caveat in answer.caveats:
        warnings.warn(str(caveat), CaveatWarning, stacklevel=3)
    return answer


@_briefly
def sweep(
    paper: Place,
    /,
    grid: Mapping[str, Iterable[Any]] | None = None,
    only: str | Iterable[str] | None = None,
    *,
    profile: Profile | None = None,
    out: Place | None = None,
    data: Place = "data",
    config: Place | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
    **changes: Any,
) -> Any:
    """What `harepro sweep` computes, as a pandas DataFrame with the columns of sweep.csv.

        harepro.sweep("ikc", only="table4.ikc", debt_persistence=[0.5, 0.7, 0.9])

    A parameter with several values, as a keyword or in `grid`, is swept; one with a single value is just changed.
    A point that fails does not stop the others: it has a row with its `error`, and a warning says so.
    """
    import pandas as pd

    declared = papers.load(_text(paper)).declarations
    several = [name for name, value in changes.items() if _is_axis(value, name in declared and declared[name].many)]
    given = {**(grid or {}), **{name: changes.pop(name) for name in several}}
    axes = {name: list(values) if _is_axis(values) else [values] for name, values in given.items()}
    if not axes or not all(axes.values()):
        raise InputError('a sweep needs values to sweep, as in: harepro.sweep("ikc", interest_rate=[0.04, 0.05])')
    request = _request(paper, only, profile, changes, out=out, data=data, config=config, jobs=jobs, scheduler=scheduler)
    with bars.steps(shown=progress) as observer:
        if out is None:
            points = sweeps.compute_points(request, sweeps.plan_points(request, axes), observer)
        else:
            points = sweeps.sweep(request, axes, observer).points
    if failed := [point for point in points if point.errors]:
        message = f"{len(failed)} of {len(points)} points failed, first {failed[0].place}: {failed[0].errors[0]}"
        warnings.warn(message, CaveatWarning, stacklevel=3)
    for message in sweeps.warnings_of(points):
        warnings.warn(message, CaveatWarning, stacklevel=3)
    header, *rows = sweeps.tidy_rows(points)
    frame = pd.DataFrame([[cell if cell != "" else None for cell in row] for row in rows], columns=header)
    return frame.astype({"value": float})


@_briefly
def find(paper: Place, /, *words: str) -> Any:
    """What `harepro list PAPER WORD` shows, as a pandas DataFrame by name. With no word, all that the paper has."""
    import pandas as pd

    loaded = papers.load(_text(paper))
    found, standard = search(loaded, words), loaded.profiles["min"]
    rows = [
        (each.name, "parameter", each.meaning, each.symbol, getattr(standard, each.name), each.domain, "")
        for each in found.parameters
    ]
    for kind, entries in {"exhibit": found.exhibits, "result": found.results}.items():
        rows += [(each.name, kind, each.description, "", "", "", each.profile) for each in entries]
    columns = ["name", "kind", "meaning", "symbol", "value", "range", "profile"]
    return pd.DataFrame(rows, columns=columns, dtype=object).set_index("name")


def _is_axis(value: Any, of_lists: bool = False) -> bool:
    if not isinstance(value, Iterable) or isinstance(value, str) or getattr(value, "ndim", 1) == 0:
        return False
    return not of_lists or any(map(_is_axis, value))


def _text(paper: Place) -> str:
    if not isinstance(paper, str | os.PathLike):
        raise InputError(f"{paper!r} is no paper: name one, such as {papers.KEYS[0]!r}")
    return paper if isinstance(paper, str) else str(Path(paper).expanduser().absolute())


def _request(paper: Place, only: Any, profile: Profile | None, changes: Mapping[str, Any], **options: Any) -> Request:
    names: Sequence[str] = list(only) if _is_axis(only) else [] if only is None else [only]
    if not all(isinstance(name, str) for name in names):
        raise InputError(f'only = {only!r} is not allowed: it must be a name, such as "table1", or a list of names')
    if (jobs := options["jobs"]) is not None and not (isinstance(jobs, int) and 1 <= jobs <= 1024):
        raise InputError(f"jobs = {jobs!r} is not allowed: it must be an integer from 1 to 1024")
    options |= {name: Path(options[name]) for name in ("out", "data", "config") if options[name] is not None}
    request = Request(papers=[_text(paper)], profile=profile or "min", only=names, changes=changes, **options)
    if profile is None and names:
        return replace(request, profile=profile_for(names, papers.load(request.papers[0])))
    return request


def _error(step: str, failure: Failure) -> HareproError:
    error = failure.error or (InputError if failure.bad_input else HareproError)(failure.message)
    error.add_note(f"{failure.details}It stopped the step {step}.")
    return error
