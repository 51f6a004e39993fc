import csv
import io
import math
from contextlib import nullcontext

import pytest

from harepro.publish import folder
from harepro.publish.figures import Band, Bars, Figure, Line, Panel, Points, Rule
from harepro.publish.render import render
from harepro.publish.tables import Number, Section, Table
from harepro.publish.text import to_html, to_tex
from harepro.support.errors import HareproError, ModelError
from harepro.support.manifest import read_manifest


def rows(content):
    return list(csv.reader(io.StringIO(content.decode())))


def test_a_table_is_rounded_booktabs_and_a_full_precision_csv():
    body = [Section("Part"), ["=β_{1}", Number(-1 / 3, error=0.125), -0.001], ["n", 12345, Number(2e-7, ".0e")]]
    files = render("t", Table(["", "a", "b"], body, spans=[("", 1), ("50%", 2)])).files
    assert files["tables/t.tex"].decode().splitlines() == [
        r"\begin{tabular}{lrr}",
        r"\toprule",
        r"\multicolumn{1}{c}{} & \multicolumn{2}{c}{50\%} \\",
        r"\cmidrule(lr){2-3}",
        r" & a & b \\",
        r"\midrule",
        r"\multicolumn{3}{l}{\emph{Part}} \\",
        r"=${\beta}$\textsubscript{1} & ${-}$0.33 & 0.00 \\",
        r" & (0.12) &  \\",
        r"n & 12,345 & 2${\times}$10\textsuperscript{${-}$7} \\",
        r"\bottomrule",
        r"\end{tabular}",
    ]
    assert rows(files["tables/t.csv"])[1:3] == [
        ["Part", "'=β_1", repr(-1 / 3), "-0.001"],
        ["Part", "'=β_1 (s.e.)", "0.125", ""],
    ]


def test_a_standard_error_in_the_first_column_is_stored():
    table = Table(["x", "y"], [[Number(0.5, error=0.25), Number(2.0, error=0.125)]])
    assert rows(render("t", table).files["tables/t.csv"])[1:] == [["0.5", "2.0"], ["0.25 (s.e.)", "0.125"]]


def test_sections_are_kept_when_the_last_has_no_title():
    table = Table(["", "x"], [Section("Parts"), ["a", 1], Section(""), ["total", 2]])
    assert rows(render("t", table).files["tables/t.csv"])[1:] == [["Parts", "a", "1"], ["", "total", "2"]]
    assert table.to_frame()["x"].to_dict() == {("Parts", "a"): 1, ("", "total"): 2}


def test_panels_beyond_the_alphabet_are_drawn_and_lettered():
    def files(last):
        panels = [Panel("", "", "", [Line("", [0, 1], [0, y])]) for y in [*[1] * 26, last]]
        return render("f", Figure(panels, columns=5)).files

    rising, falling = files(1), files(-1)
    assert rising["figures/f.pdf"] != falling["figures/f.pdf"]
    assert [row[0] for row in rows(rising["figures/f.csv"])[-4::2]] == ["z", "aa"]


def test_a_table_never_shows_nan():
    with pytest.raises(ModelError, match="nan"):
        render("t", Table(["a"], [[math.nan]]))


def test_markup_is_only_scripts():
    assert to_tex(r"\input{x} é") == r"\textbackslash{}input\{x\} \'{e}"
    assert to_html("<b> x^{2}") == "&lt;b&gt; x<sup>2</sup>"


def test_a_figure_comes_with_its_data_and_no_date():
    lines = [
        Line("$5 to $10", [0, 1], [2.0, math.nan]),
        Band("band", [0], [1], [3]),
        Rule(y=0),
        Rule(x=0.5, label="cut"),
    ]
    bars = [Bars("bars", ["low", "high"], [1, -2], error=[0.5, 0.5], digits=1), Points("dots", ["low"], [4])]
    figure = Figure([Panel("ρ_{B}", "x", "y", lines), Panel("Bars", "x", "y", bars)])
    files = render("f", figure).files
    assert [row[2:] for row in rows(files["figures/f.csv"])[1:]] == [
        ["$5 to $10", "0", "2.0", "", ""],
        ["$5 to $10", "1", "", "", ""],
        ["band", "0", "", "1", "3"],
        ["cut", "0.5", "", "", ""],
        ["bars", "low", "1", "0.5", "1.5"],
        ["bars", "high", "-2", "-2.5", "-1.5"],
        ["dots", "low", "4", "", ""],
    ]
    assert b"CreationDate" not in files["figures/f.pdf"] and b"STIXGeneral" in files["figures/f.pdf"]
    assert render("f", figure).files == files


@pytest.mark.parametrize("renames", range(4))
def test_an_interrupted_publication_has_no_record_and_the_next_one_leaves_nothing_over(tmp_path, monkeypatch, renames):
    folder.publish(tmp_path, {"tables/old.csv": b"1"}, b"{}")
    real, allowed = type(tmp_path).replace, iter(range(renames))

    def replace(self, target):
        if next(allowed, None) is None:
            raise KeyboardInterrupt
        return real(self, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(type(tmp_path), "replace", replace)
        folder.publish(tmp_path, {"tables/a.csv": b"2", "tables/b.csv": b"3"}, b"{}")
    assert not (tmp_path / "run.json").exists()
    folder.publish(tmp_path, {"tables/new.csv": b"4"}, b"{}")
    assert [path.name for path in (tmp_path / "tables").iterdir()] == ["new.csv"]


def test_a_manifest_cannot_point_outside_its_folder(tmp_path):
    (tmp_path / "SHA256SUMS").write_text(f"{'0' * 64}  tables/../../precious\n")
    with pytest.raises(HareproError, match="line 1"):
        read_manifest(tmp_path / "SHA256SUMS")


def test_the_shortcuts_draw_what_plain_matplotlib_does(monkeypatch):
    twins = [Line("a", [0, 1], [1, 2]), Line("b", [0, 1], [9, 3], right_axis=True)]
    names = [f"a long name, number {n}" for n in range(6)]
    figure = Figure(
        [
            Panel("Twins", "x", "y_t", twins, right_label="z"),
            Panel("Slanted", "", "y", [Bars("a", names, range(6), digits=1)]),
            Panel("A power of ten", "x", "y", [Line("a", [0, 1], [1e12, 3e12])], x_range=(1, 0)),
            Panel("Gridded", "x", "", [Points("b", [1, 2], ["up", "down"])], remark="a"),
        ]
    )  # fmt: skip
    quick = render("f", figure).files
    from matplotlib.axes import Axes

    monkeypatch.setattr("harepro.publish.draw.PlainAxes", Axes)
    monkeypatch.setattr("harepro.publish.draw.shared_layouts", nullcontext)
    assert render("f", figure).files == quick
