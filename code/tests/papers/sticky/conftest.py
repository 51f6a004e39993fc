import pytest

from harepro.papers.sticky.parameters import Parameters


@pytest.fixture(scope="session")
def small():
    """`small(**changes)` is a tiny economy with large shocks and short lives."""
    sizes = {
        "households": 120,
        "periods": 150,
        "burn_in": 10,
        "window_length": 40,
        "micro_households": 90,
        "micro_periods": 60,
        "death_probability": 0.025,
        "growth_states": 3,
        "aggregate_permanent_variance": 4e-4,
        "aggregate_shock_nodes": 2,
        "ra_shock_nodes": 2,
        "idiosyncratic_shock_nodes": 3,
        "asset_grid_points": 20,
        "saving_rule_discard": 20,
    }
    return lambda **changes: Parameters(**sizes | changes)
