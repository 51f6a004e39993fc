"""Shared fixtures, and the settings under which every test runs."""

import os
from pathlib import Path

import pytest
from hypothesis import settings

# Kernels are tested with numba's bounds checks on. Commands that the tests start run as a user's would.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def data_file():
    """`data_file("ikc/shiw2010.csv")` is its path in the data folder or a mirror folder; or the test skips."""
    folders = [ROOT / "data", *(Path(each).resolve() for each in [os.environ.get("HAREPRO_DATA_MIRROR")] if each)]

    def find(name):
        for folder in folders:
            if (folder / name).is_file():
                return folder / name
        return pytest.skip(f"needs {name}: run `make data`")

    return find


@pytest.fixture(scope="session")
def computed():
    """`computed(plan, "table4", ...)` is the results under those ids, computed here and now."""
    from harepro.pipeline.selection import checked_numbers, select
    from harepro.pipeline.steps import Step

    def compute(plan, *only):
        outputs = [output for output, _ in select(plan, only, lambda file: None).chosen if output.title is None]
        values = Step(plan.paper, "all", list, ([output.step for output in outputs],), {}, 0).compute()
        results = {}
        for output, numbers in zip(outputs, values, strict=True):
            results |= checked_numbers(output, numbers, results)
        return results

    return compute
