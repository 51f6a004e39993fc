"""What the search for the best consumption is given: max_j u(c_j) + W(m_i − c_j), at every point i of cash."""

from typing import NamedTuple

from harepro.numerics.arrays import Array, Indices
from harepro.papers.mortgage.model.grids import Ruler

STEP, PER_STEP, PER_PIVOT = range(3)


class Prospect(NamedTuple):
    """Next year, from each [l, h, rate state] of this one. Its cash is savings × gross_return + net_income."""

    #: [state]
    gross_return: Array
    #: [l, h, state, whether l grows, transitory draw], the lower draw first
    net_income: Array
    #: Discounted probabilities: [state, whether l grows, whether h grows, next state]
    weights: Array
    #: If inflation is low this year, and if it is high: [next l, next h, next state, cash]
    values: tuple[Array, Array]


class Shortfall(NamedTuple):
    """What cash x `below` zero leads to: `values`, interpolated linearly at x + proceeds, less a penalty."""

    values: Array
    #: Both are [whether inflation is high this year, next h].
    proceeds: Array
    penalty: Array
    below: float = 0.0


class Choices(NamedTuple):
    cash: Array
    consumption: Array
    #: A row for each j: u(c_j), and the changes of c and of u from the point before and to the point after.
    utility: Array
    #: The last affordable j.
    most: Indices
    #: Every affordable m_i − c_j in increasing order, and the rank there of each [i, j].
    savings: Array
    rank: Indices


class Knots(NamedTuple):
    """The line cut at the points of cash. Piece 0 lies below the grid, and piece q > 0 starts at point q − 1."""

    #: Piece q is measured from edges[q] and ends at edges[q + 1].
    edges: Array
    ruler: Ruler
    #: The rows STEP, PER_STEP and PER_PIVOT, of the tridiagonal system that all splines share.
    factors: Array
    #: The authors give every spline a slope of 1 at the first point, which is marginal utility there.
    first_slope: float
    #: Marginal utility at the top of the grid of consumption. Nobody saves for less.
    last_slope: float
