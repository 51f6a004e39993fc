"""The household of HA-one and HA-hi-liq (section 4) is the standard one: see `harepro.households.standard`."""

from harepro import households
from harepro.numerics.grids import nested_log_grid
from harepro.numerics.shocks import MarkovChain
from harepro.papers.ikc.parameters import Parameters


def income_process(p: Parameters) -> MarkovChain:
    """Post-tax income relative to its mean. Progressive taxes shrink the spread of log income by 1 − θ."""
    return households.income_process(p.income_states, p.income_persistence, (1 - p.tax_progressivity) * p.income_log_sd)


def one_account(p: Parameters) -> households.OneAccount:
    grid = nested_log_grid(0, p.one_account_max, p.one_account_points, nests=2)
    return households.OneAccount(income_process(p), grid, p.intertemporal_elasticity)
