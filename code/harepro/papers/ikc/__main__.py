"""The Intertemporal Keynesian Cross, from top to bottom: `python -m harepro.papers.ikc`."""

from pathlib import Path

from harepro.papers.ikc import exhibits
from harepro.papers.ikc.findings import FINDINGS
from harepro.papers.ikc.parameters import PROFILES, Parameters, finer
from harepro.pipeline.declare import show
from harepro.pipeline.pins import run_as_script
from harepro.pipeline.plan import Paper, Plan, Refinement

__all__ = ["PAPER"]

#: Numbers that are about a grid or a horizon, and so must move with it.
OF_THE_NUMERICS = (
    "grid", "policy", "propositions", "steady.ha_two.top_point_wealth", "figure_a1.iterate", "figure_a1.eigenvector",
    "figure_a1.gap", "steady.ha_two.converged_assets_at_stored_parameters",
)  # fmt: skip


def declare(plan: Plan, p: Parameters) -> None:
    show(plan, p, *exhibits.IN_ORDER)


PAPER = Paper(
    key="ikc",
    title="The Intertemporal Keynesian Cross",
    authors="Auclert, Rognlie and Straub",
    citation="Auclert, Adrien, Matthew Rognlie and Ludwig Straub (2024). The Intertemporal Keynesian Cross."
    " Journal of Political Economy. doi:10.1086/732531",
    folder=Path(__file__).parent / "record",
    profiles=PROFILES,
    declare=declare,
    described=("table_described",),
    # Figure A.1 inverts a singular matrix on purpose. The rest has numerical derivatives and HA-two's pole.
    ill_conditioned={"figure_a1": 1e-3, "determinacy.decay": 1e-3, "*": 2e-6},
    refinement=Refinement(finer, apart=OF_THE_NUMERICS),
    findings=FINDINGS,
)

if __name__ == "__main__":
    run_as_script(PAPER.key)
