"""How much of the multiplier rests on distant iMPCs: cognitive discounting and truncation (section 5, appendix E)."""

from dataclasses import dataclass

import numpy as np
import scipy

from harepro.households import Jacobians
from harepro.numerics.arrays import Array
from harepro.numerics.linear_systems import solve
from harepro.numerics.portable import power
from harepro.numerics.products import matmul
from harepro.numerics.sequence_space import cumulate_news, news_of
from harepro.papers.ikc.model.checks import check_shock
from harepro.papers.ikc.model.cross import Cross, apply_K
from harepro.papers.ikc.model.economy import fiscal_shock
from harepro.papers.ikc.parameters import Parameters

ATTENTION = np.linspace(0, 1, 20)
HALF_WIDTHS = np.arange(10, 51, 2)


@dataclass(frozen=True)
class Discounted:
    """Cumulative multipliers at each level of attention, by what households discount."""

    both: Array
    taxes: Array
    income: Array


def discounted_multipliers(p: Parameters, jacobians: Jacobians) -> Discounted:
    """Households heed news of a change s years ahead only by the factor attention^s (Gabaix 2020)."""
    r, cross = p.interest_rate, Cross(jacobians)
    shock = fiscal_shock(r, p.horizon, p.spending_persistence, p.spending_persistence)
    check_shock(shock)
    cross.check(shock)
    asset_news, consumption_news = news_of(jacobians.A), news_of(cross.M)
    attentive = apply_K(shock.spending - matmul(cross.M, shock.taxes), r)
    rows = []
    for attention in ATTENTION:
        heed = power(attention, np.arange(p.horizon))
        heed[heed < 1e-100] = 0  # subnormal numbers are slow, and these have no effect
        inattentive = apply_K(shock.spending - matmul(cumulate_news(consumption_news * heed), shock.taxes), r)
        both, income = solve(cumulate_news(asset_news * heed), np.transpose([inattentive, attentive])).T
        rows.append(
            [shock.multipliers(output)["cumulative"] for output in (both, cross.income_for(inattentive), income)]
        )
    return Discounted(*np.transpose(rows))


def truncated_multipliers(p: Parameters, jacobians: Jacobians) -> Array:
    """Cumulative multipliers when M is cut to a band around its diagonal, and rescaled to respect the budget."""
    r, years, M = p.interest_rate, np.arange(p.horizon), jacobians.M
    shock = fiscal_shock(r, p.horizon, p.spending_persistence, p.spending_persistence)
    check_shock(shock)
    distance, prices = np.abs(years[:, None] - years), power(1 + r, -years)
    multipliers = []
    for half_width in HALF_WIDTHS:
        banded = np.where(distance <= half_width, M, 0.0)
        banded = _stationary_tail(banded * (prices / matmul(prices, banded)))
        assets = _stationary_tail(apply_K(np.eye(p.horizon) - banded, r))
        output = solve(assets, apply_K(shock.spending - matmul(banded, shock.taxes), r))
        multipliers.append(shock.multipliers(output)["cumulative"])
    return np.array(multipliers)


def _stationary_tail(matrix: Array) -> Array:
    """The end of the horizon spoils the later columns: replace each by the middle one, shifted down."""
    middle = len(matrix) // 2
    tail = scipy.linalg.toeplitz(matrix[:, middle], np.zeros(len(matrix) - middle))
    return np.hstack([matrix[:, :middle], tail])
