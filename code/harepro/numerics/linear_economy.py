"""First-order general equilibrium: sequence-jacobian blocks, closed by household Jacobians that we computed.

sequence-jacobian orders the blocks, differentiates them and applies the chain rule, which gives banded matrices. Only
households' Jacobians are dense. The system is solved here, portably, and stays sparse wherever it is.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from harepro.numerics.arrays import Array
from harepro.numerics.banded import Banded
from harepro.numerics.block_arithmetic import portable_blocks
from harepro.numerics.linear_systems import LU
from harepro.numerics.products import matmul
from harepro.numerics.sequence_space import load_sequence_jacobian
from harepro.support.errors import ModelError

__all__ = ["LinearEconomy"]


class LinearEconomy:
    """Finds the paths of `unknowns` that keep `conditions` at zero after a foreseen shock.

    Args:
        blocks: sequence-jacobian simple blocks.
        households: `households[output][input]`, each (horizon, horizon). Their inputs must not depend on their outputs
            other than through the unknowns.
        steady_state: the parameters, and the levels of the unknowns, the shocks and households' outputs.
        unknowns, conditions: equally many. Trailing conditions that do not involve households are eliminated first,
            with the unknowns in the same positions, at almost no cost.
    """

    def __init__(
        self,
        blocks: Sequence[Any],
        households: Mapping[str, Mapping[str, Array]],
        steady_state: Mapping[str, float],
        *,
        unknowns: Sequence[str],
        conditions: Sequence[str],
        shocks: Sequence[str],
        horizon: int,
    ) -> None:
        self.households, self.horizon = households, horizon
        self.unknowns, self.conditions = list(unknowns), list(conditions)
        model = load_sequence_jacobian().combine(list(blocks))
        sources = [name for name in (*unknowns, *shocks, *households) if name in model.inputs]
        with portable_blocks():
            self.steady_state = model.steady_state(dict(steady_state))
            bands = model.jacobian(self.steady_state, sources, T=horizon)
        identity = scipy.sparse.eye_array(horizon, format="csr")
        #: variable -> unknown, shock or household output -> derivative
        self._direct: dict[str, dict[str, Any]] = {name: {name: identity} for name in (*unknowns, *shocks, *households)}
        for name in bands.outputs:
            self._direct[name] = {source: _banded(each, horizon) for source, each in bands[name].items()}

    def respond(self, **shocks: Array) -> dict[str, Array]:
        """The deviation of every variable from its steady state."""
        before = self._given(shocks, self.conditions)
        solution = self._solve(-np.concatenate(list(before.values())))
        paths = dict(zip(self.unknowns, solution.reshape(-1, self.horizon), strict=True))
        return self._given(shocks | paths, list(self._direct))

    def derivative(
        self,
        condition: str,
        unknown: str,
        represent: Callable[[Any], Any] = lambda matrix: matrix,
        compose: Callable[[Any, Any], Any] = matmul,
    ) -> Any:
        """One block of the system, by the chain rule through households. It is sparse if it does not involve them.

        `represent` and `compose` apply the same rule in another algebra, such as that of the matrices' symbols.
        """
        direct = self._direct[condition]
        total = represent(direct.get(unknown, scipy.sparse.csr_array((self.horizon, self.horizon))))
        for output, by_input in self.households.items():
            for name, jacobian in by_input.items():
                if output in direct and unknown in self._direct[name]:
                    response = compose(represent(jacobian), represent(self._direct[name][unknown]))
                    total = total + compose(represent(direct[output]), response)
        return total

    def _given(self, paths: Mapping[str, Array], wanted: Sequence[str]) -> dict[str, Array]:
        known = dict(paths)

        def effect(name: str) -> Array:
            terms = (matmul(matrix, known[source]) for source, matrix in self._direct[name].items() if source in known)
            return sum(terms, np.zeros(self.horizon))

        for output, by_input in self.households.items():
            known[output] = sum(
                (matmul(jacobian, effect(name)) for name, jacobian in by_input.items()), np.zeros(self.horizon)
            )
        return {name: effect(name) for name in wanted}

    def _solve(self, right: Array) -> Array:
        schur, coupling, banded, eliminated = self._factors
        if banded is None:
            return schur.solve(right)
        size = len(coupling)
        partial = banded.solve(right[size:])
        dense = schur.solve(right[:size] - matmul(coupling, partial))
        return np.concatenate([dense, partial - matmul(eliminated, dense)])

    @cached_property
    def _factors(self) -> tuple[Any, Any, Any, Any]:
        """For [[A, B], [C, D]], where C and D are the sparse rows: the LU of A − B D⁻¹C; B; D; D⁻¹C."""
        rows = [[self.derivative(condition, unknown) for unknown in self.unknowns] for condition in self.conditions]
        count = 1 + max(at for at, row in enumerate(rows) if not all(map(scipy.sparse.issparse, row)))
        size = count * self.horizon
        top = np.block(
            [[each.toarray() if scipy.sparse.issparse(each) else each for each in row] for row in rows[:count]]
        )
        if not np.isfinite(top).all():
            raise ModelError("the equilibrium conditions have no finite derivatives at these parameters")
        if count == len(rows):
            return LU.of(top), None, None, None
        bottom = scipy.sparse.block_array(rows[count:], format="csr")
        by_date = np.arange(bottom.shape[0]).reshape(-1, self.horizon).T.ravel()
        banded = Banded.of(bottom[:, size:], by_date)
        eliminated = banded.solve(bottom[:, :size].toarray())
        eliminated[np.abs(eliminated) < 1e-100] = 0  # subnormal products are slow, and these have no effect
        coupling = np.ascontiguousarray(top[:, size:])
        return LU.of(top[:, :size] - matmul(coupling, eliminated)), coupling, banded, eliminated


def _banded(jacobian: Any, horizon: int) -> Any:
    """A sequence-jacobian `SimpleSparse` for scipy. Its (lead, skip) is a diagonal that starts with `skip` zeros."""
    total = scipy.sparse.csr_array((horizon, horizon))
    for (lead, skip), value in jacobian.elements.items():
        diagonal = np.where(np.arange(horizon - abs(lead)) < skip, 0.0, value)
        total = total + scipy.sparse.diags_array(diagonal, offsets=lead, shape=total.shape)
    return total.tocsr()
