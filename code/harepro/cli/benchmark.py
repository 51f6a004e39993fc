"""`harepro benchmark` and its two subcommands."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Exit, Option

from harepro.cli.options import DATA, OUTPUTS, Data, Jobs, Out, RunProfile, make_request

app = typer.Typer(rich_markup_mode=None)

Records = Annotated[Path, Option(metavar="DIR", help="The folder of benchmark records.")]
RECORDS = Path("benchmarks/results")


@app.callback(invoke_without_command=True)
def benchmark(
    context: typer.Context,
    profile: RunProfile = "min",
    paper: Annotated[
        list[str] | None, Option(metavar="KEY", help="Time just this paper, or ./FOLDER; may be repeated.")
    ] = None,
    out: Out = OUTPUTS,
    data: Data = DATA,
    jobs: Jobs = None,
    records: Annotated[
        Path | None, Option(metavar="DIR", help=f"By default {RECORDS}, in ./FOLDER if one is named.")
    ] = None,
) -> None:
    """Time a run from empty caches, and write a record that can be submitted."""
    if context.invoked_subcommand:
        return
    from harepro import papers
    from harepro.ask import progress
    from harepro.cli import summary
    from harepro.runner.benchmark import benchmark

    homes = [each.home.folder for each in papers.load_all(paper or ()) if each.home]
    records = records or Path(*homes[:1], RECORDS)
    with progress.steps() as observer:
        report, path = benchmark(
            make_request(paper, None, None, profile=profile, out=out, data=data, jobs=jobs), records, observer
        )
    summary.show_report(report)
    print(f"Wrote {path}" + "; docs/benchmarks.md says how to submit it." * (not homes))
    raise Exit(0 if report.ok else 1)


@app.command()
def report(out: Out = OUTPUTS, records: Records = RECORDS) -> None:
    """Tabulate and plot all records beside the original packages' times."""
    from harepro.audit.benchmarks import originals
    from harepro.cli import listing
    from harepro.cli.text import columns
    from harepro.runner.benchmark import compare

    table, folder = compare(records, out)
    listing.show_table(table)
    print("\nWhat the originals' times measure:")
    columns([[key, row["what was timed"]] for key, row in originals().items()])
    print(f"The table and a plot are in {folder}/")


@app.command()
def check(files: Annotated[list[Path], Argument(metavar="FILE...")]) -> None:
    """Validate submitted records."""
    from harepro.audit.benchmarks import faults, read_benchmark

    found = {path: faults(read_benchmark(path)) for path in files}
    for path, reasons in found.items():
        print(*(f"{path}: {reason}" for reason in reasons or ["valid"]), sep="\n")
    raise Exit(1 if any(found.values()) else 0)
