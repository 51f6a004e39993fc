"""The options that several commands share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

Papers = Annotated[list[str] | None, Argument(metavar="[PAPER]...", help="Keys from `harepro list`; by default all.")]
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
    """Rewrite `--only a b` as `--only a --only b`, which is the only form that the parser knows."""
    spread: list[str] = []
    for word in arguments:
        if spread[-2:-1] in (["--only"], ["--set"], ["--grid"]) and not word.startswith("-") and not _is_paper(word):
            spread.append(spread[-2])
        spread.append(word)
    return spread


def _is_paper(word: str) -> bool:
    from harepro.papers import KEYS

    return word in KEYS


def make_request(papers: list[str] | None, only: list[str] | None, changes: list[str] | None, **options: Any) -> Any:
    from harepro.runner.request import Request
    from harepro.runner.settings import from_words

    settings = {setting.name: setting.value for setting in from_words(changes or [])}
    return Request(papers=papers or (), only=only or (), changes=settings, **options)
