"""The closing screen: what matched, what did not, and where the files are."""

import difflib
import sys
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from shlex import quote
from socket import gethostname
from typing import Any

from harepro import papers
from harepro.audit.findings import READINGS, tally
from harepro.audit.record import files_in, papers_in
from harepro.audit.scorecard import Score
from harepro.audit.verdicts import Verdicts
from harepro.cli.own import in_brief
from harepro.cli.text import columns, first_few, wrap
from harepro.pipeline.parameters import spell_all
from harepro.publish.folder import REFINED
from harepro.report.shelf import PAGE, page_covers
from harepro.runner.refine import RefinedRun
from harepro.runner.run import Report
from harepro.support.checkout import stays_in_container

MOST_MOVES = 25


def show_report(report: Report) -> None:
    alike = defaultdict(list)
    for step, failure in report.failures.items():
        alike[failure].append(step)
    for failure, (step, *others) in alike.items():
        also = f" (and so in {len(others)} more steps)" * bool(others)
        print(f"{failure.details}harepro: {step}: {failure.message}{also}", file=sys.stderr)
    for key in report.kept:
        print(f"harepro: the earlier outputs in {report.folder / key} were left as they were", file=sys.stderr)
    for each in report.verdicts:
        if each.record and (strays := [name for name in files_in(each.folder) if name not in each.record.files]):
            print(f"harepro: {each.folder / strays[0]} is not from this run; `verify` fails on it", file=sys.stderr)
    for key, refined in report.refined.items():
        _show_refined(key, refined, report.folder / key / REFINED)
    if report.verdicts:
        show_verdicts(report.folder, report.verdicts, report.ok, f" in {report.wall_seconds:.0f} s")


def show_verdicts(folder: Path, verdicts: Sequence[Verdicts], ok: bool, timing: str = "") -> None:
    print()
    if standard := [each for each in verdicts if each.comparison and not each.paper.home]:
        _table(standard)
        print()
    for line in (*(line for each in verdicts for line in in_brief(each)), *_findings(verdicts), *_remarks(verdicts)):
        wrap(line)
    for each in verdicts:
        if each.outdated:
            print(f"warning: {each.paper.key}: its code or data were edited after this run: run it again")
        for caveat in each.record.warnings if each.record else ():
            print(f"warning: {each.paper.key}: {caveat['message']} ({_bearing(caveat)})")
    present = papers.present_in(folder)
    if standard and (absent := [key for key in papers.KEYS if key not in present]):
        print(f"No outputs here for: {', '.join(absent)}")
    if standard and (others := set(papers_in(folder)) - {*papers.KEYS, *(each.paper.key for each in verdicts)}):
        print(f"Not judged, since no folder was named for them: {', '.join(sorted(others))}")
    print(f"{'Done' if ok else 'FAILED'}{timing}. Tables and figures: {folder}/")
    named = "".join(f"{each.paper.address} " for each in verdicts if each.paper.home)
    docs = f"harepro docs {named}--profile {folder.name} --out {quote(str(folder.parent))}"
    covered = page_covers(folder, (each.paper.key for each in verdicts if each.record))
    first = "" if covered and not any(each.provenance for each in verdicts) else f"run `{docs}` and "
    print(f"For the findings, every exhibit and every number, {first}open {folder / PAGE}")
    if any(each.record and each.record.changed for each in verdicts):
        print(f"For the PDF of this changed run: {docs}")
    if any(each.problems and each.record and not each.record.failed for each in verdicts):
        print("Running again restores altered or missing files; `run --only NAME` restores one exhibit.")
    if stays_in_container(folder):
        print(f"They are inside the container. Unless it ran with --rm: docker cp {gethostname()}:{folder.resolve()} .")
        print('To have them written to your own folder: docker run -v "$PWD/outputs:/harepro/outputs" ...')


def _bearing(caveat: dict[str, Any]) -> str:
    stems = dict.fromkeys([*caveat["exhibits"], *(name.split(".")[0] for name in caveat["results"])])
    return f"{'leaves gaps in' if caveat['refused'] else 'bears on'} {', '.join(first_few(list(stems), 4))}"


def _show_refined(key: str, refined: RefinedRun, path: Path) -> None:
    print()
    wrap(f"{key}: refined with {spell_all(refined.settings)}.")
    for remark in first_few(refined.remarks, 3):
        wrap(f"At those settings: {remark}")
    moved = sorted((each for each in refined.numbers if each.moved), key=lambda each: -each.excess)
    wrap(f"{len(moved):,} of {len(refined.numbers):,} numbers move by more than their printed precision or noise.")
    rows = [[each.id, f"{each.value:.6g}", "none" if each.refined is None else f"{each.refined:.6g}"] for each in moved]
    if rows:
        columns([["number", "value", "refined"], *rows[:MOST_MOVES]], right=(1, 2))
    print(f"{'These move most. ' if len(rows) > MOST_MOVES else ''}All are in {path}")


def _table(verdicts: Sequence[Verdicts]) -> None:
    print(f"{'':10}{'Equals the':12}{'Findings that hold':31}Independent numbers that reproduce")
    header = ["reference?", "computed", "described", "refined", "   printed", "       plotted", "checkpoints"]
    rows: list[list[object]] = [[" " * 8, *header]]
    for each in verdicts:
        assert each.comparison is not None
        held = [tally(each.findings, reading) for reading in READINGS]
        rows.append([each.paper.key, each.comparison.verdict, *held, each.printed, each.plotted, each.checkpoint_tally])
    columns(rows, right=range(2, 8), indent="")


def _findings(verdicts: Sequence[Verdicts]) -> Iterator[str]:
    for run in verdicts:
        partial = run.record is not None and run.record.partial
        for each in run.findings:
            quoted = f'"{each.finding.statement}" ({each.finding.exhibit})'
            doubt = ", on numbers with a caveat" * each.doubted
            doubt += ", but within two standard errors of the other verdict" * (each.close and not run.comparison)
            if each.refused:
                yield f"{run.paper.key}: has no numbers for {quoted}: see the warnings."
            elif each.failing:
                readings = " and ".join(READINGS[reading] for reading in each.failing)
                yield f"{run.paper.key}: fails {readings}{doubt}: {quoted}: {each.spelt(each.failing[0])}."
            elif partial and not run.comparison and "as_computed" in each.measured:
                yield f"{run.paper.key}: holds{doubt}: {quoted}: {each.spelt('as_computed')}."
    if left_out := sum(not each.measured for run in verdicts if run.comparison for each in run.findings):
        is_min = any(run.record and run.record.profile == "min" and not run.paper.home for run in verdicts)
        where = "this version's full profile" if any(run.provenance for run in verdicts) else "the full profile"
        yield f"Not run: {left_out} of the findings{f'; {where} has them' * is_min}."
    if known := [f"{count} in {run.paper.key}" for run in verdicts if (count := len(run.failing_elsewhere))]:
        yield f"Findings that fail as described or refined, in the reference run of max: {', '.join(known)}."


def _remarks(verdicts: Sequence[Verdicts]) -> Iterator[str]:
    for origin in dict.fromkeys(each.provenance for each in verdicts if each.provenance):
        yield f"{', '.join(each.paper.key for each in verdicts if each.provenance == origin)}: {origin}."
    for each in verdicts:
        yield from (f"{each.paper.key}: {remark}" for remark in _about(each))
    if any(
        each.comparison and each.comparison.verdict == "equivalent" and not each.reference_host for each in verdicts
    ):
        yield "Equivalent: the run's fingerprint is not the reference's, so its last bits may differ."
    explained = {
        run.paper.key: [row.id for row in run.scores if row.status == "deviates" and row.reason] for run in verdicts
    }
    if told := [f"{len(ids)} in {key}" if ids[1:] else f"{key} {ids[0]}" for key, ids in explained.items() if ids]:
        yield f"Deviate, for a recorded reason: {', '.join(told)}."
    reasons = Counter(
        _gist(row) for each in verdicts for row in each.published if row.status == "not run" and row.reason
    )
    for line in first_few(
        [f"{count:,} published value{'s' * (count > 1)} {reason}" for reason, count in reasons.most_common()], 3
    ):
        yield f"Not run: {line}"
    if left_out := sum(len(each.comparison.left_out) for each in verdicts if each.comparison):
        yield f"Not compared: {left_out} files that only this run or only the reference run has."


def _gist(row: Score) -> str:
    """The reason, with the names of data files left out so that they count as one."""
    needs, colon, remedy = row.reason.partition(": ")
    reason = f"needs data: {remedy}" if colon and needs.startswith("needs ") and "." in needs else row.reason
    return f"({textwrap.shorten(reason, 90)})"


def _about(run: Verdicts) -> Iterator[str]:
    if run.record and run.record.changed:
        changes = spell_all(run.record.changed)
        yield f"changed parameters ({changes}), so this is not the {run.standard_run}, and it is not scored."
        yield from first_few(run.problems, 4)
    if run.record and (altered := run.record.changed_inputs):
        yield f"read data that are not the pinned files: {', '.join(altered)}."
    if run.comparison and run.comparison.verdict == "different":
        yield from first_few(run.comparison.differences, 4)
    elif run.comparison and run.comparison.verdict == "equivalent" and run.reference_host:
        yield f"the numbers agree, but not the bytes of {', '.join(first_few(run.comparison.differences, 2))}."
    yield from first_few([_miss(row, run.results) for row in run.scores if row.fails], 4)


def _miss(row: Score, results: Iterable[str]) -> str:
    if row.computed is None:
        nearest = "".join(f": did you mean {name!r}?" for name in difflib.get_close_matches(row.id, list(results), 1))
        return f"{row.id} was not computed, and no reason is recorded{nearest}"
    why = f"its recorded reason covers a gap of only {row.up_to:g}" if row.up_to else "no reason is recorded"
    return f"{row.id} is {row.computed:.7g}, not {row.published:.7g} ± {row.tolerance:g}, and {why}"
