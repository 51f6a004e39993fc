"""Where an author's project gets harepro from, since it is on no package index: from where this one came."""

import base64
import csv
import hashlib
import io
import json
import tomllib
import zipfile
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from harepro import __version__
from harepro.support.errors import HareproError
from harepro.support.files import file_digest, zip_bytes
from harepro.support.sources import PACKAGE_ROOT

WHEEL = f"requirements/harepro-{__version__}-py3-none-any.whl"


def origin() -> tuple[str, dict[str, bytes]]:
    """A line for pip, and the files that it needs.

    What came from this machine goes along as a wheel: neither a referee nor an image could follow its path.
    """
    try:
        installed = metadata.distribution("harepro")
    except metadata.PackageNotFoundError:
        raise HareproError(
            "this harepro is not installed: run `make environment` in its folder, or pip install it"
        ) from None
    came = json.loads(installed.read_text("direct_url.json") or "{}")
    address = urlsplit(came.get("url", "file:"))
    if address.scheme != "file" and (vcs := came.get("vcs_info")):
        return f"harepro @ {vcs['vcs']}+{came['url']}@{vcs['commit_id']}", {}
    path, checksum = Path(url2pathname(address.path)), came.get("archive_info", {}).get("hashes", {}).get("sha256")
    at_hand = address.scheme == "file" and path.suffix == ".whl" and path.is_file() and file_digest(path) == checksum
    return f"./{WHEEL}", {WHEEL: path.read_bytes() if at_hand else _repacked(installed)}


def _repacked(installed: metadata.Distribution) -> bytes:
    info = f"harepro-{__version__}.dist-info"
    members = dict(_package())
    for name in ("METADATA", "entry_points.txt", "licenses/LICENSE"):
        members[f"{info}/{name}"] = (installed.read_text(name) or "").encode()
    members[f"{info}/WHEEL"] = b"Wheel-Version: 1.0\nGenerator: harepro\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
    record = io.StringIO()
    rows = [[name, f"sha256={_hash(content)}", len(content)] for name, content in members.items()]
    csv.writer(record).writerows([*rows, [f"{info}/RECORD", "", ""]])
    return zip_bytes(members | {f"{info}/RECORD": record.getvalue().encode()}, zipfile.ZIP_DEFLATED)


def _package() -> Iterator[tuple[str, bytes]]:
    places = {"harepro": PACKAGE_ROOT}
    if not (PACKAGE_ROOT / "_shipped").exists():
        checkout = PACKAGE_ROOT.parents[1]
        build = tomllib.loads((checkout / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["hatch"]["build"]
        places |= {inside: checkout / name for name, inside in build["targets"]["wheel"]["force-include"].items()}
    for inside, place in places.items():
        for file in files_at(place):
            yield (inside / file.relative_to(place)).as_posix(), file.read_bytes()


def files_at(place: Path) -> list[Path]:
    """Without what Python and desktops leave."""
    found = [path for path in sorted(place.rglob("*")) if path.is_file()] or [place]
    return [path for path in found if not any(part.startswith((".", "__py")) for part in path.relative_to(place).parts)]


def _hash(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
