"""The quantitative environment (section 7) as sequence-jacobian blocks. `x(-1)` is last year's x, `x(+1)` next year's.

The unknown paths are Y, π, K and p. The four conditions on them are `wage_gap`, `capital_gap`, `equity_gap`, and the
asset or the goods market. Households are one more block, made of their Jacobians, which supplies A (or C) and U.
sequence-jacobian reads a block's outputs from the names in its `return` line.
"""

from typing import Any

from harepro.numerics.sequence_space import load_sequence_jacobian

simple = load_sequence_jacobian().simple

#: A number in the steady state; otherwise it stands for a whole path.
Series = Any


@simple
def monetary_policy(pi: Series, rate_shock: Series, r_star: float, phi_pi: float) -> Series:
    i = r_star + phi_pi * pi + rate_shock
    r = (1 + i) / (1 + pi(+1)) - 1
    return i, r


@simple
def price_setting(pi: Series, r: Series, kappa_p: float, markup: float) -> Series:
    """The Phillips curve π = κ_p (μ_p mc − 1) + π(+1)/(1 + r), solved for real marginal cost.

    Rotemberg's adjustment cost is of second order, and is left out.
    """
    mc = (1 + (pi - pi(+1) / (1 + r)) / kappa_p) / markup
    return mc


@simple
def production(Y: Series, K: Series, mc: Series, alpha: float, productivity: float) -> Series:
    N = (Y / (productivity * K(-1) ** alpha)) ** (1 / (1 - alpha))
    wage_bill = mc * (1 - alpha) * Y
    w = wage_bill / N
    return N, wage_bill, w


@simple
def investment(K: Series, delta: float, epsilon_I: float) -> Series:
    growth = K / K(-1) - 1
    I = K - (1 - delta) * K(-1) + growth * growth * K(-1) / (2 * delta * epsilon_I)
    Q = 1 + growth / (delta * epsilon_I)
    return I, Q


@simple
def capital_demand(Y: Series, K: Series, I: Series, Q: Series, mc: Series, r: Series, alpha: float) -> Series:
    capital_gap = (alpha * mc(+1) * Y(+1) - I(+1) + Q(+1) * K(+1)) / K - (1 + r) * Q
    return capital_gap


@simple
def finance(Y: Series, wage_bill: Series, I: Series, p: Series, B: Series, r: Series) -> Series:
    """Equity and bonds earn the same expected return, so r^p is last year's r except for the revaluation on impact."""
    dividend = Y - wage_bill - I
    equity_gap = (dividend(+1) + p(+1)) / (1 + r) - p
    r_post = (dividend + p + (1 + r(-1)) * B(-1)) / (p(-1) + B(-1)) - 1
    return dividend, equity_gap, r_post


@simple
def fiscal_policy(G: Series, B: Series, r: Series, wage_bill: Series) -> Series:
    taxes = G + (1 + r(-1)) * B(-1) - B
    Z = wage_bill - taxes
    return taxes, Z


@simple
def wage_setting(
    pi: Series,
    w: Series,
    N: Series,
    Z: Series,
    U: Series,
    kappa_w: float,
    beta: float,
    frisch: float,
    disutility: float,
) -> Series:
    """Unions weigh the disutility of an hour against its post-tax pay, valued at income-weighted marginal utility."""
    pi_w = (1 + pi) * w / w(-1) - 1
    wage_gap = kappa_w * (disutility * N ** (1 + 1 / frisch) / (Z * U) - 1) + beta * pi_w(+1) - pi_w
    return pi_w, wage_gap


@simple
def asset_market(A: Series, B: Series, p: Series) -> Series:
    market_gap = A - B - p
    return market_gap


@simple
def goods_market(C: Series, I: Series, G: Series, Y: Series) -> Series:
    market_gap = C + I + G - Y
    return market_gap


BLOCKS = (monetary_policy, price_setting, production, investment, capital_demand, finance, fiscal_policy, wage_setting)
UNKNOWNS = ("Y", "pi", "K", "p")
CONDITIONS = ("market_gap", "wage_gap", "capital_gap", "equity_gap")
