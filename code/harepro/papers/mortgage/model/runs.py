"""A run: one solution of the owner's problem and one simulation of it. The policies are too large to pass on."""

from dataclasses import dataclass

from harepro.numerics.arrays import Array, Indices
from harepro.papers.mortgage.model.economy import Economy
from harepro.papers.mortgage.model.loan import Loan
from harepro.papers.mortgage.model.moments import Moments, measure
from harepro.papers.mortgage.model.owner import Node, solve_owner
from harepro.papers.mortgage.model.renter import Renter
from harepro.papers.mortgage.model.simulation import simulate
from harepro.papers.mortgage.parameters import Parameters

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


def run(p: Parameters, renter: Renter) -> Run:
    owner = solve_owner(p, renter, keep=PROBES)
    panels = (simulate(p, owner, repetition) for repetition in range(p.repetitions))
    moments = measure(Loan(Economy(p)), owner.first_staying_value[p.initial_rate_case - 1], panels)
    probes = {
        node: Probe(values, owner.choices[node[0]][node[1:]].copy(), owner.leaves[node[0]][node[1:]].copy())
        for node, values in owner.values.items()
    }
    return Run(p.stigma, moments, probes)
