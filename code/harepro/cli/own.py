"""The closing lines on an author's paper, which may have no reference, no findings and no published numbers."""

from collections.abc import Iterator
from shlex import quote

from harepro.audit.findings import READINGS, tally
from harepro.audit.record import RunRecord
from harepro.audit.reference import Comparison, had_this_source, nearest_profile
from harepro.audit.verdicts import Verdicts
from harepro.cli.options import OUTPUTS


def in_brief(run: Verdicts) -> Iterator[str]:
    record, comparison = run.record, run.comparison
    if not (run.paper.home and comparison and record) or record.failed:
        return
    nearest = nearest_profile(run.paper, record.profile)
    against = f"Against the reference run{f' of {nearest}' * (nearest != record.profile)}: {comparison.verdict}."
    verdict = "No reference run, so nothing was compared." if comparison.verdict == "no reference" else against
    yield " ".join([f"{run.paper.key}: {verdict}", *_counts(run)])
    if comparison.verdict == "identical" and any(step["cached"] for step in record.steps):
        yield "The run took steps from the cache. With --no-cache, it would compute them all again."
    if not (record.partial or run.outdated or record.was_refined):
        yield from _advice(run, record, comparison, borrowed=nearest != record.profile)


def _counts(run: Verdicts) -> Iterator[str]:
    for reading, name in READINGS.items():
        if any(reading in each.measured for each in run.findings):
            yield f"Findings that hold, {name}: {tally(run.findings, reading)}."
    for what, count in {"Printed numbers": run.printed, "Plotted points": run.plotted}.items():
        if count.run:
            yield f"{what} that reproduce: {count}."
    if run.checkpoints:
        yield f"Checkpoints that hold: {run.checkpoint_tally}."


def _advice(run: Verdicts, record: RunRecord, comparison: Comparison, borrowed: bool) -> Iterator[str]:
    """`borrowed` says that the reference is that of a smaller profile."""
    differs, out = comparison.verdict == "different", run.folder.parent.parent
    edited = differs and not had_this_source(run.paper, record.profile, record.source)
    if edited or comparison.verdict == "no reference" or (borrowed and (differs or comparison.left_out)):
        options = f" --profile {record.profile}" * (record.profile != "min")
        options += f" --out {quote(str(out))}" * (out != OUTPUTS)
        why = "The paper was edited after its reference run. " * edited
        yield f"{why}To make this run the reference: harepro reference {run.paper.address}{options}"
