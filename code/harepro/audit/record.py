"""A paper's output folder as stored data: its run record and its results."""

import json
import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any

from harepro.pipeline import ids
from harepro.publish.folder import RECORD, REFINED, RESULTS
from harepro.support.errors import HareproError
from harepro.support.files import file_digest, json_bytes
from harepro.support.manifest import MANIFEST, read_manifest

__all__ = ["RunRecord", "read_record", "read_results"]

#: 2 moved the PNG files from `checksums` to `previews`.
FORMAT = 2
#: What desktops, editors and file servers leave behind, besides hidden files.
LITTER = re.compile(
    r"(eh)?thumbs\w*\.db(:.*)?|desktop\.ini|icon\r|__macosx|@eadir|\$recycle\.bin|~.*|.*~|#.*#|.*\.tmp|.*\Wzone\.identifier",
    re.IGNORECASE,
)


@dataclass(frozen=True, kw_only=True, repr=False)
class RunRecord:
    """What run.json holds; docs/outputs.md describes each field."""

    paper: str
    profile: str
    harepro: str
    source: str
    started: str
    wall_seconds: float
    cpu_seconds: float
    compile_seconds: float
    peak_memory_bytes: int
    jobs: int
    parameters: dict[str, Any]
    changed: dict[str, Any]
    versions: dict[str, str]
    host: dict[str, Any]
    fingerprint: dict[str, str]
    inputs: dict[str, dict[str, str]]
    steps: list[dict[str, Any]]
    checksums: dict[str, str]
    exhibits: dict[str, dict[str, Any]]
    skipped_exhibits: dict[str, str]
    skipped_results: dict[str, str]
    unscored: dict[str, str]
    unreferenced: list[str]
    failed: dict[str, str]
    previews: dict[str, str] = field(default_factory=dict)
    commit: str | None = None
    caveats: list[dict[str, Any]] = field(default_factory=list)
    recorded_caveats: list[dict[str, Any]] = field(default_factory=list)
    format: int = field(default=FORMAT)

    def __repr__(self) -> str:
        return f"<RunRecord of {self.paper}, {self.profile} profile, started {self.started}>"

    def to_bytes(self) -> bytes:
        return json_bytes(asdict(self))

    @property
    def files(self) -> dict[str, str]:
        """Every result and exhibit that the run wrote, with its hash."""
        return self.checksums | self.previews

    @property
    def partial(self) -> bool:
        """Whether --only left something out."""
        return ids.NOT_ASKED in (*self.skipped_exhibits.values(), *self.skipped_results.values())

    @property
    def was_refined(self) -> bool:
        return REFINED in self.checksums

    @property
    def changed_inputs(self) -> list[str]:
        """The files that were read although they lack their pinned hashes."""
        return [name for name, facts in self.inputs.items() if facts["condition"] == "changed"]

    @property
    def warnings(self) -> list[dict[str, Any]]:
        """Those that bear on the most exhibits come first."""
        return sorted(by_check(self.caveats), key=lambda each: -len(each["exhibits"]))

    def why_absent(self, result: str) -> str | None:
        return self._skipped.lookup(result)

    def is_unreferenced(self, result: str) -> bool:
        return bool(self._unreferenced.lookup(result))

    @cached_property
    def _skipped(self) -> ids.Patterns[str]:
        return ids.Patterns(self.skipped_results)

    @cached_property
    def _unreferenced(self) -> ids.Patterns[bool]:
        return ids.Patterns(dict.fromkeys(self.unreferenced, True))


def by_check(caveats: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The largest caveat of each check, with the results and exhibits that any of them bears on."""
    merged: dict[str, dict[str, Any]] = {}
    for each in sorted(caveats, key=lambda each: (not each["refused"], -each["size"])):
        merged[each["check"]] = widened(merged.get(each["check"], each), each)
    return list(merged.values())


def widened(caveat: dict[str, Any], other: Mapping[str, Any]) -> dict[str, Any]:
    """Bearing also on all that `other` does."""
    return caveat | {kind: sorted({*caveat[kind], *other[kind]}) for kind in ("results", "exhibits")}


def in_doubt(caveats: Iterable[Mapping[str, Any]], result: str) -> bool:
    """Whether any of them bears on this id."""
    return any(ids.covered(each["results"], result) for each in caveats)


def read_record(folder: Path) -> RunRecord:
    stored = _read_json(folder / RECORD)
    if isinstance(stored.get("format"), int) and stored["format"] > FORMAT:
        raise HareproError(f"{folder / RECORD} has format {stored['format']}: it needs a newer harepro")
    if stored.get("format") == 1:
        stored["previews"] = {}
    stored = {"commit": None, "caveats": [], "recorded_caveats": []} | stored
    try:
        return RunRecord(**{each.name: stored[each.name] for each in fields(RunRecord)})
    except KeyError as error:
        raise HareproError(f"{folder / RECORD} lacks its {error} entry: run the paper again") from None


def record_in(folder: Path) -> RunRecord | None:
    """None where there is none that can be read."""
    with suppress(HareproError):
        return read_record(folder)
    return None


def read_results(folder: Path) -> dict[str, float]:
    results = _read_json(folder / RESULTS)
    for name, value in results.items():
        if not isinstance(value, int | float) or not math.isfinite(value):
            raise HareproError(f"{folder / RESULTS} has no number for {name}: run the paper again")
    return results


def _read_json(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(path.read_bytes())
    except FileNotFoundError:
        why = "the run did not finish; run it again" if path.parent.is_dir() else "that paper has not been run here"
        raise HareproError(f"{path} is missing: {why}") from None
    except ValueError:
        stored = None
    if not isinstance(stored, dict):
        raise HareproError(f"{path} is damaged: run the paper again")
    return stored


def papers_in(folder: Path) -> list[str]:
    """The keys of all that have a run record in `folder`, which is OUT/PROFILE."""
    return sorted(path.parent.name for path in folder.glob(f"*/{RECORD}") if "." not in path.parent.name)


def files_in(folder: Path) -> list[str]:
    """Every file of a paper's folder that a checksum should cover."""
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    names = (path.as_posix() for path in paths if not any(map(_is_litter, path.parts)))
    return sorted(name for name in names if name not in (RECORD, MANIFEST))


def _is_litter(name: str) -> bool:
    return name.startswith(".") or LITTER.fullmatch(name) is not None


def hash_files(folder: Path) -> dict[str, str]:
    return {name: file_digest(folder / name) for name in files_in(folder)}


def damage(folder: Path, record: RunRecord, found: dict[str, str]) -> list[str]:
    """Which files, hashed in `found`, are not what the run wrote."""
    if not (folder / MANIFEST).is_file():
        return [f"{MANIFEST} is missing"]
    listed = read_manifest(folder / MANIFEST) | record.previews
    return [
        f"{name} was altered after the run" if name in found else f"{name} is missing"
        for name, checksum in listed.items()
        if found.get(name) != checksum
    ] + [f"{name} is left over: this run did not write it" for name in found if name not in listed]
