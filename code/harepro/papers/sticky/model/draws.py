"""Who dies, who earns what and who updates, drawn in the authors' order from the authors' generator.

Each is dealt by a permutation, so that every event befalls exactly its share of the households. None depends on
prices or choices: any number of economies can advance on one set of draws.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.lanes import WIDTH, four_from, group, in_every_lane, total
from harepro.numerics.storage import aligned
from harepro.papers.sticky.model.economy import Shocks
from harepro.papers.sticky.model.twister import (
    Twister,
    draw_picks,
    find_first_cards,
    integer,
    restart,
    shuffle,
    twister,
)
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
    #: For each household, the number of an event.
    cards: Indices
    #: ψ, θ and two spare places for each event. A last one has no shock.
    shocks: Array


class Hand(NamedTuple):
    """Scratch space for a quarter."""

    events: Indices
    picks: Indices
    marked: Indices


def head_count(share: float, households: int) -> int:
    """Rounds halves up, as the authors' Python 2 did."""
    return math.floor(share * households + 0.5)


class Dealer:
    """The stream of draws of one population."""

    def __init__(self, shocks: Shocks, households: int, death_probability: float, seed: int) -> None:
        self.households, self.quarter = households, 0
        ends = [head_count(share, households) for share in np.cumsum(shocks.probability)[:-1]]
        copies, table = np.diff([0, *ends, households]), aligned((len(ends) + 2, 4), 1)
        table[:-1, 0], table[:-1, 1] = shocks.permanent, shocks.transitory
        number = np.uint16 if households <= 2**16 else np.uint32  # the shuffles are quicker in less of the cache
        self._deck = Deck(np.repeat(np.arange(copies.size, dtype=number), copies), table.ravel())
        self._productivity = aligned(households, 1)
        self._generators = twister(seed), twister(0)
        self._hand = Hand(*(aligned(households, dtype=each) for each in (number, np.uint32, np.uint8)))
        quarters = max(BLOCK // households, 1)
        self._buffers: tuple[Array, ...] = (
            np.empty((quarters, head_count(death_probability, households)), dtype=np.uint32),
            aligned((quarters, households)),
            aligned((quarters, households)),
            aligned((quarters, households), dtype=number),
            np.empty((quarters, 2)),
            np.empty(quarters, dtype=np.int64),
        )
        for _ in range(2):
            integer(self._generators[0])

    def until(self, end: int) -> Iterator[Draws]:
        """The quarters before `end` that are not yet dealt, in blocks. Each block overwrites the last."""
        while self.quarter < end:
            draws = Draws(self.quarter, *(buffer[: end - self.quarter] for buffer in self._buffers))
            _deal(draws, self._deck, self._productivity, *self._generators, self._hand)
            self.quarter += len(draws.ranks)
            yield draws


@kernel(allocates=False)
def _deal(draws: Draws, deck: Deck, productivity: Array, main: Twister, side: Twister, hand: Hand) -> None:
    """The integers that are thrown away seeded draws that the authors' library made and this model does not use."""
    events, picks, marked = hand
    for q in range(draws.ranks.shape[0]):
        draw_picks(main, picks)  # who dies
        find_first_cards(picks, marked, draws.dead[q])
        for _ in range(3):
            draws.event_seeds[q] = integer(main)
        restart(side, draws.event_seeds[q])
        draw_picks(side, picks)  # who gets which card
        for i in range(events.size):
            events[i] = deck.cards[i]
        shuffle(events, picks)
        _apply_events(draws, q, deck, events, productivity)
        if draws.dead.size:
            integer(main)
        draw_picks(main, picks)  # who updates
        for i in range(picks.size):
            draws.ranks[q, i] = i
        shuffle(draws.ranks[q], picks)


@kernel(inline=True)
def _apply_events(draws: Draws, q: int, deck: Deck, events: Indices, productivity: Array) -> None:
    """p′ = p ψ′. Newborns get the last event, as everyone does in the very first quarter."""
    households, no_shock = events.size, deck.shocks.size // 4 - 1
    for newborn in draws.dead[q]:
        events[newborn], productivity[newborn] = no_shock, 1.0
    for k in range(0 if draws.first_quarter + q else households):
        events[k] = no_shock
    potential = earned = in_every_lane(0.0)
    for first in range(0, households, WIDTH):
        i = group(first, households)
        psi, theta, _, _ = four_from(deck.shocks, events[i])
        p = productivity[i] * psi
        draws.productivity[q][i], draws.transitory[q][i], productivity[i] = p, theta, p
        potential, earned = potential + p, earned + p * theta
    draws.means[q, 0], draws.means[q, 1] = total(potential) / households, total(earned) / households
