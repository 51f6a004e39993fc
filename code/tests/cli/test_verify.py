"""The verifier can fail, and tells the ways apart."""

import hashlib
import json

import pytest

FULL = ("--profile", "full")


@pytest.fixture
def folder(harepro):
    harepro.copy_outputs()
    return harepro.outputs("full")


def rehash(folder):
    """As if the run itself had written the files as they now are."""
    names = [line.split()[1] for line in (folder / "SHA256SUMS").read_text().splitlines()]
    lines = [f"{hashlib.sha256((folder / name).read_bytes()).hexdigest()}  {name}\r\n" for name in names]
    (folder / "SHA256SUMS").write_text("".join(lines))


def scale_result(folder, factor):
    results = json.loads((folder / "results.json").read_text())
    results["table1.annuity"] *= factor
    (folder / "results.json").write_text(json.dumps(results))
    rehash(folder)


def test_every_row_is_scored_by_kind_and_typed_in_numbers_never_count(harepro, folder):
    rehash(folder)  # with CRLF line ends
    verdict = harepro.verdict(*FULL, "--strict")
    assert verdict["reference"]["verdict"] == "identical"
    assert verdict["totals"] == {"digit": 1, "noise": 1, "curve": 1, "deviates": 1, "not run": 1}
    rows = {row["id"]: (row["status"], row["reason"]) for row in verdict["published"]}
    assert rows["table1.rate"] == ("not run", "typed in")
    assert rows["text.years"] == ("deviates", "The paper counts year 0 as well.")


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("figures/figure1.png", lambda old: old[:99] + bytes([old[99] ^ 1]) + old[100:], "was altered"),
        ("tables/table1.tex", None, "is missing"),
        ("tables/table9.csv", lambda old: b"", "left over"),
        ("run.json", None, "did not finish"),
        ("results.json", lambda old: old[:20], "damaged"),
    ],
)
def test_damage_is_caught(harepro, folder, name, content, said):
    path = folder / name
    if content:
        path.write_bytes(content(path.read_bytes() if path.exists() else b""))
    else:
        path.unlink()
    comparison = harepro.verdict(*FULL, status=1)["reference"]
    assert comparison["verdict"] == "different"
    assert name in comparison["differences"][0] and said in comparison["differences"][0]


def test_a_last_bit_is_equivalent_but_not_enough_on_the_reference_host(harepro, folder):
    scale_result(folder, 1 + 1e-15)
    assert harepro.verdict(*FULL)["reference"]["verdict"] == "equivalent"
    harepro("verify", *FULL, "--strict", status=1)


def test_with_another_fingerprint_only_identical_refuses_a_last_bit(harepro, folder):
    harepro("verify", *FULL, "--identical")
    scale_result(folder, 1 + 1e-15)
    (folder / "run.json").write_text((folder / "run.json").read_text().replace('"exp": "', '"exp": "0'))
    harepro("verify", *FULL, "--strict")
    harepro("verify", *FULL, "--identical", status=1)


def test_another_hosts_preview_is_identical_all_the_same(harepro, folder):
    preview, record = folder / "figures/figure1.png", folder / "run.json"
    before = hashlib.sha256(preview.read_bytes()).hexdigest()
    preview.write_bytes(b"another zlib")
    record.write_text(record.read_text().replace(before, hashlib.sha256(b"another zlib").hexdigest()))
    harepro("verify", *FULL, "--identical")
    harepro("diff", harepro.checkout / "work/outputs", "outputs")


def test_a_changed_number_is_different_though_it_still_reproduces(harepro, folder):
    scale_result(folder, 1.0001)
    verdict = harepro.verdict(*FULL, status=1)
    assert verdict["reference"]["verdict"] == "different" and verdict["totals"]["digit"] == 1
    printed = harepro("diff", harepro.checkout / "work/outputs", "outputs", status=1)
    assert "min/toy: identical" in printed and "table1.annuity" in printed and "+0.000772" in printed


@pytest.mark.parametrize(
    ("name", "old", "new"), [("figures/figure1.csv", "0.95", "0.96"), ("tables/table1.tex", "7.7", "8.7")]
)
def test_numbers_outside_results_json_are_checked_too(harepro, folder, name, old, new):
    (folder / name).write_text((folder / name).read_text().replace(old, new))
    rehash(folder)
    assert name in harepro.verdict(*FULL, status=1)["reference"]["differences"][0]


def test_a_partial_run_cannot_become_the_reference(harepro):
    harepro("run", *FULL)
    assert "lacked a data file" in harepro("reference", *FULL, status=1)
