"""harepro's households beside econ-ark's and sequence-jacobian's: `.venv/bin/python benchmarks/peers.py`.

Each pair solves one problem on one grid to one tolerance, in this process, and must agree before it is timed. A time is
the least CPU time of several runs after a first one, so nobody pays for compilation or imports.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import time
import timeit
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import sequence_jacobian as sj
from HARK.ConsumptionSaving.ConsIndShockModel import IndShockConsumerType
from HARK.ConsumptionSaving.ConsIndShockModelFast import IndShockConsumerTypeFast
from HARK.ConsumptionSaving.ConsMarkovModel import MarkovConsumerType
from HARK.distributions import DiscreteDistributionLabeled

from harepro import households
from harepro.numerics.streams import stream
from harepro.papers.hafiscal import parameters as hafiscal
from harepro.papers.hafiscal.model.cross_section import cross_section
from harepro.papers.hafiscal.model.household import consumption_at
from harepro.papers.hafiscal.model.income import Incomes, us_chain, us_incomes
from harepro.papers.hafiscal.model.patience import Patience, Types, solve_group, us_problem
from harepro.papers.hafiscal.model.population import STATES, normal_law
from harepro.papers.hafiscal.model.simulation import Slots, rules_of
from harepro.papers.ikc import parameters as ikc
from harepro.papers.ikc.model.one_account import one_account

GROUP = "highschool"
US = hafiscal.Parameters(euler_includes_growth=True)  # the textbook problem, which is econ-ark's
PATIENCE = Patience(US.beta_mean_highschool, US.beta_spread_highschool, US.beta_cap_fraction_highschool)
HOUSEHOLDS, QUARTERS = 10_000, 200
#: So few that a histogram's mean is about as exact as the panel's.
COARSE_POINTS = 30
HARK_PROBLEM = {"cycles": 0, "CRRA": US.risk_aversion, "BoroCnstArt": 0.0, "tolerance": US.policy_tolerance}
HARK_PROBLEM |= {"vFuncBool": False, "CubicBool": False}
CASH = np.linspace(0.5, 20, 40)
INPUTS, YEARS = households.Inputs(income=0.471, discount_factor=0.9386, interest_rate=0.05), 300


def seconds(work: Callable[[], Any]) -> float:
    """The least of as many runs as fit in about two seconds."""
    times: list[float] = []
    while sum(times) < 2:
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def compare(name: str, ours: Callable[[], Any], theirs: Callable[[], Any], tolerance: float) -> None:
    mine, peer = ours(), theirs()
    gap = np.abs(mine - peer).max() / np.abs(peer).max()
    if not gap < tolerance:
        raise SystemExit(f"{name}: the results differ by {gap:.1e} of their size")
    fast, slow = seconds(ours), seconds(theirs)
    print(f"{name:58}{gap:9.0e}{1e3 * fast:11.1f}{1e3 * slow:11.1f}{slow / fast:8.1f}")


def hark_shocks(incomes: Incomes, state: int) -> Any:
    at = incomes.state == state
    shocks = np.array([incomes.permanent[at], incomes.transitory[at]])
    return DiscreteDistributionLabeled(incomes.probability[at], shocks, var_names=["PermShk", "TranShk"], seed=state)


def hark_consumer(beta: float) -> Any:
    agent = MarkovConsumerType(
        **HARK_PROBLEM, DiscFac=beta, AgentCount=HOUSEHOLDS, T_sim=QUARTERS, kLogInitMean=-30.0, kLogInitStd=0.0,
        pLogInitStd=0.0, MrkvPrbsInit=np.eye(STATES)[0],
    )  # fmt: skip
    agent.assign_parameters(
        Rfree=[np.full(STATES, US.interest_factor)],
        LivPrb=[np.full(STATES, US.survival_probability)],
        PermGroFac=[np.full(STATES, US.income_growth_highschool)],
        MrkvArray=[us_chain(US, [GROUP]).transition[0]],
        aXtraGrid=us_problem(US, [GROUP], np.array([beta])).offsets[1:],
        IncShkDstn=[[hark_shocks(us_incomes(US), state) for state in range(STATES)]],
    )
    agent.construct("solution_terminal")
    return agent


def hark_one_state_consumer(kind: Any, beta: float, incomes: Incomes) -> Any:
    agent = kind(**HARK_PROBLEM, DiscFac=beta, verbose=0)
    agent.assign_parameters(
        Rfree=[US.interest_factor],
        LivPrb=[US.survival_probability],
        PermGroFac=[US.income_growth_highschool],
        aXtraGrid=us_problem(US, [GROUP], np.array([beta])).offsets[1:],
        IncShkDstn=[hark_shocks(incomes, 0)],
    )
    return agent


def hark_policies(agents: list[Any]) -> np.ndarray:
    for agent in agents:
        agent.solve()
    return np.array([[function(CASH) for function in np.atleast_1d(agent.solution[0].cFunc)] for agent in agents])


def hark_panel(agent: Any) -> float:
    agent.initialize_sim()
    agent.simulate()
    return agent.state_now["aNrm"].mean()


def hark_vectorised_panel(agent: Any) -> float:
    """By its newer simulator, which `initialize_sym` has built."""
    agent._simulator.reset()
    agent.symulate()
    return agent.hystory["aNrm"][-1].mean()


def hark_histogram(agent: Any, grid: np.ndarray) -> float:
    simulator, assets = agent._simulator, {"custom": grid}
    simulator.make_transition_matrices({"kNrm": assets, "zPrev": {"N": STATES}, "aNrm": assets})
    simulator.simulate_shock_by_grids("aNrm", QUARTERS, from_dstn=simulator.newborn_dstn)
    return simulator.history_avg["aNrm"][-1]


def our_panel(types: Types, kind: int, households: int = HOUSEHOLDS) -> float:
    """Mean assets after `QUARTERS`, with every draw made here."""
    random, law, rules = stream(0, "peers"), normal_law(US, types), rules_of(types.policy)
    slots, newborns = Slots.empty(np.full(households, STATES * kind)), np.ones(households)
    for _ in range(QUARTERS):
        slots.advance(law, rules, random.random(households), newborns)
        newborns[:] = 0
        newborns[random.choice(households, random.binomial(households, 1 - US.survival_probability), replace=False)] = 1
    return slots.assets.mean()


def solving_beside_econ_ark() -> None:
    betas = solve_group(US, GROUP, PATIENCE).discount_factors
    agents = [hark_consumer(beta) for beta in betas]
    compare(
        "econ-ark: solve HAFiscal's 7 high-school types",
        lambda: consumption_at(solve_group(US, GROUP, PATIENCE).policy, CASH),
        lambda: hark_policies(agents),
        1e-3,
    )
    # Its specialised solvers have no Markov states. So both draw employment afresh each quarter, at the chain's rates.
    incomes, shares = us_incomes(US), us_chain(US, [GROUP]).stationary[0]
    afresh = replace(incomes, state=0 * incomes.state, probability=incomes.probability * shares[incomes.state])
    problem, one_state = us_problem(US, [GROUP] * betas.size, betas), np.ones((betas.size, 1, 1))
    for name, kind in {"plain": IndShockConsumerType, "compiled": IndShockConsumerTypeFast}.items():
        simpler = [hark_one_state_consumer(kind, beta, afresh) for beta in betas]
        compare(
            f"  with independent unemployment, by its {name} solver",
            lambda: consumption_at(problem.stationary(afresh, one_state, US.interest_factor), CASH),
            partial(hark_policies, simpler),
            1e-3,
        )


def simulating_beside_econ_ark() -> None:
    """Mean assets of the middle type. Neither side is timed while it solves, nor econ-ark while it reads its model."""
    types = solve_group(US, GROUP, PATIENCE)
    agent, middle = (
        hark_consumer(types.discount_factors[3]),
        Types((GROUP,), types.discount_factors[3:4], types.policy[3:4]),
    )
    agent.solve()
    noise = 0.04  # 3 standard errors of the gap
    name = f"econ-ark: simulate {HOUSEHOLDS:,} households for {QUARTERS} quarters"
    compare(name, lambda: our_panel(types, 3), lambda: hark_panel(agent), noise)
    agent.track_vars = ["aNrm"]
    agent.initialize_sym()
    compare("  by its newer simulator", lambda: our_panel(types, 3), lambda: hark_vectorised_panel(agent), noise)
    for points in (COARSE_POINTS, US.histogram_points):
        p = replace(US, histogram_points=points, highest_assets=100.0, burn_in_quarters=QUARTERS)
        compare(
            f"  as a histogram of {points} points, by its transition matrix",
            lambda p=p: cross_section(p, middle).mean_assets,
            partial(hark_histogram, agent, cross_section(p, middle).grid),
            1e-2,  # our newborns have a sure first income, and the chain's rate of unemployment
        )


def beside_sequence_jacobian() -> None:
    ours = one_account(ikc.Parameters())

    def grids(Z: float) -> Any:
        a_grid, y, Pi = ours.grid, ours.income.nodes * Z, ours.income.transition
        return a_grid, y, Pi

    block = sj.hetblocks.hh_sim.hh.add_hetinputs([grids])
    values = {"Z": INPUTS.income, "beta": INPUTS.discount_factor, "r": INPUTS.interest_rate, "eis": 1.0}

    def their_steady_state() -> Any:
        return block.steady_state(values, backward_tol=households.steady.POLICY_TOLERANCE, forward_tol=1e-13)

    mine, theirs = households.steady_state(ours, INPUTS), their_steady_state()
    compare(
        "sequence-jacobian: HA-hi-liq's steady state",
        lambda: households.steady_state(ours, INPUTS).assets,
        lambda: their_steady_state()["A"],
        1e-7,
    )
    compare(
        f"sequence-jacobian: its asset Jacobian, {YEARS} years",
        lambda: households.jacobians(mine, YEARS, 1e-4).A,
        lambda: block.jacobian(theirs, ["Z"], ["A"], T=YEARS)["A"]["Z"],
        1e-6,
    )


def growth(name: str, work: Callable[[int], Any]) -> None:
    """One large problem and ten small ones are timed in turns, so that both meet the same load on the machine."""

    def peak(scale: int) -> int:
        work(scale)
        tracemalloc.start()
        work(scale)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    def spent(scale: int) -> float:
        return timeit.timeit(lambda: work(scale), timer=time.process_time, number=10 // scale) * scale

    memory = peak(10) / peak(1)
    print(f"{name:58}{np.median([spent(10) / spent(1) for _ in range(9)]):9.1f}{memory:11.1f}")


def at_ten_times_the_size() -> None:
    types = solve_group(US, GROUP, PATIENCE)

    def one_account_jacobian(scale: int) -> Any:
        steady = households.steady_state(one_account(ikc.Parameters(one_account_points=200 * scale)), INPUTS)
        return households.jacobians(steady, YEARS, 1e-4)

    growth("households of the panel", lambda scale: our_panel(types, 3, scale * HOUSEHOLDS))
    growth(
        "grid points of the 7 types",
        lambda scale: solve_group(replace(US, asset_grid_points=48 * scale), GROUP, PATIENCE),
    )
    growth("grid points of the steady state and Jacobian", one_account_jacobian)


if __name__ == "__main__":
    print(f"{'':58}{'gap':>9}{'ours, ms':>11}{'peer, ms':>11}{'ratio':>8}")
    solving_beside_econ_ark()
    simulating_beside_econ_ark()
    beside_sequence_jacobian()
    print(f"\n{'Ten times the':58}{'time ×':>9}{'memory ×':>11}")
    at_ten_times_the_size()
