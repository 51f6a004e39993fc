"""The Intertemporal Keynesian Cross, from top to bottom: `python -m harepro.papers.ikc`."""

from pathlib import Path

from harepro.papers.ikc.parameters import PROFILES, Parameters
from harepro.papers.ikc.steps.cross import declare_cross, declare_nonlinear, declare_other_shocks
from harepro.papers.ikc.steps.households import declare_evidence, declare_households, declare_impcs
from harepro.papers.ikc.steps.quantitative import declare_as_described, declare_determinacy, declare_quantitative
from harepro.pipeline.pins import run_as_script
from harepro.pipeline.plan import Paper, Plan

__all__ = ["PAPER"]


def declare(plan: Plan, p: Parameters) -> None:
    households = declare_households(plan, p)
    declare_evidence(plan, p, households)
    declare_impcs(plan, p, households)
    multipliers = declare_cross(plan, p, households)
    shocks = declare_other_shocks(plan, p, households)
    declare_nonlinear(plan, p, households)
    environments = declare_quantitative(plan, p, households, multipliers)
    declare_determinacy(plan, p, households, environments)
    declare_as_described(plan, p, households, shocks)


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
)

if __name__ == "__main__":
    run_as_script(PAPER.key)
