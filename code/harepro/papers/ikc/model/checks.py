"""Whether the households are on their grids and targets, and whether the horizon is long enough."""

import math

from harepro.households import SteadyState, check_grid
from harepro.numerics.arrays import Array
from harepro.numerics.portable import log
from harepro.papers.ikc.model.economy import Economy, FiscalShock
from harepro.papers.ikc.parameters import Parameters
from harepro.support.caveats import NoAnswerError, caveat

NAMES = {
    "ra": "RA", "ta": "TA", "bu": "BU", "tabu": "TABU", "zl": "ZL",
    "ha_hi_liq": "HA-hi-liq", "ha_one": "HA-one", "ha_two": "HA-two",
}  # fmt: skip

#: In the grids' nested logs. At this spacing, deficit multipliers are some 5% off those of a fine grid.
WIDEST_SPACING = {"one_account": 0.03, "two_account": 0.065}
#: By how much the MPC, which is printed to 0.01, may miss its target; and assets theirs, as a share.
MOST_MISSED = 0.01
#: Of a shock's peak. Multipliers are off by up to about the share that is left.
MOST_LEFT = 0.02
#: Between two ways to the same multiplier, as a share of it if above 1. The gap is about the error of the worse.
MOST_APART = 0.02


def check_households(p: Parameters, economy: Economy, key: str, steady: SteadyState) -> None:
    name, grid = NAMES[key], steady.household.grid
    accounts = "two_account" if key == "ha_two" else "one_account"
    check_grid(steady.distribution, f"{accounts}_max")
    if key == "ha_two" and (share := steady.distribution[:, -1].sum() * grid[-1] / steady.assets) > 0.1:
        message = f"{share:.0%} of HA-two's wealth sits on the top point of its grid"
        # No grid holds this tail. Up to all of wealth, that is the paper's own doing: see caveats.csv.
        remedy = ": set a higher ha_two_adjustment_probability" if share > 1 else ""
        caveat("wealth on the top point", share, message + remedy)
    if (spacing := log(1 + log(1 + grid[1]))) > WIDEST_SPACING[accounts]:
        enough = math.ceil(1 + (grid.size - 1) * spacing / WIDEST_SPACING[accounts])
        message = f"{grid.size} grid points can leave multipliers off by 5% or more: raise {accounts}_points"
        caveat(f"{accounts}_points", spacing, f"{message} to {enough} at least")
    if getattr(p, f"{key}_discount_factor") is None and key != "ha_one":
        check_assets(economy, key, steady.assets)
    if has_mpc_target(p, key):
        mpc, target = steady.impact_mpc(p.derivative_step), p.impact_mpc_target
        if abs(miss := mpc - target) > MOST_MISSED:
            nearest = (math.floor if miss < 0 else math.ceil)(100 * mpc) / 100
            message = f"{name}'s impact MPC is {mpc:.3f}, since it jumps over its target of {target:.3f}"
            caveat(f"MPC of {name}", miss, f"{message}: set impact_mpc_target={nearest:g}")


def has_mpc_target(p: Parameters, key: str) -> bool:
    unknown = {"ha_one": "ha_one_discount_factor", "ha_two": "ha_two_adjustment_probability"}.get(key)
    return unknown is not None and getattr(p, unknown) is None


def check_assets(economy: Economy, key: str, held: float) -> None:
    """The quantitative environment is linearised where households hold its bonds and equity."""
    if abs(gap := held / economy.assets - 1) > MOST_MISSED:
        message = f"{NAMES[key]} holds assets of {held:.3g}, where the economy has {economy.assets:.3g}"
        caveat(f"assets of {NAMES[key]}", gap, f"{message}: set {key}_discount_factor nearer to its target, or to auto")


def require_savers(key: str, assets: float) -> None:
    """Without them, wealth has no distribution, and no income makes households hold more debt."""
    if abs(assets) < 1e-9:
        raise NoAnswerError(f"nobody in {NAMES[key]} saves: raise {key}_discount_factor")


def check_shock(shock: FiscalShock, *others: Array) -> None:
    left = max(path[-1] / path.max() for path in (shock.spending, shock.debt, *others) if path.any())
    if left > MOST_LEFT:
        caveat("shock left", left, f"{left:.0%} of a shock is left after {shock.debt.size} years: raise horizon")


def apart(shock: FiscalShock, first: Array, second: Array) -> float:
    """How far two paths of output are from giving the same multipliers."""
    pairs = zip(shock.multipliers(first).values(), shock.multipliers(second).values(), strict=True)
    return max(abs(one - other) / max(abs(other), 1) for one, other in pairs)
