"""Eight frictionless open economies at once, one in each lane of the processor's registers, for section 6's sweep.

They share their draws and growth states, and differ a little in their aggregate shocks and consumption functions. So a
household's eight versions are nearly always on one segment, and a single search serves them all.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.lanes import WIDTH, Lanes, in_every_lane, load, pad, store, where
from harepro.numerics.neighbours import Alike, from_each, start_near
from harepro.numerics.storage import aligned
from harepro.papers.sticky.model.draws import Draws
from harepro.papers.sticky.model.household import add_powers
from harepro.papers.sticky.model.population import Population
from harepro.papers.sticky.model.turnover import Calendar, Ended, Holdings, Rules, turn_over
from harepro.support.compilation import kernel

CHUNK = 64  # households whose scratch values stay in the cache
MIDDLE = WIDTH // 2


class Paths(NamedTuple):
    """[quarter, economy]: R/G, which the annuity multiplies when its quarter opens; W Θ; and the means of c and a."""

    gain: Array
    wage: Array
    consumption: Array
    assets: Array


class Team(NamedTuple):
    """Each vector of `Holdings`, `Ended` and `Calendar` gains an axis of economies; that of `Holdings` is flattened."""

    held: Holdings
    lives: Ended
    calendar: Calendar
    paths: Paths
    policies: Alike


class Chunk(NamedTuple):
    """Scratch values. For each version, c and the weight of its utility; for each household, 1/p and a segment."""

    c: Array
    weight: Array
    per_p: Array
    start: Indices


class Abreast:
    """Lives the quarters of up to eight populations, in which everyone updates, until it hands them back."""

    def __init__(self, populations: Sequence[Population]) -> None:
        first, lanes = populations[0], [populations[k] for k in pad(np.arange(len(populations)))]
        if first.rules.closed or first.rules.updaters < first.held.assets.size or first.policy.aggregate_grid.size > 1:
            raise ValueError("only frictionless open economies advance abreast")
        for each in populations:
            if each.rules != first.rules or not np.array_equal(each.history.states, first.history.states):
                raise ValueError("economies that advance abreast need the same rules and growth states")
        self._populations = populations
        self._team = Team(
            Holdings(*(versions.ravel() for versions in _side_by_side([each.held for each in lanes]))),
            Ended(*_side_by_side([each.ledger.lives for each in lanes])),
            Calendar(*_side_by_side([each.calendar for each in lanes])),
            Paths(*_side_by_side([_paths(each) for each in lanes])),
            Alike.of([each.policy.family for each in lanes]),
        )
        self._chunk = Chunk._make([*aligned((2, WIDTH * CHUNK)), aligned(CHUNK), aligned(CHUNK, dtype=np.uint32)])

    def advance(self, draws: Draws) -> None:
        self._populations[0].require_fit(draws)
        _advance(self._team, self._populations[0].rules, draws, self._chunk)
        dates = slice(draws.first_quarter, draws.first_quarter + len(draws.ranks))
        for lane, each in enumerate(self._populations):
            each.ledger.productivity[dates] = draws.means[:, 0]
            each.ledger.income[dates] = self._team.paths.wage[dates, lane] * draws.means[:, 1]

    def hand_back(self) -> None:
        """The populations can then go on by themselves."""
        ours = *self._team.held, *self._team.lives, self._team.paths.consumption, self._team.paths.assets
        for lane, each in enumerate(self._populations):
            theirs = *each.held, *each.ledger.lives, each.ledger.consumption, each.ledger.assets
            for vector, versions in zip(theirs, ours, strict=True):
                vector[:] = versions.reshape(-1, WIDTH)[:, lane]


def _paths(population: Population) -> Paths:
    history, prices, ledger = population.history, population.prices, population.ledger
    gain, wage = prices.returns / history.growth[:-1], prices.wages * history.transitory[:-1]
    return Paths(gain, wage, ledger.consumption, ledger.assets)


def _side_by_side(economies: Sequence[Sequence[Array]]) -> list[Array]:
    """Each of their vectors, as [element, economy]."""
    return [
        np.stack(versions, axis=1, out=aligned((versions[0].size, WIDTH), dtype=versions[0].dtype))
        for versions in zip(*economies, strict=True)
    ]


@kernel(allocates=False)
def _advance(team: Team, rules: Rules, draws: Draws, chunk: Chunk) -> None:
    for q in range(draws.ranks.shape[0]):
        t = draws.first_quarter + q
        for lane in range(WIDTH):
            team.paths.gain[t, lane] *= _turn_over(team, lane, draws.dead[q], t, rules)
        for k in range(CHUNK):
            store(chunk.weight, WIDTH * k, load(team.calendar.weight, (t, 0)))
        spent, saved = _live(team, chunk, rules.risk_aversion, draws.productivity[q], draws.transitory[q], t)
        store(team.paths.consumption, (t, 0), spent)
        store(team.paths.assets, (t, 0), saved)


@kernel(inline=True)
def _turn_over(team: Team, k: int, dead: Indices, t: int, rules: Rules) -> float:
    """In economy k."""
    (assets, utility, scale, earlier, born), (number, value, last_weight), (states, log_P, weight, rescaled) = team[:3]
    held = Holdings(assets[k::WIDTH], utility[k::WIDTH], scale[k::WIDTH], earlier[k::WIDTH], born[k::WIDTH])
    lives = Ended(number[:, k], value[:, k], last_weight[:, k])
    calendar = Calendar(states[:, k], log_P[:, k], weight[:, k], rescaled[:, k])
    return turn_over(held, dead, t, team.paths.assets[t - 1, k] if t else rules.initial_assets, lives, rules, calendar)


@kernel(allocates=False)
def _live(team: Team, chunk: Chunk, rho: float, p: Array, theta: Array, t: int) -> tuple[Lanes, Lanes]:
    """A quarter of households who perceive the truth: c = p c_s(m/p), and at most m. Returns the means of c and a."""
    assets, utility, state = team.held.assets, team.held.utility, team.calendar.states[t, 0]
    gain, wage = load(team.paths.gain, (t, 0)), load(team.paths.wage, (t, 0))
    usual_gain, usual_wage = team.paths.gain[t, MIDDLE], team.paths.wage[t, MIDDLE]
    spent = saved = in_every_lane(0.0)
    for first in range(0, p.size, CHUNK):
        size = min(CHUNK, p.size - first)
        for k in range(size):
            h, a = np.uint64(first + k), assets[np.uint64(WIDTH * (first + k) + MIDDLE)]
            chunk.per_p[k] = 1 / p[h]
            chunk.start[k] = start_near(team.policies, state, usual_gain * a * chunk.per_p[k] + usual_wage * theta[h])
        for k in range(size):
            h, i = np.uint64(first + k), WIDTH * (first + k)
            m = gain * load(assets, i) + wage * (p[h] * theta[h])  # R a + W Θ θ p
            wanted = p[h] * from_each(team.policies, state, chunk.start[k], m * chunk.per_p[k])
            c = where(wanted < m, wanted, m)
            spent, saved = spent + c, saved + (m - c)
            store(assets, i, m - c)
            store(chunk.c, WIDTH * k, c)
        scale = 1 / (1 - rho) if rho != 1 else 1.0
        add_powers(utility, WIDTH * first, WIDTH * size, scale, chunk.weight, chunk.c, 1 - rho)  # u(c)
    return spent / p.size, saved / p.size
