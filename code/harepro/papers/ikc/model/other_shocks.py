"""Lump-sum taxes, monetary policy and deleveraging in HA-one (appendices A and E.1).

Each shock has a partial-equilibrium effect on demand, and the same multiplier matrix turns it into output.
"""

from dataclasses import replace

import numpy as np

from harepro.households import Jacobians, consumption_jacobian
from harepro.numerics.arrays import Array
from harepro.numerics.portable import power
from harepro.numerics.products import matmul
from harepro.papers.ikc.model.checks import check_shock
from harepro.papers.ikc.model.cross import Cross
from harepro.papers.ikc.model.economy import fiscal_shock
from harepro.papers.ikc.parameters import Parameters

#: "partial" and "general" -> shock -> path of output.
Responses = dict[str, dict[str, Array]]

# The shocks of appendix A, whatever the baseline's persistence.
PERSISTENCE, DEBT_PERSISTENCE = 0.8, 0.5


def consumption_jacobians(ha_one: Jacobians) -> dict[str, Array]:
    resources = {"lump_sum": 1.0, "return": ha_one.assets, "limit": 0.0}
    assets = ha_one.of["assets"]
    return {name: consumption_jacobian(assets[name], ha_one.interest_rate, each) for name, each in resources.items()}


def tax_incidence(p: Parameters, ha_one: Jacobians) -> Responses:
    """Balanced-budget spending, paid for in proportion to income or by equal amounts from all."""
    cross, shock = Cross(ha_one), fiscal_shock(p.interest_rate, p.horizon, p.spending_persistence, 0.0)
    check_shock(shock)
    cross.check(shock)
    spending = shock.spending
    benchmark = spending - matmul(cross.M, spending)
    lump_sum = spending - matmul(consumption_jacobians(ha_one)["lump_sum"], spending)
    return _with_equilibrium(cross, benchmark=benchmark, lump_sum=lump_sum, redistribution=lump_sum - benchmark)


def three_shocks(p: Parameters, ha_one: Jacobians) -> Responses:
    """Spending; a higher real rate, with taxes covering the interest; and a higher floor on assets."""
    cross, consumption, years = Cross(ha_one), consumption_jacobians(ha_one), np.arange(p.horizon)
    fiscal = fiscal_shock(p.interest_rate, p.horizon, PERSISTENCE, DEBT_PERSISTENCE)
    cross.check(fiscal)
    returns = np.append(0.0, power(PERSISTENCE, years[:-1]))
    if not p.figure_a2_as_computed:
        fiscal, returns = replace(fiscal, debt=power(DEBT_PERSISTENCE, years)), (1 + p.interest_rate) * returns
    return _with_equilibrium(
        cross,
        spending=fiscal.spending - matmul(cross.M, fiscal.taxes),
        monetary=matmul(consumption["return"], returns) - matmul(cross.M, ha_one.assets * returns),
        deleveraging=matmul(consumption["limit"], power(PERSISTENCE, years)),
    )


def _with_equilibrium(cross: Cross, **partial: Array) -> Responses:
    return {"partial": partial, "general": {name: cross.general_equilibrium(path) for name, path in partial.items()}}
