"""A paper in an author's own folder: how they describe it, and how it is loaded."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from harepro.pipeline import ids
from harepro.pipeline.declare import show
from harepro.pipeline.findings import Finding, Findings
from harepro.pipeline.home import Home
from harepro.pipeline.parameters import BaseParameters
from harepro.pipeline.plan import PROFILES, Paper, Plan, Profile, Refinement
from harepro.support import mounts
from harepro.support.blame import as_mistake
from harepro.support.errors import InputError, unknown

ENTRIES = ("paper", "__main__")
KEY = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]*")


@dataclass(frozen=True)
class Article:
    """What paper.py assigns to `PAPER`. Its exhibits are those of that file, and of the files that it imports."""

    title: str
    parameters: BaseParameters = field(default_factory=BaseParameters)
    _: KW_ONLY
    authors: str = ""
    citation: str = ""
    #: The name of its folder among the outputs. By default, that of its own.
    key: str = ""
    #: Other parameters for `full` and `max`. Each is by default the one before it.
    profiles: Mapping[Profile, BaseParameters] = field(default_factory=dict)
    #: For `--refine`: from parameters to those of the same model on finer grids.
    finer: Callable[[Any], Any] | None = None
    findings: Sequence[Finding] = ()

    def __post_init__(self) -> None:
        for profile in self.profiles.keys() - PROFILES:
            raise unknown("profile", profile, PROFILES)
        if not all(isinstance(each, BaseParameters) for each in (self.parameters, *self.profiles.values())):
            raise TypeError("an Article's parameters are an instance of your class of BaseParameters: Parameters()")
        if not all(isinstance(each, str) for each in (self.title, self.authors, self.citation, self.key)):
            raise TypeError("an Article's title, authors, citation and key are each one string")


_loaded: dict[Path, Paper[Any]] = {}


def key_for(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub(r"[^\w-]+", "-", plain).strip("-_") or "paper"


def load_folder(path: Path) -> Paper[Any]:
    """Runs its paper.py: again only if the paper was edited since, as it may be under a notebook."""
    folder = path.expanduser().resolve()
    if folder.is_file() and folder.stem in ENTRIES:
        folder = folder.parent
    if not folder.is_dir():
        raise InputError(f"{path} is not a folder: name the one that holds paper.py, or make one with `harepro new`")
    if not (entry := next((name for name in ENTRIES if (folder / f"{name}.py").is_file()), None)):
        raise InputError(f"{path} has no paper.py: `harepro new NAME` writes a folder that shows what it holds")
    mounts.mount({(package := mounts.package_for(folder)): folder})
    home = Home.survey(folder, f"{package}.{entry}")
    if folder not in _loaded or _loaded[folder].home != home:
        _loaded.pop(folder, None)
        with _blaming():
            _loaded[folder] = _paper_of(mounts.import_anew(package, entry), home)
    return replace(_loaded[folder])  # a copy, which reads the catalogue anew


def _paper_of(module: Any, home: Home) -> Paper[Any]:
    paper = getattr(module, "PAPER", None)
    if isinstance(paper, Article):
        profiles = {"min": paper.parameters, **paper.profiles}
        full = profiles.get("full", profiles["min"])
        paper = Paper(
            key=paper.key or key_for(home.folder.name),
            title=paper.title,
            authors=paper.authors,
            citation=paper.citation,
            folder=home.folder,
            profiles={"min": profiles["min"], "full": full, "max": profiles.get("max", full)},
            declare=partial(_show_all, [module, *mounts.loaded(home.package)]),
            refinement=Refinement(paper.finer) if paper.finer else None,
            findings=Findings(each=list(paper.findings)),
        )
    if not isinstance(paper, Paper):
        raise InputError(f'{module.__file__} must end by describing the paper: PAPER = Article("Title", Parameters())')
    if not KEY.fullmatch(paper.key):
        raise InputError(f"key={paper.key!r} in {module.__file__} may have only letters, digits, - and _")
    record = paper.folder.resolve() if paper.folder.resolve().is_relative_to(home.folder) else home.folder
    return replace(paper, home=home, folder=record, declare=partial(_declare, paper))


def _show_all(modules: Sequence[Any], plan: Plan, p: Any) -> None:
    show(plan, p, *modules)


def _declare(paper: Paper[Any], plan: Plan, p: Any) -> None:
    with _blaming():
        paper.declare(plan, p)
    if not plan.outputs:
        raise InputError(f'{paper.key} has no exhibit: put @exhibit("Title") on a function that returns a Table')
    results = [name for output in plan.outputs if not output.is_exhibit for name in output.ids]
    exhibits = [output.ids[0] for output in plan.outputs if output.is_exhibit]
    for finding in paper.findings.each if p == paper.profiles[plan.profile] else ():
        if finding.exhibit not in exhibits:
            raise unknown(f"exhibit in the finding {finding.id}:", finding.exhibit, exhibits)
        for name in finding.values.values():
            if not ids.covered(results, name):
                raise unknown(f"id in the finding {finding.id}:", name, results, "`harepro list` shows them")


@contextmanager
def _blaming() -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        raise as_mistake(error) from None
