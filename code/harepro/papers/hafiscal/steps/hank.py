"""The HANK model with search and matching."""

from harepro.papers.hafiscal import exhibits as show
from harepro.papers.hafiscal.model import hank, hank_household
from harepro.papers.hafiscal.parameters import Parameters
from harepro.papers.hafiscal.steps.households import Model, Steps
from harepro.papers.hafiscal.steps.recession import Experiments
from harepro.pipeline.plan import Plan


def declare_hank(plan: Plan, p: Parameters, us: Model, experiments: Experiments) -> None:
    part = show.hank
    groups: Steps = {
        group: plan.step(f"hank: jacobians {group}", hank_household.group_block, p, group, patience, cost=2.5)
        for group, patience in us.patience.items()
    }
    households = plan.step("hank: households", hank_household.household_block, p, groups)
    responses: Steps = {
        rule: plan.step(f"hank: equilibria {rule}", hank.respond, p, households, rule, cost=0.4) for rule in hank.RULES
    }
    recession = experiments.effects(["with_ad"])["with_ad"]

    plan.exhibit("figure5", "The policies in the HANK model", part.figure5, responses)
    plan.exhibit("figure6", "Multipliers in the two models", part.figure6, recession, responses)
    plan.exhibit("table9", "Calibration of the HANK model", part.table9, p)
    plan.results(["table9", "hank.steady"], part.steady_results, p)
    plan.results(["hank.household_consumption", "hank.household_assets"], part.household_results, households)
    if "highschool" in groups:
        plan.results("hank.one_type", part.one_type_results, groups["highschool"])
    for rule, each in responses.items():
        plan.results(f"figure5.*.*.{rule}", part.response_results, rule, each)
    for policy, rule in part.RULE_SHOWN.items():
        plan.results(f"figure6.hank_multiplier.{policy}", part.figure6_results, policy, responses[rule])
