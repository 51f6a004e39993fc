"""Files that live at the top of a checkout, and that a wheel carries inside the package."""

from pathlib import Path

from harepro.support.sources import PACKAGE_ROOT


def shipped(name: str) -> Path:
    """`name` is a path from the top of the repository, listed under force-include in pyproject.toml."""
    packaged = PACKAGE_ROOT / "_shipped" / name
    return packaged if packaged.exists() else PACKAGE_ROOT.parents[1] / name
