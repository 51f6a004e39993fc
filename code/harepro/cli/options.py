"""The options that several commands share."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

Papers = Annotated[list[str] | None, Argument(metavar="[PAPER]...", help="A key, or ./FOLDER; by default all five.")]
RunProfile = Annotated[str, Option(metavar="P", help="min: main exhibits, no data. full: all. max: robustness too.")]
StoredProfile = Annotated[str, Option(metavar="P", help="min, full, max, or latest for the one that was run last.")]
Only = Annotated[list[str] | None, Option(metavar="NAME ...", help="Just the exhibits and results NAME and NAME.*")]
Set = Annotated[list[str] | None, Option("--set", metavar="NAME=VALUE ...", help="Change parameters.")]
Config = Annotated[Path | None, Option(metavar="FILE", help="Change parameters, from TOML or a Fortran namelist.")]
NewOut = Annotated[Path | None, Option(metavar="DIR", help="Output folder; by default outputs, or one within it.")]
Out = Annotated[Path, Option(metavar="DIR", help="Output folder.")]
Data = Annotated[Path, Option(metavar="DIR", help="Data folder.")]
Jobs = Annotated[int | None, Option(metavar="N", min=1, max=1024, help="Worker processes; by default one a core.")]
Cluster = Annotated[str | None, Option(metavar="ADDRESS", help="Compute on the workers of this Dask scheduler.")]
NoCache = Annotated[bool, Option("--no-cache", help="Compute every step afresh, and store none.")]
ChangedData = Annotated[bool, Option("--allow-changed-data", help="Read data files that lack their pinned hashes.")]

OUTPUTS, DATA = Path("outputs"), Path("data")


def spread_values(arguments: Sequence[str]) -> list[str]:
    """The parser knows only `--only a --only b` for `--only a b`, and `benchmark --paper ./a` for `benchmark ./a`."""
    spread: list[str] = []
    for word in arguments:
        if spread[-2:-1] in (["--only"], ["--set"], ["--grid"]) and not word.startswith("-") and not _is_paper(word):
            spread.append(spread[-2])
        elif spread[:1] == ["benchmark"] and _is_folder(word) and not (spread[-1][:2] == "--" or "check" in spread):
            spread.append("--paper")
        spread.append(word)
    return spread


def _is_paper(word: str) -> bool:
    from harepro.papers import KEYS

    return word in KEYS or _is_folder(word)


def _is_folder(word: str) -> bool:
    from harepro.papers import is_path

    return is_path(word) and not re.match(r"-|\w[^/]*=", word)  # and no setting, such as share=2/3


def stored_run(out: Path, profile: str, papers: list[str] | None) -> tuple[Path, list[Any]]:
    """OUT/PROFILE, and the papers that were named."""
    from harepro.papers import load_all
    from harepro.runner.verify import profile_folder

    named = load_all(papers) if papers else []
    return profile_folder(out, profile, named), named


def make_request(papers: list[str] | None, only: list[str] | None, changes: list[str] | None, **options: Any) -> Any:
    from harepro.runner.request import Request
    from harepro.runner.settings import from_words

    settings = {setting.name: setting.value for setting in from_words(changes or [])}
    return Request(papers=papers or (), only=only or (), changes=settings, **options)
