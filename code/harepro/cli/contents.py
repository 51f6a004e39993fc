"""`harepro list`: the papers, and what is in one."""

import difflib
import re
from collections.abc import Iterable, Sequence
from typing import Any

from harepro.ask.search import Entry, exhibits_among, search
from harepro.cli.text import columns, wrap
from harepro.pipeline.parameters import Declaration, spell
from harepro.pipeline.plan import PROFILES, Paper

PARAMETERS = "Parameters (change them with --set NAME=VALUE or --config FILE)"
EXHIBITS = "Exhibits, with the smallest profile that makes each"
RESULTS = "Results (--only takes an exhibit, or any start of a result's id)"


def show_papers(papers: Sequence[Paper[Any]]) -> None:
    columns([[paper.key, f"{paper.authors}: {paper.title}"] for paper in papers], indent="")


def show_paper(paper: Paper[Any]) -> None:
    plan = paper.plan("max")
    wrap(": ".join(filter(None, [paper.authors, paper.title])))
    _show_entries(EXHIBITS, exhibits_among(plan.outputs))
    print(f"\n{RESULTS}")
    stems = dict.fromkeys(name.split(".")[0] for each in plan.outputs if not each.is_exhibit for name in each.ids)
    wrap(", ".join(stems), "  ")
    print("\nSteps")
    endings = {each.step for each in plan.outputs}
    wrap(", ".join(name for name, step in plan.steps.items() if step not in endings), "  ")
    _show_parameters(paper, paper.declarations.values())
    print(f"\nTo search all these, and each result: harepro list {paper.address} WORD")


def show_matches(paper: Paper[Any], words: Sequence[str], limit: int | None) -> None:
    found = search(paper, words)
    if found.parameters:
        _show_parameters(paper, found.parameters)
    _show_entries(EXHIBITS, found.exhibits)
    _show_entries(RESULTS, found.results[:limit])
    if left := len(found.results) - len(found.results[:limit]):
        print(f"  and {left:,} more: add a word, or --all")
    if not (found.parameters or found.exhibits or found.results):
        texts = (f"{each.name} {each.meaning}" for each in paper.declarations.values())
        known = set(re.findall(r"[a-z]+", " ".join(texts).lower()))
        nearest = [each for word in words for each in difflib.get_close_matches(word.lower(), known, 1, 0.75)]
        hint = (
            f"did you mean {' '.join(nearest)!r}?"
            if set(nearest) - {*map(str.lower, words)}
            else "try fewer words, or others."
        )
        print(f"Nothing in {paper.key} matches {' '.join(words)!r}: {hint}")


def _show_parameters(paper: Paper[Any], chosen: Iterable[Declaration]) -> None:
    print(f"\n{PARAMETERS}")
    for each in chosen:
        values = {profile: spell(getattr(paper.profiles[profile], each.name)) for profile in PROFILES}
        varies = len(set(values.values())) > 1
        value = ", ".join(f"{value} ({profile})" for profile, value in values.items()) if varies else values["min"]
        print(f"  {each.name} = {value}")
        wrap(
            f"{each.symbol}: " * bool(each.symbol) + f"{each.meaning}; " * bool(each.meaning) + each.domain,
            " " * 6,
            " " * 6,
        )


def _show_entries(heading: str, entries: Sequence[Entry]) -> None:
    if entries:
        print(f"\n{heading}")
        columns([[each.name, each.profile, each.description] for each in entries])
