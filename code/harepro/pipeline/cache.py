"""Step results on disk, addressed by what went into them.

A step's *recipe* covers its function, its constant arguments, the content of its inputs, the source behind all three,
and the host. Its parameters are left out, because only running it shows which ones it reads. So a recipe has a folder
with one entry for each set of values that it was run on, and each entry says which fields mattered:

    steps/RECIPE/FIELDS.json        the fields that some run of this recipe read
    steps/RECIPE/VALUES.pickle      the result at those fields' values, after a line of its checksum, caveats and so on
"""

import json
import shutil
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any

from harepro.pipeline.task import Reads, Usage
from harepro.support.caveats import Caveat
from harepro.support.files import digest, write_atomically

UNUSED_DAYS = 30


@dataclass(frozen=True)
class Result:
    """A step's pickled value, and what computing it took."""

    content: bytes
    checksum: str
    #: Of the classes and functions in it, whose code a later step may run.
    modules: frozenset[str]
    usage: Usage
    reads: Reads = ()
    #: Those that the step raised itself.
    caveats: tuple[Caveat, ...] = ()


class Cache:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def get(self, recipe: str, inputs: Sequence[Any]) -> Result | None:
        """The stored result for these inputs. A damaged entry counts as absent."""
        for listing in sorted((self.folder / recipe).glob("*.json")):
            with suppress(OSError, ValueError, TypeError, LookupError, AttributeError):
                reads = tuple((position, name) for position, name in json.loads(listing.read_bytes()))
                with self._entry(recipe, reads, inputs).open("rb") as entry:
                    (checksum, modules, usage, caveats), content = json.loads(entry.readline()), entry.read()
                if checksum == digest(content):
                    with suppress(OSError):
                        listing.parent.touch()
                    said = tuple(Caveat(*each) for each in caveats)
                    return Result(content, checksum, frozenset(modules), Usage(*usage), reads, said)
        return None

    def put(self, recipe: str, inputs: Sequence[Any], result: Result) -> None:
        header = json.dumps([result.checksum, sorted(result.modules), astuple(result.usage), result.caveats]).encode()
        write_atomically(self._entry(recipe, result.reads, inputs), header + b"\n" + result.content)
        listing = json.dumps(result.reads).encode()
        write_atomically(self.folder / recipe / f"{digest(listing)[:16]}.json", listing)

    def prune(self) -> None:
        """Forget recipes that no run has used for a month."""
        with suppress(OSError):
            for folder in self.folder.iterdir():
                if len(folder.name) == 64 and time.time() - folder.stat().st_mtime > UNUSED_DAYS * 86400:
                    shutil.rmtree(folder, ignore_errors=True)

    def _entry(self, recipe: str, reads: Reads, inputs: Sequence[Any]) -> Path:
        values = [(position, name, getattr(inputs[position], name)) for position, name in reads]
        return self.folder / recipe / f"{digest(repr(values).encode())}.pickle"
