"""How a paper says what to compute: a graph of steps, and the results and exhibits that come out of it."""

import gc
import shlex
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, Literal, TypeVar, cast

from harepro.datasets.catalogue import OwnSource, Source, read_catalogue, with_own_files
from harepro.pipeline.findings import DESCRIBED, REFINED, Findings
from harepro.pipeline.home import Home
from harepro.pipeline.ids import covered
from harepro.pipeline.parameters import BaseParameters, Declaration, declarations
from harepro.pipeline.steps import DataFile, Omission, Step, ancestry, files_behind
from harepro.publish.figures import Figure
from harepro.publish.tables import Table
from harepro.support.errors import InputError, unknown
from harepro.support.files import digest, json_bytes

__all__ = ["PROFILES", "Paper", "Plan", "Profile", "Refinement"]

Profile = Literal["min", "full", "max"]
PROFILES: tuple[Profile, ...] = ("min", "full", "max")

P = TypeVar("P")
T = TypeVar("T")


@dataclass(frozen=True)
class Output:
    """An exhibit (it has a title and one id), or results (their ids may be patterns)."""

    ids: tuple[str, ...]
    step: Step[Any]
    profile: Profile
    title: str | None = None
    #: Of an exhibit: the function that lays it out, if that is not its step's; and the ids that it declares.
    origin: Callable[..., Any] | None = None
    shows: tuple[str, ...] = ()
    #: Of declared numbers: what their step takes. Those that take the same are computed in one step.
    inputs: frozenset[Step[Any] | DataFile] | None = None
    #: Of declared numbers: the format of the cell that prints them; or whether they are the points of one curve.
    digits: int | str | None = None
    curve: bool = False

    @property
    def is_exhibit(self) -> bool:
        return self.title is not None

    @property
    def files(self) -> frozenset[DataFile]:
        return self.step.files if self.inputs is None else files_behind(self.inputs)


class Plan:
    """Collects one paper's steps and outputs, computing nothing. `harepro.pipeline.declare` fills it from exhibits."""

    def __init__(self, paper: str, profile: Profile, sources: Mapping[str, Source], data_folder: Path) -> None:
        self.paper = paper
        self.profile = profile
        self.steps: dict[str, Step[Any]] = {}
        self.outputs: list[Output] = []
        self.unscored_ids: dict[str, str] = {}
        #: What `declare.step` has made, by how it is made, so that equal calls are one step.
        self.calls: dict[str, Step[Any]] = {}
        self.remembered: dict[Any, Any] = {}
        self._label = ""
        self._sources = sources
        self._data_folder = data_folder
        self._files: dict[str, DataFile] = {}

    def step(self, name: str, function: Callable[..., T], /, *args: Any, cost: float = 0.1, **kwargs: Any) -> Step[T]:
        """Declare `function(*args, **kwargs)`.

        A step among the arguments, at any depth of lists, dicts or dataclasses, is replaced by its result, and a
        data file by its path. `cost`, a guess in CPU seconds, only decides which steps start first.
        """
        if name in self.steps:
            raise ValueError(f"{self.paper} declares two steps called {name}: give each call its own name")
        self.steps[name] = Step(self.paper, self._label + name, function, args, kwargs, cost)
        return self.steps[name]

    def results(
        self,
        ids: str | Sequence[str],
        function: Callable[..., Mapping[str, Any]],
        /,
        *args: Any,
        profile: Profile = "min",
        **kwargs: Any,
    ) -> None:
        """Declare numbers for results.json, which `function` returns as {id: number}.

        `ids` are patterns that cover them: `table2.*.ra` stands for every id that starts with three such parts.
        They let `--only` find the steps behind a number. `profile` is the smallest that computes them.
        """
        patterns = (ids,) if isinstance(ids, str) else tuple(ids)
        step = self.step(f"results {' '.join(patterns)}", function, *args, cost=0.01, **kwargs)
        self.outputs.append(Output(patterns, step, profile))

    def exhibit(
        self,
        name: str,
        title: str,
        function: Callable[..., Table | Figure],
        /,
        *args: Any,
        profile: Profile = "min",
        **kwargs: Any,
    ) -> None:
        """Declare a table or figure. `profile` is the smallest that makes it."""
        step = self.step(f"exhibit {name}", function, *args, cost=0.01, **kwargs)
        self.outputs.append(Output((name,), step, profile, title))

    def unscored(self, ids: str | Sequence[str], reason: str) -> None:
        """Keep results out of the scorecard: they were typed in, or computed at a reduced size."""
        self.unscored_ids.update(dict.fromkeys([ids] if isinstance(ids, str) else ids, reason))

    def data(self, name: str) -> DataFile:
        """A file of the paper's catalogue. What depends on it is skipped in `min`, and wherever it is absent."""
        if name not in self._files:
            if not (source := self._sources.get(name)):
                raise unknown(
                    "data file", name, self._sources, "put it in the paper's data/, or list it in sources.csv"
                )
            path = source.locate(self._data_folder)
            self._files[name] = DataFile(name, path, source.standard, isinstance(source, OwnSource))
        return self._files[name]

    def if_available(self, step: Step[Any]) -> Any:
        """An argument that is `step`'s result where this run can read its files, and otherwise None.

        For an exhibit that is worth making without its data.
        """
        if self.profile == "min":
            return None
        return step if all(file.path.is_file() for file in step.files) else Omission()

    def has(self, name: str) -> bool:
        """Whether this run can read a file of the catalogue, for choosing between alternative inputs."""
        return (self.profile != "min" or self.data(name).included) and self.data(name).path.is_file()

    def borrow(self, stem: str, declare: Callable[["Plan"], None], names: Sequence[str], profile: Profile) -> None:
        """Add, as `stem.ID`, these results of the plan that `declare` makes. Steps that the two share stay one."""
        other = Plan(self.paper, self.profile, self._sources, self._data_folder)
        other.calls, other._label = dict(self.calls), f"{stem}: "
        declare(other)
        results = [output for output in other.outputs if not output.is_exhibit]
        for name in names:
            sources = [each for each in results if name in each.ids] or [e for e in results if covered(e.ids, name)]
            steps = [each.step for each in sources]
            needed = max([profile, *(each.profile for each in sources)], key=PROFILES.index)
            self.results(f"{stem}.{name}", _renamed, stem, name, steps, profile=needed)
            self.steps |= {step.name: step for step in ancestry(steps) if step.name.startswith(other._label)}


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Declaring makes many objects that live on, and Python would spend a third of the time looking through them."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _renamed(stem: str, name: str, sources: Sequence[Mapping[str, float]]) -> dict[str, float]:
    return {f"{stem}.{name}": each[name] for each in sources if name in each}


@dataclass(frozen=True)
class Refinement(Generic[P]):
    """What `--refine` does."""

    #: The same economy on finer grids, with longer horizons, larger samples and tighter tolerances.
    finer: Callable[[P], P]
    #: Of the parameters, an id and all results: how far sampling alone may move that number between the two runs.
    noise: Callable[[P, str, Mapping[str, float]], float] = lambda p, name, results: 0.0
    #: Patterns of the ids that describe the numerical settings themselves, such as a grid's nodes.
    apart: Sequence[str] = ()

    def of(self, p: P) -> P:
        if not isinstance(finer := self.finer(p), type(p)) or finer == p:
            raise InputError("`finer` must return the parameters with at least one changed")
        return finer


@dataclass(frozen=True, kw_only=True, repr=False)
class Paper(Generic[P]):
    """One paper. `folder` holds reference/ and the CSV files that docs/declaring.md lists."""

    key: str
    title: str
    authors: str
    citation: str
    folder: Path
    profiles: Mapping[Profile, P]
    declare: Callable[[Plan, P], None]
    #: The exhibits that set the paper as computed against the paper as described.
    described: Sequence[str] = ()
    #: Keys of the original's Fortran namelist -> parameter names.
    namelist: Mapping[str, str] = field(default_factory=dict)
    #: Patterns of ids that amplify rounding errors -> how far they may move between hosts and still be equivalent.
    ill_conditioned: Mapping[str, float] = field(default_factory=dict)
    refinement: Refinement[P] | None = None
    findings: Findings[P] = field(default_factory=Findings)
    #: Of a paper that was loaded from an author's folder.
    home: Home | None = None

    def __repr__(self) -> str:
        return f"<Paper {self.key}: {self.title}>"

    @cached_property
    def sources(self) -> dict[str, Source]:
        catalogue = read_catalogue(self.folder / "sources.csv")
        return with_own_files(catalogue, self.home.folder / "data") if self.home else catalogue

    @property
    def declarations(self) -> dict[str, Declaration]:
        """Of its parameters, by name."""
        return declarations(cast(BaseParameters, self.profiles["min"]))

    @property
    def argument(self) -> str:
        """What names it in a command."""
        return self.home.address if self.home else self.key

    @property
    def address(self) -> str:
        """The same, quoted for a shell."""
        return shlex.quote(self.argument)

    @property
    def edition(self) -> str | None:
        """Of an author's paper: a digest of its code and data, which is the same wherever its folder lies."""
        inputs = {name: source.sha256 for name, source in self.sources.items()}
        return digest(json_bytes([self.home.code, self.home.named, inputs])) if self.home else None

    @property
    def has_two_readings(self) -> bool:
        """Whether its findings are also judged as its text describes it. An author's code is their own reading."""
        return not self.home or bool(self.findings.departures)

    def plan(self, profile: Profile = "min", parameters: P | None = None, data: Path | str = "data") -> Plan:
        plan = Plan(self.key, profile, self.sources, Path(data) / self.key)
        p = self.profiles[profile] if parameters is None else parameters
        with _without_collecting():
            self.declare(plan, p)
        if (names := self.findings.ids) and profile != "min" and self.has_two_readings:
            plan.borrow(DESCRIBED, lambda other: self.declare(other, self.findings.described(p)), names, "full")
        if names and profile == "max" and (refinement := self.refinement):
            with suppress(InputError):  # no settings are finer than the user's
                finer = refinement.of(p)
                plan.borrow(REFINED, lambda other: self.declare(other, finer), names, "max")
        return plan
