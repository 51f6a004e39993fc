"""A folder is a paper."""

import json
import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

import harepro
from harepro.pipeline.pins import one_machine_code
from harepro.publish import latexmk
from harepro.support.sources import PACKAGE_ROOT

WHOLE = (1 - 1.05**-30) / 0.05
FORMULA = "(1 + p.rate) ** -np.arange(1, p.years + 1)"


def whole(author, **changes):
    return harepro.compute(author.folder, only="table1.whole", jobs=1, **changes)["table1.whole"]


def test_the_tutorial_leads_from_one_file_to_a_verified_report_and_a_manuscript(author):
    ours = {path: path.stat().st_mtime_ns for path in PACKAGE_ROOT.rglob("*.json")}
    author.write("paper.py", author.blocks("python")[0] + author.blocks("python")[-1])
    author.write(
        "chapter.tex", "% \\result{old}\nIt is worth \\result[4]{table1.whole}, in Zürich, at $σ = 1$ and β = 2.\n"
    )
    assert "nothing was compared. Findings that hold, as computed: 1 of 1." in author("run")
    assert author.read("results.json")["table1.whole"] == pytest.approx(WHOLE)
    author("reference")
    assert "identical" in author("verify", "--strict") and "years = 30" in author("list", "length")
    author("archive")
    assert {path.name for path in author.folder.iterdir()} == {"paper.py", "chapter.tex", "reference"}
    assert ours == {path: path.stat().st_mtime_ns for path in PACKAGE_ROOT.rglob("*.json")}
    assert not any("scorecard" in name for name in zipfile.ZipFile("outputs/min/archive.zip").namelist())

    reports = [Path("outputs/min", name).read_text() for name in ("index.html", "README.md")]
    if latexmk.is_installed() and shutil.which("pdftotext"):
        Path("manuscript.tex").write_text(author.blocks("tex")[0])
        latexmk.typeset(Path("manuscript.tex").absolute())
        pdfs = ("outputs/min/report.pdf", "manuscript.pdf")
        report, manuscript = (subprocess.check_output(["pdftotext", pdf, "-"], text=True) for pdf in pdfs)
        assert f"worth {WHOLE:.4f}, in Z" in report and f"worth {WHOLE:.3f}." in manuscript
        reports.append(report)
    for words in ("re-implementation", "hafiscal", "scorecard.csv", "model-labelled", "as described"):
        assert not any(words in report.lower() for report in reports), words

    assert "name that paper's folder" in author.harepro("verify", status=2)
    assert "Deleted" in author.harepro("clean") and not list(Path("outputs").rglob("*.*"))


def test_an_edit_to_any_module_or_named_file_reaches_the_cache_even_within_one_process(author):
    author.write("helpers/scale.py", "import statistics\n\ndef factor(): return statistics.size()\n")
    author.write(
        "statistics.py",
        "import pathlib\ndef size(): return 1 * float(pathlib.Path(__file__).with_name('n.txt').read_text())",
    )
    author.write("n.txt", "1")
    author.edit(f"return {FORMULA}", f"from helpers import scale\n    return scale.factor() * {FORMULA}")
    assert whole(author) == pytest.approx(WHOLE)
    author.edit("1 *", "2 *", "statistics.py")
    assert whole(author) == pytest.approx(2 * WHOLE)
    author.write("n.txt", "3")
    assert whole(author) == pytest.approx(6 * WHOLE)
    author.edit("0.05,", "0.25,")
    assert whole(author) == pytest.approx(6 * (1 - 1.25**-30) / 0.25)


def test_the_reference_of_other_code_is_no_baseline(author):
    author.edit('@exhibit("Prices of bonds")\n', "")
    author("run"), author("reference")
    assert "Against the reference run of min: identical" in author("run", "--profile", "full")
    author.edit("return (1", "return 2 * (1")
    assert "warning: annuity: its code or data were edited after this run" in author("verify")
    assert "run it again" in author("reference", status=1) and "run it again" in author("archive", status=1)
    assert "different" in author("run", "--profile", "full", status=1)
    assert "edited after its reference run" in author("run", status=1)
    compared = harepro.compute(author.folder, only="table1.whole", years=1).compare()
    assert compared.loc["table1.whole"].tolist()[:2] == pytest.approx([2 * WHOLE, 2 / 1.05])


def test_its_own_data_and_libraries_reach_min_the_record_and_the_cache(author, monkeypatch):
    def install(version):
        shutil.rmtree("site-packages", ignore_errors=True)
        (info := Path(f"site-packages/units-{version}.dist-info")).mkdir(parents=True)
        (info / "METADATA").write_text(f"Name: units\nVersion: {version}\n")
        (info / "RECORD").write_text("units.py,,\n")
        Path("site-packages/units.py").write_text(f"SIZE = {version}")
        monkeypatch.syspath_prepend("site-packages")

    install(2)
    author.write("requirements.in", "# ours\nUnits>=1\n")
    author.write("data/scale.txt", "5")
    author.edit(
        "def prices(p):\n    return",
        "def prices(p, file):\n    import units\n    return units.SIZE * int(file.read_text()) *",
    )
    author.edit("prices, p)", 'prices, p, data("scale.txt"))')
    author.edit("exhibit, later", "data, exhibit, later")
    author.table()
    record = author.read("run.json")
    assert record["versions"]["units"] == "2" and record["inputs"]["scale.txt"]["condition"] == "pinned"
    assert whole(author) == pytest.approx(10 * WHOLE)
    install(30)
    assert whole(author) == pytest.approx(150 * WHOLE)
    author.write("data/scale.txt", "7")
    assert whole(author) == pytest.approx(210 * WHOLE)


def test_sweep_and_benchmark_take_a_folder(author):
    author.edit('@exhibit("Prices of bonds")\n', "")
    printed = author.harepro("sweep", "--grid", "years=1,2", "--only", "table1.whole", author.address)
    assert "0.95238 1.8594" in printed and "outputs/sweeps/annuity-min" in printed
    author("benchmark", "--jobs", 1)
    (record,) = (author.folder / "benchmarks/results").iterdir()
    assert (
        "valid" in author.harepro("benchmark", "check", record)
        and "annuity" in json.loads(record.read_text())["papers"]
    )


def test_a_folder_may_be_named_like_a_standard_module_but_not_like_one_of_ours(author):
    shutil.copytree(author.folder, "random")
    assert f"{WHOLE:.2f}" in author.harepro("run", "./random", "--only", "table1")
    assert "write ./random" in author.harepro("run", "random", status=2)
    shutil.copytree(author.folder, "IKC")
    assert "rename the folder" in author.harepro("run", "./IKC", status=2)
    shutil.copytree(author.folder, "annuity")
    assert "both have the key annuity" in author("run", "./annuity", status=2)


def test_its_workers_get_one_machine_code_unless_the_host_has_chosen(monkeypatch):
    monkeypatch.setattr("platform.machine", lambda: "x86_64")
    assert one_machine_code({})["OPENBLAS_CORETYPE"] == "Nehalem" and one_machine_code({"HAREPRO_PINS": "off"}) == {}
    for chosen in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
        assert set(one_machine_code({chosen: "its own"})) == {"GLIBC_TUNABLES", "NPY_DISABLE_CPU_FEATURES"}


@pytest.mark.skipif(os.uname().machine != "x86_64" or not shutil.which("cc"), reason="needs x86-64 and a C compiler")
def test_portable_names_the_lines_in_the_way(author, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(Path.cwd()))
    line = author.blocks("python")[0].partition(FORMULA)[0].count("\n") + 1
    printed = author("portable", "--only", "table1.whole", "--jobs", 1, status=1)
    assert f"paper.py:{line}: ** is not known" in printed and f"paper.py:{line}: pow" in printed
    author.edit(FORMULA, "np.cumprod(np.full(p.years, 1 / (1 + p.rate)))")
    assert "Portable: " in author("portable", "--only", "table1.whole", "--jobs", 1)


def test_another_paper_in_the_same_outputs_leaves_the_manuscripts_numbers_and_is_not_taken_for_this_one(author):
    author.table()
    numbers = Path("outputs/min/annuity-results.tex").read_bytes()
    assert "every number, open outputs" in author("verify")
    author.harepro("run", "./" + str(shutil.copytree(author.folder, "other")), "--only", "table1", "--jobs", 1)
    assert Path("outputs/min/annuity-results.tex").read_bytes() == numbers
    assert "every number, run `harepro docs './my work/annuity' --profile min" in author("verify")
    assert "Left out: other." in author("docs")
    assert "every number, open outputs" in author("verify")
    assert "Left out" not in author("archive", "./other")
    assert "`harepro run ./annuity ./other --profile min`" in Path("outputs/min/README.md").read_text()
    assert "holds no outputs of ikc" in author("archive", "ikc", status=2)


def test_a_report_on_two_papers_lasts_until_either_changes(author):
    other = "./" + str(shutil.copytree(author.folder, "other"))
    author("run", other, "--jobs", 1), author("archive", other)
    archive = Path("outputs/min/archive.zip").read_bytes()
    author("run", "--jobs", 1), author("run", "--jobs", 1)
    assert Path("outputs/min/archive.zip").read_bytes() == archive
    author.edit("return (1", "return 2 * (1")
    author("run", "--jobs", 1)
    assert not Path("outputs/min/archive.zip").exists() and not Path("outputs/min/annuity.xlsx").exists()
    assert Path("outputs/min/other-results.tex").exists() and Path("outputs/min/other.xlsx").exists()


def test_a_report_goes_when_a_verdict_changes_though_no_number_does(author):
    author.write("paper.py", author.blocks("python")[0] + author.blocks("python")[-1])
    author("run", "--jobs", 1), author("docs")
    assert "| 1 of 1 |" in Path("outputs/min/README.md").read_text()
    author.edit('test="', 'test="False and ')
    assert "fails as computed" in author("run", "--jobs", 1)
    assert not Path("outputs/min/README.md").exists() and not Path("outputs/min/report.pdf").exists()


@pytest.mark.parametrize("command", ["docs", "run", "clean"])
def test_a_report_that_was_edited_is_not_lost(author, command):
    author("run", "--jobs", 1), author("docs")
    Path("outputs/min/README.md").write_text("my own words")
    if command == "run":
        author.edit("return (1", "return 2 * (1")
    author.harepro("clean") if command == "clean" else author(command)
    assert [path.read_text() for path in Path("outputs/min").glob("README.md*")].count("my own words") == 1
    assert Path("outputs/min/README.md").exists() == (command != "run")
