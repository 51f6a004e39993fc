"""The commands and their options. Each imports what it needs, so that `--help` answers at once."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Exit, Option

from harepro import __version__

__all__: list[str] = []

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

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


def _show_version(asked: bool) -> None:
    if asked:
        print(f"harepro {__version__}")
        raise Exit


@app.callback()
def _harepro(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Re-compute household-macro papers, and say number by number whether they reproduce.

    Exit status: 0 fine; 1 a verification or a step failed; 2 wrong usage or bad input.
    """


def _request(papers: list[str] | None, only: list[str] | None, changes: list[str] | None, **options: Any) -> Any:
    from harepro.runner.request import Request
    from harepro.runner.settings import from_words

    settings = {setting.name: setting.value for setting in from_words(changes or [])}
    return Request(papers=papers or (), only=only or (), changes=settings, **options)


@app.command()
def run(
    papers: Papers = None,
    profile: RunProfile = "min",
    only: Only = None,
    changes: Set = None,
    config: Config = None,
    out: NewOut = None,
    data: Data = DATA,
    jobs: Jobs = None,
    no_cache: NoCache = False,
    allow_changed_data: ChangedData = False,
) -> None:
    """Compute papers, write their exhibits, and give both verdicts."""
    from harepro.cli import progress, summary
    from harepro.runner.run import run

    request = _request(
        papers, only, changes, profile=profile, config=config, out=out, data=data, jobs=jobs,
        cache=not no_cache, allow_changed_data=allow_changed_data,
    )  # fmt: skip
    with progress.steps() as observer:
        report = run(request, observer)
    summary.show_report(report)
    raise Exit(0 if report.ok else 2 if any(failure.bad_input for failure in report.failures.values()) else 1)


@app.command("list")
def list_(paper: Annotated[str | None, Argument(metavar="[PAPER]")] = None) -> None:
    """Show the papers, or one paper's exhibits, steps and parameters."""
    from harepro import papers
    from harepro.cli import listing

    if paper is None:
        listing.show_papers(papers.load_all())
    else:
        listing.show_paper(papers.load(paper))


@app.command()
def verify(
    papers: Papers = None,
    profile: StoredProfile = "min",
    out: Out = OUTPUTS,
    as_json: Annotated[bool, Option("--json", help="Print every verdict and every row as JSON.")] = False,
    strict: Annotated[
        bool, Option("--strict", help="Demand `identical` where the host's fingerprint matches.")
    ] = False,
) -> None:
    """Hash the outputs at hand, and give both verdicts."""
    from harepro.cli import summary
    from harepro.papers import load_all
    from harepro.runner.verify import profile_folder, verify

    load_all(papers or ())
    folder = profile_folder(out, profile)
    verdicts = verify(folder, papers or ())
    ok = all(each.strictly_ok if strict else each.ok for each in verdicts)
    if as_json:
        by_paper = {each.paper.key: each.to_json() for each in verdicts}
        print(json.dumps({"format": 1, "ok": ok, "profile": folder.name, "papers": by_paper}, indent=1))
    else:
        summary.show_verdicts(folder, verdicts, ok)
    raise Exit(0 if ok else 1)


@app.command()
def diff(
    first: Annotated[Path, Argument(metavar="DIR_A")],
    second: Annotated[Path, Argument(metavar="DIR_B")],
    everything: Annotated[bool, Option("--all", help="List every difference, not just the first ones.")] = False,
) -> None:
    """Show which files and numbers differ between two runs. Exit status 1 if any do."""
    from harepro.audit.diff import diff
    from harepro.cli import listing

    differences = diff(first, second)
    listing.show_diff(differences, limit=None if everything else 15)
    raise Exit(1 if any(differences) else 0)


@app.command("data")
def data_(
    papers: Papers = None,
    data: Data = DATA,
    mirror: Annotated[
        str | None, Option("--from", metavar="DIR_OR_URL", help="A mirror laid out KEY/FILE; or $HAREPRO_DATA_MIRROR.")
    ] = None,
    extended: Annotated[bool, Option("--extended", help="Also the large files that cannot be pinned.")] = False,
) -> None:
    """Fetch and check the public input files."""
    from harepro.cli import listing, progress
    from harepro.datasets.download import Downloader
    from harepro.runner.fetch import fetch

    with progress.transfers() as report:
        downloader = Downloader(mirror or os.environ.get("HAREPRO_DATA_MIRROR"), progress=report)
        ok = listing.show_fetched(fetch(papers or (), data, downloader, extended))
    raise Exit(0 if ok else 1)


@app.command()
def doctor(data: Data = DATA) -> None:
    """Say whether this host will give the reference bits, and what is missing."""
    from harepro.cli import listing
    from harepro.runner.doctor import examine

    listing.show_findings(examine(data))


@app.command()
def clean(
    out: Out = OUTPUTS, cache: Annotated[bool, Option("--cache", help="Also cached steps and kernels.")] = False
) -> None:
    """Delete the outputs that harepro wrote, and no other file."""
    from harepro.runner.clean import clean_cache, clean_outputs

    print(f"Deleted {clean_outputs(out)} files from {out}.")
    if cache:
        print(f"Emptied the cache in {clean_cache()}.")


@app.command()
def reference(
    papers: Papers = None,
    profile: StoredProfile = "min",
    out: Out = OUTPUTS,
    new_fingerprint: Annotated[bool, Option("--new-fingerprint", help="Adopt this host's fingerprint.")] = False,
) -> None:
    """For maintainers: make the outputs at hand the reference run."""
    from harepro.runner.verify import profile_folder, refresh_reference, verify

    verdicts = verify(profile_folder(out, profile), papers or ())
    refresh_reference(verdicts, new_fingerprint)
    print(f"Refreshed the reference of {', '.join(each.paper.key for each in verdicts)}. Say why in the commit.")
