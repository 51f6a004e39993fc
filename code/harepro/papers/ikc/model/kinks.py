"""Calibrations at which the households have no derivatives.

M[0,0] jumps at each β where the penniless of one income state start to save. A one-sided difference turns the jump into
a narrow ramp, on which a search meets any target, with Jacobians whose columns belong to different sides of the kink.
"""

import math
from dataclasses import replace
from typing import Any

from harepro import households
from harepro.households import Jacobians, SteadyState
from harepro.papers.ikc.model.checks import NAMES, has_mpc_target
from harepro.papers.ikc.parameters import Parameters
from harepro.support.caveats import caveat, tentatively

#: Between the impact MPCs out of a gain and a loss. A gap of 0.02 moves multipliers by 10% or more, and 0.0003 by 0.3%.
MOST_KINKED = 0.003


def jacobians(p: Parameters, key: str, steady: SteadyState, horizon: int, *wanted: Any) -> Jacobians:
    """`households.jacobians`, minding the kinks. Each entry is right at any horizon, which those who sum them check."""
    step = p.derivative_step
    gain, loss = steady.impact_mpc(step), steady.impact_mpc(-step)
    kinked = abs(loss - gain) > MOST_KINKED
    with tentatively():
        if kinked and key == "ha_one" and p.blend_kinks:
            return _blended(steady, horizon, step, *wanted)
        plain = households.jacobians(steady, horizon, step, *wanted)
    if kinked:
        message = f"{NAMES[key]}'s MPC is {gain:.3f} out of a gain and {loss:.3f} out of a loss"
        remedy = _remedy(p, key, steady, gain, loss)
        caveat(f"kink in {NAMES[key]}", loss - gain, f"{message}, and on such a kink its Jacobians are wrong: {remedy}")
    elif key != "ha_two":
        _check_scaling(key, steady, plain)
    return plain


def _remedy(p: Parameters, key: str, steady: SteadyState, gain: float, loss: float) -> str:
    step = p.derivative_step
    if key == "ha_one" and step <= Parameters.derivative_step:
        return "set blend_kinks=true"
    if (
        key == "ha_one"
        or not has_mpc_target(p, key)
        or abs(steady.impact_mpc(step / 100) - gain) < abs(loss - gain) / 2
    ):
        return "lower derivative_step"
    low, high = math.floor(100 * steady.impact_mpc(30 * step) - 0.5), math.ceil(100 * loss + 0.5)
    return f"move impact_mpc_target out of {low / 100:g} to {high / 100:g}"


def _blended(steady: SteadyState, horizon: int, step: float, *wanted: Any) -> Jacobians:
    """As if the income state on the kink were two, a hair to either side, in the shares that keep M[0,0]."""
    inputs = steady.inputs
    # A change of β by the share x moves consumption as much as one of income by σx.
    hair = 3 * step * inputs.discount_factor / (steady.household.elasticity * inputs.income)
    sides = (
        households.steady_state(steady.household, inputs.raised("discount_factor", x), steady) for x in (-hair, hair)
    )
    bound, free = (households.jacobians(side, horizon, step, *wanted) for side in sides)
    share = (1 - steady.impact_mpc(step) - free.A[0, 0]) / (bound.A[0, 0] - free.A[0, 0])
    of = {
        outcome: {shock: share * each + (1 - share) * free.of[outcome][shock] for shock, each in by_shock.items()}
        for outcome, by_shock in bound.of.items()
    }
    return replace(bound, of=of, discount_factor=inputs.discount_factor, assets=steady.assets)


def _check_scaling(key: str, steady: SteadyState, jacobians: Jacobians) -> None:
    """Assets are proportional to a lasting income, so the last row and the last column of A add up to A/Z."""
    A, ratio = jacobians.A, steady.assets / steady.inputs.income
    died_out = len(A) * max(abs(A[-1, 0]), abs(A[0, -1])) < 0.01 * ratio
    # At 0.6%, the deficit multiplier is 2% off that of a fine grid; the paper's is at 0.2%.
    if died_out and abs(gap := (A[-1].sum() + A[:-1, -1].sum()) / ratio - 1) > 0.03:
        message = f"{NAMES[key]}'s assets respond to a lasting rise in income {gap:+.0%} off their closed form"
        caveat(f"scaling of {NAMES[key]}", gap, f"{message}: raise one_account_points, or lower derivative_step")
