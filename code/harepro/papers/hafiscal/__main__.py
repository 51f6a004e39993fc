"""The effects of consumption stimulus policies, from top to bottom: `python -m harepro.papers.hafiscal`."""

from pathlib import Path

from harepro.papers.hafiscal.parameters import PROFILES, Parameters
from harepro.papers.hafiscal.steps.hank import declare_hank
from harepro.papers.hafiscal.steps.households import declare_norway, declare_survey, declare_us
from harepro.papers.hafiscal.steps.recession import declare_as_described, declare_equal_cost, declare_recession
from harepro.papers.hafiscal.steps.robustness import declare_robustness
from harepro.pipeline.pins import run_as_script
from harepro.pipeline.plan import Paper, Plan

__all__ = ["PAPER"]


def declare(plan: Plan, p: Parameters) -> None:
    survey = declare_survey(plan, p)
    splurge = declare_norway(plan, p)
    us, no_splurge = declare_us(plan, p, splurge, survey)
    experiments = declare_recession(plan, p, us, no_splurge)
    declare_equal_cost(plan, experiments)
    declare_hank(plan, p, us, experiments)
    declare_as_described(plan, p, experiments)
    declare_robustness(plan, p, us)


PAPER = Paper(
    key="hafiscal",
    title="Welfare and Spending Effects of Consumption Stimulus Policies",
    authors="Carroll, Crawley, Du, Frankovic and Tretvoll",
    citation="Carroll, Christopher D., Edmund Crawley, William Du, Ivan Frankovic and Håkon Tretvoll. Welfare and"
    " Spending Effects of Consumption Stimulus Policies. Quantitative Economics. Replication package:"
    " doi:10.5281/zenodo.18132886",
    folder=Path(__file__).parent / "record",
    profiles=PROFILES,
    declare=declare,
    described=("table_described",),
)

if __name__ == "__main__":
    run_as_script(PAPER.key)
