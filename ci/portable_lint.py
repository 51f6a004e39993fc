"""Names each line of the papers, and of what they compute with, that is not portable arithmetic."""

import argparse
import sys
from pathlib import Path

from harepro.guard.lint import COMPUTING, faults, files_at

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, default=COMPUTING, help="by default, all that computes")
    paths = parser.parse_args().paths
    for path in paths:
        if not any(file.suffix == ".py" and file.is_file() for file in files_at([path])):
            parser.error(f"there is no Python file at {path}")
    try:
        found = faults(paths)
    except SyntaxError as error:
        parser.error(f"{error.filename}:{error.lineno}: {error.msg}")
    print(*found, f"Not portable: {len(found)}; see docs/bit-identity.md" if found else "All portable", sep="\n")
    sys.exit(bool(found))
