"""The files that stand beside the papers' folders and speak of them all."""

from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from harepro import papers
from harepro.audit.scorecard import Score
from harepro.audit.verdicts import Verdicts, judge
from harepro.publish.folder import locked, write_report
from harepro.publish.text import csv_bytes

__all__: list[str] = []

SCORECARD = "scorecard.csv"
REPORTS = (SCORECARD,)


def write_reports(folder: Path, fresh: Sequence[Verdicts] = ()) -> None:
    """Write them for every paper in `folder` (OUT/PROFILE). `fresh` are verdicts that need not be reached again."""
    known = {each.paper.key: each for each in fresh}
    with locked(folder):
        present = [key for key in papers.KEYS if (folder / key).is_dir()]
        verdicts = [known.get(key) or judge(papers.load(key), folder / key) for key in present]
        rows = [[each.paper.key, *vars(row).values()] for each in verdicts for row in each.scores]
        write_report(folder / SCORECARD, csv_bytes([["paper", *(each.name for each in fields(Score))], *rows]))
