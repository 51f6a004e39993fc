"""A population of households with sticky expectations, quarter by quarter (sections 4.2 to 4.4).

A household knows its resources m, but sees aggregate productivity and the growth state only with probability Π. In
between it extrapolates the last trend that it saw. With p̃ and s̃ for what it perceives, c = p̃ c_s̃(m/p̃, M p/p̃).
Those two ideas are `_perceive` and `_spend`.

Levels are held relative to aggregate productivity P, which over a long history could leave the range of a float.
"""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.bends import Bends, evaluate
from harepro.numerics.elementary import exp, log
from harepro.numerics.lanes import WIDTH, Group, Lanes, group, in_every_lane, total, where
from harepro.numerics.storage import aligned
from harepro.papers.sticky.model.draws import Draws, head_count
from harepro.papers.sticky.model.economy import History, technology
from harepro.papers.sticky.model.household import Policy, add_powers
from harepro.papers.sticky.model.turnover import Calendar, Ended, Holdings, Rules, calendar_of, turn_over
from harepro.papers.sticky.parameters import Parameters
from harepro.support.compilation import kernel

CHUNK = 256  # households taken through a quarter together, so that their scratch values stay in the cache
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


class Beliefs(NamedTuple):
    """By slot: p̃/p, Φ_s̃ and s̃; and the last quarter in which they were true."""

    bias: Array
    trend: Array
    state: Indices
    last_update: Indices


class Slots(NamedTuple):
    held: Holdings
    believed: Beliefs


class Ledger(NamedTuple):
    """Means over households in each quarter."""

    consumption: Array
    assets: Array
    productivity: Array
    income: Array
    lives: Ended


class Choices(NamedTuple):
    """[quarter, slot]."""

    consumption: Array
    assets: Array


class Quarter(NamedTuple):
    """The aggregates of quarter t: the growth state s, Φ_s, G and M; and what a unit of assets and of labour brings."""

    t: int
    state: int
    trend: float
    growth: float
    resources: float
    gain: float
    wage: float


class Chunk(NamedTuple):
    """Scratch values of the households that are taken through a quarter together."""

    #: m, p̃, m/p̃ and c; ones, for `add_powers`; M p/p̃, and its place on the grid of M.
    m: Array
    perceived: Array
    relative: Array
    c: Array
    ones: Array
    aggregate: Array
    place: Array
    #: The consumption function that each household uses, and what else `evaluate` needs.
    function: Indices
    zeros: Indices
    rows: Indices


class Given(NamedTuple):
    """What no quarter changes."""

    history: History
    calendar: Calendar
    policy: Bends
    #: A place on the grid of M, whole at its points, is itself a piecewise-linear function of M.
    grid_place: Bends
    grid_points: int


class Population:
    def __init__(self, p: Parameters, scenario: Scenario, households: int) -> None:
        history, firm, policy = scenario.history, technology(p), scenario.policy
        quarters, middle = history.states.size - 1, history.trends.size // 2
        limit = p.max_quarters_without_update if scenario.update_limit is None else scenario.update_limit
        beta = scenario.discount_factor or p.discount_factor_soe
        self.history, self.policy, self.grid_top = history, policy, policy.resources[..., -1].min()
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
        each, self.calendar = partial(aligned, households), calendar_of(history, self.rules)
        self.held = Holdings(each(scenario.initial_assets), each(0), each(0), each(0), each(-1, np.int32))
        self.believed = Beliefs(each(1), each(history.trends[middle]), each(middle, np.int8), each(-1, np.int32))
        self.ledger = Ledger._make([*np.zeros((4, quarters)), Ended(*np.zeros((3, history.trends.size)))])
        self._chunk = Chunk._make([*aligned((7, CHUNK), 1), *aligned((3, CHUNK), 0, np.int64)])
        points = policy.aggregate_grid.size
        grid = policy.aggregate_grid if points > 1 else np.arange(2.0)
        grid_place = Bends.through(grid, np.arange(float(grid.size)))
        self._given = Given(history, self.calendar, policy.bends, grid_place, points)

    def require_fit(self, draws: Draws) -> None:
        quarters, households = draws.ranks.shape
        if households != self.held.assets.size or draws.first_quarter + quarters > self.ledger.assets.size:
            raise ValueError("the draws are for other households, or for quarters beyond the history")

    def advance(self, draws: Draws, record: bool = False) -> Choices:
        """Live through these quarters. The choices are empty unless they are to be recorded."""
        self.require_fit(draws)
        quarters, households = draws.ranks.shape
        choices = Choices(*np.empty((2, quarters if record else 0, households)))
        draws = Draws._make([draws.first_quarter, *map(np.ascontiguousarray, draws[1:])])
        slots = Slots(self.held, self.believed)
        _advance(slots, self.ledger, self.prices, choices, self.rules, self._given, draws, self._chunk)
        return choices


@kernel(allocates=False)
def _advance(
    slots: Slots,
    ledger: Ledger,
    prices: Prices,
    choices: Choices,
    rules: Rules,
    given: Given,
    draws: Draws,
    chunk: Chunk,
) -> None:
    history = given.history
    for q in range(draws.ranks.shape[0]):
        t = draws.first_quarter + q
        state, growth, labour = history.states[t], history.growth[t], history.transitory[t]
        wealth = ledger.assets[t - 1] if t else rules.initial_assets
        if rules.closed and t:
            _clear_markets(prices, t, wealth / (ledger.productivity[t - 1] * growth), labour, rules)
        annuity = turn_over(slots.held, draws.dead[q], t, wealth, ledger.lives, rules, given.calendar)
        for newborn in draws.dead[q]:  # who knows productivity, but keeps the slot's view of the trend
            slots.believed.bias[newborn] = 1.0
        gain, wage = prices.returns[t] * annuity / growth, prices.wages[t] * labour
        now = Quarter(t, state, history.trends[state], growth, prices.resources[t], gain, wage)
        ledger.consumption[t], ledger.assets[t] = _live(slots, chunk, choices, rules, given, draws, q, now)
        ledger.productivity[t], ledger.income[t] = draws.means[q, 0], wage * draws.means[q, 1]


@kernel(allocates=False)
def _live(
    slots: Slots, chunk: Chunk, choices: Choices, rules: Rules, given: Given, draws: Draws, q: int, now: Quarter
) -> tuple[float, float]:
    """One quarter of every household, eight at a time. Returns the means of c and a.

    A lane that has no household has m = 0, and so adds nothing.
    """
    p, theta, ranks, assets = draws.productivity[q], draws.transitory[q], draws.ranks[q], slots.held.assets
    households, utility, rho, weight = p.size, slots.held.utility, rules.risk_aversion, given.calendar.weight[now.t]
    # Where everyone updates, beliefs are the truth, and need be stored only after the last of these quarters.
    all_informed = rules.updaters == households and q + 1 < len(draws.ranks)
    spent = saved = in_every_lane(0.0)
    for first in range(0, households, CHUNK):
        for k in range(0, CHUNK, WIDTH):
            i, j = group(first + k, households), group(k, k + WIDTH)
            bias, state = in_every_lane(1.0), in_every_lane(now.state)
            if not all_informed:
                bias, state = _perceive(slots.believed, i, ranks[i], now, rules)
            m = now.gain * assets[i] + now.wage * p[i] * theta[i]  # R a + W Θ θ p
            perceived = p[i] * bias  # p̃
            chunk.m[j], chunk.perceived[j], chunk.relative[j], chunk.function[j] = m, perceived, m / perceived, state
            if given.grid_points > 1:
                chunk.aggregate[j] = now.resources / bias  # M p/p̃
        _look_up_consumption(chunk, given)
        for k in range(0, CHUNK, WIDTH):
            i, j = group(first + k, households), group(k, k + WIDTH)
            c, a = _spend(chunk, j)
            chunk.c[j], assets[i], spent, saved = c, a, spent + c, saved + a
            if rho == 2:
                utility[i] = utility[i] - weight / c  # u(c)
        size = min(CHUNK, households - first)
        if rho != 2:
            add_powers(utility, first, size, weight / (1 - rho) if rho != 1 else weight, chunk.ones, chunk.c, 1 - rho)
        for k in range(size if choices.assets.size else 0):
            choices.consumption[q, first + k], choices.assets[q, first + k] = chunk.c[k], assets[first + k]
    return total(spent) / households, total(saved) / households


@kernel(inline=True)
def _perceive(believed: Beliefs, i: Group, rank: Lanes, now: Quarter, rules: Rules) -> tuple[Lanes, Lanes]:
    """p̃/p and s̃. Those who update see p and s. The others believe that productivity grew by Φ_s̃, not by G."""
    updates = (rank < rules.updaters) | (believed.last_update[i] <= now.t - rules.update_limit)
    believed.bias[i] = bias = where(updates, 1.0, believed.bias[i] * believed.trend[i] * (1 / now.growth))
    believed.state[i] = state = where(updates, now.state, believed.state[i])
    believed.trend[i] = where(updates, now.trend, believed.trend[i])
    believed.last_update[i] = where(updates, now.t, believed.last_update[i])
    return bias, state


@kernel(inline=True)
def _spend(chunk: Chunk, j: Group) -> tuple[Lanes, Lanes]:
    """c = p̃ c_s̃(m/p̃, M p/p̃), and at most m. The rest is saved."""
    m, wanted = chunk.m[j], chunk.perceived[j] * chunk.c[j]
    c = where(wanted < m, wanted, m)
    return c, m - c


@kernel(inline=True)
def _look_up_consumption(chunk: Chunk, given: Given) -> None:
    """c_s̃(m/p̃). The DSGE has a function for each point of M, and households mix the two around M p/p̃."""
    points, function, place, above = given.grid_points, chunk.function, chunk.place, chunk.aggregate
    if points > 1:
        evaluate(given.grid_place, chunk.zeros, 0, chunk.aggregate, place, chunk.rows)
        for i in range(CHUNK):
            below = np.int32(min(place[i], points - 2.0) if place[i] > 0 else 0.0)
            function[i], place[i] = function[i] * points + below, place[i] - below
    evaluate(given.policy, function, 0, chunk.relative, chunk.c, chunk.rows)
    if points > 1:
        evaluate(given.policy, function, 1, chunk.relative, above, chunk.rows)
        for i in range(CHUNK):
            chunk.c[i] += place[i] * (above[i] - chunk.c[i])


@kernel(inline=True)
def _clear_markets(prices: Prices, t: int, capital: float, labour: float, rules: Rules) -> None:
    alpha = rules.capital_share
    output = exp(alpha * log(capital / labour))  # of a unit of labour
    prices.returns[t] = 1 - rules.depreciation + alpha * output * labour / capital
    prices.wages[t] = (1 - alpha) * output
    prices.resources[t] = prices.returns[t] * capital + prices.wages[t] * labour
