"""Parameter changes from `--set` and `--config`."""

import contextlib
import dataclasses
import io
import re
import tomllib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harepro import papers
from harepro.pipeline import host
from harepro.pipeline.parameters import declarations
from harepro.pipeline.plan import Paper, Profile
from harepro.support.encoding import decode
from harepro.support.errors import InputError, unknown


@dataclass(frozen=True)
class Setting:
    """`name` may be KEY.NAME, for one paper only. A string value is read as on the command line."""

    name: str
    value: Any


def from_words(words: Iterable[str]) -> list[Setting]:
    settings = []
    for word in words:
        name, equals, value = word.partition("=")
        if not equals or not name.strip():
            raise InputError(f"{word!r} sets nothing: write name=value, with no space around the sign")
        settings.append(Setting(name.strip(), value))
    return settings


def grid_from_words(words: Iterable[str]) -> dict[str, list[str]]:
    grid: dict[str, list[str]] = {}
    for setting in from_words(words):
        grid.setdefault(setting.name, []).extend(setting.value.split(","))
    return grid


def from_file(path: Path, chosen: Sequence[Paper[Any]]) -> list[Setting]:
    """A TOML file, with a table for each paper if need be, or a Fortran namelist."""
    try:
        text = decode(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read the config file {path}: {error.strerror}") from error
    is_namelist = re.search(r"^\s*[&$]\w+", text, re.MULTILINE) or path.suffix.lower() == ".nml"
    settings = list(_namelist(path, text, chosen) if is_namelist else _toml(path, text, chosen))
    if not settings:
        raise InputError(f"the config file {path} sets nothing: write one `name = value` a line")
    # One file may serve several runs, so it can speak of papers that this run leaves out.
    others = set(papers.KEYS) - {paper.key for paper in chosen}
    return [setting for setting in settings if setting.name.rpartition(".")[0] not in others]


def _toml(path: Path, text: str, chosen: Sequence[Paper[Any]]) -> Iterator[Setting]:
    try:
        entries = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        advice = "write one `name = value` a line, numbers as in 0.5, and text in straight quotes"
        raise InputError(f"{path} is not valid TOML: {error}; {advice}") from None
    for name, value in entries.items():
        if isinstance(value, dict):
            _check_key(name, chosen)
            yield from (Setting(f"{name}.{inner}", each) for inner, each in value.items())
        else:
            yield Setting(name, value)


def _check_key(key: str, chosen: Sequence[Paper[Any]]) -> None:
    if key not in (known := dict.fromkeys([*papers.KEYS, *(paper.key for paper in chosen)])):
        raise unknown("paper", key, known)


def _namelist(path: Path, text: str, chosen: Sequence[Paper[Any]]) -> Iterator[Setting]:
    import f90nml

    names = {key: f"{paper.key}.{name}" for paper in chosen for key, name in paper.namelist.items()}
    if not names:
        raise InputError(f"{path} is a Fortran namelist, and no paper of this run has one: use a TOML file")
    text = re.sub(r"^\s*#.*", "", text, flags=re.MULTILINE)  # no comment to Fortran, but many write one so
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # its scanner prints its state when it fails
            groups = f90nml.reads(text + "\n")
    except Exception as error:  # the parser fails with anything from AssertionError to StopIteration
        raise InputError(f"{path} is not a valid namelist: each group opens with &name and closes with /") from error
    if re.sub(r"[!#].*", "", text).count("=") > sum(map(len, groups.values())):
        raise InputError(f"{path} sets a key twice, or outside its group: a / ends a group, even within a number")
    for group in groups.values():
        for key, value in group.items():
            if key not in names:
                raise unknown(f"key in {path}:", key, names)
            yield Setting(names[key], value)


def resolve(chosen: Sequence[Paper[Any]], profile: Profile, settings: Iterable[Setting]) -> dict[str, Any]:
    """Each paper's parameters. A later setting overrides an earlier one, and acts on every paper that has its name."""
    changes: dict[str, dict[str, Any]] = {paper.key: {} for paper in chosen}
    declared = {paper.key: declarations(paper.profiles[profile]) for paper in chosen}
    for setting in settings:
        key, _, name = setting.name.rpartition(".")
        if key and key not in changes:
            _check_key(key, chosen)
            raise InputError(f"{setting.name} is for {key}, which this run leaves out: name it too")
        candidates = [key] if key else list(changes)
        owners = [each for each in candidates if name in declared[each]]
        if not owners:
            known = (name for each in candidates for name in declared[each])
            address = next(paper.address for paper in chosen if paper.key == candidates[0])
            raise unknown("parameter", name, known, f"`harepro list {address}` shows them")
        for owner in owners:
            changes[owner][name] = declared[owner][name].interpret(setting.value)
    resolved = {paper.key: dataclasses.replace(paper.profiles[profile], **changes[paper.key]) for paper in chosen}
    for key, parameters in resolved.items():
        if changes[key] and (needed := parameters.memory_bytes()) > host.usable_memory():
            raise InputError(
                f"{key} with these values of {', '.join(changes[key])} needs about {needed / 1e9:,.0f} GB of memory,"
                f" and this machine has {host.usable_memory() / 1e9:,.0f} GB: choose smaller sizes"
            )
    return resolved
