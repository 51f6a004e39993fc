"""A paper's published.csv, checkpoints.csv and deviations.csv, checked, and with defaults for optional columns."""

import math
from collections import Counter
from decimal import Decimal
from pathlib import Path

from harepro.pipeline import ids
from harepro.support.errors import InputError, unknown
from harepro.support.sheets import read_sheet

#: The `kind` column of published.csv: what agreement within the tolerance amounts to.
KINDS = {
    "digit": "to the printed digit",
    "noise": "within the authors' simulation noise",
    "curve": "points on plotted curves",
}
#: Its `evidence_class` column: how much that agreement shows. Only the first is counted.
CLASSES = {
    "independent": "in the paper, and a real test",
    "unprinted": "not in the paper: from its package, or a later study",
    "duplicate": "the same number as another row",
    "fitted": "an input was inferred from what is scored",
    "construction": "a target, an identity, or a value that is typed in",
    "wide": "too noisy to test: the tolerance is over half of the value",
    "loose": "judged by an earlier release's wider tolerance",
}

Row = dict[str, str]


def published(folder: Path) -> list[Row]:
    rows = _targets(path := folder / "published.csv")
    for row in rows:
        row["kind"] = row.get("kind") or ("digit" if _is_rounding(row) else "noise")
        for column, known in {"kind": KINDS, "evidence_class": CLASSES}.items():
            if row.get(column) and row[column] not in known:
                raise unknown(f"{column} of {row['id']} in {path}:", row[column], known)
    return rows


def checkpoints(folder: Path) -> list[Row]:
    return [
        {name: cell for name, cell in row.items() if name != "kind"} for row in _targets(folder / "checkpoints.csv")
    ]


def deviations(folder: Path) -> dict[str, Row]:
    return {row["id"]: row for row in read_sheet(folder / "deviations.csv", ["id", "reason"], ["up_to"])}


def check(folder: Path) -> None:
    """Raises `InputError` if a file cannot be read, or a deviation is that of no number."""
    names = [row["id"] for row in published(folder) + checkpoints(folder)]
    for pattern in deviations(folder):
        if not any(ids.covers(pattern, name) for name in names):
            raise unknown(f"id in {folder / 'deviations.csv'}:", pattern, names, "it is not in published.csv")


def _targets(path: Path) -> list[Row]:
    rows = read_sheet(path, ["id", "value", "tolerance"], numbers=["value", "tolerance"])
    for name, count in Counter(row["id"] for row in rows).most_common(1):
        if count > 1:
            raise InputError(f"{path} lists {name} {count} times")
    for row in rows:
        if any(row.get(column, "").isdigit() for column in ("description", "basis")):
            raise InputError(f"{path} has digits for text in the row of {row['id']}: write decimals with a point")
        if float(row["tolerance"]) < 0:
            raise InputError(f"{path} gives {row['id']} a negative tolerance")
        for column, default in {"exhibit": row["id"].partition(".")[0], "description": row["id"]}.items():
            row[column] = row.get(column) or default
        row["basis"] = row.get("basis") or "not stated"
    return rows


def _is_rounding(row: Row) -> bool:
    return float(row["tolerance"]) <= math.nextafter(
        float(f"5e{Decimal(row['value']).as_tuple().exponent}") / 10, 1e300
    )
