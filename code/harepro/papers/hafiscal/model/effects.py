"""What a policy does (sections 4.1 to 4.3): responses, multipliers and welfare, against no policy."""

from dataclasses import dataclass

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.portable import power
from harepro.papers.hafiscal.model.recession import Totals
from harepro.papers.hafiscal.model.sampling import Simulated
from harepro.papers.hafiscal.model.scenario import Stimulus
from harepro.papers.hafiscal.parameters import Parameters
from harepro.support.caveats import NoAnswerError, caveat

#: The parameters that make each policy pay more.
REACH = {
    "check": "check_phaseout_end",
    "ui": "benefit_replacement (above no_benefit_replacement), unemployment_spell",
    "tax": "tax_cut_size",
}
#: Of a number per dollar, or of one if it is smaller. The paper's standard errors are at most 0.02 of it.
MOST_NOISE = 0.04


@dataclass(frozen=True)
class Difference:
    """A policy against none, in one mode. Averages weight a recession of L quarters by (1 − q)q^(L−1)."""

    p: Parameters
    policy: str
    treated: Totals
    untreated: Totals

    def by_length(self, name: str) -> Array:
        """The change in one of the totals, discounted to quarter 0, as (samples, lengths, quarters)."""
        change = getattr(self.treated, name) - getattr(self.untreated, name)
        return change * power(self.p.interest_factor, -np.arange(change.shape[-1]))

    def average(self, by_length: Array, complete: bool = True) -> Array:
        """Over the second axis. If `complete`, the longest recession also stands for all longer ones."""
        if self.in_normal_times:
            return by_length[:, 0]
        lasting = power(1 - 1 / self.p.recession_length, np.arange(by_length.shape[1] + 1))
        weights = -np.diff(np.append(lasting[:-1], 0) if complete else lasting)
        return (np.moveaxis(by_length, 1, -1) * weights).sum(axis=-1)

    def present_value(self, name: str, complete: bool = True) -> Array:
        return self.average(self.by_length(name).sum(axis=-1), complete)

    def response(self, name: str) -> Simulated:
        """In percent of the same quarter without the policy."""
        treated, untreated = (self.average(getattr(each, name)) for each in (self.treated, self.untreated))
        return Simulated(100 * (treated - untreated) / untreated)

    def share_in_recession(self, name: str) -> Simulated:
        """The percent of the present value that falls within the recession, averaged over its lengths."""
        values = self.by_length(name)
        if not (self.by_length("income").sum(axis=-1) > 0).all():
            raise NoAnswerError(
                f"the {self.policy} policy pays nothing in some recessions, so it has no share within them:"
                f" raise {REACH[self.policy]} or panel_households"
            )
        return Simulated(100 * self.average(np.tril(values).sum(axis=-1) / values.sum(axis=-1)))

    @property
    def in_normal_times(self) -> bool:
        return self.treated.mode == "normal"

    @property
    def cost(self) -> Array:
        cost = self.present_value("income")
        if not (cost > 0).all():
            raise NoAnswerError(
                f"the {self.policy} policy pays nothing{' in normal times' * self.in_normal_times}, so it has no effect"
                f" per dollar: raise {REACH[self.policy]} or panel_households"
            )
        return cost


@dataclass(frozen=True)
class Effect:
    """A policy per dollar. Its cost G is always that without feedback."""

    #: In the mode of interest, and without feedback; in normal times the two are the same.
    total: Difference
    direct: Difference
    #: The parameter of the panel's size.
    size: str = "panel_households"

    @property
    def cumulative_multiplier(self) -> Simulated:
        spent = np.cumsum(self.total.average(self.total.by_length("consumption")), axis=-1)
        return Simulated(spent / self.direct.cost[:, None])

    @property
    def multiplier(self) -> Simulated:
        return self._noting_noise(self.cumulative_multiplier[-1], "multiplier")

    @property
    def plain_welfare(self) -> Simulated:
        """V/G, as the paper's text defines it, where V = Σ_t R^−t Σ_i [u(C^policy) − u(C^none)]/u′(C^baseline)."""
        return self._noting_noise(Simulated(self.total.present_value("utility") / self.direct.cost), "welfare")

    @property
    def welfare(self) -> Simulated:
        """V/G plus the share of G still unspent at the horizon, as the authors compute it.

        Their V leaves out recessions beyond the longest. For the tax cut with feedback, they count the revenue
        forgone on the extra income as a cost too.
        """
        total, cost = self.total, self.direct.cost
        outlay = cost
        if total.policy == "tax" and total.treated.mode == "with_ad":
            outlay = cost + total.p.tax_cut_size * total.present_value("income")
        unspent = outlay - self.direct.present_value("consumption")
        gain = total.present_value("utility", complete=False) / outlay
        return self._noting_noise(Simulated(gain + unspent / cost), "welfare")

    def _noting_noise(self, number: Simulated, name: str) -> Simulated:
        if (noise := number.error / max(abs(number.value), 1)) > MOST_NOISE:
            message = f"the {self.total.policy} policy's {name} of {number.value:.3g} rests on few households"
            caveat(f"noisy {name}", noise, f"{message}, with a standard error of {number.error:.2g}: raise {self.size}")
        return number


def at_equal_cost(own: Difference, ui: Difference) -> Stimulus:
    """The check or the tax cut, scaled to cost what the UI extension does. Both are in normal times."""
    return Stimulus(own.policy, float(ui.cost[0] / own.cost[0]))


def basis_points(recession: Effect, normal: Difference) -> Simulated:
    """The robustness appendix's measure: the gain from acting in a recession rather than in normal times.

    It is in basis points of lifetime consumption, a scale that is right for log utility, which it therefore uses.
    """
    if normal.p.interest_factor <= 1:
        raise NoAnswerError("lifetime consumption has no present value, and so no basis points: raise interest_factor")
    gain = recession.total.present_value("log_utility", complete=False) - normal.present_value("log_utility")
    extra_cost = (recession.direct.cost - normal.cost) / normal.untreated.consumption[:, 0, 0]
    annuity = 1 - 1 / normal.p.interest_factor
    return Simulated(1e4 * annuity * (gain / normal.untreated.households - extra_cost))
