"""The paper's parameters."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

from harepro.numerics.portable import log, power
from harepro.pipeline.parameters import BaseParameters, parameter
from harepro.pipeline.plan import Profile
from harepro.support.errors import InputError

__all__ = ["PROFILES", "SWITCHES", "Parameters"]

#: Where the author's model departs from the paper's text or from standard practice.
SWITCHES = (
    "euler_extra_growth", "benefit_pays_pension_tax", "newborn_double_exp",
    "comonotone_shocks", "frozen_status", "late_retirement",
)  # fmt: skip

#: The permanent-income grid starts this far above one, and its top must stay clear of overflow.
INCOME_GRID_START, INCOME_GRID_LOG_LIMIT = 1.051, 600.0


def income_grid_log_top(permanent_sd: float, survival: float) -> float:
    """Twenty standard deviations of log permanent income among households that never retire."""
    return 20 * permanent_sd / math.sqrt(1 - survival)


@dataclass(frozen=True, kw_only=True)
class Parameters(BaseParameters):
    # Preferences and demography
    risk_aversion: float = parameter(2.0, "relative risk aversion (CRRA)", symbol="ρ", at_least=0.1, at_most=20)
    discount_factor: float = parameter(
        0.96, "yearly discount factor in partial equilibrium", symbol="β", at_least=0.1, at_most=1.2
    )
    discount_factor_ge: float = parameter(
        0.98, "yearly discount factor in general equilibrium, one type", symbol="β", at_least=0.1, at_most=1.2
    )
    discount_factor_ge_types: float = parameter(
        0.96, "yearly discount factor in general equilibrium, with types", symbol="β", at_least=0.1, at_most=1.2
    )
    interest_factor: float = parameter(
        1.01, "gross yearly real interest rate in partial equilibrium", symbol="R", at_least=0.5, at_most=1.5
    )
    survival: float = parameter(
        0.994, "yearly survival probability, one minus the death rate", symbol="s", at_least=0.5, below=1
    )
    survival_source: Literal["constant", "life_table"] = parameter(
        "constant", "life_table reads survival (mortality) by age from a data file, and so needs the full profile"
    )
    bequest_weight: float = parameter(
        1.0, "weight of the bequest motive; 0 is none", symbol="q", at_least=0, at_most=1e4
    )
    bequest_curvature: float | None = parameter(
        None,
        "curvature of the utility of bequests; follows risk_aversion, or is 2 in the exercises that vary that",
        symbol="ρ_b",
        at_least=0.1,
        at_most=20,
    )

    # Income
    permanent_sd: float = parameter(
        0.15,
        "income risk: standard deviation of the yearly log permanent wage shock in the baseline; the truth in SHPRUR",
        symbol="σ_ψ",
        above=0,
        at_most=1,
    )
    transitory_sd: float = parameter(
        0.15,
        "income risk: standard deviation of the yearly log transitory wage shock in the baseline; the truth in SHPRUR",
        symbol="σ_θ",
        at_least=0,
        at_most=2,
    )
    stay_unemployed: float = parameter(
        0.18,
        "yearly probability of staying in unemployment, 1 - the job-finding rate; baseline, LPR and HPR",
        symbol="P(u|u)",
        at_least=0,
        below=1,
    )
    stay_employed: float = parameter(
        0.96,
        "yearly probability of staying employed, 1 - the job-loss (separation) rate; baseline, LPR and HPR",
        symbol="P(e|e)",
        at_least=0,
        at_most=1,
    )
    benefit_replacement: float = parameter(
        0.15, "replacement rate of unemployment insurance (UI) benefits", symbol="ζ", at_least=0, at_most=2
    )
    pension_replacement: float = parameter(
        0.65, "replacement rate of the retirement pension (Social Security)", symbol="S", at_least=0, at_most=2
    )
    pension_tax: float = parameter(
        0.065, "payroll tax rate for pensions (Social Security)", symbol="λ_S", at_least=0, below=1
    )
    initial_income_sd: float = parameter(
        0.6285209184601319, "standard deviation of newborns' log permanent income", at_least=0, at_most=2
    )
    initial_wealth: float = parameter(
        0.5540657379463797, "newborns' wealth, a level in yearly wages", symbol="b_0", at_least=0, at_most=100
    )

    # Firms
    capital_share: float = parameter(0.33, "capital share in production", symbol="α", at_least=0.01, at_most=0.9)
    depreciation: float = parameter(0.025, "yearly depreciation rate of capital", symbol="δ", at_least=0, at_most=1)
    capital_output_target: float = parameter(
        3.0, "capital over yearly output at a wage of one; fixes productivity", symbol="K/Y", at_least=0.1, at_most=100
    )

    # Types
    low_permanent_sd: float = parameter(
        0.03431162453071653,
        "standard deviation of the yearly log permanent wage shock with low perceived risk (LPR)",
        symbol="σ_ψ",
        above=0,
        at_most=1,
    )
    low_transitory_sd: float = parameter(
        0.020559971353655417,
        "standard deviation of the yearly log transitory wage shock with low perceived risk (LPR)",
        symbol="σ_θ",
        at_least=0,
        at_most=2,
    )
    growth_spread: float = parameter(
        0.04, "largest shift, up or down, of a type's yearly wage growth", at_least=0, at_most=0.2
    )
    growth_types: int = parameter(
        2, "types of wage growth profile, evenly spaced; 3 adds the unshifted one", at_least=1, at_most=9
    )
    type_nodes: int = parameter(
        2, "nodes of each distribution of perceived wage and job risk fitted to the survey", at_least=1, at_most=9
    )
    variance_log_mean: float = parameter(
        -7.432702541351318, "mean across people of log perceived wage variance", at_least=-16, at_most=0
    )
    variance_log_sd: float = parameter(
        1.2520112991333008, "standard deviation across people of log perceived wage variance", at_least=0, at_most=4
    )
    stay_unemployed_log_mean: float = parameter(
        6.03377353581012,
        "log mean of the shifted lognormal for types' logit chance of staying in unemployment",
        at_least=-10,
        at_most=10,
    )
    stay_unemployed_log_sd: float = parameter(
        0.009181502173144,
        "log standard deviation of the shifted lognormal for types' logit chance of staying in unemployment",
        at_least=0,
        at_most=4,
    )
    stay_unemployed_shift: float = parameter(
        -421.75140506239086,
        "shift of the shifted lognormal for types' logit chance of staying in unemployment",
        at_least=-1e5,
        at_most=1e5,
    )
    stay_employed_log_mean: float = parameter(
        2.385651305809246,
        "log mean of the shifted lognormal for types' logit chance of staying employed",
        at_least=-10,
        at_most=10,
    )
    stay_employed_log_sd: float = parameter(
        0.32830569053933345,
        "log standard deviation of the shifted lognormal for types' logit chance of staying employed",
        at_least=0,
        at_most=4,
    )
    stay_employed_shift: float = parameter(
        -4.504122650979989,
        "shift of the shifted lognormal for types' logit chance of staying employed",
        at_least=-1e5,
        at_most=1e5,
    )

    # Numerics
    shock_nodes: int = parameter(10, "nodes of each income shock", at_least=1, at_most=50)
    asset_points: int = parameter(50, "points of the asset grid", at_least=5, at_most=10_000)
    asset_max: float = parameter(
        10.0, "end of the asset grid's dense part, over permanent income, one type", at_least=0.5, at_most=1e4
    )
    types_asset_max: float = parameter(
        30.0, "end of the asset grid's dense part, over permanent income, with types", at_least=0.5, at_most=1e4
    )
    cash_points: int = parameter(
        60, "points of the cash-on-hand grid: one type, partial equilibrium", at_least=5, at_most=2000
    )
    perm_points: int = parameter(
        50, "permanent-income nodes on each side of one: one type, partial equilibrium", at_least=2, at_most=2000
    )
    ge_cash_points: int = parameter(
        40,
        "points of the cash-on-hand grid in general equilibrium: one type, and the search for prices with types",
        at_least=5,
        at_most=2000,
    )
    ge_perm_points: int = parameter(
        50,
        "permanent-income nodes on each side of one in general equilibrium: one type, and the search with types",
        at_least=2,
        at_most=2000,
    )
    types_cash_points: int = parameter(
        40, "points of the cash-on-hand grid: all that is reported with types", at_least=5, at_most=2000
    )
    types_perm_points: int = parameter(
        40, "permanent-income nodes on each side of one: all that is reported with types", at_least=2, at_most=2000
    )
    income_grid_top: float | None = parameter(
        None, "least top of the permanent-income grid; the author's follows perceived risk", at_least=2, at_most=1e100
    )
    narrow_income_grid: bool = parameter(True, "false gives no type a narrower permanent-income grid than LPR's")
    hand_to_mouth_cutoff: float = parameter(
        0.04, "most wealth, over yearly permanent income, of a hand-to-mouth household", at_least=0, at_most=9
    )

    # Exercises outside the paper
    extension_discount_factor: float = parameter(
        0.97, "yearly discount factor of comparative statics and belief models", symbol="β", at_least=0.1, at_most=1.2
    )
    extension_grid_factor: int = parameter(
        1,
        "multiplies the grid points of the comparative statics, the preference estimation and the belief models",
        at_least=1,
        at_most=20,
    )
    belief_stay_low: float = parameter(
        0.7, "belief models: yearly chance that perceived risk stays low", symbol="P(low|low)", at_least=0, below=1
    )
    belief_stay_high: float = parameter(
        0.9, "belief models: yearly chance that perceived risk stays high", symbol="P(high|high)", at_least=0, below=1
    )
    belief_low_variance: float = parameter(
        0.015, "belief models: perceived variance of each wage shock, low state", at_least=0, at_most=2
    )
    belief_high_variance: float = parameter(
        0.195, "belief models: perceived variance of each wage shock, high state", at_least=0, at_most=2
    )

    # The survey
    density_rule: Literal["original", "emw"] = parameter(
        "original", "how densities are fitted to binned answers: as by the author, or by Engelberg, Manski and Williams"
    )
    sce_end_month: int = parameter(
        202107, "last month of the full Survey of Consumer Expectations (SCE), YYYYMM", at_least=201306, at_most=209912
    )
    sex_code_one_male: bool = parameter(
        True, "false reads the survey's sex (gender) code 1 as female, as its codebook does"
    )

    # Where the author's code departs from the text or the textbook; true is as computed
    euler_extra_growth: bool = parameter(
        True, "false weights the Euler equation by income growth as (Gψ)^(-ρ), not (Gψ)^(1-ρ)"
    )
    benefit_pays_pension_tax: bool = parameter(
        True, "false frees the unemployment insurance (UI) benefit of the pension tax in the Euler equation too"
    )
    newborn_double_exp: bool = parameter(True, "false does not exponentiate newborns' income a second time")
    comonotone_shocks: bool = parameter(
        True, "false draws permanent and transitory wage shocks independently, not perfectly rank-correlated"
    )
    frozen_status: bool = parameter(
        True, "false lets households act on their current employment status, not that at birth"
    )
    late_retirement: bool = parameter(
        True, "false pays the first pension in the year that households expect it, not a year later"
    )

    def check(self) -> None:
        if not 1 <= self.sce_end_month % 100 <= 12:
            raise InputError(f"sce_end_month = {self.sce_end_month} is not a month: write it as YYYYMM, as in 202107")
        if self.survival_source != "constant":
            return
        for name in ("permanent_sd", "low_permanent_sd"):
            top = income_grid_log_top(getattr(self, name), self.survival)
            if not log(INCOME_GRID_START) < top < INCOME_GRID_LOG_LIMIT:
                raise InputError(
                    f"{name} = {getattr(self, name)} with survival = {self.survival} would end the income grid at"
                    f" exp({top:.3g}): {'raise' if top < 1 else 'lower'} one of them"
                )

    def memory_bytes(self) -> float:
        """Ranking households by wealth holds every node of every type: 60 ages, 2 statuses, cash, income."""
        reported = max(
            power(self.extension_grid_factor, 2) * self.cash_points * self.perm_points,
            self.ge_cash_points * self.ge_perm_points,
            self.growth_types * power(self.type_nodes, 3) * self.types_cash_points * self.types_perm_points,
        )
        return 40.0 * 60 * 2 * 2 * reported


def as_described(p: Parameters) -> Parameters:
    """The textbook's model, and the codebook's sexes. The income grid is a numerical setting, which `finer` widens."""
    undone: dict[str, Any] = dict.fromkeys(SWITCHES, False)
    return replace(p, sex_code_one_male=False, **undone)


def finer(p: Parameters) -> Parameters:
    """Twice the points, and room for all. The shocks' nodes stay, since newborns' incomes have no mean without them."""
    counts = [f"{use}{grid}_points" for use in ("", "ge_", "types_") for grid in ("cash", "perm")]
    doubled: dict[str, Any] = {name: 2 * getattr(p, name) for name in (*counts, "extension_grid_factor")}
    tops: dict[str, Any] = {name: min(5 * getattr(p, name), 1e4) for name in ("asset_max", "types_asset_max")}
    top = max(1e4, 100 * (p.income_grid_top or 0))
    return replace(p, asset_points=3 * p.asset_points, income_grid_top=top, **doubled, **tops)


# Every profile computes at full size; they differ only in which exhibits they make.
PROFILES: dict[Profile, Parameters] = {"min": Parameters(), "full": Parameters(), "max": Parameters()}
