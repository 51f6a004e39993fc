"""Which files and numbers differ between two output folders."""

from dataclasses import dataclass
from pathlib import Path

from harepro.audit.record import hash_files, read_results, record_in
from harepro.publish.folder import RESULTS, is_preview
from harepro.support.errors import InputError

__all__ = ["Change", "FolderDiff", "diff"]

WHOLE = "the whole paper"


@dataclass(frozen=True)
class Change:
    id: str
    first: float
    second: float

    @property
    def relative(self) -> float:
        return abs(self.second - self.first) / max(abs(self.first), abs(self.second))


@dataclass(frozen=True)
class FolderDiff:
    """One paper. Files and ids that only one side has are listed together."""

    name: str
    files: list[str]
    numbers: list[Change]  # largest absolute change first
    only_first: list[str]
    only_second: list[str]
    #: Of harepro, on each side whose run record can be read.
    versions: tuple[str | None, str | None] = (None, None)

    @property
    def one_sided(self) -> bool:
        return WHOLE in (*self.only_first, *self.only_second)

    def __bool__(self) -> bool:
        return bool(self.files or self.numbers or self.only_first or self.only_second)


def diff(first: Path, second: Path) -> list[FolderDiff]:
    """Each side is OUT, OUT/PROFILE or OUT/PROFILE/KEY."""
    left, right = _runs(first), _runs(second)
    if (first / RESULTS).exists() and (second / RESULTS).exists():
        return [_compare(first.resolve().name, first, second)]
    if all(len({name.split("/")[0] for name in side}) == 1 for side in (left, right)):
        # One profile each: pair by paper, so that `min` can be set against `full`.
        left, right = ({name.split("/")[1]: path for name, path in side.items()} for side in (left, right))
    return [_compare(name, left.get(name), right.get(name)) for name in sorted({*left, *right})]


def _runs(folder: Path) -> dict[str, Path]:
    """PROFILE/KEY -> folder."""
    found = (path.resolve().parent for depth in ("", "*/", "*/*/") for path in folder.glob(depth + RESULTS))
    runs = {f"{path.parent.name}/{path.name}": path for path in found if "." not in path.name}
    if not runs:
        raise InputError(f"{folder} holds no {RESULTS}: name an output folder, such as outputs or outputs/min")
    return runs


def _without_previews(hashes: dict[str, str]) -> dict[str, str]:
    return {name: checksum for name, checksum in hashes.items() if not is_preview(name)}


def _compare(name: str, first: Path | None, second: Path | None) -> FolderDiff:
    if first is None or second is None:
        return FolderDiff(name, [], [], [WHOLE] if first else [], [WHOLE] if second else [])
    files_a, files_b = (_without_previews(hash_files(folder)) for folder in (first, second))
    numbers_a, numbers_b = map(read_results, (first, second))
    version_a, version_b = (run.harepro if run else None for run in map(record_in, (first, second)))
    changes = [
        Change(key, value, numbers_b[key]) for key, value in numbers_a.items() if numbers_b.get(key, value) != value
    ]
    return FolderDiff(
        name,
        files=[file for file, checksum in files_a.items() if files_b.get(file, checksum) != checksum],
        numbers=sorted(changes, key=lambda change: -abs(change.second - change.first)),
        only_first=sorted(files_a.keys() - files_b.keys()) + sorted(numbers_a.keys() - numbers_b.keys()),
        only_second=sorted(files_b.keys() - files_a.keys()) + sorted(numbers_b.keys() - numbers_a.keys()),
        versions=(version_a, version_b),
    )
