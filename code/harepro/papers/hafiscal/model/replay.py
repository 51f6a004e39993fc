"""Our solution on the authors' own samples, which is what their printed digits show.

A replay is exact, so it has no standard error. The large samples and the histogram estimate the model better.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.inequality import Lorenz
from harepro.numerics.interpolation import interpolate_within
from harepro.numerics.portable import power
from harepro.numerics.streams import stream
from harepro.papers.hafiscal.model import draws, norway
from harepro.papers.hafiscal.model.cross_section import NEWBORN_ASSETS
from harepro.papers.hafiscal.model.effects import Difference, Effect
from harepro.papers.hafiscal.model.household import Prospect
from harepro.papers.hafiscal.model.income import EMPLOYED, FIRST_BENEFIT, Incomes
from harepro.papers.hafiscal.model.lottery import YEARS, spent_given
from harepro.papers.hafiscal.model.patience import Types
from harepro.papers.hafiscal.model.population import STATES, Batch, normal_law
from harepro.papers.hafiscal.model.recession import LATER_QUARTERS, Panel, Totals, baseline_history
from harepro.papers.hafiscal.model.sampling import Simulated
from harepro.papers.hafiscal.model.scenario import POLICIES, Expectation, Scenario, Stimulus
from harepro.papers.hafiscal.model.simulation import Slots, rules_of
from harepro.papers.hafiscal.model.wealth import FRACTIONS, Summary
from harepro.papers.hafiscal.parameters import GROUPS, Parameters
from harepro.support.caveats import NoAnswerError

#: The authors' numbers of households: in the US, before each type's is rounded down; in Norway, of each type.
STEADY_STATE, PANEL, NORWEGIANS = 50_000, 10_000, 5000
#: The first type's seed in the steady state of the whole population.
POPULATION_SEED = 100
#: They solve for Ĉ of one, and of this much more and less.
DEMAND_STEP = 0.2


def norwegian_moments(p: Parameters, policy: norway.Policy, splurge: float) -> norway.Moments:
    types = len(policy.nodes)
    law, rules = norway.law_of(p, types), policy.rules()
    slots = Slots.empty(norway.STATES * np.repeat(np.arange(types), NORWEGIANS))
    quarters = draws.norwegian_quarters(p, types, NORWEGIANS, after=4 * YEARS)
    for quarter in islice(quarters, p.norway_burn_in_quarters):
        slots.advance(law, rules, *quarter)
    wins = draws.winning_quarters(slots.row.size)
    spent = spent_given(law, rules, slots, wins, quarters, p.norway_lottery_prize, splurge)
    return norway.measure(p, slots, spent, np.ones((1, slots.row.size), dtype=bool))


# The US steady state


def wealth(p: Parameters, types: Types, splurge: float) -> Summary:
    """The authors simulate each group on its own, and then all again with other seeds."""
    count, kinds = p.discount_factor_types, np.array(types.groups)
    apart = _sample(p, types, STEADY_STATE, [k % count for k in _numbers(p, types)])
    together = _sample(p, types, STEADY_STATE, [POPULATION_SEED + k for k in _numbers(p, types)])
    own, everyone = (_burnt_in(p, types, each)[0] for each in (apart, together))
    groups = {group: own[np.flatnonzero(kinds[own.row // STATES] == group)] for group in p.shares}
    levels, curve = everyone.assets * everyone.permanent, _lorenz(everyone)
    return Summary(
        {group: 100 * (1 - splurge) * _median(each.assets) for group, each in groups.items()},
        {
            group: 100 * _lorenz(each).share_of_poorest(FRACTIONS)
            for group, each in (groups | {"all": everyone}).items()
        },
        {group: 100 * levels.sum(where=kinds[everyone.row // STATES] == group) / levels.sum() for group in groups},
        100 * np.diff(curve.share_of_poorest([0, 0.25, 0.5, 0.75, 1])),
    )


def _lorenz(slots: Slots) -> Lorenz:
    if not slots.assets.any():
        raise NoAnswerError("nobody saves in a group, so its wealth has no Lorenz curve: raise its beta_mean")
    return Lorenz.of(slots.assets * slots.permanent, np.ones(slots.row.size))


def _median(values: Array) -> float:
    return float(interpolate_within(0.5, np.arange(1, values.size + 1) / values.size, np.sort(values)))


def _numbers(p: Parameters, types: Types) -> list[int]:
    """Of the types, from the least patient dropout, whichever groups are left out."""
    count = p.discount_factor_types
    return [count * GROUPS.index(group) + k % count for k, group in enumerate(types.groups)]


def _sample(
    p: Parameters,
    types: Types,
    households: int,
    seeds: Sequence[int],
    income_seed: int = draws.INCOME_SEED,
    max_age: float = math.inf,
) -> list[draws.UsType]:
    sizes = np.maximum(np.floor(households * types.shares(p)), 1)
    members = zip(types.groups, sizes, seeds, strict=True)
    return [draws.UsType(p, group, int(size), seed, income_seed, max_age) for group, size, seed in members]


def _burnt_in(p: Parameters, types: Types, sample: Sequence[draws.UsType]) -> tuple[Slots, list[Indices]]:
    """All households, and the ages of each type's."""
    law, rules, parts, ages = normal_law(p, types), rules_of(types.policy), [], []
    for k, each in enumerate(sample):
        states, incomes, age = each.start()
        slots = Slots.empty(STATES * k + states)
        slots.assets[:], slots.permanent[:] = NEWBORN_ASSETS, incomes
        for history, age_after in each.burn_in():
            for quarter in zip(*history, strict=True):
                slots.advance(law, rules, *quarter)
            age = age_after
        parts.append(vars(slots).values())
        ages.append(age)
    return Slots(*map(np.concatenate, zip(*parts, strict=True))), ages


# The recession


class _OnThreeLevels(Scenario):
    """The authors' households do not solve for the Ĉ that they expect, but interpolate between levels of it."""

    def _expectation(self, incomes: Incomes, demand: float) -> Expectation:
        at_one, elasticity = super()._expectation(incomes, 1.0), self.p.ad_elasticity
        if demand == 1:
            return at_one
        gap = power(demand, 1 / elasticity) - 1
        at_next = super()._expectation(incomes, power(1 + math.copysign(DEMAND_STEP, gap), elasticity))

        def between(policy: Array, types: Indices) -> Prospect:
            ends = zip(vars(at_one(policy, types)).values(), vars(at_next(policy, types)).values(), strict=True)
            return Prospect(*(near + abs(gap) / DEMAND_STEP * (far - near) for near, far in ends))

        return between


@dataclass(frozen=True)
class Sample:
    """A panel of the authors' design, on the eve of the recession."""

    types: Types
    batch: Batch


def panel(p: Parameters, types: Types, other: int = 0) -> Sample:
    """With the authors' seeds, or with the `other`-th set of ours."""
    seeds, income_seed = _numbers(p, types), draws.INCOME_SEED
    if other:
        income_seed, *seeds = stream(p.seed, "hafiscal", "panel", other).integers(2**31, size=len(seeds) + 1).tolist()
    sample = _sample(p, types, PANEL, seeds, income_seed, p.max_age)
    (start, ages), dates = _burnt_in(p, types, sample), Scenario(p, types, Stimulus()).dates
    onset = start.copy()
    onset.row[(start.row % STATES == EMPLOYED) & np.concatenate([each.laid_off() for each in sample])] += FIRST_BENEFIT
    quarters = max(p.horizon, dates + LATER_QUARTERS)
    histories = [each.experiment(age, quarters) for each, age in zip(sample, ages, strict=True)]
    return Sample(types, Batch(start, onset, *map(np.hstack, zip(*histories, strict=True))))


def simulate(
    p: Parameters, sample: Sample, splurge: float, stimulus: Stimulus, mode: str, log_utility: bool = False
) -> Totals:
    """As `recession.simulate`."""
    return _totals(_panels(p, sample, splurge, [stimulus], log_utility)[0], mode)


def _panels(
    p: Parameters, sample: Sample, splurge: float, stimuli: Sequence[Stimulus], log_utility: bool = False
) -> list[Panel]:
    scenarios = {each: _OnThreeLevels(p, sample.types, each) for each in dict.fromkeys([Stimulus(), *stimuli])}
    baseline = baseline_history(scenarios[Stimulus()], sample.batch, splurge, lambda slots: slots.consumption)
    return [Panel(p, scenarios[each], sample.batch, splurge, baseline, log_utility) for each in stimuli]


def _totals(panel: Panel, mode: str) -> Totals:
    """The one sample stands twice, which makes every standard error zero."""
    sums, ratio = panel.live(mode)
    consumption, income, utility, logs = np.moveaxis(np.array([sums, sums]), -1, 0)
    households = np.full(2, panel.batch.start.row.size)
    return Totals(mode, consumption, income, utility, logs, Simulated(np.array([ratio, ratio])), households)


def with_other_seeds(p: Parameters, types: Types, splurge: float, other: int) -> dict[str, dict[str, float]]:
    """The multiplier and the welfare of each policy, with feedback, had the authors drawn another sample."""
    panels = _panels(p, panel(p, types, other), splurge, [Stimulus(), *map(Stimulus, POLICIES)])
    untreated, *treated = ({mode: _totals(each, mode) for mode in ("with_ad", "no_ad")} for each in panels)

    def difference(policy: str, mode: str) -> Difference:
        return Difference(p, policy, treated[POLICIES.index(policy)][mode], untreated[mode])

    effects = {policy: Effect(difference(policy, "with_ad"), difference(policy, "no_ad")) for policy in POLICIES}
    return {
        measure: {policy: float(getattr(effect, measure).value) for policy, effect in effects.items()}
        for measure in ("multiplier", "welfare")
    }
