"""Plain columns, the same on a terminal and in a log."""

import shutil
import textwrap
from collections.abc import Sequence


def columns(rows: Sequence[Sequence[object]], right: Sequence[int] = (), indent: str = "  ") -> None:
    """Print aligned rows; the last column wraps. `right` lists the columns that are aligned to the right."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = [cell.rjust(widths[at]) if at in right else cell.ljust(widths[at]) for at, cell in enumerate(row)]
        lead = indent + "".join(cell + "  " for cell in padded[:-1])
        wrap(padded[-1], lead, " " * len(lead))


def wrap(text: str, lead: str = "", indent: str = "  ") -> None:
    width = max(shutil.get_terminal_size((120, 24)).columns, len(lead) + 30)
    filled = textwrap.fill(
        text, width, initial_indent=lead, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
    print(filled or lead.rstrip())


def first_few(items: Sequence[str], limit: int | None) -> list[str]:
    if limit is None or len(items) <= limit + 1:
        return list(items)
    return [*items[:limit], f"and {len(items) - limit:,} more"]
