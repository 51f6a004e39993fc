"""Figures 7, 8, 10, 11, F.1 and G.1 to G.6: the quantitative environment."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from harepro.papers.ikc import steps
from harepro.papers.ikc.exhibits.common import NAMES, SPENT, over_time, path
from harepro.papers.ikc.model.economy import fiscal_shock
from harepro.papers.ikc.model.quantitative import SHOWN_PERSISTENCES, Paths, capital_gain_mpcs, consumption_channels
from harepro.papers.ikc.parameters import Parameters
from harepro.pipeline.declare import exhibit, later, result
from harepro.publish.figures import Figure, Panel

LONGER = 15  # years
OF_OUTPUT = "% of output"
PANELS = {
    "output": ("Output", OF_OUTPUT),
    "consumption": ("Consumption", OF_OUTPUT),
    "investment": ("Investment", OF_OUTPUT),
    "spending": ("Spending", OF_OUTPUT),
    "hours": ("Hours", "%"),
    "inflation": ("Inflation", "Basis points"),
    "real_rate": ("Real rate", "Basis points"),
    "debt": ("Debt", OF_OUTPUT),
}
CHANNELS = {"overall": "Overall", "income": "Income", "capital_gain": "Capital gain", "rate": "Interest rate"}
RULES = {"taylor": "Taylor rule", "constant_rate": "Constant real rate at first", "zlb": "Zero lower bound at first"}
PORTFOLIOS = {"same_portfolio": "Equity in both accounts", "illiquid_equity": "Equity only in the illiquid account"}
SHOCK, CONSUMPTION = "Government spending rises by 1% of output in year 0.", f"Consumption, {OF_OUTPUT}"


@exhibit("iMPCs out of capital gains and income")
def figure7(p: Parameters) -> Figure:
    models = {key: steps.jacobians(p, key) for key in steps.QUANTITATIVE}
    gains = [path(key, later(capital_gain_mpcs, models[key]), f"figure7.capital_gain.{key}.t*") for key in models]
    income = [path(key, models[key].M[:, 0], f"figure7.income.{key}.t*") for key in models]
    panels = [over_time("Out of capital gains", SPENT, gains), over_time("Out of income", SPENT, income)]
    return Figure(panels, note="In (a), RA and TA coincide.")


def _eight_panels(responses: dict[str, Paths], id_of: Callable[[str, str], str]) -> Figure:
    panels = [
        over_time(*captions, [path(label, paths[name], id_of(label, name)) for label, paths in responses.items()])
        for name, captions in PANELS.items()
    ]
    return Figure(panels, columns=4, aspect=1.0, note=SHOCK)


@exhibit("A deficit-financed spending shock")
def figure8(p: Parameters) -> Figure:
    # The shock is the same in every model, and needs none.
    shock = later(fiscal_shock, p.interest_rate, 11, p.spending_persistence, p.debt_persistence)
    result("figure8.spending.t*", shock.spending)
    result("figure8.debt.t*", shock.debt)
    responses = {key: steps.equilibria(p, key).deficit for key in ("ha_two", "ra", "ta")}
    return _eight_panels(
        responses, lambda key, name: "" if name in ("spending", "debt") else f"figure8.{name}.{key}.t*"
    )


@exhibit("What moves consumption")
def figure10(p: Parameters) -> Figure:
    def panel(key: str) -> Panel:
        paths = later(consumption_channels, steps.economy(p), steps.jacobians(p, key), steps.equilibria(p, key))
        lines = [path(label, paths[name], f"figure10.{key}.{name}.t*", LONGER) for name, label in CHANNELS.items()]
        return over_time(NAMES[key], CONSUMPTION, lines)

    return Figure([panel("ha_two"), panel("tabu")], note=f"{SHOCK} The three channels add up to the overall response.")


@exhibit("Output under three monetary rules")
def figure11(p: Parameters) -> Figure:
    def panel(rho: float) -> Panel:
        by_policy, stem = steps.by_policy(p, "ha_two", *RULES), f"figure11.debt{100 * rho:.0f}"
        lines = [path(label, by_policy[rho, rule]["output"], f"{stem}.{rule}.t*") for rule, label in RULES.items()]
        return over_time(f"Debt persistence ρ_{{B}} = {rho:g}", "Output, %", lines)

    note = f"{SHOCK} The pegs give way to the Taylor rule after {p.peg_years} years."
    return Figure([panel(rho) for rho in SHOWN_PERSISTENCES[2:]], note=note)


@exhibit("Equity only in the illiquid account", profile="full")
def figure_f1(p: Parameters) -> Figure:
    block, moved = steps.illiquid_equity(p)
    blocks, solved = (steps.jacobians(p, "ha_two"), block), (steps.equilibria(p, "ha_two"), moved)

    def panel(title: str, unit: str, name: str, paths: list[Any]) -> Panel:
        both = zip(PORTFOLIOS.items(), paths, strict=True)
        return over_time(
            title, unit, [path(label, y, f"figure_f1.{name}.{key}.t*", LONGER) for (key, label), y in both]
        )

    panels = [
        panel("Out of capital gains", SPENT, "capital_gain", [later(capital_gain_mpcs, each) for each in blocks]),
        panel(
            "Balanced budget", CONSUMPTION, "consumption.balanced", [each.balanced["consumption"] for each in solved]
        ),
        panel("Deficit", CONSUMPTION, "consumption.deficit", [each.deficit["consumption"] for each in solved]),
    ]
    return Figure(panels, columns=3, aspect=1.0, note="The paper shows (b) and (c) in one panel.")


def _sensitivity(figure: str, variants: dict[str, Paths]) -> Figure:
    return _eight_panels(variants, lambda label, name: f"{figure}.v{list(variants).index(label)}.{name}.t*")


def _by_debt_persistence(p: Parameters, key: str) -> dict[str, Paths]:
    return {f"ρ_{{B}} = {rho:g}": steps.by_policy(p, key, "taylor")[rho, "taylor"] for rho in SHOWN_PERSISTENCES}


def _by_value(p: Parameters, symbol: str, name: str, *values: Any) -> dict[str, Paths]:
    return {f"{symbol} = {x:g}": steps.deficit_response(p, replace(p, **{name: x}), f"{name} {x:g}") for x in values}


@exhibit("Sensitivity to the persistence of debt, HA-two", profile="full")
def figure_g1(p: Parameters) -> Figure:
    return _sensitivity("figure_g1", _by_debt_persistence(p, "ha_two"))


@exhibit("Sensitivity to the persistence of debt, TABU", profile="full")
def figure_g2(p: Parameters) -> Figure:
    return _sensitivity("figure_g2", _by_debt_persistence(p, "tabu"))


@exhibit("Sensitivity to the Taylor coefficient", profile="full")
def figure_g3(p: Parameters) -> Figure:
    return _sensitivity("figure_g3", _by_value(p, "φ_{π}", "taylor_inflation", 1.1, 1.5, 1.7, 2))


@exhibit("Sensitivity to the elasticity of investment", profile="full")
def figure_g4(p: Parameters) -> Figure:
    return _sensitivity("figure_g4", _by_value(p, "ε_{I}", "investment_elasticity", 1, 4, 10, 20))


@exhibit("Sensitivity to real rigidity of prices", profile="full")
def figure_g5(p: Parameters) -> Figure:
    return _sensitivity("figure_g5", _by_value(p, "Γ_{p}", "price_real_rigidity", 9, 5, 1, 0))


@exhibit("Sensitivity to real rigidity of wages", profile="full")
def figure_g6(p: Parameters) -> Figure:
    return _sensitivity("figure_g6", _by_value(p, "Γ_{w}", "wage_real_rigidity", 9, 5, 1, 0))
