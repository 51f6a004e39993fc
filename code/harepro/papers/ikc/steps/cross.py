"""Fiscal policy at a constant real rate (section 5 and its appendices)."""

from typing import Any

from harepro.papers.ikc import exhibits as show
from harepro.papers.ikc.model import analytical, anticipation, cross, household, methods, nonlinear, other_shocks
from harepro.papers.ikc.parameters import Parameters
from harepro.papers.ikc.steps.households import ANALYTICAL, FITTING, HETEROGENEOUS, Households, Steps, pick
from harepro.pipeline.plan import Plan
from harepro.pipeline.results import single
from harepro.pipeline.steps import Step, deferred


def declare_cross(plan: Plan, p: Parameters, households: Households) -> Steps:
    part, jacobians = show.multipliers, households.jacobians
    multipliers: Steps = {
        key: plan.step(f"multipliers {key}", cross.multipliers, p, each) for key, each in jacobians.items()
    }
    main = pick(multipliers, "ra", "ta", "tabu", "ha_one", "ha_two")
    plan.exhibit("figure5", "Multipliers and the persistence of debt", part.figure5, p, main)
    plan.exhibit("figure_e2", "Multipliers in all eight models", part.figure_e2, p, multipliers)
    for key, each in multipliers.items():
        figures = ("figure5", "figure_e2") if key in main else ("figure_e2",)
        ids = [f"table4.ikc.*.*.{key}", *(f"{figure}.*.{key}" for figure in figures)]
        plan.results(ids, part.multiplier_results, key, "ikc", figures, each)

    general = {
        key: plan.step(f"proposition 4 {key}", cross.deficit_form_gap, p, each) for key, each in jacobians.items()
    }
    closed = {
        key: plan.step(f"closed form {key}", cross.closed_form_gap, p, households.models[key], jacobians[key])
        for key in ANALYTICAL
    }
    plan.exhibit("propositions", "Numerical checks of the propositions", part.propositions, general, closed)
    gaps = {f"p4.{key}": gap for key, gap in general.items()} | {
        f"p{part.CLOSED_FORMS[k]}.{k}": v for k, v in closed.items()
    }
    for name, gap in gaps.items():
        plan.results(f"propositions.{name}", single, f"propositions.{name}", gap)

    discounted, truncated = {}, {}
    for key in FITTING:
        discounted[key] = plan.step(
            f"discounting {key}", anticipation.discounted_multipliers, p, jacobians[key], cost=0.3
        )
        truncated[key] = plan.step(f"truncation {key}", anticipation.truncated_multipliers, p, jacobians[key], cost=0.3)
        plan.results(
            [f"figure6.discounting.{key}", f"figure_e5.*.{key}"], part.discounting_results, key, discounted[key]
        )
        plan.results(f"figure6.truncation.{key}", part.truncation_results, key, truncated[key])
    plan.exhibit("figure6", "Multipliers with less anticipation", part.figure6, discounted, truncated)
    plan.exhibit("figure_e5", "Discounting only taxes or only income", part.figure_e5, discounted)
    return main


def declare_other_shocks(plan: Plan, p: Parameters, households: Households) -> Step[Any]:
    ha_one = households.jacobians["ha_one"]
    taxes = plan.step("tax incidence", other_shocks.tax_incidence, p, ha_one)
    shocks = plan.step("three shocks", other_shocks.three_shocks, p, ha_one)
    plan.exhibit("figure_e1", "A balanced budget with lump-sum taxes", show.shocks.partial_and_general, taxes)
    plan.exhibit("figure_a2", "Spending, monetary and deleveraging shocks", show.shocks.partial_and_general, shocks)
    plan.results("figure_e1", show.shocks.response_results, "figure_e1", taxes)
    plan.results("figure_a2", show.shocks.response_results, "figure_a2", shocks)
    plan.results(["jacobian.ha_one", "text.lump_sum"], show.shocks.consumption_results, ha_one)

    models = households.models
    short = plan.step(
        "short jacobian ha_one", household.jacobians, models["ha_one"], methods.HORIZON, p.derivative_step
    )
    short_tabu = plan.step("short jacobian tabu", analytical.jacobians, models["tabu"], methods.HORIZON)
    solved = plan.step("five methods", methods.five_methods, short, cost=0.5)
    plan.exhibit("figure_a1", "Five ways to solve the cross", show.shocks.figure_a1, solved)
    parts = ("output", "iterate", "eigen*", "mean_lag.ha_one", "gap.assets", "gap.direct", "gap.drop_row", "gap.rounds")
    plan.results([f"figure_a1.{part}" for part in parts], show.shocks.method_results, solved, short)
    plan.results(["figure_a1.gap.rounds_tabu", "figure_a1.mean_lag.tabu"], show.shocks.tabu_method_results, short_tabu)
    return shocks


def declare_nonlinear(plan: Plan, p: Parameters, households: Households) -> None:
    part, impacts, states, linear = show.nonlinear, {}, {}, {}
    for key in ("ra", "ta", "bu", "tabu", "ha_one", "ha_two"):
        model, jacobians = households.models[key], households.jacobians[key]
        profile: Any = "full" if key in HETEROGENEOUS else "min"
        linear[key] = plan.step(f"linear multipliers {key}", nonlinear.linear_multipliers, p, jacobians)
        if key in ANALYTICAL:
            impacts[key] = plan.step(f"large shocks {key}", nonlinear.analytical_impacts, p, model)
        else:
            cost = 3 if key == "ha_two" else 0.3
            sides = [
                plan.step(f"large {name} {key}", nonlinear.impacts, p, model, jacobians, sign, cost=cost)
                for name, sign in (("cuts", -1), ("rises", 1))
            ]
            impacts[key] = deferred(part.joined_impacts, *sides)
            phases = [
                plan.step(f"{name} {key}", nonlinear.state_dependence, p, model, jacobians, sign, cost=2 * cost)
                for name, sign in (("booms", -1), ("calm", 0), ("slumps", 1))
            ]
            states[key] = deferred(part.joined_states, *phases)
            ids = [f"figure_e4.*.{key}", *[f"converged.figure_e4.*.{key}"] * (key == "ha_two")]
            plan.results(ids, part.state_results, key, states[key], linear[key], profile=profile)
        ids = [f"figure_e3.*.{key}", *[f"converged.figure_e3.{key}"] * (key == "ha_two")]
        plan.results(ids, part.impact_results, key, impacts[key], linear[key], profile=profile)
    plan.exhibit("figure_e3", "Output after large spending shocks", part.figure_e3, p, impacts, linear, profile="full")
    plan.exhibit(
        "figure_e4", "Multipliers in booms and slumps", part.figure_e4, states, pick(linear, *states), profile="full"
    )
