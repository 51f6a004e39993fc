"""The survey's reader, on a made-up survey whose answers are known and on the real extracts."""

import zipfile

import numpy as np
import pandas as pd
import pytest

from harepro.audit.scorecard import target_rows
from harepro.papers.hafiscal.__main__ import PAPER
from harepro.papers.hafiscal.evidence import scf as survey
from harepro.papers.hafiscal.parameters import Parameters
from harepro.support.errors import InputError


@pytest.fixture
def tables():
    """Of twelve households, the tenth is too old, the eleventh too poor and the twelfth in debt."""
    households = pd.DataFrame(
        {
            "yy1": np.arange(1, 13),
            "wgt": [10.0] * 10 + [1.0, 10.0],
            "age": [25] * 6 + [40, 40, 40, 63, 40, 40],
            "edcl": [1, 1, 2, 3, 4, 4, 1, 2, 4, 4, 1, 4],
            "norminc": [8e3, 32e3, 4e4, 4e4, 6e4, 6e4, 2e4, 5e4, 9e4, 9e4, 1e3, 7e4],
            "liq": [0, 2000, 1e3, 2e3, 3e3, 4e3, 1000, 5e3, 6e3, 9e6, 50, 100],
            "ccbal": [0] * 6 + [700, 0, 0, 0, 0, 500],
            **dict.fromkeys(["cds", "nmmf", "stocks", "bond"], 0.0),
        }
    )
    records = households.loc[households.index.repeat(5)].reset_index(drop=True)
    records["y1"] = 10 * records["yy1"] + 1 + records.index % 5
    return records, pd.DataFrame({"y1": records["y1"], "x432": np.where(records["yy1"] == 7, 1, 5)})


def read(folder, records, answers):
    records.to_csv(folder / "summary.csv", index=False)
    answers.to_csv(folder / "answers.csv", index=False)
    return survey.read_survey(Parameters(), folder / "summary.csv", folder / "answers.csv")


def test_sample_and_moments(tmp_path, tables):
    found = read(tmp_path, tables[0][::-1], tables[1])
    assert found.counts == {"rows": 60, "households": 12, "after_age": 11, "after_income_trim": 10, "final": 9}
    dropouts = found.groups["dropout"]
    assert dropouts.wealth == pytest.approx([0, 2100, 1050])
    assert dropouts.median_ratio == pytest.approx(400 * 1050 / 2e4)
    assert dropouts.newborn_income() == pytest.approx((4, np.log(4) / 2**0.5))
    assert dropouts.lorenz([60, 80, 100]) == pytest.approx([0, 100 / 3, 100])


@pytest.mark.parametrize("price_level", [1.0, 1.37])
def test_the_federal_reserves_files_stand_in_whatever_their_dollars(
    tmp_path, tables, monkeypatch, computed, price_level
):
    import pyreadstat

    records, answers = tables
    expected, folder = read(tmp_path, records, answers), tmp_path / "hafiscal"
    monkeypatch.setattr(survey, "MEAN_INCOME_2013", np.average(records["norminc"], weights=records["wgt"]))
    folder.mkdir()
    records[["norminc", "liq", "ccbal"]] *= price_level
    pyreadstat.write_dta(records, folder / "rscfp2004.dta")
    pyreadstat.write_dta(answers.rename(columns=str.upper), tmp_path / "p04i6.dta")
    with zipfile.ZipFile(folder / "scf2004s.zip", "w") as archive:
        archive.write(tmp_path / "p04i6.dta", "p04i6.dta")

    plan = PAPER.plan("full", data=tmp_path)
    in_tables = "table2.population_share", "table2.newborn_income", "table2.newborn_log_income_sd", "table4.median.data"
    results = computed(plan, "scf", *in_tables, "table5.wealth_share.data", "figure2.lorenz.data")
    assert computed(plan, "scf_board") == {f"scf_board.{name}": value for name, value in results.items()}
    assert results["scf.price_level"] == pytest.approx(price_level)
    assert results["scf.lowest_income"] == pytest.approx(expected.lowest_income)
    assert results["table4.median.data.college"] == pytest.approx(expected.groups["college"].median_ratio)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda records, answers: (records[:-2], answers), "five records"),
        (lambda records, answers: (records, answers[:-1]), "lacks some records"),
        (lambda records, answers: (records, pd.concat([answers, answers])), "repeats"),
        (lambda records, answers: (records.assign(edcl=9), answers), "education class"),
        (lambda records, answers: (records, answers + 1), "column x432"),
        (lambda records, answers: (records.assign(wgt=0), answers), "weights"),
        (lambda records, answers: (records.assign(age=70), answers), "fewer than two"),
    ],
)
def test_damaged_files_are_refused(tmp_path, tables, damage, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, *damage(*tables))


@pytest.mark.parametrize("summary", ["scfp2004s.zip", "rscfp2004.csv"])
@pytest.mark.parametrize("answers", ["ccbal_answer.dta", "ccbal_answer.csv"])
def test_the_public_files_and_the_older_extracts_give_the_same_verdicts(
    data_file, tmp_path, computed, summary, answers
):
    (tmp_path / "hafiscal").mkdir()
    for name in (summary, answers):
        (tmp_path / "hafiscal" / name).symlink_to(data_file(f"hafiscal/{name}"))
    plan = PAPER.plan("full", data=tmp_path)
    results = computed(plan, "scf", "table2", "table4.median.data", "table5.wealth_share.data", "figure2.lorenz.data")
    targets = [row for row in target_rows(PAPER) if row["id"] in results]
    assert len(targets) > 37
    assert [
        row["id"] for row in targets if abs(results[row["id"]] - float(row["value"])) > float(row["tolerance"])
    ] == []


def test_real_extracts_give_the_papers_sample_in_2013_dollars(data_file):
    files = data_file("hafiscal/rscfp2004.csv"), data_file("hafiscal/ccbal_answer.csv")
    found = survey.read_survey(Parameters(), *files, reinflated=True)
    assert found.counts["final"] == 2721
    assert found.price_level == pytest.approx(1, abs=1e-8)
