"""The SCF's statistics, on a simulated survey whose answers are known."""

import numpy as np
import pandas as pd
import pytest

from harepro.papers.pir.evidence import scf
from harepro.papers.pir.parameters import Parameters
from harepro.support.errors import InputError


@pytest.fixture
def rows():
    """Net worth is uniform, liquid wealth is a tenth of it, and wages grow by 2% a year."""
    age, worth = 25 + np.arange(1220) % 61, np.arange(1220.0)
    columns = {"wgt": 2, "age": age, "income": 1, "norminc": 100, "wageinc": 1.02**age, "networth": worth}
    households = pd.DataFrame(dict.fromkeys(scf.COLUMNS, 0) | columns | {"liq": worth / 10})
    return households.loc[households.index.repeat(5)]


@pytest.mark.parametrize("with_ids", [False, True])
def test_wealth_statistics_and_wage_growth_are_recovered(rows, with_ids, tmp_path):
    saved = rows.assign(yy1=rows.index).sample(frac=1, random_state=0) if with_ids else rows
    saved.to_csv(tmp_path / "scf.csv", index=False)
    survey = scf.read_scf(tmp_path / "scf.csv")
    wealth = scf.survey_wealth(Parameters(), survey)
    assert (wealth.counts["households"], wealth.counts["final"]) == (1220, 1159)
    assert wealth.measures["net_worth"].inequality.poorest[50] == pytest.approx(1 / 4, abs=0.001)
    assert wealth.measures["net_worth"].inequality.gini == pytest.approx(1 / 3, abs=0.01)
    assert wealth.measures["liquid"].wealth_income == pytest.approx(1158 / 2000)
    assert wealth.measures["liquid"].hand_to_mouth == pytest.approx(41 / 1159)
    assert scf.wage_growth(scf.age_profile(survey))[:40] == pytest.approx(1.02)
    assert scf.newborns(survey).wealth == pytest.approx(61 * 9.5 / 100)


def test_a_truncated_file_is_refused(rows, tmp_path):
    rows[:-2].to_csv(tmp_path / "scf.csv", index=False)
    with pytest.raises(InputError, match="five for each household"):
        scf.read_scf(tmp_path / "scf.csv")
