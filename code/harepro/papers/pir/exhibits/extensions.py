"""The author's exercises outside the paper: comparative statics, estimated preferences, and switching beliefs."""

from harepro.papers.pir import steps
from harepro.papers.pir.exhibits import common
from harepro.papers.pir.model.equilibrium import Economy
from harepro.papers.pir.model.estimation import DISCOUNT_BOUNDS, RISK_AVERSION_BOUNDS
from harepro.papers.pir.parameters import Parameters
from harepro.pipeline.declare import exhibit, later
from harepro.publish.figures import Figure, Line, Panel
from harepro.publish.tables import Number, Row, Table

TARGETS = {
    "mean": "β, to wealth over income",
    "profile": "ρ, to the age profile",
    "joint": "β and ρ, to the age profile",
}


def _three_views(suffix: str, economies: dict[str, Economy]) -> list[Panel]:
    logs = {label: later(common.logarithm, economy.assets_by_age) for label, economy in economies.items()}
    by_age = [Line(label, common.MODEL_AGES, each) for label, each in logs.items()]
    return [
        common.lorenz_panel(f"Lorenz curve{suffix}", economies),
        Panel(f"By age{suffix}", "Age", "Log mean wealth", [common.RETIRING, *by_age]),
        common.histogram_panel(f"Distribution{suffix}", economies),
    ]


@exhibit("Wealth and risk aversion")
def figure_comparative(p: Parameters) -> Figure:
    economies = {}
    for rho in (0.99, 1.5, 2.0, 3.0):
        name = f"rho_{rho:g}".replace(".", "_")
        economy = economies[f"ρ = {rho:g}"] = steps.comparative_statics(p, rho, name)
        # Two stems, since each number is set against both the author's noisy output and an exact checkpoint.
        common.declare_totals(economy, "pe", f"comparative.{name}", f"comparative.exact.{name}")
    note = "The baseline in partial equilibrium, with life-table survival."
    return Figure(_three_views("", economies), columns=3, aspect=1, note=note)


@exhibit("Wealth when perceived risk switches")
def figure_belief(p: Parameters) -> Figure:
    panels = []
    for kind in steps.KINDS:
        economies = {}
        for name in ("constant", "switching"):
            economy = economies[f"{name.title()} beliefs"] = steps.belief_economy(p, name, kind)
            common.declare_totals(economy, kind, f"belief.{name}.{kind}", f"belief.exact.{name}.{kind}")
        panels += _three_views(f", {kind.upper()}", economies)
    note = "Partial (PE) and general (GE) equilibrium. Actual risk is the baseline's; wage growth comes from the SCF."
    return Figure(panels, columns=3, aspect=1, note=note)


@exhibit("Preferences fitted to the SCF")
def table_estimation(p: Parameters) -> Table:
    def marked(value: float, bounds: tuple[float, float], id: str) -> Number:
        return Number(value, suffix=later(_dagger, value, bounds), id=id)

    rows: list[Row] = [
        [
            TARGETS[name],
            marked(estimate.discount_factor, DISCOUNT_BOUNDS, f"estimation.{name}.discount_factor"),
            marked(estimate.risk_aversion, RISK_AVERSION_BOUNDS, f"estimation.{name}.risk_aversion"),
            Number(estimate.distance, 2, id=f"estimation.{name}.distance"),
        ]
        for name, estimate in steps.estimates(p).items()
    ]
    return Table(
        ["Fitted", "β", "ρ", "Distance"],
        rows,
        digits=4,
        note="† On a bound. The targets are SCF liquid wealth. As in the author's code, the profile over its value at"
        " 25 is set against the model's undivided assets, so the last two rows are diagnostics, not estimates to use.",
    )


def _dagger(value: float, bounds: tuple[float, float]) -> str:
    return "^{†}" if min(abs(value - bound) for bound in bounds) < 1e-6 else ""
