"""Samples of US households: for the lottery (section 3.3.4), and for the recession, where lives end at `max_age`."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.portable import exp, power
from harepro.numerics.rounding import rounded
from harepro.numerics.streams import stream
from harepro.papers.hafiscal.model.income import EMPLOYED, FIRST_BENEFIT, NO_BENEFITS, shock_pairs, us_chain
from harepro.papers.hafiscal.model.patience import Types
from harepro.papers.hafiscal.model.sampling import BATCHES, batch_types, even_uniform, even_uniforms, stratified_ages
from harepro.papers.hafiscal.model.simulation import Law, Slots, live_through, rules_of
from harepro.papers.hafiscal.parameters import Parameters
from harepro.support.compilation import kernel

STATES = NO_BENEFITS + 1
BOTH_STATES = np.uint16(STATES * STATES)
WORKING = np.arange(STATES) == EMPLOYED
JOB_STRIDE, SHOCK_STRIDE = (math.sqrt(5) - 1) / 2, math.sqrt(2) - 1
BELOW_ONE = np.nextafter(1, 0)
#: numpy draws their tails with the C library's logarithm.
NORMAL_DRAWS: dict[str, Any] = {"digits": 6, "noise": 5e-16, "scale": 1}


@dataclass(frozen=True)
class Population:
    """The panel on the eve of the recession."""

    types: Types
    slots: Slots
    ages: Indices


@dataclass(frozen=True)
class Batch:
    """One independent part of the panel, with the draws that every scenario shares."""

    start: Slots
    #: The same, after the onset of a recession.
    onset: Slots
    #: (quarters, slots), as in `Slots.advance`.
    draws: Array
    newborns: Array


def starting_population(p: Parameters, types: Types, households: int) -> Population:
    random = stream(p.seed, "hafiscal", "population")
    return Population(types, *cross_section_sample(p, types, households, _ages_after(p, p.burn_in_quarters), random))


def batch(p: Parameters, population: Population, number: int, quarters: int) -> Batch:
    size = population.ages.size // BATCHES
    part = slice(number * size, (number + 1) * size)
    start, ages = population.slots[part], population.ages[part]
    order = np.lexsort((start.permanent, start.row // STATES))
    start, ages, types = start[order], ages[order], population.types
    shocks, births = (stream(p.seed, "hafiscal", purpose, number) for purpose in ("shocks", "births"))
    onset = _at_onset(p, types, start, shocks)
    newborns, (dates, dead, luck) = np.zeros((quarters, size)), _births(p, ages, quarters, births)
    newborns[dates, dead] = _incomes_at_birth(p, types, start.row[dead] // STATES, luck)
    return Batch(start, onset, _draws(p, types, start, onset, quarters, shocks), newborns)


@rounded(**NORMAL_DRAWS)
def _births(p: Parameters, ages: Indices, quarters: int, random: np.random.Generator) -> list[Array]:
    """The quarter and slot of each birth, and its standard normal draw."""
    births = []
    for t in range(quarters):
        dead = np.flatnonzero((random.random(ages.size) >= p.survival_probability) | (ages >= p.max_age))
        births.append((np.full(dead.size, t), dead, random.standard_normal(dead.size)))
        ages = ages + 1
        ages[dead] = 1
    return [np.concatenate(each) for each in zip(*births, strict=True)]


def death_rates(p: Parameters, quarters: int) -> Array:
    """The share replaced in each of the experiment's first quarters."""
    return np.array([_ages_after(p, p.burn_in_quarters + 1 + t)[0] for t in range(quarters)])


def cross_section_sample(
    p: Parameters, types: Types, households: int, age_shares: Array, random: np.random.Generator
) -> tuple[Slots, Indices]:
    """Households and their ages. Nobody has lived for longer than the burn-in, whatever their age counter says."""
    kinds = batch_types(types.shares(p), households)
    ages = stratified_ages(kinds, age_shares, random)
    thresholds = np.cumsum(us_chain(p, types.groups).stationary, axis=1)[kinds, :-1]
    rows = STATES * kinds + (random.random((kinds.size, 1)) >= thresholds).sum(axis=1)
    lived = np.minimum(ages, p.burn_in_quarters)
    incomes = _incomes_at_birth(p, types, kinds, _normal_draws(random, kinds.size))
    return live_through(normal_law(p, types), rules_of(types.policy), rows, lived, incomes, random), ages


def newborns_of_a_quarter(p: Parameters, types: Types, kinds: Indices, random: np.random.Generator) -> Array:
    """As in `Slots.advance`, with no limit to age."""
    incomes, (dead, luck) = np.zeros(kinds.size), _deaths(p, kinds.size, random)
    incomes[dead] = _incomes_at_birth(p, types, kinds[dead], luck)
    return incomes


@rounded(**NORMAL_DRAWS)
def _deaths(p: Parameters, slots: int, random: np.random.Generator) -> tuple[Indices, Array]:
    """The slots whose holders die, and their successors' standard normal draws."""
    luck, dead = random.standard_normal(slots), np.flatnonzero(random.random(slots) >= p.survival_probability)
    return dead, luck[dead]


def _incomes_at_birth(p: Parameters, types: Types, kinds: Indices, luck: Array) -> Array:
    return types.each(p, "newborn_income")[kinds] * exp(types.each(p, "newborn_log_income_sd")[kinds] * luck)


@rounded(**NORMAL_DRAWS)
def _normal_draws(random: np.random.Generator, count: int) -> Array:
    return random.standard_normal(count)


def us_shocks(p: Parameters) -> tuple[Array, Array]:
    return shock_pairs(p.shock_nodes, p.permanent_shock_variance, p.transitory_shock_variance)


def us_pay(p: Parameters, wage: float = 1.0) -> Array:
    """Mean θ in each state."""
    return np.array([wage, p.benefit_replacement, p.benefit_replacement, p.no_benefit_replacement])


def normal_law(p: Parameters, types: Types) -> Law:
    """Normal times as households believe them to be: p grows by Γ in every state."""
    growth = types.each(p, "income_growth")[:, None]
    return Law.of(
        us_chain(p, types.groups),
        us_shocks(p),
        p.interest_factor,
        sure_growth=growth * ~WORKING,
        risky_growth=growth * WORKING,
        pay=us_pay(p),
    )


def _at_onset(p: Parameters, types: Types, start: Slots, random: np.random.Generator) -> Slots:
    """Before quarter 0's transition, enough of the employed lose their jobs to reach the recession's rate."""
    rate, (kinds, states) = types.each(p, "unemployment_rate"), np.divmod(start.row, STATES)
    hit = rate * (p.recession_unemployment_multiple - 1) / (1 - rate)
    luck, slots = even_uniforms(np.argsort(states, kind="stable"), JOB_STRIDE, random), start.copy()
    slots.row[(states == EMPLOYED) & (luck < hit[kinds])] += FIRST_BENEFIT
    return slots


def _draws(
    p: Parameters, types: Types, start: Slots, onset: Slots, quarters: int, random: np.random.Generator
) -> Array:
    """Any one slot's draws are independent uniforms. Across slots they are spread evenly, which cuts the noise.

    They are spread among those who are alike in type, in p, and in their states in normal times and in a recession.
    """
    normal, recession = (us_chain(p, types.groups, each) for each in (False, True))
    # A slot's case is its type, its state in normal times and its state in a recession.
    kinds, in_normal, in_recession = np.array([*np.ndindex(len(types.groups), STATES, STATES)]).T
    to_work = np.column_stack([normal.to_work[kinds, in_normal], recession.to_work[kinds, in_recession]])
    onward = np.column_stack([STATES * normal.onward[in_normal], recession.onward[in_recession]]).astype(np.uint16)
    cases, draws = STATES * start.row + onset.row % STATES, np.empty((quarters, start.row.size))
    for quarter in draws:
        _spread_evenly(random.random(), random.random(), p.shock_nodes * p.shock_nodes, cases, to_work, onward, quarter)
    return draws


@kernel
def _spread_evenly(
    first_job: float, first_shock: float, pairs: int, cases: Indices, to_work: Array, onward: Indices, draws: Array
) -> None:
    """One quarter of `even_uniforms`, in order of the two states, which then move on."""
    rank, job, others = np.empty(draws.size), np.empty(draws.size), np.empty(draws.size, dtype=np.uint32)
    places, count = np.zeros(BOTH_STATES + 1, dtype=np.int64), 0
    for i in range(draws.size):  # most are in work either way, and come first
        rank[i], others[np.uint64(count)] = i - count, i
        count += cases[i] % BOTH_STATES != 0
    places[1] = draws.size - count
    for k in range(count):
        places[cases[others[k]] % BOTH_STATES + 1] += 1
    for alike in range(1, places.size):
        places[alike] += places[alike - 1]
    for k in range(count):
        alike = cases[others[k]] % BOTH_STATES
        rank[others[k]], places[alike] = places[alike], places[alike] + 1
    for i in range(draws.size):
        job[i], shock = even_uniform(first_job, JOB_STRIDE, rank[i]), even_uniform(first_shock, SHOCK_STRIDE, rank[i])
        draws[i] = min((np.floor(pairs * shock) + job[i]) / pairs, BELOW_ONE)
    for i in range(draws.size):
        case = cases[i]
        states = onward[case, 0] * (job[i] >= to_work[case, 0]) + onward[case, 1] * (job[i] >= to_work[case, 1])
        cases[i] = case - case % BOTH_STATES + states


def _ages_after(p: Parameters, quarters: int) -> Array:
    """The shares aged 1, 2, ... The counters start geometric on 0..burn-in, so many are over the limit at once.

    That cohort's echo returns every `max_age` quarters, which at the paper's values is the recession's first.
    """
    shares = power(p.survival_probability, np.arange(p.burn_in_quarters + 1))
    shares /= shares.sum()
    for _ in range(quarters):
        shares = np.append(0, p.survival_probability * shares[: p.max_age])
        shares[1] += 1 - shares.sum()
    return shares[1:]
