"""The DSGE (online appendix): the same households own the capital stock, and prices are its marginal products.

As in Krusell and Smith (1998) they forecast aggregate saving by log A = κ0_s + κ1_s log M, and the rule is refitted to
the simulation until it stops moving.
"""

import math
from dataclasses import dataclass

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.cross_products import CrossProducts
from harepro.numerics.portable import exp, log, power
from harepro.numerics.solvers import iterate
from harepro.papers.sticky.model import checks
from harepro.papers.sticky.model.economy import History, asset_grid, household_shocks, technology, true_process
from harepro.papers.sticky.model.household import Euler, Outlook, Policy
from harepro.papers.sticky.model.population import Prices, Scenario
from harepro.papers.sticky.model.simulation import Run, checked, simulate
from harepro.papers.sticky.parameters import Parameters
from harepro.support.caveats import NoAnswerError
from harepro.support.errors import ConvergenceError, InputError, ModelError

RESOURCE_MULTIPLES = (0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 0.98, 1, 1.02, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 2, 3, 5)
FEWEST_VISITS = 50
COARSE_STEPS = 250
SAVING_RULE, ADVICE = "the DSGE's saving rule", "try a lower saving_rule_update_weight"


@dataclass(frozen=True)
class Equilibrium:
    update_probability: float
    #: [κ0 or κ1, growth state], after the last fit.
    rule: Array
    policy: Policy
    run: Run
    passes: int


@dataclass(frozen=True)
class Pass:
    """One round of solving, simulating and refitting; and by how much it moved the rule."""

    found: Equilibrium
    change: float


def reference_point(p: Parameters) -> tuple[float, float]:
    """k* and M*: the steady state under perfect foresight of mean trend growth."""
    firm, alpha = technology(p), p.capital_share
    rental = power(float(true_process(p).trends.mean()), p.risk_aversion) / firm.discount_factor - 1 + firm.depreciation
    if rental <= 0:
        raise NoAnswerError("the closed economy has no steady state at so low a mean growth: raise growth_min")
    capital = power(rental / alpha, 1 / (alpha - 1))
    return capital, capital * firm.return_at(capital) + firm.wage_at(capital)


def aggregate_grid(p: Parameters) -> Array:
    return reference_point(p)[1] * np.array(RESOURCE_MULTIPLES)


def naive_rule(p: Parameters) -> Array:
    """A = M."""
    return np.repeat([[0.0], [1.0]], p.growth_states, axis=1)


def euler(p: Parameters, rule: Array, aggregate_nodes: int | None = None) -> Euler:
    firm, process, grid = technology(p), true_process(p, aggregate_nodes), aggregate_grid(p)
    saving = exp(rule[0, :, None] + rule[1, :, None] * log(grid))
    capital = saving[..., None] / (process.trends[:, None, None] * process.shocks.permanent)
    labour = process.shocks.transitory
    returns, wages = firm.return_at(capital / labour), firm.wage_at(capital / labour) * labour
    outlook = Outlook(process, grid, saving, returns, wages, returns * capital + wages)
    own = household_shocks(p, p.unemployment_benefit)
    return Euler(p, firm.discount_factor, asset_grid(p, p.asset_grid_max_dsge), own, outlook)


def last_quarters(p: Parameters, steps: int, aggregate_nodes: int | None = None) -> Policy:
    """The policy with `steps` quarters to go, under the naive rule."""
    backward, policy = euler(p, naive_rule(p), aggregate_nodes), Policy.spend_all(p.growth_states, aggregate_grid(p))
    for _ in range(steps):
        policy = backward.step(policy)
    return policy


def equilibrium(
    p: Parameters, history: History, update_probability: float, start: Equilibrium | None = None
) -> Equilibrium:
    """The search starts from the rule of `start`, or else from the naive one."""
    return settled(p, history, first_pass(p, history, update_probability, start))


def first_pass(p: Parameters, history: History, chance: float, start: Equilibrium | None = None) -> Pass:
    visits = np.bincount(history.states[p.saving_rule_discard : p.periods], minlength=p.growth_states)
    if np.bincount(history.states, minlength=p.growth_states).min() < FEWEST_VISITS or visits.min() < 3:
        raise InputError(
            f"periods = {p.periods} is too short for the DSGE: growth state {visits.argmin()} has {visits.min()}"
            f" quarters for fitting its saving rule, and should be visited {FEWEST_VISITS} times; raise periods"
        )
    rule, policy = (start.rule, start.policy) if start else (naive_rule(p), last_quarters(p, COARSE_STEPS, 1))
    return _refit(p, history, chance, rule, policy, 0)


def next_pass(p: Parameters, history: History, last: Pass) -> Pass:
    """`last` itself, once the rule has stopped moving. The first pass is never the last."""
    found = last.found
    if found.passes > 1 and last.change < p.saving_rule_tolerance:
        return last
    return _refit(p, history, found.update_probability, found.rule, found.policy, found.passes)


def settled(p: Parameters, history: History, last: Pass) -> Equilibrium:
    def step(before: Pass) -> tuple[Pass, float]:
        return (after := next_pass(p, history, before)), after.change

    most = math.ceil(30 / p.saving_rule_update_weight) - last.found.passes
    found = iterate(step, last, tolerance=p.saving_rule_tolerance, most=most, name=SAVING_RULE, advice=ADVICE).found
    checks.check_solution(p, p.asset_grid_max_dsge, "idiosyncratic_shock_nodes", "aggregate_shock_nodes")
    checks.check_forecasts(found.run.prices.resources[p.burn_in : p.periods], aggregate_grid(p))
    checked(p, found.run, found.update_probability, "asset_grid_max_dsge")
    return found


def _refit(p: Parameters, history: History, chance: float, rule: Array, near: Policy, passes: int) -> Pass:
    policy = euler(p, rule).converge(near, p.solver_tolerance, "the DSGE's consumption function")
    [run] = simulate(p, [_scenario(p, history, policy, chance)])
    move = p.saving_rule_update_weight * (fitted_rule(p, history, run) - rule)
    rule, change = rule + move, float(np.abs(move).max())
    if not (rule[1] > 0).all():
        raise ConvergenceError(SAVING_RULE, change, ADVICE)
    return Pass(Equilibrium(chance, rule, policy, run, passes + 1), change)


def fitted_rule(p: Parameters, history: History, run: Run) -> Array:
    kept = slice(p.saving_rule_discard, p.periods)
    saving, resources = (run.series.assets / run.productivity)[kept], run.prices.resources[kept]
    if not (saving > 0).all():
        raise ModelError("the DSGE runs out of capital: households are too impatient")
    logs, rule = log(np.array([saving, resources])), np.empty((2, p.growth_states))
    for state in range(p.growth_states):
        fit = CrossProducts.of(logs[:, history.states[kept] == state]).regress(0, on=[1])
        rule[:, state] = fit.intercept, fit.slopes[0]
    return rule


def replay(p: Parameters, history: History, solved: Equilibrium, attentive_too: bool = False) -> list[Run]:
    """The equilibrium's run once more, with a survey of its households.

    `attentive_too` adds households who always update, but have the same policy and prices. The cost of stickiness is
    measured against them, so that it is private and leaves out the change in prices.
    """
    chances = [solved.update_probability, *[1.0] * attentive_too]
    return simulate(p, [_scenario(p, history, solved.policy, each, solved.run.prices) for each in chances], surveyed=1)


def _scenario(p: Parameters, history: History, policy: Policy, chance: float, prices: Prices | None = None) -> Scenario:
    firm, capital = technology(p), reference_point(p)[0]
    # The authors start M at k*, not M*.
    opening = Prices(*np.array([firm.return_at(capital), firm.wage_at(capital), capital]))
    return Scenario(
        history,
        policy,
        chance,
        firm.discount_factor,
        initial_assets=capital,
        prices=prices or opening,
        closed=prices is None,
    )
