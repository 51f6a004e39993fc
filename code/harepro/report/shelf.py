"""Reports in a folder that users may write to as well. A hidden list says which files harepro wrote, and from what."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from harepro.support.files import json_bytes, set_aside, write_atomically

SCORECARD, PAGE, PDF, README, ARCHIVE = "scorecard.csv", "index.html", "report.pdf", "README.md", "archive.zip"
FINDINGS = "findings.csv"
SWEEP_TABLE, SWEEP_PLOTS = "sweep.csv", ("sweep.pdf", "sweep.png")
LIST = ".reports.json"
#: After a paper's key.
FOR_MANUSCRIPT = "-results.tex"

#: A paper's key, or "" for the folder itself -> a digest of its outputs.
State = Mapping[str, str]


def put(folder: Path, files: Mapping[str, bytes], state: State) -> None:
    """Write reports on the outputs in `state`, and delete ours that describe outputs which have changed or gone.

    The caller has locked `folder`. A file of the same name that is not ours is renamed, not overwritten.
    """

    def is_current(described: State) -> bool:
        unchanged = (state.get(key, then) == then and (folder / key).is_dir() for key, then in described.items())
        return bool(described) and all(unchanged)

    ours = written(folder)
    for name in files:
        if name not in ours and (folder / name).exists():
            set_aside(folder / name)
    # A report counts as ours from before it is written, and as current only from after.
    write_atomically(folder / LIST, json_bytes(ours | {name: {} for name in files}))
    for name, content in files.items():
        write_atomically(folder / name, content)
    current = {name: each for name, each in ours.items() if is_current(each)} | dict.fromkeys(files, state)
    for name in ours.keys() - current.keys():
        (folder / name).unlink(missing_ok=True)
    write_atomically(folder / LIST, json_bytes(current))


def written(folder: Path) -> dict[str, State]:
    """Name -> the outputs that it describes. Release 0.1.0 kept one digest of them all, which names none."""
    with suppress(OSError, ValueError, AttributeError):
        listed = json.loads((folder / LIST).read_bytes()).items()
        return {name: each if isinstance(each, dict) else {} for name, each in listed if Path(name).name == name}
    return {}


def page_covers(folder: Path, keys: Iterable[str]) -> bool:
    """It may be on other papers in the same folder."""
    return (folder / PAGE).exists() and set(keys) <= written(folder).get(PAGE, {}).keys()


def clear(folder: Path) -> int:
    """Delete our reports, and return how many there were."""
    names = [name for name in written(folder) if (folder / name).exists()]
    for name in (*names, LIST):
        (folder / name).unlink(missing_ok=True)
    return len(names)
