from pathlib import Path

from harepro.papers.toy import model
from harepro.papers.toy.parameters import Parameters

from harepro.pipeline.pins import run_as_script
from harepro.pipeline.plan import PROFILES, Paper
from harepro.pipeline.results import single


def declare(plan, p):
    prices = plan.step("prices", model.prices, p, cost=5)
    plan.exhibit("table1", "An annuity", model.table1, p, prices)
    plan.exhibit("figure1", "Bond prices", model.figure1, prices, profile="full")
    plan.results(["table1", "figure1"], model.annuity_results, p, prices)
    plan.results("text.years", single, "text.years", plan.step("doubled years", model.doubled_years, p, cost=0))
    plan.results("survey", model.survey_results, plan.data("survey.csv"))
    plan.unscored("table1.rate", "typed in")


PAPER = Paper(
    key="toy",
    title="Annuities & <Bonds>",
    authors="The tests",
    citation="The tests. Annuities.",
    folder=Path(__file__).parent,
    profiles=dict.fromkeys(PROFILES, Parameters()),
    declare=declare,
    namelist={"rate": "interest_rate"},
)

if __name__ == "__main__":
    run_as_script(PAPER.key)
