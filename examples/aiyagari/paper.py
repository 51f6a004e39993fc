"""Aiyagari (1994), Table II: the return on capital when households insure themselves by saving.

Households maximise E Σ β^t c^(1−μ)/(1 − μ), with c + a′ = (1 + r) a + w ℓ and a′ ≥ 0. Log ℓ is an AR(1) with
persistence ρ and unconditional s.d. σ. Firms produce K^α L^(1−α), with L = 1. In equilibrium, households hold K.
"""

from dataclasses import dataclass, replace

from harepro import households
from harepro.author import (
    Article,
    BaseParameters,
    Finding,
    Number,
    Section,
    Table,
    exhibit,
    parameter,
    step,
    tentatively,
)
from harepro.numerics.grids import nested_log_grid
from harepro.numerics.portable import exp, power
from harepro.numerics.products import dot
from harepro.numerics.shocks import tauchen
from harepro.numerics.solvers import root_between

SIGMAS, RHOS, MUS = (0.2, 0.4), (0.0, 0.3, 0.6, 0.9), (1, 3, 5)


@dataclass(frozen=True)
class Parameters(BaseParameters):
    beta: float = parameter(0.96, "discount factor", symbol="β", at_least=0.8, below=1)
    alpha: float = parameter(0.36, "capital's share", symbol="α", above=0, at_most=0.6)
    delta: float = parameter(0.08, "depreciation rate", symbol="δ", above=0, at_most=1)
    income_states: int = parameter(7, "states of Tauchen's chain, over ±3σ", at_least=2, at_most=200)
    asset_points: int = parameter(300, "points on the grid of assets", at_least=50, at_most=10_000)
    asset_top: float = parameter(300.0, "the top of the grid of assets", above=0, at_most=1e5)


def labour(p, sigma, rho):
    """The chain of ℓ, scaled to a mean of one."""
    logs = tauchen(p.income_states, rho, sigma)
    return replace(logs, nodes=exp(logs.nodes) / dot(logs.stationary, exp(logs.nodes)))


def capital(p, r):
    """What firms demand: r + δ = α K^(α−1)."""
    return power(p.alpha / (r + p.delta), 1 / (1 - p.alpha))


def equilibrium_return(p, sigma, rho, mu):
    """The r at which households' assets are the firms' capital. Precaution keeps it below 1/β − 1."""
    grid = nested_log_grid(0, p.asset_top, p.asset_points, nests=2)
    household, latest = households.OneAccount(labour(p, sigma, rho), grid, elasticity=1 / mu), None

    def excess_saving(r):
        nonlocal latest
        wage = (1 - p.alpha) * power(capital(p, r), p.alpha)
        latest = households.steady_state(household, households.Inputs(wage, p.beta, r), near=latest)
        return (latest.assets - capital(p, r)) / (latest.assets + capital(p, r))

    with tentatively():  # only the equilibrium need fit on the grid
        r = root_between(excess_saving, -0.9 * p.delta, 1 / p.beta - 1 - 1e-5, "the capital market", tolerance=1e-8)
    households.check_grid(latest.distribution, top="asset_top")
    return r


def table(p, stem, saving_rates):
    def cells(sigma, rho, mu):
        r = step(f"σ={sigma}, ρ={rho}, μ={mu}, {p.income_states} states", equilibrium_return, p, sigma, rho, mu)
        case = f"sigma{100 * sigma:.0f}.rho{100 * rho:.0f}.mu{mu}"
        saving = Number(100 * p.delta * p.alpha / (r + p.delta), 2, id=f"{stem}.saving.{case}")  # δK/Y
        return [Number(100 * r, 4, id=f"{stem}.return.{case}"), *[saving] * saving_rates]

    rows, columns = [], [f"{what}, μ = {mu}" for mu in MUS for what in ["Return", "Saving"][: 1 + saving_rates]]
    for sigma in SIGMAS:
        rows.append(Section(f"σ = {sigma}"))
        rows += [[f"{rho:g}", *(cell for mu in MUS for cell in cells(sigma, rho, mu))] for rho in RHOS]
    return Table(["ρ", *columns], rows, note=f"With {p.income_states} income states.")


def finer(p):
    """From 7 income states to the 27 of Kirkby's replication."""
    return replace(p, income_states=4 * p.income_states - 1)


@exhibit("Net return to capital and aggregate saving rate, in percent")
def table2(p):
    return table(p, "table2", saving_rates=True)


@exhibit("Net return to capital on a finer chain, in percent, as in Kirkby's replication", profile="full")
def kirkby(p):
    return table(finer(p), "kirkby", saving_rates=False)


PAPER = Article(
    "Uninsured Idiosyncratic Risk and Aggregate Saving",
    Parameters(),
    authors="Aiyagari",
    citation="Aiyagari, S. Rao (1994). Uninsured Idiosyncratic Risk and Aggregate Saving."
    " Quarterly Journal of Economics 109(3).",
    finer=finer,
    findings=[
        Finding(
            id="precaution",
            statement="Moderate risk adds under three points to the saving rate; high and lasting risk, over seven.",
            exhibit="table2",
            test="moderate - least < 3 and high - least > 7",
            values={
                "least": "table2.saving.sigma20.rho0.mu1",
                "moderate": "table2.saving.sigma20.rho90.mu3",
                "high": "table2.saving.sigma40.rho90.mu5",
            },
        )
    ],
)
