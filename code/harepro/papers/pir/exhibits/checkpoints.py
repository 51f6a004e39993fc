"""Numbers that no exhibit shows, by which to find where a mismatch starts."""

import itertools
from dataclasses import replace

import numpy as np

from harepro.numerics.arrays import Indices
from harepro.numerics.portable import expit
from harepro.numerics.shocks import equiprobable_lognormal
from harepro.papers.pir import steps
from harepro.papers.pir.evidence import heterogeneity, sipp, switching
from harepro.papers.pir.evidence.decomposition import labelled_variances
from harepro.papers.pir.evidence.density import RULES, fit_answer
from harepro.papers.pir.evidence.panels import Frame, from_yyyymm, to_yyyymm
from harepro.papers.pir.evidence.perceptions import SPENDING_EFFECTS
from harepro.papers.pir.evidence.scf import SURVEY_AGES
from harepro.papers.pir.exhibits.answers import EXAMPLES, MOMENTS
from harepro.papers.pir.exhibits.common import STATISTICS, declare_totals, fields
from harepro.papers.pir.exhibits.policies import compared_points
from harepro.papers.pir.exhibits.regressions import regression_column
from harepro.papers.pir.exhibits.wealth import PURE, SUMMARY, stems
from harepro.papers.pir.model.beliefs import balancing_pension_tax
from harepro.papers.pir.model.cross_check import CASH
from harepro.papers.pir.model.distribution import cash_grid, income_grid, newborn_incomes
from harepro.papers.pir.model.household import STATUSES
from harepro.papers.pir.model.life_cycle import age_weights, wage_growth
from harepro.papers.pir.model.populations import MODELS
from harepro.papers.pir.parameters import Parameters
from harepro.pipeline.declare import checkpoint, later, result

#: The end of the sample behind the author's stored output, which is later than the paper's.
STORED_END_MONTH = 202212


@checkpoint
def densities(p: Parameters) -> None:
    for rule, (case, (_, answer)) in itertools.product(RULES, EXAMPLES.items()):
        result(f"density.{rule}.{case}.*", fields(later(fit_answer, answer, rule), *MOMENTS))
    for case in ("uniform", "triangle", "beta_closed", "beta_open", "none"):
        result(f"density.count.{case}", steps.density_cases().get(case, 0))


def _neighbours(periods: Indices) -> list[str]:
    return [f"{first}_{second}" for first, second in itertools.pairwise(periods)]


@checkpoint
def wage_risks(p: Parameters) -> None:
    for frequency in ("yearly", "quarterly"):
        risks = steps.wage_risks(frequency)
        result(f"sipp.{frequency}.variance_*", risks.variances, keys=risks.periods)
        result(f"sipp.{frequency}.covariance_*", risks.covariances, keys=later(_neighbours, risks.periods))
        for name in ("permanent", "transitory"):
            result(f"sipp.{frequency}.{name}_sd_*", risks.sds[name], keys=risks.periods)
    monthly, annual = steps.wage_risks("monthly"), steps.annual_risks()
    for name in ("permanent", "transitory"):
        sds = later(np.sqrt, later(labelled_variances, monthly)[name])
        result(f"sipp.monthly.{name}_sd.label*", sds, keys=monthly.periods, gaps=True)
        result(f"sipp.annual.{name}_variance.*", annual[name], keys=later(to_yyyymm, annual.month))
    for name in ("permanent", "transitory", "total"):
        result(f"sipp.annual.mean_{name}_sd", later(np.sqrt, annual[name]).mean(), gaps=True)
    cells = steps.wage_growth("monthly").growth
    growth = cells[later(np.isfinite, cells)]
    result("sipp.monthly.observations", growth.size)
    result("sipp.monthly.sd", growth.std(ddof=1), gaps=True)
    result("sipp.monthly.share_below_1pct", later(np.less, abs(growth), 0.01).mean(), gaps=True)
    result("sipp_full.wage_profile.age*", later(sipp.wage_profile, steps.raw_sipp()), keys=sipp.PROFILE_AGES)


@checkpoint
def surveys(p: Parameters) -> None:
    stay = float(expit(2.0))  # the author's code was evaluated at this point, to check our filter against it
    point = switching.Switching(intercept=-4.0, jump=1.0, sd=0.8, stay_low=stay, stay_high=stay, persistence=0.5)
    for survey in (steps.extract(p), steps.full_survey(p)):
        _sample(p, survey.name, survey.panel, survey.variance)
        result(f"{survey.name}.markov.loglik_at_test_point", later(switching.log_likelihood, point, survey.series))
        result(f"{survey.name}.markov.original_objective", later(switching.original_objective, point, survey.series))
    stored = replace(p, sce_end_month=STORED_END_MONTH), "to 2022"
    _sample(p, "sce_full", steps.full_panel(*stored), later(heterogeneity.fit_variance, steps.full_panel(*stored)))
    for number in SPENDING_EFFECTS:  # the ids of Table 2, without the table
        regression_column(steps.spending_regressions(*stored)[number], 3, f"sce_full.table2.col{number}")
    flows = steps.job_flows()
    means = flows[flows.index.isin(range(from_yyyymm(201301), from_yyyymm(202001)))].mean()
    result("cps.*_mean_2013_2019", fields(means, "separation", "finding"))


def _sample(p: Parameters, name: str, panel: Frame, fit: heterogeneity.Lognormal) -> None:
    result(f"{name}.rows", later(len, panel))
    result(f"{name}.people", panel.person.nunique())
    result(f"{name}.rms_real_risk", later(np.sqrt, panel.real_variance.mean()))
    result(f"{name}.lognormal.*", {"people": fit.means.size, "rows": fit.rows, "mu": fit.log_mean, "sigma": fit.log_sd})
    result(f"{name}.unobserved_sd", later(heterogeneity.unobserved_sd, p, fit))


@checkpoint
def inputs(p: Parameters) -> None:
    survival, nodes = steps.survival(p), range(1, p.shock_nodes + 1)
    result("model.growth.age*", later(wage_growth))
    result("model.age_weight.age*", later(age_weights, survival))
    result("model.shock_node.*", later(equiprobable_lognormal, p.shock_nodes, p.permanent_sd), keys=nodes)
    result("model.cash_grid.node*", later(cash_grid, p.cash_points, p.asset_max))
    result("model.perm_grid.node*", later(income_grid, p, p.perm_points, p.permanent_sd, survival[0]))
    result("model.baseline.newborn_income", later(newborn_incomes, p, p.permanent_sd).mean())
    result("belief.growth.age*", steps.belief_household(p, "constant").growth)
    result("belief.pension_tax", later(balancing_pension_tax, p, steps.belief_household(p, "constant")))
    for measure in ("liquid", "net_worth"):
        result(f"scf.profile.{measure}.age*", steps.scf_profile().wealth[measure], keys=SURVEY_AGES)


@checkpoint
def solutions(p: Parameters) -> None:
    """What Table 4, `ge_summary` and `figure_policy` leave out, under the ids that it would have there."""
    for age, (status, name) in itertools.product((39, 58), enumerate(STATUSES)):
        consumption = steps.consumption(p, "baseline").at(age, status, CASH)
        result(f"model.baseline.pe.consumption.age{age}.{name}.m*", consumption, keys=compared_points(CASH))
    for model, kind in itertools.product(MODELS + PURE, steps.KINDS):
        economy, shown = steps.economy(p, model, kind), [*SUMMARY[kind], *(STATISTICS if model in MODELS else ())]
        declare_totals(economy, kind, *stems(model, kind), but=shown)
        if model in MODELS:
            result(f"model.{model}.{kind}.assets_by_age.age*", economy.assets_by_age)
    declare_totals(steps.coarse_economy(p), "pe", "model.baseline_coarse.pe")
