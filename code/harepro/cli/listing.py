"""What the commands print, other than verdicts."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from harepro.cli.text import columns, first_few, wrap
from harepro.publish.display import plain_lines
from harepro.publish.latexmk import TexError

if TYPE_CHECKING:
    from harepro.audit.diff import FolderDiff
    from harepro.publish.typeset import Layout
    from harepro.runner.doctor import Diagnosis
    from harepro.runner.fetch import Fetched
    from harepro.runner.reports import Documents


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


def show_diagnoses(diagnoses: Iterable[Diagnosis]) -> None:
    for each in diagnoses:
        wrap(each.text, f"{'ok' if each.fine else 'note':5}{each.topic:14} ", " " * 20)


def show_documents(documents: Documents) -> bool:
    """Returns False after a TeX error. A machine without TeX has done all that it can."""
    for path in documents.written:
        print(f"Wrote {path}")
    if documents.left_out:
        print(f"Left out: {', '.join(documents.left_out)}. For all in one, name each paper by its key or its ./FOLDER.")
    if documents.tex_problem:
        print(f"harepro: no report.pdf: {documents.tex_problem}", file=sys.stderr)
    return not isinstance(documents.tex_problem, TexError)


def show_table(layout: Layout) -> None:
    print(*(f"  {line}" for line in plain_lines(layout)), sep="\n")
