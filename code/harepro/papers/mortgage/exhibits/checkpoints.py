"""Numbers that no exhibit shows, by which to find where a mismatch starts."""

import numpy as np

from harepro.numerics.arrays import Array
from harepro.papers.mortgage import steps
from harepro.papers.mortgage.model.economy import YEARS, Economy, staying_probability
from harepro.papers.mortgage.model.grids import consumption_grid
from harepro.papers.mortgage.model.loan import Loan
from harepro.papers.mortgage.model.moments import BINS
from harepro.papers.mortgage.model.runs import PROBES
from harepro.papers.mortgage.parameters import Parameters, wider
from harepro.pipeline.declare import checkpoint, later, result

AUTHORS_HOUSEHOLDS = 400_000


@checkpoint
def shocks_and_loan(p: Parameters) -> None:
    economy, levels, years = later(Economy, p), ("low", "high"), np.arange(1, YEARS + 1)
    result("process.inflation_stay", later(staying_probability, p.inflation_persistence))
    result("process.real_rate_stay", later(staying_probability, p.real_rate_persistence))
    result("process.income_follows_house", economy.income_follows_house)
    result("process.house_up.*", {f"{levels[b]}_{levels[c]}": economy.house_rises[b, c] for b, c in np.ndindex(2, 2)})
    result("process.short_rate.case*", economy.short_rate, keys=range(1, 5))
    result("process.long_yield.case*", economy.long_yield, keys=range(1, 5))
    result("loan.annuity", later(Loan, economy).annuity)
    result("loan.balance.t*", later(Loan, economy).balance(years), keys=years)


def _menu(p: Parameters, widenings: int) -> Array:
    return consumption_grid(wider(p, widenings) if widenings else p)


@checkpoint
def solutions(p: Parameters) -> None:
    """At those points that the cash grid has."""
    renter = steps.renter(p, p.transitory_income_sd)
    menu = later(_menu, p, renter.widenings)
    runs = {"solution": steps.with_stigma(p), "solution_no_stigma": steps.without_stigma(p)}
    for (t, k, bad, h), (state, points) in PROBES.items():
        node, probes = f"t{t}.k{k}.l{bad}.h{h}", {name: run.probes[t, k, bad, h] for name, run in runs.items()}
        result(f"*.{node}.exit_count", {name: probe.leaves.sum() for name, probe in probes.items()})
        for i in (each for each in points if each < p.cash_points):
            place = f"{node}.a{state // 2}.b{state % 2}.i{i}"
            result(f"solution.{place}.renter_value", renter.values[t][bad, h, state, i])
            result(f"solution.{place}.renter_consumption", menu[renter.choices[t][bad, h, state, i]])
            for name, probe in probes.items():
                result(f"{name}.{place}.owner_value", probe.values[state, i])
                result(f"{name}.{place}.owner_consumption", menu[probe.choices[state, i]])


@checkpoint
def simulations(p: Parameters) -> None:
    for name, stigma, run in (("run", p.stigma, steps.with_stigma(p)), ("baseline", 0, steps.without_stigma(p))):
        moments, bars = run.moments, run.moments.income_change
        result(f"{name}.mean_initial_value", moments.initial_value, gaps=True)
        result(f"{name}.probability.*", {way_out: moments.probability(way_out) for way_out in ("default", "sale")})
        result(f"{name}.exit_share.*", moments.exit_shares)
        result(f"{name}.income_change.*", steps.bars(run, stigma).percent, keys=BINS, gaps=True)
        result(f"{name}.sample_per_400k.*", bars.exits * AUTHORS_HOUSEHOLDS / moments.households, keys=BINS)
