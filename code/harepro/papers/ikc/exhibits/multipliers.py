"""Table 4, the propositions, and Figures 5, 6, 9, E.2 and E.5: fiscal multipliers."""

from harepro.papers.ikc import steps
from harepro.papers.ikc.exhibits.common import AS_PERSISTENT, KINDS, NAMES, listed, model_line
from harepro.papers.ikc.model.anticipation import ATTENTION, HALF_WIDTHS
from harepro.papers.ikc.model.cross import Multipliers
from harepro.papers.ikc.model.economy import debt_persistences
from harepro.papers.ikc.parameters import Parameters
from harepro.papers.ikc.steps import FITTING, MODELS, QUANTITATIVE
from harepro.pipeline.declare import exhibit, later
from harepro.publish.figures import Figure, Panel
from harepro.publish.tables import Cell, Number, Row, Section, Table

MAIN = ("ra", "ta", "tabu", "ha_one", "ha_two")
#: The proposition that gives each analytical model's output in closed form.
CLOSED_FORMS = {"ra": 5, "ta": 6, "bu": 7, "tabu": 7, "zl": 11}
CUMULATIVE = "Cumulative multiplier"

Range = tuple[float, float] | None


@exhibit("Fiscal multipliers")
def table4(p: Parameters) -> Table:
    # The two ends of the grid of debt persistences.
    financing = {"balanced": (0, "Balanced budget"), "deficit": (-1, f"Deficit, ρ_{{B}} = {p.debt_persistence:g}")}

    def rows(environment: str, models: dict[str, Multipliers]) -> list[Row]:
        def cell(name: str, kind: str, key: str) -> Cell:
            return Number(models[key][kind][financing[name][0]], id=f"table4.{environment}.{name}.{kind}.{key}")

        return [
            [label, kind, *(cell(name, kind, key) if key in models else None for key in MAIN)]
            for name, (_, label) in financing.items()
            for kind in KINDS
        ]

    return Table(
        ["Financing", "Multiplier", *(NAMES[key] for key in MAIN)],
        [
            Section("IKC environment: constant real rate, no capital"),
            *rows("ikc", {key: steps.multipliers(p, key) for key in MAIN}),
            Section("Quantitative environment: Taylor rule, capital, sticky prices"),
            *rows("quant", {key: steps.equilibria(p, key).multipliers for key in QUANTITATIVE}),
        ],
        digits=1,
        note="Impact: output over spending in year 0. Cumulative: the ratio of their present values.",
    )


def _panel(p: Parameters, figure: str, title: str, kind: str, models: dict[str, Multipliers], shown: Range) -> Panel:
    x = debt_persistences(p)
    lines = [model_line(key, x, each[kind], id=f"{figure}.{kind}.{key}.i*") for key, each in models.items()]
    return Panel(title, "Persistence of debt, ρ_{B}", f"{kind.title()} multiplier", lines, y_range=shown)


@exhibit("Multipliers and the persistence of debt")
def figure5(p: Parameters) -> Figure:
    models = {key: steps.multipliers(p, key) for key in MAIN}
    return Figure(
        [_panel(p, "figure5", kind.title(), kind, models, (0.8, 4)) for kind in KINDS],
        note="The real rate is constant. Table 4 gives the values beyond the top of the axes.",
    )


@exhibit("Multipliers in all eight models")
def figure_e2(p: Parameters) -> Figure:
    groups = {
        listed(keys): {key: steps.multipliers(p, key) for key in keys}
        for keys in (("ha_one", "tabu", "zl", "ha_two"), ("ra", "ta", "bu", "ha_hi_liq"))
    }
    return Figure([_panel(p, "figure_e2", title, kind, groups[title], None) for kind in KINDS for title in groups])


@exhibit("Multipliers in the quantitative environment")
def figure9(p: Parameters) -> Figure:
    models = {key: steps.equilibria(p, key).multipliers for key in QUANTITATIVE}
    return Figure([_panel(p, "figure9", kind.title(), kind, models, later(_extent, models)) for kind in KINDS])


def _extent(models: dict[str, Multipliers]) -> Range:
    values = [value for each in models.values() for kind in KINDS for value in each[kind]]
    return min(-0.5, *values), max(1.5, *values)


@exhibit("Numerical checks of the propositions")
def propositions(p: Parameters) -> Table:
    def closed_form(key: str) -> list[Cell]:
        if (number := CLOSED_FORMS.get(key)) is None:
            return [None, None]
        return [f"Proposition {number}", Number(steps.closed_form_gap(p, key), id=f"propositions.p{number}.{key}")]

    gaps = [(key, steps.deficit_form_gap(p, key)) for key in MODELS]
    gaps += [(key, steps.closed_form_gap(p, key)) for key in CLOSED_FORMS]
    return Table(
        ["Model", "Proposition 4", "Closed form", "Its gap"],
        [
            [NAMES[key], Number(steps.deficit_form_gap(p, key), id=f"propositions.p4.{key}"), *closed_form(key)]
            for key in MODELS
        ],
        digits=".0e",
        note=later(_gaps, gaps),
    )


def _gaps(gaps: list[tuple[str, float]]) -> str:
    note = "The largest gap between each formula and the matrix solution, over 100 years and 20 debt persistences."
    if cut := dict.fromkeys(key for key, gap in gaps if gap > 1e-8):
        return f"{note} It is above 1e-8 in {listed(cut)}, where the horizon cuts off what has not died out."
    return f"{note} All are below 1e-8."


def _discounting(p: Parameters, title: str, stem: str, what: str) -> Panel:
    curves = {key: getattr(steps.discounted(p, key), what) for key in FITTING}
    lines = [model_line(key, ATTENTION, curve, id=f"{stem}.{key}.i*") for key, curve in curves.items()]
    return Panel(title, "Attention to news a year ahead", CUMULATIVE, lines)


@exhibit("Multipliers with less anticipation")
def figure6(p: Parameters) -> Figure:
    lines = [
        model_line(key, HALF_WIDTHS, steps.truncated(p, key), id=f"figure6.truncation.{key}.band*", keys=HALF_WIDTHS)
        for key in FITTING
    ]
    truncation = Panel("Truncated iMPCs", "Half-width of the band kept in M (years)", CUMULATIVE, lines)
    discounting = _discounting(p, "Cognitive discounting", "figure6.discounting", "both")
    return Figure([discounting, truncation], note=AS_PERSISTENT)


@exhibit("Discounting only taxes or only income")
def figure_e5(p: Parameters) -> Figure:
    panels = [_discounting(p, f"Only {what} discounted", f"figure_e5.{what}", what) for what in ("taxes", "income")]
    return Figure(panels, note=AS_PERSISTENT)
