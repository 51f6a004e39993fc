"""An author's mistakes get an author's messages."""

import pytest

from harepro.audit import targets
from harepro.support.errors import InputError

FORMULA = "(1 + p.rate) ** -np.arange(1, p.years + 1)"
FINDING = 'findings=[Finding(id="f", statement="", exhibit="{}", test="{} > 1", values={{"x": "{}"}})])'


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('step("prices", prices, p)', 'step("prices", lambda p: 1, p)', "line 20: a lambda cannot be sent to a worker"),
        ('step("prices", prices, p)', 'step("prices", prices(p))', "a step takes a name, a function"),
        ('prices, p), id', 'abs, p), id', "two steps called prices: give each call its own name"),
        ("later(np.median, bonds)", "np.median(bonds)", 'paper.py", line 23, in table1'),
        ("def prices(p):", "def prices(p)", 'paper.py", line 14'),
        ("import numpy as np", "import numby as np", "No module named 'numby': if it is a library"),
        ("@dataclass(frozen=True)\n", "", "put @dataclass(frozen=True) on the line above `class Parameters`"),
        ("years: int =", "years =", "'years' is a field but has no type annotation"),
        ("years: int =", "years: list =", "parameter years must be a bool, int"),
        ("Parameters())", "Parameters)", "an instance of your class"),
        ("PAPER =", "paper =", "must end by describing the paper"),
        ("return Figure", "Figure", "the exhibit figure1 has no `return`"),
        ('@exhibit("Prices of bonds")', "@exhibit", "an exhibit needs a title"),
        ('Table(["", "Value"], rows)', "rows", "the exhibit table1 returns a list"),
        ("prices, p), id", 'prices, data("x.csv")), id', "unknown data file 'x.csv'"),
        ("Parameters())", "Parameters(), " + FINDING.format("table1", "x", "table1.hole"), "mean 'table1.whole'"),
        ("Parameters())", "Parameters(), " + FINDING.format("tabel1", "x", "table1.whole"), "did you mean 'table1'"),
        ("Parameters())", "Parameters(), " + FINDING.format("table1", "y", "table1.whole"), "name in the test"),
    ],
)  # fmt: skip
def test_what_can_be_seen_before_computing(author, old, new, said):
    author.edit("exhibit, later", "Finding, data, exhibit, later")
    author.edit(old, new)
    printed = author("run", status=2)
    assert said in printed and "pipeline" not in printed


@pytest.mark.parametrize(
    ("returned", "said"),
    [
        ("1 / (p.years - 30)", 'paper.py", line 15, in prices return 1 / (p.years - 30)'),
        ("(year for year in range(3))", "annuity: prices: its result cannot be pickled"),
        ("np.full(3, np.nan)", "result table1.whole is nan"),
        ("np.array([1j])", "result table1.whole is not one real number"),
        ("exit('enough')", "SystemExit: enough"),
    ],
)
def test_what_only_computing_shows(author, returned, said):
    author.edit(FORMULA, returned)
    printed = author("run", "--only", "table1.whole", "--jobs", 1, status=1)
    assert said in printed and "pipeline" not in printed


def test_a_step_that_forgets_to_return_draws_a_warning(author):
    author.edit("def prices(p):", "def forgetful(p):\n    p.rate\n\n\ndef prices(p):")
    author.edit("bonds.sum()", 'step("sum", forgetful, p)')
    assert "warning: annuity: table1.whole has no value, and the step sum returned None" in author.table()


def test_refining_compares_no_points_that_have_changed_places_and_needs_finer_settings(author):
    author.edit("Parameters())", "Parameters(), finer=lambda p: Parameters(years=60))")
    printed = author("run", "--only", "figure1.t1", "table1.whole", "--refine")
    assert "figure1.t* has other points, and is not compared" in printed and "1 of 1 numbers move" in printed
    assert "with at least one changed" in author("run", "--refine", "--set", "years=60", status=2)


@pytest.mark.parametrize(
    "number",
    [
        'bonds.sum() / 100, ".1%",',  # 15.4%, and refined 18.9%
        '0.49846 + bonds.sum() / 10_000, ".4g",',  # 0.5, and refined 0.5004
    ],
)
def test_a_number_moves_by_the_last_digit_of_its_format(author, number):
    author.edit("bonds.sum(),", number)
    author.edit("Parameters())", "Parameters(), finer=lambda p: Parameters(years=60))")
    assert "1 of 1 numbers move" in author("run", "--only", "table1.whole", "--refine", "--jobs", 1)


def test_a_finding_that_divides_by_zero_fails_and_the_run_goes_on(author):
    author.edit("exhibit, later", "Finding, exhibit, later")
    author.edit("bonds.sum()", "0 * bonds.sum()")
    author.edit("Parameters())", "Parameters(), " + FINDING.format("table1", "1 / x", "table1.whole"))
    assert "annuity: fails as computed" in author.table()


def test_an_exhibit_with_an_empty_title_is_listed(author):
    author.edit('"Prices of bonds"', '""')
    assert "figure1 min" in author("list") and "figure1 min" in author("list", "figure1")


def test_the_doctor_sends_an_author_to_no_makefile(author):
    author.write("sources.csv", "file,url,sha256\nsurvey.csv,http://127.0.0.1:9/survey.csv,0\n")
    author.edit("Parameters())", 'Parameters(), key="long-annuities")')
    printed = author("doctor")
    assert "data long-annuities survey.csv is absent" in printed and f"harepro data '{author.address}'" in printed


def test_a_run_that_left_out_an_exhibit_is_not_offered_as_the_reference(author):
    author.edit(', id="figure1.t*"', "")
    assert "harepro reference" not in author.table()
    assert "limited by --only" in author("reference", status=1)


def test_a_typo_in_an_id_gets_the_nearest_one(author):
    author.write("published.csv", "id,value,tolerance\ntable1.hole,15.37,0.005\n")
    author.edit('@exhibit("Prices of bonds")\n', "")
    assert "table1.hole was not computed, and no reason is recorded: did you mean 'table1.whole'?" in author(
        "run", status=1
    )
    author.edit("hole", "whole", "published.csv")
    assert "Printed numbers that reproduce: 1 of 1." in author("verify")
    author.write("chapter.tex", r"\result{table1.median} \result{table1.meidan}")
    assert "did you mean 'table1.median'" in author("docs", status=2)
    author.write("deviations.csv", "id,reason\ntable1.hole,Unknown.\n")
    assert "deviations.csv: 'table1.hole': did you mean 'table1.whole'" in author("run", status=2)


@pytest.mark.parametrize(
    "content",
    [
        "\ufeffid,value,tolerance,description\r\nt.a,-1234.5,5E-02,Zürich\r\n,,,\r\n".encode(),
        "ID;Value;Tolerance;Description;\r\nt.a;-1234,5;0,05;Zürich;\r\n;;;;\r\n".encode("cp1252"),
        'sep=;\nid;value;tolerance;description\n t.a ;−1234.5;.05;"Zürich"'.encode(),
        "id\tvalue\ttolerance\tdescription\rt.a\t-1234.5\t0.05\tZürich\r".encode("utf-16"),
    ],
)
def test_published_values_as_excel_saves_them(tmp_path, content):
    (tmp_path / "published.csv").write_bytes(content)
    (row,) = targets.published(tmp_path)
    read = [row["id"], float(row["value"]), float(row["tolerance"]), row["description"], row["kind"], row["exhibit"]]
    assert read == ["t.a", -1234.5, 0.05, "Zürich", "digit", "t"]


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("published.csv", 'id,value,tolerance\na,"1,234",1', "line 2 .* '1,234' is not a plain number"),
        ("published.csv", "id;value;tolerance\na;1.234;0,5", "'1.234' is not a plain number"),
        ("published.csv", "id\tvalue\ttolerance\na\t1,234\t1", "'1,234' is not a plain number"),
        ("published.csv", "id,value,tolerance\na,4.2%,1", "is not a plain number"),
        ("published.csv", "id,value,tolerance\na,1,5,0.1", "more cells than headings"),
        ("published.csv", "id,value,tolerance,description,basis\na,5,25,0,005", "write decimals with a point"),
        ("published.csv", "id,value,tolerance\na,1", "line 2 .* has no tolerance"),
        ("published.csv", "id,value\na,1", "a column called tolerance"),
        ("published.csv", "id,value,tolerance\na,1,1\na,2,1", "lists a 2 times"),
        ("published.csv", "id,value,tolerance,kind\na,1,1,digits", "did you mean 'digit'"),
        ("published.csv", "PK\x03\x04", "is a workbook"),
        ("published.xlsx", "PK\x03\x04", "save it as a CSV file called published.csv"),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, name, text, said):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=said):
        targets.published(tmp_path)
