"""Finding a paper's parameters, exhibits and results by name and description."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from harepro.audit.reference import stored_ids
from harepro.audit.scorecard import target_rows
from harepro.pipeline import ids
from harepro.pipeline.parameters import Declaration
from harepro.pipeline.plan import PROFILES, Output, Paper, Profile
from harepro.pipeline.selection import smallest_profile
from harepro.publish.text import to_plain


@dataclass(frozen=True)
class Entry:
    name: str
    #: The smallest that makes it.
    profile: Profile
    description: str


@dataclass(frozen=True)
class Found:
    parameters: list[Declaration]
    exhibits: list[Entry]
    results: list[Entry]


def search(paper: Paper[Any], words: Sequence[str]) -> Found:
    """What has all the words, each at the start of one of its own. Case and a plural's s do not count."""
    parts = [part for word in words for part in re.split(r"[\s_]+", word) if part]
    patterns = [re.compile(rf"(?<![^\W_]){re.escape(_singular(part))}", re.IGNORECASE) for part in parts]

    def matches(*texts: str) -> bool:
        return all(any(map(pattern.search, texts)) for pattern in patterns)

    outputs, described = paper.plan("max").outputs, descriptions(paper)
    shown = [(name, each) for each in outputs for name in each.shows]
    shown.sort(key=lambda pair: ids.covers(pair[1].ids[0], pair[0]))  # of two exhibits, the one that it is named after
    titles = ids.Patterns({name: _title(each) for name, each in shown})
    profiles = {name: smallest_profile(each) for each in outputs if not each.is_exhibit for name in each.ids}
    results = (
        Entry(name, profile, described.get(name) or titles.lookup(name) or "")
        for name, profile in _spelt_out(paper, profiles).items()
    )
    return Found(
        [each for each in paper.declarations.values() if matches(each.name, each.meaning, each.symbol)],
        [each for each in exhibits_among(outputs) if matches(each.name, each.description)],
        sorted(
            (each for each in results if matches(each.name, each.description)),
            key=lambda each: (PROFILES.index(each.profile), each.name not in described),  # the plainest first
        ),
    )


def exhibits_among(outputs: Sequence[Output]) -> list[Entry]:
    return [Entry(each.ids[0], smallest_profile(each), _title(each)) for each in outputs if each.is_exhibit]


def descriptions(paper: Paper[Any]) -> dict[str, str]:
    return {row["id"]: row["description"] for row in target_rows(paper)}


def _title(exhibit: Output) -> str:
    return to_plain(exhibit.title or "")


def _singular(word: str) -> str:
    return word.removesuffix("s") if len(word) > 3 else word


def _spelt_out(paper: Paper[Any], profiles: dict[str, Profile]) -> dict[str, Profile]:
    """Each id -> its profile. The reference runs say which ids a pattern stands for."""
    patterns, under = ids.Patterns({name: name for name in profiles}), {name: list[str]() for name in profiles}
    for name in stored_ids(paper):
        if pattern := name if name in under else patterns.lookup(name):
            under[pattern].append(name)
    return {name: profiles[pattern] for pattern, names in under.items() for name in names or [pattern]}
