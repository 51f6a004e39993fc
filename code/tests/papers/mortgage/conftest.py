import pytest

from harepro.papers.mortgage.model.owner import solve_owner
from harepro.papers.mortgage.model.renter import solve_renter
from harepro.papers.mortgage.parameters import Parameters


@pytest.fixture(scope="session")
def small():
    """Away from the paper's values, so that a constant left in the code shows."""
    return Parameters(
        cash_points=9,
        cash_log_step=0.7,
        consumption_points=12,
        consumption_log_step=0.35,
        risk_aversion=2.2,
        discount_factor=0.96,
        stigma=0.02,
        income_tax_rate=0.2,
        loan_to_income=5,
        rent_premium=0.004,
        initial_rate_case=2,
        move_probability=0.05,
        underwater_move_ratio=0.4,
        aggregate_paths=40,
        households_per_path=15,
    )


@pytest.fixture(scope="session")
def renter(small):
    return solve_renter(small)


@pytest.fixture(scope="session")
def nodes():
    """Some (t, k, l, h) with forced sales, forced defaults and neither."""
    return [(20, 3, 17, 16), (20, 9, 13, 8), (17, 3, 14, 15), (9, 4, 8, 6), (6, 1, 5, 1), (1, 0, 0, 0), (18, 0, 17, 17)]


@pytest.fixture(scope="session")
def solve(nodes, renter):
    following = [(t + 1, k + n // 4, bad + n // 2 % 2, h + n % 2) for t, k, bad, h in nodes for n in range(8)]
    return lambda p: solve_owner(p, renter, keep=nodes + following)


@pytest.fixture(scope="session")
def owner(small, solve):
    return solve(small)
