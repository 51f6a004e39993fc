"""Tables 2 and 3: the calibration of the US model."""

import math

from harepro.numerics.shocks import equiprobable_lognormal
from harepro.papers.hafiscal.evidence.scf import Survey
from harepro.papers.hafiscal.exhibits.common import GROUP_NAMES
from harepro.papers.hafiscal.model.income import us_chain
from harepro.papers.hafiscal.parameters import Parameters
from harepro.pipeline.results import Results, named, numbered
from harepro.publish.tables import Number, Row, Section, Table


def table2(p: Parameters, splurge: float, survey: Survey | None) -> Table:
    groups = list(p.shares)

    def each(label: str, name: str, digits: int, scale: float = 1) -> Row:
        return [label, None, *(Number(scale * p.of(name, group), digits) for group in groups)]

    common = {
        "Risk aversion γ": p.risk_aversion,
        "Splurge ς": splurge,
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
        ["Job-loss probability (%)", None, *(Number(100 * loss, 1) for loss in us_chain(p, groups).job_loss)],
    ]
    if survey:
        found, total = [survey.groups[group] for group in groups], survey.sample.weight.sum()
        rows += [
            Section("The same, computed from the survey"),
            ["Share of households (%)", None, *(Number(100 * part.weight.sum() / total, 1) for part in found)],
            ["Quarterly income at 25, $1,000", None, *(Number(part.newborn_income()[0], 1) for part in found)],
            ["S.d. of its log", None, *(part.newborn_income()[1] for part in found)],
        ]
    return Table(
        ["", "All", *(GROUP_NAMES[group] for group in groups)],
        rows,
        note="Rates are quarterly. The job-finding and job-loss probabilities follow from the other values.",
    )


def table3(p: Parameters) -> Table:
    losses = zip(p.shares, us_chain(p, list(p.shares), recession=True).job_loss, strict=True)
    rows: list[Row | Section] = [
        Section("The recession"),
        ["Unemployment, over its normal rate", p.recession_unemployment_multiple],
        ["Mean spell out of work, quarters", p.recession_unemployment_spell],
        ["Job-finding probability", 1 / p.recession_unemployment_spell],
        *((f"Job-loss probability (%), {GROUP_NAMES[group].lower()}", Number(100 * loss, 1)) for group, loss in losses),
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


def results(p: Parameters) -> Results:
    out: Results = {}
    for table, recession in (("table2", False), ("table3", True)):
        losses = 100 * us_chain(p, list(p.shares), recession).job_loss
        out |= named(f"{table}.job_loss.{{}}", dict(zip(p.shares, losses, strict=True)))
    for name, variance in (("permanent", p.permanent_shock_variance), ("transitory", p.transitory_shock_variance)):
        out |= numbered(f"shocks.{name}.node", equiprobable_lognormal(p.shock_nodes, math.sqrt(variance)), 1)
    return out
