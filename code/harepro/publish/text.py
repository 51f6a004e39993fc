"""Exhibit text for TeX, HTML, CSV and matplotlib. Whatever the text holds, it stays text."""

import csv
import html
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence

_SCRIPT = re.compile(r"([_^])\{([^{}]*)\}")

_TEX_TEXT = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "–": "--", "—": "---", "’": "'", "‘": "`",
    "“": "``", "”": "''", "…": r"\dots{}", "\u00a0": "~", "\u2003": r"\quad{}", "\n": " ", "\r": " ", "\t": " ",
    "ø": r"\o{}", "ß": r"\ss{}", **{character: "\\" + character for character in "&%$#_{}"},
}  # fmt: skip
_TEX_MATH = {
    "−": "-", "*": "*", "×": r"\times", "·": r"\cdot", "±": r"\pm", "≤": r"\leq", "≥": r"\geq", "≈": r"\approx",
    "≠": r"\neq", "→": r"\rightarrow", "∞": r"\infty", "∇": r"\nabla", "∂": r"\partial", "√": r"\surd", "′": "'",
    "ℓ": r"\ell", "℘": r"\wp", "²": "^2", "³": "^3", "°": r"^\circ", "ε": r"\varepsilon", "φ": r"\varphi",
    "ς": r"\varsigma", "λ": r"\lambda", "Λ": r"\Lambda", "†": r"\dagger", "½": r"\frac12", "¼": r"\frac14",
    **{letter: "\\" + unicodedata.name(letter).split()[-1].lower() for letter in "αβγδζηθικμνξπρστυχψω"},
    **{letter: "\\" + unicodedata.name(letter).split()[-1].title() for letter in "ΓΔΘΞΠΣΦΨΩ"},
}  # fmt: skip
#: Combining accent -> its macro in text and in mathematics.
_TEX_ACCENTS = {
    "\u0300": ("\\`", r"\grave"), "\u0301": ("\\'", r"\acute"), "\u0302": ("\\^", r"\hat"),
    "\u0303": ("\\~", r"\tilde"), "\u0304": ("\\=", r"\bar"), "\u0308": ('\\"', r"\ddot"),
    "\u030a": (r"\r", r"\mathring"), "\u030c": (r"\v", r"\check"),
}  # fmt: skip


def _convert(text: str, escape: Callable[[str], str], script: Callable[[str, str], str]) -> str:
    plain, *rest = _SCRIPT.split(text)
    pieces = zip(rest[::3], rest[1::3], rest[2::3], strict=True)
    return escape(plain) + "".join(script(mark, inner) + escape(after) for mark, inner, after in pieces)


def tex_literal(text: str) -> str:
    """ASCII-only TeX that prints exactly `text`. A character that TeX's fonts lack is shown by its code point."""
    pieces = []
    for base, accent in re.findall(f"(.)([{''.join(_TEX_ACCENTS)}]?)", unicodedata.normalize("NFD", text), re.DOTALL):
        if base in _TEX_MATH:
            symbol = f"{_TEX_ACCENTS[accent][1]}{{{_TEX_MATH[base]}}}" if accent else _TEX_MATH[base]
            pieces.append(f"${{{symbol}}}$")
        else:
            known = _TEX_TEXT.get(base, base if " " <= base <= "~" else f"(U+{ord(base):04X})")
            if base == "-" and pieces[-1:] == ["-"]:  # or TeX would join the two into a dash
                known = "{}-"
            pieces.append(f"{_TEX_ACCENTS[accent][0]}{{{known}}}" if accent else known)
    return "".join(pieces).replace("}$${", "}{")


def with_tex_symbols(source: str) -> str:
    """TeX's source, with macros for the Greek letters and signs that pdflatex cannot read."""
    return "".join(
        rf"\ensuremath{{{_TEX_MATH[each]}}}" if each > "~" and each in _TEX_MATH else each for each in source
    )


def to_tex(text: str) -> str:
    macros = {"_": r"\textsubscript", "^": r"\textsuperscript"}
    return _convert(text, tex_literal, lambda mark, inner: f"{macros[mark]}{{{tex_literal(inner)}}}")


def to_html(text: str) -> str:
    tags = {"_": "sub", "^": "sup"}
    return _convert(text, html.escape, lambda mark, inner: f"<{tags[mark]}>{html.escape(inner)}</{tags[mark]}>")


def to_mathtext(text: str) -> str:
    def script(mark: str, inner: str) -> str:
        return "$" + mark + "{" + re.sub(r"([ %#$_])", r"\\\1", inner.replace("\\", "")) + "}$"

    return _convert(text, lambda plain: plain.replace("$", r"\$"), script)


def to_plain(text: str) -> str:
    return _convert(text, str, lambda mark, inner: mark + inner)


def csv_bytes(rows: Iterable[Sequence[str | float | None]]) -> bytes:
    """UTF-8 with LF line ends and numbers at full precision. Text that a spreadsheet would run is quoted with '."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(
        ["'" + cell if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell for cell in row]
        for row in rows
    )
    return buffer.getvalue().encode()
