"""The SOE with heterogeneous patience, and a transfer that is announced before it is paid (section 5.4.2, Figure 2).

A household notices the transfer when it next updates, or on the day of payment at the latest. It then borrows the
present value, and gets nothing more.
"""

import copy
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.portable import power
from harepro.papers.sticky.model import checks
from harepro.papers.sticky.model.draws import Dealer
from harepro.papers.sticky.model.economy import History, household_shocks, technology, true_process
from harepro.papers.sticky.model.household import Policy, open_economy_policy
from harepro.papers.sticky.model.population import Population, Scenario
from harepro.papers.sticky.model.simulation import Series
from harepro.papers.sticky.parameters import Parameters

LEADS = (1, 2, 3)
QUARTERS_AFTER = 4


@dataclass(frozen=True)
class Outcome:
    """Of one type or of all, for frictionless and for sticky households."""

    series: dict[str, Series]
    #: By quarters of notice: the percentage of the transfer spent in each quarter from the announcement.
    spending: dict[str, dict[int, Array]]


def discount_factors(centre: float, spread: float, types: int) -> Array:
    """The midpoints of equal slices of a uniform distribution."""
    return centre + spread * (2 * np.arange(types) + 1 - types) / types


def type_policy(p: Parameters, kind: int) -> Policy:
    beta = discount_factors(p.parker_beta_center, p.parker_beta_spread, p.parker_type_count)[kind]
    return open_economy_policy(p, true_process(p), beta, p.parker_unemployment_benefit)


def simulate_type(p: Parameters, history: History, policy: Policy, kind: int) -> Outcome:
    """Each type has its own draws and shares its own estates. Both experiments start from the frictionless run."""
    households, shocks = p.households // p.parker_type_count, household_shocks(p, p.parker_unemployment_benefit)
    dealer = Dealer(shocks, households, p.death_probability, p.household_seed + kind)
    populations = {
        name: Population(p, Scenario(continued(history), policy, chance), households)
        for name, chance in (("frictionless", 1.0), ("sticky", p.update_probability))
    }
    for draws in dealer.until(p.periods):
        for population in populations.values():
            population.advance(draws)
    start = populations["frictionless"]
    checks.check_sample(p, households, shocks, p.update_probability)
    saved = start.held.assets[start.held.assets > start.grid_top * draws.productivity[-1]]
    checks.check_grid(p, saved.sum() / max(start.held.assets.sum(), 1e-300), "asset_grid_max_soe", "a type's wealth")
    return Outcome(
        {name: Series.of(population, p.periods) for name, population in populations.items()},
        {
            name: {lead: response(p, start, population.rules.updaters, dealer, lead) for lead in LEADS}
            for name, population in populations.items()
        },
    )


def continued(history: History) -> History:
    """Beyond its end, the history repeats from the first quarter that had its last growth state."""
    size = history.states.size
    again = 1 + np.argmax(history.states[1:] == history.states[-1])
    dates = np.append(np.arange(size), np.resize(np.arange(again, size), max(LEADS) + QUARTERS_AFTER + 1))
    return History(history.trends, history.states[dates], history.growth[dates], history.transitory[dates])


def response(p: Parameters, start: Population, updaters: int, dealer: Dealer, lead: int) -> Array:
    """Two copies of `start` live on through the same draws, one with the transfer."""
    firm, history, first, dealer = technology(p), start.history, dealer.quarter, copy.deepcopy(dealer)
    control, treated = copy.deepcopy(start), copy.deepcopy(start)
    control.rules = treated.rules = start.rules._replace(updaters=updaters)
    unaware, spent = np.ones(dealer.households, dtype=bool), []
    transfer = p.parker_payment_share * firm.wage
    for t in range(first, first + lead + QUARTERS_AFTER + 1):
        [draws], early = dealer.until(t + 1), first + lead - t
        transfer /= history.growth[t]
        control.advance(draws)  # beliefs do not depend on the transfer, so the control says who updates
        noticing = unaware & ((control.believed.last_update == t) | (early == 0))
        unaware &= ~noticing
        gift = noticing * transfer * power(firm.return_factor, -early) / control.believed.bias
        pay = firm.wage * history.transitory[t] * draws.productivity
        treated.advance(draws._replace(transitory=draws.transitory + gift / pay))
        spent.append(100 * (treated.ledger.consumption[t] - control.ledger.consumption[t]) / transfer)
    return np.array(spent)


def pooled(types: Sequence[Outcome]) -> Outcome:
    """The types are equally large."""
    series, spending = {}, {}
    for name, first in types[0].series.items():
        paths = (
            np.mean([getattr(each.series[name], path) for each in types], axis=0)
            for path in ("consumption", "income", "assets")
        )
        series[name] = Series(first.log_productivity, *paths)
        spending[name] = {lead: np.mean([each.spending[name][lead] for each in types], axis=0) for lead in LEADS}
    return Outcome(series, spending)
