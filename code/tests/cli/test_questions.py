"""A question and its answer, at the terminal and from Python. A perpetuity over n years is worth (1 - (1+r)^-n) / r."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest


def annuity(rate, years=10):
    return (1 - (1 + rate) ** -years) / rate


def script(harepro, text, **options):
    """With no `__main__` guard."""
    (harepro.folder / "question.py").write_text(f"import harepro, json\nprint('started')\n{text}")
    return harepro.start(module="question", **options)


def answer(harepro, text):
    """The value of the script's last line."""
    *body, last = text.splitlines()
    printed, complaints = script(harepro, "\n".join([*body, f"print(json.dumps({last}))"])).communicate(timeout=300)
    assert printed.count("started") == 1 and "Traceback" not in complaints, complaints
    return json.loads(printed.splitlines()[-1])


def test_a_changed_number_is_printed_beside_the_reference_which_is_not_computed_again(harepro):
    printed = harepro("run", "--only", "table1.annuity", "--set", "interest_rate=0.0625", "--no-cache")
    row = next(line.split() for line in printed.splitlines() if line.strip().startswith("table1.annuity"))
    expected = [annuity(0.05), annuity(0.0625), annuity(0.0625) - annuity(0.05)]
    assert list(map(float, row[1:4])) == pytest.approx(expected, abs=1e-3)
    assert "changed: interest_rate=0.0625" in printed and "not the published paper" in printed

    stored = "code/harepro/papers/toy/reference/min/results.json"
    harepro.edit(stored, '"table1.annuity": 7.', '"table1.annuity": 70.')
    assert " 70.722 " in harepro("run", "--only", "table1.annuity", "--set", "interest_rate=0.0625")


def test_a_changed_table_and_a_changed_paper_show_what_moved(doubtful):
    reference = doubtful.checkout / "code/harepro/papers/toy/reference"
    reference.rename(reference.with_name("none"))  # so the baseline is computed
    lines = [line.split() for line in doubtful("run", "--only", "table1", "--set", "interest_rate=0.02").splitlines()]
    ours = next(at for at, line in enumerate(lines) if line[:1] == ["Ours"])
    assert [line[-1] for line in lines[ours : ours + 3]] == ["changed", "baseline", "difference"]
    assert [lines[ours][1], lines[ours + 1][0], lines[ours + 2][0]] == [f"{annuity(0.02):.2f}", "7.72", "+1.26"]
    whole = " ".join(doubtful("run", "--set", "interest_rate=0.01").split())
    assert "holds fails, with a caveat A perpetuity is <cheap>." in whole
    assert f"table1.annuity 7.7217 {annuity(0.01):.4f}" in whole


def test_a_changed_figure_has_the_baseline_behind_it_but_not_in_its_numbers(harepro, pdf_text):
    harepro("run", "--profile", "full", "--only", "figure1", "--set", "interest_rate=0.2", "--out", "changed")
    figures = harepro.outputs("full", "changed") / "figures"
    assert "Faint: at the paper's parameters" in pdf_text(figures / "figure1.pdf")
    assert len((figures / "figure1.csv").read_text().splitlines()) == 1 + 10


def test_what_only_a_larger_profile_has_comes_with_the_command_that_makes_it(harepro):
    printed = harepro("run", "--only", "survey", "--set", "years=12", status=2)
    assert "harepro data toy && harepro run toy --profile full --only survey --set years=12" in printed
    assert answer(harepro, "harepro.compute('toy', only='figure1').profile") == "full"


def test_list_searches_names_and_meanings(harepro):
    printed = " ".join(harepro("list", "toy", "Annuity").split())
    assert "years = 10 length of the annuity; an integer at least 1" in printed
    assert "table1 min An annuity" in printed and "table1.annuity min" in printed and "deferral" not in printed
    assert "did you mean 'annuity'" in harepro("list", "toy", "anuity")
    found = answer(harepro, "harepro.find('toy', 'annuity').kind.to_dict()")
    assert (found["years"], found["table1"], found["table1.annuity"]) == ("parameter", "exhibit", "result")


def test_compute_has_the_commands_bits_and_cache_and_writes_nothing(harepro):
    question = "run = harepro.compute('toy', only='table1', interest_rate=0.0375)\n"
    results, compared, frame, short = answer(
        harepro,
        question + "[run.results.to_dict(), run.compare().loc['table1.annuity'].to_dict(),"
        " run['table1'].to_frame().values.tolist(), [repr(run), repr(run['table1']), repr(run['table1'].value)]]",
    )
    assert {path.name for path in harepro.folder.iterdir()} <= {"question.py", "__pycache__"}
    harepro("run", "--only", "table1", "--set", "interest_rate=0.0375", "--out", "outputs")
    assert harepro.computed() == set() and results.items() <= harepro.read("results.json").items()
    changed, baseline = annuity(0.0375), annuity(0.05)
    assert compared == pytest.approx({"baseline": baseline, "changed": changed, "difference": changed - baseline})
    assert frame == [[results["table1.annuity"]]]
    assert all(len(each) < 100 for each in short) and all("changed" in each for each in short[:2])


def test_compute_has_the_caveats_and_findings(doubtful):
    said, warned, verdict, page = answer(
        doubtful,
        "import warnings\nwith warnings.catch_warnings(record=True) as caught:\n"
        "    run = harepro.compute('toy', interest_rate=0.01)\n"
        "[list(map(str, run.caveats)), [str(each.message) for each in caught],"
        " run.findings.as_computed['cheap'], run['table1']._repr_html_()]",
    )
    assert said == warned == ["91% of the value lies beyond the horizon: raise years"]
    assert verdict == "fails" and f"Caveat: {said[0]}" in page


@pytest.mark.parametrize(
    ("change", "error", "status"),
    [("interest_rate=2", "InputError", 2), ("yeras=3", "InputError", 2), ("solver='broken'", "ConvergenceError", 1)],
)
def test_errors_are_ours_with_the_commands_messages(harepro, change, error, status):
    kind, message = answer(
        harepro,
        f"try: harepro.compute('toy', {change})\nexcept Exception as error: caught = error\n"
        "[type(caught).__name__, str(caught)]",
    )
    assert kind == error and message in harepro("run", "--set", change.replace("'", ""), status=status)


def test_a_sweep_is_a_tidy_frame_in_which_a_failed_point_says_why(harepro):
    call = "harepro.sweep('toy', only='table1.annuity', years=[2, 5, 8], deferral=0, interest_rate=0.1)"
    rows = answer(harepro, f"{call}[['years', 'id', 'value']].values.tolist()")
    assert rows == [[years, "table1.annuity", pytest.approx(annuity(0.1, years))] for years in (2, 5, 8)]
    errors = answer(harepro, "harepro.sweep('toy', only='table1', deferral=[0, 20]).error.dropna().tolist()")
    assert errors == ["deferral must be below years"]


def test_an_interrupt_leaves_no_worker_though_python_goes_on(harepro):
    process = script(
        harepro,
        "try: harepro.compute('toy', years=17)\nexcept KeyboardInterrupt: print('interrupted', flush=True); input()",
        env=harepro.close_gate(),
        stdin=subprocess.PIPE,
    )
    worker = harepro.waiting_worker()
    process.send_signal(signal.SIGINT)
    assert [process.stdout.readline(), process.stdout.readline()] == ["started\n", "interrupted\n"]
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)
    process.communicate("\n")


def test_importing_harepro_loads_no_library():
    program = "import sys, harepro; print([name for name in ('numpy', 'typer', 'pandas') if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[]\n"


def test_no_parameter_has_the_name_of_an_option():
    import inspect

    import harepro
    from harepro import papers
    from harepro.pipeline.parameters import declarations

    options = {name for function in (harepro.compute, harepro.sweep) for name in inspect.signature(function).parameters}
    assert [
        name for paper in papers.load_all() for name in declarations(paper.profiles["min"]) if name in options
    ] == []


def test_the_notebook_runs_in_a_real_kernel(tmp_path, monkeypatch):
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(Path(__file__).resolve().parents[3] / "examples/questions.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    monkeypatch.delenv("NUMBA_BOUNDSCHECK")
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())]
    assert sum("image/png" in each for each in shown) == 2
    assert any("benefit_replacement=0.6" in (page := each.get("text/html", "")) and "1.2006" in page for each in shown)
    assert list(tmp_path.iterdir()) == []
