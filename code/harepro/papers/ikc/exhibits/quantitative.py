"""Figures 7, 8, 10, 11, F.1 and G.1 to G.6: the quantitative environment."""

from collections.abc import Mapping

from harepro.papers.ikc.exhibits.common import NAMES, over_time
from harepro.papers.ikc.exhibits.multipliers import multiplier_results
from harepro.papers.ikc.model.economy import fiscal_shock
from harepro.papers.ikc.model.jacobians import Jacobians
from harepro.papers.ikc.model.quantitative import SHOWN_PERSISTENCES, Experiments, Paths, capital_gain_mpcs
from harepro.papers.ikc.parameters import Parameters
from harepro.pipeline.results import Results, numbered
from harepro.publish.figures import Figure

YEARS, LONGER = 11, 15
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
OUTCOMES = tuple(name for name in PANELS if name not in ("spending", "debt"))
CHANNELS = {"overall": "Overall", "income": "Income", "capital_gain": "Capital gain", "rate": "Interest rate"}
RULES = {"taylor": "Taylor rule", "constant_rate": "Constant real rate at first", "zlb": "Zero lower bound at first"}
PORTFOLIOS = {"same_portfolio": "Equity in both accounts", "illiquid_equity": "Equity only in the illiquid account"}
SHOCK = "Government spending rises by 1% of output in year 0."
SPENT = "Share of the windfall spent"


def path_results(prefix: str, paths: Paths, years: int = YEARS) -> Results:
    return {
        key: value
        for name, path in paths.items()
        for key, value in numbered(f"{prefix}.{name}.t", path[:years]).items()
    }


def _impcs(model: Jacobians) -> Paths:
    return {"capital_gain": capital_gain_mpcs(model), "income": model.M[:, 0]}


def figure7(models: dict[str, Jacobians]) -> Figure:
    impcs = {key: _impcs(model) for key, model in models.items()}
    return Figure(
        [
            over_time(title, SPENT, {key: each[source] for key, each in impcs.items()}, YEARS)
            for source, title in (("capital_gain", "Out of capital gains"), ("income", "Out of income"))
        ],
        note="In (a), RA and TA coincide.",
    )


def figure7_results(key: str, model: Jacobians) -> Results:
    return path_results("figure7", {f"{source}.{key}": path for source, path in _impcs(model).items()})


def eight_panels(responses: Mapping[str, Paths]) -> Figure:
    panels = [
        over_time(*captions, {label: paths[name] for label, paths in responses.items()}, YEARS)
        for name, captions in PANELS.items()
    ]
    return Figure(panels, columns=4, aspect=1.0, note=SHOCK)


def figure8(models: dict[str, Experiments]) -> Figure:
    return eight_panels({key: each.deficit for key, each in models.items()})


def equilibrium_results(key: str, solved: Experiments) -> Results:
    paths = solved.deficit
    return (
        multiplier_results(key, "quant", ("figure9",), solved.multipliers)
        | path_results("figure8", {f"{name}.{key}": paths[name] for name in OUTCOMES})
        | {f"quant.{key}.{name}.t0": paths[name][0] for name in ("output", "income", "return")}
    )


def shock_results(p: Parameters) -> Results:
    shock = fiscal_shock(p.interest_rate, YEARS, p.spending_persistence, p.debt_persistence)
    return path_results("figure8", {"spending": shock.spending, "debt": shock.debt})


def figure10(models: dict[str, Paths]) -> Figure:
    panels = [
        over_time(
            NAMES[key], f"Consumption, {OF_OUTPUT}", {CHANNELS[name]: path for name, path in paths.items()}, LONGER
        )
        for key, paths in models.items()
    ]
    return Figure(panels, note=f"{SHOCK} The three channels add up to the overall response.")


def figure11(p: Parameters, ha_two: Experiments) -> Figure:
    panels = [
        over_time(
            f"Debt persistence ρ_{{B}} = {rho:g}",
            "Output, %",
            {label: ha_two.by_policy[rho, rule]["output"] for rule, label in RULES.items()},
            YEARS,
        )
        for rho in SHOWN_PERSISTENCES[2:]
    ]
    return Figure(panels, note=f"{SHOCK} The pegs give way to the Taylor rule after {p.peg_years} years.")


def figure11_results(ha_two: Experiments) -> Results:
    shown = [(rho, rule) for rho in SHOWN_PERSISTENCES[2:] for rule in RULES]
    return path_results(
        "figure11", {f"debt{100 * rho:.0f}.{rule}": ha_two.by_policy[rho, rule]["output"] for rho, rule in shown}
    )


def by_debt_persistence(solved: Experiments) -> dict[str, Paths]:
    return {f"ρ_{{B}} = {rho:g}": solved.by_policy[rho, "taylor"] for rho in SHOWN_PERSISTENCES}


def sensitivity_results(figure: str, variants: Mapping[str, Paths]) -> Results:
    paths = {f"v{at}.{name}": each[name] for at, each in enumerate(variants.values()) for name in PANELS}
    return path_results(figure, paths)


def _portfolio_paths(households: dict[str, Jacobians], solved: dict[str, Experiments]) -> dict[str, Paths]:
    return {
        "capital_gain": {name: capital_gain_mpcs(each) for name, each in households.items()},
        "consumption.balanced": {name: each.balanced["consumption"] for name, each in solved.items()},
        "consumption.deficit": {name: each.deficit["consumption"] for name, each in solved.items()},
    }


def figure_f1(households: dict[str, Jacobians], solved: dict[str, Experiments]) -> Figure:
    captions = [
        ("Out of capital gains", SPENT),
        *((each, f"Consumption, {OF_OUTPUT}") for each in ("Balanced budget", "Deficit")),
    ]
    panels = [
        over_time(*caption, {PORTFOLIOS[name]: path for name, path in paths.items()}, LONGER)
        for caption, paths in zip(captions, _portfolio_paths(households, solved).values(), strict=True)
    ]
    return Figure(panels, columns=3, aspect=1.0, note="The paper shows (b) and (c) in one panel.")


def figure_f1_results(households: dict[str, Jacobians], solved: dict[str, Experiments]) -> Results:
    panels = _portfolio_paths(households, solved)
    return path_results(
        "figure_f1", {f"{panel}.{name}": path for panel in panels for name, path in panels[panel].items()}, LONGER
    )
