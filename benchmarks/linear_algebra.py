"""The portable product and solve beside OpenBLAS's: `.venv/bin/python benchmarks/linear_algebra.py`.

Both run in this process on one thread, in turns, and must agree before they are timed. A time is the least CPU time of
as many turns as fit in a few seconds. OpenBLAS uses the kernel that the environment gives it, which is printed: to
compare with another, set or unset OPENBLAS_CORETYPE for this command.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import time
from collections.abc import Callable

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.linear_systems import solve
from harepro.numerics.products import matmul
from harepro.numerics.streams import stream

SIZES, SECONDS = (300, 1000, 2000), 5

Routine = Callable[[Array, Array], Array]


def compare(name: str, ours: Routine, theirs: Routine, a: Array, b: Array) -> None:
    expected = theirs(a, b)
    if np.abs(ours(a, b) - expected).max() > 1e-9 * np.abs(expected).max():
        raise SystemExit(f"{name}: the results disagree")
    times = np.empty((0, 2))
    while times.sum() < SECONDS:
        times = np.vstack([times, [seconds(each, a, b) for each in (ours, theirs)]])
    mine, other = 1000 * times.min(axis=0)
    print(f"{name:10}{len(a):6}{mine:11.2f}{other:14.2f}{mine / other:8.2f}")


def seconds(routine: Routine, a: Array, b: Array) -> float:
    start = time.process_time()
    routine(a, b)
    return time.process_time() - start


if __name__ == "__main__":
    print("OPENBLAS_CORETYPE is", os.environ.get("OPENBLAS_CORETYPE", "not set, so OpenBLAS chooses its best kernel"))
    print(f"{'':10}{'n':>6}{'ours, ms':>11}{'OpenBLAS, ms':>14}{'ratio':>8}")
    for size in SIZES:
        first, second = stream(0, "benchmark", size).random((2, size, size)) - 0.5
        compare("product", matmul, np.matmul, first, second)
        compare("LU solve", solve, np.linalg.solve, first, second[0])
