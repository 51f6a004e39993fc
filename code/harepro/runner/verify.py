"""`harepro verify` and `harepro reference`: the outputs at hand, judged or made the reference."""

import time
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from harepro import __version__, papers
from harepro.audit import reference
from harepro.audit.record import read_record
from harepro.audit.verdicts import Verdicts, judge
from harepro.pipeline.plan import PROFILES
from harepro.pipeline.selection import NOT_ASKED
from harepro.publish.folder import REFINED
from harepro.support.errors import HareproError, InputError, unknown

__all__ = ["verify"]

LATEST = "latest"


def profile_folder(out: Path, profile: str) -> Path:
    """OUT/PROFILE, which must hold a run. `latest` is the profile that was run last."""
    if profile not in (*PROFILES, LATEST):
        raise unknown("profile", profile, (*PROFILES, LATEST))
    present = [out / name for name in PROFILES if papers.present_in(out / name)]
    if profile == LATEST and present:
        return max(present, key=lambda folder: max(_finished(folder / key) for key in papers.present_in(folder)))
    if out / profile not in present:
        remedy = f"try --profile {present[0].name}" if present else "run `make comp-min` first, or pass --out"
        raise InputError(f"{out} holds no {'' if profile == LATEST else profile + ' '}outputs: {remedy}")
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
    present = keys or papers.present_in(folder)
    return [judge(paper, folder / paper.key) for paper in papers.load_all(present)] if present else []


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
    objections = {
        f"it was made by harepro {run.record.harepro}: run it again": run.record.harepro != __version__,
        "its parameters were changed": run.record.changed,
        "it was made with --refine": REFINED in run.record.checksums,
        "it has a caveat with no recorded reason": run.record.caveats,
        "it was limited by --only": NOT_ASKED in reasons,
        "it lacked a data file": any(f"needs {name}:" in reason for reason in reasons for name in pinned),
        "it read a file that is not pinned": any(each["condition"] != "pinned" for each in run.record.inputs.values()),
        "it went without a file of the standard run": any(each not in pinned for each in run.record.inputs),
        "a published number misses with no recorded reason": any(row.fails for row in run.scores),
        "it has another fingerprint (`harepro doctor` says why; after a library upgrade, pass --new-fingerprint)": not (
            run.reference_host or new_fingerprint
        ),
    }
    return next((objection for objection, holds in objections.items() if holds), None)
