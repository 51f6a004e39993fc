"""Who dies, who earns what and who updates, drawn in the authors' order from the authors' generator.

Each is dealt by a permutation, so that every event befalls exactly its share of the households. None depends on
prices or choices: any number of economies can advance on one set of draws.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.papers.sticky.model.economy import Shocks
from harepro.papers.sticky.model.storage import aligned
from harepro.papers.sticky.model.twister import Twister, integer, permute, restart, twister
from harepro.support.compilation import kernel

BLOCK = 160_000  # household-quarters drawn at a time: few enough to stay in the processor's cache


class Draws(NamedTuple):
    """A few quarters, as [quarter, slot]. A slot holds one household after another."""

    first_quarter: int
    #: The slots whose household is replaced at the start of the quarter.
    dead: Indices
    #: p/P, the idiosyncratic part of permanent productivity; and θ.
    productivity: Array
    transitory: Array
    #: Those with the lowest ranks update.
    ranks: Indices
    #: [quarter, 2]: the means of p/P and of θ p/P.
    means: Array
    event_seeds: Indices


class Deck(NamedTuple):
    """A card for each household, with the number of an event; and ψ and θ of each event."""

    cards: Indices
    psi: Array
    theta: Array


def head_count(share: float, households: int) -> int:
    """Rounds halves up, as the authors' Python 2 did."""
    return math.floor(share * households + 0.5)


class Dealer:
    """The stream of draws of one population."""

    def __init__(self, shocks: Shocks, households: int, death_probability: float, seed: int) -> None:
        self.households, self.quarter = households, 0
        ends = [head_count(share, households) for share in np.cumsum(shocks.probability)[:-1]]
        # One more card, for newborns, has no shock.
        copies = np.diff([0, *ends, households, households + 1])
        cards = np.repeat(np.arange(copies.size, dtype=np.uint16), copies)
        self._deck = Deck(cards, np.append(shocks.permanent, 1.0), np.append(shocks.transitory, 1.0))
        self._productivity = np.ones(households)
        self._generators = twister(seed), twister(0)
        self._scratch = aligned(households, dtype=np.uint32), aligned(households, dtype=np.uint32)
        quarters = max(BLOCK // households, 1)
        self._buffers: tuple[Array, ...] = (
            np.empty((quarters, head_count(death_probability, households)), dtype=np.uint32),
            aligned((quarters, households)),
            aligned((quarters, households)),
            aligned((quarters, households), dtype=np.uint32),
            np.empty((quarters, 2)),
            np.empty(quarters, dtype=np.int64),
        )
        for _ in range(2):
            integer(self._generators[0])

    def until(self, end: int) -> Iterator[Draws]:
        """The quarters before `end` that are not yet dealt, in blocks. Each block overwrites the last."""
        while self.quarter < end:
            draws = Draws(self.quarter, *(buffer[: end - self.quarter] for buffer in self._buffers))
            _deal(draws, self._deck, self._productivity, *self._generators, *self._scratch)
            self.quarter += len(draws.ranks)
            yield draws


@kernel
def _deal(
    draws: Draws, deck: Deck, productivity: Array, main: Twister, side: Twister, order: Indices, picks: Indices
) -> None:
    """The integers that are thrown away seeded draws that the authors' library made and this model does not use."""
    for q in range(draws.ranks.shape[0]):
        permute(main, order, picks)  # who dies
        _find_lowest(order, draws.dead[q])
        for _ in range(3):
            draws.event_seeds[q] = integer(main)
        restart(side, draws.event_seeds[q])
        permute(side, order, picks)  # who gets which card
        if draws.dead.size:
            integer(main)
        permute(main, draws.ranks[q], picks)  # who updates
        _apply_cards(draws, q, deck, order, productivity)


@kernel(inline=True)
def _find_lowest(order: Indices, out: Indices) -> None:
    found = 0
    for i in range(order.size):
        if order[i] < out.size:
            out[found] = i
            found += 1


@kernel(inline=True)
def _apply_cards(draws: Draws, q: int, deck: Deck, order: Indices, productivity: Array) -> None:
    """p′ = p ψ′. Newborns get the last card, as everyone does in the very first quarter."""
    households = order.size
    for newborn in draws.dead[q]:
        order[newborn], productivity[newborn] = households, 1.0
    for i in range(0 if draws.first_quarter + q else households):
        order[i] = households
    total = earned = 0.0
    for i in range(households):
        event = deck.cards[order[i]]
        p, theta = productivity[i] * deck.psi[event], deck.theta[event]
        draws.productivity[q, i], draws.transitory[q, i], productivity[i] = p, theta, p
        total, earned = total + p, earned + p * theta
    draws.means[q, 0], draws.means[q, 1] = total / households, earned / households
