"""Tables 2, 3 and D.1, and the steady-state numbers behind them."""

from typing import Any

from harepro.papers.ikc.exhibits.common import NAMES
from harepro.papers.ikc.model.analytical import Analytical
from harepro.papers.ikc.model.distribution import statistics
from harepro.papers.ikc.model.economy import Economy, price_slope, wage_slope
from harepro.papers.ikc.model.household import SteadyState, income_process
from harepro.papers.ikc.model.one_account import one_account
from harepro.papers.ikc.model.two_account import TwoAccount, two_account
from harepro.papers.ikc.parameters import Parameters
from harepro.pipeline.results import Results, named
from harepro.publish.tables import Number, Row, Section, Table

Model = Analytical | SteadyState

CALIBRATED_ROWS = {
    "assets_to_income": "Assets over post-tax income, A/Z",
    "discount_factor": "Discount factor, β",
    "htm_share": "Hand-to-mouth share of income, μ",
    "asset_persistence": "Persistence of savers' assets, λ",
    "saver_mpc": "Savers' MPC, m",
    "illiquid_to_income": "Illiquid assets over post-tax income",
    "adjustment_probability": "Probability of rebalancing, ν",
}
DISTRIBUTION_ROWS = {
    "htm_share": "Hand-to-mouth, share of households",
    "low_liquid_share": "Liquid assets of at most 0.1, share of households",
    "wealthy_htm_share": "Wealthy hand-to-mouth, share of households",
    "htm_income_share": "Hand-to-mouth, share of income",
    "low_liquid_income_share": "Liquid assets of at most 0.1, share of income",
    "wealthy_htm_income_share": "Wealthy hand-to-mouth, share of income",
    "gini": "Gini coefficient of wealth",
    "top10_share": "Top 10% share of wealth",
    "post_tax_income": "Post-tax income, Z",
}
QUOTED_US_DATA = {"gini": 0.83, "top10_share": 0.71}


def _column(model: Model) -> Results:
    if isinstance(model, Analytical):
        column = {"assets_to_income": model.assets / model.income, "discount_factor": model.discount_factor}
        if model.htm_share:
            column["htm_share"] = model.htm_share
        if not model.permanent_income:
            column |= {"asset_persistence": model.asset_persistence, "saver_mpc": model.saver_mpc}
        return column
    column = {
        "assets_to_income": model.assets / model.inputs.income,
        "discount_factor": model.discount_factor,
        "htm_share": statistics(model)["htm_income_share"],
    }
    if isinstance(model.household, TwoAccount):
        column["illiquid_to_income"] = _accounts(model)["illiquid"] / model.inputs.income
        column["adjustment_probability"] = model.household.adjustment_probability
    return column


def _accounts(ha_two: SteadyState) -> Results:
    choices: Any = ha_two.choices
    return {
        "liquid": ha_two.total(choices.mean(lambda policy: policy.liquid)),
        "illiquid": ha_two.total(choices.mean(lambda policy: policy.illiquid)),
        "goods": ha_two.total(choices.mean(lambda policy: policy.consumption)),
        "top_point_wealth": ha_two.distribution[:, -1].sum() * ha_two.household.grid[-1],
    }


def table2(p: Parameters, models: dict[str, Model]) -> Table:
    columns = [_column(model) for model in models.values()]

    def given(label: str, value: float, only: str = "") -> Row:
        return [label, *(Number(value, "g") if key.startswith(only) else None for key in models)]

    def calibrated(name: str) -> Row:
        digits = 3 if name == "adjustment_probability" else 2
        return [
            CALIBRATED_ROWS[name],
            *(Number(column[name], digits) if name in column else None for column in columns),
        ]

    return Table(
        ["", *(NAMES[key] for key in models)],
        [
            Section("Set outside the model"),
            given("Intertemporal elasticity, σ", p.intertemporal_elasticity),
            given("Real interest rate, r", p.interest_rate),
            given("Persistence of log income, ρ", p.income_persistence, "ha_"),
            given("S.d. of log pre-tax income", p.income_log_sd, "ha_"),
            given("Tax progressivity, θ", p.tax_progressivity, "ha_"),
            given("Return forgone on liquid assets", p.liquid_spread, "ha_two"),
            Section("Calibrated or implied"),
            *map(calibrated, CALIBRATED_ROWS),
        ],
        note=f"All models but RA and HA-hi-liq are calibrated to an impact MPC of {p.impact_mpc_target:.2f}."
        " TABU and ZL also match HA-one's MPC in year 1.",
    )


def table2_results(key: str, model: Model) -> Results:
    column = _column(model)
    income = {"post_tax_income": model.inputs.income if isinstance(model, SteadyState) else model.income}
    return named(f"table2.{{}}.{key}", column) | named(f"calibration.{key}.{{}}", column | income)


def table_d1(models: dict[str, SteadyState]) -> Table:
    columns = [statistics(model) for model in models.values()]
    return Table(
        ["", "US data", *(NAMES[key] for key in models)],
        [
            [label, QUOTED_US_DATA.get(name), *(column.get(name) for column in columns)]
            for name, label in DISTRIBUTION_ROWS.items()
        ],
        note="Hand-to-mouth households choose zero liquid assets; the wealthy ones also choose positive illiquid"
        " assets. The data column is quoted from the paper, not computed.",
    )


def distribution_results(key: str, steady: SteadyState) -> Results:
    numbers = statistics(steady)
    totals = {"assets": steady.assets} | (_accounts(steady) if isinstance(steady.household, TwoAccount) else {})
    return (
        named(f"table_d1.{{}}.{key}", numbers)
        | named(f"distribution.{{}}.{key}", numbers)
        | named(f"steady.{key}.{{}}", totals)
    )


def converged_assets_results(steady: SteadyState) -> Results:
    return {"steady.ha_two.converged_assets_at_stored_parameters": steady.assets}


def table3(p: Parameters, economy: Economy, slope_discount_factor: float) -> Table:
    return Table(
        ["Parameter", "Symbol", "Value"],
        [
            Section("Set outside the model"),
            ["Capital share", "α", p.capital_share],
            ["Depreciation rate", "δ", p.depreciation],
            ["Price markup", "μ_{p}", p.price_markup],
            ["Government spending over output", "G/Y", p.spending_to_output],
            ["Government debt over output", "B/Y", p.debt_to_output],
            ["Elasticity of investment to Q", "ε_{I}", p.investment_elasticity],
            ["Frisch elasticity", "φ", p.frisch_elasticity],
            ["Taylor coefficient on inflation", "φ_{π}", p.taylor_inflation],
            ["Persistence of spending", "ρ_{G}", p.spending_persistence],
            ["Persistence of debt", "ρ_{B}", p.debt_persistence],
            Section("Implied"),
            ["Capital over output", "K/Y", economy.capital],
            ["Slope of the price Phillips curve", "κ_{p}", price_slope(p)],
            ["Slope of the wage Phillips curve", "κ_{w}", wage_slope(p, slope_discount_factor)],
        ],
        digits=".3g",
    )


def economy_results(p: Parameters, economy: Economy) -> Results:
    return named("steady.{}", vars(economy)) | {
        "steady.price_slope": price_slope(p),
        "table3.price_slope": price_slope(p),
        "table3.capital_to_output": economy.capital,
        "text.assets_to_output": economy.assets,
    }


def wage_slope_results(p: Parameters, slope_discount_factor: float) -> Results:
    return dict.fromkeys(("table3.wage_slope", "steady.wage_slope"), wage_slope(p, slope_discount_factor))


def grid_results(p: Parameters) -> Results:
    income, one, two = income_process(p), one_account(p).grid, two_account(p, 1.0).grid
    states = range(p.income_states)
    quoted = {"low": income.nodes[0], "middle": income.nodes[p.income_states // 2], "high": income.nodes[-1]}
    return (
        named("text.income.{}", quoted)
        | {f"income.state{e}": income.nodes[e] for e in states}
        | {f"income.stay{e}": income.transition[e, e] for e in states}
        | {f"grid.one.point{i}": one[i] for i in (1, 100) if i < one.size}
        | {f"grid.two.point{i}": two[i] for i in (1, 25, 48) if i < two.size}
    )
