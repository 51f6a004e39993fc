"""The withdrawn robustness appendix, estimated and simulated afresh on the present model."""

from dataclasses import replace
from typing import Any

from harepro.papers.hafiscal import exhibits as show
from harepro.papers.hafiscal.evidence.robustness import VARIANTS, Variant
from harepro.papers.hafiscal.model import estimation
from harepro.papers.hafiscal.parameters import Parameters
from harepro.papers.hafiscal.steps.households import Model, declare_estimates, declare_model, estimated
from harepro.papers.hafiscal.steps.recession import BOTH, Experiments
from harepro.pipeline.plan import Plan
from harepro.pipeline.steps import deferred

RATES, RISK_AVERSIONS = ("low_rate", "baseline", "high_rate"), ("log_utility", "baseline", "high_risk_aversion")
BENEFITS, RECESSIONS = ("baseline", "low_benefits"), ("baseline", "short_recession", "strong_ad")


def declare_robustness(plan: Plan, p: Parameters, us: Model) -> None:
    part = show.robustness
    baseline = Experiments.of(plan, p, "robustness baseline", us, p.robustness_households, log_utility=True)
    fits: dict[str, Any] = {}
    outcomes: dict[str, Any] = {}
    for key, variant in VARIANTS.items():
        experiments = _experiments(plan, p, key, variant, baseline) if variant.changes else baseline
        model, equal = experiments.model, experiments.effects(("normal", *BOTH), equal_cost=True)
        fits[key] = deferred(part.Fit, model.splurge, model.patience, model.wealth)
        outcomes[key] = deferred(part.Outcome, experiments.effects(["with_ad"])["with_ad"], equal)
        plan.results(f"robustness.{key}.fit", part.fit_results, key, fits[key], profile="max")
        plan.results(f"robustness.{key}.policy", part.outcome_results, key, outcomes[key], profile="max")

    for name, title, function, source, keys in (
        ("table_r1", "Discount factors by interest rate", part.estimates, fits, RATES),
        ("figure_r1", "Wealth by interest rate", part.lorenz, fits, RATES),
        ("table_r2", "The policies by interest rate", part.policies, outcomes, RATES),
        ("table_r3", "Discount factors by risk aversion", part.estimates, fits, RISK_AVERSIONS),
        ("table_r4", "Median wealth by risk aversion", part.medians, fits, RISK_AVERSIONS),
        ("figure_r2", "Wealth by risk aversion", part.lorenz, fits, RISK_AVERSIONS),
        ("table_r5", "The policies by risk aversion", part.policies, outcomes, RISK_AVERSIONS),
        ("table_r6", "Discount factors with lower benefits", part.estimates, fits, BENEFITS),
        ("table_r7", "The policies with lower benefits", part.policies, outcomes, BENEFITS),
        ("table_r8", "The policies in other recessions", part.policies, outcomes, RECESSIONS),
    ):
        plan.exhibit(name, title, function, {key: source[key] for key in keys}, profile="max")


def _experiments(plan: Plan, p: Parameters, key: str, variant: Variant, baseline: Experiments) -> Experiments:
    name = f"robustness {key}"
    if not variant.estimates_patience:
        modes = ["with_ad"] if "ad_elasticity" in variant.changes else BOTH
        return baseline.changed(name, lambda _, mode: mode in modes, **variant.changes)
    q, splurge = replace(p, **variant.changes), baseline.model.splurge
    if variant.estimates_splurge:
        norway = plan.step(f"{name}: estimate the splurge", estimation.estimate_norway, q, True, cost=15)
        splurge = deferred(getattr, norway, "splurge")
    model = declare_model(plan, q, name, splurge, estimated(declare_estimates(plan, q, name, splurge)))
    return Experiments.of(plan, q, name, model, p.robustness_households, log_utility=True)
