"""The paper's parameters."""

import re
from dataclasses import dataclass, replace

import numpy as np

from harepro.numerics.portable import power
from harepro.pipeline.parameters import BaseParameters, parameter
from harepro.pipeline.plan import Profile
from harepro.support.errors import InputError

__all__ = ["PROFILES", "Parameters"]

LARGEST_SEED = 2**32 - 1000  # patience types add their number to it


def _seed(default: int, meaning: str) -> int:
    return parameter(default, meaning, at_least=0, at_most=LARGEST_SEED)


@dataclass(frozen=True, kw_only=True)
class Parameters(BaseParameters):
    # Households
    risk_aversion: float = parameter(2.0, "relative risk aversion (CRRA)", symbol="ρ", at_least=0.2, at_most=10)
    discount_factor_soe: float = parameter(
        0.97,
        "quarterly discount factor in the small open economy (SOE); the DSGE and the RA have 1/R",
        symbol="β",
        at_least=0.3,
        below=1,
    )
    update_probability: float = parameter(
        0.25,
        "sticky expectations (inattention): quarterly probability of updating one's view of the macroeconomy",
        symbol="Π",
        at_least=0.001,
        at_most=1,
    )
    max_quarters_without_update: int = parameter(
        0, "quarters after which a household must update its expectations; 0 is never", at_least=0, at_most=1_000_000
    )
    death_probability: float = parameter(0.005, "quarterly probability of death", symbol="D", at_least=0, at_most=0.5)
    unemployment_probability: float = parameter(
        0.05, "unemployment rate: the chance of a quarter out of work", symbol="℘", at_least=0, at_most=0.9
    )
    unemployment_benefit: float = parameter(
        0.0, "replacement rate of unemployment insurance (UI) benefits", symbol="b", at_least=0, at_most=1
    )
    permanent_variance: float = parameter(
        0.003, "quarterly variance of a household's log permanent income shock", symbol="σ²_ψ", at_least=0, at_most=0.2
    )
    transitory_variance: float = parameter(
        0.12, "quarterly variance of a household's log transitory income shock", symbol="σ²_θ", at_least=0, at_most=2
    )

    # The aggregate economy
    capital_share: float = parameter(0.36, "capital share in production", symbol="α", at_least=0.05, at_most=0.8)
    annual_capital_survival: float = parameter(
        0.94, "share of capital that survives a year: 1 - yearly depreciation", symbol="(1-δ)⁴", above=0, at_most=1
    )
    capital_output_ratio: float = parameter(
        12.0, "steady-state capital over quarterly output; sets interest rates", symbol="K/Y", at_least=0.1, at_most=100
    )
    aggregate_permanent_variance: float = parameter(
        4e-5,
        "quarterly variance of aggregate permanent log productivity shocks",
        symbol="σ²_Ψ",
        at_least=0,
        at_most=0.01,
    )
    aggregate_transitory_variance: float = parameter(
        1e-5,
        "quarterly variance of aggregate transitory log productivity shocks",
        symbol="σ²_Θ",
        at_least=0,
        at_most=0.01,
    )
    growth_states: int = parameter(
        11, "Markov states of trend productivity growth", symbol="S", at_least=1, at_most=101
    )
    growth_min: float = parameter(
        0.9925, "lowest quarterly growth factor of trend productivity", symbol="Φ_min", at_least=0.9, at_most=1.1
    )
    growth_max: float = parameter(
        1.0075, "highest quarterly growth factor of trend productivity", symbol="Φ_max", at_least=0.9, at_most=1.1
    )
    growth_persistence: float = parameter(
        0.5, "quarterly probability that trend growth stays in its state", symbol="Ξ_ss", at_least=0, at_most=1
    )

    # Solving
    idiosyncratic_shock_nodes: int = parameter(
        7, "nodes of a household's permanent shock, and of its transitory one when employed", at_least=1, at_most=51
    )
    aggregate_shock_nodes: int = parameter(
        5, "nodes of each of the two aggregate shocks, small open economy (SOE) and DSGE", at_least=1, at_most=51
    )
    ra_shock_nodes: int = parameter(
        7, "nodes of each of the two aggregate shocks, representative agent (RA)", at_least=1, at_most=51
    )
    asset_grid_points: int = parameter(48, "points of the asset grid", at_least=4, at_most=2000)
    asset_grid_min: float = parameter(
        1e-5, "lowest point of the asset grid, above the natural borrowing limit", at_least=1e-10, at_most=1
    )
    asset_grid_max_soe: float = parameter(
        40.0, "top of the asset grid in the small open economy (SOE)", at_least=2, at_most=1e5
    )
    asset_grid_max_dsge: float = parameter(
        120.0, "top of the asset grid in the DSGE and for the representative agent (RA)", at_least=2, at_most=1e5
    )
    solver_tolerance: float = parameter(
        1e-6, "convergence tolerance of the consumption function", at_least=1e-12, at_most=0.01
    )
    saving_rule_tolerance: float = parameter(
        1e-4, "convergence tolerance of the DSGE's Krusell-Smith forecast of aggregate saving", at_least=1e-8, at_most=1
    )
    saving_rule_update_weight: float = parameter(
        0.8, "damping: weight on each new fit of the DSGE's forecast of aggregate saving", at_least=0.05, at_most=1
    )
    saving_rule_discard: int = parameter(
        200, "first quarters left out in fitting the DSGE's forecast of aggregate saving", at_least=0, at_most=1_000_000
    )

    # Simulating
    households: int = parameter(20_000, "households simulated", symbol="N", at_least=10, at_most=10_000_000)
    periods: int = parameter(21_010, "quarters simulated, burn-in included", symbol="T", at_least=50, at_most=1_000_000)
    burn_in: int = parameter(
        1000, "first quarters, which statistics leave out", symbol="B", at_least=7, at_most=1_000_000
    )
    growth_state_seed: int = _seed(0, "random seed of the states of trend growth")
    household_seed: int = _seed(0, "random seed of deaths, household shocks and updating")
    ra_seed: int = _seed(0, "random seed of the representative agent's (RA) history")
    measurement_error_seed: int = _seed(10, "random seed of the measurement error in consumption")
    sweep_points: int = parameter(
        40, "economies in each sweep, of the updating probability and of aggregate risk", at_least=1, at_most=500
    )

    # Regressions
    window_length: int = parameter(200, "quarters of each simulated regression sample", at_least=25, at_most=1_000_000)
    measurement_error_scale: float = parameter(
        0.375,
        "standard deviation of measurement error in log consumption, over that of sticky consumption growth",
        at_least=0,
        at_most=10,
    )
    micro_households: int = parameter(
        5000, "households in the micro regressions of Table 4, at most those simulated", at_least=2, at_most=10_000_000
    )
    micro_periods: int = parameter(
        4000, "quarters in the micro regressions of Table 4, at most to the last one", at_least=3, at_most=1_000_000
    )
    us_first_quarter: str = parameter(
        "1960Q1", "start of the sample of Table 2's US regressions; its IV rows have no data before 1978"
    )
    us_last_quarter: str = parameter("2016Q4", "end of the sample of Table 2's US regressions")
    us_ols_hac_lags: int = parameter(
        4, "Newey-West (HAC, Bartlett) lags of the standard errors in Table 2's OLS row", at_least=0, at_most=40
    )
    us_iv_hac_lags: int = parameter(
        3, "Newey-West (HAC, Bartlett) lags of the standard errors in Table 2's IV rows", at_least=0, at_most=40
    )

    # Heterogeneous patience and the stimulus experiment
    parker_type_count: int = parameter(
        11, "number of discount factor types in the stimulus experiment", at_least=1, at_most=101
    )
    parker_beta_center: float = parameter(
        0.93286, "centre of the uniformly spread quarterly discount factors, stimulus experiment", at_least=0.3, below=1
    )
    parker_beta_spread: float = parameter(
        0.0641, "half-width of the uniformly spread discount factors, stimulus experiment", at_least=0, at_most=0.35
    )
    parker_unemployment_benefit: float = parameter(
        0.3, "unemployment insurance (UI) replacement rate, stimulus experiment", symbol="b", at_least=0, at_most=1
    )
    parker_payment_share: float = parameter(
        0.05, "stimulus payment (transfer) over mean quarterly labour income", at_least=1e-6, at_most=10
    )
    patience_wealth_target: float = parameter(
        6.6,
        "target for mean wealth over quarterly permanent income, in estimating discount factors (max profile)",
        above=0,
        at_most=100,
    )
    patience_households: int = parameter(
        10_000, "households of each type, in estimating discount factors (max profile)", at_least=10, at_most=1_000_000
    )
    patience_periods: int = parameter(
        1000, "quarters simulated, in estimating discount factors (max profile)", at_least=10, at_most=100_000
    )

    # Where the authors' code departs from their text; the defaults are as computed
    aggregate_shock_seed: int = _seed(
        0, "random seed of the aggregate shocks; they are independent of growth unless it equals growth_state_seed"
    )
    sweeps_use_alternate_beliefs: bool = parameter(
        True, "false solves the sweeps' households with the true process, not Table 8's alternate beliefs"
    )

    def check(self) -> None:
        if self.growth_min > self.growth_max:
            raise InputError(f"growth_min = {self.growth_min} is above growth_max = {self.growth_max}: swap them")
        if self.capital_share / self.capital_output_ratio <= 1 - power(self.annual_capital_survival, 0.25):
            raise InputError(
                "capital would earn less than it depreciates, so that the discount factor 1/R would reach 1:"
                " raise capital_share or annual_capital_survival, or lower capital_output_ratio"
            )
        if self.periods < (least := self.burn_in + self.window_length + 2):
            raise InputError(
                f"periods = {self.periods} leaves no regression window after the burn-in:"
                f" raise it to {least}, or lower burn_in or window_length"
            )
        if self.parker_type_count > self.households:
            raise InputError(f"parker_type_count = {self.parker_type_count} is more than there are households")
        reach = self.parker_beta_spread * (1 - 1 / self.parker_type_count)
        if not 0.1 <= self.parker_beta_center - reach <= self.parker_beta_center + reach < 1:
            raise InputError(
                f"the types' discount factors, {self.parker_beta_center} ± {reach:.4f}, must lie from 0.1 to below 1:"
                " change parker_beta_center, or lower parker_beta_spread"
            )
        for name in ("us_first_quarter", "us_last_quarter"):
            if not re.fullmatch("[0-9]{4}[Qq][1-4]", getattr(self, name)):
                raise InputError(f"{name} = {getattr(self, name)!r} is not a quarter: write it like 1960Q1")
        if self.us_first_quarter.upper() >= self.us_last_quarter.upper():
            raise InputError(f"us_first_quarter = {self.us_first_quarter} is not before {self.us_last_quarter}")

    def memory_bytes(self) -> float:
        economies = max(self.sweep_points, 20)
        simulation = self.households * (100 * economies + 400) + self.periods * (200 * economies + 700)
        nodes = self.growth_states * self.asset_grid_points
        events = self.idiosyncratic_shock_nodes * (self.idiosyncratic_shock_nodes + 1)
        solution = nodes * max(
            19 * (32 * events + 1500), 120 * np.square(self.ra_shock_nodes), 200 * self.growth_states
        )
        lifetime = min(self.patience_periods, 1 / max(self.death_probability, 1e-9))
        estimation = self.patience_households * (50 * lifetime + 80 * self.parker_type_count)
        return 4e8 + max(simulation + solution, estimation)


def as_described(p: Parameters) -> Parameters:
    """With Ψ independent of the growth states."""
    shared, own = p.growth_state_seed, p.aggregate_shock_seed
    return replace(p, aggregate_shock_seed=own if own != shared else shared ^ 1)


def finer(p: Parameters) -> Parameters:
    """Finer and wider grids on the same draws. A smaller sample or burn-in is raised to the paper's."""
    longer = max(Parameters.burn_in - p.burn_in, 0)
    return replace(
        p,
        asset_grid_points=2 * p.asset_grid_points,
        asset_grid_max_soe=min(10 * p.asset_grid_max_soe, 1e5),
        asset_grid_max_dsge=min(10 * p.asset_grid_max_dsge, 1e5),
        solver_tolerance=max(p.solver_tolerance / 10, 1e-12),
        households=max(p.households, Parameters.households),
        burn_in=p.burn_in + longer,
        periods=p.periods + longer,
    )


# Every profile computes at full size; they differ only in which exhibits they make.
PROFILES: dict[Profile, Parameters] = {"min": Parameters(), "full": Parameters(), "max": Parameters()}
