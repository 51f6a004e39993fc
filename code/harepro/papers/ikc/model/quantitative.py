"""Linear equilibria of the quantitative environment, whose equations are in `blocks` (section 7)."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from harepro.households import Jacobians, SteadyState, consumption_jacobian
from harepro.numerics.arrays import Array
from harepro.numerics.linear_economy import LinearEconomy
from harepro.numerics.linear_systems import solve
from harepro.numerics.products import matmul
from harepro.papers.ikc.model.analytical import Analytical
from harepro.papers.ikc.model.checks import MOST_APART, apart, check_shock
from harepro.papers.ikc.model.cross import Multipliers, shocks_by_persistence, stack
from harepro.papers.ikc.model.distribution import accounts
from harepro.papers.ikc.model.economy import Economy, FiscalShock, fiscal_shock, price_slope, wage_slope
from harepro.papers.ikc.parameters import Parameters
from harepro.support.caveats import caveat

#: Variable -> its deviation in each year.
Paths = dict[str, Array]

#: The debt persistences of Figures G.1 and G.2; Figure 11 shows the last two.
SHOWN_PERSISTENCES = (0.0, 0.5, 0.76, 0.93)
#: Per unit of spending. With less output than this in the last quarter of the horizon, a longer one changes nothing.
DIED_OUT = 1e-3


@dataclass(frozen=True)
class Environment:
    """The economy around one model of households."""

    p: Parameters
    economy: Economy
    #: Discounts the wage Phillips curve's slope. The authors use HA-two's β for every model.
    slope_discount_factor: float
    households: Jacobians
    #: Needed for RA and TA, whose consumption follows from the Euler equation.
    model: Analytical | None = None

    @cached_property
    def linear(self) -> LinearEconomy:
        return self.linear_at(self.p.taylor_inflation, self.p.horizon)

    @cached_property
    def _shorter(self) -> LinearEconomy:
        return self.linear_at(self.p.taylor_inflation, 3 * self.p.horizon // 5)

    def linear_at(self, taylor_inflation: float, horizon: int) -> LinearEconomy:
        from harepro.papers.ikc.model import blocks

        market = blocks.goods_market if self.households.permanent_income else blocks.asset_market
        households = {
            output: {name: np.ascontiguousarray(each[:horizon, :horizon]) for name, each in by_input.items()}
            for output, by_input in self._household_block().items()
        }
        return LinearEconomy(
            [*blocks.BLOCKS, market],
            households,
            self._steady_state() | {"phi_pi": taylor_inflation},
            unknowns=blocks.UNKNOWNS,
            conditions=blocks.CONDITIONS,
            shocks=("G", "B", "rate_shock"),
            horizon=horizon,
        )

    def respond(self, shock: FiscalShock, rule: str = "taylor") -> Paths:
        """`rule` is taylor, or what replaces it for `peg_years`: constant_rate (real) or zlb (nominal)."""
        paths = self.linear.respond(G=shock.spending, B=shock.debt)
        self._check_horizon(shock, paths["Y"])
        if rule != "taylor" and (years := self.p.peg_years):
            # A peg is the Taylor rule plus the foreseen departures from it that hold the rate still.
            rate, news = {"constant_rate": "r", "zlb": "i"}[rule], np.eye(years, self.p.horizon)
            effects = np.transpose([self.linear.respond(rate_shock=each)[rate][:years] for each in news])
            departures = matmul(solve(effects, -paths[rate][:years]), news)
            paths = self.linear.respond(G=shock.spending, B=shock.debt, rate_shock=departures)
        return {
            "output": paths["Y"],
            "consumption": paths["Y"] - paths["I"] - shock.spending,
            "investment": paths["I"],
            "spending": shock.spending,
            "hours": paths["N"],
            "inflation": 100 * paths["pi"],  # basis points, when output is in percent
            "real_rate": 100 * paths["r"],
            "debt": shock.debt,
            "income": paths["Z"],
            "return": paths["r_post"],
        }

    def shock(self, debt_persistence: float) -> FiscalShock:
        return fiscal_shock(self.p.interest_rate, self.p.horizon, self.p.spending_persistence, debt_persistence)

    def _check_horizon(self, shock: FiscalShock, output: Array) -> None:
        """What has not died out matters only if it feeds back on the early years, which a shorter horizon shows."""
        check_shock(shock)
        if np.abs(output[3 * output.size // 4 :]).max() > DIED_OUT:
            years = self._shorter.horizon
            sooner = self._shorter.respond(G=shock.spending[:years], B=shock.debt[:years])["Y"]
            if (gap := apart(shock, np.pad(sooner, (0, output.size - years)), output)) > MOST_APART:
                message = f"a quantitative multiplier still moves by {gap:.0%} from {years} to {output.size} years"
                caveat("quantitative horizon", gap, f"{message}: raise horizon")

    def _steady_state(self) -> dict[str, float]:
        p, economy, households = self.p, self.economy, self.households
        consumption = economy.post_tax_income + p.interest_rate * economy.assets
        return {
            "Y": 1.0,
            "pi": 0.0,
            "K": economy.capital,
            "p": economy.equity,
            "G": p.spending_to_output,
            "B": p.debt_to_output,
            "rate_shock": 0.0,
            "A": economy.assets,
            "C": consumption,
            "U": households.marginal_utility,
            "r_star": p.interest_rate,
            "alpha": p.capital_share,
            "delta": p.depreciation,
            "epsilon_I": p.investment_elasticity,
            "markup": p.price_markup,
            "productivity": economy.productivity,
            "kappa_p": price_slope(p),
            "kappa_w": wage_slope(p, self.slope_discount_factor),
            "beta": households.discount_factor,
            "frisch": p.frisch_elasticity,
            "disutility": economy.post_tax_income * households.marginal_utility,
        }

    def _household_block(self) -> dict[str, dict[str, Array]]:
        if not self.households.permanent_income:
            of, names = self.households.of, {"A": "assets", "U": "marginal_utility"}
            return {symbol: {"Z": of[name]["income"], "r_post": of[name]["return"]} for symbol, name in names.items()}
        # A permanent-income saver's consumption returns to its steady state, so it sums the real rates still to come.
        model, identity = self.model, np.eye(self.p.horizon)
        assert model is not None
        mu, c = model.htm_share, model.saver_consumption
        savers = -(1 - mu) * model.elasticity * c / (1 + model.interest_rate) * np.triu(np.ones(identity.shape))
        return {
            "C": {"Z": mu * identity, "r": savers},
            "U": {"Z": mu * model.curvature(model.income) * identity, "r": model.curvature(c) * savers},
        }


@dataclass(frozen=True)
class Experiments:
    """From a balanced budget to the deficit case."""

    multipliers: Multipliers
    balanced: Paths
    deficit: Paths
    by_policy: dict[tuple[float, str], Paths]


def experiments(environment: Environment, rules: tuple[str, ...] = ("taylor", "constant_rate", "zlb")) -> Experiments:
    shocks = shocks_by_persistence(environment.p)
    paths = [environment.respond(shock) for shock in shocks]
    return Experiments(
        stack([shock.multipliers(each["output"]) for shock, each in zip(shocks, paths, strict=True)]),
        paths[0],
        paths[-1],
        by_policy(environment, *rules),
    )


def by_policy(environment: Environment, *rules: str) -> dict[tuple[float, str], Paths]:
    """(debt persistence, monetary rule) -> responses."""
    return {
        (rho, rule): environment.respond(environment.shock(rho), rule) for rho in SHOWN_PERSISTENCES for rule in rules
    }


def baseline(environment: Environment) -> Paths:
    """Just the response to the deficit shock."""
    return environment.respond(environment.shock(environment.p.debt_persistence))


def consumption_channels(economy: Economy, households: Jacobians, solved: Experiments) -> Paths:
    """Consumption in the deficit case: the effects of income, of the revaluation on impact, and of later returns."""
    by_return = consumption_jacobian(households.of["assets"]["return"], households.interest_rate, economy.assets)
    paths = solved.deficit
    return {
        "overall": paths["consumption"],
        "income": matmul(households.M, paths["income"]),
        "capital_gain": by_return[:, 0] * paths["return"][0],
        "rate": matmul(by_return[:, 1:], paths["return"][1:]),
    }


def capital_gain_mpcs(households: Jacobians) -> Array:
    """Spending out of a unit of capital gains in year 0."""
    first = households.of["assets"]["return"][:, :1]
    return consumption_jacobian(first, households.interest_rate, households.assets)[:, 0] / households.assets


def with_equity_in_illiquid_account(ha_two: Jacobians, steady: SteadyState) -> Jacobians:
    """Appendix F: the liquid account holds only bonds, so the illiquid one takes all of year 0's revaluation."""
    illiquid_share = accounts(steady)["illiquid"] / steady.assets
    of = {
        outcome: by_input
        | {"return": np.hstack([by_input["illiquid_return"] / illiquid_share, by_input["return"][:, 1:]])}
        for outcome, by_input in ha_two.of.items()
    }
    return replace(ha_two, of=of)
