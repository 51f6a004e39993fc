"""The effects of consumption stimulus policies, from top to bottom: `python -m harepro.papers.hafiscal`."""

from pathlib import Path

from harepro.papers.hafiscal import exhibits
from harepro.papers.hafiscal.findings import FINDINGS
from harepro.papers.hafiscal.parameters import PROFILES, Parameters, finer, noise
from harepro.pipeline.declare import show
from harepro.pipeline.pins import run_as_script
from harepro.pipeline.plan import Paper, Plan, Refinement

__all__ = ["PAPER"]


def declare(plan: Plan, p: Parameters) -> None:
    show(plan, p, *exhibits.IN_ORDER)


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
    refinement=Refinement(
        finer,
        noise,
        apart=(
            "shocks",
            "replayed",
            "sampling_noise",
            "text",
            "*.spell.count",
            *("*." * n + "se" for n in range(2, 8)),
        ),
    ),
    findings=FINDINGS,
)

if __name__ == "__main__":
    run_as_script(PAPER.key)
