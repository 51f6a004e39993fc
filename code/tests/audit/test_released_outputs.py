"""Outputs that release 0.1.0 wrote, and what its own `verify --json` said of them."""

import json
import shutil
from pathlib import Path

import pytest

from harepro import __version__, papers
from harepro.audit.releases import RELEASED
from harepro.cli import dispatch
from harepro.pipeline.plan import PROFILES
from harepro.publish import latexmk

HERE = Path(__file__).parent


@pytest.fixture
def harepro(tmp_path, monkeypatch, capsys):
    shutil.unpack_archive(HERE / "release-0.1.0.zip", tmp_path)
    monkeypatch.chdir(tmp_path)

    def call(*arguments, status=0):
        found, printed = dispatch(arguments), "".join(capsys.readouterr())
        assert found == status, printed
        return printed

    return call


def _under_the_keys_of(then, now):
    """Later releases add keys."""
    if isinstance(then, list):
        return [_under_the_keys_of(*pair) for pair in zip(then, now, strict=True)]
    return {key: _under_the_keys_of(value, now[key]) for key, value in then.items()} if isinstance(then, dict) else now


@pytest.mark.parametrize("profile", PROFILES)
def test_they_are_judged_as_that_release_judged_them(harepro, profile):
    then = json.loads(Path(f"verdicts-{profile}.json").read_text())
    now = json.loads(harepro("verify", "--json", "--profile", profile))
    assert now["ok"] and now["papers"]["mortgage"]["reference"]["verdict"] == "identical"
    for key, verdicts in then["papers"].items():
        assert _under_the_keys_of(verdicts, now["papers"][key]) == verdicts
        assert now["papers"][key]["harepro"] == now["papers"][key]["judged_as"] == "0.1.0"
    assert "made by harepro 0.1.0, and judged by that version's" in harepro("verify", "--profile", profile)


def test_their_plotted_points_are_not_counted_as_printed(harepro):
    verdicts = json.loads(harepro("verify", "--json", "--profile", "min"))["papers"]["mortgage"]
    assert verdicts["printed"]["reproduced"] == 0 and verdicts["plotted"]["reproduced"] == 37


def test_reports_that_it_listed_are_still_ours(harepro):
    Path("outputs/min/.reports.json").write_text(json.dumps({"index.html": "0" * 64}))
    Path("outputs/min/index.html").write_text("of 0.1.0")
    harepro("docs", "--profile", "min")
    assert [path.name for path in Path("outputs/min").glob("index*")] == ["index.html"]
    assert "mortgage" in Path("outputs/min/index.html").read_text()


def test_the_release_is_kept_for_every_paper_and_profile():
    for key in papers.KEYS:
        assert (RELEASED / "0.1.0" / key / "published.csv").exists()
        assert all((RELEASED / "0.1.0" / key / "reference" / each / "SHA256SUMS").exists() for each in PROFILES)


def test_their_damage_is_still_caught(harepro):
    Path("outputs/min/mortgage/figures/figure7.png").write_bytes(b"")
    assert "figure7.png was altered" in harepro("verify", status=1)


def test_reports_and_diff_work_on_them_and_they_cannot_become_the_reference(harepro, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", "/no/such/folder")  # as in a read-only container
    harepro("archive")
    assert Path("outputs/min/report.pdf").exists() == latexmk.is_installed()
    assert all("made by harepro 0.1.0" in Path("outputs/min", name).read_text() for name in ("index.html", "README.md"))
    readme = Path("outputs/min/README.md").read_text()
    assert readme.startswith("# Replication outputs: harepro 0.1.0,") and ", fonttools" in readme
    assert '`make comp-min PAPER="sticky mortgage"`' in readme
    assert "only in" in harepro("diff", "outputs/full", "outputs/max", status=1).lower()
    assert "made by harepro 0.1.0: run it again" in harepro("reference", status=1)


def test_diff_names_the_versions_where_they_differ(harepro):
    record = Path("outputs/max/mortgage/run.json")
    record.write_text(record.read_text().replace('"harepro": "0.1.0"', '"harepro": "0.3.0"'))
    printed = harepro("diff", "outputs/min", "outputs/max", status=1)
    assert "A was made by harepro 0.1.0 and B by 0.3.0" in printed and "sticky: only in A: the whole paper" in printed
    assert "only because --identical demands" in harepro("verify", "--identical", status=1)


def test_outputs_of_an_unknown_version_say_whose_references_judged_them(harepro):
    record = Path("outputs/max/mortgage/run.json")
    record.write_text(record.read_text().replace('"harepro": "0.1.0"', '"harepro": "0.0.9"'))
    printed = " ".join(harepro("verify", "--profile", "max", "--identical", status=1).split())
    assert f"made by harepro 0.0.9, whose references are not at hand, and judged by those of {__version__}" in printed
