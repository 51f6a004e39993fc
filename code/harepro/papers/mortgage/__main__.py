"""Why Do Borrowers Default on Mortgages?, from top to bottom: `python -m harepro.papers.mortgage`."""

from pathlib import Path

from harepro.papers.mortgage.parameters import NAMELIST, PROFILES, Parameters
from harepro.papers.mortgage.steps.findings import (
    declare_as_described,
    declare_comparison,
    declare_income_change,
    declare_stigma,
)
from harepro.papers.mortgage.steps.model import declare_evidence, declare_model
from harepro.pipeline.pins import run_as_script
from harepro.pipeline.plan import Paper, Plan

__all__ = ["PAPER"]


def declare(plan: Plan, p: Parameters) -> None:
    runs = declare_model(plan, p)
    data = declare_evidence(plan)
    declare_income_change(plan, p, runs, data)
    declare_comparison(plan, p, runs)
    declare_stigma(plan, p, runs, data)
    declare_as_described(plan, p, runs, data)


PAPER = Paper(
    key="mortgage",
    title="Why Do Borrowers Default on Mortgages?",
    authors="Ganong and Noel",
    citation="Ganong, Peter and Pascal Noel (2023). Why Do Borrowers Default on Mortgages?"
    " Quarterly Journal of Economics 138(2), 1001-1065",
    folder=Path(__file__).parent / "record",
    profiles=PROFILES,
    declare=declare,
    described=("figure7_described", "table_described", "table_switches"),
    namelist=NAMELIST,
)

if __name__ == "__main__":
    run_as_script(PAPER.key)
