"""Figures 5 and 6 and Table 9: the HANK model."""

from typing import Any

from harepro.numerics.arrays import Array
from harepro.papers.hafiscal import steps
from harepro.papers.hafiscal.exhibits.common import BANDS, POLICY_NAMES, QUARTERS, QUARTERS_SHOWN, by_quarter
from harepro.papers.hafiscal.model import hank
from harepro.papers.hafiscal.parameters import Parameters
from harepro.pipeline.declare import exhibit, later
from harepro.publish.figures import Figure, Line, Panel, Rule, Series
from harepro.publish.tables import Number, Row, Section, Table

RULE_NAMES = {rule: name.capitalize() for rule, name in hank.RULE_NAMES.items()}
#: The rule behind each HANK curve of the printed Figure 6. The paper's text says that all have a fixed real rate.
RULE_SHOWN = {"check": "taylor", "ui": "fixed_real", "tax": "taylor"}
FINANCING = "Later taxes pay for the check and the UI extension, and lower government purchases for the tax cut."
UNITS = {"consumption": "Consumption (%)", "multiplier": "Cumulative multiplier"}


def _line(label: str, path: Array, id: str, **look: Any) -> Line:
    return Line(label, [*QUARTERS.values()], path[:QUARTERS_SHOWN], id=id, keys=QUARTERS, **look)


@exhibit("The policies in the HANK model")
def figure5(p: Parameters) -> Figure:
    responses = {rule: steps.hank_responses(p, rule) for rule in RULE_NAMES}

    def panel(measure: str, policy: str) -> Panel:
        lines = [
            _line(name, getattr(responses[rule][policy], measure), f"figure5.{measure}.{policy}.{rule}.q*", style=n)
            for n, (rule, name) in enumerate(RULE_NAMES.items())
        ]
        return Panel(POLICY_NAMES[policy], "Quarter", UNITS[measure], [Rule(y=0), *lines])

    return Figure(
        [panel(measure, policy) for measure in UNITS for policy in POLICY_NAMES],
        columns=3,
        aspect=1.0,
        note="Linear responses around the steady state, with no recession. "
        + (FINANCING if p.hank_fiscal_adjustment else "Neither taxes nor purchases respond to debt."),
    )


@exhibit("Multipliers in the two models")
def figure6(p: Parameters) -> Figure:
    us = steps.experiments(p, steps.us(p))
    series: list[Series] = []
    for style, (policy, name) in enumerate(POLICY_NAMES.items()):
        series += by_quarter(name, us.effect(policy, "with_ad").cumulative_multiplier, style, dashed=False)
        rule = RULE_SHOWN[policy]
        label, path = f"{name} in HANK ({RULE_NAMES[rule]})", steps.hank_responses(p, rule)[policy].multiplier
        series.append(_line(label, path, f"figure6.hank_multiplier.{policy}.q*", style=style, dashed=True))
    return Figure(
        [Panel("", "Quarter", UNITS["multiplier"], [Rule(y=0), *series])],
        note="Solid: the recession with feedback of Figure 4. The HANK curves follow the rules of the printed figure,"
        f" although the paper's text gives all three a fixed real rate; Figure 5 has those. {BANDS}",
    )


@exhibit("Calibration of the HANK model")
def table9(p: Parameters) -> Table:
    steady, purchases = later(hank.steady_state, p), ("hank.steady.government_purchases", "table9.government_purchases")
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
        ["Separation rate ω", Number(steady.separation_rate, id="table9.separation_rate")],
        ["Vacancy cost k", Number(steady.vacancy_cost, id=("hank.steady.vacancy_cost", "table9.vacancy_cost"))],
        ["Employment", Number(steady.employment, id="hank.steady.employment")],
        ["Output", Number(steady.output, id="hank.steady.output")],
        ["Decay of bond coupons δ", Number(steady.coupon_decay, id="table9.coupon_decay")],
        ["Government purchases", Number(steady.government_purchases, id=purchases)],
    ]
    return Table(
        ["", "Value"],
        rows,
        digits=".4g",
        note="Quarterly, with a wage of one. The paper prints a vacancy cost of 0.056 and purchases of 0.38, which are"
        " not the values behind its figures.",
    )
