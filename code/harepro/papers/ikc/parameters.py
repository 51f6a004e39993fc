"""The paper's parameters."""

from dataclasses import dataclass, replace

from harepro.pipeline.parameters import BaseParameters, parameter
from harepro.pipeline.plan import Profile
from harepro.support.errors import InputError

__all__ = ["PROFILES", "Parameters"]

CALIBRATED = "calibrated unless you set it"


@dataclass(frozen=True, kw_only=True)
class Parameters(BaseParameters):
    # Households
    interest_rate: float = parameter(
        0.05, "real interest rate in the steady state, yearly", symbol="r", at_least=0.001, at_most=0.2
    )
    intertemporal_elasticity: float = parameter(
        1.0, "elasticity of intertemporal substitution (EIS), 1 / risk aversion", symbol="σ", at_least=0.1, at_most=4
    )
    tax_progressivity: float = parameter(
        0.181, "tax progressivity: post-tax income goes as pre-tax income^(1-θ)", symbol="θ", at_least=0, below=1
    )
    income_persistence: float = parameter(
        0.91, "yearly persistence of a household's log income", symbol="ρ", at_least=0, at_most=0.999
    )
    income_log_sd: float = parameter(
        0.92, "income risk: cross-sectional standard deviation of log pre-tax income", above=0, at_most=2
    )
    income_states: int = parameter(11, "states of the Markov chain for a household's income", at_least=2, at_most=51)
    one_account_points: int = parameter(
        200, "points of the asset grid, one-account models", at_least=10, at_most=100_000
    )
    one_account_max: float = parameter(1000.0, "top of the asset grid, one-account models", at_least=10, at_most=1e6)
    two_account_points: int = parameter(50, "points of each account's asset grid in HA-two", at_least=10, at_most=1000)
    two_account_max: float = parameter(10_000.0, "top of each account's asset grid in HA-two", at_least=10, at_most=1e6)
    liquid_spread: float = parameter(
        0.08, "liquidity premium: yearly return lost in HA-two's liquid account", symbol="ζ(1+r)", above=0, at_most=0.5
    )

    # Calibration
    impact_mpc_target: float = parameter(
        0.511166335,
        "target for the first-year marginal propensity to consume (MPC), from Norwegian lotteries",
        symbol="M[0,0]",
        above=0,
        below=1,
    )
    ha_hi_liq_discount_factor: float | None = parameter(
        None, f"yearly discount factor of HA-hi-liq, {CALIBRATED}", symbol="β", at_least=0.1, below=1
    )
    ha_one_discount_factor: float | None = parameter(
        None, f"yearly discount factor of HA-one, BU, TABU and ZL, {CALIBRATED}", symbol="β", at_least=0.1, below=1
    )
    ha_two_discount_factor: float | None = parameter(
        None, f"yearly discount factor of HA-two, {CALIBRATED}", symbol="β", at_least=0.1, below=1
    )
    ha_two_adjustment_probability: float | None = parameter(
        None, f"yearly chance to rebalance the illiquid account in HA-two, {CALIBRATED}", symbol="ν", above=0, at_most=1
    )

    # Fiscal policy
    spending_persistence: float = parameter(
        0.76, "yearly persistence of the government spending shock", symbol="ρ_G", at_least=0, below=1
    )
    debt_persistence: float = parameter(
        0.93, "yearly persistence of government debt, deficit case; ends its grid", symbol="ρ_B", at_least=0, below=1
    )
    spending_to_output: float = parameter(
        0.2, "steady-state government spending as a share of output (GDP)", symbol="G/Y", at_least=0, below=1
    )
    debt_to_output: float = parameter(
        0.7, "government debt over yearly output (GDP), quantitative environment", symbol="B/Y", at_least=0, at_most=10
    )

    # The quantitative environment
    capital_share: float = parameter(0.294, "capital share in production", symbol="α", above=0, below=1)
    depreciation: float = parameter(0.08, "yearly depreciation rate of capital", symbol="δ", above=0, at_most=1)
    price_markup: float = parameter(
        1.000001, "gross markup of prices over marginal cost", symbol="μ_p", at_least=1, at_most=2
    )
    investment_elasticity: float = parameter(
        4.0, "elasticity of investment to Tobin's Q; sets capital adjustment costs", symbol="ε_I", above=0, at_most=1000
    )
    frisch_elasticity: float = parameter(1.0, "Frisch elasticity of labour supply", symbol="φ", above=0, at_most=100)
    price_reset_frequency: float = parameter(
        0.67, "Calvo chance a year to reset a price; lower is stickier prices", symbol="f_p", above=0, below=1
    )
    wage_reset_frequency: float = parameter(
        0.33, "Calvo chance a year to reset a wage; lower is stickier wages", symbol="f_w", above=0, below=1
    )
    price_real_rigidity: float = parameter(
        5.0, "real rigidity of prices; flattens the price Phillips curve", symbol="Γ_p", at_least=0, at_most=1000
    )
    wage_real_rigidity: float = parameter(
        5.0, "real rigidity of wages; flattens the wage Phillips curve", symbol="Γ_w", at_least=0, at_most=1000
    )
    taylor_inflation: float = parameter(
        1.5,
        "monetary policy: Taylor rule coefficient on inflation; see the determinacy table for its floor",
        symbol="φ_π",
        above=1,
        at_most=100,
    )
    peg_years: int = parameter(
        3, "years of Figure 11's interest rate pegs: constant real rate, zero lower bound (ZLB)", at_least=0, at_most=20
    )

    # Nonlinear experiments
    nonlinear_max_shock: float = parameter(
        0.035, "largest government spending shock of Figure E.3, in levels", above=0, at_most=0.2
    )
    demand_shock_max: float = parameter(
        0.05, "largest demand shock of Figure E.4, a change in the discount factor", above=0, at_most=0.2
    )
    demand_shock_persistence: float = parameter(
        0.7, "yearly persistence of Figure E.4's demand shock to the discount factor", at_least=0, below=1
    )
    state_spending_shock: float = parameter(
        0.001, "government spending shock of Figure E.4 (state dependence), in levels", at_least=1e-5, at_most=0.1
    )

    # Numerics
    horizon: int = parameter(
        500, "years that the Jacobians cover (but for Figure A.1)", symbol="T", at_least=100, at_most=5000
    )
    derivative_step: float = parameter(
        1e-4, "step of the one-sided numerical derivatives", symbol="h", at_least=1e-8, at_most=0.01
    )
    blend_kinks: bool = parameter(False, "true mixes HA-one's Jacobians from both sides where its MPC jumps")
    figure_a1_horizon: int = parameter(
        300, "years that the Jacobians of Figure A.1 cover", symbol="T", at_least=300, at_most=5000
    )
    transition_years: int = parameter(
        120, "least length of the nonlinear transitions, in years", at_least=20, at_most=5000
    )
    transition_tolerance: float = parameter(
        1e-4, "last correction to income in nonlinear transitions, over the spending shock", at_least=1e-6, at_most=0.01
    )

    # Where the authors' code departs from their text; true is as computed
    wage_slope_uses_ha_two_beta: bool = parameter(
        True, "true discounts the wage Phillips curve's slope by HA-two's discount factor, false by 1/(1+r)"
    )
    figure_a2_as_computed: bool = parameter(
        True, "false gives Figure A.2 the text's shocks: debt dB_t = 0.5^t, and a monetary shock to r/(1+r)"
    )
    norway_band_width: float = parameter(
        1.96, "half-width of Figure 1's confidence bands in s.e.; the text's 99% is 2.576", above=0, at_most=10
    )

    def check(self) -> None:
        r = self.interest_rate
        if self.impact_mpc_target <= r / (1 + r):
            raise InputError(
                f"impact_mpc_target = {self.impact_mpc_target} is not above the permanent-income MPC"
                f" r/(1+r) = {r / (1 + r):.4f}: raise it, or lower interest_rate"
            )
        if (1 - self.capital_share) / self.price_markup <= self.spending_to_output + r * self.debt_to_output:
            raise InputError("taxes would take all labour income: lower spending_to_output or debt_to_output")
        for name in ("ha_hi_liq_discount_factor", "ha_one_discount_factor", "ha_two_discount_factor"):
            if (beta := getattr(self, name)) is not None and beta * (1 + r) >= 1:
                raise InputError(
                    f"{name} = {beta} would make wealth grow for ever: keep it below 1/(1+r) = {1 / (1 + r):.6f}"
                )

    def memory_bytes(self) -> float:
        states = self.income_states * max(self.one_account_points, self.two_account_points * self.two_account_points)
        horizon = max(self.horizon, self.figure_a1_horizon)
        return 8.0 * horizon * (5 * states + 60 * horizon)


def as_computed(p: Parameters) -> Parameters:
    return replace(p, wage_slope_uses_ha_two_beta=True, figure_a2_as_computed=True, norway_band_width=1.96)


def as_described(p: Parameters) -> Parameters:
    """But for HA-two's 200 points an account, which would be sixteen times the states."""
    return replace(p, wage_slope_uses_ha_two_beta=False, figure_a2_as_computed=False, norway_band_width=2.576)


def finer(p: Parameters) -> Parameters:
    """Finer and wider grids, and longer horizons. The income chain is part of the calibration, and stays."""
    return replace(
        p,
        income_states=max(p.income_states, Parameters.income_states),
        one_account_points=4 * p.one_account_points,
        one_account_max=min(10 * p.one_account_max, 1e6),
        two_account_points=8 * p.two_account_points // 5,
        two_account_max=min(10 * p.two_account_max, 1e6),
        horizon=min(8 * p.horizon // 5, 5000),
        derivative_step=max(p.derivative_step / 2, 1e-8),
        blend_kinks=True,
        figure_a1_horizon=min(3 * p.figure_a1_horizon // 2, 5000),
        transition_years=min(3 * p.transition_years // 2, 5000),
        transition_tolerance=max(p.transition_tolerance / 3, 1e-6),
    )


# Every profile computes at full size; they differ only in which exhibits they make.
PROFILES: dict[Profile, Parameters] = {"min": Parameters(), "full": Parameters(), "max": Parameters()}
