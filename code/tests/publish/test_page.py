"""Tables fit a page with one-inch margins, as TeX measures them."""

import re
import shutil
import subprocess

import pytest

from harepro.publish.render import render
from harepro.publish.tables import Section, Table

TABLES = {
    "columns": Table(["", *"abcdefghijkl"], [["A row", *[-10.125] * 12]]),
    "label": Table(["", "a"], [["Households who & which # % " * 4, 1.0]]),
    "capitals": Table(["", "a"], [["MW" * 28, 1.0]]),
    "span": Table(["", "a"], [["b", 1.0]], spans=[("", 1), ("a heading that goes on " * 5, 1)]),
    "section": Table(["", "a"], [Section("a heading that goes on " * 5), ["b", 1.0]]),
    "rows": Table(["", "a"], [["b", 1.0]] * 55),
}


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("points", [10, 12])
def test_tables_that_are_too_large_in_any_way_fit_with_only_booktabs(tmp_path, points):
    source = (
        rf"\documentclass[{points}pt]{{article}}\usepackage{{booktabs}}\textwidth6.5in\textheight9in\begin{{document}}"
    )
    for name, table in TABLES.items():
        (tmp_path / f"{name}.tex").write_bytes(render(name, table).files[f"tables/{name}.tex"])
        source += rf"\sbox2{{\input{{{name}}}\unskip}}\typeout{{={name} \the\wd2 \space\the\dimexpr\ht2+\dp2}}"
    (tmp_path / "page.tex").write_text(source + r"\end{document}")
    log = subprocess.check_output(["pdflatex", "-interaction=nonstopmode", "page"], cwd=tmp_path, text=True)
    sizes = {name: (float(wide), float(high)) for name, wide, high in re.findall(r"=(\w+) (\S+)pt ?(\S+)pt", log)}
    assert sizes.keys() == TABLES.keys()
    assert {name: size for name, size in sizes.items() if size[0] > 6.5 * 72.27 or size[1] > 9 * 72.27} == {}
