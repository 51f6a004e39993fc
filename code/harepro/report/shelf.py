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


def put(folder: Path, files: Mapping[str, bytes], state: str) -> None:
    """Write reports on the outputs whose digest is `state`, and delete ours that describe other outputs.

    The caller has locked `folder`. A file of the same name that is not ours is renamed, not overwritten.
    """
    ours = written(folder)
    for name in files:
        if name not in ours and (folder / name).exists():
            set_aside(folder / name)
    # A report counts as ours from before it is written, and as current only from after.
    write_atomically(folder / LIST, json_bytes(ours | dict.fromkeys(files, "")))
    for name, content in files.items():
        write_atomically(folder / name, content)
    # A manuscript's numbers describe one paper, and are written anew whenever that one is run.
    kept = {name: described for name, described in ours.items() if described == state or name.endswith(FOR_MANUSCRIPT)}
    current = kept | dict.fromkeys(files, state)
    for name in ours.keys() - current.keys():
        (folder / name).unlink(missing_ok=True)
    write_atomically(folder / LIST, json_bytes(current))


def written(folder: Path) -> dict[str, str]:
    """Name -> the state of the outputs that it describes."""
    with suppress(OSError, ValueError, AttributeError):
        listed = json.loads((folder / LIST).read_bytes())
        return {name: state for name, state in listed.items() if Path(name).name == name}
    return {}


def page_covers(folder: Path, keys: Iterable[str]) -> bool:
    """It may be on other papers in the same folder."""
    with suppress(OSError):
        page = (folder / PAGE).read_bytes()
        return all(f'id="{key}"'.encode() in page for key in keys)
    return False


def clear(folder: Path) -> int:
    """Delete our reports, and return how many there were."""
    names = [name for name in written(folder) if (folder / name).exists()]
    for name in (*names, LIST):
        (folder / name).unlink(missing_ok=True)
    return len(names)
