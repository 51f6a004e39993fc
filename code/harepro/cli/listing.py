"""What the commands print, other than verdicts."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from harepro.audit.record import by_check
from harepro.cli.text import columns, first_few, wrap
from harepro.pipeline.parameters import declarations, spell
from harepro.pipeline.plan import PROFILES, Paper
from harepro.pipeline.selection import smallest_profile
from harepro.publish.latexmk import TexError
from harepro.publish.text import to_plain

if TYPE_CHECKING:
    from harepro.audit.diff import FolderDiff
    from harepro.publish.typeset import Layout
    from harepro.runner.doctor import Finding
    from harepro.runner.fetch import Fetched
    from harepro.runner.reports import Documents
    from harepro.runner.sweep import Sweep


def show_papers(papers: Sequence[Paper[Any]]) -> None:
    columns([[paper.key, f"{paper.authors}: {paper.title}"] for paper in papers], indent="")


def show_paper(paper: Paper[Any]) -> None:
    plan = paper.plan("max")
    wrap(f"{paper.authors}: {paper.title}")
    print("\nExhibits, with the smallest profile that makes each")
    columns([[each.ids[0], smallest_profile(each), to_plain(each.title)] for each in plan.outputs if each.title])
    print("\nResults (--only takes an exhibit, or any start of a result's id)")
    stems = dict.fromkeys(name.split(".")[0] for each in plan.outputs if each.title is None for name in each.ids)
    wrap(", ".join(stems), "  ")
    print("\nSteps")
    endings = {each.step for each in plan.outputs}
    wrap(", ".join(name for name, step in plan.steps.items() if step not in endings), "  ")
    print("\nParameters (change them with --set NAME=VALUE or --config FILE)")
    for name, declaration in declarations(paper.profiles["min"]).items():
        values = {profile: spell(getattr(paper.profiles[profile], name)) for profile in PROFILES}
        varies = len(set(values.values())) > 1
        print(
            f"  {name} =", ", ".join(f"{v} ({profile})" for profile, v in values.items()) if varies else values["min"]
        )
        wrap(f"{declaration.meaning}; {declaration.domain}", " " * 6, " " * 6)


def show_diff(differences: Sequence[FolderDiff], limit: int | None) -> None:
    for each in differences:
        if not each:
            print(f"{each.name}: identical")
            continue
        if each.one_sided:
            print(f"{each.name}: only in {'A' if each.only_first else 'B'}: the whole paper")
            continue
        print(f"{each.name}: {len(each.files):,} files and {len(each.numbers):,} numbers differ")
        if all(each.versions) and len(set(each.versions)) > 1:
            print("  A was made by harepro {} and B by {}; numbers can move between versions".format(*each.versions))
        for heading, names in (("files", each.files), ("only in A", each.only_first), ("only in B", each.only_second)):
            if names:
                wrap(", ".join(first_few(names, limit)), f"  {heading}: ", "    ")
        if shown := each.numbers[:limit]:
            rows = [
                [c.id, f"{c.first:.10g}", f"{c.second:.10g}", f"{c.second - c.first:+.3g}", f"{c.relative:.2g}"]
                for c in shown
            ]
            columns([["number", "A", "B", "B - A", "relative"], *rows], right=range(1, 5))
        if len(shown) < len(each.numbers):
            print(f"  and {len(each.numbers) - len(shown):,} smaller changes, which --all lists")


def show_fetched(reports: Iterable[Fetched]) -> bool:
    """Returns whether every file is now there."""
    failures = count = 0
    for each in reports:
        count += 1
        print(f"{each.status:8} {each.path}" + (f" ({each.remark})" if each.remark and each.status != "failed" else ""))
        if each.status == "failed":
            failures += 1
            checksum = f" Its sha256 must be {each.source.sha256}." if each.source.sha256 else ""
            print(
                f"  {each.remark}\n  To fetch it by hand, save {each.source.url} as {each.path}.{checksum}",
                file=sys.stderr,
            )
    print(f"{failures} of {count} files could not be fetched." if failures else f"All {count} files are in place.")
    return not failures


def show_findings(findings: Iterable[Finding]) -> None:
    for each in findings:
        wrap(each.text, f"{'ok' if each.fine else 'note':5}{each.topic:15}", " " * 20)


def show_documents(documents: Documents) -> bool:
    """Returns False after a TeX error. A machine without TeX has done all that it can."""
    for path in documents.written:
        print(f"Wrote {path}")
    if documents.tex_problem:
        print(f"harepro: no report.pdf: {documents.tex_problem}", file=sys.stderr)
    return not isinstance(documents.tex_problem, TexError)


def show_sweep(sweep: Sweep) -> bool:
    """Returns whether every point succeeded."""
    failed = [point for point in sweep.points if point.errors]
    lines = [f"{', '.join(f'{k}={spell(v)}' for k, v in point.values.items())}: {point.errors[0]}" for point in failed]
    for line in first_few(lines, 5):
        print(f"harepro: {line}", file=sys.stderr)
    for caveat in by_check([each for point in sweep.points for each in point.caveats]):
        count = sum(any(each["check"] == caveat["check"] for each in point.caveats) for point in sweep.points)
        print(f"warning: at {count} of the points, and at worst: {caveat['message']}")
    print(f"{len(sweep.points) - len(failed)} of {len(sweep.points)} points succeeded. Table and plot: {sweep.folder}/")
    return not failed


def show_table(layout: Layout) -> None:
    body = [layout["header"], *(row for row in layout["rows"] if not isinstance(row, str))]
    widths = [max(map(len, column)) for column in zip(*body, strict=True)]
    for row in [layout["header"], *layout["rows"]]:
        cells = zip(row, widths, layout["alignment"], strict=False)
        print(row if isinstance(row, str) else "".join(f"  {c:{'<' if a == 'l' else '>'}{w}}" for c, w, a in cells))
