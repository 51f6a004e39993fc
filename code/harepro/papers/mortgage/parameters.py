"""The paper's parameters."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from harepro.numerics.portable import exp
from harepro.pipeline.parameters import BaseParameters, parameter
from harepro.pipeline.plan import Profile
from harepro.support.errors import InputError

__all__ = ["NAMELIST", "PROFILES", "Parameters"]

LARGEST_LOG = 30  # of a grid point
WIDENING = 1.1  # in logs
GRIDS = ("cash_points", "cash_log_step", "consumption_points", "consumption_log_step")


@dataclass(frozen=True, kw_only=True)
class Parameters(BaseParameters):
    # Preferences
    discount_factor: float = parameter(0.98, "yearly discount factor", symbol="β", above=0, at_most=1.2)
    risk_aversion: float = parameter(2.0, "relative risk aversion (CRRA)", symbol="γ", above=1, at_most=20)
    bequest_weight: float = parameter(
        400.0, "bequest motive: the weight on terminal wealth", symbol="B", at_least=0, at_most=1e6
    )
    housing_weight: float = parameter(
        0.3, "weight of housing in the price index of terminal wealth", symbol="ω", at_least=0, at_most=100
    )
    stigma: float = parameter(0.9, "utility cost of mortgage default", symbol="s", at_least=0, at_most=1000)

    # The house and the loan
    income_tax_rate: float = parameter(
        0.25,
        "tax rate on labour and nominal interest income; mortgage interest and property tax are deductible",
        symbol="τ",
        at_least=0,
        below=1,
    )
    property_tax_rate: float = parameter(
        0.015, "yearly property tax, a share of the house's value", symbol="τ_p", at_least=0, at_most=0.5
    )
    maintenance_rate: float = parameter(
        0.025, "yearly maintenance cost, a share of the house's value", symbol="κ", at_least=0, at_most=0.5
    )
    rent_premium: float = parameter(
        0.0, "yearly rent above the user cost of housing, a share of the house's value", at_least=-0.5, at_most=0.5
    )
    sale_cost: float = parameter(0.06, "transaction cost of a sale, a share of the house's value", at_least=0, below=1)
    loan_to_income: float = parameter(
        4.5, "loan-to-income (LTI) ratio: the mortgage over initial_income", above=0, at_most=50
    )
    down_payment: float = parameter(
        0.1, "down payment, a share of the house's value: 1 - initial loan-to-value (LTV)", at_least=-0.5, at_most=0.99
    )
    mortgage_premium: float = parameter(
        0.017, "spread of the mortgage interest rate over the one-year rate", symbol="θ", at_least=-0.05, at_most=0.5
    )

    # Prices
    initial_rate_case: int = parameter(
        3, "interest rate state in year 1: 1 and 2 have low inflation, 1 and 3 a low real rate", at_least=1, at_most=4
    )
    inflation_mean: float = parameter(0.0291, "mean of yearly log inflation", symbol="μ_π", at_least=-0.2, at_most=0.3)
    inflation_sd: float = parameter(
        0.009, "standard deviation of yearly log inflation: it is mean ± this", symbol="σ_π", at_least=0, at_most=0.1
    )
    inflation_persistence: float = parameter(
        0.891,
        "persistence of inflation: its state stays with yearly probability 1/(1 + exp(-2φ_π))",
        symbol="φ_π",
        at_least=-5,
        at_most=5,
    )
    real_rate_intercept: float = parameter(
        -0.02266, "intercept of the yearly log real interest rate", symbol="μ_r", at_least=-0.3, at_most=0.3
    )
    real_rate_sd: float = parameter(
        0.0141521,
        "standard deviation of the real interest rate's own factor, which is ± this",
        symbol="σ_r",
        at_least=0,
        at_most=0.2,
    )
    real_rate_persistence: float = parameter(
        0.653078,
        "persistence of the real interest rate's own factor: it stays with yearly probability 1/(1 + exp(-2φ_r))",
        symbol="φ_r",
        at_least=-5,
        at_most=5,
    )
    real_rate_inflation_loading: float = parameter(
        1.193214, "response of the log real interest rate to log inflation", symbol="λ", at_least=-4, at_most=4
    )
    house_growth_mean: float = parameter(
        0.0033, "mean yearly growth of the log real house price", symbol="μ_h", at_least=-0.3, at_most=0.3
    )
    house_growth_sd: float = parameter(
        0.162, "house price risk: standard deviation of its yearly log growth", symbol="σ_h", at_least=0, at_most=1
    )
    corr_rate_house: float = parameter(
        0.3, "correlation of real interest rate and house price shocks", symbol="ρ_rh", at_least=-1, at_most=1
    )

    # Income and moves
    initial_income: float = parameter(
        46.353,
        "yearly pre-tax labour income in year 1, before the transitory shock, in thousands of dollars",
        symbol="Y_1",
        at_least=1,
        at_most=10_000,
    )
    income_growth: float = parameter(
        0.007963, "yearly growth rate of real labour income", symbol="g", at_least=-0.3, at_most=0.3
    )
    permanent_income_sd: float = parameter(
        0.062976, "standard deviation of the yearly permanent shock to log income", symbol="σ_p", at_least=0, at_most=1
    )
    transitory_income_sd: float = parameter(
        0.35, "standard deviation of the yearly transitory shock to log income", symbol="σ_z", at_least=0, at_most=3
    )
    low_transitory_income_sd: float = parameter(
        0.225,
        "standard deviation of the transitory shock to log income in the low-risk calibrations, hl and ll",
        symbol="σ_z",
        at_least=0,
        at_most=3,
    )
    corr_income_house: float = parameter(
        0.191, "correlation of permanent income and house price shocks", symbol="ρ_yh", at_least=-1, at_most=1
    )
    move_probability: float = parameter(
        0.04, "yearly probability of a forced move, with positive home equity", at_least=0, at_most=1
    )
    underwater_move_ratio: float = parameter(
        0.2, "multiplies move_probability when under water (negative home equity)", at_least=0, at_most=100
    )

    # Experiments
    house_bust_boost: float = parameter(
        0.2, "extra yearly chance of a house price fall, simulated but not expected", at_least=0, at_most=1
    )
    stigma_candidates: tuple[float, ...] = parameter(
        (0.8, 0.9, 1.0), "the default stigmas among which the best fit is chosen", at_least=0, at_most=1000
    )
    stigma_curve: tuple[float, ...] = parameter(
        (0.0, 0.2, 0.4, 0.6, 1.25, 1.5, 2.0, 3.0), "further stigmas for the curve of the fit", at_least=0, at_most=1000
    )

    # Numerics
    least_cash: float = parameter(
        1.0, "floor on cash on hand, in thousands of dollars; both grids start there", at_least=1e-3, at_most=1000
    )
    cash_points: int = parameter(185, "points of the grid of cash on hand", at_least=5, at_most=10_000)
    cash_log_step: float = parameter(0.035, "step of the grid of cash on hand, in logs", at_least=0.001, at_most=2)
    consumption_points: int = parameter(160, "points of the consumption grid", at_least=2, at_most=10_000)
    consumption_log_step: float = parameter(0.036, "step of the consumption grid, in logs", at_least=0.001, at_most=2)
    widen_grids: bool | None = parameter(
        None, "true widens both grids until renters have room; auto only where the authors' fail grossly"
    )
    search: Literal["guarded", "exhaustive"] = parameter(
        "guarded", "how the best consumption is found on its grid; both find the same"
    )
    aggregate_paths: int = parameter(
        800, "paths of inflation, interest rates and house prices in a repetition", at_least=1, at_most=1_000_000
    )
    households_per_path: int = parameter(
        50, "households simulated on each path of prices", at_least=1, at_most=1_000_000
    )
    repetitions: int = parameter(
        100, "repetitions of the simulation pooled in a run; the authors pool 10", at_least=1, at_most=100_000
    )
    seed: int = parameter(0, "random seed of the simulation; all runs share their draws", at_least=0, at_most=2**63 - 1)

    # Where the authors' code departs from the model that it describes; false is as computed
    fix_owner_costs: bool = parameter(False, "true has owners foresee the property tax and maintenance that they pay")
    fix_terminal_sale: bool = parameter(False, "true values a forced sale in year 21 at that year's house price")
    stigma_on_forced_default: bool = parameter(False, "true charges the stigma on a default for lack of cash too")

    def check(self) -> None:
        if abs(self.corr_rate_house) > (limit := exp(-abs(self.real_rate_persistence))):
            raise InputError(
                f"corr_rate_house = {self.corr_rate_house} puts the chance of a house-price rise outside [0, 1]:"
                f" keep it within ±exp(-|real_rate_persistence|) = ±{limit:.4f}"
            )
        if self.move_probability * self.underwater_move_ratio > 1:
            raise InputError("move_probability times underwater_move_ratio is a probability above 1: lower either")
        for grid in ("cash", "consumption"):
            if (top := (getattr(self, f"{grid}_points") - 1) * getattr(self, f"{grid}_log_step")) > LARGEST_LOG:
                raise InputError(
                    f"the {grid} grid would end at exp({top:.0f}), beyond exp({LARGEST_LOG}):"
                    f" lower {grid}_points or {grid}_log_step"
                )
        if len(set(self.stigma_candidates)) < len(self.stigma_candidates):
            raise InputError(f"stigma_candidates = {self.stigma_candidates} repeats a value: give each once")

    def memory_bytes(self) -> float:
        solutions = self.cash_points * (1.6e6 + 60.0 * self.consumption_points)
        panel = self.aggregate_paths * (12_000.0 + 900 * self.households_per_path)
        runs = len(self.stigma_candidates) + len(self.stigma_curve)
        return solutions + panel + (200.0 + 64 * runs) * self.aggregate_paths * self.repetitions


def may_widen(p: Parameters) -> bool:
    return (
        all(getattr(p, name) == getattr(Parameters, name) for name in GRIDS) if p.widen_grids is None else p.widen_grids
    )


def wider(p: Parameters, times: int) -> Parameters:
    """Both grids keep their points, and their tops are about tripled so many `times`."""
    cash, consumption = (times * math.ceil(WIDENING / step) for step in (p.cash_log_step, p.consumption_log_step))
    return replace(p, cash_points=p.cash_points + cash, consumption_points=p.consumption_points + consumption)


def as_described(p: Parameters) -> Parameters:
    """The other two switches move no bar of Figure 7 by more than its noise."""
    return replace(p, fix_owner_costs=True)


def finer(p: Parameters) -> Parameters:
    """Half the steps, on grids that end three times as high; and as many draws again, which join the first."""
    halved = replace(
        p,
        cash_points=2 * p.cash_points - 1,
        cash_log_step=p.cash_log_step / 2,
        consumption_points=2 * p.consumption_points - 1,
        consumption_log_step=p.consumption_log_step / 2,
        widen_grids=may_widen(p),
        repetitions=2 * p.repetitions,
    )
    return wider(halved, 1)


# Every profile computes at full size; they differ only in which exhibits they make.
PROFILES: dict[Profile, Parameters] = {"min": Parameters(), "full": Parameters(), "max": Parameters()}

#: The keys of the authors' config_nml.nml.
NAMELIST = {
    "betai": "real_rate_inflation_loading",
    "mui": "real_rate_intercept",
    "sigi": "real_rate_sd",
    "phii": "real_rate_persistence",
    "sigty": "transitory_income_sd",
    "indcase": "initial_rate_case",
    "stigma": "stigma",
    "boost_prob_bad_house_shock": "house_bust_boost",
}
