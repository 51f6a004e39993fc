"""The authors' own random draws, made again from their seeds, in the form that `Slots.advance` takes.

Each type of household has a generator, which seeds a new one for each purpose in each quarter, and its own copy of one
generator of income shocks. So the types share those shocks. What the authors draw and never use must be drawn here
too, to keep the streams in step. Their package is llorracc/HAFiscal-QE at 1db83227, with econ-ark 0.14.1.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from harepro.numerics import pcg
from harepro.numerics.arrays import Array, Indices
from harepro.numerics.portable import exp, power
from harepro.numerics.rounding import rounded
from harepro.papers.hafiscal.model import norway
from harepro.papers.hafiscal.model.income import EMPLOYED, FIRST_BENEFIT, us_chain
from harepro.papers.hafiscal.model.population import BELOW_ONE, NORMAL_DRAWS
from harepro.papers.hafiscal.parameters import Parameters
from harepro.support.compilation import kernel

INCOME_SEED, LOTTERY_SEED = 763607780, 55
#: Every seed that is drawn lies below this.
SEEDS = 2**31 - 1
#: A birth takes three seeds, even if nobody is born. The second is that of permanent income.
SEEDS_OF_A_BIRTH, OF_INCOME = 3, 1
#: The most quarters of a burn-in that are held in memory.
STRETCH = 50


class History(NamedTuple):
    """Each is (quarters, slots)."""

    draws: Array
    newborns: Array


@dataclass(frozen=True)
class UsType:
    """The households of one type."""

    p: Parameters
    group: str
    size: int
    seed: int
    income_seed: int
    max_age: float

    def start(self) -> tuple[Indices, Array, Indices]:
        """Each slot's state of employment, p and age, before the first quarter."""
        p, size = self.p, self.size
        *birth, of_states, of_ages = _seeds(_generator(self.seed), SEEDS_OF_A_BIRTH + 2)
        states = FIRST_BENEFIT * (_generator(of_states).random(size) > 1 - p.of("unemployment_rate", self.group))
        alive = np.cumsum(power(p.survival_probability, np.arange(p.burn_in_quarters + 1)))
        ages = np.searchsorted(alive / alive[-1], _generator(of_ages).random(size))
        return states, self._incomes([birth[OF_INCOME]], np.ones((1, size), dtype=bool))[0], ages

    def burn_in(self) -> Iterator[tuple[History, Indices]]:
        """A stretch at a time, with the ages after it."""
        own, shocks = self._after(SEEDS_OF_A_BIRTH + 2), pcg.generator(self.income_seed)
        (states, incomes, ages), chain = self.start(), us_chain(self.p, [self.group])
        for left in range(self.p.burn_in_quarters, 0, -STRETCH):
            just_born = ages == 0
            dead, births, jobs, ages = self._lives(own, ages, min(left, STRETCH))
            newborns = self._incomes(births, dead)
            newborns[0] += incomes * (just_born & ~dead[0])
            pairs = _shocks_in_work(shocks, jobs, chain.to_work[0], chain.onward, states)
            yield History(self._joined(pairs, jobs), newborns), ages

    def experiment(self, ages: Indices, quarters: int) -> History:
        dead, _, jobs, _ = self._lives(self._after(SEEDS_OF_A_BIRTH), ages, quarters)
        births = _seeds(self._restarted(), quarters * SEEDS_OF_A_BIRTH)[OF_INCOME::SEEDS_OF_A_BIRTH]
        return History(self._joined(_generator(self.income_seed).random(jobs.shape), jobs), self._incomes(births, dead))

    def laid_off(self) -> Array:
        """Who would lose a job at the onset of a recession."""
        own, rate = self._restarted(), self.p.of("unemployment_rate", self.group)
        luck = own.permutation(_generator(*_seeds(own, 1)).random(self.size))
        return luck > 1 - rate * (self.p.recession_unemployment_multiple - 1) / (1 - rate)

    def _restarted(self) -> np.random.Generator:
        own = _generator(self.seed)
        _seeds(own, SEEDS_OF_A_BIRTH)
        return own

    def _after(self, seeds: int) -> Indices:
        """The type's generator, for kernels, once it has given so many."""
        own = pcg.generator(self.seed)
        for _ in range(seeds):
            pcg.integer_below(own, SEEDS)
        return own

    def _lives(self, own: Indices, ages: Indices, quarters: int) -> tuple[Array, list[int], Array, Indices]:
        """Each quarter's deaths, seed of newborns' incomes and uniforms of employment; and the ages at the end."""
        dead, jobs, ages = np.empty((quarters, self.size), dtype=bool), np.empty((quarters, self.size)), ages.copy()
        births = _live(own, 1 - self.p.survival_probability, float(self.max_age), ages, dead, jobs)
        return dead, births.tolist(), jobs, ages

    def _incomes(self, seeds: list[int], born: Array) -> Array:
        """Newborns' p, and 0 elsewhere."""
        median, spread = (self.p.of(name, self.group) for name in ("newborn_income", "newborn_log_income_sd"))
        incomes = np.zeros(born.shape)
        incomes[born] = median * exp(spread * _normals(seeds, np.count_nonzero(born, axis=1)))
        return incomes

    def _joined(self, shocks: Array, jobs: Array) -> Array:
        pairs = self.p.shock_nodes * self.p.shock_nodes
        return np.minimum((np.floor(pairs * shocks) + jobs) / pairs, BELOW_ONE)


@kernel
def _live(own: Indices, death_rate: float, max_age: float, ages: Indices, dead: Array, jobs: Array) -> Indices:
    """Fills `dead` and `jobs`, moves `ages` on, and returns the seeds of newborns' incomes."""
    births, luck = np.empty(len(dead), dtype=np.int64), np.empty(own.size, dtype=np.uint64)
    for t in range(len(dead)):
        pcg.reseed(luck, pcg.integer_below(own, SEEDS))
        for i in range(ages.size):
            dead[t, i] = (pcg.uniform(luck) < death_rate) | (ages[i] >= max_age)
            ages[i] = 1 if dead[t, i] else ages[i] + 1
        for purpose in range(SEEDS_OF_A_BIRTH):
            seed = pcg.integer_below(own, SEEDS)
            if purpose == OF_INCOME:
                births[t] = seed
        pcg.reseed(luck, pcg.integer_below(own, SEEDS))
        for i in range(ages.size):
            jobs[t, i] = pcg.uniform(luck)
        for _ in range(2):
            pcg.skip_permutation(own, ages.size)
    return births


@kernel
def _shocks_in_work(shocks: Indices, jobs: Array, to_work: Array, onward: Indices, states: Indices) -> Array:
    """Only those in work draw shocks. `states` move on."""
    out = np.empty(jobs.shape)
    for t in range(len(jobs)):
        for i in range(states.size):
            works = jobs[t, i] < to_work[states[i]]
            out[t, i], states[i] = (pcg.uniform(shocks), EMPLOYED) if works else (0.0, onward[states[i]])
    return out


def norwegian_quarters(p: Parameters, types: int, size: int, after: int) -> Iterator[tuple[Array, Array]]:
    """The draws and newborns of `size` households a type: in each quarter of the burn-in, and in `after` more."""
    own, shocks = [_generator(k) for k in range(types)], [_generator(INCOME_SEED) for _ in range(types)]
    nodes, rate, psi = p.norway_shock_nodes, p.norway_unemployment_rate, norway.law_of(p, types).permanent
    for each in own:
        _seeds(each, 2)
    quarters = np.arange(-p.norway_burn_in_quarters, after)
    for t, income in zip(quarters, norway.cohort_income(p, quarters), strict=True):
        born = np.array([_deaths(p, _seeds(each, 3)[0], size) for each in own]) | (t == -p.norway_burn_in_quarters)
        luck = np.array([each.random(size) for each in shocks])
        luck[born] = np.concatenate([each.random(count) for each, count in zip(shocks, born.sum(axis=1), strict=True)])
        # One uniform picks ψ, and what is left of it unemployment or else ξ.
        permanent = np.floor(nodes * luck.ravel())
        rest = nodes * luck.ravel() - permanent
        pair = nodes * permanent + np.floor(nodes * np.maximum(rest - rate, 0) / (1 - rate))
        job = np.where(rest < rate, 1 - rate / 2, (1 - rate) / 2)
        yield (pair + job) / psi.size, born.ravel() * income * psi[pair.astype(np.int64)]


def winning_quarters(count: int) -> Indices:
    """Python's `randint(0, 3)`, which takes three leading bits of the Mersenne twister until they are below four."""
    bits = np.random.RandomState([LOTTERY_SEED]).randint(2**32, size=3 * count + 100, dtype=np.uint32) >> 29
    return bits[bits < 4][:count]


def _generator(seed: int) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64(seed))


def _seeds(parent: np.random.Generator, count: int) -> list[int]:
    return parent.integers(SEEDS, size=count).tolist()


def _deaths(p: Parameters, seed: int, size: int) -> Array:
    return _generator(seed).random(size) < 1 - p.survival_probability


@rounded(**NORMAL_DRAWS)
def _normals(seeds: list[int], counts: Indices) -> Array:
    random, draws = _generator(0), [np.empty(0)]
    for seed, count in zip(seeds, counts.tolist(), strict=True):
        if count:
            random.bit_generator.state = pcg.for_numpy(pcg.generator(seed))
            draws.append(random.standard_normal(count))
    return np.concatenate(draws)
