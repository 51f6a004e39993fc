"""Runs that are made as evidence."""

from pathlib import Path

from harepro.audit.record import read_record
from harepro.publish.folder import RECORD


class ProofError(Exception):
    """Something keeps a run from counting as evidence."""


def finished_checksums(out: Path, log: Path) -> dict[str, str]:
    """Of every paper that a run wrote to `out`, as KEY/FILE."""
    records = [read_record(path.parent) for path in out.glob(f"*/*/{RECORD}")]
    if not records or any(record.failed for record in records):
        raise ProofError(f"the run failed, and its log ends:\n{log.read_text()[-600:].strip()}")
    return {f"{run.paper}/{name}": value for run in records for name, value in run.checksums.items()}
