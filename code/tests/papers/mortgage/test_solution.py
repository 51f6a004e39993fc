"""The two dynamic programs against their Bellman equations, written out state by state with scipy's spline."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from harepro.papers.mortgage.model.economy import Economy
from harepro.papers.mortgage.model.grids import cash_grid, consumption_grid, most_affordable
from harepro.papers.mortgage.model.loan import Loan
from harepro.papers.mortgage.model.owner import solve_owner
from harepro.papers.mortgage.model.preferences import consumption_cost, terminal_value, utility
from harepro.papers.mortgage.model.problem import Prospect, Shortfall
from harepro.papers.mortgage.model.renter import solve_renter
from harepro.papers.mortgage.model.search import Search
from harepro.papers.mortgage.model.simulation import simulate
from harepro.papers.mortgage.parameters import Parameters
from harepro.support.errors import InputError


class ByHand:
    def __init__(self, p, t, k, bad, h, state):
        self.p, self.t, self.k, self.bad, self.h = p, t, k, bad, h
        self.a, self.b = divmod(state, 2)
        self.cash = np.exp(p.cash_log_step * np.arange(p.cash_points))
        self.menu = np.exp(p.consumption_log_step * np.arange(p.consumption_points))
        self.size = p.loan_to_income * p.initial_income / (1 - p.down_payment)
        self.balance = Loan(Economy(p)).balance
        self.inflation = p.inflation_mean + (2 * self.a - 1) * p.inflation_sd
        real = p.real_rate_intercept + (2 * self.b - 1) * p.real_rate_sd
        self.rate = math.exp(real + (1 + p.real_rate_inflation_loading) * self.inflation) - 1

    def price(self, t, h):
        return np.exp((t - 1) * self.p.house_growth_mean + (t - 1 - 2 * h) * self.p.house_growth_sd)

    def level(self, t, k):
        return math.exp((t - 1) * self.p.inflation_mean + (2 * k - t + 1) * self.p.inflation_sd)

    def equity(self, t, k, h):
        return (1 - self.p.sale_cost) * self.size * self.price(t, h) - self.balance(t) / self.level(t, k)

    def spline(self, values, x):
        return CubicSpline(self.cash, values, bc_type=((1, 1.0), (2, 0.0)))(np.clip(x, 1, self.cash[-1]))

    def outcomes(self):
        p = self.p
        for a, b, falls, worse, z in itertools.product((0, 1), repeat=5):
            odds = 0.5 * (1 + p.corr_income_house * (1 if worse == falls else -1)) / 2
            for stays, persistence in ((a == self.a, p.inflation_persistence), (b == self.b, p.real_rate_persistence)):
                odds /= 1 + math.exp(-2 * persistence if stays else 2 * persistence)
            tilt = p.corr_rate_house * math.exp(p.real_rate_persistence * (-1 if b == self.b else 1))
            odds *= 0.5 + 0.5 * tilt * (2 * b - 1) * (1 - 2 * falls)
            shock = (self.t - 2 * (self.bad + worse)) * p.permanent_income_sd + (2 * z - 1) * p.transitory_income_sd
            income = p.initial_income * (1 + p.income_growth) ** self.t * math.exp(shock)
            yield odds, income, (self.bad + worse, self.h + falls, 2 * a + b)

    def best(self, outlay, continuation):
        p, savings = self.p, self.cash[:, None] - self.menu
        carried = savings * (1 + (1 - p.income_tax_rate) * self.rate) / math.exp(self.inflation) - outlay
        total = self.menu ** (1 - p.risk_aversion) / (1 - p.risk_aversion)
        for odds, income, then in self.outcomes():
            total = total + p.discount_factor * odds * continuation(carried + (1 - p.income_tax_rate) * income, *then)
        total[savings < -1e-9] = -np.inf
        return total.max(axis=1), total.argmax(axis=1)


def test_renter_solves_the_bellman_equation(small, renter, nodes):
    p = small
    for (t, k, bad, h), state in zip(nodes, itertools.cycle(range(4))):
        hand = ByHand(p, t, k, bad, h, state)
        gain = math.exp(p.house_growth_mean + p.house_growth_sd**2 / 2 + hand.inflation) - 1
        share = hand.rate - gain + p.property_tax_rate + p.maintenance_rate + p.rent_premium

        def continuation(x, *then, hand=hand):
            return hand.spline(renter.values[hand.t + 1][then], x)

        value, choice = hand.best(share * hand.size * hand.price(t, h), continuation)
        np.testing.assert_allclose(renter.values[t][bad, h, state], value, rtol=1e-10)
        np.testing.assert_array_equal(renter.choices[t][bad, h, state], choice)


@pytest.mark.parametrize("described", [False, True])
def test_owner_solves_the_bellman_equation(small, renter, owner, solve, nodes, described):
    p = replace(small, fix_owner_costs=described, fix_terminal_sale=described, stigma_on_forced_default=described)
    owner, forced = solve(p) if described else owner, set()
    for (t, k, bad, h), state in zip(nodes, itertools.cycle((3, 2, 1, 0))):
        hand = ByHand(p, t, k, bad, h, state)
        interest = (hand.rate + p.mortgage_premium) * hand.balance(t)
        outlay = (hand.balance(t) - hand.balance(t + 1) + (1 - p.income_tax_rate) * interest) / hand.level(t, k)
        upkeep = (1 - p.income_tax_rate) * p.property_tax_rate + p.maintenance_rate
        outlay += upkeep * hand.price(t, h) * (hand.size if described else 1)

        def continuation(x, bad, h, state, hand=hand):
            t, k, cash = hand.t + 1, hand.k + hand.a, hand.cash
            renting, equity = renter.values[t][bad, h, state], hand.equity(t, k, h)
            if t == 21:
                owning = terminal_value(p, cash + hand.size * hand.price(t, h), hand.price(t, h))
                renting = terminal_value(p, cash, hand.price(t, h if described else np.log(cash) / 0.035))
            else:
                owning = owner.values[t, k, bad, h][state]
            if x[0, 0] < 0:
                forced.add("last" if t == 21 else "sale" if equity > 0 else "default")
            out = np.interp(x + equity, cash, renting) if equity > 0 else renting[0] - described * p.stigma
            return np.where(x >= 0, hand.spline(owning, x), out)

        staying, choice = hand.best(outlay, continuation)
        renting, equity = renter.values[t][bad, h, state], hand.equity(t, k, h)
        leaving = np.interp(hand.cash + equity, hand.cash, renting) if equity > 0 else renting - p.stigma
        moves = 0 if t == 1 else p.move_probability * (1 if equity > 0 else p.underwater_move_ratio)
        value = moves * leaving + (1 - moves) * np.maximum(staying, leaving)
        np.testing.assert_allclose(owner.values[t, k, bad, h][state], value, rtol=1e-10)
        np.testing.assert_array_equal(owner.choices[t][k, bad, h, state], choice)
        np.testing.assert_array_equal(owner.leaves[t][k, bad, h, state], leaving > staying)
    assert forced == {"last", "sale", "default"}


@pytest.mark.parametrize("bumps", [0.0, 1e-4, 0.02])
@pytest.mark.parametrize("risk_aversion", [2, 9])
def test_from_any_guess_the_search_finds_the_best_of_all_pairs_on_the_full_grids(bumps, risk_aversion):
    p, random = Parameters(risk_aversion=risk_aversion), np.random.default_rng(0)
    economy, cash, menu = Economy(p), cash_grid(p), consumption_grid(p)
    values = -random.uniform(50, 400, (9, 9, 4, 1)) / (cash + random.uniform(5, 150, (9, 9, 4, 1)))
    values += bumps * random.random(values.shape)
    net_income = economy.next_income_less(8, random.uniform(0, 30, (8, 4)))
    prospect = Prospect(economy.gross_return, net_income, 0.98 * economy.odds, (values, values))
    shortfall = Shortfall(values + 0.1, random.uniform(-20, 50, (2, 9)), np.zeros((2, 9)))
    assert 0.1 < np.mean(net_income.min(axis=(3, 4)) < 0) < 0.9
    guarded, exhaustive = np.empty((2, 8, 8, 4, cash.size))
    choice = Search(p).best(
        prospect, shortfall, random.integers(menu.size, size=guarded.shape, dtype=np.int16), guarded
    )
    np.testing.assert_array_equal(choice, Search(p).best(prospect, shortfall, None, exhaustive))
    np.testing.assert_allclose(guarded, exhaustive, rtol=1e-15)

    for bad, h, state in random.integers((8, 8, 4), size=(4, 3)):
        total = np.where(np.arange(menu.size) <= most_affordable(p)[:, None], utility(p, menu), -np.inf)
        for worse, falls, then, draw in np.ndindex(2, 2, 4, 2):
            x = (cash[:, None] - menu) * economy.gross_return[state] + net_income[bad, h, state, worse, draw]
            row = values[bad + worse, h + falls, then]
            solvent = CubicSpline(cash, row, bc_type=((1, 1.0), (2, 0.0)))(np.clip(x, 1, cash[-1]))
            short = np.interp(x + shortfall.proceeds[state // 2, h + falls], cash, row + 0.1)
            total += prospect.weights[state, worse, falls, then] / 2 * np.where(x < 0, short, solvent)
        np.testing.assert_allclose(guarded[bad, h, state], total.max(axis=1), rtol=1e-10)


@pytest.mark.parametrize(
    "changes",
    [
        {"fix_owner_costs": True, "stigma_on_forced_default": True},
        {"risk_aversion": 6, "least_cash": 0.3, "bequest_weight": 0, "transitory_income_sd": 0},
        {"cash_points": 5, "cash_log_step": 1.5, "consumption_points": 2},
        {"cash_points": 8, "cash_log_step": 0.9, "consumption_points": 300, "consumption_log_step": 0.03},
    ],
)
def test_the_guarded_search_makes_every_choice_of_the_exhaustive_one(changes):
    grids = {"cash_points": 24, "cash_log_step": 0.28, "consumption_points": 33, "consumption_log_step": 0.17}
    both = (Parameters(search=search, **grids | changes) for search in ("guarded", "exhaustive"))
    guarded, exhaustive = (solve_owner(p, solve_renter(p)) for p in both)
    for t in range(1, 21):
        np.testing.assert_array_equal(guarded.choices[t], exhaustive.choices[t])
        np.testing.assert_array_equal(guarded.leaves[t], exhaustive.leaves[t])


def test_solutions_on_other_grids_are_refused(small, renter, owner):
    with pytest.raises(InputError, match="cash_points"):
        solve_owner(replace(small, cash_points=12), renter)
    with pytest.raises(InputError, match="consumption_points"):
        simulate(replace(small, consumption_points=4), owner, 0)


def test_points_that_both_grids_have_are_affordable():
    assert most_affordable(Parameters()).tolist() == [min(35 * i // 36, 159) for i in range(185)]


@pytest.mark.parametrize("case", [1, 4])
def test_the_loan_is_repaid_by_a_level_payment_at_the_long_yield(case):
    economy = Economy(Parameters(initial_rate_case=case, mortgage_premium=0.03))
    powers = [np.linalg.matrix_power(economy.rate_transition, n)[case - 1] for n in range(20)]
    gross_rate = math.exp(np.mean(powers @ np.log1p(economy.short_rate))) + 0.03
    loan = Loan(economy)
    balances = loan.balance(np.arange(1, 22))
    assert balances[[0, -1]] == pytest.approx([4.5 * 46.353, 0])
    np.testing.assert_allclose(gross_rate * balances[:-1] - balances[1:], loan.annuity)


@pytest.mark.parametrize("risk_aversion", [1.5, 2, 4])
def test_the_cost_of_stigma_lowers_utility_by_the_stigma(risk_aversion):
    p = Parameters(risk_aversion=risk_aversion)
    value = utility(p, 3.0)
    assert utility(p, 3 * (1 + consumption_cost(p, 0.2, value) / 100)) == pytest.approx(value - 0.2)
