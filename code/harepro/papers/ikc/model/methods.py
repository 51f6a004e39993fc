"""Five ways to solve the same cross (appendix A, Figure A.1)."""

from dataclasses import dataclass

import numpy as np

from harepro.households import Jacobians
from harepro.numerics.arrays import Array
from harepro.numerics.linear_systems import LU, solve
from harepro.numerics.portable import power
from harepro.numerics.products import dot, matmul, norm
from harepro.numerics.solvers import iterate
from harepro.papers.ikc.model.cross import Cross
from harepro.papers.ikc.model.determinacy import edge_symbol
from harepro.papers.ikc.model.economy import FiscalShock, fiscal_shock
from harepro.papers.ikc.model.other_shocks import DEBT_PERSISTENCE, PERSISTENCE
from harepro.papers.ikc.parameters import Parameters

HORIZON = Parameters.figure_a1_horizon
ROUNDS, ROUNDS_APART, ITERATES_SHOWN = 10_000, 500, 10
YEARS_KEPT_IN_PLAIN_ROUNDS = 200


@dataclass(frozen=True)
class Methods:
    #: Method -> path of output; the first is the benchmark.
    output: dict[str, Array]
    #: Number of rounds -> path.
    iterates: dict[int, Array]
    eigenvalue: float
    eigenvector: Array

    def gap(self, method: str) -> float:
        return float(np.abs(self.output[method] - self.output["multiplier"]).max())


def five_methods(jacobians: Jacobians) -> Methods:
    cross, shock = Cross(jacobians), _shock(jacobians)
    cross.check(shock, horizon="figure_a1_horizon")
    demand, leakage = shock.spending - matmul(cross.M, shock.taxes), np.eye(len(cross.M)) - cross.M

    iterates = _rounds(cross.M, demand)
    eigenvalue, vector = _leading_eigenvector(cross.M)
    # The rounds pile up along the leading eigenvector, whose eigenvalue is all but one. Take that part out.
    rounds = iterates[ROUNDS] - vector * (iterates[ROUNDS][-1] / vector[-1])

    output = {
        "multiplier": cross.output(shock),
        "assets": cross.output_by_asset_market(shock),
        "direct": solve(leakage, demand),
        # By Walras's law the goods market of year 0 is redundant.
        "drop_row": np.append(solve(leakage[1:, :-1], demand[1:]), 0.0),
        "rounds": rounds,
    }
    return Methods(output, dict(list(iterates.items())[:ITERATES_SHOWN]), eigenvalue, vector)


def plain_rounds_gap(jacobians: Jacobians) -> float:
    """Where spending lags income on average, as in TABU, the rounds converge if distant years are held at zero."""
    cross, shock, kept = Cross(jacobians), _shock(jacobians), slice(YEARS_KEPT_IN_PLAIN_ROUNDS)
    output = np.zeros(len(cross.M))
    output[kept] = _rounds(cross.M[kept, kept].copy(), (shock.spending - matmul(cross.M, shock.taxes))[kept])[ROUNDS]
    return float(np.abs(output - cross.output_by_asset_market(shock)).max())


def mean_lag(jacobians: Jacobians) -> float:
    """Σ k (1 + r)^−k m_k: by how many years spending follows a long-foreseen income, in present value."""
    lags = np.arange(1 - len(jacobians.A), len(jacobians.A))
    return float(np.sum(lags * power(1 + jacobians.interest_rate, -lags) * edge_symbol(jacobians.M)))


def _shock(jacobians: Jacobians) -> FiscalShock:
    return fiscal_shock(jacobians.interest_rate, len(jacobians.A), PERSISTENCE, DEBT_PERSISTENCE)


def _leading_eigenvector(M: Array) -> tuple[float, Array]:
    """By inverse iteration. No column of M is worth more than one, so its leading eigenvalue is the nearest to one."""
    shifted = LU.of((1 + 1e-9) * np.eye(len(M)) - M)

    def improve(before: Array) -> tuple[Array, float]:
        vector = shifted.solve(before)
        vector = vector / norm(vector) * np.sign(vector.sum())
        return vector, np.abs(vector - before).max()

    vector = iterate(improve, np.ones(len(M)), tolerance=1e-12, most=ROUNDS, name="the leading eigenvector of M")
    return dot(vector, matmul(M, vector)), vector


def _rounds(M: Array, demand: Array) -> dict[int, Array]:
    """y ← demand + My from y = 0."""
    output = np.zeros(demand.size)
    iterates = {0: output}
    for done in range(1, ROUNDS + 1):
        output = demand + matmul(M, output)
        if done % ROUNDS_APART == 0:
            iterates[done] = output
    return iterates
