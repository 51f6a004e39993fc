"""The author's exercises outside the paper: comparative statics, estimated preferences, and switching beliefs."""

from collections.abc import Mapping

from harepro.papers.pir.exhibits.common import Economies, histogram_panel, lorenz_panel, profile_panel
from harepro.papers.pir.model.beliefs import balancing_pension_tax
from harepro.papers.pir.model.equilibrium import Economy
from harepro.papers.pir.model.estimation import DISCOUNT_BOUNDS, RISK_AVERSION_BOUNDS, Estimate
from harepro.papers.pir.model.household import Household
from harepro.papers.pir.parameters import Parameters
from harepro.pipeline.results import Results, named, numbered
from harepro.publish.figures import Figure, Panel
from harepro.publish.tables import Number, Row, Table

TARGETS = {
    "mean": "β, to wealth over income",
    "profile": "ρ, to the age profile",
    "joint": "β and ρ, to the age profile",
}


def _three_views(suffix: str, economies: Mapping[str, Economy]) -> list[Panel]:
    views = {"Lorenz curve": lorenz_panel, "By age": profile_panel, "Distribution": histogram_panel}
    return [view(name + suffix, economies) for name, view in views.items()]


def figure_comparative(economies: Mapping[float, Economy]) -> Figure:
    panels = _three_views("", {f"ρ = {rho:g}": economy for rho, economy in economies.items()})
    return Figure(panels, columns=3, aspect=1, note="The baseline in partial equilibrium, with life-table survival.")


def figure_belief(economies: Economies) -> Figure:
    panels = [
        panel
        for equilibrium, solved in economies.items()
        for panel in _three_views(
            f", {equilibrium.upper()}", {f"{name.title()} beliefs": solved[name] for name in solved}
        )
    ]
    note = "Partial (PE) and general (GE) equilibrium. Actual risk is the baseline's; wage growth comes from the SCF."
    return Figure(panels, columns=3, aspect=1, note=note)


def table_estimation(estimates: Mapping[str, Estimate]) -> Table:
    def marked(value: float, bounds: tuple[float, float]) -> Number:
        return Number(value, suffix="^{†}" if min(abs(value - bound) for bound in bounds) < 1e-6 else "")

    rows: list[Row] = [
        [
            TARGETS[name],
            marked(estimate.discount_factor, DISCOUNT_BOUNDS),
            marked(estimate.risk_aversion, RISK_AVERSION_BOUNDS),
            Number(estimate.distance, 2),
        ]
        for name, estimate in estimates.items()
    ]
    return Table(
        ["Fitted", "β", "ρ", "Distance"],
        rows,
        digits=4,
        note="† On a bound. The targets are SCF liquid wealth. As in the author's code, the profile over its value at"
        " 25 is set against the model's undivided assets, so the last two rows are diagnostics, not estimates to use.",
    )


def estimate_results(name: str, estimate: Estimate) -> Results:
    return named(f"estimation.{name}.{{}}", vars(estimate))


def belief_inputs_results(p: Parameters, household: Household) -> Results:
    return numbered("belief.growth.age", household.growth) | {"belief.pension_tax": balancing_pension_tax(p, household)}
