"""Winding numbers, Taylor thresholds, and the diagnostic plots behind them."""

import numpy as np
from numpy.typing import ArrayLike

from harepro.numerics.arrays import Array
from harepro.numerics.portable import log10, power
from harepro.numerics.rounding import rounded
from harepro.papers.ikc.exhibits.common import DATA, NAMES, model_line
from harepro.papers.ikc.model.determinacy import AssetSymbol, TaylorPrinciple, on_circle, winding
from harepro.papers.ikc.parameters import Parameters
from harepro.pipeline.results import Results
from harepro.publish.figures import Figure, Panel, Points, Rule
from harepro.publish.tables import Number, Row, Table

LAGS_SHOWN = 300
#: Below this, entries of a numerically differentiated Jacobian are rounding error.
NOISE = 1e-7


def table(p: Parameters, symbols: dict[str, AssetSymbol], principles: dict[str, TaylorPrinciple]) -> Table:
    def row(key: str) -> Row:
        turns, principle = symbols[key].winding, principles.get(key)
        taylor = [Number(principle.threshold, 3), principle.winding(p.taylor_inflation)] if principle else [None, None]
        return [NAMES[key], symbols[key].symbol.sum(), "knife-edge" if turns is None else turns, *taylor]

    return Table(
        ["Model", "j(1)", "Winding number", "Lowest φ_{π}", f"Winding number at φ_{{π}} = {p.taylor_inflation:g}"],
        [row(key) for key in symbols],
        spans=[("", 1), ("Constant real rate", 2), ("Quantitative environment", 2)],
        digits=3,
        note="A winding number of zero means a unique equilibrium. j is the symbol of the asset Jacobian; ZL's passes"
        " through the origin. RA and TA have no such symbol, and their lowest Taylor coefficient is 1.",
    )


def _log(values: Array) -> Array:
    return log10(np.maximum(np.abs(values), NOISE))


def decay_figure(symbols: dict[str, AssetSymbol]) -> Figure:
    years = np.arange(next(iter(symbols.values())).row_news.size)
    reach = min(LAGS_SHOWN, years[-1])
    lags = np.arange(-reach, reach + 1)
    near = {key: each.symbol[years[-1] + lags] for key, each in symbols.items()}

    def panel(title: str, x_label: str, y_label: str, x: ArrayLike, curves: dict[str, Array]) -> Panel:
        shown = (log10(NOISE) + 0.1, 0.2) if y_label.startswith("log") else None
        return Panel(title, x_label, y_label, [model_line(key, x, y) for key, y in curves.items()], y_range=shown)

    largest = "log_{10} of the largest entry"
    return Figure(
        [
            panel(
                "Fake news, by column", "Column s", largest, years, {k: _log(v.column_news) for k, v in symbols.items()}
            ),
            panel("Fake news, by row", "Row t", largest, years, {k: _log(v.row_news) for k, v in symbols.items()}),
            panel("Symbol", "Years since the income, k", "Assets, j_{k}", lags, near),
            panel(
                "Symbol, in logs",
                "Years since the income, k",
                "log_{10} |j_{k}|",
                lags,
                {k: _log(v) for k, v in near.items()},
            ),
        ],
        note=f"Entries below {NOISE:g} are lost in rounding error, and lie below the axes of the logarithms.",
    )


@rounded(digits=6, noise=1e-12, scale=1)
def _plotted_points(symbol: AssetSymbol, long_tail: bool) -> Array:
    """The curve moves fastest near z = 1, so that is where they are dense."""
    curve = symbol.curve_with_long_tail if long_tail else on_circle(symbol.symbol)
    half = np.unique(np.round(curve.size / 2 * power(np.linspace(0, 1, 150), 3)).astype(int))
    return curve[np.append(half, -half[::-1])]


def curve_figure(symbols: dict[str, AssetSymbol]) -> Figure:
    def panel(key: str) -> Panel:
        shown = _plotted_points(symbols[key], long_tail=key == "ha_two")
        series = [model_line(key, shown.real, shown.imag), Points("Origin", [0.0], [0.0], style=DATA)]
        return Panel(NAMES[key], "Real part", "Imaginary part", [Rule(y=0), Rule(x=0), *series])

    return Figure(
        [panel(key) for key in symbols],
        columns=3,
        aspect=0.9,
        note="j(z) as z goes round the unit circle. HA-two's symbol is continued geometrically beyond the horizon.",
    )


def symbol_results(key: str, symbol: AssetSymbol) -> Results:
    results = {f"determinacy.symbol_at_one.{key}": symbol.symbol.sum()}
    if symbol.winding is not None:
        results[f"determinacy.winding.{key}"] = symbol.winding
    return results


@rounded(digits=1, noise=1e-12)
def long_tail_results(ha_two: AssetSymbol) -> Results:
    return {"determinacy.winding.ha_two_extended": winding(ha_two.curve_with_long_tail)}


def threshold_results(key: str, principle: TaylorPrinciple) -> Results:
    windings = {f"determinacy.winding.quant_{key}_phi_{phi}": principle.winding(phi / 100) for phi in (100, 120)}
    return dict.fromkeys((f"determinacy.threshold.{key}", f"threshold.{key}"), principle.threshold) | windings
