"""Reports in a folder that users may write to as well. A hidden list says which files harepro wrote, and from what."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from harepro.support.files import digest, file_digest, json_bytes, set_aside, write_atomically

SCORECARD, PAGE, PDF, README, ARCHIVE = "scorecard.csv", "index.html", "report.pdf", "README.md", "archive.zip"
FINDINGS = "findings.csv"
SWEEP_TABLE, SWEEP_PLOTS = "sweep.csv", ("sweep.pdf", "sweep.png")
LIST = ".reports.json"
#: After a paper's key.
FOR_MANUSCRIPT = "-results.tex"

#: A paper's key, or "" for the folder itself -> a digest of what there is to report on it.
State = Mapping[str, str]


class Entry(NamedTuple):
    state: State
    #: Digests of what harepro may have left in the file. Release 0.1.0 kept none, and no state by paper.
    contents: list[str]


def _still_ours(folder: Path, listed: Mapping[str, Entry]) -> dict[str, str]:
    """Name -> digest, of the listed files that are as harepro left them."""
    found = {name: file_digest(folder / name) for name in listed if (folder / name).is_file()}
    return {name: each for name, each in found.items() if not listed[name].contents or each in listed[name].contents}


def put(folder: Path, files: Mapping[str, bytes], state: State) -> None:
    """Write reports on the outputs in `state`, and delete ours that describe outputs which have changed or gone.

    The caller has locked `folder`. A file that someone else wrote or edited is renamed, never overwritten or deleted.
    """

    def is_current(described: State) -> bool:
        unchanged = (state.get(key, then) == then and (folder / key).is_dir() for key, then in described.items())
        return bool(described) and all(unchanged)

    listed, new = written(folder), {name: Entry(state, [digest(content)]) for name, content in files.items()}
    kept = {name: entry for name, entry in listed.items() if name not in files and is_current(entry.state)}
    ours = _still_ours(folder, {name: entry for name, entry in listed.items() if name not in kept})
    for name in {*listed, *files} - {*kept, *ours}:
        if (folder / name).exists():
            set_aside(folder / name)
    # A report counts as ours from before it is written, and as current only from after.
    pending = {
        name: Entry({}, [ours[name], *entry.contents] if name in ours else entry.contents)
        for name, entry in new.items()
    }
    write_atomically(folder / LIST, json_bytes(listed | pending))
    for name, content in files.items():
        write_atomically(folder / name, content)
    for name in ours.keys() - files.keys():
        (folder / name).unlink()
    write_atomically(folder / LIST, json_bytes(kept | new))


def written(folder: Path) -> dict[str, Entry]:
    with suppress(OSError, ValueError, AttributeError, LookupError, TypeError):
        listed = json.loads((folder / LIST).read_bytes())
        return {
            name: Entry({}, []) if isinstance(each, str) else Entry(dict(each[0]), list(each[1]))
            for name, each in listed.items()
            if Path(name).name == name
        }
    return {}


def page_covers(folder: Path, keys: Iterable[str]) -> bool:
    """It may be on other papers in the same folder."""
    entry = written(folder).get(PAGE)
    return entry is not None and (folder / PAGE).exists() and set(keys) <= entry.state.keys()


def clear(folder: Path) -> int:
    """Delete our reports, and return how many there were."""
    names = _still_ours(folder, written(folder))
    for name in (*names, LIST):
        (folder / name).unlink(missing_ok=True)
    return len(names)
