"""Numbers that no exhibit shows: values by which to find where a mismatch starts."""

from dataclasses import replace
from typing import Any

from harepro.numerics.arrays import Array
from harepro.papers.ikc import steps
from harepro.papers.ikc.model import calibration, distribution, methods, other_shocks
from harepro.papers.ikc.model.one_account import income_process, one_account
from harepro.papers.ikc.model.two_account import two_account
from harepro.papers.ikc.parameters import PROFILES, Parameters
from harepro.pipeline.declare import checkpoint, later, result, step

#: The authors' calibration of HA-two, used only to check our distribution against a known value.
STORED_HA_TWO: dict[str, Any] = {
    "ha_two_discount_factor": 0.9309259084630,
    "ha_two_adjustment_probability": 0.0890919091244,
}
IN_EQUILIBRIUM = (*steps.QUANTITATIVE, "bu", "ha_hi_liq")


@checkpoint
def evidence(p: Parameters) -> None:
    result("shiw.asset_bound.t*", steps.italy(2016).asset_bound(p.interest_rate))
    for wave in (2010, 2016):
        result(f"shiw.raw_rows_{wave}", steps.italy(wave).rows_in_file)


@checkpoint
def grids(p: Parameters) -> None:
    income = later(income_process, p)
    result("income.state*", income.nodes)
    result("income.stay*", income.transition.diagonal())
    result("grid.one.point*", later(one_account, p).grid, keys={i: i for i in (1, 100)})
    result("grid.two.point*", later(two_account, p, 1.0).grid, keys={i: i for i in (1, 25, 48)})


@checkpoint
def steady_states(p: Parameters) -> None:
    economy = steps.economy(p)
    for name in ("wage", "productivity", "equity", "assets", "post_tax_income", "ikc_output"):
        result(f"steady.{name}", getattr(economy, name))
    for key in steps.HETEROGENEOUS:
        result(f"steady.{key}.assets", steps.model(p, key).assets)
    totals = "liquid", "illiquid", "goods", "top_point_wealth"
    result("steady.ha_two.*", later(distribution.accounts, steps.model(p, "ha_two")), keys=totals)
    if p == PROFILES["full"]:
        stored = step("ha_two at the authors' values", calibration.ha_two, replace(p, **STORED_HA_TWO), economy)
        result("steady.ha_two.converged_assets_at_stored_parameters", stored.assets, profile="full")


@checkpoint
def policies(p: Parameters) -> None:
    """At those states that the grids have."""
    for key in ("ha_hi_liq", "ha_one"):
        for e, a in ((0, 0), (0, 50), (5, 20), (10, 0), (10, 100)):
            if e < p.income_states and a < p.one_account_points:
                result(f"policy.{key}.e{e}.a{a}", steps.model(p, key).choices.consumption[e, a])
    for kind in ("adjuster", "non_adjuster"):
        policy = getattr(steps.model(p, "ha_two").choices, kind)
        for e, a, b in ((0, 10, 0), (5, 0, 0), (5, 20, 10), (10, 10, 5)):
            if e < p.income_states and max(a, b) < p.two_account_points:
                chosen = {name: getattr(policy, name)[e, a, b] for name in ("consumption", "illiquid", "liquid")}
                result(f"policy.ha_two.{kind}.*.e{e}.a{a}.b{b}", chosen)


def _corner(matrix: Array) -> dict[str, float]:
    return {f"t{t}.s{s}": matrix[t, s] for t, s in ((0, 0), (1, 0), (0, 1), (5, 5))}


@checkpoint
def jacobians(p: Parameters) -> None:
    for key in (each for each in steps.MODELS if each != "ha_one"):  # the text gives only HA-one's
        result(f"text.{key}.m10", steps.jacobians(p, key).M[1, 0])
    for key in IN_EQUILIBRIUM:
        block = steps.jacobians(p, key)
        result(f"steady.marginal_utility.{key}", block.marginal_utility)
        for outcome in ("assets", "marginal_utility"):
            for shock in ("income", "return"):
                result(f"jacobian.{key}.{outcome}_{shock}.*", later(_corner, block.of[outcome][shock]))
    consumption = later(other_shocks.consumption_jacobians, steps.jacobians(p, "ha_one"))
    for shock in ("lump_sum", "return", "limit"):
        result(f"jacobian.ha_one.consumption_{shock}.*", later(_corner, consumption[shock]))


@checkpoint
def rounds_of_spending(p: Parameters) -> None:
    result("figure_a1.eigenvalue", steps.five_methods(p).eigenvalue)
    for method in ("assets", "direct", "drop_row", "rounds"):
        result(f"figure_a1.gap.{method}", steps.five_methods(p).gap(method))
    result("figure_a1.gap.rounds_tabu", later(methods.plain_rounds_gap, steps.short_jacobians(p, "tabu")))
    for key in ("ha_one", "tabu"):
        result(f"figure_a1.mean_lag.{key}", later(methods.mean_lag, steps.short_jacobians(p, key)))


@checkpoint
def equilibria(p: Parameters) -> None:
    """Also of the models that Table 4 and Figures 8 and 9 leave out, under the ids that they would have there."""
    for key in IN_EQUILIBRIUM:
        solved = steps.equilibria(p, key)
        result(f"quant.{key}.*.t0", {name: solved.deficit[name][0] for name in ("output", "income", "return")})
        if key not in ("ha_two", "ra", "ta"):
            for name in ("output", "consumption", "investment", "hours", "inflation", "real_rate"):
                result(f"figure8.{name}.{key}.t*", solved.deficit[name][:11])
    for kind in ("impact", "cumulative"):
        for key in ("bu", "ha_hi_liq"):
            curve = steps.equilibria(p, key).multipliers[kind]
            result(f"figure9.{kind}.{key}.i*", curve)
            result(f"table4.quant.*.{kind}.{key}", {"balanced": curve[0], "deficit": curve[-1]})
        for key in ("bu", "zl", "ha_hi_liq"):
            curve = steps.multipliers(p, key)[kind]
            result(f"table4.ikc.*.{kind}.{key}", {"balanced": curve[0], "deficit": curve[-1]})


@checkpoint
def windings(p: Parameters) -> None:
    result("determinacy.winding.ha_two_extended", steps.symbol(p, "ha_two").winding_with_long_tail)
    for key in ("bu", "tabu", "ha_hi_liq", "ha_two"):
        for phi in (100, 120):
            result(f"determinacy.winding.quant_{key}_phi_{phi}", steps.taylor_curves(p, key).winding(phi / 100))
