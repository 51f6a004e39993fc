"""Numbers that no exhibit shows: values by which to find where a mismatch starts."""

import math

import numpy as np

from harepro.numerics.shocks import equiprobable_lognormal
from harepro.papers.hafiscal import steps
from harepro.papers.hafiscal.evidence.robustness import VARIANTS
from harepro.papers.hafiscal.exhibits.common import POLICY_NAMES, QUARTERS, distance, simulated
from harepro.papers.hafiscal.exhibits.robustness import BENEFITS, RATES, RISK_AVERSIONS
from harepro.papers.hafiscal.model.hank import steady_state
from harepro.papers.hafiscal.model.hank_household import INPUTS, OUTCOMES
from harepro.papers.hafiscal.model.household import consumption_at
from harepro.papers.hafiscal.model.income import EMPLOYED, NO_BENEFITS
from harepro.papers.hafiscal.model.population import death_rates
from harepro.papers.hafiscal.model.sampling import Simulated
from harepro.papers.hafiscal.parameters import Parameters
from harepro.pipeline.declare import checkpoint, later, result


@checkpoint
def norway(p: Parameters) -> None:
    policy, cash, types = steps.norway_policy(p, True), (1, 5, 20, 100), range(1, p.discount_factor_types + 1)
    result("norway.beta.type*", policy.discount_factors, keys=types)
    spent = policy.at(np.tile(np.array(cash, dtype=float), (len(types), 1)))
    for column, m in enumerate(cash):
        result(f"norway.policy.type*.m{m}", spent[:, column], keys=types)
    for with_splurge, name, version in ((True, "norway", "splurge"), (False, "norway_no_splurge", "no_splurge")):
        moments = steps.norway_moments(p, with_splurge)
        simulated(f"{name}.objective", later(Simulated, later(np.square, moments.residuals()).sum(axis=1)))
        for block in ("impc", "quartile_mpc", "lorenz", "wealth_to_income"):
            simulated(f"table_b1.error.{block}.{version}", distance(moments, block))


@checkpoint
def us_households(p: Parameters) -> None:
    for name, variance in (("permanent", p.permanent_shock_variance), ("transitory", p.transitory_shock_variance)):
        nodes = later(equiprobable_lognormal, p.shock_nodes, math.sqrt(variance))
        result(f"shocks.{name}.node*", nodes, keys=range(1, p.shock_nodes + 1))
    us, cash, types = steps.us(p), (1, 2, 5, 60), range(1, p.discount_factor_types + 1)
    for group, steady in us.cross_sections.items():
        result(f"us.beta.{group}.type*", us.types[group].discount_factors, keys=types)
        spent = later(consumption_at, us.types[group].policy, np.array(cash, dtype=float))
        for name, state in (("employed", EMPLOYED), ("no_benefits", NO_BENEFITS)):
            for column, m in enumerate(cash):
                result(f"us.policy.{group}.type*.{name}.m{m}", spent[:, state, column], keys=types)
        percent = 100 * (1 - us.splurge)
        result(f"exact.mean_income.{group}", steady.mean_income)
        result(f"us.mean_wealth_ratio.{group}", percent * steady.mean_assets)
        result(f"us.wealth_over_income.{group}", percent * steady.wealth.total.sum() / steady.mean_income)


@checkpoint
def recession(p: Parameters) -> None:
    us = steps.experiments(p, steps.us(p))
    baseline = us.run("none", "normal")
    consumption, income = baseline.consumption[:, 0, 0], baseline.income[:, 0, 0]
    simulated("baseline.consumption_per_household", later(Simulated, consumption / baseline.households))
    simulated("baseline.income_per_household", later(Simulated, income / baseline.households))
    result("exact.deaths.q*", later(death_rates, p, 4), keys=range(1, 5))
    simulated("exact.consumption_ratio.no_policy.q*", us.run("none", "with_ad").consumption_ratio, QUARTERS)
    for policy in POLICY_NAMES:
        simulated(f"exact.consumption_ratio.{policy}.q*", us.run(policy, "with_ad").consumption_ratio, QUARTERS)
        simulated(f"exact.cost.{policy}", later(Simulated, us.difference(policy, "no_ad").cost / consumption))


@checkpoint
def hank(p: Parameters) -> None:
    for name in ("tightness", "matching_efficiency", "labour_price", "productivity", "bond_price", "bonds"):
        result(f"hank.steady.{name}", getattr(later(steady_state, p), name))
    result("hank.household_*", steps.hank_households(p).levels, keys=OUTCOMES)
    if "highschool" in p.shares:
        one_type = steps.hank_group(p, "highschool").middle
        result("hank.one_type.*", one_type.levels, keys=OUTCOMES)
        for name in INPUTS:
            for t, s in ((0, 0), (1, 0), (0, 1), (1, 1), (4, 4)):
                result(f"hank.one_type.jacobian.{name}.t{t}_s{s}", one_type.jacobians["consumption"][name][t, s])


@checkpoint
def robustness(p: Parameters) -> None:
    """Of the variants that an exhibit leaves out, under the ids that they would have there."""
    for key in VARIANTS:
        model, fit = steps.robustness(p, key).model, {}
        if key not in RISK_AVERSIONS:
            fit["median"] = {group: model.wealth.medians[group] for group in p.shares}
        if key not in RISK_AVERSIONS + RATES:
            fit["lorenz_p80"] = {group: model.wealth.lorenz[group][-1] for group in (*p.shares, "all")}
        if key not in RISK_AVERSIONS + RATES + BENEFITS:
            result(f"robustness.{key}.fit.splurge", model.splurge, profile="max")
            fit["beta_mean"] = {group: each.mean for group, each in model.patience.items()}
            fit["beta_spread"] = {group: each.spread for group, each in model.patience.items()}
        result(f"robustness.{key}.fit.*", fit, profile="max")
