"""Statistics of simulated owners: the income change before exit (Figure 7), and Campbell and Cocco's Table II."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.papers.mortgage.model.loan import Loan
from harepro.papers.mortgage.model.simulation import (
    EVERY_STATE,
    FORCED,
    MOVES,
    STAYS,
    VOLUNTARY,
    YEAR,
    Panel,
    tabulated,
)
from harepro.support.compilation import kernel

BINS = ("ltv_81_100", "ltv_101_120", "ltv_121_140", "ltv_141_plus")
BIN_LABELS = ("< 100%", "101–120%", "121–140%", "141%+")
BIN_FLOORS = np.array([81.0, 101.0, 121.0, 141.0])  # percent; each belongs to the bin below
GROUPS = ("default", "sale", "underwater", "above_water")
GROUP_LABELS = ("Default", "Cash out", "Under water", "Above water")
CAUSES = {"forced": FORCED, "move": MOVES, "voluntary": VOLUNTARY}
LOOK_BACK, FIRST_EXIT_YEAR = 4, 6
AGE_IN_YEAR_0 = 30


class _Sums(NamedTuple):
    """Over the households of each path, by [status, year, path]."""

    households: Array
    income: Array
    inverse_income: Array
    last_consumption: Array
    income_change: Array


class _Prices(NamedTuple):
    """What all households of a path have in common in a year."""

    ltv: Array
    sells: Array
    payment: Array
    payment_less_rent: Array
    price_level: Array
    house_price: Array
    nominal_rate: Array


@dataclass(frozen=True)
class IncomeChange:
    """By bin of loan-to-value: 100 (mean Y_t − mean Y_{t−4})/mean M_{t−4}, over exits from year 6 that are not moves.

    An empty bin is NaN.
    """

    percent: Array
    exits: Array
    #: What each aggregate path adds to the error of `percent`, to first order: [bin, path].
    influence: Array
    #: Paths with an exit in the bin.
    clusters: Indices

    @property
    def error(self) -> Array:
        """The standard error, clustered by path. A single path tells nothing about it."""
        return np.where(self.clusters > 1, standard_error(self.influence), np.nan)


@dataclass(frozen=True)
class Moments:
    households: int
    income_change: IncomeChange
    #: Variable -> its mean over the household-years of each of `GROUPS`; NaN for an empty group.
    means: dict[str, Array]
    #: "default" or "sale" -> cause -> share of all households.
    exit_shares: dict[str, dict[str, float]]
    #: ū, the mean value of staying in year 1 among households that never have to move.
    initial_value: float
    #: Paths with a household in each of `GROUPS`.
    clusters: tuple[int, ...] = ()

    def probability(self, way_out: str) -> float:
        return float(np.sum(list(self.exit_shares[way_out].values())))


def standard_error(influence: Array) -> Array:
    """From the contributions of independent paths, on the last axis."""
    paths = influence.shape[-1]
    return np.sqrt(np.square(influence).sum(axis=-1) * paths / max(paths - 1, 1))


def measure(loan: Loan, first_value: Array, panels: Iterable[Panel]) -> Moments:
    """Pool repetitions, holding one at a time. `first_value` is that of staying in year 1, by point of cash."""
    by_path, totals, exits, clusters = [], [], [], []
    settled = np.zeros(first_value.size, dtype=np.int64)
    households, tables = 0, _tables(loan)
    for panel in panels:
        sums = _Sums(*np.zeros((len(_Sums._fields), VOLUNTARY + 1, *panel.status.shape[:2])))
        _sum_by_status(panel.status, panel.income, panel.consumption, sums)
        prices = _Prices._make(map(panel.paths.meet, tables))
        ltv, sells = prices.ltv, prices.sells
        by_path.append(_sums_by_bin(sums, ltv, prices.payment))
        totals.append(_sums_by_group(sums, prices))
        exits.append([[sums.households[cause][way].sum() for cause in CAUSES.values()] for way in (~sells, sells)])
        clusters.append(_paths_by_group(sums, ltv, sells))
        never_moved = ~(panel.status == MOVES).any(axis=0).ravel()
        settled += np.bincount(panel.first_point.compress(never_moved), minlength=settled.size)
        households += panel.first_point.size

    pooled = {name: np.sum([each[name] for each in totals], axis=0) for name in totals[0]}
    shares = (np.sum(exits, axis=0) / households).tolist()
    count, change, payment = np.concatenate(by_path, axis=-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = change.sum(axis=1) / payment.sum(axis=1)
        influence = 100 * (change - ratio[:, None] * payment) / payment.sum(axis=1, keepdims=True)
        return Moments(
            households,
            IncomeChange(100 * ratio, count.sum(axis=1), influence, np.count_nonzero(count, axis=1)),
            {name: total / number for name, (total, number) in pooled.items()},
            {way: dict(zip(CAUSES, row, strict=True)) for way, row in zip(GROUPS, shares, strict=False)},
            float((settled * first_value).sum() / settled.sum()),
            tuple(np.sum(clusters, axis=0).tolist()),
        )


def _tables(loan: Loan) -> list[Array]:
    """Of `_Prices`. The authors never fill in the loan-to-value ratio of year 1."""
    economy, (t, k, h, state) = loan.economy, EVERY_STATE
    ltv, payment = np.where(t > 1, loan.loan_to_value(t, k, h), 0.0), loan.payment(t, k, state)
    of_loan = ltv, loan.equity(t, k, h) > 0, payment, payment - economy.rent(t, h, state)
    of_economy = economy.price_level(t, k), economy.house_price(t, h), economy.short_rate[state]
    return [tabulated(each) for each in (*of_loan, *of_economy)]


def _sums_by_bin(sums: _Sums, ltv: Array, payment: Array) -> Array:
    """Exits, their changes of income and their earlier payments: [those three, bin, path]."""
    late = slice(FIRST_EXIT_YEAR - 1, None)
    count, change = (each[FORCED, late] + each[VOLUNTARY, late] for each in (sums.households, sums.income_change))
    earlier_payment = payment[FIRST_EXIT_YEAR - 1 - LOOK_BACK : -LOOK_BACK]
    inside = np.searchsorted(BIN_FLOORS, 100 * ltv[late]) == np.arange(1, len(BINS) + 1)[:, None, None]
    return np.array([(inside * each).sum(axis=1) for each in (count, change, count * earlier_payment)])


def _paths_by_group(sums: _Sums, ltv: Array, sells: Array) -> Indices:
    leave, stay = sums.households[FORCED:].any(axis=0), sums.households[STAYS] > 0
    return np.array([leave & ~sells, leave & sells, stay & (ltv >= 1), stay & (ltv < 1)]).any(axis=1).sum(axis=1)


def _sums_by_group(sums: _Sums, prices: _Prices) -> dict[str, tuple[Array, Array]]:
    """Variable -> its sum and the number of household-years, in each of `GROUPS`."""
    parts = _Sums._make(np.stack([each[FORCED:].sum(axis=0), each[STAYS]]) for each in sums)  # leavers, then stayers
    count = parts.households
    amounts = {
        "ltv": count * prices.ltv,
        "price_level": count * prices.price_level,
        "house_price": count * prices.house_price,
        "income": parts.income,
        "lagged_consumption": parts.last_consumption,
        "payment_to_income": parts.inverse_income * prices.payment,
        "payment_less_rent_to_income": parts.inverse_income * prices.payment_less_rent,
        "nominal_rate": count * prices.nominal_rate,
        "age": count * (AGE_IN_YEAR_0 + YEAR),
    }
    group, totals = np.stack([prices.sells, 2 + (prices.ltv < 1)]).ravel(), np.zeros((len(amounts) + 2, len(GROUPS)))
    _add_by_group(group, tuple(each.ravel() for each in (count, count * (YEAR > 1), *amounts.values())), totals)
    everyone, after_year_1, *by_name = totals
    return {
        name: (total, after_year_1 if name == "lagged_consumption" else everyone)
        for name, total in zip(amounts, by_name, strict=True)
    }


@kernel(allocates=False)
def _add_by_group(group: Indices, amounts: tuple[Array, ...], out: Array) -> None:
    """`np.bincount` of each of the amounts. Side by side, one sum need not wait for another."""
    for n in range(group.size):
        for which in range(len(amounts)):
            out[which, np.uint64(group[n])] += amounts[which][n]


@kernel(allocates=False)
def _sum_by_status(status: Indices, income: Array, consumption: Array, out: _Sums) -> None:
    """Most stay. Their sums are kept in registers, and the others add zeros to them, which spares a branch."""
    for year in range(status.shape[0]):
        for path in range(status.shape[1]):
            stayers = earnings = inverses = spending = 0.0
            for n in range(status.shape[2]):
                kind, earned = np.uint64(status[year, path, n]), income[year, path, n]
                spent = consumption[year - 1, path, n] if year > 0 else 0.0
                stays = np.float64(kind == STAYS)
                stayers, earnings, spending = stayers + stays, earnings + stays * earned, spending + stays * spent
                inverses += stays / (earned + (1 - stays))
                if kind > STAYS:
                    at = kind, year, path
                    out.households[at] += 1
                    out.income[at] += earned
                    out.inverse_income[at] += 1 / earned
                    out.last_consumption[at] += spent
                    if year >= LOOK_BACK:
                        out.income_change[at] += earned - income[year - LOOK_BACK, path, n]
            out.households[STAYS, year, path], out.income[STAYS, year, path] = stayers, earnings
            out.inverse_income[STAYS, year, path], out.last_consumption[STAYS, year, path] = inverses, spending
