"""Fetches catalogue files from their addresses or from a mirror. Nothing unchecked or half-written stays."""

import itertools
import logging
import os
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote, urlsplit
from urllib.request import url2pathname

import pooch
import requests

from harepro import __version__
from harepro.datasets import formats, network
from harepro.datasets.catalogue import Source
from harepro.datasets.network import DownloadError, PassingError
from harepro.support.errors import InputError
from harepro.support.files import file_digest, set_aside

CHUNK = 1 << 16
LARGEST_UNPINNED = 2 << 30


@dataclass
class Downloader:
    """`mirror` is a folder or a URL laid out KEY/FILE. When one is named, nothing else is contacted."""

    mirror: str | None = None
    attempts: int = 4
    first_pause: float = 1.0
    connect_seconds: float = 5.0
    stall_seconds: float = 30.0
    #: Is told the source and how many of its bytes have arrived.
    progress: Callable[[Source, int], None] = lambda source, received: None
    _lasting: dict[str, DownloadError] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        if self.mirror and self.mirror.startswith("file://"):
            self.mirror = url2pathname(urlsplit(self.mirror).path)
        if self.mirror and not _is_url(self.mirror) and not Path(self.mirror).is_dir():
            raise InputError(f"mirror {self.mirror} is neither a folder nor an http(s) address: check its spelling")

    def addresses(self, paper: str, source: Source) -> list[str]:
        if not self.mirror:
            return source.addresses
        if _is_url(self.mirror):
            return [f"{self.mirror.rstrip('/')}/{paper}/{quote(source.file)}"]
        return [str(Path(self.mirror, paper, source.file))]

    def fetch(self, paper: str, source: Source, folder: Path) -> Path | None:
        """Put a checked copy of `source` in `folder`. Returns where a different file of that name was moved, if any."""
        pooch.get_logger().setLevel(logging.ERROR)
        target, incoming = folder / source.file, folder / f".{source.file}.{os.getpid()}.part"
        addresses = self.addresses(paper, source)
        try:
            pooch.retrieve(
                addresses[0],
                known_hash=source.sha256 or None,
                fname=incoming.name,
                path=folder,
                downloader=lambda _, temporary, __: self._first_good(addresses, Path(temporary), source),
            )
            incoming.chmod(0o644)
            displaced = set_aside(target) if target.exists() else None
            incoming.replace(target)
        except OSError as error:
            raise DownloadError(f"cannot write to {folder}: {error.strerror or error}") from error
        finally:
            if incoming.exists():
                incoming.unlink()
        return displaced

    def _first_good(self, addresses: list[str], path: Path, source: Source) -> None:
        faults = []
        for address in addresses:
            try:
                return self._transfer(address, path, source)
            except DownloadError as error:
                faults.append(f"{address}: {error}")
        raise DownloadError("\n  ".join(faults))

    def _transfer(self, address: str, path: Path, source: Source) -> None:
        for attempt in itertools.count(1):
            try:
                return self._save(self._from_server(address) if _is_url(address) else _from_disk(address), path, source)
            except PassingError as error:
                if attempt == self.attempts:
                    raise DownloadError(f"{error} ({attempt} attempts)") from error
                time.sleep(max(error.pause, self.first_pause * 2 ** (attempt - 1)))
        return None

    def _save(self, chunks: Iterable[bytes], path: Path, source: Source) -> None:
        # The slack lets another vintage or an error page arrive whole, so that it can be named for what it is.
        limit = 2 * source.bytes + (1 << 20) if source.bytes else LARGEST_UNPINNED
        with path.open("wb") as file:
            for chunk in chunks:
                file.write(chunk)
                self.progress(source, file.tell())
                if file.tell() > limit:
                    raise DownloadError(f"it is far larger than the expected {source.bytes or limit:,} bytes")
        if source.sha256 and (found := file_digest(path)) == source.sha256:
            return
        if fault := formats.fault_of(path, source.file):
            raise DownloadError(fault)
        if source.sha256:
            raise DownloadError(f"its sha256 is {found}: the file was revised, or damaged on the way")

    def _from_server(self, address: str) -> Iterator[bytes]:
        server = urlsplit(address).netloc
        if server in self._lasting:
            raise self._lasting[server]
        headers = {"User-Agent": f"harepro/{__version__} (replication package)"}
        try:
            timeout = (self.connect_seconds, self.stall_seconds)
            with requests.get(address, headers=headers, stream=True, timeout=timeout) as response:
                network.check_status(response)
                yield from response.iter_content(CHUNK)
        except OSError as error:  # which all of requests' errors are
            fault = network.diagnose(error, server)
            if isinstance(fault, network.ServerError):
                self._lasting[server] = fault
            raise fault from error


def _from_disk(address: str) -> Iterator[bytes]:
    try:
        with Path(address).open("rb") as file:
            yield from iter(lambda: file.read(CHUNK), b"")
    except OSError as error:
        raise DownloadError(f"the mirror cannot supply it: {error.strerror}") from error


def _is_url(address: str) -> bool:
    return address.lower().startswith(("http://", "https://"))
