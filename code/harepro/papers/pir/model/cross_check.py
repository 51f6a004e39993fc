"""The baseline's consumption rule from econ-ark's Markov solver, which shares no code with ours."""

from dataclasses import replace

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.grids import nested_log_grid
from harepro.numerics.rounding import rounded
from harepro.numerics.shocks import equiprobable_lognormal
from harepro.papers.pir.model.consumption import asset_grid, consumption_rule, expected_benefit, last_age, net_wages
from harepro.papers.pir.model.household import baseline_household, partial_prices
from harepro.papers.pir.model.life_cycle import AGES, RETIREMENT
from harepro.papers.pir.parameters import Parameters

COMPARED_AGES, COMPARED_CASH = (0, 20, 38), (0.5, 1.0, 2.0, 5.0)
#: Where both rules are evaluated. It holds `COMPARED_CASH`.
CASH = np.arange(1, 101) / 20
#: Our grid for the comparison, fine enough that what is left of the gap is not ours.
FINE_POINTS, FINE_MAX = 1000, 50.0


def our_consumption(p: Parameters, survival: Array) -> Array:
    """By (compared age, status, cash)."""
    household = replace(baseline_household(p, survival, p.discount_factor), asset_max=FINE_MAX)
    rule = consumption_rule(p, household, partial_prices(p))
    return np.array([[rule.at(age, status, CASH) for status in range(2)] for age in COMPARED_AGES])


@rounded(digits=7, noise=1e-13)
def hark_consumption(p: Parameters, survival: Array, points: int = 1200) -> Array:
    """By (compared age, status, cash). HARK's Euler equation is the textbook's."""
    from HARK.ConsumptionSaving.ConsIndShockModel import ConsumerSolution
    from HARK.ConsumptionSaving.ConsMarkovModel import solve_one_period_ConsMarkov
    from HARK.distributions import DiscreteDistributionLabeled
    from HARK.interpolation import LinearInterp, MargValueFuncCRRA

    def shocks(psi: Array, incomes: Array) -> DiscreteDistributionLabeled:
        atoms = np.array([np.repeat(psi, incomes.size), np.tile(incomes, psi.size)])
        chances = np.full(atoms.shape[1], 1 / atoms.shape[1])
        return DiscreteDistributionLabeled(chances, atoms, var_names=["PermShk", "TranShk"])

    household, prices = baseline_household(p, survival, p.discount_factor), partial_prices(p)
    psi = equiprobable_lognormal(p.shock_nodes, p.permanent_sd)
    working = [shocks(psi, np.array([expected_benefit(p, prices)])), shocks(psi, net_wages(p, prices, p.transitory_sd))]
    retired = [shocks(np.ones(1), np.array([p.pension_replacement]))] * 2

    cash, consumption = last_age(p, household, asset_grid(FINE_POINTS, FINE_MAX))
    last = LinearInterp(np.append(0.0, cash), np.append(0.0, consumption))
    solution = ConsumerSolution(
        cFunc=[last] * 2,
        vPfunc=[MargValueFuncCRRA(last, p.risk_aversion)] * 2,
        mNrmMin=np.zeros(2),
        hNrm=np.zeros(2),
        MPCmin=np.full(2, consumption[-1] / cash[-1]),
        MPCmax=np.ones(2),
    )
    found = {}
    for t in range(AGES - 2, -1, -1):
        solution.vFunc = solution.vPPfunc = [None, None]  # indexed even when switched off
        with np.errstate(all="ignore"):
            solution = solve_one_period_ConsMarkov(
                solution,
                IncShkDstn=working if t + 1 < RETIREMENT else retired,
                LivPrb=np.full(2, survival[t + 1]),
                DiscFac=p.discount_factor,
                CRRA=p.risk_aversion,
                Rfree=np.full(2, p.interest_factor),
                PermGroFac=np.full(2, household.growth[t + 1]),
                MrkvArray=household.job_transition,
                BoroCnstArt=0.0,
                aXtraGrid=nested_log_grid(1e-4, 4 * FINE_MAX, points, nests=2),
                vFuncBool=False,
                CubicBool=False,
            )
        found[t] = [rule(CASH) for rule in solution.cFunc]
    return np.array([found[age] for age in COMPARED_AGES])
