"""Runs of the small open economy, whose prices are those of the steady state, and sweeps over many of them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from harepro.papers.sticky.model.economy import History, aggregate_history, alternate_process, true_process
from harepro.papers.sticky.model.household import Policy, open_economy_policy
from harepro.papers.sticky.model.population import Scenario
from harepro.papers.sticky.model.simulation import Lives, Run, checked, simulate, simulate_abreast
from harepro.papers.sticky.parameters import Parameters


def both_runs(p: Parameters, history: History, policy: Policy, surveyed: bool = True) -> dict[str, Run]:
    scenarios = [Scenario(history, policy, chance) for chance in (1.0, p.update_probability)]
    return dict(zip(("frictionless", "sticky"), _simulate(p, scenarios, surveyed=2 * surveyed), strict=True))


def _simulate(p: Parameters, scenarios: Sequence[Scenario], surveyed: int = 0) -> list[Run]:
    runs = simulate(p, scenarios, surveyed)
    return [checked(p, run, each.update_probability) for run, each in zip(runs, scenarios, strict=True)]


def sticky_run(
    p: Parameters, history: History, policy: Policy, surveyed: bool = False, update_limit: int | None = None
) -> Run:
    return _simulate(p, [Scenario(history, policy, p.update_probability, update_limit=update_limit)], int(surveyed))[0]


def update_probabilities(p: Parameters) -> list[float]:
    return [(point + 1) / p.sweep_points for point in range(p.sweep_points)]


def over_update_probability(
    p: Parameters, economies: Sequence[tuple[History, Policy]], probabilities: Sequence[float]
) -> list[dict[float, Lives]]:
    """For each economy, the lives at each Π."""
    runs = iter(_simulate(p, [Scenario(*economy, chance) for economy in economies for chance in probabilities]))
    return [{chance: next(runs).lives for chance in probabilities} for _ in economies]


def variance_multiples(p: Parameters) -> list[float]:
    return np.linspace(0.5, 1.5, p.sweep_points).tolist()


def policy_at_variance(p: Parameters, multiple: float, baseline: Policy) -> Policy:
    beliefs = true_process(p, variance_multiple=multiple)
    if p.sweeps_use_alternate_beliefs:  # the authors' code still holds the transitions of Table 8 here
        beliefs = replace(beliefs, transition=alternate_process(p).transition)
    return open_economy_policy(p, beliefs, p.discount_factor_soe, p.unemployment_benefit, near=baseline)


def over_variance(p: Parameters, policies: dict[float, Policy]) -> dict[float, Lives]:
    """Frictionless lives when σ²_Ψ is each multiple of its baseline."""
    scenarios = [Scenario(aggregate_history(p, multiple), policy, 1.0) for multiple, policy in policies.items()]
    runs = simulate_abreast(p, scenarios)
    return {multiple: checked(p, run, 1.0).lives for multiple, run in zip(policies, runs, strict=True)}
