"""Sticky Expectations and Consumption Dynamics, from top to bottom: `python -m harepro.papers.sticky`."""

from pathlib import Path

from harepro.papers.sticky import exhibits
from harepro.papers.sticky.findings import FINDINGS
from harepro.papers.sticky.parameters import PROFILES, Parameters, finer
from harepro.pipeline.declare import show
from harepro.pipeline.pins import run_as_script
from harepro.pipeline.plan import Paper, Plan, Refinement

__all__ = ["PAPER"]


def declare(plan: Plan, p: Parameters) -> None:
    show(plan, p, *exhibits.IN_ORDER)


PAPER = Paper(
    key="sticky",
    title="Sticky Expectations and Consumption Dynamics",
    authors="Carroll, Crawley, Slacalek, Tokuoka and White",
    citation="Carroll, Christopher D., Edmund Crawley, Jiri Slacalek, Kiichi Tokuoka and Matthew N. White (2020)."
    " Sticky Expectations and Consumption Dynamics. American Economic Journal: Macroeconomics 12(3), 40-76."
    " doi:10.1257/mac.20180286",
    folder=Path(__file__).parent / "record",
    profiles=PROFILES,
    declare=declare,
    described=("table_described",),
    findings=FINDINGS,
    refinement=Refinement(finer, apart=("check.grid", "check.draws", "check.*.iterations", "check.*.*.rule.passes")),
    ill_conditioned={"table_x_patience": 1e-3},
)

if __name__ == "__main__":
    run_as_script(PAPER.key)
