"""Finding a paper's parameters, exhibits and results by name and description."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from harepro.audit.reference import stored_ids
from harepro.audit.scorecard import target_rows
from harepro.pipeline import ids
from harepro.pipeline.parameters import Declaration, declarations
from harepro.pipeline.plan import PROFILES, Paper
from harepro.pipeline.selection import smallest_profile
from harepro.publish.text import to_plain


@dataclass(frozen=True)
class Entry:
    name: str
    #: The smallest that makes it.
    profile: str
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
    exhibits = [Entry(each.ids[0], smallest_profile(each), to_plain(each.title)) for each in outputs if each.title]
    shown = [(name, each) for each in outputs for name in each.shows]
    shown.sort(key=lambda pair: ids.covers(pair[1].ids[0], pair[0]))  # of two exhibits, the one that it is named after
    titles = ids.Patterns({name: to_plain(each.title or "") for name, each in shown})
    profiles = {name: smallest_profile(each) for each in outputs if each.title is None for name in each.ids}
    results = (
        Entry(name, profile, described.get(name) or titles.lookup(name) or "")
        for name, profile in _spelt_out(paper, profiles).items()
    )
    return Found(
        [
            each
            for each in declarations(paper.profiles["min"]).values()
            if matches(each.name, each.meaning, each.symbol)
        ],
        [each for each in exhibits if matches(each.name, each.description)],
        sorted((each for each in results if matches(each.name, each.description)), key=_plainest_first(described)),
    )


def descriptions(paper: Paper[Any]) -> dict[str, str]:
    return {row["id"]: row["description"] for row in target_rows(paper)}


def _singular(word: str) -> str:
    return word.removesuffix("s") if len(word) > 3 else word


def _plainest_first(described: dict[str, str]) -> Any:
    return lambda entry: (PROFILES.index(entry.profile), entry.name not in described)


def _spelt_out(paper: Paper[Any], profiles: dict[str, Any]) -> dict[str, str]:
    """Each id -> its profile. The reference runs say which ids a pattern stands for."""
    patterns, under = ids.Patterns({name: name for name in profiles}), {name: list[str]() for name in profiles}
    for name in stored_ids(paper):
        if pattern := name if name in under else patterns.lookup(name):
            under[pattern].append(name)
    return {name: profiles[pattern] for pattern, names in under.items() for name in names or [pattern]}
