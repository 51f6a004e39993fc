"""A number is right, or it carries a caveat, or it is refused."""

import csv

import pytest

from harepro.publish import latexmk


def run(harepro, *changes, options=()):
    printed = harepro("run", "--out", "outputs", "--set", *changes, *options)
    return [line for line in printed.splitlines() if line.startswith("warning:")]


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_a_caveat_follows_its_step_from_the_cache_into_what_depends_on_it(doubtful):
    for cached in (False, True):
        (warning,) = run(doubtful, "interest_rate=0.1")
        assert "39% of the value lies beyond the horizon: raise years (bears on figure1, table1)" in warning
        assert ("prices" not in doubtful.computed()) == cached
    record = doubtful.read("run.json")
    assert sorted(record["caveats"][0]["results"]) == ["figure1.t*", "table1.annuity"]
    assert record["exhibits"]["table1"]["note"].startswith("It is worth 6.1. Caveat: 39%")
    assert "Caveat: 39%" in (doubtful.folder / "outputs/min/index.html").read_text()
    assert run(doubtful, "interest_rate=0.1", "years=100") == []


def test_a_run_under_only_keeps_the_caveats_of_what_it_adds_to(doubtful):
    run(doubtful, "interest_rate=0.1", options=["--only", "figure1"])
    run(doubtful, "interest_rate=0.1", options=["--only", "table1.annuity"])
    assert doubtful.read("run.json")["caveats"][0]["results"] == ["figure1.t*", "table1.annuity"]


def test_a_refused_number_is_absent_and_the_rest_goes_on(doubtful):
    (warning,) = run(doubtful, "interest_rate=1")
    assert "no price at a rate of one" in warning
    assert doubtful.read("results.json").keys() == {"table1.dear", "table1.years"}
    table = rows(doubtful.outputs() / "tables/table1.csv")
    assert (table[0]["Value"], table[0]["Twice"], table[1]["Value"][:4]) == ("", "", "1.11")
    assert doubtful.read("run.json")["skipped_exhibits"]["figure1"].startswith("refused: there is no price")
    doubtful("verify")


def test_a_change_that_reaches_nothing_that_was_asked_for_is_named(doubtful):
    (warning,) = run(doubtful, "years=100", "deferral=2")
    assert "deferral=2 reaches none" in warning
    assert "years=100 reaches none" in run(doubtful, "years=100", options=["--only", "table1.dear"])[0]
    assert run(doubtful, "years=200", options=["--only", "table1.years"]) == []


def test_a_recorded_caveat_is_for_the_report_until_it_grows(doubtful):
    recorded = doubtful.checkout / "code/harepro/papers/toy/caveats.csv"
    recorded.write_text("check,up_to,reason\nhorizon,0.7,The paper stops.\n")
    assert run(doubtful, "interest_rate=0.06") == []
    page = doubtful.folder / "outputs/min/index.html"
    assert "<li>56% of the value lies beyond" in page.read_text() and "The paper stops." not in page.read_text()
    assert len(run(doubtful, "interest_rate=0.01")) == 1
    assert "warning:" not in doubtful("run", status=1)  # these exhibits are not those of the reference run
    assert "<li>The paper stops." in page.read_text()


def test_a_sweep_has_a_column_of_caveats(doubtful):
    printed = doubtful("sweep", "toy", "--grid", "interest_rate=0.1,0.8,1", "--only", "table1.annuity")
    (table,) = (doubtful.folder / "outputs/sweeps").glob("*/sweep.csv")
    assert [(row["id"], row["caveat"][:11]) for row in rows(table)] == [
        ("table1.annuity", "39% of the "),
        ("table1.annuity", ""),
        ("table1.annuity", "there is no"),
    ]
    assert printed.count("warning:") == 2


def test_refine_names_what_moves_by_more_than_it_is_printed_to(doubtful):
    printed = doubtful("run", "--out", "outputs", "--set", "interest_rate=0.1", "--refine")
    refined = {row["id"]: row for row in rows(doubtful.outputs() / "refined.csv")}
    assert {name for name, row in refined.items() if row["moved"] == "true"} == {"table1.annuity"}
    assert float(refined["table1.annuity"]["refined"]) == pytest.approx(10 * (1 - 1.1**-40))
    assert "table1.years" not in refined and refined["figure1.t0"]["moved"] == "false"
    assert "years=40" in printed and "6.14457" in printed and "9.77905" in printed
    doubtful("verify")
    run(doubtful, "interest_rate=0.1")
    assert not (doubtful.outputs() / "refined.csv").exists()


def test_refine_needs_finer_settings(harepro):
    assert "declares no finer settings" in harepro("run", "--refine", status=2)


@pytest.mark.skipif(not latexmk.is_installed(), reason="needs latexmk and pdflatex")
@pytest.mark.parametrize(("rate", "shown"), [(0.1, "worth 6.1446caveat"), (1, "worth (refused)")])
def test_the_chapter_marks_its_numbers_and_drops_its_claims(doubtful, pdf_text, rate, shown):
    doubtful.edit("paper/chapters/toy.tex", "The annuity", "\\aspublished{It is a bargain.} The annuity")
    run(doubtful, f"interest_rate={rate}")
    doubtful("docs")
    text = pdf_text(doubtful.folder / "outputs/min/report.pdf")
    assert shown in text and "bargain" not in text
