"""Table 4, the propositions, and Figures 5, 6, 9, E.2 and E.5: fiscal multipliers."""

from collections.abc import Mapping

from numpy.typing import ArrayLike

from harepro.numerics.arrays import Array
from harepro.papers.ikc.exhibits.common import NAMES, model_line
from harepro.papers.ikc.model.anticipation import ATTENTION, HALF_WIDTHS, Discounted
from harepro.papers.ikc.model.cross import Multipliers
from harepro.papers.ikc.model.economy import debt_persistences
from harepro.papers.ikc.model.quantitative import Experiments
from harepro.papers.ikc.parameters import Parameters
from harepro.pipeline.results import Results, numbered
from harepro.publish.figures import Figure, Panel
from harepro.publish.tables import Row, Section, Table

KINDS = ("impact", "cumulative")
FINANCING = {"balanced": 0, "deficit": -1}  # positions on the grid of debt persistences
#: The proposition that gives each analytical model's output in closed form.
CLOSED_FORMS = {"ra": 5, "ta": 6, "bu": 7, "tabu": 7, "zl": 11}
ATTENTION_LABEL, CUMULATIVE = "Attention to news a year ahead", "Cumulative multiplier"

Range = tuple[float, float] | None


def _by_persistence(p: Parameters, title: str, kind: str, models: Mapping[str, Multipliers], shown: Range) -> Panel:
    lines = [model_line(key, debt_persistences(p), each[kind]) for key, each in models.items()]
    return Panel(title, "Persistence of debt, ρ_{B}", f"{kind.title()} multiplier", lines, y_range=shown)


def figure5(p: Parameters, models: dict[str, Multipliers]) -> Figure:
    return Figure(
        [_by_persistence(p, kind.title(), kind, models, (0.8, 4)) for kind in KINDS],
        note="The real rate is constant. Table 4 gives the values beyond the top of the axes.",
    )


def figure_e2(p: Parameters, models: dict[str, Multipliers]) -> Figure:
    groups = {"that fit": ("ha_one", "tabu", "zl", "ha_two"), "that do not fit": ("ra", "ta", "bu", "ha_hi_liq")}
    return Figure(
        [
            _by_persistence(p, f"Models {group} the iMPCs", kind, {key: models[key] for key in keys}, None)
            for kind in KINDS
            for group, keys in groups.items()
        ]
    )


def figure9(p: Parameters, models: dict[str, Experiments]) -> Figure:
    multipliers = {key: each.multipliers for key, each in models.items()}
    values = [value for each in multipliers.values() for kind in KINDS for value in each[kind]]
    shown = min(-0.5, *values), max(1.5, *values)
    return Figure([_by_persistence(p, kind.title(), kind, multipliers, shown) for kind in KINDS])


def table4(p: Parameters, cross: dict[str, Multipliers], quantitative: dict[str, Experiments]) -> Table:
    def rows(models: Mapping[str, Multipliers]) -> list[Row]:
        labels = {"balanced": "Balanced budget", "deficit": f"Deficit, ρ_{{B}} = {p.debt_persistence:g}"}
        return [
            [labels[financing], kind, *(models[key][kind][at] if key in models else None for key in cross)]
            for financing, at in FINANCING.items()
            for kind in KINDS
        ]

    return Table(
        ["Financing", "Multiplier", *(NAMES[key] for key in cross)],
        [
            Section("IKC environment: constant real rate, no capital"),
            *rows(cross),
            Section("Quantitative environment: Taylor rule, capital, sticky prices"),
            *rows({key: each.multipliers for key, each in quantitative.items()}),
        ],
        digits=1,
        note="Impact: output over spending in year 0. Cumulative: the ratio of their present values.",
    )


def multiplier_results(key: str, environment: str, figures: tuple[str, ...], multipliers: Multipliers) -> Results:
    results: Results = {}
    for kind in KINDS:
        for figure in figures:
            results |= numbered(f"{figure}.{kind}.{key}.i", multipliers[kind])
        results |= {
            f"table4.{environment}.{name}.{kind}.{key}": multipliers[kind][at] for name, at in FINANCING.items()
        }
    return results


def propositions(deficit_form: dict[str, float], closed_form: dict[str, float]) -> Table:
    return Table(
        ["Model", "Proposition 4", "Closed form", "Its gap"],
        [
            [NAMES[key], gap, f"Proposition {CLOSED_FORMS[key]}" if key in closed_form else None, closed_form.get(key)]
            for key, gap in deficit_form.items()
        ],
        digits=".0e",
        note="The largest gap between each formula and the matrix solution, over 100 years and 20 debt persistences."
        " HA-two's comes from cutting its slowly decaying iMPCs at the horizon; the others are rounding error.",
    )


def _cumulative(title: str, x_label: str, x: ArrayLike, models: Mapping[str, Array], shown: Range = None) -> Panel:
    return Panel(title, x_label, CUMULATIVE, [model_line(key, x, y) for key, y in models.items()], y_range=shown)


def figure6(discounted: dict[str, Discounted], truncated: dict[str, Array]) -> Figure:
    both = {key: each.both for key, each in discounted.items()}
    return Figure(
        [
            _cumulative("Cognitive discounting", ATTENTION_LABEL, ATTENTION, both),
            _cumulative("Truncated iMPCs", "Half-width of the band kept in M (years)", HALF_WIDTHS, truncated),
        ],
        note="Debt is as persistent as spending.",
    )


def figure_e5(discounted: dict[str, Discounted]) -> Figure:
    return Figure(
        [
            _cumulative(
                f"Only {what} discounted", ATTENTION_LABEL, ATTENTION, {k: vars(v)[what] for k, v in discounted.items()}
            )
            for what in ("taxes", "income")
        ],
        note="Debt is as persistent as spending.",
    )


def discounting_results(key: str, discounted: Discounted) -> Results:
    return (
        numbered(f"figure6.discounting.{key}.i", discounted.both)
        | numbered(f"figure_e5.taxes.{key}.i", discounted.taxes)
        | numbered(f"figure_e5.income.{key}.i", discounted.income)
    )


def truncation_results(key: str, truncated: Array) -> Results:
    return {f"figure6.truncation.{key}.band{width}": value for width, value in zip(HALF_WIDTHS, truncated, strict=True)}
