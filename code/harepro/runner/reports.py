"""`harepro docs` and `harepro archive`, and the reports that end every run."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from harepro import papers
from harepro.audit import findings
from harepro.audit.record import papers_in
from harepro.audit.scorecard import Score
from harepro.audit.verdicts import Verdicts, judge
from harepro.pipeline.plan import Paper
from harepro.publish.folder import RECORD, locked
from harepro.publish.latexmk import MissingTexError, TexError
from harepro.publish.text import csv_bytes
from harepro.report import render, shelf
from harepro.report.manuscript import results_tex
from harepro.report.pdf import report_pdf
from harepro.report.view import Chapter
from harepro.report.workbook import workbook
from harepro.support.errors import HareproError, InputError
from harepro.support.files import digest, json_bytes, zip_bytes
from harepro.support.manifest import MANIFEST


@dataclass(frozen=True)
class Documents:
    written: list[Path]
    #: Why there is no PDF, if there is none.
    tex_problem: MissingTexError | TexError | None
    #: The keys of other papers that have outputs in the same folder.
    left_out: tuple[str, ...] = ()


def write_summaries(folder: Path, fresh: Sequence[Verdicts] = (), named: Sequence[Paper[Any]] = ()) -> None:
    """The scorecard, findings and web page of OUT/PROFILE. `fresh` verdicts need not be reached again.

    They are on the authors' papers that are named; and on all of ours there, unless only authors' are named.
    """
    with locked(folder):
        own = [paper for paper in named if paper.home]
        chapters = _chapters(folder, own if own and len(own) == len(named) else [*_ours_in(folder), *own], fresh)
        _shelve(folder, _summaries(folder, chapters), chapters)


def write_documents(folder: Path, named: Sequence[Paper[Any]] = ()) -> Documents:
    """Those, the README, a workbook for each paper and, if TeX allows, the PDF: on the papers named, or on ours."""
    with locked(folder):
        return _write_documents(folder, _chapters(folder, _chosen(folder, named)))


def write_archive(folder: Path, named: Sequence[Paper[Any]] = ()) -> tuple[Path, Documents]:
    """One zip of the outputs and fresh reports. The same outputs give the same bytes; no input file goes in."""
    with locked(folder):
        chapters = _chapters(folder, _chosen(folder, named))
        for chapter in chapters:
            if problems := chapter.verdicts.problems:
                raise HareproError(f"{chapter.key} cannot be archived: {problems[0]}")
            if chapter.verdicts.outdated:
                raise HareproError(f"{chapter.key} cannot be archived: it was edited after this run, so run it again")
        documents = _write_documents(folder, chapters)
        names = [path.name for path in documents.written] + [
            f"{chapter.key}/{name}"
            for chapter in chapters
            if chapter.record
            for name in (*chapter.record.files, MANIFEST, RECORD)
        ]
        members = {f"harepro-outputs/{folder.name}/{name}": (folder / name).read_bytes() for name in sorted(names)}
        shelf.put(folder, {shelf.ARCHIVE: zip_bytes(members)}, _state(chapters))
    return folder / shelf.ARCHIVE, documents


def _write_documents(folder: Path, chapters: list[Chapter]) -> Documents:
    files = _summaries(folder, chapters) | {shelf.README: render.readme(folder.name, chapters)}
    problem = None
    try:
        files[shelf.PDF] = report_pdf(folder.name, chapters)
    except (MissingTexError, TexError) as error:
        problem = error
    names = _shelve(folder, files, chapters, workbooks=True)
    left_out = sorted(set(papers_in(folder)) - {chapter.key for chapter in chapters})
    return Documents([folder / name for name in names], problem, tuple(left_out))


def _ours_in(folder: Path) -> list[Paper[Any]]:
    return list(map(papers.load, papers.present_in(folder)))


def _chosen(folder: Path, named: Sequence[Paper[Any]]) -> Sequence[Paper[Any]]:
    for paper in named:
        if not (folder / paper.key).is_dir():
            raise InputError(f"{folder} holds no outputs of {paper.key}: run it first, or leave it out")
    return named or _ours_in(folder)


def _chapters(folder: Path, chosen: Sequence[Paper[Any]], fresh: Sequence[Verdicts] = ()) -> list[Chapter]:
    known, present = {each.paper.key: each for each in fresh}, (each for each in chosen if (folder / each.key).is_dir())
    return [Chapter(known.get(each.key) or judge(each, folder / each.key, strays=False)) for each in present]


def _summaries(folder: Path, chapters: list[Chapter]) -> dict[str, bytes]:
    rows = [[chapter.key, *vars(row).values()] for chapter in chapters for row in chapter.verdicts.scores]
    judged = [[chapter.key, *each.row().values()] for chapter in chapters for each in chapter.verdicts.findings]
    files = {
        shelf.FINDINGS: csv_bytes([["paper", *findings.COLUMNS], *judged]),
        shelf.SCORECARD: csv_bytes([["paper", *(each.name for each in fields(Score))], *rows]),
        shelf.PAGE: render.web_page(folder.name, chapters),
    }
    if not any(chapter.is_scored for chapter in chapters):
        del files[shelf.SCORECARD]
    return files


def _shelve(folder: Path, files: dict[str, bytes], chapters: list[Chapter], workbooks: bool = False) -> list[str]:
    """Writes these reports on all the chapters, and those on each one alone. Returns their names."""
    state, names = _state(chapters), [*files]
    shelf.put(folder, files, state)
    for chapter in chapters:
        own = {f"{chapter.key}.xlsx": workbook(chapter)} if workbooks and chapter.record else {}
        own |= {chapter.key + shelf.FOR_MANUSCRIPT: results_tex(chapter)} if chapter.paper.home else {}
        if own:
            shelf.put(folder, own, {chapter.key: state[chapter.key]})
            names += own
    return names


def _state(chapters: list[Chapter]) -> shelf.State:
    """The outputs, and all that is concluded from them."""

    def facts(chapter: Chapter) -> list[Any]:
        judged = repr([*(each.row() for each in chapter.verdicts.findings), *chapter.verdicts.scores])
        return [chapter.record and chapter.record.files, chapter.verdict, chapter.warnings, judged]

    return {chapter.key: digest(json_bytes(facts(chapter))) for chapter in chapters}
