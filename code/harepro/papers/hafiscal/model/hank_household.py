"""The households of the HANK model (section 5), and their Jacobians by the fake-news algorithm.

They have the US discount factors but one income process, with no growth and five states out of work. Income over p is

E: (1 − τ_t) w_t ξ + T_t;    U1, U2: 0.7 (1 − τ) + T_t;    U3, U4: (0.5 + x_t)(1 − τ) + T_t;    U5: 0.5 (1 − τ) + T_t.

An input dated t acts on entering t. The histogram is over state and cash, and weights households by p.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import scipy

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.grids import nested_log_grid
from harepro.numerics.lotteries import Lottery
from harepro.numerics.products import dot, matmul, sparse_matrix
from harepro.numerics.sequence_space import cumulate_news, expectation_vectors
from harepro.numerics.solvers import invariant_distribution
from harepro.papers.hafiscal.model.household import Problem, consumption_at
from harepro.papers.hafiscal.model.income import Chain, Incomes
from harepro.papers.hafiscal.model.patience import Patience, discount_factors
from harepro.papers.hafiscal.parameters import Parameters

STATES = 6
BENEFIT, NO_BENEFIT = 0.7, 0.5
#: The tax rate is one more input. It acts only through (1 − τ)w, so its Jacobian follows from the wage's.
INPUTS = ("transfer", "ui", "wage", "job_finding", "interest")
OUTCOMES = ("consumption", "assets")
STEP = 1e-4
NEGLIGIBLE = 1e-13


@dataclass(frozen=True)
class Block:
    """Households' totals in the steady state, and `jacobians[outcome][input]`."""

    levels: dict[str, float]
    jacobians: dict[str, dict[str, Array]]


@dataclass(frozen=True)
class GroupBlock:
    mean: Block
    #: The type with the median discount factor, over the first few quarters.
    middle: Block


@dataclass(frozen=True)
class Conditions:
    """What a household meets on entering a quarter."""

    incomes: Incomes
    chain: Chain
    interest: float


def conditions(p: Parameters, types: int, **changes: float) -> Conditions:
    """The steady state's, with `changes` added to some of the `INPUTS`."""
    transfer, ui, wage, job_finding, interest = (changes.get(name, 0.0) for name in INPUTS)
    benefits = [BENEFIT, BENEFIT, NO_BENEFIT + ui, NO_BENEFIT + ui, NO_BENEFIT]
    incomes = Incomes.of(p, 1 + wage, benefits).scaled(1 - p.hank_tax_rate)
    job_finding += p.hank_job_finding
    chain = Chain.of(np.full(types, separation_rate(p) * (1 - job_finding)), job_finding, STATES)
    return Conditions(replace(incomes, transitory=incomes.transitory + transfer), chain, p.interest_factor + interest)


def separation_rate(p: Parameters) -> float:
    """ω. Those who separate may find a new job within the quarter."""
    return p.hank_job_loss / (1 - p.hank_job_finding)


@dataclass(frozen=True)
class Histogram:
    """One type's mass over (state, cash), flattened."""

    grid: Array
    survival: float

    def moves(self, assets: Array, entering: Conditions, *, slope: bool = False) -> Any:
        """The sparse (to, from) matrix of a quarter; or with `slope`, its derivative in each origin's `assets`.

        The dead are replaced by newborns with a cash of one, whatever the policy, who carry on the slot's chain.
        """
        incomes, transition, size = entering.incomes, entering.chain.transition[0], self.grid.size
        # Survivors' probabilities are multiplied by ψ, so that sums are aggregates.
        weight = np.append(self.survival * incomes.probability * incomes.permanent, np.full(STATES, 1 - self.survival))
        arrival = np.append(incomes.state, np.arange(STATES))
        gain = np.append(entering.interest / incomes.permanent, np.zeros(STATES))
        income = np.append(incomes.transitory, np.ones(STATES))

        state, outcome = np.nonzero(transition[:, arrival])
        mass = (transition[state, arrival[outcome]] * weight[outcome])[:, None]
        cash = gain[outcome, None] * assets[state] + income[outcome, None]
        lottery = Lottery.of(self.grid, cash, clip=True)
        if slope:
            within = (self.grid[0] <= cash) & (cash <= self.grid[-1])
            upper = mass * gain[outcome, None] / np.diff(self.grid)[lottery.index] * within
            entries = np.array([-upper, upper])
        else:
            lower = mass * lottery.weight
            entries = np.array([lower, mass - lower])
        to, origin = size * arrival[outcome, None] + lottery.index, size * state[:, None] + np.arange(size)
        return sparse_matrix(np.array([to, to + 1]), np.array([origin, origin]), entries, (STATES * size,) * 2)


def group_block(p: Parameters, group: str, patience: Patience) -> GroupBlock:
    betas = discount_factors(p, group, patience)
    blocks = [_block(p, *each) for each in zip(betas, _steady_policy(p, betas)[:, None], strict=True)]
    corner = {
        outcome: {name: jacobian[:8, :8].copy() for name, jacobian in by_input.items()}
        for outcome, by_input in blocks[betas.size // 2].jacobians.items()
    }
    middle = Block(blocks[betas.size // 2].levels, corner)
    return GroupBlock(_mix([(1 / len(blocks), block) for block in blocks]), middle)


def type_problem(p: Parameters, beta: float | Array) -> tuple[Problem, Histogram]:
    offsets = np.append(0, nested_log_grid(0.001, 10 * p.highest_assets, p.hank_grid_points, nests=3))
    problem = Problem(offsets, p.risk_aversion, np.atleast_1d(beta) * p.survival_probability, np.ones(np.size(beta)))
    return problem, Histogram(
        nested_log_grid(1e-4, p.highest_assets, p.hank_grid_points, nests=3), p.survival_probability
    )


def type_block(p: Parameters, beta: float) -> Block:
    return _block(p, beta, _steady_policy(p, np.array([beta])))


def _steady_policy(p: Parameters, betas: Array) -> Array:
    steady = conditions(p, betas.size)
    return type_problem(p, betas)[0].stationary(steady.incomes, steady.chain.transition, steady.interest, exact=True)


def _block(p: Parameters, beta: float, policy: Array) -> Block:
    histogram, steady = type_problem(p, beta)[1], conditions(p, 1)
    consumption = consumption_at(policy, histogram.grid)[0]
    assets = histogram.grid - consumption
    moves = histogram.moves(assets, steady)
    newborns = np.outer(steady.chain.stationary, np.arange(assets.shape[1]) == np.searchsorted(histogram.grid, 1))
    mass = invariant_distribution(partial(matmul, moves), newborns.ravel(), "the HANK distribution")

    held = np.flatnonzero(mass > NEGLIGIBLE)
    slope = histogram.moves(assets, steady, slope=True)[held][:, held]
    outcomes = {"consumption": consumption.ravel(), "assets": assets.ravel()}
    ahead = partial(matmul, moves.T.tocsr())
    expectations = {name: expectation_vectors(each, ahead, p.hank_horizon, held) for name, each in outcomes.items()}
    jacobians: dict[str, dict[str, Array]] = {outcome: {} for outcome in OUTCOMES}
    shocks = [conditions(p, 1, **{name: STEP}) for name in INPUTS]
    savings = _saving_on_news(p, beta, policy, shocks, mass, held)
    for name, shocked, saved in zip(INPUTS, shocks, savings, strict=True):
        felt = np.flatnonzero(np.append(True, saved[1:].any(axis=1)))  # lead 0, and those that move anybody
        by_saving, news = matmul(slope, saved[felt].T), np.zeros((p.hank_horizon, p.hank_horizon))
        # A change on entry acts a quarter sooner than one in saving: it already shows in that quarter's outcomes.
        on_entry = matmul(histogram.moves(assets, shocked) - moves, mass)[held] / STEP
        for outcome, sign in zip(OUTCOMES, (-1, 1), strict=True):
            news[0], news[1:, felt] = sign * saved.sum(axis=1), matmul(expectations[outcome][:-1], by_saving)
            met = np.tril(scipy.linalg.toeplitz(matmul(expectations[outcome], on_entry)))
            jacobians[outcome][name] = cumulate_news(news) + met
    return Block({name: float(dot(mass, each)) for name, each in outcomes.items()}, jacobians)


def _saving_on_news(
    p: Parameters, beta: float, policy: Array, shocks: list[Conditions], mass: Array, held: Indices
) -> Array:
    """(shocks, leads, `held`): the extra saving of each cell's mass, on news of one shocked quarter so far ahead."""
    (problem, histogram), steady = type_problem(p, np.full(len(shocks), beta)), conditions(p, len(shocks))

    def before(policy: Array, entering: Conditions) -> Array:
        transition = entering.chain.transition[: len(policy)]
        return problem.choose(problem.prospect(policy, entering.incomes, entering.interest), transition)

    usual, saved = consumption_at(policy, histogram.grid), np.zeros((len(shocks), p.hank_horizon, held.size))
    earlier, felt = np.concatenate([before(policy, shocked) for shocked in shocks]), np.arange(len(shocks))
    for lead in range(1, p.hank_horizon):
        change = (usual - consumption_at(earlier, histogram.grid)).reshape(felt.size, -1)
        saved[felt, lead] = change.take(held, axis=1) * mass[held] / STEP
        faded = np.abs(saved[felt, lead]).sum(axis=1) < 1e-8  # news from further ahead moves nobody
        if faded.all():
            break
        earlier, felt = before(earlier[~faded], steady), felt[~faded]
    return saved


def household_block(p: Parameters, groups: Mapping[str, GroupBlock]) -> Block:
    return _mix([(p.shares[group], each.mean) for group, each in groups.items()])


def with_splurge(block: Block, splurge: float) -> Block:
    """The authors add it afterwards: for every input but r, a share ς of a column's total is spent at once."""
    consumption, assets = (dict(block.jacobians[outcome]) for outcome in OUTCOMES)
    for name in INPUTS:
        if name != "interest":
            consumption[name] = (1 - splurge) * consumption[name] + splurge * np.diag(consumption[name].sum(axis=0))
            assets[name] = (1 - splurge) * assets[name]
    return Block(block.levels, {"consumption": consumption, "assets": assets})


def _mix(parts: list[tuple[float, Block]]) -> Block:
    def total(values: list[Any]) -> Any:
        return np.sum([share * value for (share, _), value in zip(parts, values, strict=True)], axis=0)

    return Block(
        {outcome: total([block.levels[outcome] for _, block in parts]) for outcome in OUTCOMES},
        {
            outcome: {name: total([block.jacobians[outcome][name] for _, block in parts]) for name in INPUTS}
            for outcome in OUTCOMES
        },
    )
