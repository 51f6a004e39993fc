"""The three policies in a linear HANK model with search and matching (section 5), whose equations are in `blocks`."""

from dataclasses import dataclass

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.linear_economy import LinearEconomy
from harepro.numerics.portable import power
from harepro.numerics.products import dot
from harepro.papers.hafiscal.model import hank_household
from harepro.papers.hafiscal.model.determinacy import UNIQUE, Windings, windings
from harepro.papers.hafiscal.model.hank_household import BENEFIT, NO_BENEFIT, Block
from harepro.papers.hafiscal.parameters import Parameters

RULE_NAMES = {"taylor": "Taylor rule", "fixed_nominal": "fixed nominal rate", "fixed_real": "fixed real rate"}
RULES = tuple(RULE_NAMES)
#: What the government pays in the first two quarters out of work, over the post-tax wage. Households get more.
BUDGETED_BENEFIT = 0.5
CHECK_OVER_CONSUMPTION, UI_QUARTERS, TAX_CUT, TAX_CUT_QUARTERS = 0.05, 4, 0.02, 8
SHOCKS = ("transfer", "ui", "tax_cut")


@dataclass(frozen=True)
class SteadyState:
    """The wage is one."""

    employment: float
    #: The shares in their first to fourth quarter out of work.
    unemployment: Array
    separation_rate: float
    tightness: float
    matching_efficiency: float
    vacancy_cost: float
    labour_price: float
    productivity: float
    output: float
    coupon_decay: float
    bond_price: float
    bonds: float
    government_purchases: float


@dataclass(frozen=True)
class Response:
    #: In percent of the steady state.
    consumption: Array
    #: The present value of consumption so far, over that of the whole cost.
    multiplier: Array
    windings: Windings = UNIQUE


def steady_state(p: Parameters) -> SteadyState:
    """Assets are the authors' constant `hank_assets`, not what the households hold."""
    employment, *unemployment = hank_household.conditions(p, 1).chain.stationary[0, :-1]
    interest, tax, epsilon = p.interest_factor, p.hank_tax_rate, p.hank_substitution_elasticity
    omega = hank_household.separation_rate(p)
    tightness = p.hank_job_finding / p.hank_vacancy_filling
    labour_price = 1 + p.hank_vacancy_cost_share * (1 - (1 - omega) / interest)
    productivity, decay = labour_price * epsilon / (epsilon - 1), interest * power(0.8, 0.25)
    benefits = BUDGETED_BENEFIT * (1 - tax) * (unemployment[0] + unemployment[1])
    return SteadyState(
        employment=employment,
        unemployment=np.array(unemployment),
        separation_rate=omega,
        tightness=tightness,
        matching_efficiency=p.hank_vacancy_filling * power(tightness, p.hank_matching_elasticity),
        vacancy_cost=p.hank_vacancy_cost_share * p.hank_vacancy_filling,
        labour_price=labour_price,
        productivity=productivity,
        output=productivity * employment,
        coupon_decay=decay,
        bond_price=1 / (interest - decay),
        bonds=p.hank_assets * (interest - decay),
        government_purchases=tax * employment - benefits - (interest - 1) * p.hank_assets,
    )


def economy(p: Parameters, households: Block, rule: str, *, taxes_adjust: bool) -> LinearEconomy:
    """Debt is paid down by taxes, or else by cutting purchases."""
    from harepro.papers.hafiscal.model import blocks

    steady = steady_state(p)
    phi_B = p.hank_fiscal_adjustment * steady.bond_price / steady.output
    policy = {
        "phi_pi": p.hank_taylor_inflation if rule == "taylor" else 0.0,
        "phi_tax": phi_B if taxes_adjust else 0.0,
        "phi_G": 0.0 if taxes_adjust else phi_B,
    }
    return LinearEconomy(
        [*blocks.BLOCKS, blocks.real_rule if rule == "fixed_real" else blocks.nominal_rule],
        _household_jacobians(p, households),
        {name: float(value) for name, value in (_steady_values(p, steady) | policy).items()},
        unknowns=blocks.UNKNOWNS,
        conditions=blocks.CONDITIONS,
        shocks=SHOCKS,
        horizon=p.hank_horizon,
    )


def _household_jacobians(p: Parameters, households: Block) -> dict[str, dict[str, Array]]:
    """With the splurge, and under the symbols of `blocks`."""
    jacobians = hank_household.with_splurge(households, p.hank_splurge).jacobians
    inputs = {"transfer": "transfer", "ui": "ui", "w": "wage", "eta": "job_finding", "r": "interest"}
    return {
        symbol: {name: jacobians[outcome][source] for name, source in inputs.items()}
        | {"tau": -jacobians[outcome]["wage"] / (1 - p.hank_tax_rate)}
        for symbol, outcome in (("A", "assets"), ("C", "consumption"))
    }


def _steady_values(p: Parameters, steady: SteadyState) -> dict[str, float]:
    """The levels and parameters of `blocks`, market by market."""
    r, N, B = p.interest_factor - 1, steady.employment, steady.bonds
    matching = {"tightness": steady.tightness, "chi": steady.matching_efficiency, "alpha": p.hank_matching_elasticity}
    jobs = {"N": N, "omega": steady.separation_rate} | {f"U{n}": U for n, U in enumerate(steady.unemployment, 1)}
    wages = {"w": 1.0, "N_bar": N, "rho_w": p.hank_wage_rigidity}
    firms = {"Z": steady.productivity, "k": steady.vacancy_cost}
    prices = {"pi": 0.0, "epsilon": p.hank_substitution_elasticity, "adjustment_cost": p.hank_price_adjustment_cost}
    assets = {"A": p.hank_assets, "B": B, "q": steady.bond_price, "delta": steady.coupon_decay, "r_ante": r, "r_bar": r}
    fiscal = {"B_bar": B, "G_bar": steady.government_purchases, "tau_bar": p.hank_tax_rate, "benefit": BUDGETED_BENEFIT}
    return matching | jobs | wages | firms | prices | assets | fiscal | dict.fromkeys(SHOCKS, 0.0)


def respond(p: Parameters, households: Block, rule: str) -> dict[str, Response]:
    """To each policy. `rule` is one of `RULES`."""
    steady, t = steady_state(p), np.arange(p.hank_horizon)
    by_taxes, by_purchases = (economy(p, households, rule, taxes_adjust=each) for each in (True, False))
    check = CHECK_OVER_CONSUMPTION * p.hank_consumption * (t == 0)
    ui, cut = (BENEFIT - NO_BENEFIT) * (t < UI_QUARTERS), TAX_CUT * (t < TAX_CUT_QUARTERS)
    discount = power(p.interest_factor, -t)

    # At a fixed real rate, inflation acts on nothing.
    apart = ("pi", "price_gap") if rule == "fixed_real" else ()
    turns = {system: windings(system, apart) for system in (by_taxes, by_purchases)}

    def response(system: LinearEconomy, cost: Array, **shock: Array) -> Response:
        C = system.respond(**shock)["C"]
        return Response(100 * C / p.hank_consumption, np.cumsum(discount * C) / dot(discount, cost), turns[system])

    return {
        "check": response(by_taxes, check, transfer=check),
        "ui": response(by_taxes, ui * (1 - p.hank_tax_rate) * steady.unemployment[2:].sum(), ui=ui),
        "tax": response(by_purchases, cut * steady.employment, tax_cut=cut),
    }
