"""The standard incomplete-markets household, for any paper: income risk, steady state, Jacobians and transitions.

`OneAccount` is the usual problem. Another subclass of `Household` gets the rest from its one step back in time.
"""

from harepro.households.checks import check_grid
from harepro.households.problem import Choices, Household, Inputs
from harepro.households.responses import Jacobians, consumption_jacobian, jacobians, transition
from harepro.households.standard import OneAccount, OneAccountChoices, income_process
from harepro.households.steady import SteadyState, steady_state

__all__ = [
    "Choices", "Household", "Inputs", "Jacobians", "OneAccount", "OneAccountChoices", "SteadyState",
    "check_grid", "consumption_jacobian", "income_process", "jacobians", "steady_state", "transition",
]  # fmt: skip
