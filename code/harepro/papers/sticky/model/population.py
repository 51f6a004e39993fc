"""A population of households with sticky expectations, quarter by quarter (sections 4.2 to 4.4).

A household knows its resources m, but sees aggregate productivity and the growth state only with probability Π. In
between it extrapolates the last trend that it saw. With p̃ and s̃ for what it perceives, c = p̃ c_s̃(m/p̃, M p/p̃).
Those two ideas are `_perceive` and `_spend`.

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


class Ended(NamedTuple):
    """Sums over the lives that have ended, by the growth state of the quarter after birth."""

    number: Array
    value: Array
    last_weight: Array


class Ledger(NamedTuple):
    """Means over households in each quarter."""

    consumption: Array
    assets: Array
    productivity: Array
    income: Array
    lives: Ended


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

    #: m, p̃, m/p̃ and c; and a place on the grid of M, with c at the point above it.
    m: Array
    perceived: Array
    relative: Array
    c: Array
    place: Array
    above: Array
    #: The weight of this quarter's utility; and sums of c and of a over the chunks so far.
    weight: Array
    spent: Array
    saved: Array
    #: The consumption function that each household uses, and scratch space for looking it up.
    function: Indices
    lookup: Indices


class Given(NamedTuple):
    """What no quarter changes."""

    history: History
    log_productivity: Array
    #: β G^(1−ρ), by which the weight of utility falls in each quarter.
    decay: Array
    policy: Piecewise
    #: A place on the grid of M, whole at its points, is itself a piecewise-linear function of M.
    grid_place: Piecewise
    grid_points: int


class Population:
    def __init__(self, p: Parameters, scenario: Scenario, households: int) -> None:
        history, firm, policy = scenario.history, technology(p), scenario.policy
        quarters, middle = history.states.size - 1, history.trends.size // 2
        limit = p.max_quarters_without_update if scenario.update_limit is None else scenario.update_limit
        beta = scenario.discount_factor or p.discount_factor_soe
        self.history, self.grid_top = history, policy.resources[..., -1].min()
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
        self.ledger = Ledger._make([*np.zeros((4, quarters)), Ended(*np.zeros((3, history.trends.size)))])
        self._chunk = Chunk._make([*aligned((9, CHUNK)), *(aligned(CHUNK, 0, kind) for kind in (np.int32, np.uint32))])
        points, decay = policy.aggregate_grid.size, beta * power(history.growth, 1 - p.risk_aversion)
        grid = policy.aggregate_grid if points > 1 else np.arange(2.0)
        grid_place = Piecewise.through(grid, np.arange(float(grid.size)))
        self._given = Given(history, history.log_productivity, decay, policy.family, grid_place, points)

    def advance(self, draws: Draws, record: bool = False) -> Choices:
        """Live through these quarters. The choices are empty unless they are to be recorded."""
        quarters, households = draws.ranks.shape
        if households != self.slots.assets.size or draws.first_quarter + quarters > self.ledger.assets.size:
            raise ValueError("the draws are for other households, or for quarters beyond the history")
        choices = Choices(*np.empty((2, quarters if record else 0, households)))
        _advance(self.slots, self.ledger, self.prices, choices, self.rules, self._given, draws, self._chunk)
        return choices


@kernel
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
        annuity = _replace_the_dead(slots, draws.dead[q], t, wealth, ledger.lives, rules, given)
        gain, wage = prices.returns[t] * annuity / growth, prices.wages[t] * labour
        now = Quarter(t, state, history.trends[state], growth, prices.resources[t], gain, wage)
        _live(slots, chunk, choices, rules, given, draws, q, now)
        ledger.consumption[t], ledger.assets[t] = _take_means(chunk.spent, chunk.saved, slots.assets.size)
        ledger.productivity[t], ledger.income[t] = draws.means[q, 0], wage * draws.means[q, 1]


@kernel
def _live(
    slots: Slots, chunk: Chunk, choices: Choices, rules: Rules, given: Given, draws: Draws, q: int, now: Quarter
) -> None:
    """One quarter of every household, in short loops over unsigned indices: all but `evaluate` are vectorised.

    Its helpers call no kernel, or numba would count references to all their arrays in every chunk.
    """
    p, theta, ranks = draws.productivity[q], draws.transitory[q], draws.ranks[q]
    _, perceived, relative, c, place, above, weight, _, _, function, lookup = chunk
    _, _, decay, policy, grid_place, points = given
    (quarters, households), value, rho = draws.ranks.shape, slots.value, rules.risk_aversion
    none = int(np.int64(0))  # for a literal, numba would compile `evaluate` once more
    # Where everyone updates, beliefs are the truth, and need be stored only after the last of these quarters.
    all_informed = rules.updaters == households and points == 1 and q + 1 < quarters
    for first in range(0, households, CHUNK):
        size = min(CHUNK, households - first)
        if all_informed:
            for i in range(size):
                perceived[i], function[i] = p[np.uint64(first + i)], now.state
        else:
            _perceive(slots, chunk, first, size, now, p, ranks, rules)
        _earn(slots.assets, chunk, first, size, now, p, theta)
        if points > 1:  # the DSGE has a function for each point of M, and households perceive M p/p̃
            for i in range(size):
                function[i], above[i] = 0, now.resources / slots.bias[np.uint64(first + i)]
            evaluate(grid_place, function, none, above, size, place, lookup)
            _pick_point_below(slots.believed_state, chunk, first, size, points)
        evaluate(policy, function, none, relative, size, c, lookup)  # c_s̃(m/p̃)
        if points > 1:
            evaluate(policy, function, none + 1, relative, size, above, lookup)
            for i in range(size):
                c[i] += place[i] * (above[i] - c[i])
        _spend(slots.assets, slots.weight, chunk, first, size, decay[now.t + 1])
        add_powers(value, first, size, 1 / (1 - rho) if rho != 1 else 1.0, weight, c, 1 - rho)  # u(c)
        for i in range(size if choices.assets.size else 0):
            k = np.uint64(first + i)
            choices.consumption[q, k], choices.assets[q, k] = c[i], slots.assets[k]


@kernel(inline=True)
def _perceive(
    slots: Slots, chunk: Chunk, first: int, size: int, now: Quarter, p: Array, ranks: Indices, rules: Rules
) -> None:
    """Those who update see p and s. The others believe that productivity grew by Φ_s̃, when in truth it grew by G."""
    _, bias, believed_trend, _, _, believed_state, last_update, _ = slots
    perceived, function = chunk.perceived, chunk.function
    updaters, overdue, shrink = np.uint32(rules.updaters), np.int32(now.t - rules.update_limit), 1 / now.growth
    for i in range(size):
        k = np.uint64(first + i)
        updates = (ranks[k] < updaters) | (last_update[k] <= overdue)
        drifted = bias[k] * believed_trend[k] * shrink
        bias[k] = ratio = 1.0 if updates else drifted
        perceived[i], function[i] = p[k] * ratio, now.state if updates else believed_state[k]
        if updates:
            believed_trend[k], believed_state[k], last_update[k] = now.trend, now.state, now.t


@kernel(inline=True)
def _earn(assets: Array, chunk: Chunk, first: int, size: int, now: Quarter, p: Array, theta: Array) -> None:
    """m = R a + W Θ θ p. Households know it, but judge it against p̃."""
    for i in range(size):
        k = np.uint64(first + i)
        chunk.m[i] = m = now.gain * assets[k] + now.wage * p[k] * theta[k]
        chunk.relative[i] = m / chunk.perceived[i]


@kernel(inline=True)
def _spend(assets: Array, weight: Array, chunk: Chunk, first: int, size: int, decay: float) -> None:
    """c = p̃ c_s̃(m/p̃), and at most m. The rest is saved."""
    for i in range(size):
        k = np.uint64(first + i)
        chunk.c[i] = c = min(chunk.perceived[i] * chunk.c[i], chunk.m[i])
        assets[k] = a = chunk.m[i] - c
        chunk.spent[i] += c
        chunk.saved[i] += a
        chunk.weight[i], weight[k] = weight[k], weight[k] * decay


@kernel(inline=True)
def _pick_point_below(believed_state: Indices, chunk: Chunk, first: int, size: int, points: int) -> None:
    """What is left of each place on the grid of M is then the weight of the point above."""
    place, function = chunk.place, chunk.function
    for i in range(size):
        below = np.int32(min(place[i], points - 2.0) if place[i] > 0 else 0.0)
        function[i], place[i] = believed_state[np.uint64(first + i)] * points + below, place[i] - below


@kernel(inline=True)
def _take_means(spent: Array, saved: Array, households: int) -> tuple[float, float]:
    c = a = 0.0
    for i in range(CHUNK):
        c, a, spent[i], saved[i] = c + spent[i], a + saved[i], 0.0, 0.0
    return c / households, a / households


@kernel(inline=True)
def _clear_markets(prices: Prices, t: int, capital: float, labour: float, rules: Rules) -> None:
    alpha = rules.capital_share
    output = exp(alpha * log(capital / labour))  # of a unit of labour
    prices.returns[t] = 1 - rules.depreciation + alpha * output * labour / capital
    prices.wages[t] = (1 - alpha) * output
    prices.resources[t] = prices.returns[t] * capital + prices.wages[t] * labour


@kernel(inline=True)
def _replace_the_dead(
    slots: Slots, dead: Indices, t: int, wealth: float, lives: Ended, rules: Rules, given: Given
) -> float:
    """Returns the factor by which estates raise the survivors' assets. A newborn keeps the slot's view of the trend."""
    estates, log_P = 0.0, given.log_productivity
    for i in dead:
        estates += slots.assets[i]
    held = wealth * slots.assets.size - estates
    annuity = 1 + estates / held if held > 0 else 1.0
    for i in dead:
        born = slots.born[i]
        if born >= rules.burn_in:
            cohort = given.history.states[born + 1]
            lives.number[cohort] += 1
            lives.value[cohort] += slots.value[i]
            lives.last_weight[cohort] += slots.weight[i]
            if rules.risk_aversion == 1:  # logs leave out the growth since birth, which weights carry otherwise
                gained = 0.0
                for date in range(t - 1, born, -1):
                    gained = rules.discount_factor * (gained + log_P[date] - log_P[born])
                lives.value[cohort] += gained
        slots.assets[i], slots.bias[i] = NEWBORN_ASSETS / annuity, 1.0
        slots.born[i], slots.value[i], slots.weight[i] = t, 0.0, 1.0
    return annuity
