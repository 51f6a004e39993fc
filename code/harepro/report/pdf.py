"""report.pdf, from the LaTeX sources in paper/ and the outputs at hand."""

import re
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

from harepro.publish.latexmk import TexError, typeset
from harepro.publish.text import tex_literal, with_tex_symbols
from harepro.report.render import tex_source
from harepro.report.view import Chapter
from harepro.support.cache_folder import cache_folder
from harepro.support.encoding import decode
from harepro.support.errors import unknown
from harepro.support.shipped import shipped

_RESULT = re.compile(r"(?<!\\)%.*|\\result(?:\[(\d+)\])?\{([^{}]+)\}")


def report_pdf(profile: str, chapters: Sequence[Chapter]) -> bytes:
    # TeX sees only fixed, relative names, so the user's folder names reach neither its parser nor the PDF.
    with tempfile.TemporaryDirectory(dir=cache_folder(), prefix="tex-") as scratch:
        build = Path(scratch)
        (build / "chapters").mkdir()
        shutil.copyfile(shipped("paper") / "harepro.sty", build / "harepro.sty")
        (build / "report.tex").write_bytes(tex_source(profile, chapters))
        for chapter in chapters:
            (build / "chapters" / f"{chapter.key}.tex").write_text(opening(chapter), encoding="utf-8")
            (build / chapter.key).mkdir(exist_ok=True)
            for position, exhibit in enumerate(chapter.exhibits):
                for file in (each for each in exhibit["files"] if each.endswith(".pdf")):
                    shutil.copyfile(chapter.verdicts.folder / file, build / chapter.key / f"{position}.pdf")
        try:
            return typeset(build / "report.tex")
        except TexError as error:
            for chapter in (each for each in chapters if each.paper.home):
                error.args = (str(error).replace(f"chapters/{chapter.key}.tex", str(_source_of(chapter))),)
            raise


def _source_of(chapter: Chapter) -> Path:
    home = chapter.paper.home
    return home.folder / "chapter.tex" if home else shipped("paper") / "chapters" / f"{chapter.key}.tex"


def opening(chapter: Chapter) -> str:
    """The paper's own pages, with each `\\result[DECIMALS]{ID}` replaced by this run's number."""
    source, results = _source_of(chapter), chapter.verdicts.results
    # An author's standard run has every id but those that it says it skipped, so any other is a typo.
    standard = chapter.record if chapter.paper.home and chapter.as_published else None

    def number(match: re.Match[str]) -> str:
        decimals, name = match.groups()
        if not name:  # a comment
            return match[0]
        value, doubted = results.get(name), chapter.has_caveat(name)
        if value is None and standard and not standard.why_absent(name):
            raise unknown(f"id in {source}:", name, results, "`harepro list` shows them")
        if value is None:
            return r"\noanswer{}" if doubted else r"\notrun{}"
        return tex_literal(f"{value:z,.{decimals or 2}f}".replace("-", "−")) + r"\doubted{}" * doubted

    return _RESULT.sub(number, with_tex_symbols(decode(source.read_bytes()))) if source.exists() else ""
