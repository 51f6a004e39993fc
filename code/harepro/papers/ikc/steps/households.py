"""The eight household models, the evidence, and their iMPCs (sections 3 and 4)."""

from dataclasses import dataclass, replace
from typing import Any

from harepro.papers.ikc import exhibits as show
from harepro.papers.ikc.evidence import windfalls as evidence
from harepro.papers.ikc.model import analytical, calibration, household
from harepro.papers.ikc.model.economy import steady_economy
from harepro.papers.ikc.parameters import PROFILES, Parameters
from harepro.pipeline.plan import Plan
from harepro.pipeline.steps import Step

Steps = dict[str, Step[Any]]

ANALYTICAL = ("ra", "ta", "bu", "tabu", "zl")
HETEROGENEOUS = ("ha_hi_liq", "ha_one", "ha_two")
FITTING = ("ha_one", "tabu", "ha_two")  # the models that match the Norwegian iMPCs
QUANTITATIVE = ("ra", "ta", "tabu", "ha_two")

#: The authors' calibration of HA-two, used only to check our distribution against a known value.
STORED_HA_TWO: dict[str, Any] = {
    "ha_two_discount_factor": 0.9309259084630,
    "ha_two_adjustment_probability": 0.0890919091244,
}


@dataclass(frozen=True)
class Households:
    """The steps that the rest of the paper builds on, by model."""

    economy: Step[Any]
    models: Steps
    jacobians: Steps


def pick(steps: Steps, *keys: str) -> Steps:
    return {key: steps[key] for key in keys}


def declare_households(plan: Plan, p: Parameters) -> Households:
    economy = plan.step("economy", steady_economy, p)
    models: Steps = {
        "ha_hi_liq": plan.step("calibrate ha_hi_liq", calibration.ha_hi_liq, p, economy, cost=0.5),
        "ha_one": plan.step("calibrate ha_one", calibration.ha_one, p, economy, cost=0.3),
        "ha_two": plan.step("calibrate ha_two", calibration.ha_two, p, economy, cost=2),
    }
    size, inputs, outcomes = (p.horizon, p.derivative_step), ("income", "return"), ("assets", "marginal_utility")
    jacobians: Steps = {
        "ha_hi_liq": plan.step(
            "jacobians ha_hi_liq", household.jacobians, models["ha_hi_liq"], *size, inputs, outcomes
        ),
        "ha_one": plan.step(
            "jacobians ha_one", household.jacobians, models["ha_one"], *size, (*inputs, "lump_sum", "limit")
        ),
        "ha_two": plan.step(
            "jacobians ha_two",
            household.jacobians,
            models["ha_two"],
            *size,
            (*inputs, "illiquid_return"),
            outcomes,
            cost=4,
        ),
    }
    ha_one = jacobians["ha_one"]
    models |= {
        "ra": plan.step("calibrate ra", analytical.representative_agent, p, economy),
        "ta": plan.step("calibrate ta", analytical.two_agent, p, economy),
        "bu": plan.step("calibrate bu", analytical.bonds_in_utility, p, economy, ha_one),
        "tabu": plan.step("calibrate tabu", analytical.fitted_to, p, economy, ha_one),
        "zl": plan.step("calibrate zl", analytical.fitted_to, p, economy, ha_one, zero_liquidity=True),
    }
    jacobians |= {
        key: plan.step(f"jacobians {key}", analytical.jacobians, models[key], p.horizon) for key in ANALYTICAL
    }
    models, jacobians = (pick(each, *ANALYTICAL, *HETEROGENEOUS) for each in (models, jacobians))

    plan.exhibit("table2", "Calibration of the eight household models", show.calibration.table2, p, models)
    plan.exhibit(
        "table_d1", "Distribution of wealth in the HA models", show.calibration.table_d1, pick(models, *HETEROGENEOUS)
    )
    plan.exhibit(
        "figure_d2", "Saving and wealth with one account", show.policies.figure_d2, pick(models, *HETEROGENEOUS[:2])
    )
    plan.exhibit("figure_d3", "Portfolios and wealth with two accounts", show.policies.figure_d3, models["ha_two"])
    for key, model in models.items():
        plan.results([f"table2.*.{key}", f"calibration.{key}"], show.calibration.table2_results, key, model)
    totals = ("assets", "liquid", "illiquid", "goods", "top_point_wealth")
    for key in HETEROGENEOUS:
        ids = [f"table_d1.*.{key}", f"distribution.*.{key}", *(f"steady.{key}.{name}" for name in totals)]
        plan.results(ids, show.calibration.distribution_results, key, models[key])
    for key in HETEROGENEOUS[:2]:
        plan.results([f"figure_d2.*.{key}", f"policy.{key}"], show.policies.one_account_results, key, models[key])
    plan.results(["figure_d3", "policy.ha_two"], show.policies.two_account_results, models["ha_two"])
    plan.results(["income", "grid", "text.income"], show.calibration.grid_results, p)
    aggregates = ("wage", "capital", "productivity", "equity", "assets", "post_tax_income", "ikc_output", "price_slope")
    ids = [
        *(f"steady.{name}" for name in aggregates),
        "table3.price_slope",
        "table3.capital_to_output",
        "text.assets_to_output",
    ]
    plan.results(ids, show.calibration.economy_results, p, economy)
    if p == PROFILES["full"]:
        stored = plan.step("ha_two at the authors' values", calibration.ha_two, replace(p, **STORED_HA_TWO), economy)
        name = "steady.ha_two.converged_assets_at_stored_parameters"
        plan.results(name, show.calibration.converged_assets_results, stored, profile="full")
    return Households(economy, models, jacobians)


def declare_evidence(plan: Plan, p: Parameters, households: Households) -> None:
    norway = plan.step("read norway", evidence.read_norway, plan.data("FIG2_c1R_inc_weight.csv"))
    surveys = {
        wave: plan.step(f"read shiw {wave}", evidence.read_survey, plan.data(f"shiw{wave}.csv"))
        for wave in (2010, 2016)
    }
    ha_one = households.models["ha_one"]
    plan.exhibit("figure1", "iMPCs in the Norwegian and Italian data", show.evidence.figure1, p, norway, surveys[2016])
    plan.exhibit("figure_c1", "Distributions of MPCs", show.evidence.figure_c1, surveys, ha_one)
    plan.results(["figure1.norway_*", "text.norway"], show.evidence.norway_results, p, norway)
    ids = ["figure1.shiw_bound", "shiw.asset_bound", "text.shiw.mpc", "text.shiw.bound_year1"]
    plan.results(ids, show.evidence.bound_results, p, surveys[2016])
    for wave, survey in surveys.items():
        ids = [f"figure_c1.shiw{wave}", f"text.shiw.rows_{wave}", f"shiw.raw_rows_{wave}"]
        plan.results(ids, show.evidence.survey_results, wave, survey)
    plan.results("figure_c1.model", show.evidence.model_mpc_results, ha_one)


def declare_impcs(plan: Plan, p: Parameters, households: Households) -> None:
    jacobians, tails = households.jacobians, pick(households.jacobians, *FITTING, "zl")
    plan.exhibit("figure2", "iMPCs in the models and the data", show.impcs.figure2, p, jacobians)
    plan.exhibit("figure3", "Columns of the iMPC matrix", show.impcs.figure3, jacobians)
    plan.exhibit("figure_d1", "Columns of the asset Jacobian", show.impcs.figure_d1, jacobians)
    plan.exhibit("figure4", "Tails of the iMPCs", show.impcs.figure4, tails)
    for key, each in jacobians.items():
        plan.results(
            [f"{stem}.{key}" for stem in ("figure2", "figure3", "figure_d1", "text")],
            show.impcs.impc_results,
            key,
            each,
        )
    for key, each in tails.items():
        plan.results(f"figure4.*.{key}", show.impcs.tail_results, key, each)
