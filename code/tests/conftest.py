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
