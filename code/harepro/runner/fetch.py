"""`harepro data`: bring every public input into the data folder."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from harepro import papers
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
            if source.condition(folder) in ("pinned", "unpinned"):
                yield Fetched(source, source.locate(folder), "present")
            elif source.url and (source.sha256 or extended):
                check_writable(folder)
                try:
                    displaced = downloader.fetch(paper.key, source, folder)
                except DownloadError as error:
                    yield Fetched(
                        source, folder / source.file, "failed", f"{downloader.address(paper.key, source)}: {error}"
                    )
                else:
                    remark = f"the file that was there is now {displaced.name}" if displaced else ""
                    yield Fetched(source, folder / source.file, "fetched", remark)
