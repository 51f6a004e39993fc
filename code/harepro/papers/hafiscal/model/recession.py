"""The panel through a recession of every length, with or without feedback from aggregate demand (section 2.3).

With Ĉ_t the ratio of consumption to its baseline while the recession lasts, households expect a recession in quarter t
to multiply all income by Ĉ_t^κ. In the authors' code the factor that they receive lags this by a quarter. Each batch of
households finds its own Ĉ, so that standard errors cover the noise in it too.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.elementary import power_of_each
from harepro.numerics.lanes import WIDTH
from harepro.numerics.portable import log, power
from harepro.numerics.products import dot, norm
from harepro.numerics.solvers import iterate
from harepro.papers.hafiscal.model.aftermath import Versions
from harepro.papers.hafiscal.model.population import Batch, Population, batch
from harepro.papers.hafiscal.model.sampling import BATCHES, Simulated, jackknife_sums
from harepro.papers.hafiscal.model.scenario import Scenario, Stimulus
from harepro.papers.hafiscal.model.simulation import Rules, Slots
from harepro.papers.hafiscal.parameters import Parameters
from harepro.support.errors import ConvergenceError

#: No recession; then one with no feedback, with its first round only, and with all of it.
MODES = ("normal", "no_ad", "first_round", "with_ad")
#: The last level of demand is the mean over this many quarters after the dated ones.
LATER_QUARTERS = 9
RUNAWAY, MOST_ROUNDS = 10, 100
#: If a larger share of recessions outlasts the authors' longest, longer ones are simulated.
MOST_LONGER = 0.2


@dataclass(frozen=True)
class Totals:
    """Sums over households, as (samples, recession lengths, quarters). Normal times have one length."""

    mode: str
    consumption: Array
    income: Array
    #: u(C), each household weighted by 1/u′ of its consumption in the baseline.
    utility: Array
    #: ln C, unweighted; zero unless asked for.
    log_utility: Array
    #: Ĉ.
    consumption_ratio: Simulated
    #: (samples,)
    households: Array


@dataclass(frozen=True)
class Panel:
    """One batch under one policy."""

    p: Parameters
    scenario: Scenario
    batch: Batch
    splurge: float
    #: (quarters, slots) consumption with no recession and no policy.
    baseline: Array
    log_utility: bool

    def live(self, mode: str, guess: Array | None = None) -> tuple[Array, Array]:
        """The four sums of `Totals`, on the last axis; and Ĉ."""
        ratio = np.ones(self.scenario.dates + 1)
        if mode == "first_round":
            ratio = self.implied_ratio(ratio)
        elif mode == "with_ad":
            ratio = self.consistent_ratio(ratio if guess is None else guess)
        return self.normal_times() if mode == "normal" else self.recessions(ratio), ratio

    def normal_times(self) -> Array:
        slots = self.batch.start.copy()
        return np.array([[self._measured(slots, t, None, 1.0) for t in range(self.p.horizon)]])

    def recessions(self, ratio: Array) -> Array:
        """(lengths, quarters, 4). One recession goes on, and after each quarter a version of the panel leaves it."""
        p, (rules, demand) = self.p, self._beliefs(ratio)
        out = np.empty((longest_simulated(p), p.horizon, 4))
        lasting, lengths = self.batch.onset.copy(), min(len(out), p.horizon)
        ended = Versions.of(lasting.row.size, self.splurge, 1 - p.risk_aversion, recorded=self.log_utility)
        for first in range(0, lengths, WIDTH):
            leavers = []
            for last in range(first, min(first + WIDTH, lengths)):
                out[last:, last] = self._measured(lasting, last, rules, self._received(demand, last))
                leavers.append(lasting.copy())
            if first + 1 < p.horizon:
                for lane, quarters in enumerate(self._aftermaths(ended, leavers, first, demand)[: len(leavers)]):
                    out[first + lane, first + lane + 1 :] = quarters[lane:]
        return out

    def implied_ratio(self, ratio: Array) -> Array:
        """The Ĉ that results when `ratio` is believed and paid."""
        (rules, demand), slots, dates = self._beliefs(ratio), self.batch.onset.copy(), self.scenario.dates
        quarters = dates + LATER_QUARTERS
        spent = [self._advance(slots, t, rules, self._received(demand, t))[0] for t in range(quarters)]
        path = spent / self._usual_spending[:quarters]
        return np.append(path[:dates], path[dates:].mean())

    def consistent_ratio(self, guess: Array) -> Array:
        """The Ĉ that implies itself."""
        name, advice = "aggregate demand", "lower ad_elasticity"

        def step(ratio: Array) -> tuple[Array, float]:
            implied = self.implied_ratio(ratio)
            if (change := norm(implied - ratio)) >= RUNAWAY:
                raise ConvergenceError(name, change, advice)
            return implied, change

        return iterate(step, guess, tolerance=self.p.demand_tolerance, most=MOST_ROUNDS, name=name, advice=advice)

    def _beliefs(self, ratio: Array) -> tuple[list[Rules], Array]:
        if (ratio == 1).all():
            return self.scenario.rules_without_feedback, ratio
        demand = power(ratio, self.p.ad_elasticity)
        return self.scenario.recession_rules(demand), demand

    def _received(self, demand: Array, t: int) -> float:
        return demand[min(max(t - self.p.ad_lagged, 0), demand.size - 1)]

    def _advance(self, slots: Slots, t: int, recession: list[Rules] | None, demand: float) -> tuple[float, float]:
        scenario, batch = self.scenario, self.batch
        return slots.advance(
            scenario.law(t, recession is not None),
            scenario.normal_rules(t) if recession is None else recession[min(t, len(recession) - 1)],
            batch.draws[t],
            batch.newborns[t],
            splurge=self.splurge,
            demand=demand,
            bonus=scenario.bonus(t, slots.permanent),
        )

    def _measured(self, slots: Slots, t: int, recession: list[Rules] | None, demand: float) -> tuple[float, ...]:
        totals, curvature = self._advance(slots, t, recession, demand), 1 - self.p.risk_aversion
        logs = log(slots.consumption) if self.log_utility or not curvature else np.zeros(0)
        utility = power_of_each(slots.consumption, curvature) if curvature else logs
        return *totals, dot(utility, self._weights[t]) / (curvature or 1), logs.sum() if self.log_utility else 0.0

    def _aftermaths(self, ended: Versions, leavers: list[Slots], first: int, demand: Array) -> Array:
        """`_measured` for each lane and each quarter after `first`. Lane k's recession lasted until `first` + k."""
        scenario, batch, sums, logs = self.scenario, self.batch, [], []
        for lane, t in enumerate(range(first + 1, self.p.horizon)):
            lingering = np.ones(WIDTH)
            if lane < len(leavers):
                ended.restart(lane, leavers[lane])
                lingering[lane:] = self._received(demand, t) if self.p.ad_lagged else 1.0
            law, rules = scenario.law(t, recession=False), scenario.normal_rules(t)
            sums.append(ended.advance(law, rules, batch.draws[t], batch.newborns[t], lingering, self._weights[t]))
            logs.append(ended.log_consumption() if self.log_utility else np.zeros(WIDTH))
        return np.concatenate([ended.totals(sums), np.transpose(logs)[..., None]], axis=-1)

    @cached_property
    def _usual_spending(self) -> Array:
        return self.baseline.sum(axis=1)

    @cached_property
    def _weights(self) -> list[Array]:
        return [1 / power_of_each(each, -self.p.risk_aversion) for each in self.baseline[: self.p.horizon]]


def share_longer(p: Parameters, quarters: int) -> float:
    return power(1 - 1 / p.recession_length, quarters)


def longest_simulated(p: Parameters) -> int:
    """Seven mean lengths leave out one recession in a thousand. Those beyond the horizon cost nothing more."""
    if p.longest_recession == Parameters.longest_recession and share_longer(p, p.longest_recession) > MOST_LONGER:
        return round(7 * p.recession_length)
    return p.longest_recession


def simulate(
    p: Parameters, population: Population, splurge: float, stimulus: Stimulus, mode: str, log_utility: bool = False
) -> Totals:
    """`mode` is one of `MODES`."""
    scenario, nothing = (Scenario(p, population.types, each) for each in (stimulus, Stimulus()))
    sums: list[Array] = []
    ratios: list[Array] = []
    for number in range(BATCHES):
        part = batch(p, population, number, max(p.horizon, scenario.dates + LATER_QUARTERS))
        baseline = baseline_history(nothing, part, splurge, lambda slots: slots.consumption)
        own, ratio = Panel(p, scenario, part, splurge, baseline, log_utility).live(mode, ratios[-1] if ratios else None)
        sums.append(own)
        ratios.append(ratio)
    consumption, income, utility, logs = np.moveaxis(jackknife_sums(np.array(sums)), -1, 0)
    batches = jackknife_sums(np.ones(BATCHES))
    mean_ratio = Simulated(jackknife_sums(np.array(ratios)) / batches[:, None])
    return Totals(mode, consumption, income, utility, logs, mean_ratio, batches * population.ages.size / BATCHES)


def baseline_history(nothing: Scenario, part: Batch, splurge: float, record: Callable[[Slots], Array]) -> Array:
    """What `record` picks from the slots in each quarter, with no recession and no policy."""
    slots = part.start.copy()
    history = np.empty((len(part.draws), *record(slots).shape))
    for t, (draws, newborns) in enumerate(zip(part.draws, part.newborns, strict=True)):
        slots.advance(nothing.law(t, recession=False), nothing.normal_rules(t), draws, newborns, splurge=splurge)
        history[t] = record(slots)
    return history
