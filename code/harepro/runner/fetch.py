"""`harepro data`: bring every public input into the data folder."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from harepro import papers
from harepro.datasets import formats
from harepro.datasets.catalogue import Source
from harepro.datasets.download import Downloader, DownloadError
from harepro.runner.request import check_writable


@dataclass(frozen=True)
class Fetched:
    source: Source
    path: Path
    status: Literal["present", "fetched", "failed"]
    remark: str = ""


def fetch(keys: Sequence[str], data: Path, downloader: Downloader, extended: bool = False) -> Iterator[Fetched]:
    """One report a file, as it is dealt with. A failure does not stop the others."""
    for paper in papers.load_all(keys):
        folder = data / paper.key
        for source in paper.sources.values():
            path, condition = source.locate(folder), source.condition(folder)
            if condition == "pinned" or (condition == "unpinned" and not _must_go(source, path)):
                yield Fetched(source, path, "present")
            elif source.standard or (source.url and (extended or condition == "unpinned")):
                check_writable(folder)
                try:
                    displaced = downloader.fetch(paper.key, source, folder)
                except DownloadError as error:
                    yield Fetched(source, folder / source.file, "failed", str(error))
                else:
                    remark = f"the file that was there is now {displaced.name}" if displaced else ""
                    yield Fetched(source, folder / source.file, "fetched", remark)


def _must_go(source: Source, path: Path) -> bool:
    """A file with no hash to hold it to, which cannot be the one that its address serves."""
    return bool(source.url) and formats.fault_of(path, path.name) is not None
