"""The SCE: reading and cleaning it, and every estimator that uses it."""

import itertools

import numpy as np
import pandas as pd
import pytest
import scipy

from harepro.datasets.tables import read_table
from harepro.papers.pir.__main__ import PAPER
from harepro.papers.pir.evidence import heterogeneity, perceptions, sce
from harepro.papers.pir.evidence.density import EDGES, fit_answer
from harepro.papers.pir.evidence.panels import from_yyyymm, to_yyyymm
from harepro.papers.pir.evidence.regression import regress
from harepro.papers.pir.evidence.switching import Switching, fit_switching, log_likelihood
from harepro.papers.pir.parameters import Parameters
from harepro.support.errors import InputError

FIXTURE = "pir/IncExpSCEProbIndM_test.dta"


@pytest.fixture(scope="module")
def workbook(simulated_survey, tmp_path_factory):
    path = tmp_path_factory.mktemp("sce") / "survey.csv"
    simulated_survey.to_csv(path, index=False)
    return sce.read_workbook(path)


@pytest.fixture(scope="module")
def panel(workbook):
    return sce.clean(Parameters(), [workbook])


def test_a_workbook_has_its_names_on_the_second_row_of_its_data_sheet(simulated_survey, workbook, tmp_path):
    with pd.ExcelWriter(tmp_path / "survey.xlsx") as book:
        pd.DataFrame({"Terms of use": []}).to_excel(book, sheet_name="License")
        simulated_survey[:16].to_excel(book, sheet_name="Data", startrow=1, index=False)
    pd.testing.assert_frame_equal(sce.read_workbook(tmp_path / "survey.xlsx"), workbook[:16])


def test_the_extract_is_read_by_its_labels_so_that_an_export_gives_the_same_panel(tmp_path):
    rows = pd.DataFrame(dict.fromkeys(sce.EXTRACT, (0.03, 0.04))).assign(
        age=30,
        educ=4,
        date=pd.to_datetime(["2013-12-01", "2014-01-01"]),
        gender=pd.Categorical(["2.0", "1.0"]),
        HHinc=pd.Categorical(["6.0", "11.0"]),
    )
    rows.to_stata(tmp_path / "extract.dta")
    rows.to_csv(tmp_path / "extract.csv")
    panel = sce.read_extract(tmp_path / "extract.dta")
    assert (panel.sex.tolist(), panel.income_class.tolist()) == ([2, 1], [6, 11])
    pd.testing.assert_frame_equal(sce.read_extract(tmp_path / "extract.csv"), panel)


@pytest.mark.parametrize(
    ("column", "recode", "said"),
    [
        ("gender", lambda sex: sex - 1, "column gender: a code is 1 or 2, but it holds 0"),
        ("HHinc", lambda income: income - 1, "column HHinc"),
        ("incexp", lambda growth: 100 * growth, "column incexp"),
        ("date", lambda date: "201.306", "'201.306' is not a month"),
    ],
)
def test_an_extract_that_was_recoded_is_refused(data_file, tmp_path, column, recode, said):
    extract = data_file("pir/IncExpSCEIndMacroM.dta")
    rows = read_table(extract, list(sce.EXTRACT), text=["date"], gaps=True, labelled=["gender", "HHinc"])[:2000]
    rows.assign(**{column: recode(rows[column])}).to_csv(tmp_path / "extract.csv", index=False)
    with pytest.raises(InputError, match=said):
        sce.read_extract(tmp_path / "extract.csv")


def test_years_that_no_workbook_has_are_named(workbook):
    first = workbook.drop_duplicates("person")
    parts = [first.assign(month=from_yyyymm(stamp)) for stamp in (201911, 201912, 202501)]
    with pytest.raises(InputError, match=r"no answers from 202001 to 202412.*20-24\.xlsx"):
        sce.clean(Parameters(), parts)
    assert sce.clean(Parameters(sce_end_month=201912), parts).month.nunique() == 2


def test_cleaning_trims_tails_and_carries_demographics_forward(workbook, panel):
    assert len(panel) == len(workbook)
    assert panel.nominal_growth.isna().mean() == pytest.approx(0.1, abs=0.001)
    assert panel[["age", "sex", "numeracy", "education"]].notna().all(axis=None)
    assert panel.numeracy.mean() == pytest.approx(0.7 * 7, abs=0.2)
    moved = sce.clean(Parameters(), [workbook.assign(D1=1 + (workbook.tenure == 4))])
    assert moved.sex.notna().equals(moved.tenure < 4)
    early = sce.clean(Parameters(sce_end_month=201606), [workbook, workbook])
    assert len(early) == (to_yyyymm(panel.month) <= 201606).sum()
    with pytest.raises(InputError, match="sce_end_month"):
        sce.clean(Parameters(sce_end_month=201306), [workbook])


def test_twenty_real_rows_are_cleaned(data_file):
    rows = sce.clean(Parameters(), [sce.read_workbook(data_file(FIXTURE))]).set_index(["person", "tenure"])
    assert len(rows) == 20
    assert rows.loc[70000312, 7].real_variance == pytest.approx((3.409 + 1.406) / 10_000, rel=1e-3)
    assert rows.loc[70000312].sex.isna().tolist() == [False, False, True, True]
    assert to_yyyymm(rows.month.min()) == 201306


def test_the_standard_rule_gives_the_new_york_feds_moments(data_file):
    rows = read_table(data_file(FIXTURE), [*sce.BINS, "Q24_var"], gaps=True)
    for row in (3, 5, 10, 19):  # a triangle, a uniform, an open beta and a closed one
        assert fit_answer(rows.loc[row, sce.BINS], "emw").variance == pytest.approx(rows.Q24_var[row], rel=2e-4)


@pytest.mark.parametrize(("low", "high"), [(-4, 8), (-2, 27), (-30, 16)])
def test_a_beta_is_recovered_from_its_own_bins(low, high):
    truth = scipy.stats.beta(2.5, 3.5, low, high - low)
    fit = fit_answer(100 * np.diff([0, *truth.cdf(EDGES[1:-1]), 1]), "emw")
    assert (fit.mean, fit.variance, fit.skewness, fit.kurtosis) == pytest.approx(truth.stats("mvsk"), rel=1e-4)
    assert fit.at(EDGES) == pytest.approx(truth.pdf(EDGES), abs=1e-5)


@pytest.mark.parametrize("percent", [10, 35, 70])
def test_only_the_standard_triangle_gives_each_bin_its_chance(percent):
    answer = [0] * 5 + [percent, 100 - percent] + [0] * 3
    standard, original = (fit_answer(answer, rule) for rule in ("emw", "original"))
    below = [scipy.stats.triang(0.5, fit.low, fit.high - fit.low).cdf(2) for fit in (standard, original)]
    assert below[0] == pytest.approx(percent / 100)
    assert abs(below[1] - percent / 100) > 0.05


def test_answers_with_gaps_or_a_wrong_sum_have_no_density():
    for answer in ([0, 0, 20, 0, 80] + [0] * 5, [0, 50, 0, 50] + [0] * 6, [9] * 10, [np.nan] * 10):
        assert fit_answer(answer) is None
    assert fit_answer([np.nan] * 5 + [50, 50] + [np.nan] * 3).variance == pytest.approx(16 / 12)


def test_absorbed_effects_equal_dummies(panel):
    from statsmodels.regression.linear_model import OLS

    rows = panel[:400].dropna(subset=["nominal_growth", "real_variance"])
    found = regress(rows, "spending_growth", ["nominal_growth", "age", "real_variance"], ["person", "year"])
    dummies = pd.get_dummies(rows.person, dtype=float), pd.get_dummies(rows.year, drop_first=True, dtype=float)
    fit = OLS(rows.spending_growth, pd.concat([rows[["nominal_growth", "real_variance"]], *dummies], axis=1)).fit()
    assert found.coefficients == pytest.approx(fit.params.iloc[:2].to_dict())  # age never varies within a person
    assert found.errors == pytest.approx(fit.bse.iloc[:2].to_dict())
    assert found.r2 == pytest.approx(fit.rsquared)


def test_spending_regressions_recover_their_coefficients(panel):
    columns = perceptions.spending_regressions(panel)
    for column in (3, 4):
        assert columns[column].coefficients == pytest.approx({"expected_growth": 0.3, "perceived_risk": 2}, rel=0.06)
    assert columns[1].r2 < 0.1 < 0.99 < columns[3].r2


def test_table_2_gains_its_fifth_column_with_the_labor_market_survey(simulated_survey, tmp_path, computed):
    folder, rows = tmp_path / "pir", simulated_survey[:480]
    folder.mkdir()
    for part, years in enumerate(("complete-13-16", "complete-17-19", "latest")):
        path = folder / f"frbny-sce-public-microdata-{years}.xlsx"
        rows[part::3].to_excel(path, sheet_name="Data", startrow=1, index=False)
    assert PAPER.plan("full", data=tmp_path).steps["exhibit table2"].compute().header[-1] == "(4)"
    rows[["userid", "date"]].assign(oo1_5=rows.Q13new).to_csv(folder / "sce_labor_market.csv", index=False)
    plan = PAPER.plan("full", data=tmp_path)
    results, shown = computed(plan, "table2"), {row[0]: row[1:] for row in plan.steps["exhibit table2"].compute().rows}
    assert shown["Expected wage growth"][2].value == results["table2.col3.expected_growth"]
    assert results["table2.col3.expected_growth"] == pytest.approx(0.3, abs=0.01)
    assert shown["Job-loss rate"][:4] == [None] * 4
    assert shown["Job-loss rate"][4].error == results["table2.col5.job_loss_risk_se"]


def test_observables_recover_an_effect_of_income(panel):
    richer = panel.assign(real_variance=(np.sqrt(panel.real_variance) + 0.01 * (panel.income_class >= 6)) ** 2)
    found = perceptions.explain_by_observables(richer).moments["real_risk"]
    assert found.coefficients["high_income"] == pytest.approx(0.01, abs=3 * found.errors["high_income"])


@pytest.mark.parametrize("shift", [0.0, -4.5])
def test_a_lognormal_is_recovered_from_person_means(shift):
    means = shift + np.random.default_rng(0).lognormal(2.4, 0.33, 20_000)
    values, person = pd.Series(np.r_[means - 1, means + 1]), pd.Series(np.tile(np.arange(means.size), 2))
    fit = heterogeneity.fit_lognormal(values, person, shifted=shift != 0)
    assert (fit.log_mean, fit.log_sd) == pytest.approx((2.4, 0.33), abs=0.03)
    assert fit.shift == pytest.approx(shift, abs=0.3)


def test_the_filter_equals_a_sum_over_every_path_of_states():
    model, people = Switching(-4, 1, 0.7, 0.9, 0.8, 0.4), ([-7, -6, -5.5, -7.5], [-5, -6, -4])
    transition, expected = np.array([[0.9, 0.1], [0.2, 0.8]]), 0.0
    for y in map(np.array, people):
        likelihood = 0.0
        for states in map(np.array, itertools.product(range(2), repeat=y.size - 1)):
            chance = (2 - states[0]) / 3 * transition[states[:-1], states[1:]].prod()
            likelihood += chance * scipy.stats.norm.pdf(y[1:], 0.4 * y[:-1] - 4 + states, 0.7).prod()
        expected += np.log(likelihood)
    assert log_likelihood(model, np.array([people[0], [*people[1], np.nan]]).T) == pytest.approx(expected)


def test_markov_switching_is_recovered():
    rng, people = np.random.default_rng(0), 1500
    high, series = rng.random(people) < 1 / 3, [rng.normal(-7, 1, people)]
    for _ in range(9):
        series.append(0.4 * series[-1] - 4.5 + 1.6 * high + rng.normal(0, 0.6, people))
        high = rng.random(people) < np.where(high, 0.9, 0.05)
    found = fit_switching(np.array(series)).estimate
    assert (found.intercept, found.jump) == pytest.approx((-4.5, 1.6), abs=0.1)
    assert (found.sd, found.stay_low, found.stay_high, found.persistence) == pytest.approx(
        (0.6, 0.95, 0.9, 0.4), abs=0.015
    )


def test_the_switch_of_the_sexes_equals_a_survey_with_its_codes_exchanged(data_file, tmp_path, computed):
    folder, name = tmp_path / "pir", "IncExpSCEIndMacroM.dta"
    folder.mkdir()
    for file in (name, "sipp_matrix.dta", "sipp_vol_edu_gender_age5.dta"):
        (folder / file).write_bytes(data_file(f"pir/{file}").read_bytes())

    def table(stem, **changes):
        results = computed(PAPER.plan("full", Parameters(**changes), tmp_path), stem)
        return {key.removeprefix(stem): value for key, value in results.items()}

    switched, column = table("sce_extract.table1", sex_code_one_male=False), table("switch.sex_code_one_male")
    assert len(column) == 18 and column.items() <= switched.items()
    rows = pd.read_stata(folder / name)
    rows.assign(gender=3 - rows.gender.astype(float)).to_stata(folder / name, write_index=False)
    assert table("sce_extract.table1") == pytest.approx(switched)
