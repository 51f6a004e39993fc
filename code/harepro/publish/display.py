"""Tables and figures for a terminal, a notebook and pandas."""

from collections.abc import Sequence
from typing import Any

from harepro.publish.figures import Figure
from harepro.publish.render import figure_rows
from harepro.publish.tables import Table
from harepro.publish.text import to_html, to_plain
from harepro.publish.typeset import Layout, has_sections, lay_out, table_rows

GAP = "  "


def plain_lines(layout: Layout) -> list[str]:
    header, *rows = (
        to_plain(row) if isinstance(row, str) else [" ".join(to_plain(cell).split("\n")) for cell in row]
        for row in (layout["header"], *layout["rows"])
    )
    body = [row for row in (header, *rows) if not isinstance(row, str)]
    widths = [max(map(len, column)) for column in zip(*body, strict=True)]
    above, first = [], 0
    for text, count in layout["spans"]:
        room = sum(widths[first : first + count]) + len(GAP) * (count - 1)
        widths[first] += max(len(to_plain(text)) - room, 0)
        above.append(to_plain(text).center(room, "─" if text else " "))
        first += count

    def line(row: Sequence[str]) -> str:
        cells = zip(row, widths, layout["alignment"], strict=True)
        return GAP.join(cell.ljust(width) if side == "l" else cell.rjust(width) for cell, width, side in cells)

    lines = [GAP.join(above)] * bool(above) + [row if isinstance(row, str) else line(row) for row in (header, *rows)]
    return [each.rstrip() for each in lines]


def table_html(table: Table) -> str:
    layout = lay_out(table)

    def line(tag: str, row: Sequence[str]) -> str:
        if isinstance(row, str):
            return f'<tr><td colspan="{len(table.header)}" style="text-align:left"><i>{to_html(row)}</i></td></tr>'
        sides = ("left" if side == "l" else "right" for side in layout["alignment"])
        cells = zip(row, sides, strict=True)
        return "<tr>" + "".join(f'<{tag} style="text-align:{s}">{to_html(c)}</{tag}>' for c, s in cells) + "</tr>"

    spans = "".join(f'<th colspan="{n}" style="text-align:center">{to_html(text)}</th>' for text, n in layout["spans"])
    head = f"<tr>{spans}</tr>" * bool(spans) + line("th", layout["header"])
    body = "".join(line("td", row) for row in layout["rows"])
    return as_html(f"<table><thead>{head}</thead><tbody>{body}</tbody></table>" + note_html(table.note))


def note_html(text: str) -> str:
    return f'<p style="max-width:50em"><small>{to_html(text)}</small></p>' * bool(text)


def as_html(content: str) -> str:
    """Or a notebook would take what lies between two dollar signs for mathematics."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{content}</div>'


def table_frame(table: Table) -> Any:
    import pandas as pd

    header, *rows = table_rows(table)
    frame = pd.DataFrame(rows, columns=header)
    labels = has_sections(table) + (lay_out(table)["alignment"][0] == "l")
    if not 0 < labels < len(header):
        return frame
    index = pd.MultiIndex.from_frame(frame.iloc[:, :labels])
    return frame.iloc[:, labels:].set_axis(index if labels > 1 else index.get_level_values(0))


def figure_frame(figure: Figure) -> Any:
    import pandas as pd

    header, *rows = figure_rows(figure)[0]
    return pd.DataFrame([[float("nan") if cell is None else cell for cell in row] for row in rows], columns=header)


def figure_png(figure: Figure) -> bytes:
    """With matplotlib as the user has it: `render` would load it without their settings and fonts."""
    from harepro.publish.draw import draw

    return draw(figure)[1]
