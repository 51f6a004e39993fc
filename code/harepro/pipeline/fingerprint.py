"""Hashes of the primitive operations that results are built from. They should be the same on every host."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from harepro.numerics import portable
from harepro.numerics.arrays import Array
from harepro.numerics.products import matmul
from harepro.pipeline.host import library_versions
from harepro.support.compilation import kernel
from harepro.support.files import digest, json_bytes


def fingerprint() -> dict[str, str]:
    """Operation -> hash of its result on fixed inputs."""
    generator = np.random.Generator(np.random.PCG64(0))
    x = 0.01 + 8 * generator.random(100_003)
    matrix = generator.random((301, 301)) - 0.5
    probes = {
        "uniform draws": np.append(x, generator.integers(0, 1000, 1000)),
        "arithmetic": (x * 1.1 + 0.3) * x - np.sqrt(x) / (x + 0.7),
        "subnormal numbers": x * 1e-160 * 1e-160,
        "sum": np.array([x.sum(), *matrix.sum(axis=0), *matrix.sum(axis=1)]),
        "running sum": np.cumsum(x),
        "stable sort": np.argsort(np.floor(4 * x), kind="stable"),
        "compiled arithmetic": _arithmetic(x, np.empty_like(x)),
        "exp": portable.exp(x),
        "log": portable.log(x),
        "matrix times vector": matmul(matrix, x[:301]),
    }
    return _hashes(probes) | {"library versions": summary(library_versions())}


def wider_fingerprint(libraries: Mapping[str, str]) -> dict[str, str]:
    """For an author's paper, which may use these libraries, and routines that do differ between hosts."""
    x = 0.01 + 8 * np.random.Generator(np.random.PCG64(0)).random(90_000)
    matrix = x.reshape(300, 300)
    probes = {
        "numpy's functions": np.array([np.exp(x), np.log(x), x**-1.7, np.interp(x, np.sort(x), x)]),
        "the C library": np.array([[math.exp(each), math.log(each), each**0.36] for each in x[:20_000].tolist()]),
        "BLAS": np.array([matrix @ matrix, np.linalg.solve(matrix, matrix.T)]),
    }
    return fingerprint() | _hashes(probes) | {"the paper's libraries": summary(libraries)}


def _hashes(probes: Mapping[str, Any]) -> dict[str, str]:
    return {name: digest(np.ascontiguousarray(values).tobytes())[:16] for name, values in probes.items()}


def summary(hashes: Mapping[str, str]) -> str:
    """One short hash of a whole fingerprint."""
    return digest(json_bytes(dict(hashes)))[:16]


@kernel
def _arithmetic(x: Array, out: Array) -> Array:
    for i in range(x.size):
        out[i] = (x[i] * 1.1 + 0.3) * x[i] - math.sqrt(x[i]) / (x[i] + 0.7)
    return out
