"""The first verdict: does this run equal the reference run?"""

import csv
import json
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any, Literal

from harepro import __version__
from harepro.audit.record import RunRecord, read_results
from harepro.audit.releases import release_folder
from harepro.pipeline import ids
from harepro.pipeline.plan import PROFILES, Paper
from harepro.publish.curves import Curve, curves_in
from harepro.publish.folder import REFINED, RESULTS, is_preview
from harepro.support.errors import HareproError
from harepro.support.files import json_bytes, write_atomically
from harepro.support.manifest import MANIFEST, manifest_bytes, read_manifest

__all__ = ["Comparison"]

#: Two numbers are equivalent if they differ by at most ABSOLUTE + RELATIVE times the reference.
ABSOLUTE, RELATIVE = 1e-8, 1e-5

FINGERPRINT = Path(__file__).with_name("fingerprint.json")
SKETCHES, SOURCE = "sketches.json", "source"
#: Beside the profiles' folders, which share most figures: the checksum of a figure's CSV file -> its curves.
CURVES = "curves.json"


@dataclass(frozen=True)
class Comparison:
    verdict: Literal["identical", "equivalent", "different", "no reference"]
    files: int = 0
    numbers: int = 0
    #: For `different`, what is wrong; for `equivalent`, whose bytes differ.
    differences: list[str] = field(default_factory=list)
    #: Files that are in only one of the two runs, for a reason: a missing input, --only, an unpinned input.
    left_out: list[str] = field(default_factory=list)


def reference_fingerprint(version: str = __version__) -> dict[str, str]:
    return _read_fingerprint((release_folder(version) or FINGERPRINT.parent) / FINGERPRINT.name)


def fingerprint_of(paper: Paper[Any], version: str) -> dict[str, str]:
    """The one that this paper's references were made with. An author's paper keeps its own."""
    return _read_fingerprint(_fingerprint_file(paper)) if paper.home else reference_fingerprint(version)


def _read_fingerprint(path: Path) -> dict[str, str]:
    return json.loads(path.read_bytes()) if path.exists() else {}


def _fingerprint_file(paper: Paper[Any]) -> Path:
    return paper.folder / "reference" / FINGERPRINT.name if paper.home else FINGERPRINT


def had_this_source(paper: Paper[Any], profile: str, source: str) -> bool:
    """Of the reference run. Ours are kept so, but an author edits their code between runs."""
    path = reference_folder(paper, nearest_profile(paper, profile)) / SOURCE
    return not paper.home or (path.exists() and path.read_text().strip() == source)


def reference_folder(paper: Paper[Any], profile: str) -> Path:
    return paper.folder / "reference" / profile


def nearest_profile(paper: Paper[Any], profile: Any) -> str:
    """The one whose reference judges a run. An author may keep only that of a smaller one with the same parameters."""
    alike = [each for each in PROFILES if paper.home and paper.profiles[each] == paper.profiles.get(profile)]
    smaller = alike[: alike.index(profile) + 1] if profile in alike else []
    return next((each for each in reversed(smaller) if (reference_folder(paper, each) / MANIFEST).exists()), profile)


def allowance(paper: Paper[Any], name: str, expected: float) -> float:
    """How far the result `name` may be from the reference's, and still be equivalent."""
    return (ids.lookup(paper.ill_conditioned, name) or ABSOLUTE) + RELATIVE * abs(expected)


def compare(
    paper: Paper[Any], folder: Path, record: RunRecord, results: Mapping[str, float], found: Mapping[str, str]
) -> Comparison:
    """`found` holds the hashes of the files as they are on disk."""
    reference = reference_folder(paper, nearest_profile(paper, record.profile))
    if not (reference / MANIFEST).exists():
        return Comparison("no reference")
    larger = reference.name != record.profile
    checksums, expected = read_manifest(reference / MANIFEST), read_results(reference)

    # Only format 1 had checksums of previews, in its runs and in the references that it stored.
    with_previews = record.format == 1 and any(map(is_preview, checksums))
    names = [
        name for name in sorted({*checksums, *found} - {RESULTS, REFINED}) if with_previews or not is_preview(name)
    ]
    left_out = [name for name in names if _excused_file(record, name) or (larger and name not in checksums)]
    files = [name for name in names if name not in left_out]
    every_id = sorted({*expected, *results})
    known = sorted(expected) if larger else every_id
    numbers = [name for name in known if not _excused_result(record, name, name in results)]

    unequal = [name for name in files if found.get(name) != checksums.get(name)]
    faults = [
        *_number_faults(paper, numbers, results, expected),
        *_file_faults(paper, folder, unequal, found, checksums, json.loads((reference / SKETCHES).read_bytes())),
    ]
    whole = len(numbers) == len(every_id)
    same_results = (
        found.get(RESULTS) == checksums[RESULTS]
        if whole
        else all(results.get(name) == expected.get(name) for name in numbers)
    )
    unequal += [] if same_results else [RESULTS]
    if not files and not numbers:
        return Comparison("no reference", left_out=left_out)
    verdict: Any = "different" if faults else "equivalent" if unequal else "identical"
    return Comparison(verdict, len(files) + whole, len(numbers), faults or unequal, left_out)


def store(paper: Paper[Any], folder: Path, record: RunRecord) -> None:
    """Make the run in `folder` the reference for its profile."""
    reference = reference_folder(paper, record.profile)
    sketches = {name: sketch(folder / name) for name in record.checksums if name.endswith(".csv")}
    write_atomically(reference / MANIFEST, manifest_bytes(record.checksums))
    write_atomically(reference / RESULTS, (folder / RESULTS).read_bytes())
    write_atomically(reference / SKETCHES, re.sub(rb"\s+(?=[-\d\]])", b" ", json_bytes(sketches)))
    write_atomically(_fingerprint_file(paper), json_bytes(record.fingerprint))
    if paper.home:
        write_atomically(reference / SOURCE, f"{record.source}\n".encode())
    _store_curves(reference.parent, folder, record)


def baseline(paper: Paper[Any], profile: str, source: str) -> tuple[dict[str, float], dict[str, list[Curve]]]:
    """The reference run's results, and the curves of each exhibit whose curves are known. A table has none."""
    reference = reference_folder(paper, profile)
    if not ((reference / MANIFEST).exists() and had_this_source(paper, profile, source)):
        return {}, {}
    stored, files = _stored_curves(reference.parent), read_manifest(reference / MANIFEST)
    return read_results(reference), {
        PurePosixPath(name).stem: [Curve(*each) for each in stored.get(checksum, ())]
        for name, checksum in files.items()
        if name.startswith("tables/") or checksum in stored
    }


def stored_ids(paper: Paper[Any]) -> list[str]:
    """Of the results in any of its reference runs."""
    known: dict[str, float] = {}
    for profile in PROFILES:
        with suppress(HareproError):
            known |= read_results(reference_folder(paper, profile))
    return list(known)


def _stored_curves(references: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError):
        return json.loads((references / CURVES).read_bytes())
    return {}


def _store_curves(references: Path, folder: Path, record: RunRecord) -> None:
    curves = _stored_curves(references)
    for name, exhibit in record.exhibits.items():
        if (file := f"figures/{name}.csv") in record.checksums and "curves" in exhibit:
            curves[record.checksums[file]] = curves_in((folder / file).read_bytes(), exhibit["curves"])
    used = {checksum for path in references.glob(f"*/{MANIFEST}") for checksum in read_manifest(path).values()}
    lines = (f'"{each}":{json.dumps(curves[each], separators=(",", ":"))}' for each in sorted(used & curves.keys()))
    write_atomically(references / CURVES, ("{\n" + ",\n".join(lines) + "\n}\n").encode())


def sketch(path: Path) -> list[float]:
    """For each column of a CSV file: how many numbers it has, their total size, and an irregularly weighted sum.

    That lets the numbers behind a table or figure be checked for equivalence without a copy of them all.
    """
    with path.open(newline="", encoding="utf-8", errors="replace") as file:
        columns = zip(*list(csv.reader(file))[1:], strict=False)
        numeric = [
            [float(cell) for cell in cells if re.fullmatch(r"-?\d+(\.\d+)?(e[-+]\d+)?", cell)] for cells in columns
        ]
    return [
        figure
        for values in filter(None, numeric)
        for figure in (
            len(values),
            math.fsum(map(abs, values)),
            math.fsum(value * (1 + position * 0.6180339887498949 % 1) / 2 for position, value in enumerate(values)),
        )
    ]


def _excused_file(record: RunRecord, name: str) -> bool:
    exhibit = PurePosixPath(name).stem
    return exhibit in record.skipped_exhibits or exhibit in record.unreferenced


def _excused_result(record: RunRecord, name: str, computed: bool) -> bool:
    return record.is_unreferenced(name) or (not computed and record.why_absent(name) is not None)


def _number_faults(
    paper: Paper[Any], names: list[str], results: Mapping[str, float], expected: Mapping[str, float]
) -> Iterator[str]:
    for name in names:
        if name not in results or name not in expected:
            yield f"{name} is {'missing' if name in expected else 'not in the reference run'}"
        elif abs(results[name] - expected[name]) > allowance(paper, name, expected[name]):
            yield f"{name} is {results[name]:.10g}, and {expected[name]:.10g} in the reference run"


def _file_faults(
    paper: Paper[Any],
    folder: Path,
    unequal: list[str],
    found: Mapping[str, str],
    checksums: Mapping[str, str],
    sketches: Mapping[str, list[float]],
) -> Iterator[str]:
    for name in unequal:
        if name not in found or name not in checksums:
            yield f"{name} is {'missing' if name in checksums else 'not in the reference run'}"
        elif name.endswith(".csv"):
            absolute = ids.lookup(paper.ill_conditioned, PurePosixPath(name).stem) or ABSOLUTE
            if not _alike(sketch(folder / name), sketches[name], absolute):
                yield f"{name} has other numbers than in the reference run"
        elif name.endswith(".tex") and name.removesuffix(".tex") + ".csv" not in unequal:
            yield f"{name} prints something else than in the reference run"


def _alike(ours: list[float], theirs: list[float], absolute: float) -> bool:
    if ours[::3] != theirs[::3]:
        return False
    return all(
        abs(ours[start + offset] - theirs[start + offset]) <= absolute * theirs[start] + RELATIVE * theirs[start + 1]
        for start in range(0, len(theirs), 3)
        for offset in (1, 2)
    )
