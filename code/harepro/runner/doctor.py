"""`harepro doctor`: will this host give the reference bits, and what is missing?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from harepro import __version__, papers
from harepro.audit.reference import fingerprint_of, reference_fingerprint
from harepro.pipeline import host
from harepro.pipeline.fingerprint import fingerprint, summary, wider_fingerprint
from harepro.pipeline.home import Home
from harepro.pipeline.scheduler import Scheduler
from harepro.pipeline.steps import Step
from harepro.pipeline.workers import LocalWorkers
from harepro.publish import latexmk
from harepro.support.cache_folder import cache_folder


@dataclass(frozen=True)
class Diagnosis:
    topic: str
    fine: bool
    text: str


def examine(data: Path, keys: Sequence[str] = ()) -> Iterator[Diagnosis]:
    chosen = papers.load_all(keys)
    facts = host.description()
    machine = f"{facts['system']} {facts['machine']}, {facts['processor']}, Python {facts['python']}"
    yield Diagnosis("host", True, machine)
    yield Diagnosis("resources", True, f"{facts['usable_cores']} cores, {facts['usable_memory_bytes'] / 2**30:.1f} GiB")
    versions = host.library_versions()
    yield Diagnosis("libraries", "not installed" not in versions.values(), ", ".join(map(" ".join, versions.items())))
    if not all(paper.home for paper in chosen):
        yield _bits("fingerprint", fingerprint(), reference_fingerprint())
    for paper in chosen:
        if paper.home and (theirs := fingerprint_of(paper, __version__)):
            yield _bits(f"fingerprint {paper.key}", _in_a_worker(paper.home), theirs)
    yield Diagnosis("cache", True, str(cache_folder()))
    for paper in chosen:
        conditions = {
            name: source.condition(data / paper.key) for name, source in paper.sources.items() if source.standard
        }
        if lacking := [f"{name} is {condition}" for name, condition in conditions.items() if condition != "pinned"]:
            shown = ", ".join(lacking) if len(lacking) < 4 else f"{len(lacking)} files are absent or changed"
            command = f"harepro data {paper.address}" if paper.home else "make data"
            yield Diagnosis(f"data {paper.key}", False, f"{shown}; for the full profile, run `{command}`")
        elif conditions:
            yield Diagnosis(f"data {paper.key}", True, f"{len(conditions)} files, all with their pinned hashes")
    has_tex = latexmk.is_installed()
    yield Diagnosis("TeX", has_tex, "installed" if has_tex else f"only report.pdf needs it: {latexmk.INSTALL}")


def _in_a_worker(home: Home) -> dict[str, str]:
    """Which has the machine code that an author's paper gets."""
    probe = Step("host", "fingerprint", wider_fingerprint, (home.libraries,), {}, cost=0.1)
    with LocalWorkers(1, [home]) as workers:
        return Scheduler(workers).run([probe])[probe].value()


def _bits(topic: str, ours: dict[str, str], reference: dict[str, str]) -> Diagnosis:
    if differing := [name for name in ours if ours[name] != reference.get(name)]:
        expectation = "expect `equivalent` runs, not `identical` ones"
        return Diagnosis(topic, False, f"{summary(ours)} differs in {', '.join(differing)}: {expectation}")
    return Diagnosis(topic, True, f"{summary(ours)} matches the reference: expect `identical` runs")
