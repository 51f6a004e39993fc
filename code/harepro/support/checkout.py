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


def commit() -> str | None:
    """The checkout's or the image's, marked if the code was edited since; None for an installed wheel."""
    checkout = PACKAGE_ROOT.parents[1]

    def git(*arguments: str) -> str:
        command = ["git", "--no-optional-locks", *arguments]
        return subprocess.run(command, cwd=checkout, capture_output=True, text=True, check=True).stdout.strip()

    with suppress(OSError, subprocess.CalledProcessError):
        if (checkout / ".git").exists():
            return git("rev-parse", "HEAD") + ("-edited" if git("status", "--porcelain", "code/harepro") else "")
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
