"""The representative agent (online appendix), who has no risk of its own and never dies. With k′ = (M − C)/(Φ_{s′} Ψ′),

    C_s(M)^(−ρ) = β E R′ (Φ_{s′} Ψ′)^(−ρ) C_{s′}(M′)^(−ρ),    M′ = R′ k′ + W′ Θ′.

Under sticky expectations it is of many minds: a share Π of them updates each quarter, and it consumes their mean.
"""

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.elementary import exp, log, power_of_each
from harepro.numerics.interpolation import along, segment
from harepro.numerics.portable import power
from harepro.numerics.products import matmul
from harepro.papers.sticky.model import checks
from harepro.papers.sticky.model.economy import History, asset_grid, invert, technology, true_process, wander
from harepro.papers.sticky.model.household import NO_AGGREGATE, Policy, iterated
from harepro.papers.sticky.model.simulation import Series
from harepro.papers.sticky.parameters import Parameters
from harepro.support.compilation import kernel

INITIAL_ASSETS = 1e-5
NEGLIGIBLE_SHARE = 1e-200


def solve(p: Parameters) -> Policy:
    checks.check_solution(p, p.asset_grid_max_dsge, "ra_shock_nodes")
    firm, process, rho = technology(p), true_process(p, p.ra_shock_nodes), p.risk_aversion
    grid, labour = asset_grid(p, p.asset_grid_max_dsge), process.shocks.transitory
    growth = process.trends[:, None, None] * process.shocks.permanent
    capital = grid[:, None] / growth
    returns = firm.return_at(capital / labour)
    resources = returns * capital + firm.wage_at(capital / labour) * labour
    weights = firm.discount_factor * process.shocks.probability * returns * power(growth, -rho)
    states = np.arange(p.growth_states)[:, None, None]

    def step(future: Policy) -> Policy:
        expected = (weights * power_of_each(future.family.at(states, resources), -rho)).sum(axis=2)
        consumption = np.zeros((p.growth_states, 1, grid.size + 1))
        consumption[:, 0, 1:] = power_of_each(matmul(process.transition, expected), -1 / rho)
        return Policy(np.append(0.0, grid) + consumption, consumption, NO_AGGREGATE, future.iterations + 1)

    return iterated(step, p.growth_states, p.solver_tolerance, "the RA's consumption function")


def history(p: Parameters) -> History:
    """The authors' draws: in each quarter three integers, the last two of which seed one uniform each."""
    process, fresh = true_process(p, p.ra_shock_nodes), np.random.RandomState(0)
    seeds = np.random.RandomState(p.ra_seed).randint(0, 2**31 - 1, 2 + 3 * (p.periods + 1))[2:].reshape(-1, 3)[:, 1:]
    uniforms = np.empty(seeds.shape)
    for place, seed in np.ndenumerate(seeds):
        fresh.seed(seed)
        uniforms[place] = fresh.random_sample()
    states, events = wander(process.transition, uniforms[:, 0]), invert(process.shocks.probability, uniforms[:, 1])
    growth = process.trends[states] * process.shocks.permanent[events]
    return History(process.trends, states, growth, process.shocks.transitory[events])


def simulate(p: Parameters, past: History, policy: Policy, update_probability: float) -> Series:
    """Income is output net of depreciation here, where the other models report labour income."""
    firm, paths = technology(p), np.empty((3, p.periods))
    nodes, values = (np.ascontiguousarray(each[:, 0]) for each in (policy.resources, policy.consumption))
    given = past, nodes, values, update_probability, firm.capital_share, firm.depreciation
    rich = np.empty((3, p.burn_in))
    _simulate(*given, INITIAL_ASSETS, paths)
    _simulate(*given, firm.capital, rich)
    checks.check_start(paths[2, : p.burn_in], rich[2])
    above = float(np.mean(paths[2, p.burn_in :] > p.asset_grid_max_dsge))
    checks.check_grid(p, above, "asset_grid_max_dsge", "the RA's path")
    return Series(past.log_productivity[: p.periods], *paths)


@kernel
def _simulate(
    past: History, nodes: Array, values: Array, chance: float, alpha: float, delta: float, A: float, paths: Array
) -> None:
    """Fills `paths` with C, Y and A. `share[j]` of the minds believe in state j, and `bias[j]` is their mean P̃/P."""
    states = past.trends.size
    share, bias = np.zeros(states), np.ones(states)
    share[states // 2] = 1.0
    for t in range(paths.shape[1]):
        K, L = A / past.growth[t], past.transitory[t]
        Y = L * exp(alpha * log(K / L)) - delta * K
        _update_minds(share, bias, chance, past, t)
        M, C = K + Y, 0.0
        for j in range(states):
            if share[j]:  # they consume P̃ C_j(M/P̃)
                C += share[j] * bias[j] * along(nodes[j], values[j], segment(nodes[j], M / bias[j]), M / bias[j])
        A = M - C
        paths[0, t], paths[1, t], paths[2, t] = C, Y, A


@kernel(inline=True)
def _update_minds(share: Array, bias: Array, chance: float, past: History, t: int) -> None:
    """The share Π of each group joins those who believe the truth. The others extrapolate their trend."""
    for j in range(share.size):
        stale, fresh = (1 - chance) * share[j], chance * (j == past.states[t])
        share[j] = 0.0 if stale + fresh < NEGLIGIBLE_SHARE else stale + fresh
        if share[j]:
            bias[j] = (stale * bias[j] * past.trends[j] / past.growth[t] + fresh) / share[j]
