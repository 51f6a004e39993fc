"""Puts a paper's harvest in its folder, without losing what an earlier run left there."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from harepro.audit.record import RunRecord, damage, files_in, hash_files, read_record, read_results, record_in, widened
from harepro.pipeline.ids import NOT_ASKED
from harepro.publish.folder import RESULTS, checksums, is_preview, locked, publish
from harepro.runner.collect import Harvest
from harepro.support.errors import HareproError
from harepro.support.files import file_digest, json_bytes, set_aside


def store(harvest: Harvest, folder: Path, warn: Callable[[str], None]) -> bool:
    """Write a paper's outputs. False if they are a failed run's, and better ones were there to keep."""
    now, kept, partial = harvest.record, {}, harvest.record.partial
    with locked(folder.parent):
        earlier = record_in(folder)
        if now.failed and earlier and (partial or _is_sound(earlier, folder)):
            return False
        if partial and earlier and _comparable(earlier, now):
            harvest = _with_the_rest_of(earlier, folder, harvest)
            kept = {name: checksum for name, checksum in earlier.files.items() if name != RESULTS}
        elif partial and set(files_in(folder)) - {RESULTS, *harvest.exhibit_files}:
            warn(f"the outputs in {folder} were another run's, and are now in {set_aside(folder)}")
        files = {RESULTS: json_bytes(harvest.results), **harvest.exhibit_files}
        hashes = kept | checksums(files) | checksums(files, previews=True)
        previews = {name: hashes.pop(name) for name in list(hashes) if is_preview(name)}
        publish(folder, files, replace(harvest.record, checksums=hashes, previews=previews).to_bytes(), kept)
    return True


def add_file(folder: Path, name: str, content: bytes) -> None:
    """To the outputs that were just stored."""
    with locked(folder.parent):
        record = read_record(folder)
        kept = {each: checksum for each, checksum in record.files.items() if each != name}
        record = replace(record, checksums=record.checksums | checksums({name: content}))
        publish(folder, {name: content}, record.to_bytes(), kept)


def _with_earlier(earlier: list[dict[str, Any]], now: list[dict[str, Any]]) -> list[dict[str, Any]]:
    entries = {each["message"]: each for each in earlier}
    for each in now:
        entries[each["message"]] = widened(each, entries.get(each["message"], each))
    return list(entries.values())


def _is_sound(record: RunRecord, folder: Path) -> bool:
    with suppress(HareproError):
        found = {name: value for name, value in hash_files(folder).items() if name in record.files}
        return not record.failed and not damage(folder, record, found)
    return False


def _comparable(earlier: RunRecord, now: RunRecord) -> bool:
    """Whether the outputs at hand are what this run would have computed itself."""
    same = (getattr(earlier, name) == getattr(now, name) for name in ("harepro", "source", "parameters", "fingerprint"))
    return all(same) and all(earlier.inputs.get(name, facts) == facts for name, facts in now.inputs.items())


def _with_the_rest_of(earlier: RunRecord, folder: Path, harvest: Harvest) -> Harvest:
    """A run under --only adds to the outputs at hand. Other damaged exhibits stay as they are, and still fail."""
    now = harvest.record
    whole = (folder / RESULTS).is_file() and file_digest(folder / RESULTS) == earlier.checksums.get(RESULTS)

    def still_skipped(before: dict[str, str], after: dict[str, str]) -> dict[str, str]:
        return {name: before[name] if why == NOT_ASKED else why for name, why in after.items() if name in before}

    exhibits = still_skipped(earlier.skipped_exhibits, now.skipped_exhibits)
    results = still_skipped(earlier.skipped_results, now.skipped_results) if whole else now.skipped_results
    reasons = {*exhibits.values(), *results.values()}
    record = replace(
        now,
        inputs=earlier.inputs | now.inputs,
        exhibits=earlier.exhibits | now.exhibits,
        skipped_exhibits=exhibits,
        skipped_results=results,
        unreferenced=sorted({*earlier.unreferenced, *now.unreferenced}),
        caveats=_with_earlier(earlier.caveats, now.caveats),
        recorded_caveats=_with_earlier(earlier.recorded_caveats, now.recorded_caveats),
        failed={step: message for step, message in earlier.failed.items() if f"step {step} failed" in reasons},
    )
    return Harvest(record, (read_results(folder) if whole else {}) | harvest.results, harvest.exhibit_files)
