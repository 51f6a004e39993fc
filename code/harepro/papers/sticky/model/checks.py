"""Whether a simulation stands for the model's economy: a continuum of households, long since settled, on the grid."""

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.portable import log, power
from harepro.numerics.shocks import check_nodes
from harepro.papers.sticky.model.draws import head_count
from harepro.papers.sticky.model.economy import History, Shocks, asset_grid, true_process
from harepro.papers.sticky.parameters import Parameters
from harepro.support.caveats import caveat

#: The share by which a rate, a mean or a variance may be off.
TOLERATED = 0.05
#: With less of wealth above the grid, the error in mean wealth is below the 1.6% that the grid's spacing causes.
MOST_BEYOND = 0.1
#: From here on consumption is a straight line: at β = 0.99, a grid twenty times as wide moves mean wealth by 0.4%.
STRAIGHT = 5000
#: Of lives, the share that the end of the simulation may cut short.
MOST_UNFINISHED = 0.15
#: Mean wealth is 11% too high at a step of 1.4, and 5 to 11% too low at a tolerance of 0.01.
WIDEST_STEP, LOOSEST = 1.3, 0.002
FEWEST_WINDOWS = 10
#: Beside the effect of aggregate risk on the value at birth, that of the one history's luck.
MOST_LUCK = 0.25
#: What rounding leaves of a variance of zero is less.
NO_VARIANCE = 1e-24


def check_solution(p: Parameters, top: float, *node_counts: str) -> None:
    """`node_counts` name the parameters that discretise its shocks."""
    for name in node_counts:
        check_nodes(getattr(p, name), name)
    grid = asset_grid(p, top)
    above = np.clip(np.searchsorted(grid, 5.0), 1, grid.size - 1)
    if (step := grid[above] / grid[above - 1]) > WIDEST_STEP:
        message = f"near typical wealth, one node of the grid is {step:.2g} times the last, which overstates saving"
        caveat("asset spacing", step, f"{message}: raise asset_grid_points")
    if p.solver_tolerance > LOOSEST:
        message = f"stopped at a change of {p.solver_tolerance:g}, consumption is still falling, so saving is too low"
        caveat("solver_tolerance", p.solver_tolerance, f"{message}: lower solver_tolerance")
    if p.growth_states == 1 and p.growth_min != p.growth_max:
        message = f"with growth_states=1 the trend is growth_min = {p.growth_min}, and growth_max is not used"
        caveat("one growth state", 0, f"{message}: give both the growth that you mean")


def check_sample(p: Parameters, households: int, shocks: Shocks, update_probability: float) -> None:
    """Events are dealt in whole numbers, and the first cohort is all of one age."""
    for event, chance in {"die": p.death_probability, "update": update_probability}.items():
        count = head_count(chance, households)
        if chance and abs(gap := count / (chance * households) - 1) > TOLERATED:
            message = f"{count} of {households} households {event} each quarter, where {chance * households:.3g} should"
            caveat(f"whole households {event}", gap, f"{message}: raise households")
    # A drift in ψ builds up over a whole life.
    dealt = np.diff([0, *(head_count(share, households) for share in np.cumsum(shocks.probability))]) / households
    drift = ((dealt * shocks.permanent).sum() - 1) / max(p.death_probability, 1 / p.periods)
    if abs(drift) > TOLERATED:
        message = f"dealt to {households} households, the permanent shocks move mean income by {drift:+.0%} in a life"
        caveat("whole households earn", drift, f"{message}: raise households")
    if (left := power(1 - p.death_probability, p.burn_in)) > TOLERATED:
        message = f"{left:.0%} of the first cohort outlive the burn-in, so income and wealth are still spreading out"
        caveat("burn-in", left, f"{message}: raise burn_in or death_probability")


def check_noise(p: Parameters, productivity: Array, log_consumption: Array) -> None:
    """In a continuum, households' own shocks leave their mean productivity constant."""
    noise, growth = (np.diff(each[p.burn_in :]).var() for each in (log(productivity), log_consumption))
    if noise > TOLERATED * growth:
        message = f"households' own shocks make up about {min(noise / growth, 1):.0%} of the variance of Δlog C"
        caveat("sampling noise", min(noise / growth, 1), f"{message}: raise households")


def check_grid(p: Parameters, beyond: float, top: str, whose: str = "wealth") -> None:
    if beyond > MOST_BEYOND and getattr(p, top) < STRAIGHT:
        message = f"{beyond:.0%} of {whose} lies above the grid, where consumption is extrapolated"
        caveat(f"{whose} above {top}", beyond, f"{message}: raise {top} to {STRAIGHT}")


def check_forecasts(resources: Array, grid: Array) -> None:
    """The DSGE's households plan for aggregate resources on a grid around their steady state."""
    if (outside := np.mean((resources < grid[0]) | (resources > grid[-1]))) > TOLERATED:
        message = f"in {outside:.0%} of quarters the DSGE's resources lie off the grid that households plan for"
        caveat("aggregate grid", outside, f"{message}: bring growth_min and growth_max closer, or lower risk_aversion")


def check_start(ours: Array, another: Array) -> None:
    """Two paths of assets through the burn-in, from different starts, should have met."""
    if abs(gap := ours[-1] / another[-1] - 1) > 0.001:  # whose growth would show beside that of aggregate shocks
        message = f"after the burn-in, the RA's assets are still {gap:+.1%} off their path"
        caveat("RA burn-in", gap, f"{message}: raise burn_in")


def check_windows(count: int) -> None:
    if count < FEWEST_WINDOWS:
        message = f"means over {count} samples keep {1 / np.sqrt(count):.0%} of the standard errors shown as noise"
        caveat("few samples", 1 / count, f"{message}: raise periods")


def check_lives(p: Parameters) -> None:
    if (cut := 1 / max(p.death_probability * (p.periods - p.burn_in), 1)) > MOST_UNFINISHED:
        message = f"about {cut:.0%} of lives outlast the simulation, so values at birth favour short ones"
        caveat("unfinished lives", cut, f"{message}: raise periods")


def luck(p: Parameters, history: History) -> float:
    """About the share of risk's effect on the mean value at birth that this history's draws of Ψ undo.

    A variance σ² costs as much as ρσ²/2 of growth. The discounted mean of the Ψ − 1 that newborns meet adds to growth,
    and grows with σ. As in the values, each growth state counts alike, however few lives begin in it.
    """
    shocks, dates = true_process(p).shocks, slice(p.burn_in + 1, p.periods)
    variance, survival = (shocks.probability * np.square(shocks.permanent - 1)).sum(), 1 - p.death_probability
    drawn, states = (history.growth / history.trends[history.states])[dates] - 1, history.states[dates]
    ending = 1 - power(survival, np.arange(drawn.size, 0, -1))  # only lives that end are counted
    if variance < NO_VARIANCE or not ending.any():
        return 0.0
    ahead, decay = np.zeros(drawn.size + 1), survival * p.discount_factor_soe
    for t in reversed(range(drawn.size)):
        ahead[t] = (1 - decay) * drawn[t] + decay * ahead[t + 1]
    met, lives = (np.bincount(states, each) for each in (ending * ahead[:-1], ending))
    return float((met[lives > 0] / lives[lives > 0]).mean() / (p.risk_aversion * variance))


def check_variance_sweep(p: Parameters, history: History) -> None:
    if abs(undone := luck(p, history)) > MOST_LUCK:
        kind, verb = ("good luck", "undo") if undone > 0 else ("bad luck", "add")
        message = f"by chance, this history's shocks {verb} about {abs(undone):.0%} of the fall of value with variance"
        caveat(kind, undone, f"{message}: raise periods, or average over aggregate_shock_seed")
    if p.sweep_points != Parameters.sweep_points:
        message = f"with sweep_points = {p.sweep_points}, the variance sweep's ids count other points than the paper's"
        caveat("points of the sweep", 0, f"{message}: compare the curves, not numbers of one id")
