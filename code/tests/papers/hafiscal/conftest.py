"""A small economy: one education group, three types and three nodes a shock."""

import pytest

from harepro.papers.hafiscal.model.patience import Patience, solve_group
from harepro.papers.hafiscal.parameters import Parameters


@pytest.fixture(scope="session")
def small():
    return Parameters(
        population_share_highschool=0,
        population_share_college=0,
        discount_factor_types=3,
        shock_nodes=3,
        burn_in_quarters=60,
        histogram_points=300,
        horizon=12,
        longest_recession=4,
        recession_length=3,
        hank_horizon=30,
    )


@pytest.fixture(scope="session")
def types(small):
    return solve_group(small, "dropout", Patience(0.93, 0.06))
