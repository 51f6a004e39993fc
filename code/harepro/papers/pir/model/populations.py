"""The models of Table 4 (section 6). Each is a population of equally likely types.

baseline: one type, with the risks estimated from earnings panels.
lpr: the low risks that workers report on average, and differences in wage growth.
hpr: wage risks that differ as the reported ones do.
hprur: job risks that differ too.
shprur: as hprur in what households believe, while their wages move as in the baseline.
lpr_pure, slpr_pure: the low risks with one growth profile, as the truth or only as a belief. Not in the paper.
"""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.portable import exp, expit, hypot
from harepro.numerics.shocks import equiprobable_lognormal
from harepro.papers.pir.model.consumption import ConsumptionRule, consumption_rule
from harepro.papers.pir.model.household import Household, Risk, baseline_household, partial_prices
from harepro.papers.pir.model.life_cycle import wage_growth
from harepro.papers.pir.parameters import Parameters
from harepro.support.errors import unknown

MODELS = ("baseline", "lpr", "hpr", "hprur", "shprur")
SINGLE_TYPE = ("baseline", "lpr_pure", "slpr_pure")


@dataclass(frozen=True)
class TypeNodes:
    """Equally likely values, in rising order, of the distributions that the author fitted to the survey."""

    variance: Array
    permanent_sd: Array
    transitory_sd: Array
    stay_unemployed: Array
    stay_employed: Array


def lognormal_nodes(nodes: int, log_mean: float, log_sd: float) -> Array:
    return exp(log_mean + np.square(log_sd) / 2) * equiprobable_lognormal(nodes, log_sd)


def type_nodes(p: Parameters, nodes: int) -> TypeNodes:
    """Perceived variance is split between the two shocks as the baseline's is."""
    variance = lognormal_nodes(nodes, p.variance_log_mean, p.variance_log_sd)
    scale = np.sqrt(variance) / hypot(p.permanent_sd, p.transitory_sd)
    unemployed = p.stay_unemployed_shift + lognormal_nodes(nodes, p.stay_unemployed_log_mean, p.stay_unemployed_log_sd)
    employed = p.stay_employed_shift + lognormal_nodes(nodes, p.stay_employed_log_mean, p.stay_employed_log_sd)
    return TypeNodes(variance, scale * p.permanent_sd, scale * p.transitory_sd, *expit([unemployed, employed]))


def unperceived_sd(p: Parameters) -> float:
    """Of each of two equal components: the part of the baseline's wage variance that people do not perceive as risk."""
    perceived = type_nodes(p, 1).variance[0]
    return float(np.sqrt(max(np.square(hypot(p.permanent_sd, p.transitory_sd)) - perceived, 0.0) / 2))


def growth_shifts(p: Parameters) -> Array:
    return p.growth_spread * np.linspace(-1, 1, p.growth_types) if p.growth_types > 1 else np.zeros(1)


def population(p: Parameters, model: str, survival: Array, discount_factor: float) -> list[Household]:
    if model not in MODELS + SINGLE_TYPE:
        raise unknown("model", model, MODELS + SINGLE_TYPE)
    base = baseline_household(p, survival, discount_factor)
    if model == "baseline":
        return [base]
    risks, jobs = [Risk(p.low_permanent_sd, p.low_transitory_sd)], [(p.stay_unemployed, p.stay_employed)]
    if model in SINGLE_TYPE:
        return [replace(base, perceived=risks[0], actual=risks[0] if model == "lpr_pure" else base.actual)]
    if model != "lpr":
        nodes = type_nodes(p, p.type_nodes)
        risks = list(itertools.starmap(Risk, itertools.product(nodes.permanent_sd, nodes.transitory_sd)))
        if model != "hpr":  # paired by rank: who stays unemployed longest is also the least likely to lose a job
            jobs = list(zip(nodes.stay_unemployed, nodes.stay_employed, strict=True))
    return [
        replace(
            base,
            growth=wage_growth(shift),
            perceived=risk,
            actual=base.actual if model == "shprur" else risk,
            stay_unemployed=stay_unemployed,
            stay_employed=stay_employed,
            asset_max=p.types_asset_max,
            unemployed_born_as_perceived=model == "shprur",
        )
        for shift, risk, (stay_unemployed, stay_employed) in itertools.product(growth_shifts(p), risks, jobs)
    ]


def first_rule(p: Parameters, model: str, survival: Array) -> ConsumptionRule:
    """The consumption rule of a model's first type, in partial equilibrium."""
    return consumption_rule(p, population(p, model, survival, p.discount_factor)[0], partial_prices(p))
