"""Simulated files in the layouts of the raw surveys, with known parameters."""

import numpy as np
import pandas as pd
import pytest


def simulate_survey(people, months, seed):
    """Spending growth is 0.3 × expected wage growth + 2 × real variance + a person effect + noise."""
    rng, rows = np.random.default_rng(seed), people * months
    person, tenure = np.repeat(np.arange(people), months), np.tile(np.arange(1, months + 1), people)
    month = 12 * 2014 + rng.integers(0, 60, people)[person] + tenure

    def once(values):
        return np.where(tenure == 1, np.asarray(values, dtype=float)[person], np.nan)

    def lognormal():
        return np.exp(rng.normal(1, 0.6, people)[person] + rng.normal(0, 0.4, rows))

    survey = pd.DataFrame({"date": 100 * (month // 12) + month % 12 + 1, "userid": 70_000_000 + person})
    survey = survey.assign(
        tenure=tenure, Q24_mean=rng.normal(3, 2, rows), Q24_var=lognormal(), Q9_mean=rng.normal(3, 1, rows),
        Q9_var=lognormal(), Q13new=rng.integers(0, 60, rows), Q22new=rng.integers(5, 101, rows),
        Q4new=rng.integers(0, 100, rows), Q10_1=1 * (person % 7 > 0), Q10_2=1 * (person % 7 == 0),
        Q12new=1 + (person % 9 == 0), Q32=once(rng.integers(21, 64, people)), Q33=once(rng.integers(1, 3, people)),
        Q36=once(rng.integers(1, 10, people)), D6=rng.integers(1, 12, rows), D1=1,
    )  # fmt: skip
    right = {"QNUM1": 150, "QNUM2": 242, "QNUM3": 10, "QNUM5": 100, "QNUM6": 5, "QNUM8": 3, "QNUM9": 2}
    survey = survey.assign(**{name: once(answer * (rng.random(people) < 0.7)) for name, answer in right.items()})
    answers = np.array([[0, 0, 20, 80, 0, 0, 0, 0, 0, 0], [0, 0, 0, 10, 50, 10, 30, 0, 0, 0], [0, 5, 70, 25] + [0] * 6])
    survey[[f"Q24_bin{number}" for number in range(1, 11)]] = answers[rng.integers(0, 3, rows)]
    spending = 0.3 * survey.Q24_mean + 2 * (survey.Q24_var + survey.Q9_var) / 100
    return survey.assign(Q26v2part2=spending + rng.normal(0, 3, people)[person] + rng.normal(0, 0.05, rows))


def simulate_sipp(people, months, seed):
    """Log wages rise by 0.01 a year of age. Monthly shocks have s.d. 0.03 (permanent) and 0.02 (transitory)."""
    rng, rows = np.random.default_rng(seed), people * months
    person, month = np.repeat(np.arange(people), months), np.tile(np.arange(months), people)

    def fixed(low, high):
        return rng.integers(low, high, people)[person]

    age, hours = fixed(21, 56) + month // 12, rng.uniform(38, 42, rows)
    shocks = rng.normal(0, 0.03, (people, months)).cumsum(axis=1).ravel() + rng.normal(0, 0.02, rows)
    return pd.DataFrame({"SSUID": 1000 + person // 2, "PNUM": 101 + person % 2}).assign(
        year=2013 + month // 12, MONTHCODE=month % 12 + 1, TJB1_MWKHRS=hours,
        TJB1_MSUM=hours * np.exp(4 + 0.01 * age + shocks + rng.normal(0, 0.1, people)[person]), EJB1_JOBID=101,
        ESEX=fixed(1, 3), ERACE=fixed(1, 4), TAGE=age, EEDUC=fixed(35, 47), EJB1_AWOP1=2, RJB1_CFLG=1, EJB1_JBORSE=1,
        EINTTYPE=1, TJB1_IND=100 * fixed(1, 9),
    )  # fmt: skip


@pytest.fixture(scope="session")
def simulated_survey():
    return simulate_survey(people=400, months=8, seed=1)


@pytest.fixture(scope="session")
def simulated_sipp():
    return simulate_sipp(people=300, months=40, seed=2)
