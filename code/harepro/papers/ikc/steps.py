"""What is computed, and from what. A `key` names one of the eight household models."""

from collections.abc import Callable
from typing import Any, TypeVar

from harepro import households
from harepro.households import Jacobians
from harepro.numerics.arrays import Array
from harepro.papers.ikc.evidence import windfalls
from harepro.papers.ikc.model import (
    analytical,
    anticipation,
    calibration,
    checks,
    cross,
    determinacy,
    distribution,
    kinks,
    methods,
    nonlinear,
    other_shocks,
    quantitative,
)
from harepro.papers.ikc.model.economy import Economy, steady_economy
from harepro.papers.ikc.parameters import Parameters, as_computed
from harepro.pipeline.declare import after, data, later, once, step

T = TypeVar("T")

ANALYTICAL = ("ra", "ta", "bu", "tabu", "zl")
HETEROGENEOUS = ("ha_hi_liq", "ha_one", "ha_two")
MODELS = (*ANALYTICAL, *HETEROGENEOUS)
FITTING = ("ha_one", "tabu", "ha_two")  # the models that match the Norwegian iMPCs
QUANTITATIVE = ("ra", "ta", "tabu", "ha_two")

#: Model -> the inputs and the outcomes whose Jacobians the paper uses.
DERIVATIVES = {
    "ha_hi_liq": (("income", "return"), ("assets", "marginal_utility")),
    "ha_one": (("income", "return", "lump_sum", "limit"), ("assets",)),
    "ha_two": (("income", "return", "illiquid_return"), ("assets", "marginal_utility")),
}


# The evidence (section 3)


def norway() -> windfalls.Estimates:
    return step("read norway", windfalls.read_norway, data("FIG2_c1R_inc_weight.csv"))


def italy(wave: int) -> windfalls.Survey:
    return step(f"read shiw {wave}", windfalls.read_survey, data(f"shiw{wave}.csv"))


# The households (section 4). No switch between code and text bears on them, so both readings share these steps.


@once
def economy(p: Parameters) -> Economy:
    return step("economy", steady_economy, as_computed(p))


def _calibrated(p: Parameters, key: str) -> households.SteadyState:
    cost = 2 if key == "ha_two" else 0.4
    return step(f"calibrate {key}", getattr(calibration, key), as_computed(p), economy(p), cost=cost)


@once
def model(p: Parameters, key: str) -> Any:
    """A `SteadyState`, or an `Analytical` model."""
    p, name = as_computed(p), f"calibrate {key}"
    if key in HETEROGENEOUS:
        steady = _calibrated(p, key)
        return after(step(f"check {key}", checks.check_households, p, economy(p), key, steady), steady)
    if key in ("ra", "ta"):
        return step(name, analytical.representative_agent if key == "ra" else analytical.two_agent, p, economy(p))
    if key == "bu":
        return step(name, analytical.bonds_in_utility, p, economy(p), model(p, "ha_one"))
    return step(name, analytical.fitted_to, p, economy(p), jacobians(p, "ha_one"), zero_liquidity=key == "zl")


def inequality(p: Parameters, key: str) -> dict[str, float]:
    return step(f"inequality {key}", distribution.inequality, key, model(p, key))


@once
def jacobians(p: Parameters, key: str) -> Jacobians:
    if key in ANALYTICAL:
        return step(f"jacobians {key}", analytical.jacobians, model(p, key), p.horizon)
    p, cost = as_computed(p), 4 if key == "ha_two" else 0.1
    return step(f"jacobians {key}", kinks.jacobians, p, key, model(p, key), p.horizon, *DERIVATIVES[key], cost=cost)


def determinate(p: Parameters, key: str) -> Jacobians:
    """The Jacobians, for what needs the cross to have one solution."""
    block = jacobians(p, key)
    return block if key in ANALYTICAL else later(determinacy.unique_in_the_cross, key, symbol(p, key), block)


# Fiscal policy at a constant real rate (section 5, appendices A and E)


def multipliers(p: Parameters, key: str) -> cross.Multipliers:
    return step(f"multipliers {key}", cross.multipliers, as_computed(p), determinate(p, key))


def deficit_form_gap(p: Parameters, key: str) -> float:
    return step(f"proposition 4 {key}", cross.deficit_form_gap, p, determinate(p, key))


def closed_form_gap(p: Parameters, key: str) -> float:
    return step(f"closed form {key}", cross.closed_form_gap, p, model(p, key), jacobians(p, key))


def discounted(p: Parameters, key: str) -> anticipation.Discounted:
    return step(f"discounting {key}", anticipation.discounted_multipliers, p, determinate(p, key), cost=0.3)


def truncated(p: Parameters, key: str) -> Array:
    return step(f"truncation {key}", anticipation.truncated_multipliers, p, determinate(p, key), cost=0.3)


def tax_incidence(p: Parameters) -> other_shocks.Responses:
    return step("tax incidence", other_shocks.tax_incidence, p, determinate(p, "ha_one"))


def three_shocks(p: Parameters, variant: Parameters | None = None, label: str = "") -> other_shocks.Responses:
    return step(f"three shocks {label}".strip(), other_shocks.three_shocks, variant or p, determinate(p, "ha_one"))


def short_jacobians(p: Parameters, key: str) -> Jacobians:
    name, given = f"short jacobian {key}", (model(p, key), p.figure_a1_horizon)
    if key in ANALYTICAL:
        return step(name, analytical.jacobians, *given)
    block = step(name, kinks.jacobians, p, key, *given)
    return later(determinacy.unique_in_the_cross, key, later(determinacy.asset_symbol, block), block)


def five_methods(p: Parameters) -> methods.Methods:
    return step("five methods", methods.five_methods, short_jacobians(p, "ha_one"), cost=0.5)


def linear_multipliers(p: Parameters, key: str) -> dict[str, float]:
    return step(f"linear multipliers {key}", nonlinear.linear_multipliers, p, determinate(p, key))


def _long_enough(p: Parameters, key: str, experiment: str) -> object:
    slowest = max(p.spending_persistence, p.demand_shock_persistence if experiment == "booms and slumps" else 0)
    return step(f"check {experiment} {key}", nonlinear.check_length, p, determinate(p, key), slowest)


def _transitions(p: Parameters, key: str, name: str, solve: Callable[..., T], shock: float, cost: float) -> T:
    """`cost` is that of HA-two."""
    given, cost = (p, model(p, key), determinate(p, key)), cost if key == "ha_two" else cost / 10
    return step(f"{name} {key}", solve, *given, shock, cost=cost, profile="full")


def large_shocks(p: Parameters, key: str) -> Array:
    if key in ANALYTICAL:
        return step(f"large shocks {key}", nonlinear.analytical_impacts, p, model(p, key))
    cuts, rises = (
        _transitions(p, key, f"large {name}", nonlinear.impacts, sign, cost=3)
        for name, sign in (("cuts", -1), ("rises", 1))
    )
    return after(_long_enough(p, key, "large shocks"), later(nonlinear.both_signs, cuts, rises))


def fall_after_a_cut(p: Parameters, key: str, cut: float) -> float:
    fall = _transitions(p, key, "one cut", nonlinear.fall_after_a_cut, cut, cost=1)
    return after(_long_enough(p, key, "large shocks"), fall)


def booms_and_slumps(p: Parameters, key: str) -> dict[str, Array]:
    booms, calm, slumps = (
        _transitions(p, key, name, nonlinear.state_dependence, sign, cost=6)
        for name, sign in (("booms", -1), ("calm", 0), ("slumps", 1))
    )
    return after(_long_enough(p, key, "booms and slumps"), later(nonlinear.all_states, booms, calm, slumps))


def calm_and_slump(p: Parameters, key: str, depth: float) -> tuple[nonlinear.StateDependence, ...]:
    calm = _transitions(p, key, "calm", nonlinear.state_dependence, 0, cost=6)[0]
    slump = _transitions(p, key, "one slump", nonlinear.in_a_slump, depth, cost=3)
    return tuple(after(_long_enough(p, key, "booms and slumps"), each) for each in (calm, slump))


# The quantitative environment (section 7). A `variant` of the parameters leaves the households as they are under `p`.


def slope_discount_factor(p: Parameters, variant: Parameters | None = None) -> float:
    if not (variant or p).wage_slope_uses_ha_two_beta:
        return 1 / (1 + p.interest_rate)
    return p.ha_two_discount_factor or _calibrated(p, "ha_two").discount_factor


def environment(
    p: Parameters, key: str, variant: Parameters | None = None, block: Jacobians | None = None
) -> quantitative.Environment:
    block, closed_form = jacobians(p, key) if block is None else block, model(p, key) if key in ANALYTICAL else None
    slope = slope_discount_factor(p, variant)
    built = later(quantitative.Environment, variant or p, economy(p), slope, block, closed_form)
    return after(later(checks.check_assets, economy(p), key, block.assets), built)


def _solvable(
    p: Parameters, key: str, variant: Parameters | None = None, block: Jacobians | None = None
) -> quantitative.Environment:
    return later(determinacy.unique, key, environment(p, key, variant, block))


def equilibria(p: Parameters, key: str, variant: Parameters | None = None, label: str = "") -> quantitative.Experiments:
    return step(f"equilibria {key} {label}".strip(), quantitative.experiments, _solvable(p, key, variant), (), cost=0.5)


def by_policy(p: Parameters, key: str, *rules: str) -> dict[tuple[float, str], quantitative.Paths]:
    return step(f"policies {key} {' '.join(rules)}", quantitative.by_policy, _solvable(p, key), *rules, cost=0.5)


def deficit_response(p: Parameters, variant: Parameters, label: str) -> quantitative.Paths:
    """Of HA-two."""
    if variant == p:
        return equilibria(p, "ha_two").deficit
    return step(label, quantitative.baseline, _solvable(p, "ha_two", variant))


def illiquid_equity(p: Parameters) -> tuple[Jacobians, quantitative.Experiments]:
    block = later(quantitative.with_equity_in_illiquid_account, jacobians(p, "ha_two"), model(p, "ha_two"))
    return block, step("equilibria illiquid equity", quantitative.experiments, _solvable(p, "ha_two", block=block), ())


def symbol(p: Parameters, key: str) -> determinacy.AssetSymbol:
    return step(f"symbol {key}", determinacy.asset_symbol, jacobians(p, key))


def taylor_curves(p: Parameters, key: str) -> determinacy.TaylorPrinciple:
    find = determinacy.taylor_principle  # portable: its curves are only ever asked for whole turns
    return step(f"taylor principle {key}", find, environment(p, key), cost=0.3)
