"""Why Do Borrowers Default on Mortgages?, from top to bottom: `python -m harepro.papers.mortgage`."""

from pathlib import Path

from harepro.papers.mortgage import exhibits
from harepro.papers.mortgage.exhibits.noise import APART, noise
from harepro.papers.mortgage.findings import FINDINGS
from harepro.papers.mortgage.parameters import NAMELIST, PROFILES, Parameters, finer
from harepro.pipeline.declare import show
from harepro.pipeline.pins import run_as_script
from harepro.pipeline.plan import Paper, Plan, Refinement

__all__ = ["PAPER"]


def declare(plan: Plan, p: Parameters) -> None:
    show(plan, p, *exhibits.IN_ORDER)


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
    findings=FINDINGS,
    refinement=Refinement(finer, noise=noise, apart=APART),
)

if __name__ == "__main__":
    run_as_script(PAPER.key)
