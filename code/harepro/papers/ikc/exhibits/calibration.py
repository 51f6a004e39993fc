"""Tables 2, 3 and D.1: the calibrations, and wealth in the steady state."""

from harepro.papers.ikc import steps
from harepro.papers.ikc.exhibits.common import NAMES, listed
from harepro.papers.ikc.model import distribution
from harepro.papers.ikc.model.economy import price_slope, wage_slope
from harepro.papers.ikc.parameters import Parameters
from harepro.papers.ikc.steps import ANALYTICAL, HETEROGENEOUS, MODELS
from harepro.pipeline.declare import exhibit, later, result
from harepro.publish.tables import Cell, Number, Row, Section, Table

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


def _calibrated(p: Parameters, key: str) -> dict[str, float]:
    """A column of Table 2."""
    model = steps.model(p, key)
    income = model.income if key in ANALYTICAL else model.inputs.income
    result(f"calibration.{key}.post_tax_income", income)
    column = {"assets_to_income": model.assets / income, "discount_factor": model.discount_factor}
    if key in ("ta", "tabu", "zl"):
        column["htm_share"] = model.htm_share
    if key in ("bu", "tabu", "zl"):
        column |= {"asset_persistence": model.asset_persistence, "saver_mpc": model.saver_mpc}
    if key in HETEROGENEOUS:
        column["htm_share"] = later(distribution.shares, model)["htm_income_share"]
    if key == "ha_two":
        column["illiquid_to_income"] = later(distribution.accounts, model)["illiquid"] / income
        column["adjustment_probability"] = model.household.adjustment_probability
    return column


@exhibit("Calibration of the eight household models")
def table2(p: Parameters) -> Table:
    columns = {key: _calibrated(p, key) for key in MODELS}
    mpcs = {key: steps.model(p, key).impact_mpc(p.derivative_step) for key in ("ha_one", "ha_two")}

    def given(label: str, value: float, only: str = "") -> Row:
        return [label, *(Number(value, "g") if key.startswith(only) else None for key in MODELS)]

    def cell(name: str, key: str) -> Cell:
        digits = 3 if name == "adjustment_probability" else 2
        ids = f"table2.{name}.{key}", f"calibration.{key}.{name}"
        return Number(columns[key][name], digits, id=ids) if name in columns[key] else None

    return Table(
        ["", *(NAMES[key] for key in MODELS)],
        [
            Section("Set outside the model"),
            given("Intertemporal elasticity, σ", p.intertemporal_elasticity),
            given("Real interest rate, r", p.interest_rate),
            given("Persistence of log income, ρ", p.income_persistence, "ha_"),
            given("S.d. of log pre-tax income", p.income_log_sd, "ha_"),
            given("Tax progressivity, θ", p.tax_progressivity, "ha_"),
            given("Return forgone on liquid assets", p.liquid_spread, "ha_two"),
            Section("Calibrated or implied"),
            *([label, *(cell(name, key) for key in MODELS)] for name, label in CALIBRATED_ROWS.items()),
        ],
        note=later(_impact_mpcs, p.impact_mpc_target, mpcs),
    )


def _impact_mpcs(target: float, mpcs: dict[str, float]) -> str:
    missed = {key: mpc for key, mpc in mpcs.items() if abs(mpc - target) > 1e-3}
    met = listed(key for key in ("ta", "bu", *mpcs) if key not in missed)
    others = "".join(f" {NAMES[key]}'s is {mpc:.3f}." for key, mpc in missed.items())
    return f"{met} have the targeted impact MPC, {target:.3f}.{others} TABU and ZL match HA-one's in years 0 and 1."


@exhibit("Distribution of wealth in the HA models")
def table_d1(p: Parameters) -> Table:
    def cell(name: str, key: str) -> Cell:
        if name.startswith("wealthy") and key != "ha_two":
            return None
        shares = later(distribution.shares, steps.model(p, key))
        found = steps.inequality(p, key) if name in ("gini", "top10_share") else shares
        return Number(found[name], id=(f"table_d1.{name}.{key}", f"distribution.{name}.{key}"))

    return Table(
        ["", "US data", *(NAMES[key] for key in HETEROGENEOUS)],
        [
            [label, QUOTED_US_DATA.get(name), *(cell(name, key) for key in HETEROGENEOUS)]
            for name, label in DISTRIBUTION_ROWS.items()
        ],
        note="Hand-to-mouth households choose zero liquid assets; the wealthy ones also choose positive illiquid"
        " assets. The data column is quoted from the paper, not computed.",
    )


@exhibit("Parameters of the quantitative environment")
def table3(p: Parameters) -> Table:
    capital, kappa_w = steps.economy(p).capital, later(wage_slope, p, steps.slope_discount_factor(p))

    def slope(kind: str, value: float) -> Row:
        ids = f"table3.{kind}_slope", f"steady.{kind}_slope"
        return [f"Slope of the {kind} Phillips curve", f"κ_{{{kind[0]}}}", Number(value, id=ids)]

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
            ["Capital over output", "K/Y", Number(capital, id=("table3.capital_to_output", "steady.capital"))],
            slope("price", price_slope(p)),
            slope("wage", kappa_w),
        ],
        digits=".3g",
    )
