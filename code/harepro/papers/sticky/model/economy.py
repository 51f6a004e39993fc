"""Technology, shocks and the aggregate history (section 4.1).

Productivity grows by G_t = Φ_{s_t} Ψ_t, where the state s of trend growth is a random walk between two walls. A
household's labour income is W Θ θ p, and its permanent productivity p grows by G ψ.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.grids import nested_log_grid
from harepro.numerics.portable import exp, log, power
from harepro.numerics.products import matrix_power
from harepro.numerics.shocks import equiprobable_lognormal
from harepro.papers.sticky.parameters import Parameters


@dataclass(frozen=True)
class Technology:
    """Cobb-Douglas production, and its steady state under perfect foresight."""

    capital_share: float
    depreciation: float
    capital: float

    def return_at(self, capital: Any) -> Any:
        return 1 - self.depreciation + self.capital_share * power(capital, self.capital_share - 1)

    def wage_at(self, capital: Any) -> Any:
        return (1 - self.capital_share) * power(capital, self.capital_share)

    @property
    def return_factor(self) -> float:
        return self.return_at(self.capital)

    @property
    def interest_rate(self) -> float:
        return self.capital_share * power(self.capital, self.capital_share - 1)

    @property
    def wage(self) -> float:
        return self.wage_at(self.capital)

    @property
    def discount_factor(self) -> float:
        """β of the closed economies."""
        return 1 / self.return_factor


def technology(p: Parameters) -> Technology:
    capital = power(p.capital_output_ratio, 1 / (1 - p.capital_share))
    return Technology(p.capital_share, 1 - power(p.annual_capital_survival, 0.25), capital)


def asset_grid(p: Parameters, top: float) -> Array:
    return nested_log_grid(p.asset_grid_min, top, p.asset_grid_points, nests=3)


@dataclass(frozen=True)
class Shocks:
    """Joint events of a permanent and a transitory factor. Their order decides what a random draw means."""

    permanent: Array
    transitory: Array
    probability: Array


def _independent(permanent: Array, transitory: Array, chances: Array | None = None) -> Shocks:
    """Equally likely permanent factors, each with every transitory one."""
    chances = np.full(transitory.size, 1 / transitory.size) if chances is None else chances
    count = permanent.size
    return Shocks(np.repeat(permanent, transitory.size), np.tile(transitory, count), np.tile(chances / count, count))


def _lognormal(nodes: int, variance: float) -> Array:
    return equiprobable_lognormal(nodes, math.sqrt(variance))


def household_shocks(p: Parameters, benefit: float) -> Shocks:
    """ψ and θ. The employed pay for the benefit, so that θ has mean one."""
    nodes, jobless = p.idiosyncratic_shock_nodes, p.unemployment_probability
    employed = _lognormal(nodes, p.transitory_variance) * (1 - jobless * benefit) / (1 - jobless)
    chances = np.append(jobless, np.full(nodes, (1 - jobless) / nodes))
    return _independent(_lognormal(nodes, p.permanent_variance), np.append(benefit, employed), chances)


@dataclass(frozen=True)
class Process:
    """The law of motion of the aggregates, true or believed."""

    #: Φ, the growth factor of each state.
    trends: Array
    transition: Array
    shocks: Shocks


def true_process(p: Parameters, nodes: int | None = None, variance_multiple: float = 1.0) -> Process:
    """`nodes` replaces the number of nodes of Ψ and Θ, and `variance_multiple` scales σ²_Ψ."""
    states, nodes = p.growth_states, nodes or p.aggregate_shock_nodes
    transition = p.growth_persistence * np.eye(states)
    for state in range(states):
        for neighbour in (max(state - 1, 0), min(state + 1, states - 1)):
            transition[state, neighbour] += (1 - p.growth_persistence) / 2
    shocks = _independent(
        _lognormal(nodes, variance_multiple * p.aggregate_permanent_variance),
        _lognormal(nodes, p.aggregate_transitory_variance),
    )
    return Process(exp(np.linspace(log(p.growth_min), log(p.growth_max), states)), transition, shocks)


def alternate_process(p: Parameters) -> Process:
    """The process as a sticky household lives it (section 4.6.1, Table 8).

    With probability Π it meets 1/Π quarters of news at once. Otherwise it sees none, and takes the gap between true
    and perceived productivity for a transitory shock.
    """
    truth, chance, nodes = true_process(p), p.update_probability, p.aggregate_shock_nodes
    leap = matrix_power(truth.transition, round(1 / chance))
    news = true_process(p, variance_multiple=1 / chance).shocks
    unseen = _lognormal(nodes, p.aggregate_transitory_variance + p.aggregate_permanent_variance / chance)
    shocks = Shocks(
        np.append(news.permanent, np.ones(nodes)),
        np.append(news.transitory, unseen),
        np.append(chance * news.probability, np.full(nodes, (1 - chance) / nodes)),
    )
    return Process(truth.trends, chance * leap + (1 - chance) * np.eye(len(leap)), shocks)


class History(NamedTuple):
    """The aggregate shocks, quarter by quarter. It runs at least one quarter past the simulation."""

    trends: Array
    states: Indices
    #: G and Θ.
    growth: Array
    transitory: Array

    @property
    def log_productivity(self) -> Array:
        return np.cumsum(log(self.growth))


def aggregate_history(p: Parameters, variance_multiple: float = 1.0) -> History:
    """The authors' history of quarters 0 to T.

    With equal seeds, as in their code, the uniform that picks Ψ_t also picks the move from s_t to s_{t+1}.
    """
    process = true_process(p, variance_multiple=variance_multiple)
    moves = np.random.RandomState(p.growth_state_seed).random_sample(p.periods - 1)
    events = invert(process.shocks.probability, np.random.RandomState(p.aggregate_shock_seed).random_sample(p.periods))
    states = np.append([p.growth_states // 2] * 2, wander(process.transition, moves))
    growth = np.append(1.0, process.trends[states[1:]] * process.shocks.permanent[events])
    return History(process.trends, states, growth, np.append(1.0, process.shocks.transitory[events]))


def invert(probability: Array, uniforms: Array) -> Indices:
    return np.searchsorted(np.cumsum(probability)[:-1], uniforms)


def wander(transition: Array, uniforms: Array) -> Indices:
    """The states that follow the middle one."""
    successors = [invert(row, uniforms).astype(np.int8) for row in transition]
    states, state = np.empty(uniforms.size, dtype=np.int64), len(transition) // 2
    for t in range(uniforms.size):
        states[t] = state = successors[state][t]
    return states
