"""Tables 2 and 3: the calibration of the US model."""

import math

from harepro.papers.hafiscal import steps
from harepro.papers.hafiscal.exhibits.common import GROUP_NAMES
from harepro.papers.hafiscal.exhibits.survey import population_share
from harepro.papers.hafiscal.model.income import us_chain
from harepro.papers.hafiscal.parameters import Parameters
from harepro.pipeline.declare import available, exhibit, later
from harepro.publish.tables import Number, Row, Section, Table


@exhibit("Calibration of normal times")
def table2(p: Parameters) -> Table:
    groups = list(p.shares)

    def each(label: str, name: str, digits: int, scale: float = 1) -> Row:
        return [label, None, *(Number(scale * p.of(name, group), digits) for group in groups)]

    common = {
        "Risk aversion γ": p.risk_aversion,
        "Splurge ς": steps.splurge(p),
        "Survival probability ℓ": p.survival_probability,
        "Interest factor R": p.interest_factor,
        "S.d. of ln ψ": math.sqrt(p.permanent_shock_variance),
        "S.d. of ln ξ": math.sqrt(p.transitory_shock_variance),
        "Replacement rate, two quarters of benefits": p.benefit_replacement,
        "Replacement rate after that": p.no_benefit_replacement,
        "Mean spell out of work, quarters": p.unemployment_spell,
        "Job-finding probability": 1 / p.unemployment_spell,
    }
    rows: list[Row | Section] = [
        Section("A. All households"),
        *([label, Number(value, ".5g"), *[None] * len(groups)] for label, value in common.items()),
        Section("B. By education"),
        ["Share of households (%)", None, *(Number(100 * share, 1) for share in p.shares.values())],
        each("Quarterly income at birth, $1,000", "newborn_income", 1),
        each("S.d. of its log", "newborn_log_income_sd", 2),
        each("Growth factor of income Γ", "income_growth", 4),
        each("Unemployment rate (%)", "unemployment_rate", 1, 100),
        ["Job-loss probability (%)", None, *(_job_loss(p, group, f"table2.job_loss.{group}") for group in groups)],
        *_from_survey(p),
    ]
    return Table(
        ["", "All", *(GROUP_NAMES[group] for group in groups)],
        rows,
        note="Rates are quarterly. The job-finding and job-loss probabilities follow from the other values.",
    )


def _from_survey(p: Parameters) -> list[Row | Section]:
    if not available(survey := steps.survey(p)):
        return []
    newborns = {group: survey.groups[group].newborn_income() for group in p.shares}
    shares = [Number(population_share(survey, group), 1, id=f"table2.population_share.{group}") for group in p.shares]
    means = [Number(each[0], 1, id=f"table2.newborn_income.{group}") for group, each in newborns.items()]
    spreads = [Number(each[1], id=f"table2.newborn_log_income_sd.{group}") for group, each in newborns.items()]
    return [
        Section("The same, computed from the survey"),
        ["Share of households (%)", None, *shares],
        ["Quarterly income at 25, $1,000", None, *means],
        ["S.d. of its log", None, *spreads],
    ]


def _job_loss(p: Parameters, group: str, id: str, recession: bool = False) -> Number:
    return Number(100 * later(us_chain, p, [group], recession).job_loss[0], 1, id=id)


@exhibit("Calibration of the recession and the policies")
def table3(p: Parameters) -> Table:
    losses = {group: _job_loss(p, group, f"table3.job_loss.{group}", recession=True) for group in p.shares}
    rows: list[Row | Section] = [
        Section("The recession"),
        ["Unemployment, over its normal rate", p.recession_unemployment_multiple],
        ["Mean spell out of work, quarters", p.recession_unemployment_spell],
        ["Job-finding probability", 1 / p.recession_unemployment_spell],
        *((f"Job-loss probability (%), {GROUP_NAMES[group].lower()}", loss) for group, loss in losses.items()),
        ["Mean length, quarters", p.recession_length],
        ["Elasticity κ of income to aggregate consumption", p.ad_elasticity],
        Section("The policies"),
        ["Check, $", round(1000 * p.check_amount)],
        ["Annual income at which it starts to shrink, $", round(4000 * p.check_phaseout_start)],
        ["Annual income at which it ends, $", round(4000 * p.check_phaseout_end)],
        ["UI extension: quarters with the benefit clock stopped", p.ui_clock_pause],
        ["Tax cut: rise in pay (%)", 100 * p.tax_cut_size],
        ["Its length, quarters", p.tax_cut_quarters],
    ]
    return Table(["", "Value"], rows, digits="g")
