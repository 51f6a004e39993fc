"""Perceived versus Calibrated Income Risks, from top to bottom: `python -m harepro.papers.pir`."""

from pathlib import Path

from harepro.papers.pir import exhibits
from harepro.papers.pir.findings import FINDINGS
from harepro.papers.pir.parameters import PROFILES, Parameters, finer
from harepro.pipeline.declare import show
from harepro.pipeline.pins import run_as_script
from harepro.pipeline.plan import Paper, Plan, Refinement

__all__ = ["PAPER"]


def declare(plan: Plan, p: Parameters) -> None:
    show(plan, p, *exhibits.IN_ORDER)


PAPER = Paper(
    key="pir",
    title="Perceived versus Calibrated Income Risks in Heterogeneous-agent Consumption Models",
    authors="Wang",
    citation="Wang, Tao (2023). Perceived versus Calibrated Income Risks in Heterogeneous-agent Consumption Models."
    " Bank of Canada, draft of 4 December 2023.",
    folder=Path(__file__).parent / "record",
    profiles=PROFILES,
    declare=declare,
    described=("table4_textbook", "table4_switches", "table4_grid", "table1_sexes"),
    findings=FINDINGS,
    refinement=Refinement(finer, apart=("model.*_grid", "model.baseline_coarse")),
    ill_conditioned={
        # Wealth shares are read off a step function, so one node's mass can change sides.
        "*.*.*.bottom*": 1e-4,
        "*.*.*.*.bottom*": 1e-4,
        # What an optimiser finds with numerical derivatives.
        "estimation.joint": 1e-3,
        "table_estimation": 1e-3,
        "sce_extract.markov": 1e-4,
        "table_markov": 1e-4,
        "density": 1e-4,
        "figure_a1": 1e-4,
    },
)

if __name__ == "__main__":
    run_as_script(PAPER.key)
