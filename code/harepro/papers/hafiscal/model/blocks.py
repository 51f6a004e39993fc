"""The HANK economy of section 5 as sequence-jacobian blocks. `x(-1)` is last quarter's x, `x(+1)` next quarter's.

Tightness Θ clears the asset market, and the expected real rate follows the monetary rule. Each other unknown has a law
of its own. Households are one more block, made of their Jacobians, which supplies A and C. The goods market is not
imposed. sequence-jacobian reads a block's outputs from the names in its `return` line.
"""

from typing import Any

from harepro.numerics.sequence_space import load_sequence_jacobian

simple = load_sequence_jacobian().simple

#: A number in the steady state; otherwise it stands for a whole path.
Series = Any


@simple
def matching(tightness: Series, chi: float, alpha: float) -> Series:
    eta = chi * tightness ** (1 - alpha)
    phi = chi * tightness ** (-alpha)
    return eta, phi


@simple
def employment(N: Series, U1: Series, U2: Series, U3: Series, U4: Series, eta: Series, omega: float) -> Series:
    N_gap = 1 - (1 - eta) * (1 - (1 - omega) * N(-1)) - N
    U1_gap = (1 - eta) * omega * N(-1) - U1
    U2_gap = (1 - eta) * U1(-1) - U2
    U3_gap = (1 - eta) * U2(-1) - U3
    U4_gap = (1 - eta) * U3(-1) - U4
    return N_gap, U1_gap, U2_gap, U3_gap, U4_gap


@simple
def wage_setting(w: Series, N: Series, N_bar: float, rho_w: float) -> Series:
    """ln w = ρ ln w(−1) + (1 − ρ) ln(N/N̄), to first order around w = 1."""
    wage_gap = rho_w * w(-1) + (1 - rho_w) * N / N_bar - w
    return wage_gap


@simple
def hiring(w: Series, phi: Series, r_ante: Series, k: float, omega: float) -> Series:
    """The price of labour covers the wage and a hire, less the hire that it saves next quarter."""
    h = w + k / phi - (1 - omega) * k / ((1 + r_ante) * phi(+1))
    return h


@simple
def price_setting(
    pi: Series, h: Series, N: Series, r_ante: Series, Z: float, epsilon: float, adjustment_cost: float
) -> Series:
    """Rotemberg's Phillips curve, where Y = ZN, and ln(1 + π) is π to first order."""
    price_gap = (epsilon * h / Z - (epsilon - 1)) / adjustment_cost + N(+1) / N * pi(+1) / (1 + r_ante) - pi
    return price_gap


@simple
def nominal_rule(pi: Series, r_ante: Series, r_bar: float, phi_pi: float) -> Series:
    rule_gap = (1 + r_bar + phi_pi * pi) / (1 + pi(+1)) - 1 - r_ante
    return rule_gap


@simple
def real_rule(r_ante: Series, r_bar: float) -> Series:
    rule_gap = r_bar - r_ante
    return rule_gap


@simple
def bonds(q: Series, r_ante: Series, delta: float) -> Series:
    """Their coupons decay at δ. The realised return r includes the revaluation on impact."""
    bond_gap = (1 + delta * q(+1)) / (1 + r_ante) - q
    r = (1 + delta * q) / q(-1) - 1
    return bond_gap, r


@simple
def fiscal_rule(
    B: Series, tax_cut: Series, tau_bar: float, G_bar: float, B_bar: float, phi_tax: float, phi_G: float
) -> Series:
    tau = tau_bar - tax_cut + phi_tax * (B(-1) - B_bar)
    G = G_bar - phi_G * (B(-1) - B_bar)
    return tau, G


@simple
def payouts(
    transfer: Series, ui: Series, U1: Series, U2: Series, U3: Series, U4: Series, tau_bar: float, benefit: float
) -> Series:
    paid_out = transfer + (1 - tau_bar) * (benefit * (U1 + U2) + ui * (U3 + U4))
    return paid_out


@simple
def budget(
    B: Series, q: Series, G: Series, paid_out: Series, tau: Series, w: Series, N: Series, delta: float
) -> Series:
    budget_gap = (1 + delta * q) * B(-1) + G + paid_out - tau * w * N - q * B
    return budget_gap


@simple
def asset_market(A: Series, q: Series, B: Series) -> Series:
    market_gap = A - q * B
    return market_gap


BLOCKS = (matching, employment, wage_setting, hiring, price_setting, bonds, fiscal_rule, payouts, budget, asset_market)
UNKNOWNS = ("tightness", "r_ante", "N", "U1", "U2", "U3", "U4", "w", "pi", "q", "B")
CONDITIONS = (
    "market_gap", "rule_gap", "N_gap", "U1_gap", "U2_gap", "U3_gap", "U4_gap", "wage_gap", "price_gap", "bond_gap",
    "budget_gap",
)  # fmt: skip
