"""The Norwegian model, whose lottery winners identify the splurge (section 3.1):

c^−γ = βℓR E[(ψ′c′)^−γ],    m′ = R (m − c)/ψ′ + θ′,    m − c ≥ 0.

Unemployment is independent over time. The incomes of the living have no trend, but each cohort starts richer than the
last, while the prize is a fixed level. The splurge enters the lottery only.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.elementary import exp, power_of_each
from harepro.numerics.grids import nested_log_grid
from harepro.numerics.inequality import Lorenz
from harepro.numerics.interpolation import fill_interpolated
from harepro.numerics.portable import power
from harepro.numerics.rounding import rounded
from harepro.numerics.streams import stream
from harepro.papers.hafiscal.evidence import targets
from harepro.papers.hafiscal.model.cross_section import age_distribution
from harepro.papers.hafiscal.model.household import CASH, CONSUMPTION, settle
from harepro.papers.hafiscal.model.income import Chain, shock_pairs
from harepro.papers.hafiscal.model.lottery import Luck, draw_luck, quartile_means, spent_given
from harepro.papers.hafiscal.model.patience import Patience
from harepro.papers.hafiscal.model.sampling import Simulated, batch_types, stratified_ages, subsamples
from harepro.papers.hafiscal.model.simulation import Law, Rules, Slots, live_through, rules_of
from harepro.papers.hafiscal.parameters import Parameters
from harepro.support.caveats import NoAnswerError
from harepro.support.compilation import kernel

STATES = 2
#: The quarters since the cohort in whose income the prize is stated.
HISTORY = 800
HUMAN_WEALTH, MPC = range(2)
QUARTILE_BLUR, QUARTILE_WEIGHT = 0.025, 0.1
#: Multiples of the last node at which the tail is tabulated for the simulation.
TAIL_NODES = np.cumprod(np.full(199, 1.04))


@dataclass(frozen=True)
class Policy:
    """Linear between the nodes. Above the last, it closes in exponentially on the perfect-foresight κ(h + m).

    The most patient type lives out there, so this tail is part of the model.
    """

    discount_factors: Array
    #: (types, 2, nodes) cash and consumption.
    nodes: Array
    #: (types, 2) h and κ.
    limits: Array

    def at(self, cash: Array) -> Array:
        """c at (types, points) of cash."""
        return _consumption(self.nodes, self.limits, cash)

    def rules(self) -> Rules:
        beyond = self.nodes[:, CASH, -1:] * TAIL_NODES
        nodes = np.concatenate([self.nodes, np.stack([beyond, self.at(beyond)], axis=1)], axis=2)
        return rules_of(np.repeat(nodes[:, :, None], STATES, axis=2))


@dataclass(frozen=True)
class Moments:
    impc: Simulated
    #: In the first year, poorest first.
    quartile_mpc: Simulated
    #: In percent, at the percentiles 0 to 100.
    lorenz: Simulated
    #: Over quarterly income.
    wealth_to_income: Simulated
    #: The share of wealth above the grid.
    wealth_beyond: float = 0.0

    def errors(self) -> dict[str, Array]:
        """Model less data in each block of targets, as (samples, targets)."""
        return {
            "impc": self.impc.samples - targets.NORWAY_IMPC,
            "quartile_mpc": self.quartile_mpc.samples - targets.NORWAY_QUARTILE_MPC,
            "lorenz": (self.lorenz.samples[:, 20:100:20] - targets.US_LORENZ) / 100,
            "wealth_to_income": self.wealth_to_income.samples[:, None] / targets.NORWAY_WEALTH_TO_INCOME - 1,
        }

    def residuals(self) -> Array:
        """(samples, targets); the objective is their sum of squares."""
        errors = self.errors()
        errors["quartile_mpc"] *= np.sqrt(QUARTILE_WEIGHT)
        return np.hstack(list(errors.values()))


@dataclass(frozen=True)
class Norway:
    """The cross-section after the burn-in. Its draws do not depend on the parameters being estimated."""

    law: Law
    rules: Rules
    slots: Slots

    @classmethod
    def of(cls, p: Parameters, policy: Policy) -> Self:
        law, rules = law_of(p, len(policy.nodes)), policy.rules()
        return cls(law, rules, live_through(law, rules, *births(p, law)))

    def moments(self, p: Parameters, splurge: float, *, errors: bool = True, luck: Luck | None = None) -> Moments:
        """Without `errors`, only the whole sample's. `luck` spares drawing `lottery_luck` again."""
        slots, luck = self.slots, luck or lottery_luck(p, self.law, self.slots.row.size)
        spent = spent_given(self.law, self.rules, slots, *luck, p.norway_lottery_prize, splurge)
        return measure(p, slots, spent, subsamples(slots.row.size)[: None if errors else 1])


def lottery_luck(p: Parameters, law: Law, households: int) -> Luck:
    random = stream(p.seed, "hafiscal", "norway lottery")

    def newborns(t: int) -> Array:
        incomes, dead = np.zeros(households), random.random(households) >= p.survival_probability
        incomes[dead] = cohort_income(p, t) * random.choice(law.permanent, dead.sum())
        return incomes

    return draw_luck(households, newborns, random)


def births(p: Parameters, law: Law) -> tuple[Indices, Indices, Array, np.random.Generator]:
    """The rows, ages and first incomes of the cross-section, and the generator of its lives."""
    count, random = len(law.table) // STATES, stream(p.seed, "hafiscal", "norway")
    kinds = batch_types(np.full(count, 1 / count), p.norway_households)
    ages = stratified_ages(kinds, age_distribution(p.survival_probability, p.norway_burn_in_quarters), random)
    return STATES * kinds, ages, cohort_income(p, -ages) * random.choice(law.permanent, kinds.size), random


def measure(p: Parameters, slots: Slots, spent: Array, samples: Array) -> Moments:
    """`spent` is that of `shares_spent`, and each of the `samples` says which households count."""
    wealth = slots.assets * slots.permanent
    if not wealth.any():
        raise NoAnswerError("no Norwegian saves, so none is richer than another: raise norway_beta_mean")
    poorest_first = np.argsort(wealth, kind="stable")
    statistics = []
    for kept in samples:
        ranked = poorest_first[kept[poorest_first]]
        statistics.append(
            (
                spent.mean(axis=1, where=kept),
                quartile_means(spent[0, ranked], QUARTILE_BLUR),
                100 * Lorenz.of(wealth[ranked], np.ones(ranked.size)).share_of_poorest(np.arange(101) / 100),
                wealth.sum(where=kept) / slots.income.sum(where=kept),
            )
        )
    impc, quartiles, lorenz, ratio = (Simulated(np.array(each)) for each in zip(*statistics, strict=True))
    return Moments(impc, quartiles, lorenz, ratio, wealth[slots.assets > p.norway_grid_max].sum() / wealth.sum())


def law_of(p: Parameters, types: int) -> Law:
    chain = Chain(np.full((types, STATES), 1 - p.norway_unemployment_rate), np.ones(STATES, dtype=np.int64))
    return Law.of(chain, _shocks(p), _interest(p), sure_growth=0.0, risky_growth=1.0, pay=_pay(p))


def cohort_income(p: Parameters, t: int | Indices) -> Array:
    """Mean p of those born `t` quarters after the lottery begins."""
    return power(_growth(p), HISTORY + t)


def discount_factors(p: Parameters, patience: Patience) -> Array:
    """Those near the bound of growth impatience are bent away from it, so that the objective stays smooth."""
    betas = patience.midpoints(p.discount_factor_types)
    bend = 1 - p.survival_probability + power(_growth(p), p.risk_aversion) / _interest(p) - 0.01
    return np.where(betas > bend, bend + 0.02 / np.pi * _arctan((betas - bend) / 0.01), betas)


@rounded(digits=9, noise=1e-15)
def _arctan(x: Array) -> Array:
    return np.arctan(x)


def solve(p: Parameters, patience: Patience) -> Policy:
    """By endogenous grid points, from c = m. The limits h and κ step back with the nodes."""
    betas, interest, gamma = discount_factors(p, patience), _interest(p), p.risk_aversion
    count = p.norway_shock_nodes
    assets = np.append(0, nested_log_grid(1e-5, p.norway_grid_max, p.norway_grid_points, nests=3))
    (psi, xi), (wage, benefit), rate = _shocks(p), _pay(p), p.norway_unemployment_rate
    theta = np.append(wage * xi, np.full(count, benefit))
    probability = np.append(np.full(psi.size, (1 - rate) / psi.size), np.full(count, rate / count))
    psi = np.append(psi, psi[::count])
    cash = np.tile((interest * assets / psi[:, None] + theta[:, None]).ravel(), (betas.size, 1))
    weights, discount = probability * power(psi, -gamma), betas * p.survival_probability * interest
    return_patience, limits = power(discount, 1 / gamma) / interest, np.tile([0.0, 1.0], (betas.size, 1))

    def step_back(nodes: Array, types: Indices) -> Array:
        limit = limits[types]
        marginal = power_of_each(_consumption(nodes, limit, cash[: types.size]), -gamma)
        expected = (weights[:, None] * marginal.reshape(types.size, psi.size, -1)).sum(axis=1)
        consumption = power_of_each(discount[types, None] * expected, -1 / gamma)
        limits[types, HUMAN_WEALTH] = (1 + limit[:, HUMAN_WEALTH]) / interest
        limits[types, MPC] = limit[:, MPC] / (limit[:, MPC] + return_patience[types])
        return np.stack([assets + consumption, consumption], axis=1)

    spend_all = np.tile(assets, (betas.size, 2, 1))
    return Policy(betas, settle(step_back, spend_all, "the Norwegian policy", p.policy_tolerance), limits)


def moments(p: Parameters, policy: Policy, splurge: float) -> Moments:
    return Norway.of(p, policy).moments(p, splurge)


def _interest(p: Parameters) -> float:
    return power(p.norway_annual_interest_factor, 0.25)


def _growth(p: Parameters) -> float:
    return power(p.norway_annual_growth, 0.25)


def _shocks(p: Parameters) -> tuple[Array, Array]:
    return shock_pairs(p.norway_shock_nodes, p.norway_permanent_variance, p.norway_transitory_variance)


def _pay(p: Parameters) -> Array:
    """Mean θ in work and out of it, which average to one."""
    rate, benefit = p.norway_unemployment_rate, p.norway_replacement
    return np.array([(1 - rate * benefit) / (1 - rate), benefit])


@kernel
def _consumption(nodes: Array, limits: Array, cash: Array) -> Array:
    out = np.empty(cash.shape)
    for k in range(cash.shape[0]):
        grid, values, h, kappa = nodes[k, CASH], nodes[k, CONSUMPTION], limits[k, HUMAN_WEALTH], limits[k, MPC]
        gap = kappa * (h + grid[-1]) - values[-1]
        decay = ((values[-1] - values[-2]) / (grid[-1] - grid[-2]) - kappa) / gap
        fill_interpolated(cash[k], grid, values, out[k])
        for i in range(cash.shape[1]):
            m = cash[k, i]
            if m > grid[-1] and gap > 1e-12 and decay > 0:
                out[k, i] = kappa * (h + m) - gap * exp(-decay * (m - grid[-1]))
            else:
                out[k, i] = min(m, out[k, i])
    return out
