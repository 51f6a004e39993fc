import shutil
import subprocess

import pytest

ANNUITY = (1 - 1.05**-10) / 0.05


def test_the_plain_script_writes_the_contract_and_both_verdicts(harepro):
    printed = harepro(module="harepro.papers.toy")
    assert "identical" in printed and "recorded reason: toy text.years" in printed
    assert len(printed.splitlines()) <= 24
    assert harepro.read("results.json")["table1.annuity"] == pytest.approx(ANNUITY, rel=1e-14)
    record = harepro.read("run.json")
    assert record["format"] == 2 and record["peak_memory_bytes"] > 0 and record["cpu_seconds"] > 0
    assert record["skipped_exhibits"] == {"figure1": "needs the full profile"}
    assert sorted(record["checksums"]) == ["results.json", "tables/table1.csv", "tables/table1.tex"]
    if shutil.which("sha256sum"):
        subprocess.run(["sha256sum", "--quiet", "-c", "SHA256SUMS"], cwd=harepro.outputs(), check=True)


def test_bytes_depend_on_no_jobs_cache_place_locale_or_personal_setting(harepro):
    harepro.supply_data()
    (harepro.folder / "matplotlibrc").write_text("lines.marker: x\nfont.style: italic\nsavefig.bbox: tight\n")
    (harepro.folder / "numpy.py").write_text("raise SystemExit('shadowed')")
    foreign = {"TZ": "Asia/Tokyo", "LC_ALL": "de_DE.UTF-8", "PYTHONHASHSEED": "7", "OPENBLAS_NUM_THREADS": "2"}
    foreign["HAREPRO_PINS"] = "off"
    harepro("run", "--profile", "full", "--jobs", 2, "--no-cache", "--out", "some where", env=foreign)
    assert "draw figure1" in harepro.computed("full", "some where")
    expected = harepro.checkout / "code/harepro/papers/toy/reference/full/SHA256SUMS"
    assert (harepro.outputs("full", "some where") / "SHA256SUMS").read_bytes() == expected.read_bytes()


def test_a_changed_run_has_its_own_folder_no_verdict_and_redoes_only_what_it_must(harepro):
    printed = harepro("run", "--set", "deferral=1", "remark=x")
    (folder,) = (harepro.folder / "outputs/changed").iterdir()
    assert folder.name in printed and "not scored" in printed and "identical" not in printed
    assert harepro.read("results.json", out=folder)["table1.annuity"] == pytest.approx(ANNUITY - 1 / 1.05)
    assert harepro.computed(out=folder) == {"exhibit table1", "draw table1", "results table1 figure1"}
    assert harepro.verdict("--out", folder)["reference"] is None


def test_a_changed_run_never_overwrites_a_standard_one(harepro):
    harepro.copy_outputs()
    assert "standard run" in harepro("run", "--set", "years=5", "--out", "outputs", status=2)
    assert harepro.verdict()["ok"]


def test_only_runs_just_the_steps_needed_and_adds_to_what_is_there(harepro):
    harepro("run", "--only", "text.years")
    assert [step["name"] for step in harepro.read("run.json")["steps"]] == ["doubled years", "results text.years"]
    harepro("run", "--only", "table1", "toy")
    assert {"text.years", "table1.annuity"} <= harepro.read("results.json").keys()
    assert harepro.verdict()["reference"]["verdict"] == "identical"


def test_an_edit_to_a_kernel_in_another_module_reaches_its_callers_and_fails_both_verdicts(harepro):
    harepro.edit("code/harepro/papers/toy/discounting.py", "(1 + rate)", "(1 + 2 * rate)")
    printed = harepro("run", status=1)
    assert harepro.read("results.json")["table1.annuity"] == pytest.approx((1 - 1.1**-10) / 0.1)
    assert "different" in printed and "not 7.72 ± 0.005, and no reason is recorded" in printed


def test_a_preview_is_written_and_cleaned_up_but_not_checksummed(harepro):
    harepro("run", "--profile", "full")
    assert list(harepro.read("run.json", "full")["previews"]) == ["figures/figure1.png"]
    assert ".png" not in (harepro.outputs("full") / "SHA256SUMS").read_text()
    harepro("run", "--profile", "full", "--only", "table1")
    assert harepro.verdict("--profile", "full")["ok"] and (harepro.outputs("full") / "figures/figure1.png").exists()
    harepro("clean")
    assert not harepro.outputs("full").exists()


def test_without_its_data_file_the_rest_is_run(harepro):
    assert "make data" in harepro("run", "--profile", "full")
    assert (harepro.outputs("full") / "figures/figure1.png").exists()
    assert "survey.mean" not in harepro.read("results.json", "full")


def test_a_file_that_is_not_the_pinned_one_needs_a_flag_and_is_reported(harepro):
    harepro.supply_data("\ufeffID;Income\r\n1;1,0\r\n2;2,0\r\n3;3,0\r\n")
    assert "--allow-changed-data" in harepro("run", "--profile", "full", status=2)
    printed = harepro("run", "--profile", "full", "--allow-changed-data")
    assert "identical" in printed and "not the pinned files: survey.csv" in printed
    assert harepro.read("run.json", "full")["inputs"]["survey.csv"]["condition"] == "changed"
    assert "not the pinned files" in (harepro.folder / "outputs/full/index.html").read_text()


def test_data_comes_from_a_mirror_and_a_users_own_version_is_kept(harepro):
    harepro.supply_data("my edits")
    assert "survey.csv.replaced" in harepro("data", env={"HAREPRO_DATA_MIRROR": harepro.checkout / "work/data"})
    assert (harepro.folder / "data/toy/survey.csv.replaced").read_text() == "my edits"
    printed = harepro("data", "--data", "other", "--from", ".", status=1)
    assert "http://127.0.0.1:9/survey.csv as other/toy/survey.csv" in printed and "sha256 must be" in printed


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("run tyo", "did you mean 'toy'"),
        ("run --set intrest_rate=0.1", "did you mean 'interest_rate'"),
        ("run --set interest_rate=nan", "above 0 and at most 1"),
        ("run --set deferral=10", "below years"),
        ("run --set years=900000000000", "GB of memory"),
        ("run --only table1.anuity", "did you mean 'table1.annuity'"),
        ("run --only survey", "needs the full profile"),
        ("run --profile ful", "did you mean 'full'"),
        ("run --jobs 0", "--jobs"),
        ("run --config absent.toml", "absent.toml"),
        ("verify", "make comp-min"),
        ("diff a b", "holds no results.json"),
    ],
)
def test_bad_input_gets_one_line_before_anything_is_computed(harepro, arguments, said):
    (line,) = harepro(*arguments.split(), status=2).splitlines()
    assert said in line
    assert not (harepro.folder / "outputs").exists()


def test_doctor_compares_the_fingerprint_and_says_what_is_missing(harepro):
    assert "matches the reference" in (printed := harepro("doctor"))
    assert "survey.csv is absent" in printed
    harepro.edit("code/harepro/audit/fingerprint.json", '"exp": "', '"exp": "0')
    assert "differs in exp: expect `equivalent`" in harepro("doctor")
