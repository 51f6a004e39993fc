"""What is computed, and from what. An `economy` is `soe`, `dsge`, `ra` or `hetero`; a `name` is one of `RUNS`."""

import math
from collections import ChainMap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from harepro.papers.sticky import parameters
from harepro.papers.sticky.evidence import habits, united_states
from harepro.papers.sticky.model import (
    checks,
    closed_economy,
    dynamics,
    household,
    open_economy,
    patience,
    representative,
    stimulus,
)
from harepro.papers.sticky.model.economy import History, aggregate_history
from harepro.papers.sticky.model.household import Policy
from harepro.papers.sticky.model.microdata import Survey
from harepro.papers.sticky.model.simulation import Lives, Run, Series, cost_in_basis_points
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.declare import after, data, step
from harepro.support.caveats import unchecked

RUNS = ("frictionless", "sticky")
THREE_YEARS = 12
#: Each part of a sweep deals the draws again, so there are only enough parts to keep a step short.
ECONOMIES_A_STEP, ABREAST_A_STEP = 14, 24
#: A step for each pass of a DSGE's search. The last one makes as many more as are needed.
USUAL_PASSES = {"sticky": 7, "frictionless": 3}

#: Π, or a multiple of σ²_Ψ -> the lives in that economy.
Sweep = dict[float, Lives]


# The evidence (sections 1 and 5.1)


def habit_estimates() -> habits.Habits:
    return step("read habits", habits.read_habits, data("habit.dta"))


def us_data() -> united_states.UnitedStates:
    return step("read us", united_states.read_us, data("usData_20170927.xlsx"))


def us_panel(p: Parameters, spending: str) -> dynamics.Panel:
    return step(f"regress us {spending}", united_states.us_panel, p, us_data(), spending, cost=2)


# The small open economy (section 4)


def history(p: Parameters, label: str = "") -> History:
    return step(f"history {label}".strip(), aggregate_history, p)


def policy(p: Parameters) -> Policy:
    return step("solve soe", household.baseline_policy, p, cost=1)


def alternate_policy(p: Parameters) -> Policy:
    return step("solve soe alternate", household.alternate_policy, p, cost=1)


def alternate_run(p: Parameters) -> Run:
    given = p, history(p), alternate_policy(p)
    return step("simulate soe alternate", open_economy.sticky_run, *given, surveyed=True, cost=4)


def forced_run(p: Parameters) -> Run:
    given = p, history(p), policy(p), False, THREE_YEARS
    return step("simulate soe forced", open_economy.sticky_run, *given, cost=3, profile="full")


@dataclass(frozen=True)
class Variant:
    """The SOE under changes that leave the consumption function as it is."""

    history: History
    runs: dict[str, Run]
    panels: dict[str, dynamics.Panel]
    cost: float


def variant(p: Parameters, label: str, crude: bool = False, **changes: Any) -> Variant:
    if (q := replace(p, **changes)) == p:
        return Variant(history(p), runs(p, "soe"), panels(p, "soe"), cost(p, "soe"))
    past, label = history(q, label), f"soe {label}"
    if crude:
        call: tuple[Any, ...] = unchecked, open_economy.both_runs, q, past, policy(p), False
    else:  # the very call of `runs`, which the findings make again under the parameters as described
        call = open_economy.both_runs, q, past, step(f"solve {label}", household.baseline_policy, q, cost=1)
    both = step(f"simulate {label}", *call, cost=6, profile="full")
    fitted = regress(q, label, {name: both[name].series for name in RUNS})
    omega = step(f"cost {label}", cost_in_basis_points, q, *(both[name].lives for name in RUNS))
    return Variant(past, both, fitted, omega)


def as_described(p: Parameters) -> Variant:
    return variant(p, "as described", aggregate_shock_seed=parameters.as_described(p).aggregate_shock_seed)


# The cost of stickiness (section 6)


def _parts(points: list[float], economies: int) -> list[list[float]]:
    count = min(math.ceil(economies * len(points) / ECONOMIES_A_STEP), len(points))
    return [points[part::count] for part in range(count)]


def _joined(parts: list[Sweep]) -> Sweep:
    return dict(sorted(ChainMap(*parts).items()))


def _each_joined(parts: list[list[Sweep]]) -> list[Sweep]:
    return [_joined(list(each)) for each in zip(*parts, strict=True)]


def sweep(
    p: Parameters,
    label: str,
    economies: list[tuple[History, Policy]],
    probabilities: list[float],
    known: Sequence[Sweep] = (),
) -> list[Sweep]:
    """`known` has, for every economy or for none, the points that other steps simulate."""
    probabilities = [chance for chance in probabilities if not (known and chance in known[0])]
    parts = [
        step(f"sweep {label} part {part}", open_economy.over_update_probability, p, economies, chances, cost=15)
        for part, chances in enumerate(_parts(probabilities, len(economies)))
    ]
    return step(f"sweep {label}", _each_joined, [*parts, list(known)] if known else parts, profile="full")


def over_update_probability(p: Parameters) -> Sweep:
    rule = alternate_policy(p) if p.sweeps_use_alternate_beliefs else policy(p)
    return sweep(p, "updating", [(history(p), rule)], open_economy.update_probabilities(p))[0]


def over_variance(p: Parameters) -> Sweep:
    policies = [
        (multiple, step(f"solve soe variance {point}", open_economy.policy_at_variance, p, multiple, policy(p)))
        for point, multiple in enumerate(open_economy.variance_multiples(p))
    ]
    neighbours = [dict(policies[first : first + ABREAST_A_STEP]) for first in range(0, len(policies), ABREAST_A_STEP)]
    parts = [
        step(f"sweep variance part {part}", open_economy.over_variance, p, each, cost=12)
        for part, each in enumerate(neighbours)
    ]
    fit = step("check the variance sweep", checks.check_variance_sweep, p, history(p))
    return after(fit, step("sweep variance", _joined, parts, profile="full"))


# Heterogeneous patience (section 5.4.2), and the closed economies (online appendix)


def type_policy(p: Parameters, kind: int) -> Policy:
    return step(f"solve type {kind}", stimulus.type_policy, p, kind, cost=0.5, profile="full")


def all_types(p: Parameters) -> stimulus.Outcome:
    types = [
        step(f"simulate type {kind}", stimulus.simulate_type, p, history(p), type_policy(p, kind), kind, cost=1)
        for kind in range(p.parker_type_count)
    ]
    fit = step("check patience", patience.check_given, p, cost=0.5)
    return after(fit, step("pool types", stimulus.pooled, types))


def equilibrium(p: Parameters, name: str) -> closed_economy.Equilibrium:
    """The search for the frictionless one starts from the sticky one."""
    past, given = history(p), (p.update_probability,) if name == "sticky" else (1.0, equilibrium(p, "sticky"))
    search = step(f"search dsge {name} 1", closed_economy.first_pass, p, past, *given, cost=6)
    for number in range(2, USUAL_PASSES[name]):
        search = step(f"search dsge {name} {number}", closed_economy.next_pass, p, past, search, cost=5)
    return step(f"equilibrium dsge {name}", closed_economy.settled, p, past, search, cost=5, profile="full")


def replay(p: Parameters, name: str) -> list[Run]:
    given = p, history(p), equilibrium(p, name)
    return step(f"survey dsge {name}", closed_economy.replay, *given, attentive_too=name == "sticky", cost=6)


def ra_policy(p: Parameters) -> Policy:
    return step("solve ra", representative.solve, p, cost=0.3)


# What is measured in each economy (sections 5 and 6)


def runs(p: Parameters, economy: str) -> dict[str, Run]:
    if economy == "dsge":
        return {name: replay(p, name)[0] for name in RUNS}
    return step("simulate soe", open_economy.both_runs, p, history(p), policy(p), cost=6)


def series(p: Parameters, economy: str, name: str) -> Series:
    if economy == "ra":
        past = step("history ra", representative.history, p, cost=0.5)
        chance = p.update_probability if name == "sticky" else 1.0
        return step(f"simulate ra {name}", representative.simulate, p, past, ra_policy(p), chance)
    if economy == "hetero":
        return all_types(p).series[name]
    return equilibrium(p, name).run.series if economy == "dsge" else runs(p, economy)[name].series


def lives(p: Parameters, economy: str, name: str) -> Lives:
    """In the DSGE, the frictionless are households who always update at the sticky economy's prices."""
    return replay(p, "sticky")[int(name != "sticky")].lives if economy == "dsge" else runs(p, economy)[name].lives


def cost(p: Parameters, economy: str) -> float:
    return step(f"cost {economy}", cost_in_basis_points, p, *(lives(p, economy, name) for name in RUNS))


def regress(p: Parameters, label: str, paths: dict[str, Series], kind: str = "") -> dict[str, dynamics.Panel]:
    """A panel for each run. `kind` is `clean` for no measurement error, or `long` for a single window."""
    scale, windows = None if kind == "clean" else paths["sticky"], "joined" if kind == "long" else "all"
    return {
        name: step(f"regress {label} {name} {kind}".strip(), dynamics.panel, p, each, scale, windows, cost=0.2)
        for name, each in paths.items()
    }


def panels(p: Parameters, economy: str, kind: str = "") -> dict[str, dynamics.Panel]:
    """Besides the economies there is `alternate`: the SOE, where only sticky households hold the alternate beliefs."""
    if economy == "alternate":
        return panels(p, "soe", kind) | regress(p, "soe alternate", {"sticky": alternate_run(p).series}, kind)
    return regress(p, economy, {name: series(p, economy, name) for name in RUNS}, kind)


def statistics(p: Parameters, label: str, paths: Series) -> dict[str, float]:
    return step(f"statistics {label}", Series.statistics, paths, p.burn_in)


def dispersion(label: str, run: Run) -> dict[str, float]:
    return step(f"dispersion {label}", Survey.dispersion, run.survey)


def household_regressions(p: Parameters, economy: str, name: str) -> dynamics.Panel:
    return step(f"regress households {economy} {name}", Survey.regressions, runs(p, economy)[name].survey)
