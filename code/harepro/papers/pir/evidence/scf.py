"""Wealth in the Survey of Consumer Finances of 2016. The table and the age profile use different samples."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from harepro.datasets.ranges import require_within
from harepro.datasets.tables import read_table
from harepro.numerics.arrays import Array
from harepro.numerics.inequality import quantile
from harepro.numerics.portable import exp, log
from harepro.papers.pir.evidence.panels import Column, Frame
from harepro.papers.pir.evidence.regression import quartic
from harepro.papers.pir.model.inequality import POOLED_POINTS, Inequality, inequality
from harepro.papers.pir.model.life_cycle import AGES, FIRST_AGE, RETIREMENT, growth_factors
from harepro.papers.pir.parameters import Parameters
from harepro.support.errors import InputError

IMPLICATES = 5
SURVEY_AGES = np.arange(FIRST_AGE, FIRST_AGE + AGES + 1)
COLUMNS = (
    "wgt", "age", "income", "norminc", "wageinc", "networth", "liq", "govtbnd", "nmmf", "stmutf", "obmutf", "ccbal",
)  # fmt: skip


@dataclass(frozen=True)
class Wealth:
    """One measure of wealth, as in a row of Table 4."""

    inequality: Inequality
    wealth_income: float
    hand_to_mouth: float


@dataclass(frozen=True)
class SurveyWealth:
    #: Households left after each filter.
    counts: dict[str, int]
    measures: dict[str, Wealth]


@dataclass(frozen=True)
class Newborns:
    """Households aged 25, who give the model its initial conditions."""

    households: int
    income_sd: float
    wealth: float


@dataclass(frozen=True)
class AgeProfile:
    """Weighted means at ages 25 to 85."""

    rows: int
    wealth: dict[str, Array]
    log_wage: Array


def read_scf(path: Path) -> Frame:
    """The summary extract, with a column `first` that marks each household's first implicate."""
    scf = read_table(path, COLUMNS, optional=["yy1"])
    require_within(path.name, scf, wgt=(0, np.inf), age=(0, 120))
    if "yy1" in scf:
        return scf.assign(first=~scf["yy1"].duplicated())
    if len(scf) % IMPLICATES:
        raise InputError(f"{path.name} has {len(scf)} rows, which is not five for each household: is it truncated?")
    return scf.assign(first=np.arange(len(scf)) % IMPLICATES == 0)


def survey_wealth(p: Parameters, scf: Frame) -> SurveyWealth:
    scf = scf.assign(liquid=scf.liq + scf.govtbnd + scf.nmmf - scf.stmutf - scf.obmutf - scf.ccbal)
    filters = {
        "households": lambda rows: rows["first"],
        "aged_25_85": lambda rows: rows.age.isin(SURVEY_AGES),
        "positive_income": lambda rows: (rows.income > 0) & (rows.norminc > 0),
        "below_p95": lambda rows: rows.networth < quantile(rows.networth, 0.95),
        "final": lambda rows: rows.liquid >= 0,
    }
    counts = {}
    for name, keeps in filters.items():
        scf = scf[keeps(scf)]
        counts[name] = len(scf)
    weight, income = scf.wgt.to_numpy(), scf.norminc.to_numpy()

    def measure(wealth: Array) -> Wealth:
        return Wealth(
            inequality(wealth, weight, POOLED_POINTS),
            float(np.sum(weight * wealth) / np.sum(weight * income)),
            float(np.average(wealth / income <= p.hand_to_mouth_cutoff, weights=weight)),
        )

    return SurveyWealth(
        counts, {"liquid": measure(scf.liquid.to_numpy()), "net_worth": measure(scf.networth.to_numpy())}
    )


def newborns(scf: Frame) -> Newborns:
    young = scf[scf["first"] & (scf.age == FIRST_AGE) & (scf.norminc > 0)]
    if young.empty:
        raise InputError("the SCF file has no household aged 25 with an income: is it the whole survey?")
    log_income = log(young.norminc)
    squares = np.sum(young.wgt * np.square(log_income - np.average(log_income, weights=young.wgt)))
    wealth = np.average(young.networth / young.norminc, weights=young.wgt)
    return Newborns(len(young), float(np.sqrt(squares / (young.wgt.sum() - 1))), float(wealth))


def age_profile(scf: Frame) -> AgeProfile:
    """All implicates of wage earners, with a narrower liquid wealth than the table's and no cut at the top."""
    scf = scf.assign(liquid=scf.liq + scf.govtbnd - scf.ccbal)
    earning = (scf.wageinc > 0) & (scf.income > 0) & (scf.norminc > 0)
    scf = scf[scf.age.isin(SURVEY_AGES) & earning & (scf.liquid >= 0)]
    if scf.age.nunique() < SURVEY_AGES.size:
        raise InputError("the SCF file lacks wage earners of some age from 25 to 85: is it the whole survey?")

    def by_age(values: Column) -> Array:
        return ((values * scf.wgt).groupby(scf.age).sum() / scf.wgt.groupby(scf.age).sum()).to_numpy()

    wealth = {"liquid": by_age(scf.liquid), "net_worth": by_age(scf.networth)}
    return AgeProfile(len(scf), wealth, by_age(log(scf.wageinc)))


def wage_growth(profile: AgeProfile) -> Array:
    """G_t from a quartic in age through mean log wages at 25 to 65."""
    ages = SURVEY_AGES[: RETIREMENT + 1]
    fitted = quartic(ages, profile.log_wage[: ages.size] - profile.log_wage[0], ages)
    return growth_factors(exp(np.diff(fitted)))


def relative_liquid_wealth(profile: AgeProfile) -> Array:
    """At the model's ages, over its value at 25."""
    return profile.wealth["liquid"][:AGES] / profile.wealth["liquid"][0]
