"""`harepro verify` and `harepro reference`: the outputs at hand, judged or made the reference."""

import time
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from harepro import __version__, papers
from harepro.audit import reference
from harepro.audit.record import papers_in, read_record
from harepro.audit.verdicts import Verdicts, judge
from harepro.pipeline.plan import PROFILES, Paper
from harepro.support.errors import HareproError, InputError, unknown

__all__ = ["verify"]

LATEST = "latest"


def profile_folder(out: Path, profile: str, named: Sequence[Paper[Any]] = ()) -> Path:
    """OUT/PROFILE, which must hold a run: of the authors' papers, if any is named. `latest` is the last one."""
    if profile not in (*PROFILES, LATEST):
        raise unknown("profile", profile, (*PROFILES, LATEST))
    own = [paper for paper in named if paper.home]
    keys = [paper.key for paper in own] or papers.KEYS
    present = [out / name for name in PROFILES if any((out / name / key).is_dir() for key in keys)]
    if profile == LATEST and present:
        return max(present, key=lambda folder: max(_finished(folder / key) for key in keys))
    if out / profile not in present:
        if not (own or present) and (others := [key for name in PROFILES for key in papers_in(out / name)]):
            raise InputError(f"{out} holds the outputs of {others[0]}: name that paper's folder, as in ./{others[0]}")
        first = f"harepro run {own[0].address}" if own else "make comp-min"
        remedy = f"try --profile {present[0].name}" if present else f"run `{first}` first, or pass --out"
        which = f"{'' if profile == LATEST else profile + ' '}outputs{f' of {keys[0]}' * bool(own)}"
        raise InputError(f"{out} holds no {which}: {remedy}")
    return out / profile


def _finished(folder: Path) -> float:
    """By the run's own record, since copying changes the dates of files. A time still to come counts for nothing."""
    with suppress(HareproError, OSError, TypeError, ValueError):
        record = read_record(folder)
        if (started := datetime.fromisoformat(record.started).timestamp()) <= time.time() + 60:
            return started + record.wall_seconds
    return 0.0


def verify(folder: Path, keys: Sequence[str] = ()) -> list[Verdicts]:
    """The verdicts on the papers named, or on all that have a folder in `folder` (OUT/PROFILE)."""
    return judge_all(folder, papers.load_all(keys) if keys else ())


def judge_all(folder: Path, named: Sequence[Paper[Any]]) -> list[Verdicts]:
    """`verify`, for papers that are loaded already."""
    return [judge(paper, folder / paper.key) for paper in named or map(papers.load, papers.present_in(folder))]


def refresh_reference(verdicts: Sequence[Verdicts], new_fingerprint: bool = False) -> None:
    """Make these runs the reference. Each must be whole and standard, and have the reference's fingerprint."""
    for each in verdicts:
        if objection := _objection(each, new_fingerprint):
            raise HareproError(f"{each.folder} cannot be the reference: {objection}")
    for each in verdicts:
        assert each.record is not None
        reference.store(each.paper, each.folder, each.record)


def _objection(run: Verdicts, new_fingerprint: bool) -> str | None:
    if run.record is None or run.problems:
        return run.problems[0]
    reasons = {*run.record.skipped_exhibits.values(), *run.record.skipped_results.values()}
    pinned = [name for name, source in run.paper.sources.items() if source.standard]
    theirs = reference.fingerprint_of(run.paper, __version__)
    differing = [name for name, ours in run.record.fingerprint.items() if ours != theirs.get(name)]
    objections = {
        f"it was made by harepro {run.record.harepro}: run it again": run.record.harepro != __version__,
        "the paper was edited after that run: run it again": run.outdated,
        "its parameters were changed": run.record.changed,
        "it was made with --refine": run.record.was_refined,
        "it has a caveat with no recorded reason, in caveats.csv": run.record.caveats,
        "it was limited by --only": run.record.partial,
        "it lacked a data file": any(f"needs {name}:" in reason for reason in reasons for name in pinned),
        "it read a file that is not pinned": any(each["condition"] != "pinned" for each in run.record.inputs.values()),
        "it read a file that the standard run does not have": any(each not in pinned for each in run.record.inputs),
        "a published number misses with no recorded reason, in deviations.csv": any(row.fails for row in run.scores),
        f"it has another fingerprint, in {', '.join(differing)}: if that is meant, pass --new-fingerprint": not (
            run.reference_host or new_fingerprint or (run.paper.home and not theirs)
        ),
    }
    return next((objection for objection, holds in objections.items() if holds), None)
