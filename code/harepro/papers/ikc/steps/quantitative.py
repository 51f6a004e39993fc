"""The quantitative environment (section 7 and its appendices)."""

from dataclasses import replace
from typing import Any

from harepro.papers.ikc import exhibits as show
from harepro.papers.ikc.model import determinacy, other_shocks, quantitative
from harepro.papers.ikc.parameters import Parameters
from harepro.papers.ikc.steps.households import ANALYTICAL, HETEROGENEOUS, QUANTITATIVE, Households, Steps, pick
from harepro.pipeline.plan import Plan
from harepro.pipeline.steps import Step, deferred

SENSITIVITY: dict[str, tuple[str, str, str, tuple[Any, ...]]] = {
    "figure_g3": ("the Taylor coefficient", "φ_{π}", "taylor_inflation", (1.1, 1.5, 1.7, 2)),
    "figure_g4": ("the elasticity of investment", "ε_{I}", "investment_elasticity", (1, 4, 10, 20)),
    "figure_g5": ("real rigidity of prices", "Γ_{p}", "price_real_rigidity", (9, 5, 1, 0)),
    "figure_g6": ("real rigidity of wages", "Γ_{w}", "wage_real_rigidity", (9, 5, 1, 0)),
}


def slope_discount_factor(p: Parameters, households: Households) -> Any:
    if p.wage_slope_uses_ha_two_beta:
        return deferred(getattr, households.models["ha_two"], "discount_factor")
    return 1 / (1 + p.interest_rate)


def environment(p: Parameters, households: Households, key: str, jacobians: Step[Any] | None = None) -> Any:
    model = households.models[key] if key in ANALYTICAL else None
    discount_factor = slope_discount_factor(p, households)
    return deferred(
        quantitative.Environment, p, households.economy, discount_factor, jacobians or households.jacobians[key], model
    )


def declare_quantitative(plan: Plan, p: Parameters, households: Households, multipliers: Steps) -> dict[str, Any]:
    part, economy, jacobians = show.quantitative, households.economy, households.jacobians
    environments = {key: environment(p, households, key) for key in (*QUANTITATIVE, "bu", "ha_hi_liq")}
    solved: Steps = {
        key: plan.step(f"equilibria {key}", quantitative.experiments, each, cost=0.5)
        for key, each in environments.items()
    }
    main, discount_factor = pick(solved, *QUANTITATIVE), slope_discount_factor(p, households)
    channels = {
        key: deferred(quantitative.consumption_channels, economy, jacobians[key], solved[key])
        for key in ("ha_two", "tabu")
    }

    plan.exhibit(
        "table3", "Parameters of the quantitative environment", show.calibration.table3, p, economy, discount_factor
    )
    plan.exhibit("table4", "Fiscal multipliers", show.multipliers.table4, p, multipliers, main)
    plan.exhibit("figure7", "iMPCs out of capital gains and income", part.figure7, pick(jacobians, *QUANTITATIVE))
    plan.exhibit("figure8", "A deficit-financed spending shock", part.figure8, pick(solved, "ha_two", "ra", "ta"))
    plan.exhibit("figure9", "Multipliers in the quantitative environment", show.multipliers.figure9, p, main)
    plan.exhibit("figure10", "What moves consumption", part.figure10, channels)
    plan.exhibit("figure11", "Output under three monetary rules", part.figure11, p, solved["ha_two"])
    plan.results(["table3.wage_slope", "steady.wage_slope"], show.calibration.wage_slope_results, p, discount_factor)
    plan.results(["figure8.spending.t*", "figure8.debt.t*"], part.shock_results, p)
    plan.results("figure11", part.figure11_results, solved["ha_two"])
    for key, each in solved.items():
        ids = [
            f"table4.quant.*.*.{key}",
            *(f"figure8.{name}.{key}" for name in part.OUTCOMES),
            f"figure9.*.{key}",
            f"quant.{key}",
        ]
        plan.results(ids, part.equilibrium_results, key, each)
        plan.results(
            [f"jacobian.{key}", f"steady.marginal_utility.{key}"], show.impcs.jacobian_results, key, jacobians[key]
        )
    for key in QUANTITATIVE:
        plan.results(f"figure7.*.{key}", part.figure7_results, key, jacobians[key])
    for key, paths in channels.items():
        plan.results(f"figure10.{key}", part.path_results, f"figure10.{key}", paths, part.LONGER)

    illiquid = deferred(quantitative.with_equity_in_illiquid_account, jacobians["ha_two"], households.models["ha_two"])
    moved = plan.step(
        "equilibria illiquid equity", quantitative.experiments, environment(p, households, "ha_two", illiquid)
    )
    portfolios = {"same_portfolio": jacobians["ha_two"], "illiquid_equity": illiquid}
    equilibria = {"same_portfolio": solved["ha_two"], "illiquid_equity": moved}
    plan.exhibit(
        "figure_f1", "Equity only in the illiquid account", part.figure_f1, portfolios, equilibria, profile="full"
    )
    plan.results("figure_f1", part.figure_f1_results, portfolios, equilibria, profile="full")

    variants: dict[str, tuple[str, Any]] = {
        "figure_g1": ("the persistence of debt, HA-two", deferred(part.by_debt_persistence, solved["ha_two"])),
        "figure_g2": ("the persistence of debt, TABU", deferred(part.by_debt_persistence, solved["tabu"])),
    }
    for figure, (subject, symbol, name, values) in SENSITIVITY.items():
        variants[figure] = (
            subject,
            {
                f"{symbol} = {value:g}": deferred(getattr, solved["ha_two"], "deficit")
                if value == getattr(p, name)
                else plan.step(
                    f"{name} {value:g}",
                    quantitative.baseline,
                    environment(replace(p, **{name: value}), households, "ha_two"),
                )
                for value in values
            },
        )
    for figure, (subject, responses) in variants.items():
        plan.exhibit(figure, f"Sensitivity to {subject}", part.eight_panels, responses, profile="full")
        plan.results(figure, part.sensitivity_results, figure, responses, profile="full")
    return environments


def declare_determinacy(plan: Plan, p: Parameters, households: Households, environments: dict[str, Any]) -> None:
    part = show.determinacy
    symbols = {
        key: plan.step(f"symbol {key}", determinacy.asset_symbol, households.jacobians[key])
        for key in ("bu", "tabu", "zl", *HETEROGENEOUS)
    }
    find = determinacy.taylor_principle  # portable: its curves are only ever asked for whole turns
    principles = {
        key: plan.step(f"taylor principle {key}", find, environments[key], cost=0.3)
        for key in ("bu", "tabu", "ha_hi_liq", "ha_two")
    }
    plan.exhibit("determinacy", "Determinacy", part.table, p, symbols, principles)
    plan.exhibit("determinacy.decay", "Decay of the asset Jacobians", part.decay_figure, symbols, profile="full")
    plan.exhibit("determinacy.curves", "Symbols of the asset Jacobians", part.curve_figure, symbols, profile="full")
    for key, symbol in symbols.items():
        plan.results(
            [f"determinacy.symbol_at_one.{key}", f"determinacy.winding.{key}"], part.symbol_results, key, symbol
        )
    plan.results("determinacy.winding.ha_two_extended", part.long_tail_results, symbols["ha_two"])
    for key, principle in principles.items():
        ids = [f"determinacy.threshold.{key}", f"threshold.{key}", f"determinacy.winding.quant_{key}_phi_*"]
        plan.results(ids, part.threshold_results, key, principle)


def declare_as_described(plan: Plan, p: Parameters, households: Households, shocks: Step[Any]) -> None:
    versions = []
    for reading, as_computed, band_width in (("as computed", True, 1.96), ("as described", False, 2.576)):
        q = replace(
            p, wage_slope_uses_ha_two_beta=as_computed, figure_a2_as_computed=as_computed, norway_band_width=band_width
        )
        same = q == p
        equilibria = {
            key: plan.steps[f"equilibria {key}"]
            if same
            else plan.step(f"equilibria {key} {reading}", quantitative.experiments, environment(q, households, key))
            for key in QUANTITATIVE
        }
        responses = (
            shocks
            if same
            else plan.step(f"three shocks {reading}", other_shocks.three_shocks, q, households.jacobians["ha_one"])
        )
        versions.append(
            deferred(show.described.Version, q, slope_discount_factor(q, households), equilibria, responses)
        )
    plan.exhibit("table_described", "As computed and as described", show.described.table, *versions, profile="full")
    plan.results("table_described", show.described.results, *versions, profile="full")
