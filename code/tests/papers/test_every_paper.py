"""What must hold for each paper, whatever its economics."""

import ast
import csv
import re
import subprocess
import sys
from pathlib import Path

import pytest

from harepro import papers
from harepro.audit.record import read_results
from harepro.audit.reference import reference_folder
from harepro.audit.releases import as_released
from harepro.audit.scorecard import CLASSES, KINDS, target_rows
from harepro.pipeline import ids
from harepro.pipeline.plan import PROFILES
from harepro.pipeline.selection import select
from harepro.pipeline.steps import ancestry
from harepro.runner.request import Request
from harepro.runner.run import run

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(params=papers.KEYS)
def paper(request):
    return papers.load(request.param)


def declarations(plan):
    return ids.Patterns({name: output for output in plan.outputs if output.title is None for name in output.ids})


def test_listing_imports_no_heavy_library():
    code = (
        "import sys; from harepro import cli, papers\n"
        "assert not any(cli.dispatch(['list', key]) for key in papers.KEYS)\n"
        "heavy = 'numba pandas matplotlib scipy.linalg scipy.special statsmodels HARK sequence_jacobian'.split()\n"
        "sys.exit(' '.join(set(heavy) & set(sys.modules)) or 0)"
    )
    listing = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert listing.returncode == 0, listing.stderr
    assert "interest_rate = 0.05" in listing.stdout


def test_every_target_has_a_step_that_declares_it(paper):
    declared, rows = declarations(paper.plan("max")), target_rows(paper)
    assert [row["id"] for row in rows if not declared.lookup(row["id"])] == []
    assert {row["kind"] for row in rows if "kind" in row} <= KINDS.keys()
    assert len({row["id"] for row in rows}) == len(rows)


def test_every_published_row_has_a_class_and_a_duplicate_names_its_original(paper):
    rows = {row["id"]: row for row in target_rows(paper) if "kind" in row}
    assert {row["evidence_class"] for row in rows.values()} <= CLASSES.keys() - {"loose"}
    originals = [rows[row["same_as"]] for row in rows.values() if row["evidence_class"] == "duplicate"]
    assert [row["id"] for row in originals if row["evidence_class"] == "duplicate"] == []


def test_no_released_target_has_moved_and_no_tolerance_has_widened(paper):
    now = {row["id"]: row for row in target_rows(paper) if "kind" in row}
    for row in (each for each in target_rows(as_released(paper, "0.1.0")) if "kind" in each):
        assert float(now[row["id"]]["value"]) == float(row["value"])
        assert float(now[row["id"]]["tolerance"]) <= float(row["tolerance"])


def test_each_deviation_still_misses_and_its_reason_covers_little_more(paper):
    results, rows = read_results(reference_folder(paper, "max")), target_rows(paper)
    with (paper.folder / "deviations.csv").open(newline="", encoding="utf-8") as file:
        for deviation in csv.DictReader(file):
            covered = [row for row in rows if ids.covers(deviation["id"], row["id"]) and row["id"] in results]
            gap, tolerance = max((abs(results[r["id"]] - float(r["value"])), float(r["tolerance"])) for r in covered)
            assert tolerance < gap <= float(deviation["up_to"]) <= 1.5 * gap + tolerance, deviation["id"]


def test_the_largest_profile_judges_every_finding_three_ways(paper):
    results, findings = read_results(reference_folder(paper, "max")), paper.findings
    exhibits = {output.ids[0] for output in paper.plan("full").outputs if output.title}
    assert 4 <= len(findings.each) <= 6 and {each.exhibit for each in findings.each} <= exhibits
    for finding in findings.each:
        readings = [
            {k: results[stem + v] for k, v in finding.values.items()} for stem in ("", "as_described.", "refined.")
        ]
        assert all(map(finding.holds, readings)) or finding.remark, f"{finding.id} fails, and does not say why"


@pytest.mark.parametrize(
    ("key", "quick", "readings"), [("hafiscal", "shocks", [["as_described"]]), ("sticky", "table1", [])]
)
def test_a_run_owns_up_to_findings_that_fail_only_in_a_larger_profile(key, quick, readings, tmp_path):
    report = run(Request(papers=[key], only=[quick], out=tmp_path, jobs=1))
    [verdicts] = report.verdicts
    assert [each.failing for each in verdicts.failing_elsewhere] == readings
    page = (report.folder / "index.html").read_text()
    assert ("In the reference run of max, this fails as described" in page) == bool(readings)


def test_published_numbers_of_an_exhibit_are_declared_by_an_exhibit(paper):
    exhibits = {output.ids[0]: output.shows for output in paper.plan("max").outputs if output.title}
    declared = ids.Patterns({name: True for names in exhibits.values() for name in names})
    rows = [row["id"] for row in target_rows(paper) if "kind" in row and row["id"].split(".")[0] in exhibits]
    shown = [name for name in rows if declared.lookup(name)]
    assert len(shown) > 0.9 * len(rows) > 0  # the others are printed in the paper's text, or need a file that is absent


def test_its_folder_has_the_same_parts_as_the_others(paper):
    top = paper.folder.parent
    parts = {path.relative_to(top).parts[0] for files in ("[!_]*.py", "*.csv") for path in top.rglob(files)}
    assert parts == {"evidence", "exhibits", "findings.py", "model", "parameters.py", "record", "steps.py"}


def test_no_function_has_sixty_lines():
    trees = [ast.parse(path.read_bytes()) for path in (ROOT / "code/harepro").rglob("*.py")]
    functions = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    assert functions and [each.name for each in functions if each.end_lineno - each.lineno + 1 >= 60] == []


def test_min_reads_no_data_file(paper):
    chosen = select(paper.plan("min"), (), lambda file: None).chosen
    assert chosen and not any(step.files for step in ancestry(step for _, step in chosen))


def test_model_code_never_reads_the_targets(paper):
    sources = list(paper.folder.parent.rglob("*.py"))
    assert sources
    for path in sources:
        assert not re.search(r"(published|checkpoints|deviations)\.csv|harepro\.audit", path.read_text()), path


def test_every_profile_has_a_reference_and_the_chapter_cites_real_results(paper):
    results = [read_results(reference_folder(paper, profile)) for profile in PROFILES]
    cited = re.findall(r"\\result(?:\[\d+\])?\{(.*?)\}", (ROOT / f"paper/chapters/{paper.key}.tex").read_text())
    assert cited and set(cited) <= results[-1].keys()
    assert (ROOT / f"docs/papers/{paper.key}.md").exists()


def test_one_models_number_does_not_calibrate_another():
    chosen = select(papers.load("ikc").plan("full"), ["table4.ikc.deficit.impact.ha_one"], lambda file: None).chosen
    names = [step.name for step in ancestry(step for _, step in chosen)]
    assert [name for name in names if name.startswith("calibrate")] == ["calibrate ha_one"]
