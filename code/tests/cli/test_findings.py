"""The findings, the first page, and a count that claims no more than it knows."""

import csv
import json

import pytest

from harepro.publish import latexmk

RECORD = "code/harepro/papers/toy"
READINGS = ("as_computed", "as_described", "refined")
HEADER = "id,exhibit,description,value,tolerance,basis,kind,evidence_class,same_as\n"


def table(harepro, name, profile="min"):
    with (harepro.folder / "outputs" / profile / name).open(encoding="utf-8") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def record(harepro, published, deviations=""):
    (harepro.checkout / RECORD / "published.csv").write_text(HEADER + published)
    (harepro.checkout / RECORD / "deviations.csv").write_text("id,reason,up_to\n" + deviations)
    for reference in (harepro.checkout / RECORD).glob("reference/*/SHA256SUMS"):
        reference.unlink()


@pytest.mark.parametrize(
    ("options", "verdicts"),
    [
        (["--profile", "min"], ["holds", "not run", "not run"]),
        (["--profile", "full"], ["holds", "holds", "not run"]),
        (["--profile", "max"], ["holds", "holds", "fails"]),
        (["--profile", "min", "--refine"], ["holds", "not run", "fails"]),
        (["--profile", "min", "--only", "figure1"], ["not run", "not run", "not run"]),
        (["--profile", "full", "--set", "interest_rate=0.01"], ["fails", "holds", "not run"]),
    ],
)
def test_a_finding_is_judged_in_each_way_that_the_run_computed(doubtful, options, verdicts):
    record(doubtful, "")
    printed = doubtful("run", "--out", "outputs", *options)
    row = table(doubtful, "findings.csv", options[1])["cheap"]
    assert [row[each] for each in READINGS] == verdicts
    assert ("A perpetuity is <cheap>." in printed) == ("fails" in verdicts)
    page = (doubtful.folder / "outputs" / options[1] / "index.html").read_text()
    assert "&lt;cheap&gt;" in page and ("stops early" in page) == ("fails" in verdicts and "--set" not in options)
    if verdicts[1] == "holds" and "--set" not in options:
        assert float(row["values_as_described"].removeprefix("worth = ")) == pytest.approx((1 - 1.15**-10) / 0.15)


def test_a_finding_says_when_its_numbers_are_in_doubt_or_refused(doubtful):
    assert "fails as computed, on numbers with a caveat" in doubtful("run", "--set", "interest_rate=0.012")
    assert 'has no numbers for "A perpetuity' in doubtful("run", "--set", "interest_rate=1", "--out", "outputs")
    row = table(doubtful, "findings.csv")["cheap"]
    assert (row["as_computed"], row["caveat"]) == ("not run", "true")


def test_a_reason_covers_only_its_size_of_gap(doubtful):
    row = "table1.annuity,table1,worth,7.5,0.05,rounding,digit,independent,\n"
    record(doubtful, row, "table1.annuity,An old draft. It had 7.5.,0.3\n")
    assert "Deviate, for a recorded reason: toy table1.annuity" in doubtful("run")
    page = (doubtful.folder / "outputs/min/index.html").read_text()
    assert "An old draft (1 number)." in page and '7.72</b> <small class="published">[7.5]' in page
    assert "7.5" not in (doubtful.outputs() / "tables/table1.tex").read_text()
    record(doubtful, row, "table1.annuity,An old draft.,0.2\n")
    assert "covers a gap of only 0.2" in doubtful("verify", status=1)


def test_the_headline_counts_each_independent_printed_number_once(doubtful):
    record(
        doubtful,
        "table1.annuity,table1,worth,7.7,0.2,noise,noise,independent,\n"
        "replayed.table1.annuity,table1,worth,7.72,0.005,rounding,digit,independent,\n"
        "table1.years,table1,years,10,0,typed,digit,construction,\n"
        "figure1.t0,figure1,price,0.95,0.01,curve,curve,independent,\n",
    )
    replay = 'Number(worth, id="table1.annuity"), 2 * worth],'
    doubtful.edit(
        f"{RECORD}/doubts.py",
        replay,
        replay + '["", Number(step("r", np.sum, [worth], profile="full"), id="replayed.table1.annuity"), None],',
    )
    for profile, counted, noisy in (("min", "table1.annuity", 1), ("full", "replayed.table1.annuity", 0)):
        doubtful("run", "--profile", profile)
        verdicts = json.loads(doubtful("verify", "--json", "--profile", profile))["papers"]["toy"]
        assert verdicts["printed"] == {"reproduced": 1, "within_noise": noisy, "deviates": 0, "not_run": 0}
        rows = table(doubtful, "scorecard.csv", profile)
        assert {name for name, row in rows.items() if row["evidence_class"] == "independent"} == {counted, "figure1.t0"}


@pytest.mark.skipif(not latexmk.is_installed(), reason="needs latexmk and pdflatex")
def test_the_first_page_has_the_findings_and_says_why_one_fails(doubtful, pdf_text):
    record(doubtful, "table1.annuity,table1,worth,7.72,0.005,rounding,digit,independent,\n")
    doubtful("run", "--profile", "max")
    doubtful("docs", "--profile", "max")
    first, _, rest = pdf_text(doubtful.folder / "outputs/max/report.pdf").partition("Verdicts on this run")
    assert (
        "A perpetuity is <cheap>." in first and "The paper stops early." in first and "refined, worth = 17.2" in first
    )
    assert "1 of 1 printed numbers reproduce" in first and "[7.72]" in rest


@pytest.mark.parametrize(("error", "close"), [(0.001, False), (0.002, True)])
def test_a_verdict_within_two_standard_errors_is_close_and_shows_its_digits(error, close):
    from dataclasses import replace
    from types import SimpleNamespace

    from harepro import papers
    from harepro.audit.findings import judge_findings
    from harepro.pipeline.findings import Finding, Findings

    ranking = Finding(id="ranking", statement="", exhibit="", test="a > b", values={"a": "a", "b": "b"})
    paper, record = (
        replace(papers.load("ikc"), findings=Findings(each=[ranking])),
        SimpleNamespace(unscored={}, caveats=[]),
    )
    (judged,) = judge_findings(paper, record, {"a": 1.2168, "b": 1.22, "b.se": error}, {})
    assert (judged.close, judged.spelt("as_computed")) == (close, "a = 1.2168, b = 1.22")
