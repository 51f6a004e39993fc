"""Winding numbers, Taylor thresholds, and the diagnostic plots behind them."""

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.portable import log10, power
from harepro.numerics.rounding import rounded
from harepro.papers.ikc import steps
from harepro.papers.ikc.exhibits.common import DATA, NAMES, model_line
from harepro.papers.ikc.model.determinacy import AssetSymbol, at_one, on_circle
from harepro.papers.ikc.parameters import Parameters
from harepro.pipeline.declare import exhibit, later
from harepro.publish.figures import Figure, Panel, Points, Rule
from harepro.publish.tables import Cell, Number, Row, Table

WITH_SYMBOLS = ("bu", "tabu", "zl", *steps.HETEROGENEOUS)
LAGS_SHOWN = 300
#: Below this, entries of a numerically differentiated Jacobian are rounding error.
NOISE = 1e-7


@exhibit("Determinacy")
def determinacy(p: Parameters) -> Table:
    def row(key: str) -> Row:
        symbol, model = steps.symbol(p, key), steps.model(p, key)
        exact = key in steps.ANALYTICAL
        total = symbol.symbol.sum() if exact else later(at_one, key, symbol, model.assets / model.inputs.income)
        turns = Number(symbol.winding, otherwise="knife-edge", id=f"determinacy.winding.{key}")
        rules = [None, None] if key in ("zl", "ha_one") else taylor(key)
        return [NAMES[key], Number(total, id=f"determinacy.symbol_at_one.{key}"), turns, *rules]

    def taylor(key: str) -> list[Cell]:
        principle, ids = steps.taylor_curves(p, key), (f"determinacy.threshold.{key}", f"threshold.{key}")
        return [Number(principle.checked_threshold(), 3, id=ids), principle.winding(p.taylor_inflation)]

    return Table(
        ["Model", "j(1)", "Winding number", "Lowest φ_{π}", f"Winding number at φ_{{π}} = {p.taylor_inflation:g}"],
        [row(key) for key in WITH_SYMBOLS],
        spans=[("", 1), ("Constant real rate", 2), ("Quantitative environment", 2)],
        digits=3,
        note="A winding number of zero means a unique equilibrium. j is the symbol of the asset Jacobian; ZL's passes"
        " through the origin. RA and TA have no such symbol, and their lowest Taylor coefficient is 1 + r.",
    )


@exhibit("Decay of the asset Jacobians", name="determinacy.decay", profile="full")
def decay_figure(p: Parameters) -> Figure:
    symbols, reach = {key: steps.symbol(p, key) for key in WITH_SYMBOLS}, min(LAGS_SHOWN, p.horizon - 1)
    years, lags, since = np.arange(p.horizon), np.arange(-reach, reach + 1), "Years since the income, k"
    near = {key: each.symbol[years[-1] + lags] for key, each in symbols.items()}

    def in_logs(title: str, x_label: str, y_label: str, x: Array, curves: dict[str, Array]) -> Panel:
        lines = [model_line(key, x, later(_log, y)) for key, y in curves.items()]
        return Panel(title, x_label, y_label, lines, y_range=(later(log10, NOISE) + 0.1, 0.2))

    largest = "log_{10} of the largest entry"
    return Figure(
        [
            in_logs("Fake news, by column", "Column s", largest, years, {k: v.column_news for k, v in symbols.items()}),
            in_logs("Fake news, by row", "Row t", largest, years, {k: v.row_news for k, v in symbols.items()}),
            Panel("Symbol", since, "Assets, j_{k}", [model_line(key, lags, y) for key, y in near.items()]),
            in_logs("Symbol, in logs", since, "log_{10} |j_{k}|", lags, near),
        ],
        note=f"Entries below {NOISE:g} are lost in rounding error, and lie below the axes of the logarithms.",
    )


def _log(values: Array) -> Array:
    return log10(np.maximum(np.abs(values), NOISE))


@exhibit("Symbols of the asset Jacobians", name="determinacy.curves", profile="full")
def curve_figure(p: Parameters) -> Figure:
    def panel(key: str) -> Panel:
        shown = later(_plotted_points, steps.symbol(p, key), long_tail=key == "ha_two")
        series = [model_line(key, shown.real, shown.imag), Points("Origin", [0.0], [0.0], style=DATA)]
        return Panel(NAMES[key], "Real part", "Imaginary part", [Rule(y=0), Rule(x=0), *series])

    note = "j(z) as z goes round the unit circle. HA-two's symbol is continued geometrically beyond the horizon."
    return Figure([panel(key) for key in WITH_SYMBOLS], columns=3, aspect=0.9, note=note)


@rounded(digits=6, noise=1e-12, scale=1)
def _plotted_points(symbol: AssetSymbol, long_tail: bool) -> Array:
    """The curve moves fastest near z = 1, so that is where they are dense."""
    curve = symbol.curve_with_long_tail if long_tail else on_circle(symbol.symbol)
    half = np.unique(np.round(curve.size / 2 * power(np.linspace(0, 1, 150), 3)).astype(int))
    return curve[np.append(half, -half[::-1])]
