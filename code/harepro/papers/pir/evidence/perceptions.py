"""What the survey says: perceived risk against the SIPP's, who perceives what, and what that does to spending."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from harepro.datasets.ranges import read_months, require_within
from harepro.datasets.tables import read_table
from harepro.numerics.portable import power
from harepro.papers.pir.evidence import sce
from harepro.papers.pir.evidence.panels import GROUP, Column, Frame, from_yyyymm, require_rows
from harepro.papers.pir.evidence.regression import Regression, regress

#: The regressions on observables stop before the pandemic.
LAST_CALM_MONTH = from_yyyymm(202003)
MOMENTS = ("real_risk", "nominal_risk", "nominal_growth", "real_growth")
#: The columns of Table 2 -> their fixed effects.
SPENDING_EFFECTS = {1: [], 2: ["month"], 3: ["person"], 4: ["person", "year"]}
#: The covariates that each of the nested regressions adds.
NESTED = (
    ["age", "age2", "age3"],
    ["sex2", "high_numeracy"],
    ["high_school", "college"],
    ["part_time", "self_employed", "high_income"],
    ["job_loss_percent", "higher_unemployment_percent"],
)


@dataclass(frozen=True)
class Observables:
    #: Each of `MOMENTS` on demographics and year effects.
    moments: dict[str, Regression]
    #: Real risk on person effects alone.
    person_effects: Regression


def compare_risks(panel: Frame, group_risks: Frame, volatility: Frame) -> Frame:
    """Each answer at ages 20 to 59 beside its group's SIPP risks for the year ahead, all as standard deviations."""
    rows = sce.table_sample(panel).dropna(subset="age_group")
    require_rows(rows.real_variance.dropna(), 2, "the comparison of risks")
    rows = rows.merge(group_risks, how="left", on=[*GROUP, "month"]).merge(volatility, how="left", on=GROUP)
    variances = {
        "real_risk": "real_variance", "nominal_risk": "nominal_variance",
        "calibrated": "total", "permanent": "permanent", "transitory": "transitory",
    }  # fmt: skip
    return rows[[*GROUP, "volatility"]].assign(**{name: np.sqrt(rows[column]) for name, column in variances.items()})


def observable_sample(panel: Frame) -> Frame:
    rows = panel[panel.age.between(21, 65) & (panel.month <= LAST_CALM_MONTH)]

    def indicator(column: str, holds: Column) -> Column:
        return holds.astype(float).where(rows[column].notna())

    rows = rows.assign(
        real_risk=np.sqrt(rows.real_variance),
        nominal_risk=np.sqrt(rows.nominal_variance),
        age2=np.square(rows.age),
        age3=power(rows.age, 3),
        sex2=indicator("sex", rows.sex == 2),
        high_income=indicator("income_class", rows.income_class >= 6),
        high_school=indicator("education", rows.education == 2),
        college=indicator("education", rows.education == 3),
    )
    return rows if sce.is_extract(panel) else rows.assign(high_numeracy=indicator("numeracy", rows.numeracy >= 4))


def explain_by_observables(panel: Frame) -> Observables:
    rows = observable_sample(panel)
    regressors = ["age", "age2", "sex2", "high_income", "high_school", "college"]
    if not sce.is_extract(panel):
        regressors += ["part_time", "self_employed", "high_numeracy"]
    moments = {name: regress(rows, name, regressors, ["year"]) for name in MOMENTS}
    return Observables(moments, regress(rows, "real_risk", [], ["person"]))


def nested_regressions(panel: Frame) -> list[Regression]:
    """Perceived nominal variance in the full survey, on more and more covariates."""
    rows = observable_sample(panel)
    return [
        regress(rows, "nominal_variance", [name for block in NESTED[:count] for name in block])
        for count in range(1, len(NESTED) + 1)
    ]


def spending_regressions(panel: Frame) -> dict[int, Regression]:
    """Columns 1 to 4 of Table 2: on *nominal* expected growth and on the real *variance*."""
    rows = sce.table_sample(panel).rename(
        columns={"nominal_growth": "expected_growth", "real_variance": "perceived_risk"}
    )
    return {
        column: regress(rows, "spending_growth", ["expected_growth", "perceived_risk"], effects)
        for column, effects in SPENDING_EFFECTS.items()
    }


def job_loss_regression(panel: Frame, job_loss: Frame) -> dict[int, Regression]:
    """Column 5 of Table 2."""
    rows = sce.table_sample(panel).merge(job_loss, on=["person", "month"])
    return {5: regress(rows, "spending_growth", ["job_loss_risk"], ["person", "year"])}


def read_job_flows(path: Path) -> Frame:
    """Monthly separation and finding rates in the CPS, by month."""
    rows = read_table(path, ["s", "f"], text=["timeline"], gaps=True)
    require_within(path.name, rows, s=(0, 1), f=(0, 1))
    flows = rows.assign(month=read_months(rows.timeline, path.name), separation=rows.s, finding=rows.f)
    return flows.set_index("month")[["separation", "finding"]]


def expected_job_flows(panel: Frame) -> dict[str, Frame]:
    """The mean and quartiles, by month, of the monthly rates that the answers imply."""
    rates = {
        "separation": sce.monthly_rate(panel.job_loss_percent, 12),
        "finding": sce.monthly_rate(panel.job_finding_percent, 3),
    }
    summaries = [("mean", "mean"), ("25%", lambda each: each.quantile(0.25)), ("75%", lambda each: each.quantile(0.75))]
    return {name: rate.groupby(panel.month).agg(summaries) for name, rate in rates.items()}
