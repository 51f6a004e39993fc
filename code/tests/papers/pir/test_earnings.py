"""The SIPP: the decomposition, and the path from a person-month file."""

import numpy as np
import pandas as pd
import pytest
import scipy

from harepro.datasets.tables import read_table
from harepro.papers.pir.__main__ import PAPER
from harepro.papers.pir.evidence import decomposition, sample, sipp
from harepro.papers.pir.evidence.decomposition import WageGrowth, decompose
from harepro.papers.pir.model.life_cycle import wage_growth
from harepro.support.errors import InputError


def matrix(growth):
    return WageGrowth(2001 + np.arange(growth.shape[1]), growth, pd.DataFrame())


def test_the_decomposition_recovers_variances_that_change_over_time():
    rng = np.random.default_rng(0)
    permanent, transitory = np.linspace(0.05, 0.2, 6), np.linspace(0.15, 0.05, 7)
    growth = permanent * rng.normal(size=(100_000, 6)) + np.diff(transitory * rng.normal(size=(100_000, 7)))
    growth[rng.random(growth.shape) < 0.2] = np.nan
    found = decompose(matrix(growth)).sds
    assert found["permanent"][1:-1] == pytest.approx(permanent[1:-1], abs=0.005)
    assert found["transitory"][:-1] == pytest.approx(transitory[1:-1], abs=0.005)


@pytest.mark.parametrize("seed", range(4))
def test_the_decomposition_is_the_least_squares_solution_where_bounds_bind(seed):
    rng, n = np.random.default_rng(seed), 12
    growth = np.diff(rng.normal(size=(8, n + 1)) * rng.random(n + 1))
    growth[:, 5] = np.nan
    found = decompose(matrix(growth))
    differencing = np.diff(np.eye(n + 1), axis=0)
    columns = [np.outer(each, each).ravel() for each in (*np.eye(n), *differencing.T[1:-1])]
    target = np.diag(found.variances) + np.diag(found.covariances, 1) + np.diag(found.covariances, -1)
    best = scipy.optimize.lsq_linear(np.array(columns).T, target.ravel(), (0, np.inf), "bvls", tol=1e-14).x
    assert found.transitory[1:-1] == pytest.approx(best[n:], abs=1e-10)
    assert found.permanent * np.r_[2, np.ones(n - 2), 2] == pytest.approx(best[:n], abs=1e-10)
    assert found.permanent[5] == 0


def test_annual_risks_equal_the_authors_up_to_the_optimisers_error(data_file):
    monthly = decompose(decomposition.read_wage_growth(data_file("pir/sipp_matrix.dta")))
    stored = read_table(data_file("pir/sipp_history_vol_decomposed_annual.dta"), others=True, gaps=True)
    annual = decomposition.annual_risks(monthly)
    assert annual.permanent.to_numpy() == pytest.approx(stored.prisk2_all_rl.dropna().to_numpy(), abs=1e-4)
    assert annual.transitory.to_numpy() == pytest.approx(stored.trisk2_all_rl.dropna().to_numpy(), abs=5e-6)


def test_the_quartic_is_the_authors_wage_profile(data_file):
    wages = read_table(data_file("pir/age_profile.dta"), ["age", "wage_age"]).set_index("age").wage_age.loc[24:64]
    assert wage_growth()[:40] == pytest.approx(np.exp(np.diff(np.log(wages))), abs=3e-7)


def read(rows, folder):
    months = np.arange(48)
    files = folder / "sipp_person_months.dta", folder / "InfM.dta"
    rows.to_stata(files[0], write_index=False)
    pd.DataFrame({"year": 2013 + months // 12, "month": months % 12 + 1, "CPIAU": 100}).to_stata(files[1])
    return sipp.read_person_months(*files)


def test_a_person_month_file_gives_back_its_risks_and_age_profile(simulated_sipp, tmp_path, computed):
    folder = tmp_path / "pir"
    folder.mkdir()
    panel = sipp.clean(read(simulated_sipp.sample(frac=1, random_state=0), folder))
    assert np.diff(np.log(sipp.wage_profile(panel)))[5:35].mean() == pytest.approx(0.01, abs=0.002)
    growth = sipp.wage_growth(panel)
    monthly = decompose(sipp.growth_matrix(growth, "monthly"))
    assert np.median(monthly.sds["permanent"]) == pytest.approx(0.03, abs=0.003)
    assert np.median(monthly.sds["transitory"]) == pytest.approx(0.02, abs=0.003)
    table = computed(PAPER.plan("full", data=tmp_path), "table_a1")
    assert table["table_a1.total.volatility"] == pytest.approx(np.sqrt(12 * 0.03**2 + 2 * 0.02**2), rel=0.08)
    assert table["table_a1.total.n"] == table["table_a1.male.n"] + table["table_a1.female.n"]
    assert "table_a1.y2013.volatility" not in table
    assert sipp.growth_matrix(growth, "yearly").periods.tolist() == [2013, 2014, 2015, 2016]
    assert sipp.growth_matrix(growth, "quarterly").periods[:2].tolist() == [20131, 20132]


def test_cleaning_drops_spell_starts_job_changers_short_stays_and_public_employees(simulated_sipp, tmp_path):
    rows = simulated_sipp.iloc[: 20 * 40].copy()
    rows.loc[30, "EJB1_JOBID"] = 102
    rows.loc[80:119, "TJB1_IND"] = 9470
    panel = sipp.clean(read(rows.drop(index=[*range(60, 80), 130]), tmp_path))
    assert panel.groupby("person").size().to_dict() == {3: 35, **dict.fromkeys(range(4, 20), 38)}


def test_a_repeated_month_is_refused(simulated_sipp, tmp_path):
    with pytest.raises(InputError, match="two rows for one person and month"):
        read(simulated_sipp.iloc[[0, 1, 1]], tmp_path)


def test_januaries_are_counted_between_a_december_and_a_february_of_one_person(tmp_path):
    """The first person changes age group at the turn of the year; the others lack one of the two months."""
    path, gap = tmp_path / "matrix.csv", np.nan
    rows = [
        [1, 1, 2, 25, 0.1, gap, gap],
        [1, 1, 2, 30, gap, gap, 0],
        [2, 2, 3, 30, 0, gap, gap],
        [3, 2, 1, gap, gap, gap, 0],
    ]
    pd.DataFrame(rows, columns=["uniqueid", "gender", "educ", "age_5yr", "gr201312", "gr201401", "gr201402"]).to_csv(
        path
    )
    counts = sample.count_changes(path, decomposition.read_wage_growth(path))
    assert {name: count for name, count in counts.items() if count} == dict(
        y2013=2, y2014=3, dropout=1, high_school=3, college=1, male=3, female=2, total=5
    )


def test_pooled_volatility_is_that_of_the_rows_about_their_groups_means(tmp_path):
    rng, path, keys = np.random.default_rng(0), tmp_path / "volatility.csv", ["gender", "educ", "age_5yr"]
    rows = pd.DataFrame({"gender": rng.integers(1, 3, 300), "educ": rng.integers(1, 4, 300)})
    rows = rows.assign(age_5yr=rng.choice([20, 25, np.nan], 300), growth=rng.normal(0, rows.educ))
    groups = rows.groupby(keys, dropna=False).growth
    groups.agg(ct="size", lwage_shk_gr_sd_age_sex="std").to_csv(path)
    squares, pooled = np.square(rows.growth - groups.transform("mean")), sample.pooled_volatility(path)
    assert pooled["total"] == pytest.approx(np.sqrt(squares.sum() / (300 - 18)))
    assert pooled["college"] == pytest.approx(np.sqrt(squares[rows.educ == 3].sum() / (sum(rows.educ == 3) - 6)))
    pd.read_csv(path).query("gender == 1").to_csv(path)
    with pytest.raises(InputError, match="no volatility for female"):
        sample.pooled_volatility(path)
