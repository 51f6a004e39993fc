"""The numbers that the paper gives in its prose, where they are not those of its tables."""

from harepro.papers.pir import steps
from harepro.papers.pir.model.populations import unperceived_sd
from harepro.papers.pir.parameters import Parameters
from harepro.pipeline.declare import available, exhibit, later
from harepro.publish.tables import Number, Row, Section, Table


@exhibit("Numbers in the text")
def text(p: Parameters) -> Table:
    def row(label: str, value: float, digits: int, name: str) -> Row:
        return [label, Number(value, digits, id=f"text.{name}")]

    rows: list[Row | Section] = [
        Section("Parameters, as this run has them"),
        row("Values of each wage and job risk", p.type_nodes, 0, "type_nodes"),
        row("Profiles of wage growth", p.growth_types, 0, "growth_types"),
        row("β in general equilibrium, with types", p.discount_factor_ge_types, 2, "discount_factor_ge_types"),
        row("Capital share, α", p.capital_share, 2, "capital_share"),
        row("Pension, S", p.pension_replacement, 2, "pension_replacement"),
        row("Yearly deaths, in percent", 100 * (1 - steps.survival(p).mean()), 3, "death_rate"),
        row("σ_{ψ} in LPR", p.low_permanent_sd, 3, "low_permanent_sd"),
        row("σ_{θ} in LPR", p.low_transitory_sd, 3, "low_transitory_sd"),
        Section("Estimates"),
        row("S.d. of each component of unobserved heterogeneity", later(unperceived_sd, p), 3, "unobserved_sd"),
    ]
    if available(liquid := steps.scf_wealth(p).measures["liquid"]):
        rows.append(row("Hand-to-mouth share in the SCF, by liquid wealth", liquid.hand_to_mouth, 2, "hand_to_mouth"))
    return Table(["", "Value"], rows, note="The text's three-point grids are in the table of the types' risks.")
