"""A population of households with sticky expectations, quarter by quarter.

A household knows its resources m, but sees aggregate productivity and the growth state only with probability Π. In
between it extrapolates the last trend that it saw. With p̃ and s̃ for what it perceives, c = p̃ c_s̃(m/p̃, M p/p̃).

Levels are held relative to aggregate productivity P, which over a long history could leave the range of a float.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.elementary import exp, log
from harepro.numerics.piecewise import Piecewise, evaluate
from harepro.numerics.portable import power
from harepro.papers.sticky.model.draws import Draws, head_count
from harepro.papers.sticky.model.economy import History, technology
from harepro.papers.sticky.model.household import Policy, add_powers
from harepro.papers.sticky.model.storage import aligned
from harepro.papers.sticky.parameters import Parameters
from harepro.support.compilation import kernel

CHUNK = 1024  # households taken through a quarter together, so that their scratch values stay in the cache
NEWBORN_ASSETS = 1e-8
NEVER = 2**30


class Prices(NamedTuple):
    """R, W and M in each quarter."""

    returns: Array
    wages: Array
    resources: Array


@dataclass(frozen=True)
class Scenario:
    """One economy. The defaults are the SOE's."""

    history: History
    policy: Policy
    update_probability: float
    #: In place of the parameters `discount_factor_soe` and `max_quarters_without_update`.
    discount_factor: float | None = None
    update_limit: int | None = None
    initial_assets: float = 1.0
    #: In place of the steady state's. If `closed`, only the first quarter's count, and markets clear after that.
    prices: Prices | None = None
    closed: bool = False


class Slots(NamedTuple):
    assets: Array
    #: p̃/p and Φ_s̃.
    bias: Array
    believed_trend: Array
    #: The discounted utility of this life so far, and the weight that the next quarter gets in it.
    value: Array
    weight: Array
    believed_state: Indices
    last_update: Indices
    born: Indices


class Ledger(NamedTuple):
    """Means over households in each quarter, and sums over the lives that have ended."""

    consumption: Array
    assets: Array
    productivity: Array
    income: Array
    #: [count, value, β^length] by the growth state of the quarter after birth.
    lives: Array


class Rules(NamedTuple):
    updaters: int
    update_limit: int
    burn_in: int
    initial_assets: float
    risk_aversion: float
    discount_factor: float
    closed: bool
    capital_share: float
    depreciation: float


class Choices(NamedTuple):
    """[quarter, slot]."""

    consumption: Array
    assets: Array


class Population:
    def __init__(self, p: Parameters, scenario: Scenario, households: int) -> None:
        history, firm, policy = scenario.history, technology(p), scenario.policy
        quarters, middle = history.states.size - 1, history.trends.size // 2
        limit = p.max_quarters_without_update if scenario.update_limit is None else scenario.update_limit
        beta = scenario.discount_factor or p.discount_factor_soe
        self.history = history
        self.rules = Rules(
            head_count(scenario.update_probability, households),
            limit or NEVER,
            p.burn_in,
            float(scenario.initial_assets),
            p.risk_aversion,
            beta,
            scenario.closed,
            firm.capital_share,
            firm.depreciation,
        )
        paths = scenario.prices or (firm.return_factor, firm.wage, 1.0)
        self.prices = Prices(*(np.ones(quarters) * path for path in paths))
        self.slots = Slots(
            *(aligned(households, fill) for fill in (scenario.initial_assets, 1, history.trends[middle], 0, 0)),
            *(aligned(households, fill, np.int32) for fill in (middle, -1, -1)),
        )
        self._scratch = aligned((9, CHUNK)), aligned(CHUNK, dtype=np.int32), aligned(CHUNK, dtype=np.uint32)
        self.ledger = Ledger._make([*np.zeros((4, quarters)), np.zeros((3, history.trends.size))])
        # A place on the grid of M, whole at its points, is itself a piecewise-linear function of M.
        grid = policy.aggregate_grid if policy.aggregate_grid.size > 1 else np.arange(2.0)
        self._functions = policy.family, Piecewise.through(grid, np.arange(float(grid.size)))
        self._decay = beta * power(history.growth, 1 - p.risk_aversion)
        self._log_productivity = history.log_productivity

    def advance(self, draws: Draws, record: bool = False) -> Choices:
        """Live through these quarters. The choices are empty unless they are to be recorded."""
        quarters, households = draws.ranks.shape
        if households != self.slots.assets.size or draws.first_quarter + quarters > self.ledger.assets.size:
            raise ValueError("the draws are for other households, or for quarters beyond the history")
        choices = Choices(*np.empty((2, quarters if record else 0, households)))
        given = self.rules, self.history, self._decay, self._log_productivity, *self._functions, draws
        _advance(self.slots, self.ledger, self.prices, choices, *given, *self._scratch)
        return choices


@kernel
def _advance(
    slots: Slots,
    ledger: Ledger,
    prices: Prices,
    choices: Choices,
    rules: Rules,
    history: History,
    decay: Array,
    log_productivity: Array,
    policy: Piecewise,
    grid_place: Piecewise,
    draws: Draws,
    reals: Array,
    rows: Indices,
    scratch: Indices,
) -> None:
    assets, bias, believed_trend, value, weight, believed_state, last_update, born = slots
    households, points = assets.size, policy.starts.size // (policy.buckets * history.trends.size)
    rho, beta, alpha = rules.risk_aversion, rules.discount_factor, rules.capital_share
    cash, perceived, relative, chosen = reals[0], reals[1], reals[2], reals[3]
    place, high, worth, spent, saved = reals[4], reals[5], reals[6], reals[7], reals[8]
    felicity = 1 / (1 - rho) if rho != 1 else 1.0
    none = int(np.int64(0))  # for a literal, numba would compile `evaluate` once more

    for q in range(draws.ranks.shape[0]):
        t = draws.first_quarter + q
        growth, transitory, state = history.growth[t], history.transitory[t], history.states[t]
        productivity, theta, ranks = draws.productivity[q], draws.transitory[q], draws.ranks[q]
        wealth = ledger.assets[t - 1] if t else rules.initial_assets
        if rules.closed and t:
            capital = wealth / (ledger.productivity[t - 1] * growth)
            output = exp(alpha * log(capital / transitory))
            prices.returns[t] = 1 - rules.depreciation + alpha * output * transitory / capital
            prices.wages[t] = (1 - alpha) * output
            prices.resources[t] = prices.returns[t] * capital + prices.wages[t] * transitory

        # Survivors share the estates. A newborn keeps the slot's view of the growth state.
        estates = 0.0
        for i in draws.dead[q]:
            estates += assets[i]
        held = wealth * households - estates
        annuity = 1 + estates / held if held > 0 else 1.0
        for i in draws.dead[q]:
            if born[i] >= rules.burn_in:
                cohort = history.states[born[i] + 1]
                ledger.lives[0, cohort] += 1
                ledger.lives[1, cohort] += value[i]
                ledger.lives[2, cohort] += weight[i]
                if rho == 1:  # logs leave out the growth since birth, which weights carry otherwise
                    gained = 0.0
                    for date in range(t - 1, born[i], -1):
                        gained = beta * (gained + log_productivity[date] - log_productivity[born[i]])
                    ledger.lives[1, cohort] += gained
            assets[i], bias[i], born[i], value[i], weight[i] = NEWBORN_ASSETS / annuity, 1.0, t, 0.0, 1.0

        gain, wage = prices.returns[t] * annuity / growth, prices.wages[t] * transitory
        trend, shrink, fade, aggregate = history.trends[state], 1 / growth, decay[t + 1], prices.resources[t]
        updaters, overdue = np.uint32(rules.updaters), np.int32(t - rules.update_limit)
        # Where everyone updates, beliefs are the truth, and need be stored only after the last of these quarters.
        all_informed = updaters == households and points == 1 and q + 1 < draws.ranks.shape[0]
        for i in range(CHUNK):
            spent[i] = saved[i] = 0.0
        # Short loops over unsigned indices: all but the policy's lookup are vectorised.
        for first in range(0, households, CHUNK):
            size = min(CHUNK, households - first)
            for i in range(size if all_informed else 0):
                perceived[i], rows[i] = productivity[np.uint64(first + i)], state
            for i in range(0 if all_informed else size):
                k = np.uint64(first + i)
                updates = (ranks[k] < updaters) | (last_update[k] <= overdue)
                drifted = bias[k] * believed_trend[k] * shrink
                bias[k] = ratio = 1.0 if updates else drifted
                perceived[i], rows[i] = productivity[k] * ratio, state if updates else believed_state[k]
                if updates:
                    believed_trend[k], believed_state[k], last_update[k] = trend, state, t
            for i in range(size):
                k = np.uint64(first + i)
                cash[i] = resources = gain * assets[k] + wage * productivity[k] * theta[k]
                relative[i] = resources / perceived[i]

            if points == 1:
                evaluate(policy, rows, none, relative, size, chosen, scratch)
            else:
                for i in range(size):
                    rows[i], high[i] = 0, aggregate / bias[np.uint64(first + i)]
                evaluate(grid_place, rows, none, high, size, place, scratch)
                for i in range(size):
                    below = np.int32(min(place[i], points - 2.0) if place[i] > 0 else 0.0)
                    rows[i] = believed_state[np.uint64(first + i)] * points + below
                    place[i] -= below
                evaluate(policy, rows, none, relative, size, chosen, scratch)
                evaluate(policy, rows, none + 1, relative, size, high, scratch)
                for i in range(size):
                    chosen[i] += place[i] * (high[i] - chosen[i])

            for i in range(size):
                k = np.uint64(first + i)
                chosen[i] = consumed = min(chosen[i] * perceived[i], cash[i])
                assets[k] = left = cash[i] - consumed
                spent[i] += consumed
                saved[i] += left
                worth[i], weight[k] = weight[k], weight[k] * fade
            add_powers(value, first, size, felicity, worth, chosen, 1 - rho)
            for i in range(size if choices.assets.size else 0):
                k = np.uint64(first + i)
                choices.consumption[q, k], choices.assets[q, k] = chosen[i], assets[k]

        all_spent = all_saved = 0.0
        for i in range(CHUNK):
            all_spent += spent[i]
            all_saved += saved[i]
        ledger.consumption[t], ledger.assets[t] = all_spent / households, all_saved / households
        ledger.productivity[t], ledger.income[t] = draws.means[q, 0], wage * draws.means[q, 1]
