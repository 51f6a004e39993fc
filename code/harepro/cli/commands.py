"""The commands and their options. Each imports what it needs, so that `--help` answers at once."""

import json
import os
import shlex
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Exit, Option

from harepro import __version__
from harepro.cli import benchmark
from harepro.cli.options import (
    DATA,
    OUTPUTS,
    ChangedData,
    Cluster,
    Config,
    Data,
    Jobs,
    NewOut,
    NoCache,
    Only,
    Out,
    Papers,
    RunProfile,
    Set,
    StoredProfile,
    make_request,
    stored_run,
)
from harepro.support.errors import InputError

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.add_typer(benchmark.app, name="benchmark")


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
    scheduler: Cluster = None,
    no_cache: NoCache = False,
    allow_changed_data: ChangedData = False,
    refine: Annotated[bool, Option("--refine", help="Also at finer numerical settings; say what moves.")] = False,
) -> None:
    """Compute papers, write their exhibits, and give both verdicts. Under --only or --set, print the numbers too."""
    from harepro.ask import progress
    from harepro.cli import answers, summary
    from harepro.runner.run import run_and_keep

    request = make_request(
        papers, only, changes, profile=profile, config=config, out=out, data=data, jobs=jobs,
        scheduler=scheduler, cache=not no_cache, allow_changed_data=allow_changed_data, refine=refine,
    )  # fmt: skip
    with progress.steps() as observer:
        report, work = run_and_keep(request, observer)
    answers.show_answers(report, work, asked=bool(only))
    summary.show_report(report)
    raise Exit(0 if report.ok else 2 if any(failure.bad_input for failure in report.failures.values()) else 1)


@app.command("list")
def list_(
    paper: Annotated[str | None, Argument(metavar="[PAPER]")] = None,
    words: Annotated[list[str] | None, Argument(metavar="[WORD]...")] = None,
    everything: Annotated[bool, Option("--all", help="List every result that matches, not just the first.")] = False,
) -> None:
    """Show the papers; one paper's exhibits, steps and parameters; or all of it that has these words."""
    from harepro import papers
    from harepro.cli import contents

    if paper is None:
        contents.show_papers(papers.load_all())
    elif words and paper not in papers.KEYS and not papers.is_path(paper) and not Path(paper).is_dir():
        raise InputError(f"unknown paper {paper!r}: name one of {', '.join(papers.KEYS)} before the words")
    elif words:
        contents.show_matches(papers.load(paper), words, limit=None if everything else 30)
    else:
        contents.show_paper(papers.load(paper))


@app.command()
def verify(
    papers: Papers = None,
    profile: StoredProfile = "min",
    out: Out = OUTPUTS,
    as_json: Annotated[bool, Option("--json", help="Print every verdict and every row as JSON.")] = False,
    strict: Annotated[
        bool, Option("--strict", help="Demand `identical` where the host's fingerprint matches.")
    ] = False,
    identical: Annotated[bool, Option("--identical", help="Demand `identical`, whatever the fingerprint.")] = False,
) -> None:
    """Hash the outputs at hand, and give both verdicts."""
    from harepro.cli import summary
    from harepro.runner.verify import judge_all

    folder, named = stored_run(out, profile, papers)
    verdicts = judge_all(folder, named)
    ok = all(each.identical if identical else each.strictly_ok if strict else each.ok for each in verdicts)
    if as_json:
        by_paper = {each.paper.key: each.to_json() for each in verdicts}
        print(json.dumps({"format": 1, "ok": ok, "profile": folder.name, "papers": by_paper}, indent=1))
    else:
        summary.show_verdicts(folder, verdicts, ok)
        if not ok and all(each.ok for each in verdicts):
            print(
                f"It fails only because {'--identical' if identical else '--strict'} demands the verdict `identical`."
            )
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
    from harepro.ask import progress
    from harepro.cli import listing
    from harepro.datasets.download import Downloader
    from harepro.runner.fetch import fetch

    with progress.transfers() as report:
        downloader = Downloader(mirror or os.environ.get("HAREPRO_DATA_MIRROR"), progress=report)
        ok = listing.show_fetched(fetch(papers or (), data, downloader, extended))
    raise Exit(0 if ok else 1)


@app.command()
def docs(papers: Papers = None, profile: StoredProfile = "min", out: Out = OUTPUTS) -> None:
    """Write report.pdf, index.html, the data editors' README and the workbooks from the outputs at hand."""
    from harepro.cli import listing
    from harepro.runner.reports import write_documents

    raise Exit(0 if listing.show_documents(write_documents(*stored_run(out, profile, papers))) else 1)


@app.command()
def archive(papers: Papers = None, profile: StoredProfile = "min", out: Out = OUTPUTS) -> None:
    """Pack the outputs, checksums and reports into one zip for a journal's deposit."""
    from harepro.cli import listing
    from harepro.runner.reports import write_archive

    path, documents = write_archive(*stored_run(out, profile, papers))
    ok = listing.show_documents(documents)
    print(f"Wrote {path}")
    raise Exit(0 if ok else 1)


@app.command()
def sweep(
    paper: Annotated[str, Argument(metavar="PAPER")],
    grid: Annotated[
        list[str], Option(metavar="NAME=V1,V2,... ...", help="Values of a parameter; all combinations run.")
    ],
    only: Only = None,
    profile: RunProfile = "min",
    changes: Set = None,
    config: Config = None,
    out: Out = OUTPUTS,
    data: Data = DATA,
    jobs: Jobs = None,
    scheduler: Cluster = None,
) -> None:
    """Compute a paper's numbers over a grid of parameter values, as a tidy CSV and a plot."""
    from harepro.ask import progress
    from harepro.cli import answers
    from harepro.runner.settings import grid_from_words
    from harepro.runner.sweep import sweep

    request = make_request(
        [paper], only, changes, profile=profile, config=config, out=out, data=data, jobs=jobs, scheduler=scheduler
    )
    with progress.steps() as observer:
        swept = sweep(request, grid_from_words(grid), observer)
    raise Exit(0 if answers.show_sweep(swept) else 1)


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def worker(context: typer.Context, address: Annotated[str, Argument(metavar="ADDRESS")], jobs: Jobs = None) -> None:
    """Start single-threaded Dask workers for the scheduler at ADDRESS. Other options go to `dask worker`."""
    from harepro.pipeline.cluster import become_workers
    from harepro.pipeline.host import workers_that_fit

    become_workers(address, jobs or workers_that_fit(), context.args)


@app.command()
def doctor(papers: Papers = None, data: Data = DATA) -> None:
    """Say whether this host will give the reference bits, and what is missing."""
    from harepro.cli import listing
    from harepro.runner.doctor import examine

    listing.show_diagnoses(examine(data, papers or ()))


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
    """Make the outputs at hand the reference run: of your ./FOLDER or, for maintainers, of harepro's papers."""
    from harepro.audit.reference import reference_folder
    from harepro.runner.reports import write_summaries
    from harepro.runner.verify import judge_all, refresh_reference

    folder, named = stored_run(out, profile, papers)
    verdicts = judge_all(folder, named)
    refresh_reference(verdicts, new_fingerprint)
    write_summaries(folder, named=named)
    for each in verdicts:
        print(f"Stored in {reference_folder(each.paper, folder.name)}. Commit it, and say why if numbers moved.")


@app.command()
def new(name: Annotated[Path, Argument(metavar="NAME")]) -> None:
    """Write ./NAME, a small paper that runs as it is, with a Makefile, a Dockerfile and tests."""
    from harepro.project.new import write_project

    write_project(name)
    address = shlex.quote(os.path.join(".", name))  # noqa: PTH118
    print(f"Wrote {address}. Start from its README.md and paper.py, or run it as it is: harepro run {address}")


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def portable(context: typer.Context, folder: Annotated[str, Argument(metavar="./FOLDER")]) -> None:
    """Would this paper have the same bytes on any host? Name the lines in the way. Options go to `run`."""
    from harepro.guard.verdict import is_portable
    from harepro.papers import load

    raise Exit(0 if is_portable(load(folder), context.args) else 1)
