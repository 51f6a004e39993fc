"""Intermediate values: the shocks, the loan, the solutions at chosen states, and how households leave."""

from collections.abc import Iterator

import numpy as np

from harepro.papers.mortgage.exhibits.common import by_bin, present
from harepro.papers.mortgage.model.economy import Economy, staying_probability
from harepro.papers.mortgage.model.grids import consumption_grid
from harepro.papers.mortgage.model.loan import Loan
from harepro.papers.mortgage.model.owner import Node
from harepro.papers.mortgage.model.renter import Renter
from harepro.papers.mortgage.model.runs import PROBES, Run
from harepro.papers.mortgage.parameters import Parameters
from harepro.pipeline.results import Results, named, numbered

AUTHORS_HOUSEHOLDS = 400_000


def process_results(p: Parameters) -> Results:
    economy, levels = Economy(p), ("low", "high")
    return {
        "process.inflation_stay": staying_probability(p.inflation_persistence),
        "process.real_rate_stay": staying_probability(p.real_rate_persistence),
        "process.income_follows_house": economy.income_follows_house,
        **{f"process.house_up.{levels[b]}_{levels[c]}": economy.house_rises[b, c] for b, c in np.ndindex(2, 2)},
        **numbered("process.short_rate.case", economy.short_rate, 1),
        **numbered("process.long_yield.case", economy.long_yield, 1),
    }


def loan_results(p: Parameters) -> Results:
    loan = Loan(Economy(p))
    return {"loan.annuity": loan.annuity, **numbered("loan.balance.t", loan.balance(np.arange(1, 21)), 1)}


def _node_id(prefix: str, node: Node) -> str:
    return "{}.t{}.k{}.l{}.h{}".format(prefix, *node)


def _states(p: Parameters, prefix: str) -> Iterator[tuple[str, Node, int, int]]:
    """Those that the cash grid has."""
    for node, (state, points) in PROBES.items():
        for i in points:
            if i < p.cash_points:
                yield f"{_node_id(prefix, node)}.a{state // 2}.b{state % 2}.i{i}", node, state, i


def renter_results(p: Parameters, renter: Renter) -> Results:
    results, menu = {}, consumption_grid(p)
    for name, (t, _, bad, h), state, i in _states(p, "solution"):
        results[f"{name}.renter_value"] = renter.values[t][bad, h, state, i]
        results[f"{name}.renter_consumption"] = menu[renter.choices[t][bad, h, state, i]]
    return results


def owner_results(p: Parameters, prefix: str, run: Run) -> Results:
    results = {f"{_node_id(prefix, node)}.exit_count": probe.leaves.sum() for node, probe in run.probes.items()}
    menu = consumption_grid(p)
    for name, node, state, i in _states(p, prefix):
        results[f"{name}.owner_value"] = run.probes[node].values[state, i]
        results[f"{name}.owner_consumption"] = menu[run.probes[node].choices[state, i]]
    return results


def simulation_results(name: str, run: Run) -> Results:
    moments, bars = run.moments, run.moments.income_change
    results = present({f"{name}.mean_initial_value": moments.initial_value})
    for way_out, shares in moments.exit_shares.items():
        results[f"{name}.probability.{way_out}"] = moments.probability(way_out)
        results |= named(f"{name}.exit_share.{way_out}.{{}}", shares)
    results |= by_bin(f"{name}.income_change.{{}}", bars.percent)
    return results | by_bin(f"{name}.sample_per_400k.{{}}", bars.exits * AUTHORS_HOUSEHOLDS / moments.households)
