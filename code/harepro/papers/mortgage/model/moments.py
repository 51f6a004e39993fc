"""Statistics of simulated owners: the income change before exit (Figure 7), and Campbell and Cocco's Table II."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.papers.mortgage.model.loan import Loan
from harepro.papers.mortgage.model.simulation import FORCED, GONE, MOVES, STAYS, VOLUNTARY, YEAR, Panel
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
    households = 0
    for panel in panels:
        sums = _Sums(*np.zeros((len(_Sums._fields), VOLUNTARY + 1, *panel.status.shape[:2])))
        _sum_by_status(panel.status, panel.income, panel.consumption, sums)
        paths = panel.paths
        # The authors never fill in the loan-to-value ratio of year 1.
        ltv = np.where(YEAR > 1, loan.loan_to_value(YEAR, paths.k, paths.h), 0.0)
        payment = loan.payment(YEAR, paths.k, paths.state)
        sells = loan.equity(YEAR, paths.k, paths.h) > 0
        by_path.append(_sums_by_bin(sums, ltv, payment))
        totals.append(_sums_by_group(loan, panel, sums, ltv, payment, sells))
        exits.append([[sums.households[cause][way].sum() for cause in CAUSES.values()] for way in (~sells, sells)])
        clusters.append(_paths_by_group(sums, ltv, sells))
        settled += np.bincount(panel.first_point[~(panel.status == MOVES).any(axis=0)], minlength=settled.size)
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


def _sums_by_group(
    loan: Loan, panel: Panel, sums: _Sums, ltv: Array, payment: Array, sells: Array
) -> dict[str, tuple[Array, Array]]:
    """Variable -> its sum and the number of household-years, in each of `GROUPS`."""
    economy, paths = loan.economy, panel.paths
    parts = _Sums._make(np.stack([each[FORCED:].sum(axis=0), each[STAYS]]) for each in sums)  # leavers, then stayers
    group = np.stack([sells, 2 + (ltv < 1)]).ravel()

    def by_group(amounts: Array) -> Array:
        return np.bincount(group, amounts.ravel(), minlength=len(GROUPS))

    count = parts.households
    amounts = {
        "ltv": count * ltv,
        "price_level": count * economy.price_level(YEAR, paths.k),
        "house_price": count * economy.house_price(YEAR, paths.h),
        "income": parts.income,
        "lagged_consumption": parts.last_consumption,
        "payment_to_income": parts.inverse_income * payment,
        "payment_less_rent_to_income": parts.inverse_income * (payment - economy.rent(YEAR, paths.h, paths.state)),
        "nominal_rate": count * economy.short_rate[paths.state],
        "age": count * (AGE_IN_YEAR_0 + YEAR),
    }
    everyone, after_year_1 = by_group(count), by_group(count * (YEAR > 1))
    return {
        name: (by_group(each), after_year_1 if name == "lagged_consumption" else everyone)
        for name, each in amounts.items()
    }


@kernel
def _sum_by_status(status: Indices, income: Array, consumption: Array, out: _Sums) -> None:
    for year in range(status.shape[0]):
        for path in range(status.shape[1]):
            for n in range(status.shape[2]):
                kind, earned = np.uint64(status[year, path, n]), income[year, path, n]
                if kind == GONE:
                    continue
                out.households[kind, year, path] += 1
                out.income[kind, year, path] += earned
                out.inverse_income[kind, year, path] += 1 / earned
                if year > 0:
                    out.last_consumption[kind, year, path] += consumption[year - 1, path, n]
                if year >= LOOK_BACK and kind != STAYS:
                    out.income_change[kind, year, path] += earned - income[year - LOOK_BACK, path, n]
