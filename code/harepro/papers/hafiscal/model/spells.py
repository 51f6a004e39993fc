"""Spending in a long spell out of work (section 3.3.4): from the last wage to the third quarter of no benefits."""

from dataclasses import dataclass

import numpy as np

from harepro.numerics.arrays import Array
from harepro.papers.hafiscal.model.income import NO_BENEFITS
from harepro.papers.hafiscal.model.population import STATES, Population, batch
from harepro.papers.hafiscal.model.recession import baseline_history
from harepro.papers.hafiscal.model.sampling import BATCHES, Simulated, jackknife_sums
from harepro.papers.hafiscal.model.scenario import Scenario, Stimulus
from harepro.papers.hafiscal.model.simulation import Slots
from harepro.papers.hafiscal.parameters import Parameters
from harepro.support.caveats import NoAnswerError

BEFORE, AFTER = 3, 3
AT_LIMIT = 0.005


@dataclass(frozen=True)
class Spells:
    """Means over the spells, by quarter. Levels are over the p of the spell's first quarter."""

    consumption: Simulated
    income: Simulated
    #: The share with almost no assets. As in the authors' code, a is divided by p although it is a ratio already.
    at_limit: Simulated
    count: int

    @property
    def drop_at_expiry(self) -> Simulated:
        """Of consumption, in percent."""
        return Simulated(100 * (1 - self.consumption.samples[:, BEFORE] / self.consumption.samples[:, BEFORE - 1]))


def spell_profile(p: Parameters, population: Population, splurge: float) -> Spells:
    def record(slots: Slots) -> Array:
        return np.array([slots.consumption, slots.income, slots.assets, slots.permanent, slots.row % STATES])

    nothing, sums = Scenario(p, population.types, Stimulus()), []
    for number in range(BATCHES):
        history = baseline_history(nothing, batch(p, population, number, p.horizon), splurge, record)
        windows = np.lib.stride_tricks.sliding_window_view(history.transpose(1, 0, 2), BEFORE + AFTER, axis=1)
        exhausted = windows[-1] == NO_BENEFITS
        consumption, income, assets, permanent, _ = windows[
            :, ~exhausted[..., BEFORE - 1] & exhausted[..., BEFORE:].all(-1)
        ]
        scale = permanent[:, :1]
        sums.append(
            np.sum([consumption / scale, income / scale, assets / scale < AT_LIMIT, np.ones(assets.shape)], axis=1)
        )
    consumption, income, at_limit, count = jackknife_sums(np.array(sums)).transpose(1, 0, 2)
    if not count.all():
        raise NoAnswerError("too few spells outlast benefits to average: raise unemployment_spell or panel_households")
    return Spells(
        Simulated(consumption / count), Simulated(income / count), Simulated(at_limit / count), int(count[0, 0])
    )
