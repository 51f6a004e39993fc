"""One policy as a calendar (section 2.2): what happens in each quarter, what households expect, and what they do.

Households know the present regime. They expect a recession to go on with probability q, and never expect a new one.
The calendar is solved backwards from two policies that no longer change, for normal times and for a lasting recession.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.papers.hafiscal.model.household import Prospect, settle
from harepro.papers.hafiscal.model.income import Chain, Incomes, us_chain, us_incomes
from harepro.papers.hafiscal.model.patience import Types, us_problem
from harepro.papers.hafiscal.model.population import WORKING, us_pay, us_shocks
from harepro.papers.hafiscal.model.simulation import NO_BONUS, Law, Rules, rules_of
from harepro.papers.hafiscal.parameters import Parameters

POLICIES = ("check", "ui", "tax")

#: From a quarter's policy, and the types whose rows it has, to what saving for that quarter is worth.
Expectation = Callable[[Array, Indices], Prospect]


@dataclass(frozen=True)
class Stimulus:
    #: One of `POLICIES`, or "none".
    policy: str = "none"
    #: Multiplies the check or the tax cut.
    scale: float = 1.0


class Scenario:
    def __init__(self, p: Parameters, types: Types, stimulus: Stimulus) -> None:
        self.p, self.types, self.stimulus = p, types, stimulus
        self.problem = us_problem(p, types.groups, types.discount_factors)
        #: Quarters with a level of demand of their own. One more level serves for all later ones.
        self.dates = max(p.demand_quarters, p.ui_clock_pause + 1, p.tax_cut_quarters + 1)
        #: The first quarter that is entered as if there were no policy.
        self.end = {"ui": p.ui_clock_pause, "tax": p.tax_cut_quarters}.get(stimulus.policy, 0)
        quarters = range(self.end + 1)
        self._laws = [[self._law(t, recession) for t in quarters] for recession in (False, True)]
        self._incomes = [self._expected_incomes(t) for t in quarters]

        self._normal_prospects: list[Prospect] = []
        policies = [types.policy]
        for t in reversed(quarters):
            self._normal_prospects.insert(0, self.problem.prospect(policies[0], self._incomes[t], p.interest_factor))
            earlier = self.problem.choose(self._normal_prospects[0], self._chain(t, recession=False).transition)
            policies.insert(0, types.policy if t == self.end else earlier)
        self._normal_rules = [rules_of(policy) for policy in policies[1:]]
        self._last_lasting = types.policy

    def law(self, t: int, recession: bool) -> Law:
        return self._laws[recession][min(t, self.end)]

    def normal_rules(self, t: int) -> Rules:
        return self._normal_rules[min(t, self.end)]

    def recession_rules(self, demand: Array) -> list[Rules]:
        """For each date, the last serving thereafter, when a recession in quarter t multiplies income by demand[t]."""
        problem = self.problem
        lasting, normal, transition = self._outlook(self.dates, demand[-1])

        def step_back(policy: Array, types: Indices) -> Array:
            return problem.choose(lasting(policy, types).beside(normal, types), transition[types])

        policies = [settle(step_back, self._last_lasting, "the policy in a lasting recession", problem.tolerance)]
        self._last_lasting = policies[0]  # the next call's demand will be close to this one's
        for t in range(self.dates - 1, 0, -1):
            lasting, normal, transition = self._outlook(t, demand[t])
            policies.append(step_back(policies[-1], np.arange(len(transition))))
        return [rules_of(policy) for policy in reversed(policies)]

    @cached_property
    def rules_without_feedback(self) -> list[Rules]:
        return self.recession_rules(np.ones(self.dates + 1))

    def bonus(self, t: int, permanent: Array) -> Array:
        """The check over last quarter's p, on which it is means-tested."""
        if self.stimulus.policy != "check" or t > 0:
            return NO_BONUS
        p = self.p
        share = np.clip((p.check_phaseout_end - permanent) / (p.check_phaseout_end - p.check_phaseout_start), 0, 1)
        return self.stimulus.scale * p.check_amount * share / permanent

    def _outlook(self, t: int, demand: float) -> tuple[Expectation, Prospect, Array]:
        """Quarter t seen from a recession: if that goes on, if it does not, and the way to both."""
        t = min(t, self.end)
        return self._expectation(self._incomes[t], demand), self._normal_prospects[t], self._either_regime[t]

    def _expectation(self, incomes: Incomes, demand: float) -> Expectation:
        scaled = incomes.scaled(demand)
        return lambda policy, types: self.problem.prospect(policy, scaled, self.p.interest_factor, types)

    @cached_property
    def _either_regime(self) -> list[Array]:
        ends = 1 / self.p.recession_length
        return [
            np.concatenate([(1 - ends) * self._chain(t, True).transition, ends * self._chain(t, False).transition], 2)
            for t in range(self.end + 1)
        ]

    def _chain(self, t: int, recession: bool) -> Chain:
        chain = us_chain(self.p, self.types.groups, recession)
        return chain.paused() if self.stimulus.policy == "ui" and t < self.end else chain

    def _wage(self, t: int) -> float:
        cut = self.stimulus.policy == "tax" and t < self.end
        return 1 + self.stimulus.scale * self.p.tax_cut_size if cut else 1.0

    def _law(self, t: int, recession: bool) -> Law:
        """As in the authors' experiments, the p of the unemployed does not grow, though they expect it to."""
        pay, growth = us_pay(self.p, self._wage(t)), self.problem.growth[:, None]
        return Law.of(
            self._chain(t, recession),
            us_shocks(self.p),
            self.p.interest_factor,
            sure_growth=1.0 * ~WORKING,
            risky_growth=growth * WORKING,
            pay=pay,
            newborn_pay=pay,
        )

    def _expected_incomes(self, t: int) -> Incomes:
        incomes, wage = us_incomes(self.p), self._wage(t)
        if wage == 1:
            return incomes
        if self.p.tax_cut_anticipated:
            return incomes.scaled(np.where(incomes.employed, wage, 1))
        # The authors' code scales not every θ but one ψ: that of the pair with the lowest ψ and second-lowest ξ.
        scaled = np.arange(incomes.state.size) == min(1, self.p.shock_nodes - 1)
        return replace(incomes, permanent=incomes.permanent * np.where(scaled, wage, 1))
