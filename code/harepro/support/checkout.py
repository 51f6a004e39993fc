"""Where this copy of harepro came from, and whether it runs in its image."""

import os
import re
import subprocess
from contextlib import suppress
from pathlib import Path

from harepro.support.sources import PACKAGE_ROOT

#: The image sets it, to the commit that it was built from or to nothing.
IMAGE = "HAREPRO_IMAGE_COMMIT"
MOUNTS = Path("/proc/self/mountinfo")


def commit(folder: Path | None = None) -> str | None:
    """Of an author's folder, or of harepro's checkout, or else of the image; marked if the code was edited since."""
    checkout, code = folder or PACKAGE_ROOT.parents[1], "*.py" if folder else "code/harepro"

    def git(*arguments: str) -> str:
        command = ["git", "--no-optional-locks", *arguments]
        return subprocess.run(command, cwd=checkout, capture_output=True, text=True, check=True).stdout.strip()

    with suppress(OSError, subprocess.CalledProcessError):
        if git("ls-files", code) if folder else (checkout / ".git").exists():
            return git("rev-parse", "HEAD") + ("-edited" if git("status", "--porcelain", code) else "")
    return os.environ.get(IMAGE) or None


def stays_in_container(path: Path) -> bool:
    """Whether this is the image, and `path` lies in no folder that was mounted into it."""
    if IMAGE not in os.environ:
        return False
    with suppress(OSError):
        points = [line.split()[4] for line in MOUNTS.read_text(errors="replace").splitlines()]
        plain = (re.sub(r"\\(\d{3})", lambda octal: chr(int(octal[1], 8)), point) for point in points)
        return not any(path.resolve().is_relative_to(point) for point in plain if point != "/")
    return False
