"""The paper's parameters."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from harepro.pipeline.parameters import BaseParameters, declarations, parameter, spell
from harepro.pipeline.plan import Profile
from harepro.support.errors import InputError

__all__ = ["GROUPS", "PROFILES", "Parameters"]

GROUPS = ("dropout", "highschool", "college")
#: The beginnings of the names of the discount factors' parameters.
PATIENCE = ("beta_", "no_splurge_beta_", "norway_beta_", "norway_no_splurge_beta_")
#: The factor by which finer settings enlarge each sample.
MORE_HOUSEHOLDS = 2


@dataclass(frozen=True, kw_only=True)
class Parameters(BaseParameters):
    # All three models
    risk_aversion: float = parameter(
        2.0, "relative risk aversion (CRRA), in all three models", symbol="γ", at_least=0.25, at_most=10
    )
    splurge: float = parameter(
        0.24611389063967778, "splurge: share of income spent at once, US and Norway", symbol="ς", at_least=0, below=1
    )
    survival_probability: float = parameter(
        0.99375, "quarterly survival probability, one minus the death rate", symbol="ℓ", at_least=0.8, below=1
    )
    discount_factor_types: int = parameter(7, "number of discount factor types in each group", at_least=1, at_most=51)
    use_estimates: bool = parameter(
        False, "true estimates the splurge and every discount factor first, and uses them throughout"
    )
    estimate_discount_factors: bool = parameter(
        False, "true estimates every discount factor first, at the splurge that is set, and uses them throughout"
    )

    # US households
    interest_factor: float = parameter(
        1.01,
        "gross quarterly real interest rate, US and HANK; also discounts present values",
        symbol="R",
        at_least=0.95,
        at_most=1.1,
    )
    permanent_shock_variance: float = parameter(
        0.003, "quarterly variance of the log permanent income shock ψ, US and HANK", at_least=0, at_most=0.1
    )
    transitory_shock_variance: float = parameter(
        0.12, "quarterly variance of the log transitory income shock ξ, US and HANK", at_least=0, at_most=2
    )
    shock_nodes: int = parameter(7, "nodes of each of the two income shocks, US and HANK", at_least=1, at_most=31)
    benefit_replacement: float = parameter(
        0.7, "US replacement rate in the two quarters of unemployment insurance (UI) benefits", above=0, at_most=1.5
    )
    no_benefit_replacement: float = parameter(
        0.5, "US replacement rate once unemployment insurance (UI) benefits have run out", at_least=0, at_most=1.5
    )
    unemployment_spell: float = parameter(
        1.5, "mean US unemployment duration in normal times, in quarters", symbol="d", at_least=1, at_most=40
    )
    lottery_prize: float = parameter(
        5.0, "US lottery prize that MPCs are measured on, in $1,000", symbol="L", at_least=1e-4, at_most=10_000
    )

    # Education groups; the shares are scaled to sum to one, and a group with none is left out
    population_share_dropout: float = parameter(
        0.093, "share of US households that are high school dropouts", at_least=0, at_most=1
    )
    population_share_highschool: float = parameter(
        0.527, "share of US households with a high school education", at_least=0, at_most=1
    )
    population_share_college: float = parameter(
        0.38, "share of US households with a college education", at_least=0, at_most=1
    )
    unemployment_rate_dropout: float = parameter(
        0.085, "unemployment rate in normal times, dropouts", symbol="u_e", above=0, below=1
    )
    unemployment_rate_highschool: float = parameter(
        0.044, "unemployment rate in normal times, high school", symbol="u_e", above=0, below=1
    )
    unemployment_rate_college: float = parameter(
        0.027, "unemployment rate in normal times, college", symbol="u_e", above=0, below=1
    )
    income_growth_dropout: float = parameter(
        1.0035525, "quarterly growth factor of permanent income, dropouts", symbol="Γ_e", at_least=0.97, at_most=1.03
    )
    income_growth_highschool: float = parameter(
        1.00453, "quarterly growth factor of permanent income, high school", symbol="Γ_e", at_least=0.97, at_most=1.03
    )
    income_growth_college: float = parameter(
        1.004895, "quarterly growth factor of permanent income, college", symbol="Γ_e", at_least=0.97, at_most=1.03
    )
    newborn_income_dropout: float = parameter(
        6.2, "median quarterly permanent income at birth, $1,000, dropouts", symbol="p̄_e", above=0, at_most=10_000
    )
    newborn_income_highschool: float = parameter(
        11.1, "median quarterly permanent income at birth, $1,000, high school", symbol="p̄_e", above=0, at_most=10_000
    )
    newborn_income_college: float = parameter(
        14.5, "median quarterly permanent income at birth, $1,000, college", symbol="p̄_e", above=0, at_most=10_000
    )
    newborn_log_income_sd_dropout: float = parameter(
        0.32, "standard deviation of log permanent income at birth, dropouts", symbol="s_e", at_least=0, at_most=2
    )
    newborn_log_income_sd_highschool: float = parameter(
        0.42, "standard deviation of log permanent income at birth, high school", symbol="s_e", at_least=0, at_most=2
    )
    newborn_log_income_sd_college: float = parameter(
        0.53, "standard deviation of log permanent income at birth, college", symbol="s_e", at_least=0, at_most=2
    )

    # Discount factors, at the published estimates
    beta_mean_dropout: float = parameter(
        0.7188167711862781, "mean quarterly discount factor, dropouts", symbol="β̄_e", above=0, at_most=1.2
    )
    beta_mean_highschool: float = parameter(
        0.9290316496364721, "mean quarterly discount factor, high school", symbol="β̄_e", above=0, at_most=1.2
    )
    beta_mean_college: float = parameter(
        0.9825066423553497, "mean quarterly discount factor, college", symbol="β̄_e", above=0, at_most=1.2
    )
    beta_spread_dropout: float = parameter(
        0.3176632347321634, "half-width of the discount factors, dropouts", symbol="∇_e", at_least=0, at_most=1
    )
    beta_spread_highschool: float = parameter(
        0.07165577531276898, "half-width of the discount factors, high school", symbol="∇_e", at_least=0, at_most=1
    )
    beta_spread_college: float = parameter(
        0.013964210199835361, "half-width of the discount factors, college", symbol="∇_e", at_least=0, at_most=1
    )
    beta_cap_fraction_dropout: float = parameter(
        0.9976246389791686,
        "discount factor cap, a share of the growth impatience bound, dropouts",
        symbol="φ_e",
        above=0,
        at_most=1,
    )
    beta_cap_fraction_highschool: float = parameter(
        0.9851904690378992,
        "discount factor cap, a share of the growth impatience bound, high school",
        symbol="φ_e",
        above=0,
        at_most=1,
    )
    beta_cap_fraction_college: float = parameter(
        0.9978291505090178,
        "discount factor cap, a share of the growth impatience bound, college",
        symbol="φ_e",
        above=0,
        at_most=1,
    )
    no_splurge_beta_mean_dropout: float = parameter(
        0.7001170241385564, "mean quarterly discount factor, dropouts, no splurge", symbol="β̄_e", above=0, at_most=1.2
    )
    no_splurge_beta_mean_highschool: float = parameter(
        0.8991815015222728,
        "mean quarterly discount factor, high school, no splurge",
        symbol="β̄_e",
        above=0,
        at_most=1.2,
    )
    no_splurge_beta_mean_college: float = parameter(
        0.9774794313046824, "mean quarterly discount factor, college, no splurge", symbol="β̄_e", above=0, at_most=1.2
    )
    no_splurge_beta_spread_dropout: float = parameter(
        0.33919748446677633, "half-width of discount factors, dropouts, no splurge", symbol="∇_e", at_least=0, at_most=1
    )
    no_splurge_beta_spread_highschool: float = parameter(
        0.10577091081769854,
        "half-width of discount factors, high school, no splurge",
        symbol="∇_e",
        at_least=0,
        at_most=1,
    )
    no_splurge_beta_spread_college: float = parameter(
        0.018523250050409532, "half-width of discount factors, college, no splurge", symbol="∇_e", at_least=0, at_most=1
    )

    # The recession and the policies
    recession_length: float = parameter(
        6.0, "mean duration of a recession, in quarters", symbol="1/(1-q)", at_least=1, at_most=100
    )
    recession_unemployment_multiple: float = parameter(
        2.0, "unemployment rate in a recession over that in normal times", at_least=1, at_most=20
    )
    recession_unemployment_spell: float = parameter(
        4.0, "mean unemployment duration in a recession, in quarters", at_least=1, at_most=40
    )
    ad_elasticity: float = parameter(
        0.3,
        "aggregate demand (AD) feedback: elasticity of income to aggregate consumption in a recession",
        symbol="κ",
        at_least=0,
        below=1,
    )
    check_amount: float = parameter(1.2, "the full stimulus check, in $1,000", at_least=1e-4, at_most=1000)
    check_phaseout_start: float = parameter(
        25.0, "quarterly permanent income, in $1,000, above which the stimulus check shrinks", at_least=0, at_most=1e9
    )
    check_phaseout_end: float = parameter(
        37.5, "quarterly permanent income, in $1,000, above which there is no stimulus check", above=0, at_most=1e10
    )
    ui_clock_pause: int = parameter(
        3, "unemployment insurance (UI) extension: quarters with the benefit clock stopped", at_least=1, at_most=40
    )
    tax_cut_size: float = parameter(
        0.02, "payroll tax cut, as the proportional rise in the pay of the employed", at_least=1e-6, at_most=1
    )
    tax_cut_quarters: int = parameter(8, "length of the payroll tax cut, in quarters", at_least=1, at_most=40)
    horizon: int = parameter(40, "quarters that multipliers and welfare cover", at_least=6, at_most=400)
    longest_recession: int = parameter(
        21, "longest recession simulated, in quarters; the default grows if they are long", at_least=1, at_most=200
    )

    # Where the authors' code departs from their text; the defaults are as computed
    euler_includes_growth: bool = parameter(False, "true restores income growth, Γ^(-γ), to the US Euler equation")
    tax_cut_anticipated: bool = parameter(False, "true lets households foresee the rest of the payroll tax cut")
    ad_lagged: bool = parameter(
        True, "false makes aggregate demand (AD) act on income at once, not a quarter late, and in recessions only"
    )

    # Norway
    norway_beta_mean: float = parameter(
        0.9675511604783018, "mean quarterly discount factor, Norway", symbol="β̄", above=0, at_most=1.2
    )
    norway_beta_spread: float = parameter(
        0.05780500492624704, "half-width of the discount factors, Norway", symbol="∇", at_least=0, at_most=1
    )
    norway_no_splurge_beta_mean: float = parameter(
        0.921394371077643, "mean quarterly discount factor, Norway, no splurge", symbol="β̄", above=0, at_most=1.2
    )
    norway_no_splurge_beta_spread: float = parameter(
        0.11626459144374723, "half-width of discount factors, Norway, no splurge", symbol="∇", at_least=0, at_most=1
    )
    norway_annual_interest_factor: float = parameter(
        1.02, "gross yearly real interest rate, Norway", symbol="R⁴", at_least=0.9, at_most=1.25
    )
    norway_annual_growth: float = parameter(
        1.01, "yearly growth factor of newborns' income, Norway", symbol="g⁴", at_least=0.95, at_most=1.1
    )
    norway_permanent_variance: float = parameter(
        0.001, "quarterly variance of the log permanent income shock ψ, Norway", at_least=0, at_most=0.1
    )
    norway_transitory_variance: float = parameter(
        0.132, "quarterly variance of the log transitory income shock θ in work, Norway", at_least=0, at_most=2
    )
    norway_unemployment_rate: float = parameter(
        0.044, "unemployment rate in Norway: the chance of a quarter out of work", at_least=0, at_most=0.5
    )
    norway_replacement: float = parameter(
        0.6, "replacement rate of unemployment insurance (UI) benefits, Norway", above=0, at_most=1.5
    )
    norway_lottery_prize: float = parameter(
        0.960134680,
        "lottery prize in Norway, over the first cohort's quarterly permanent income at birth",
        symbol="L",
        at_least=1e-4,
        at_most=10_000,
    )

    # HANK with search and matching
    hank_splurge: float = parameter(
        0.3, "splurge: share of income spent at once, HANK", symbol="ς_H", at_least=0, below=1
    )
    hank_job_finding: float = parameter(
        2 / 3, "quarterly job-finding probability, HANK", symbol="η", at_least=0.05, at_most=0.999
    )
    hank_job_loss: float = parameter(
        0.0306834, "quarterly job-loss probability, of entering unemployment, HANK", symbol="ω(1-η)", above=0, below=1
    )
    hank_tax_rate: float = parameter(
        0.3, "steady-state tax rate on labour income, HANK", symbol="τ", at_least=0, at_most=0.9
    )
    hank_matching_elasticity: float = parameter(
        0.65, "elasticity of job matches to the number of job seekers, HANK", symbol="α", above=0, below=1
    )
    hank_vacancy_filling: float = parameter(
        0.71, "quarterly vacancy-filling rate, HANK", symbol="φ", above=0, at_most=1
    )
    hank_vacancy_cost_share: float = parameter(
        0.07, "vacancy cost per hire, over the quarterly wage, HANK", symbol="k/φ", at_least=0, at_most=10
    )
    hank_substitution_elasticity: float = parameter(
        6.0, "elasticity of substitution between goods, which sets the markup, HANK", symbol="ε", above=1, at_most=1000
    )
    hank_price_adjustment_cost: float = parameter(
        96.9, "Rotemberg cost of sticky prices, HANK; the Phillips curve's slope is ε over this", above=0, at_most=1e9
    )
    hank_wage_rigidity: float = parameter(
        0.837, "real wage rigidity: weight on last quarter's log wage, HANK", symbol="ρ_w", at_least=0, at_most=1
    )
    hank_taylor_inflation: float = parameter(
        1.5, "monetary policy: Taylor rule coefficient on inflation, HANK", symbol="φ_π", at_least=0, at_most=100
    )
    hank_fiscal_adjustment: float = parameter(
        0.015, "fiscal rule: response of taxes or purchases to public debt, HANK", symbol="φ_B", at_least=0, at_most=1
    )
    hank_assets: float = parameter(
        1.4324029855872642,
        "steady-state assets (government debt) of HANK's aggregate block",
        symbol="A",
        above=0,
        at_most=100,
    )
    hank_consumption: float = parameter(
        0.6910496136078721, "steady-state consumption of HANK's aggregate block", symbol="C", above=0, at_most=100
    )
    hank_horizon: int = parameter(300, "quarters that HANK's Jacobians cover", symbol="T", at_least=20, at_most=2000)

    # The survey
    scf_price_level: float | None = parameter(
        None,
        "Survey of Consumer Finances (SCF) file's dollars per 2013 dollar; found from the file unless you set it",
        at_least=0.1,
        at_most=100,
    )

    # Numerics
    asset_grid_max: float = parameter(
        40.0, "top of the US asset grid, over permanent income; it is part of the model", at_least=2, at_most=1e6
    )
    asset_grid_points: int = parameter(48, "points of the US asset grid", at_least=8, at_most=2000)
    burn_in_quarters: int = parameter(
        400, "burn-in: quarters from the first US births to the cross-section", at_least=1, at_most=5000
    )
    max_age: int = parameter(
        200, "longest life in the recession's population, in quarters", at_least=1, at_most=100_000
    )
    histogram_points: int = parameter(450, "asset nodes of the US steady-state histogram", at_least=30, at_most=10_000)
    panel_households: int = parameter(
        120_000, "households simulated in the recession's panel", at_least=1000, at_most=10**8
    )
    robustness_households: int = parameter(
        40_000, "households simulated in the panel of each robustness exercise", at_least=1000, at_most=10**8
    )
    lottery_households: int = parameter(400_000, "households simulated in the US lottery", at_least=1000, at_most=10**8)
    norway_households: int = parameter(210_000, "households simulated in Norway", at_least=1000, at_most=10**8)
    highest_assets: float = parameter(
        1e5, "top of the US and HANK wealth histograms, over permanent income", at_least=100, at_most=1e12
    )
    hank_grid_points: int = parameter(
        200, "points of HANK's asset grid and of its histogram", at_least=30, at_most=5000
    )
    norway_grid_max: float = parameter(
        20.0, "top of the Norwegian asset grid, over permanent income", at_least=2, at_most=1e6
    )
    norway_grid_points: int = parameter(20, "points of the Norwegian asset grid", at_least=8, at_most=2000)
    norway_shock_nodes: int = parameter(5, "nodes of each of the two income shocks, Norway", at_least=1, at_most=31)
    norway_burn_in_quarters: int = parameter(
        800, "burn-in: quarters since Norway's first births", at_least=1, at_most=20_000
    )
    demand_quarters: int = parameter(
        21, "quarters of a recession that each have their own level of aggregate demand (AD)", at_least=12, at_most=400
    )
    demand_tolerance: float = parameter(
        2.5e-5, "convergence tolerance of the path of aggregate demand (AD)", at_least=1e-12, at_most=1e-4
    )
    policy_tolerance: float = parameter(
        1e-6, "convergence tolerance of the US and Norwegian consumption functions", at_least=1e-12, at_most=1e-5
    )
    seed: int = parameter(0, "seed of every random stream", at_least=0, below=2**32)

    def of(self, name: str, group: str) -> float:
        """`p.of("income_growth", "college")` is `p.income_growth_college`."""
        return getattr(self, f"{name}_{group}")

    @property
    def shares(self) -> dict[str, float]:
        """Of each group that is not left out."""
        dropout, highschool, college = given = [self.of("population_share", group) for group in GROUPS]
        total = dropout + highschool + college
        return {group: share / total for group, share in zip(GROUPS, given, strict=True) if share > 0}

    @property
    def estimates_patience(self) -> bool:
        return self.use_estimates or self.estimate_discount_factors

    def changes(self, *beginnings: str) -> list[str]:
        """NAME=VALUE for each parameter whose name begins so, and that is not at the paper's value."""
        values = {each: getattr(self, each.name) for each in fields(self) if each.name.startswith(beginnings)}
        return [f"{each.name}={spell(value)}" for each, value in values.items() if value != each.default]

    def check(self) -> None:
        if self.use_estimates and (lost := self.changes("splurge", *PATIENCE)):
            raise InputError(
                f"use_estimates=true would override {', '.join(lost)}: leave out one or the other."
                " To keep a splurge and estimate the rest, set estimate_discount_factors=true instead"
            )
        if self.estimate_discount_factors and (lost := self.changes(*PATIENCE)):
            raise InputError(
                f"estimate_discount_factors=true would override {', '.join(lost)}: leave out one or the other"
            )
        if not self.shares:
            raise InputError("every population_share is 0: give at least one group a share")
        for group in self.shares:
            normal = self.of("unemployment_rate", group)
            for rate, quarters in (
                (normal, self.unemployment_spell),
                (normal * self.recession_unemployment_multiple, self.recession_unemployment_spell),
            ):
                if rate / quarters > 1 - rate:
                    raise InputError(
                        f"unemployment of {rate:g} in spells of {quarters:g} quarters needs a job-loss rate above 1:"
                        f" lower unemployment_rate_{group} or recession_unemployment_multiple"
                    )
        if self.check_phaseout_end <= self.check_phaseout_start:
            raise InputError(
                f"check_phaseout_end = {self.check_phaseout_end:g} is not above"
                f" check_phaseout_start = {self.check_phaseout_start:g}: raise it"
            )
        if self.hank_job_loss > 1 - self.hank_job_finding:
            raise InputError(
                f"hank_job_loss = {self.hank_job_loss:g} needs a separation rate above 1: keep it at most"
                f" 1 - hank_job_finding = {1 - self.hank_job_finding:g}"
            )

    def memory_bytes(self) -> float:
        types, quarters = self.discount_factor_types, max(self.horizon, 52)
        panel = max(self.panel_households, self.robustness_households) * (150 + 5 * quarters)
        dated_policies = 3 * types * self.asset_grid_points * 20_000
        laws = 1600 * types * np.square(self.shock_nodes) * (1 + max(self.ui_clock_pause, self.tax_cut_quarters))
        life = min(self.norway_burn_in_quarters, 1 / (1 - self.survival_probability))
        lottery = max(300 * self.lottery_households, (620 + 2 * life) * self.norway_households)
        nodes = self.histogram_points
        histogram = nodes * (3000 * types + 500 * np.square(self.shock_nodes) + 3 * nodes)
        hank = self.hank_horizon * (250 * self.hank_grid_points * (types + 1) + 600 * self.hank_horizon)
        return 2e8 + max(panel + dated_policies + laws, lottery, histogram, hank)


def as_described(p: Parameters) -> Parameters:
    return replace(p, euler_includes_growth=True, tax_cut_anticipated=True, ad_lagged=False)


def finer(p: Parameters) -> Parameters:
    """None ends coarser than the paper's. `horizon` and `max_age` define what is measured, so they do not grow."""
    factors = {
        "asset_grid_max": 10, "asset_grid_points": 2, "shock_nodes": 1.3, "histogram_points": 1.5,
        "highest_assets": 10, "burn_in_quarters": 2, "horizon": 1, "longest_recession": 2, "demand_quarters": 1.5,
        "hank_grid_points": 1.5, "hank_horizon": 1.5,
        "norway_grid_max": 10, "norway_grid_points": 3, "norway_shock_nodes": 1.4, "norway_burn_in_quarters": 2,
        **{f"{sample}_households": MORE_HOUSEHOLDS for sample in ("panel", "robustness", "lottery", "norway")},
    }  # fmt: skip
    changes: dict[str, Any] = {
        name: max(min(getattr(p, name) / 10, getattr(Parameters, name)), 1e-12)
        for name in ("policy_tolerance", "demand_tolerance")
    }
    for name, factor in factors.items():
        wanted = max(round(factor * getattr(p, name)), getattr(Parameters, name))
        changes[name] = min(wanted, declarations(p)[name].bounds["at most"])
    changes["longest_recession"] = min(max(changes["longest_recession"], round(7 * p.recession_length)), 200)
    return replace(p, **changes)


def noise(p: Parameters, name: str, results: Mapping[str, float]) -> float:
    """Four standard errors of the gap between two independent samples, from the number's own jackknife.

    That has nine degrees of freedom, so chance alone moves about three numbers in a thousand this far.
    """
    return 4 * math.sqrt(1 + 1 / MORE_HOUSEHOLDS) * results.get(f"{name}.se", 0.0)


# Every profile computes at full size; they differ only in which exhibits they make.
PROFILES: dict[Profile, Parameters] = {"min": Parameters(), "full": Parameters(), "max": Parameters()}
