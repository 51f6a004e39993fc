"""The parameters and the exhibits. `harepro list .` shows them, and `harepro run .` computes them."""

from dataclasses import dataclass, replace

from harepro.author import Article, BaseParameters, Figure, Line, Number, Panel, Table, exhibit, parameter, step

import model


@dataclass(frozen=True)
class Parameters(BaseParameters):
    alpha: float = parameter(0.36, "capital's share", symbol="α", above=0, at_most=0.9)
    beta: float = parameter(0.96, "discount factor", symbol="β", above=0, below=1)
    delta: float = parameter(0.08, "depreciation rate", symbol="δ", at_least=0, at_most=1)
    gamma: float = parameter(2.0, "relative risk aversion", symbol="γ", at_least=0.1, at_most=20)
    start: float = parameter(0.5, "initial capital, over its steady state", at_least=0.05, at_most=1.5)
    years: int = parameter(50, "length of the transition", at_least=10, at_most=1000)
    grid_points: int = parameter(500, "points on the grid of capital", at_least=50, at_most=100_000)


def path(p):
    """A step is cached, and runs in a worker. Here it gives a promise, with the items and arithmetic of its value."""
    rule = step("policy", model.policy, p)
    return step("transition", model.transition, p, rule[0], rule[1])


@exhibit("The steady state, and the way to it")
def table1(p):
    capital = step("steady state", model.steady_capital, p)
    rows = [
        ["Capital in the steady state", Number(capital, id="table1.capital")],
        ["Percent of it reached in ten years", Number(100 * path(p)[10], id="table1.reached")],
    ]
    return Table(["", "Value"], rows)


@exhibit("Capital on its way to the steady state")
def figure1(p):
    line = Line("Capital", range(p.years + 1), path(p), id="figure1.t*")
    return Figure([Panel("", "Year", "Capital, over its steady state", [line])])


def finer(p):
    return replace(p, grid_points=4 * p.grid_points)


PAPER = Article("Convergence in the growth model", Parameters(), key="@KEY@", finer=finer)
