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
from harepro.datasets.catalogue import Source
from harepro.support.errors import HareproError, InputError
from harepro.support.files import file_digest, set_aside

CHUNK = 1 << 16
LARGEST_UNPINNED = 2 << 30
PASSING_STATUSES = (408, 429, 500, 502, 503, 504)


class DownloadError(HareproError):
    pass


class PassingError(DownloadError):
    """A fault that another attempt may not meet."""

    def __init__(self, message: str, pause: float = 0.0) -> None:
        super().__init__(message)
        self.pause = pause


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
    _unreachable: set[str] = field(default_factory=set, init=False)

    def __post_init__(self) -> None:
        if self.mirror and self.mirror.startswith("file://"):
            self.mirror = url2pathname(urlsplit(self.mirror).path)
        if self.mirror and not _is_url(self.mirror) and not Path(self.mirror).is_dir():
            raise InputError(f"mirror {self.mirror} is neither a folder nor an http(s) address: check its spelling")

    def address(self, paper: str, source: Source) -> str:
        if not self.mirror:
            return source.url
        if _is_url(self.mirror):
            return f"{self.mirror.rstrip('/')}/{paper}/{quote(source.file)}"
        return str(Path(self.mirror, paper, source.file))

    def fetch(self, paper: str, source: Source, folder: Path) -> Path | None:
        """Put a checked copy of `source` in `folder`. Returns where a different file of that name was moved, if any."""
        pooch.get_logger().setLevel(logging.ERROR)
        target, incoming = folder / source.file, folder / f".{source.file}.{os.getpid()}.part"
        try:
            pooch.retrieve(
                self.address(paper, source),
                known_hash=source.sha256 or None,
                fname=incoming.name,
                path=folder,
                downloader=lambda address, temporary, _: self._transfer(address, Path(temporary), source),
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
        with path.open("rb") as file:
            opening = file.read(512).lstrip(b"\xef\xbb\xbf \t\r\n").lower()
        if opening.startswith((b"<!doctype html", b"<html", b"<head", b"<body")):
            raise DownloadError("a web page came in place of the data (a login or error page?)")
        if not opening:
            raise DownloadError("it is empty")
        if source.sha256 and (found := file_digest(path)) != source.sha256:
            raise DownloadError(f"its sha256 is {found}: the file was revised, or damaged on the way")

    def _from_server(self, address: str) -> Iterator[bytes]:
        server = urlsplit(address).netloc
        unreachable = DownloadError(f"cannot reach {server}: is this machine offline, or behind a proxy?")
        if server in self._unreachable:
            raise unreachable
        headers = {"User-Agent": f"harepro/{__version__} (replication package)"}
        try:
            timeout = (self.connect_seconds, self.stall_seconds)
            with requests.get(address, headers=headers, stream=True, timeout=timeout) as response:
                _check_status(response)
                yield from response.iter_content(CHUNK)
        except requests.exceptions.SSLError as error:
            raise DownloadError(
                f"{server}'s certificate is not trusted: behind a proxy, set REQUESTS_CA_BUNDLE"
            ) from error
        except (requests.ConnectionError, requests.Timeout, requests.exceptions.ChunkedEncodingError) as error:
            if error.args and hasattr(error.args[0], "reason"):  # urllib3 could not even connect
                self._unreachable.add(server)
                raise unreachable from error
            raise PassingError("the transfer stalled or broke off") from error
        except requests.RequestException as error:
            raise DownloadError(str(error)) from error


def _check_status(response: requests.Response) -> None:
    answer = f"the server answered {response.status_code} {response.reason}"
    if response.status_code in PASSING_STATUSES:
        asked = response.headers.get("Retry-After", "")
        raise PassingError(answer, pause=min(int(asked), 30) if asked.isdecimal() else 0)
    if response.status_code != 200:
        raise DownloadError(answer)


def _from_disk(address: str) -> Iterator[bytes]:
    try:
        with Path(address).open("rb") as file:
            yield from iter(lambda: file.read(CHUNK), b"")
    except OSError as error:
        raise DownloadError(f"the mirror cannot supply it: {error.strerror}") from error


def _is_url(address: str) -> bool:
    return address.lower().startswith(("http://", "https://"))
