"""Functions of cash as one cubic for each piece of `Knots`, flat beyond the ends of the grid.

A piece is a row: its edge; the coefficients of 1, d, d² and d³, where d is the distance from the edge; and for a
spline, the greatest slope from there up and the least slope from there down. Eight splines are fitted at once.
"""

from harepro.numerics.arrays import Array
from harepro.numerics.lanes import WIDTH, Lanes, in_every_lane, load, load_across, store, store_across, where
from harepro.papers.mortgage.model.problem import PER_PIVOT, PER_STEP, STEP, Knots
from harepro.support.compilation import kernel

ROUGH = 1.5  # bounds on the slope that are looser than this factor prove too little to be worth using
#: What the passes of `fit_splines` leave for each other, by [point of cash, one of these, spline].
VALUE, CHORD, CURVATURE, STEEPEST = range(4)


@kernel(allocates=False)
def fit_lines(knots: Knots, values: Array, out: Array) -> None:
    """Linear interpolation, in rows that held nothing else."""
    last, per_step = out.shape[0] - 2, knots.factors[PER_STEP]
    for i in range(last):
        out[i + 1, 1], out[i + 1, 2] = values[i], (values[i + 1] - values[i]) * per_step[i]
    out[0, 1], out[last + 1, 1] = values[0], values[last]


@kernel(allocates=False)
def fit_splines(knots: Knots, values: Array, mass: Lanes, least: Lanes, passes: Array, out: Array) -> Lanes:
    """Through each row of `values`, with a slope of `mass` × the first slope at one end and no curvature at the other.

    With steps h and chords s, the curvatures b solve h_{i−1} b_{i−1} + 2(h_{i−1} + h_i) b_i + h_i b_{i+1} =
    3(s_i − s_{i−1}). Returns the cash from which the bounds on the slope hold: the `least`, or above the last piece
    that is far flatter than a later one.
    """
    edges, zero = knots.edges, in_every_lane(0.0)
    h, per_step, per_pivot = knots.factors[STEP], knots.factors[PER_STEP], knots.factors[PER_PIVOT]
    for i in range(0, h.size + 1, WIDTH):
        for n, column in enumerate(load_across(values, (0, i))):
            store(passes, (i + n, VALUE, 0), column)

    before, carried = mass * knots.first_slope, zero
    for i in range(h.size):  # up the grid, eliminating b_{i−1}
        chord = (load(passes, (i + 1, VALUE, 0)) - load(passes, (i, VALUE, 0))) * per_step[i]
        right_side = 3 * (chord - before) - carried
        store(passes, (i, CHORD, 0), chord)
        store(passes, (i, CURVATURE, 0), right_side * per_pivot[i])
        before, carried = chord, right_side * (h[i] * per_pivot[i])

    b_next, steepest, start = zero, zero, _greater(least, in_every_lane(edges[0]))
    store(passes, (h.size, CURVATURE, 0), zero)
    for i in range(h.size - 1, -1, -1):  # down, substituting b_{i+1}
        b = load(passes, (i, CURVATURE, 0)) - (h[i] * per_pivot[i]) * b_next
        _, low, high = _slopes(load(passes, (i, CHORD, 0)), b, b_next, h[i])
        rough = ROUGH * _greater(low, in_every_lane(knots.last_slope / 4))  # W has four terms
        start = where(rough < steepest, _greater(start, in_every_lane(edges[i + 2])), start)
        steepest, b_next = _greater(steepest, high), b
        store(passes, (i, CURVATURE, 0), b)
        store(passes, (i, STEEPEST, 0), steepest)

    flattest = zero
    for i in range(h.size):  # up again, writing the pieces
        b, b_next = load(passes, (i, CURVATURE, 0)), load(passes, (i + 1, CURVATURE, 0))
        slope, low, _ = _slopes(load(passes, (i, CHORD, 0)), b, b_next, h[i])
        flattest = where(start < edges[i + 1], _lesser(flattest, low), low)
        value, third = load(passes, (i, VALUE, 0)), (b_next - b) * (per_step[i] * (1 / 3))
        row = in_every_lane(edges[i + 1]), value, slope, b, third, load(passes, (i, STEEPEST, 0)), flattest, zero
        store_across(out, (0, i + 1, 0), row)
    for piece, i in ((0, 0), (h.size + 1, h.size)):  # the flat ends
        edge, value = in_every_lane(edges[piece]), load(passes, (i, VALUE, 0))
        store_across(out, (0, piece, 0), (edge, value, zero, zero, zero, zero, _lesser(flattest, zero), zero))
    return start


@kernel(allocates=False)
def _slopes(chord: Lanes, b: Lanes, b_next: Lanes, h: float) -> tuple[Lanes, Lanes, Lanes]:
    """A piece's slope at its edge, and bounds on it elsewhere: that is a parabola, which its Bézier points enclose."""
    first = chord - (h * (1 / 3)) * (2 * b + b_next)
    middle = first + h * b
    last = middle + h * b_next
    return first, _lesser(first, _lesser(middle, last)), _greater(first, _greater(middle, last))


@kernel(allocates=False)
def _lesser(a: Lanes, b: Lanes) -> Lanes:
    return where(a < b, a, b)


@kernel(allocates=False)
def _greater(a: Lanes, b: Lanes) -> Lanes:
    return where(b < a, a, b)
