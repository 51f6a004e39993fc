"""`harepro portable`: both guards on one paper."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from harepro.guard import lint, shaken
from harepro.guard.runs import ProofError
from harepro.pipeline.plan import Paper


def is_portable(paper: Paper[Any], options: Sequence[str]) -> bool:
    """Prints what it finds. `options` are those of `harepro run`."""
    home = paper.home
    files = [Path(home.address, name) for name in home.code if name.endswith(".py")] if home else [paper.folder.parent]
    beside = {Path(name).parts[0].removesuffix(".py") for name in home.code} if home else set()
    faults = lint.faults(files, beside)
    print("Reading the code finds these lines:" if faults else "Reading the code finds no line in the way.")
    for fault in faults:
        print(f"  {fault}")
    if faults:
        print("The replacements and @rounded are in harepro.numerics: see harepro's docs/bit-identity.md.")
    try:
        unmoved = shaken.is_unmoved([paper.argument, *options], home.folder if home else None)
    except ProofError as error:
        print(f"The shaken run could not be made: {error}")
        if not faults:
            print("Undecided: reading the code alone does not show that a paper is portable.")
            return False
        unmoved = False
    if unmoved and not faults:
        print("Portable: as far as these two checks can tell, its bytes are the same on any host.")
        return True
    print("Not portable: expect `identical` on this host and in the paper's image. Elsewhere, last bits may differ.")
    return False
