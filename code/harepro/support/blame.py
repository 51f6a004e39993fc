"""An exception as the author of a paper needs to see it: with their own lines, and none of ours."""

import traceback
from pathlib import Path

from harepro.support.errors import HareproError, InputError
from harepro.support.mounts import MOUNTED


def own_lines(error: BaseException) -> str:
    """Empty if it did not pass through an author's folder."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if _is_own(frame.filename)]
    if isinstance(error, SyntaxError) and _is_own(error.filename or ""):
        frames.append(traceback.FrameSummary(str(error.filename), error.lineno, "<module>", line=error.text))
    return "".join(["In the paper's code:\n", *traceback.format_list(frames)]) if frames else ""


def in_words(error: BaseException) -> str:
    said = f"{type(error).__name__}: {error}"
    for package in MOUNTED:
        said = said.replace(f"{package}.", "")
    if isinstance(error, ModuleNotFoundError):
        return f"{said}: if it is a library, install it, or add it to requirements.in and run `make lock`"
    return "; ".join([said, *getattr(error, "__notes__", ())])


def as_mistake(error: BaseException) -> HareproError:
    """Our error, with the author's lines as its note."""
    mistake = InputError(str(error) if isinstance(error, HareproError) else in_words(error))
    if lines := own_lines(error):
        mistake.add_note(lines.rstrip())
    return mistake


def _is_own(file: str) -> bool:
    path = Path(file)
    return "site-packages" not in path.parts and any(map(path.is_relative_to, MOUNTED.values()))
