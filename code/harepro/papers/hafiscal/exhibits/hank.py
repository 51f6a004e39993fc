"""Figures 5 and 6 and Table 9: the HANK model."""

from collections.abc import Mapping

import numpy as np

from harepro.papers.hafiscal.exhibits.common import BANDS, POLICY_NAMES, QUARTERS_SHOWN, curve
from harepro.papers.hafiscal.model.effects import Effect
from harepro.papers.hafiscal.model.hank import Response, steady_state
from harepro.papers.hafiscal.model.hank_household import Block, GroupBlock
from harepro.papers.hafiscal.parameters import Parameters
from harepro.pipeline.results import Results, named, numbered
from harepro.publish.figures import Figure, Line, Panel, Rule, Series
from harepro.publish.tables import Row, Section, Table

#: Rule -> policy -> response.
Responses = Mapping[str, Mapping[str, Response]]

RULE_NAMES = {"taylor": "Taylor rule", "fixed_nominal": "Fixed nominal rate", "fixed_real": "Fixed real rate"}
#: The rule behind each HANK curve of the printed Figure 6. The paper's text says that all have a fixed real rate.
RULE_SHOWN = {"check": "taylor", "ui": "fixed_real", "tax": "taylor"}
UNITS = {"consumption": "Consumption (%)", "multiplier": "Cumulative multiplier"}
QUARTERS = np.arange(1, QUARTERS_SHOWN + 1)


def figure5(responses: Responses) -> Figure:
    def panel(measure: str, policy: str) -> Panel:
        lines = [
            Line(RULE_NAMES[rule], QUARTERS, getattr(by_policy[policy], measure)[:QUARTERS_SHOWN])
            for rule, by_policy in responses.items()
        ]
        return Panel(POLICY_NAMES[policy], "Quarter", UNITS[measure], [Rule(y=0), *lines])

    return Figure(
        [panel(measure, policy) for measure in UNITS for policy in POLICY_NAMES],
        columns=3,
        aspect=1.0,
        note="Linear responses around the steady state, with no recession. Later taxes pay for the check and the UI"
        " extension, and lower government purchases for the tax cut.",
    )


def figure6(recession: Mapping[str, Effect], responses: Responses) -> Figure:
    series: list[Series] = []
    for style, (policy, name) in enumerate(POLICY_NAMES.items()):
        rule, path = RULE_SHOWN[policy], recession[policy].cumulative_multiplier[:QUARTERS_SHOWN]
        multiplier = responses[rule][policy].multiplier[:QUARTERS_SHOWN]
        series += curve(name, path, style, start=1, dashed=False)
        series.append(Line(f"{name} in HANK ({RULE_NAMES[rule]})", QUARTERS, multiplier, style=style, dashed=True))
    return Figure(
        [Panel("", "Quarter", UNITS["multiplier"], [Rule(y=0), *series])],
        note="Solid: the recession with feedback of Figure 4. The HANK curves follow the rules of the printed figure,"
        f" although the paper's text gives all three a fixed real rate; Figure 5 has those. {BANDS}",
    )


def table9(p: Parameters) -> Table:
    steady = steady_state(p)
    rows: list[Row | Section] = [
        Section("Set"),
        ["Splurge", p.hank_splurge],
        ["Real interest rate r", p.interest_factor - 1],
        ["Elasticity of substitution ε", p.hank_substitution_elasticity],
        ["Cost of adjusting prices", p.hank_price_adjustment_cost],
        ["Job-finding probability η", p.hank_job_finding],
        ["Vacancy-filling rate φ", p.hank_vacancy_filling],
        ["Matching elasticity α", p.hank_matching_elasticity],
        ["Real wage rigidity ρ_{w}", p.hank_wage_rigidity],
        ["Tax rate τ", p.hank_tax_rate],
        ["Response to debt φ_{B}", p.hank_fiscal_adjustment],
        ["Response to inflation φ_{π}", p.hank_taylor_inflation],
        ["Assets", p.hank_assets],
        ["Consumption", p.hank_consumption],
        Section("Implied"),
        ["Separation rate ω", steady.separation_rate],
        ["Vacancy cost k", steady.vacancy_cost],
        ["Employment", steady.employment],
        ["Output", steady.output],
        ["Decay of bond coupons δ", steady.coupon_decay],
        ["Government purchases", steady.government_purchases],
    ]
    return Table(
        ["", "Value"],
        rows,
        digits=".4g",
        note="Quarterly, with a wage of one. The paper prints a vacancy cost of 0.056 and purchases of 0.38, which are"
        " not the values behind its figures.",
    )


def steady_results(p: Parameters) -> Results:
    values = {name: value for name, value in vars(steady_state(p)).items() if name != "unemployment"}
    printed = {name: values.pop(name) for name in ("separation_rate", "coupon_decay")}
    return named("table9.{}", printed) | named("hank.steady.{}", values)


def household_results(households: Block) -> Results:
    return named("hank.household_{}", households.levels)


def one_type_results(group: GroupBlock) -> Results:
    return named("hank.one_type.{}", group.middle.levels) | {
        f"hank.one_type.jacobian.{name}.t{t}_s{s}": jacobian[t, s]
        for name, jacobian in group.middle.jacobians["consumption"].items()
        for t, s in ((0, 0), (1, 0), (0, 1), (1, 1), (4, 4))
    }


def response_results(rule: str, responses: Mapping[str, Response]) -> Results:
    out: Results = {}
    for policy, response in responses.items():
        for measure in UNITS:
            out |= numbered(f"figure5.{measure}.{policy}.{rule}.q", getattr(response, measure)[:QUARTERS_SHOWN], 1)
    return out


def figure6_results(policy: str, responses: Mapping[str, Response]) -> Results:
    return numbered(f"figure6.hank_multiplier.{policy}.q", responses[policy].multiplier[:QUARTERS_SHOWN], 1)
