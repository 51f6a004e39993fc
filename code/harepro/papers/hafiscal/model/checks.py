"""Whether the numbers of the Norwegian and US models stand: their grids, samples, horizons and estimates.

Errors in the comments are against finer solutions, at the published estimates.
"""

import numpy as np

from harepro.numerics.portable import exp, power
from harepro.numerics.products import dot
from harepro.papers.hafiscal.evidence.targets import LORENZ, MEDIAN_WEALTH, NORWAY_IMPC, NORWAY_WEALTH_TO_INCOME
from harepro.papers.hafiscal.model import norway
from harepro.papers.hafiscal.model.cross_section import CrossSection
from harepro.papers.hafiscal.model.effects import Difference
from harepro.papers.hafiscal.model.estimation import GroupEstimate, NorwayEstimate
from harepro.papers.hafiscal.model.patience import LEAST_PATIENT, Patience, Types, discount_factors, patience_limit
from harepro.papers.hafiscal.model.population import STATES, Population, starting_population
from harepro.papers.hafiscal.model.recession import longest_simulated, share_longer
from harepro.papers.hafiscal.model.sampling import batch_types
from harepro.papers.hafiscal.model.wealth import median_ratio
from harepro.papers.hafiscal.parameters import Parameters
from harepro.support.caveats import caveat

#: With less, median wealth or a Lorenz share is off by about 5% or more.
LEAST = {
    "asset_grid_max": 10, "asset_grid_points": 30, "shock_nodes": 5, "histogram_points": 60, "hank_grid_points": 100,
    "norway_grid_points": 14, "norway_shock_nodes": 4,
}  # fmt: skip
#: The paper's most patient high-school type sits at its cap, and a tenth more interest moves that by 0.001.
MOST_CAPPED = 0.002
#: Of a median's target plus ten points. A tenth more or less of any parameter gives up to 0.18.
MOST_MISFIT = 0.2
#: In points of the share that the poorest 80% hold; a tenth more or less of any parameter gives up to 8.
MOST_LORENZ_MISFIT = 10.0
#: The Norwegian objective is 0.005, or 0.016 with no splurge, and a tenth more or less of a parameter adds 0.014.
MOST_OBJECTIVE = 0.04
#: An estimation meets the US targets to within 1.4 points in every exercise of the paper.
MOST_DISTANCE = 3.0
#: Of wealth above a grid. A Lorenz share is then too high by about a quarter of it.
MOST_BEYOND = 0.2
#: Any other share that is lost, left over or misplaced; what it causes is about as large.
TOLERATED = 0.02
#: Of a policy's cost. A horizon of 8 leaves 0.2 to its last fourth, and multipliers 6 to 23% below those over 40.
MOST_LATE = 0.1


def check_settings(p: Parameters, *names: str) -> None:
    for name in names:
        if (value := getattr(p, name)) < (least := LEAST[name]):
            message = f"{name}={value:g} is low enough to put wealth off by 5% or more: raise it to at least {least}"
            caveat(name, least / value, message)


def _check_burn_in(p: Parameters, name: str) -> None:
    if (left := power(p.survival_probability, getattr(p, name))) > TOLERATED:
        message = f"{left:.0%} of the first cohort outlive the burn-in, so wealth is still spreading out: raise {name}"
        caveat(name, left, message)


def _check_beyond(share: float, whose: str, top: str) -> None:
    if share > MOST_BEYOND:
        message = f"{share:.0%} of {whose} lies above the grid, where consumption is extrapolated: raise {top}"
        caveat(f"wealth above {top}", share, message)


def _check_growth(p: Parameters, growth: float, remedy: str) -> None:
    """`growth` is that of a cohort's income against newborns'."""
    if growth * p.survival_probability >= 1:
        message = "the old gain on the young faster than they die, so wealth depends on the burn-in and never settles"
        caveat("no steady state", growth * p.survival_probability, f"{message}: {remedy}")


def _check_spread(p: Parameters, name: str) -> None:
    if p.discount_factor_types == 1 and getattr(p, name) != getattr(Parameters, name):
        caveat(f"idle {name}", 0, f"{name} does not act on a single type: raise discount_factor_types")


# Norway


def check_norwegian_types(p: Parameters, patience: Patience, name: str) -> None:
    """`name` is the parameter of the mean."""
    wanted = patience.midpoints(p.discount_factor_types)[-1]
    if (cut := wanted - norway.discount_factors(p, patience)[-1]) > MOST_CAPPED:
        message = f"the bound of growth impatience lowers the highest Norwegian β from {wanted:.4f} by {cut:.4f}"
        caveat("Norwegian bound", cut, f"{message}: lower {name}")
    _check_spread(p, name.replace("mean", "spread"))


def _check_norwegian_settings(p: Parameters) -> None:
    check_settings(p, "norway_grid_points", "norway_shock_nodes")
    _check_burn_in(p, "norway_burn_in_quarters")
    _check_growth(p, power(p.norway_annual_growth, -0.25), "raise norway_annual_growth")


def check_norwegian_estimate(p: Parameters, found: NorwayEstimate) -> None:
    _check_norwegian_settings(p)
    if (objective := found.objective.value) > MOST_OBJECTIVE:
        message = f"the best Norwegian estimates found miss their targets, with an objective of {objective:.2g}"
        caveat("Norwegian estimation", objective, f"{message}: set splurge and norway_beta_mean by hand")


def check_norway(p: Parameters, moments: norway.Moments) -> None:
    _check_norwegian_settings(p)
    _check_beyond(moments.wealth_beyond, "Norwegian wealth", "norway_grid_max")
    if (noise := moments.wealth_to_income.error / moments.wealth_to_income.value) > TOLERATED:
        message = f"Norwegian wealth rests on so few households that its standard error is {noise:.0%}"
        caveat("norway_households", noise, f"{message}: raise norway_households")


def check_norwegian_fit(moments: norway.Moments, cause: str) -> None:
    if (objective := np.square(moments.residuals()[0]).sum()) > MOST_OBJECTIVE:
        model = f"a first-year MPC of {moments.impc.value[0]:.2f} and wealth of {moments.wealth_to_income.value:.1f}"
        targets = f"{NORWAY_IMPC[0]:.2f} and {NORWAY_WEALTH_TO_INCOME}"
        caveat("Norwegian fit", objective, f"Norway has {model} against targets of {targets}, {cause}")


# The US steady state


def check_types(p: Parameters, group: str, patience: Patience, name: str) -> None:
    """`name` is the parameter of the mean."""
    reach = patience.spread * (1 - 1 / p.discount_factor_types)
    lowest, highest = patience.mean - reach, patience.mean + reach
    spread, cap = name.replace("mean", "spread"), f"beta_cap_fraction_{group}"
    if highest - (used := discount_factors(p, group, patience)[-1]) > MOST_CAPPED:
        message = f"the cap of growth impatience lowers the highest {group} β from {highest:.4f} to {used:.4f}"
        other = f"raise {cap}" if highest <= patience_limit(p, group) else "set estimate_discount_factors=true"
        caveat("cap", highest - used, f"{message}: lower {name}, or {other}")
    if lowest < LEAST_PATIENT:
        message = f"the lowest {group} β is raised from {lowest:.3f} to {LEAST_PATIENT}"
        caveat("floor", LEAST_PATIENT - lowest, f"{message}: lower {spread}")
    _check_spread(p, spread)
    published = getattr(Parameters, cap)
    below_both = highest <= min(patience.cap_fraction, published) * patience_limit(p, group)
    if name.startswith("beta") and patience.cap_fraction != published and below_both:
        caveat(f"idle {cap}", 0, f"{cap} does not act, since no {group} β reaches the cap")


def check_fit(group: str, steady: CrossSection, splurge: float, cause: str) -> None:
    median, target = median_ratio(steady, splurge), MEDIAN_WEALTH[group]
    if abs(gap := (median - target) / (target + 10)) > MOST_MISFIT:
        message = f"median {group} wealth is {median:,.1f}% of income against a target of {target:.3g}%"
        caveat("US fit", gap, f"{message}, {cause}")
    elif abs(gap := (share := steady.wealth.share_of_poorest([0.8])[0]) - LORENZ[group][-1]) > MOST_LORENZ_MISFIT:
        message = f"the poorest 80% hold {share:.3g}% of {group} wealth against a target of {LORENZ[group][-1]:.3g}%"
        caveat("US fit", gap / 100, f"{message}, {cause}")


def check_estimate(p: Parameters, group: str, found: GroupEstimate) -> None:
    check_settings(p, "asset_grid_points", "shock_nodes", "histogram_points")
    _check_burn_in(p, "burn_in_quarters")
    if found.distance > MOST_DISTANCE:
        message = f"the best {group} discount factors found miss the wealth targets by {found.distance:.3g} points"
        caveat("US estimation", found.distance, f"{message}: set beta_mean_{group} by hand")


def check_cross_section(p: Parameters, group: str, steady: CrossSection) -> None:
    check_settings(p, "histogram_points")
    _check_burn_in(p, "burn_in_quarters")
    _check_growth(p, p.of("income_growth", group), f"lower income_growth_{group} or survival_probability")
    if steady.mean_assets > 0:
        held = steady.mass * steady.grid / steady.mean_assets
        _check_beyond(held[steady.grid > p.asset_grid_max].sum(), f"{group} wealth", "asset_grid_max")
        if held[-1] > TOLERATED:
            message = f"{held[-1]:.0%} of {group} wealth is held down by the top of the histogram: raise highest_assets"
            caveat("highest_assets", held[-1], message)


# Samples of US households


def _check_sample(p: Parameters, types: Types, name: str) -> None:
    """`name` is the parameter of its size. Each batch has a whole number of each type."""
    shares = types.shares(p)
    counts = np.bincount(batch_types(shares, getattr(p, name)))
    if (misplaced := np.abs(counts / counts.sum() - shares).sum() / 2) > TOLERATED / 2:
        message = f"rounding to whole households gives {misplaced:.1%} of the sample the wrong type: raise {name}"
        caveat(f"types in {name}", misplaced, message)


def _check_windfall(p: Parameters, name: str) -> None:
    """`name` is the parameter of its size."""
    if (size := getattr(p, name) / min(p.of("newborn_income", group) for group in p.shares)) > p.asset_grid_max:
        message = f"{name} is {size:,.0f} quarters of a newborn's income, which is above the grid: raise asset_grid_max"
        caveat(f"{name} above the grid", size / p.asset_grid_max, message)


def check_lottery(p: Parameters, types: Types) -> None:
    _check_sample(p, types, "lottery_households")
    _check_burn_in(p, "burn_in_quarters")
    _check_windfall(p, "lottery_prize")


def checked_population(p: Parameters, types: Types, name: str) -> Population:
    """Of the size `name`. Given its age, a household's mean p is that at birth times Γ^(age − 1)."""
    population = starting_population(p, types, getattr(p, name))
    slots = population.slots
    _check_sample(p, types, name)
    if p.burn_in_quarters < p.max_age:
        _check_burn_in(p, "burn_in_quarters")
    born = types.each(p, "newborn_income") * exp(np.square(types.each(p, "newborn_log_income_sd")) / 2)
    lived = np.minimum(population.ages, p.burn_in_quarters) - 1
    growth = power(types.each(p, "income_growth")[:, None], np.arange(lived.max() + 1))
    expected = dot(born[slots.row // STATES], growth[slots.row // STATES, lived])
    if abs(gap := slots.permanent.sum() / expected - 1) > 2 * TOLERATED:
        caveat("panel's income", gap, f"the panel's mean income is {gap:+.0%} off its closed form: raise {name}")
    if (beyond := (slots.assets > p.asset_grid_max).mean()) > MOST_BEYOND / 2:
        message = f"{beyond:.0%} of the panel are above the grid, where consumption is extrapolated"
        caveat("panel above the grid", beyond, f"{message}: raise asset_grid_max")
    return population


# The recession


def check_lengths(p: Parameters) -> None:
    if (longest := longest_simulated(p)) != p.longest_recession:
        message = f"{share_longer(p, p.longest_recession):.0%} of recessions outlast the authors' {p.longest_recession}"
        caveat("longest_recession raised", 0, f"{message} quarters, so longest_recession is raised to {longest}")
    if (longer := share_longer(p, longest)) > TOLERATED:
        message = f"{longer:.1%} of recessions outlast the longest that is simulated, and welfare leaves them out"
        caveat("longest_recession", longer, f"{message}: raise longest_recession")


def check_policy(direct: Difference) -> None:
    """Of a policy without feedback."""
    p, policy = direct.p, direct.policy
    spent = direct.average(direct.by_length("consumption"))[0]
    if (late := spent[3 * p.horizon // 4 :].sum() / direct.cost[0]) > MOST_LATE:
        message = f"{late:.0%} of the {policy} policy is spent in the last fourth of the horizon, and more after it"
        caveat("horizon", late, f"{message}: raise horizon")
    if policy == "check":
        _check_windfall(p, "check_amount")
    elif (error := p.policy_tolerance * direct.untreated.consumption[0, 0, 0] / direct.cost[0]) > TOLERATED / 2:
        message = f"the {policy} policy is so small that the solver's error is about {error:.0%} of its effect"
        caveat("policy_tolerance", error, f"{message}: lower policy_tolerance")
