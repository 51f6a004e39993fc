"""What goes into the model: Table 3, the types, and the wage profiles of Figures A.7 and A.8."""

import numpy as np

from harepro.papers.pir import steps
from harepro.papers.pir.exhibits.common import MODEL_AGES, RETIRING
from harepro.papers.pir.model.life_cycle import AGES, RETIREMENT, wage_growth
from harepro.papers.pir.model.populations import type_nodes
from harepro.papers.pir.parameters import Parameters
from harepro.pipeline.declare import available, exhibit, later, result
from harepro.publish.figures import Figure, Line, Panel
from harepro.publish.tables import Number, Row, Section, Table

RISKS = {"permanent_sd": "σ_{ψ}", "transitory_sd": "σ_{θ}", "stay_unemployed": "P(u|u)", "stay_employed": "P(e|e)"}
AS_IN_THE_TEXT = "With three nodes, as the text has it"


@exhibit("Parameters")
def table3(p: Parameters) -> Table:
    estimated = Number(steps.scf_newborns().income_sd, id="table3.initial_income_sd")
    rows: list[Row | Section] = [
        Section("Risk"),
        ["Permanent wage shock, s.d.", "σ_{ψ}", p.permanent_sd],
        ["Transitory wage shock, s.d.", "σ_{θ}", p.transitory_sd],
        ["Staying unemployed", "P(u|u)", p.stay_unemployed],
        ["Staying employed", "P(e|e)", p.stay_employed],
        Section("Life cycle"),
        ["Years of work", "T", RETIREMENT],
        ["Years of adult life", "L", AGES],
        ["Survival, mean over ages", "s", steps.survival(p).mean()],
        ["Initial log income, s.d.", "", p.initial_income_sd],
        *([("The same, estimated here from the SCF", "", estimated)] if available(estimated) else []),
        ["Initial wealth", "b_{0}", p.initial_wealth],
        Section("Preferences"),
        ["Risk aversion", "ρ", p.risk_aversion],
        ["Discount factor, partial equilibrium", "β", p.discount_factor],
        ["Discount factor, general equilibrium", "β", p.discount_factor_ge],
        ["The same with types", "β", p.discount_factor_ge_types],
        ["Weight of bequests", "q", p.bequest_weight],
        ["Curvature of bequests", "ρ_{b}", p.bequest_curvature or p.risk_aversion],
        Section("Policy"),
        ["Unemployment benefit", "ζ", p.benefit_replacement],
        ["Pension", "S", p.pension_replacement],
        ["Pension tax", "λ_{S}", p.pension_tax],
        Section("Prices and production"),
        ["Gross return, partial equilibrium", "R", p.interest_factor],
        ["Capital share", "α", p.capital_share],
        ["Depreciation", "δ", p.depreciation],
        ["Capital over output at a wage of one", "K/Y", p.capital_output_target],
    ]
    return Table(["", "Symbol", "Value"], rows, digits=3, note="The values that this run uses.")


@exhibit("The types' wage and job risks")
def types(p: Parameters) -> Table:
    rows: list[Row | Section] = []
    for stem, title, count in (("types", "In the models", p.type_nodes), ("types3", AS_IN_THE_TEXT, 3)):
        nodes, keys = later(type_nodes, p, count), range(1, count + 1)
        result(f"{stem}.variance.*", nodes.variance, keys=keys)
        result(f"{stem}.wage_sd.*", later(np.sqrt, nodes.variance / 2), keys=keys)
        rows.append(Section(title))
        for k in keys:
            rows.append([k, *(Number(getattr(nodes, name)[k - 1], id=f"{stem}.{name}.{k}") for name in RISKS)])
    return Table(
        ["Node", *RISKS.values()],
        rows,
        digits=5,
        note="Types cross the growth profiles, the nodes of σ_{ψ}, those of σ_{θ}, and the pairs of job risks.",
    )


@exhibit("The life-cycle wage profile")
def figure_a7(p: Parameters) -> Figure:
    return _wage_profiles({"": 0.0})


@exhibit("Wage profiles with differences in growth")
def figure_a8(p: Parameters) -> Figure:
    spread = p.growth_spread
    return _wage_profiles({f"Growth − {spread:g}": -spread, "SIPP": 0.0, f"Growth + {spread:g}": spread})


def _wage_profiles(shifts: dict[str, float]) -> Figure:
    lines = [Line(label, MODEL_AGES, later(wage_growth, shift).cumprod()) for label, shift in shifts.items()]
    panel = Panel("", "Age", "Permanent income, age 24 = 1", [RETIRING, *lines])
    return Figure([panel], columns=1, aspect=0.6, note="Retirement undoes all the growth of the working years.")
