"""Intermediate values, to find where a mismatch starts. States and dates that a run does not have are left out."""

from collections.abc import Iterable, Mapping

import numpy as np

from harepro.numerics.portable import exp, hypot, log10
from harepro.papers.sticky.exhibits.common import flattened
from harepro.papers.sticky.model.closed_economy import Equilibrium, last_quarters, reference_point
from harepro.papers.sticky.model.draws import Dealer
from harepro.papers.sticky.model.dynamics import Panel, measurement_errors
from harepro.papers.sticky.model.economy import History, asset_grid, household_shocks, true_process
from harepro.papers.sticky.model.household import Policy
from harepro.papers.sticky.model.simulation import Lives, Run, Series
from harepro.papers.sticky.model.twister import integer, twister
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.results import Results, named, numbered


def _within(places: Iterable[int], size: int) -> list[int]:
    return [place for place in places if place < size]


def node_results(p: Parameters) -> Results:
    own, aggregate = household_shocks(p, p.unemployment_benefit), true_process(p).shocks
    employed, nodes = p.idiosyncratic_shock_nodes, p.aggregate_shock_nodes
    return {
        **numbered("check.nodes.psi.n", own.permanent[:: employed + 1]),
        **numbered("check.nodes.theta_employed.n", own.transitory[1 : employed + 1]),
        **numbered("check.nodes.aggregate_psi.n", aggregate.permanent[::nodes]),
        **numbered("check.nodes.aggregate_theta.n", aggregate.transitory[:nodes]),
        **numbered("check.grid.soe.x", asset_grid(p, p.asset_grid_max_soe), start=1),
    }


def history_results(p: Parameters, history: History) -> Results:
    paths = {"growth": history.growth, "theta": history.transitory, "state": history.states}
    return {
        f"check.history.{name}.t{t}": path[t]
        for name, path in (paths | {"log_productivity": history.log_productivity}).items()
        for t in _within((1, 2, 3, 1000, p.periods - 1), p.periods)
    }


def draw_results(p: Parameters) -> Results:
    shocks = household_shocks(p, p.unemployment_benefit)
    dealer = Dealer(shocks, p.households, p.death_probability, p.household_seed)
    results: Results = {"first_integer": integer(twister(p.household_seed))}
    for t in range(2):
        [draws] = dealer.until(t + 1)
        results |= {f"shock_seed.t{t}": draws.event_seeds[0], f"update_rank.t{t}.slot0": draws.ranks[0, 0]}
        results |= {f"first_dead_slot.t{t}": slot for slot in draws.dead[0, :1]}
    for slot in range(2):  # after one shock, productivity is that shock
        psi, theta = draws.productivity[0, slot], draws.transitory[0, slot]
        results[f"event.t1.slot{slot}"] = int(hypot(shocks.permanent - psi, shocks.transitory - theta).argmin())
    return named("check.draws.{}", results)


def policy_results(prefix: str, policy: Policy, resources: Iterable[int], aggregate: float = 1.0) -> Results:
    states = _within((0, 5, 10), len(policy.resources))
    return {f"{prefix}.policy.s{s}.m{m}": policy(s, m, aggregate).item() for m in resources for s in states}


def baseline_policy_results(policy: Policy) -> Results:
    return {"check.soe.iterations": policy.iterations, **policy_results("check.soe", policy, (1, 2, 5, 10, 60))}


def type_results(kind: int, policy: Policy) -> Results:
    prefix, limits = f"check.parker.type{kind}", policy.resources[:, 0, 0]
    return policy_results(prefix, policy, (3, 10)) | {
        f"{prefix}.natural_limit.s{s}": limits[s] for s in _within([5], limits.size)
    }


def path_results(prefix: str, p: Parameters, series: Series) -> Results:
    log_c = series.log_level("consumption")
    results: Results = {}
    for t in (p.burn_in + 1, p.periods - 1):
        results |= {f"{prefix}.dlog_c.t{t}": log_c[t] - log_c[t - 1], f"{prefix}.a.t{t}": series.assets[t]}
    return results


def opening_results(p: Parameters, run: Run) -> Results:
    series = run.series
    return {
        f"check.soe.measurement_error.t{p.burn_in + 1}": measurement_errors(p, series)[0][1],
        "check.draws.completed_lives": int(run.lives.count.sum()),
        "check.micro.observations": run.survey.observations,
        **{
            f"check.soe.sticky.{name}.t{t}": getattr(series, name)[t] * exp(series.log_productivity[t])
            for name in ("consumption", "assets", "income")
            for t in _within((0, 1, 2, 10, 299), p.periods)
        },
    }


def birth_value_results(prefix: str, lives: Lives) -> Results:
    states = np.flatnonzero(lives.seen)
    return {f"{prefix}.birth_value.s{s}": value for s, value in zip(states, lives.values_at_birth, strict=True)}


def stata_results(panel: Panel) -> Results:
    results, rank_p = flattened("check.stata.ra_long", panel), panel["iv_all"]["kp_p"]
    return results | ({"check.stata.ra_long.iv_all.log10_kp_p": log10(rank_p)} if rank_p else {})


def reference_results(p: Parameters) -> Results:
    (capital, resources), policy = reference_point(p), last_quarters(p, 3)
    return {
        "check.dsge.reference_capital": capital,
        "check.dsge.reference_resources": resources,
        **{
            f"check.dsge.three_steps.s{s}.h{h}": policy(s, 50, policy.aggregate_grid[h]).item()
            for s, h in ((0, 2), (5, 8), (10, 16))
            if s < p.growth_states
        },
    }


def equilibrium_results(prefix: str, p: Parameters, solved: Equilibrium) -> Results:
    return {
        f"{prefix}.rule.passes": solved.passes,
        **numbered(f"{prefix}.rule.intercept.s", solved.rule[0]),
        **numbered(f"{prefix}.rule.slope.s", solved.rule[1]),
        **policy_results(prefix, solved.policy, (5, 50), reference_point(p)[1]),
    }


def variant_results(
    prefix: str, p: Parameters, runs: Mapping[str, Run], panels: Mapping[str, Panel], cost: float
) -> Results:
    results = {f"{prefix}.cost": cost}
    for name, run in runs.items():
        results |= flattened(f"{prefix}.{name}", panels[name])
        results[f"{prefix}.{name}.mean_a"] = run.series.assets[p.burn_in :].mean()
    return results
