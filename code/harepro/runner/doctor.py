"""`harepro doctor`: will this host give the reference bits, and what is missing?"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from harepro import papers
from harepro.audit.reference import reference_fingerprint
from harepro.pipeline import host
from harepro.pipeline.fingerprint import fingerprint, summary
from harepro.publish import latexmk
from harepro.support.cache_folder import cache_folder


@dataclass(frozen=True)
class Finding:
    topic: str
    fine: bool
    text: str


def examine(data: Path) -> Iterator[Finding]:
    facts = host.description()
    machine = f"{facts['system']} {facts['machine']}, {facts['processor']}, Python {facts['python']}"
    yield Finding("host", True, machine)
    yield Finding("resources", True, f"{facts['usable_cores']} cores, {facts['usable_memory_bytes'] / 2**30:.1f} GiB")
    versions = host.library_versions()
    yield Finding("libraries", "not installed" not in versions.values(), ", ".join(map(" ".join, versions.items())))
    yield _bits()
    yield Finding("cache", True, str(cache_folder()))
    for paper in papers.load_all():
        conditions = {
            name: source.condition(data / paper.key) for name, source in paper.sources.items() if source.standard
        }
        if lacking := [f"{name} is {condition}" for name, condition in conditions.items() if condition != "pinned"]:
            shown = ", ".join(lacking) if len(lacking) < 4 else f"{len(lacking)} files are absent or changed"
            yield Finding(f"data {paper.key}", False, f"{shown}; for the full profile, run `make data`")
        elif conditions:
            yield Finding(f"data {paper.key}", True, f"{len(conditions)} files, all with their pinned hashes")
    has_tex = latexmk.is_installed()
    yield Finding("TeX", has_tex, "installed" if has_tex else f"only report.pdf needs it: {latexmk.INSTALL}")


def _bits() -> Finding:
    ours, reference = fingerprint(), reference_fingerprint()
    if differing := [name for name in ours if ours[name] != reference.get(name)]:
        expectation = "expect `equivalent` runs, not `identical` ones"
        return Finding("fingerprint", False, f"{summary(ours)} differs in {', '.join(differing)}: {expectation}")
    return Finding("fingerprint", True, f"{summary(ours)} matches the reference: expect `identical` runs")
