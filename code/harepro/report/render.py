"""Fills the reports' templates. Each kind of document escapes every value in its own way, so that text stays text."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from harepro import __version__, papers
from harepro.audit.findings import READINGS, tally
from harepro.audit.reference import ABSOLUTE, RELATIVE
from harepro.audit.scorecard import CLASSES, KINDS
from harepro.pipeline.findings import DESCRIBED
from harepro.publish.text import tex_literal, to_html, to_plain, to_tex
from harepro.publish.typeset import Layout, tabular
from harepro.report.beside import Compared
from harepro.report.view import Chapter, digits, distance, label
from harepro.support.shipped import shipped

TEMPLATES = Path(__file__).with_name("templates")
#: A table with more columns is wide.
WIDE = 7
#: By profile: what it takes to judge the findings in the readings that it leaves out.
FURTHER = {
    "min": "This profile has only the findings as computed, and no data: the full and max profiles have the rest.",
    "full": "The refined reading is run by the max profile, or by the option --refine.",
}


def web_page(profile: str, chapters: Sequence[Chapter]) -> bytes:
    environment = _environment(TEMPLATES, lambda text: Markup(to_html(text)), autoescape=True)
    return _fill(environment, "index.html", profile, chapters)


def readme(profile: str, chapters: Sequence[Chapter]) -> bytes:
    environment = _environment(TEMPLATES, to_plain, finalize=_escaping(_markdown_literal))
    return _fill(environment, "README.md", profile, chapters)


def tex_source(profile: str, chapters: Sequence[Chapter]) -> bytes:
    environment = _environment(
        shipped("paper"),
        lambda text: Markup(to_tex(text)),
        finalize=_escaping(tex_literal),
        variable_start_string="<<", variable_end_string=">>", block_start_string="<%", block_end_string="%>",
        comment_start_string="<#", comment_end_string="#>",
    )  # fmt: skip
    environment.filters["breakable"] = lambda text: Markup(r"\allowbreak{}".join(map(tex_literal, _pieces(text))))
    environment.filters["tabular"] = _tabular
    return _fill(environment, "report.tex", profile, chapters)


def _tabular(layout: Layout) -> Markup:
    """In a wide table, the published values go under ours."""
    macro = r"\beneath" if len(layout["header"]) > WIDE else r"\beside"

    def cell_tex(cell: str) -> str:
        if not isinstance(cell, Compared):
            return to_tex(cell)
        ours = rf"\missed{{{to_tex(cell)}}}" if cell.missed else to_tex(cell)
        return f"{macro}{{{ours}}}{{{to_tex(cell.published)}}}"

    return Markup(tabular(layout, cell_tex))


def _pieces(name: str) -> list[str]:
    """A file name, address or hash, cut where a line may break."""
    return re.findall(r"[^/._-]{1,16}[/._-]*|[/._-]+", name)


def _environment(folder: Path, exhibit_text: Callable[[str], str], **options: Any) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder), undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True,
        keep_trailing_newline=True, **options,
    )  # fmt: skip
    environment.filters.update(text=exhibit_text, digits=digits, distance=distance, label=label, commas="{:,}".format)
    environment.filters["tally"] = tally
    return environment


def _escaping(escape: Callable[[str], str]) -> Callable[[Any], str]:
    return lambda value: value if isinstance(value, Markup) else escape(str(value))


def _markdown_literal(text: str) -> str:
    return re.sub(r"([\\`*\[\]<>|]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(text.split()))


def _fill(environment: jinja2.Environment, template: str, profile: str, chapters: Sequence[Chapter]) -> bytes:
    homes = [chapter.paper.home for chapter in chapters if chapter.paper.home]
    # Whether it is a report on harepro's papers, though it may have authors' own among them.
    ours = not chapters or len(homes) < len(chapters)
    two_readings = ours or any(chapter.paper.has_two_readings for chapter in chapters)
    facts = {
        "ours": ours,
        "own": [chapter for chapter in chapters if chapter.paper.home],
        "has_make": ours or all((home.folder / "Makefile").exists() for home in homes),
        "scored": any(chapter.is_scored for chapter in chapters),
        "judged": ours or any(chapter.verdicts.findings for chapter in chapters),
        "profile": profile,
        "chapters": chapters,
        "absent": [key for key in papers.KEYS if ours and key not in [chapter.key for chapter in chapters]],
        "version": " and ".join(sorted({each.record.harepro for each in chapters if each.record})) or __version__,
        "commits": sorted({each.record.commit for each in chapters if each.record and each.record.commit}),
        "kinds": KINDS,
        "classes": CLASSES,
        "readings": {key: name for key, name in READINGS.items() if two_readings or key != DESCRIBED},
        "further": FURTHER.get(profile if ours or profile == "max" else "full", ""),
        "absolute": ABSOLUTE,
        "relative": RELATIVE,
    }
    return environment.get_template(template).render(facts).encode()
