"""Values by which to find where a mismatch starts. States and dates that a run does not have are left out."""

from collections import defaultdict

import numpy as np

from harepro.numerics.portable import exp, hypot, log10
from harepro.papers.sticky import steps
from harepro.papers.sticky.evidence.united_states import UnitedStates, change, quarter_number
from harepro.papers.sticky.exhibits.regressions import ROWS
from harepro.papers.sticky.exhibits.statistics import ACROSS, OVER_TIME
from harepro.papers.sticky.model import closed_economy, dynamics
from harepro.papers.sticky.model.draws import Dealer
from harepro.papers.sticky.model.economy import asset_grid, household_shocks, true_process
from harepro.papers.sticky.model.household import Policy
from harepro.papers.sticky.model.simulation import Lives
from harepro.papers.sticky.model.twister import integer, twister
from harepro.papers.sticky.parameters import PROFILES, Parameters
from harepro.pipeline.declare import checkpoint, later, result, step


def _policy(p: Parameters, stem: str, policy: Policy, *resources: int, aggregate: float = 1.0) -> None:
    for s in (s for s in (0, 5, 10) if s < p.growth_states):
        result(f"check.{stem}.policy.s{s}.m*", {m: policy(s, m, aggregate).item() for m in resources})


def _by_state(lives: Lives) -> dict[int, float]:
    return dict(zip(np.flatnonzero(lives.seen), lives.values_at_birth, strict=True))


def _birth_values(stem: str, lives: Lives) -> None:
    result(f"check.{stem}.birth_value.s*", step(f"values at birth {stem.replace('.', ' ')}", _by_state, lives))


def _in_2000(us: UnitedStates) -> dict[str, float]:
    series = {"dc": change(us.log_consumption["nds"]), "dy": change(us.log_income), "a": us.wealth}
    return {name: value for name, each in series.items() for value in each[us.quarters == quarter_number("2000Q1")]}


def _first_draws(p: Parameters) -> dict[str, dict[str, int]]:
    shocks, found = household_shocks(p, p.unemployment_benefit), defaultdict[str, dict[str, int]](dict)
    dealer = Dealer(shocks, p.households, p.death_probability, p.household_seed)
    for t in range(2):
        [draws] = dealer.until(t + 1)
        found["shock_seed"][f"t{t}"], found["update_rank"][f"t{t}.slot0"] = draws.event_seeds[0], draws.ranks[0, 0]
        found["first_dead_slot"] |= {f"t{t}": slot for slot in draws.dead[0, :1]}
    for slot in range(2):  # after one shock, productivity is that shock
        psi, theta = draws.productivity[0, slot], draws.transitory[0, slot]
        found["event"][f"t1.slot{slot}"] = int(hypot(shocks.permanent - psi, shocks.transitory - theta).argmin())
    return found


@checkpoint
def inputs(p: Parameters) -> None:
    own, aggregate = later(household_shocks, p, p.unemployment_benefit), later(true_process, p).shocks
    employed, nodes, history = p.idiosyncratic_shock_nodes, p.aggregate_shock_nodes, steps.history(p)
    result("check.us.*.2000q1", later(_in_2000, steps.us_data()), keys=("dc", "dy", "a"))
    result("check.nodes.psi.n*", own.permanent[:: employed + 1])
    result("check.nodes.theta_employed.n*", own.transitory[1 : employed + 1])
    result("check.nodes.aggregate_psi.n*", aggregate.permanent[::nodes])
    result("check.nodes.aggregate_theta.n*", aggregate.transitory[:nodes])
    result("check.grid.soe.x*", later(asset_grid, p, p.asset_grid_max_soe), keys=range(1, p.asset_grid_points + 1))
    result("check.draws.first_integer", later(integer, later(twister, p.household_seed)))
    for name in ("shock_seed", "update_rank", "first_dead_slot", "event"):
        result(f"check.draws.{name}.*", step("first draws", _first_draws, p, cost=1)[name])
    paths = {"growth": history.growth, "theta": history.transitory, "state": history.states}
    for t in (t for t in dict.fromkeys((1, 2, 3, 1000, p.periods - 1)) if t < p.periods):
        result(f"check.history.log_productivity.t{t}", history.log_productivity[t])
        result(f"check.history.*.t{t}", {name: path[t] for name, path in paths.items()})


@checkpoint
def open_economy(p: Parameters) -> None:
    sticky, alternate, first = steps.series(p, "soe", "sticky"), steps.alternate_run(p), p.burn_in + 1
    result("check.soe.iterations", steps.policy(p).iterations)
    _policy(p, "soe", steps.policy(p), 1, 2, 5, 10, 60)
    result("check.draws.completed_lives", later(int, steps.lives(p, "soe", "sticky").count.sum()))
    result(f"check.soe.measurement_error.t{first}", later(dynamics.measurement_errors, p, sticky)[0][1])
    for t in (t for t in (0, 1, 2, 10, 299) if t < p.periods):
        for name in ("consumption", "assets", "income"):
            result(f"check.soe.sticky.{name}.t{t}", getattr(sticky, name)[t] * later(exp, sticky.log_productivity[t]))
    result("check.fixture.window0.*", step("regress soe sticky first", dynamics.panel, p, sticky, sticky, "first"))

    _policy(p, "soe.alternate", steps.alternate_policy(p), 10)
    _birth_values("soe.alternate", alternate.lives)
    result("check.soe.alternate.*", steps.statistics(p, "soe alternate", alternate.series), keys=OVER_TIME)
    result("check.soe.alternate.*", steps.dispersion("soe alternate", alternate), keys=ACROSS)


@checkpoint
def variants(p: Parameters) -> None:
    """Their targets are known only at the paper's parameters."""
    if p == PROFILES["full"]:
        for stem, each in (
            ("min", steps.variant(p, "of 2000", crude=True, households=2000)),
            ("independent", steps.as_described(p)),
        ):
            result(f"check.{stem}.soe.cost", each.cost)
            for name in steps.RUNS:
                result(f"check.{stem}.soe.{name}.mean_a", each.runs[name].series.assets[p.burn_in :].mean())
                for row in ROWS:
                    result(f"check.{stem}.soe.{name}.{row}.*", each.panels[name][row])


@checkpoint
def both_runs(p: Parameters) -> None:
    for name in steps.RUNS:
        result(f"check.ra.{name}.*", steps.statistics(p, f"ra {name}", steps.series(p, "ra", name)), keys=OVER_TIME)
        result(f"check.parker.{name}.mean_a", steps.series(p, "hetero", name).assets[p.burn_in :].mean())
        for economy in ("soe", "dsge"):
            _birth_values(f"{economy}.{name}", steps.lives(p, economy, name))
        for economy in ("soe", "ra"):
            series = steps.series(p, economy, name)
            log_c = series.log_level("consumption")
            for t in (p.burn_in + 1, p.periods - 1):
                result(f"check.{economy}.{name}.*.t{t}", {"dlog_c": log_c[t] - log_c[t - 1], "a": series.assets[t]})


@checkpoint
def patience_types(p: Parameters) -> None:
    for kind in range(p.parker_type_count):
        _policy(p, f"parker.type{kind}", steps.type_policy(p, kind), 3, 10)
        result(f"check.parker.type{kind}.natural_limit.s*", steps.type_policy(p, kind).resources[:, 0, 0], keys={5: 5})


def _log10_unless_zero(x: float) -> float | None:
    return log10(x) if x else None


@checkpoint
def closed_economies(p: Parameters) -> None:
    _policy(p, "ra", steps.ra_policy(p), 50)
    rank_p = steps.panels(p, "ra", "long")["sticky"]["iv_all"]["kp_p"]
    result("check.stata.ra_long.iv_all.log10_kp_p", later(_log10_unless_zero, rank_p))

    point = step("reference point dsge", closed_economy.reference_point, p, profile="full")
    result("check.dsge.reference_*", point, keys=("capital", "resources"))
    policy = step("three steps dsge", closed_economy.last_quarters, p, 3, profile="full")
    for s, h in ((0, 2), (5, 8), (10, 16)):
        if s < p.growth_states:
            result(f"check.dsge.three_steps.s{s}.h{h}", policy(s, 50, policy.aggregate_grid[h]).item())
    for name in steps.RUNS:
        solved = steps.equilibrium(p, name)
        result(f"check.dsge.{name}.rule.passes", solved.passes)
        result(f"check.dsge.{name}.rule.intercept.s*", solved.rule[0])
        result(f"check.dsge.{name}.rule.slope.s*", solved.rule[1])
        _policy(p, f"dsge.{name}", solved.policy, 5, 50, aggregate=point[1])
