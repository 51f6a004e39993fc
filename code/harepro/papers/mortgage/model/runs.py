"""A run: one solution of the owner's problem and one simulation of it. The policies are too large to pass on."""

from dataclasses import dataclass, replace

from harepro.numerics.arrays import Array, Indices
from harepro.papers.mortgage.model import checks
from harepro.papers.mortgage.model.economy import Economy
from harepro.papers.mortgage.model.edges import edges_met
from harepro.papers.mortgage.model.loan import Loan
from harepro.papers.mortgage.model.moments import Moments, measure
from harepro.papers.mortgage.model.owner import Node, solve_owner
from harepro.papers.mortgage.model.renter import Renter, solve_renter
from harepro.papers.mortgage.model.simulation import simulations
from harepro.papers.mortgage.parameters import Parameters, may_widen, wider
from harepro.support.caveats import caveat

#: Where solutions are reported: node -> rate state and points of cash. Most are poor and late, to reach forced exits.
PROBES: dict[Node, tuple[int, tuple[int, ...]]] = {
    (20, 3, 17, 16): (3, (20, 80)),
    (20, 9, 13, 8): (0, (60, 130)),
    (19, 4, 15, 16): (3, (40, 90)),
    (18, 8, 11, 7): (3, (50, 120)),
    (17, 3, 14, 15): (1, (60, 100)),
    (16, 3, 13, 14): (2, (70, 110)),
    (3, 2, 1, 2): (3, (70, 110)),
    (1, 0, 0, 0): (2, (91, 111)),
}
#: Of renters, the share at the top of the authors' cash grid that has it widened unasked, and the share to reach.
GROSS, CURED = 0.5, 0.01
MOST_WIDENINGS = 5


@dataclass(frozen=True)
class Probe:
    """The owner's solution at one node, by [rate state, cash]."""

    values: Array
    choices: Indices
    leaves: Array


@dataclass(frozen=True)
class Run:
    stigma: float
    moments: Moments
    probes: dict[Node, Probe]


def renter_with_room(p: Parameters) -> Renter:
    """Renters are quick to solve and save much as owners do, so they settle the grids for every run that uses them."""
    renter, grids = solve_renter(p), p
    met = first = edges_met(p, renter)
    if first.cash > (CURED if p.widen_grids else GROSS) and may_widen(p):
        while met.cash > CURED and renter.widenings < MOST_WIDENINGS:
            grids = wider(p, renter.widenings + 1)
            renter = replace(solve_renter(grids), widenings=renter.widenings + 1)
            met = edges_met(grids, renter)
        message = f"{first.cash:.0%} of renters would reach the top of the cash grid, so the grids were widened to"
        points = f"cash_points={grids.cash_points} and consumption_points={grids.consumption_points}"
        caveat("widened", first.cash, f"{message} {points}: set these, or widen_grids=false")
    checks.check_steps(p)
    checks.check_rent(Economy(p))
    checks.check_edges(p, met)
    return renter


def run(p: Parameters, renter: Renter) -> Run:
    p = wider(p, renter.widenings) if renter.widenings else p
    owner = solve_owner(p, renter, keep=PROBES)
    checks.check_edges(p, edges_met(p, renter, owner))
    checks.check_boost(Economy(p))
    checks.check_sample(p)
    panels = simulations(p, owner, range(p.repetitions))
    moments = measure(Loan(Economy(p)), owner.first_staying_value[p.initial_rate_case - 1], panels)
    probes = {
        node: Probe(values, owner.choices[node[0]][node[1:]].copy(), owner.leaves[node[0]][node[1:]].copy())
        for node, values in owner.values.items()
    }
    return Run(p.stigma, moments, probes)
