"""What goes into the model: Table 3, the types, and the wage profiles of Figures A.7 and A.8."""

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.shocks import equiprobable_lognormal
from harepro.papers.pir.evidence.scf import Newborns
from harepro.papers.pir.exhibits.common import MODEL_AGES, RETIRING
from harepro.papers.pir.model.distribution import cash_grid, income_grid, newborn_incomes
from harepro.papers.pir.model.life_cycle import AGES, RETIREMENT, age_weights, wage_growth
from harepro.papers.pir.model.populations import type_nodes
from harepro.papers.pir.parameters import Parameters
from harepro.pipeline.results import Results, numbered
from harepro.publish.figures import Figure, Line, Panel
from harepro.publish.tables import Number, Row, Section, Table

QUOTED_NODES = 3


def table3(p: Parameters, survival: Array, newborns: Newborns | None) -> Table:
    sections: dict[str, list[tuple[str, str, float]]] = {
        "Risk": [
            ("Permanent wage shock, s.d.", "σ_{ψ}", p.permanent_sd),
            ("Transitory wage shock, s.d.", "σ_{θ}", p.transitory_sd),
            ("Staying unemployed", "P(u|u)", p.stay_unemployed),
            ("Staying employed", "P(e|e)", p.stay_employed),
        ],
        "Life cycle": [
            ("Years of work", "T", RETIREMENT),
            ("Years of adult life", "L", AGES),
            ("Survival, mean over ages", "s", survival.mean()),
            ("Initial log income, s.d.", "", p.initial_income_sd),
            *([("The same, estimated here from the SCF", "", newborns.income_sd)] if newborns else []),
            ("Initial wealth", "b_{0}", p.initial_wealth),
        ],
        "Preferences": [
            ("Risk aversion", "ρ", p.risk_aversion),
            ("Discount factor, partial equilibrium", "β", p.discount_factor),
            ("Discount factor, general equilibrium", "β", p.discount_factor_ge),
            ("The same with types", "β", p.discount_factor_ge_types),
            ("Weight of bequests", "q", p.bequest_weight),
            ("Curvature of bequests", "ρ_{b}", p.bequest_curvature or p.risk_aversion),
        ],
        "Policy": [
            ("Unemployment benefit", "ζ", p.benefit_replacement),
            ("Pension", "S", p.pension_replacement),
            ("Pension tax", "λ_{S}", p.pension_tax),
        ],
        "Prices and production": [
            ("Gross return, partial equilibrium", "R", p.interest_factor),
            ("Capital share", "α", p.capital_share),
            ("Depreciation", "δ", p.depreciation),
            ("Capital over output at a wage of one", "K/Y", p.capital_output_target),
        ],
    }
    rows: list[Row | Section] = []
    for title, entries in sections.items():
        rows += [Section(title), *entries]
    return Table(["", "Symbol", "Value"], rows, digits=3, note="The values that this run uses.")


def types(p: Parameters) -> Table:
    rows: list[Row | Section] = []
    for title, count in (("In the models", p.type_nodes), ("With three nodes, as the text has it", QUOTED_NODES)):
        nodes = type_nodes(p, count)
        columns = zip(nodes.permanent_sd, nodes.transitory_sd, nodes.stay_unemployed, nodes.stay_employed, strict=True)
        rows += [Section(title), *([Number(k, 0), *values] for k, values in enumerate(columns, 1))]
    return Table(
        ["Node", "σ_{ψ}", "σ_{θ}", "P(u|u)", "P(e|e)"],
        rows,
        digits=5,
        note="Types cross the growth profiles, the nodes of σ_{ψ}, those of σ_{θ}, and the pairs of job risks.",
    )


def figure_a7() -> Figure:
    return _wage_profiles({"": 0.0})


def figure_a8(p: Parameters) -> Figure:
    spread = p.growth_spread
    return _wage_profiles({f"Growth − {spread:g}": -spread, "SIPP": 0.0, f"Growth + {spread:g}": spread})


def _wage_profiles(shifts: dict[str, float]) -> Figure:
    lines = [Line(label, MODEL_AGES, np.cumprod(wage_growth(shift))) for label, shift in shifts.items()]
    panel = Panel("", "Age", "Permanent income, age 24 = 1", [RETIRING, *lines])
    return Figure([panel], columns=1, aspect=0.6, note="Retirement undoes all the growth of the working years.")


def type_results(prefix: str, p: Parameters, count: int) -> Results:
    nodes = type_nodes(p, count)
    columns = {"wage_sd": np.sqrt(nodes.variance / 2), **vars(nodes)}
    return {f"{prefix}.{name}.{k}": value for name, values in columns.items() for k, value in enumerate(values, 1)}


def grid_results(p: Parameters, survival: Array) -> Results:
    return {
        **numbered("model.growth.age", wage_growth()),
        **numbered("model.age_weight.age", age_weights(survival)),
        **numbered("model.shock_node.", equiprobable_lognormal(p.shock_nodes, p.permanent_sd), start=1),
        **numbered("model.cash_grid.node", cash_grid(p.cash_points, p.asset_max)),
        **numbered("model.perm_grid.node", income_grid(p.perm_points, p.permanent_sd, survival[0])),
        "model.baseline.newborn_income": float(newborn_incomes(p, p.permanent_sd).mean()),
    }
