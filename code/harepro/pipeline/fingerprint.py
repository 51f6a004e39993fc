"""Hashes of primitive operations: where they equal the reference host's, every result does."""

import math
from collections.abc import Mapping

import numpy as np
import scipy

from harepro.numerics.arrays import Array
from harepro.pipeline.host import library_versions
from harepro.support.compilation import kernel
from harepro.support.files import digest, json_bytes

__all__: list[str] = []


def fingerprint() -> dict[str, str]:
    """Operation -> hash of its result on fixed inputs."""
    generator = np.random.Generator(np.random.PCG64(0))
    x = 0.01 + 8 * generator.random(100_003)
    matrix = generator.random((601, 601)) - 0.5  # large enough for OpenBLAS to work in blocks
    spectrum = np.fft.fft(x[:8192])
    probes = {
        "sum": np.array([x.sum(), *matrix.sum(axis=0), *matrix.sum(axis=1)]),
        "einsum": np.einsum("ij,ij->i", matrix, matrix),
        "fft": spectrum,
        "complex product": spectrum * spectrum[::-1],
        "exp": np.exp(x),
        "log": np.log(x),
        "power": x**-1.7,
        "arctan": np.arctan2(x, x[::-1]),
        "normal draws": generator.standard_normal(100_000),
        "sort with ties": np.argsort(np.floor(4 * x)),
        "special functions": np.array([scipy.special.ndtr(x - 4), scipy.special.gammaln(x)]),
        "matrix product": matrix @ (matrix + 1),
        "matrix times vector": np.append(matrix @ x[:601], x @ x),
        "solve": np.linalg.solve(matrix, x[:601]),
        "LU": scipy.linalg.lu_factor(matrix)[0],
        "compiled arithmetic": _arithmetic(x, np.empty_like(x)),
        "compiled exp, log, power": _transcendental(x, np.empty_like(x)),
    }
    hashes = {name: digest(np.ascontiguousarray(values).tobytes()) for name, values in probes.items()}
    hashes["library versions"] = digest(json_bytes(library_versions()))
    return {name: value[:16] for name, value in hashes.items()}


def summary(hashes: Mapping[str, str]) -> str:
    """One short hash of a whole fingerprint."""
    return digest(json_bytes(dict(hashes)))[:16]


@kernel
def _arithmetic(x: Array, out: Array) -> Array:
    for i in range(x.size):
        out[i] = (x[i] * 1.1 + 0.3) * x[i] - math.sqrt(x[i]) / (x[i] + 0.7)
    return out


@kernel
def _transcendental(x: Array, out: Array) -> Array:
    for i in range(x.size):
        out[i] = math.exp(-x[i]) * math.log(x[i]) * x[i] ** -1.7
    return out
