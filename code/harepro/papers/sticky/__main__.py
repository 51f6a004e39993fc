"""Sticky Expectations and Consumption Dynamics, from top to bottom: `python -m harepro.papers.sticky`."""

from pathlib import Path

from harepro.papers.sticky.parameters import PROFILES, Parameters
from harepro.papers.sticky.steps.closed_economies import declare_dsge, declare_representative
from harepro.papers.sticky.steps.evidence import declare_calibration, declare_evidence
from harepro.papers.sticky.steps.open_economy import (
    declare_alternate_beliefs,
    declare_as_described,
    declare_forced_updates,
    declare_open_economy,
    declare_sweeps,
)
from harepro.papers.sticky.steps.stimulus import declare_patience, declare_stimulus, declare_text
from harepro.pipeline.pins import run_as_script
from harepro.pipeline.plan import Paper, Plan

__all__ = ["PAPER"]


def declare(plan: Plan, p: Parameters) -> None:
    declare_calibration(plan, p)
    declare_evidence(plan, p)
    soe = declare_open_economy(plan, p)
    declare_dsge(plan, p, soe)
    declare_representative(plan, p)
    alternate = declare_alternate_beliefs(plan, p, soe)
    declare_forced_updates(plan, p, soe)
    declare_stimulus(plan, p, soe)
    declare_patience(plan, p)
    sweep = declare_sweeps(plan, p, soe, alternate)
    declare_text(plan, p)
    declare_as_described(plan, p, soe, alternate, sweep)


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
    ill_conditioned={"table_x_patience": 1e-3},
)

if __name__ == "__main__":
    run_as_script(PAPER.key)
