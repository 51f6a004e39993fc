"""Products and solves equal the textbook's loops bit for bit, and agree with BLAS."""

import os
import platform
import subprocess
import sys

import numpy as np
import pytest
import scipy

from harepro.numerics.banded import Banded
from harepro.numerics.linear_systems import LU, least_squares, solve
from harepro.numerics.products import convolve, dot, matmul, matrix_power, norm, sparse_matrix
from harepro.numerics.streams import stream
from harepro.support.errors import ModelError


def drawn(*shape, name="a"):
    """Of sizes far apart, so that another order of adding would show."""
    random = stream(0, name, *shape)
    return (random.random(shape) - 0.5) * 2.0 ** random.integers(-8, 8, shape)


def textbook_product(a, b):
    total = np.zeros((len(a), b.shape[1]))
    for k in range(len(b)):
        total += np.outer(a[:, k], b[k])
    return total


def textbook_dot(x, y):
    terms, whole, sums = x * y, x.size - x.size % 16, np.zeros(16)
    for start in range(0, whole, 16):
        sums += terms[start : start + 16]
    for half in (8, 4, 2, 1):
        sums = sums[:half] + sums[half:]
    return np.cumsum([sums[0], *terms[whole:]])[-1]


def textbook_solve(matrix, right):
    a, x = matrix.copy(), right.reshape(len(right), -1).copy()
    for k in range(len(a)):
        best = k + np.abs(a[k:, k]).argmax()
        a[[k, best]], x[[k, best]] = a[[best, k]], x[[best, k]]
        factors = a[k + 1 :, k] / a[k, k]
        a[k + 1 :] -= np.outer(factors, a[k])
        x[k + 1 :] -= np.outer(factors, x[k])
    for k in reversed(range(len(a))):
        x[k] /= a[k, k]
        x[:k] -= np.outer(a[:k, k], x[k])
    return x.reshape(right.shape)


def same_bits(first, second):
    return first.shape == second.shape and first.tobytes() == second.tobytes()


@pytest.mark.parametrize(
    ("rows", "terms", "columns"),
    [
        (1, 1, 1),
        (3, 40, 5),
        (40, 3, 70),
        (12, 12, 1),
        (12, 256, 32),
        (13, 257, 33),
        (61, 600, 531),
        (0, 20, 4),
        (14, 0, 3),
    ],
)
def test_a_product_is_the_textbooks_in_any_layout(rows, terms, columns):
    a, b = drawn(rows, terms), drawn(terms, columns, name="b")
    expected, frozen = textbook_product(a, b), b.copy()
    frozen.flags.writeable = False
    for left, right in [(a, frozen), (np.asfortranarray(a), np.asfortranarray(b)), (a, np.repeat(b, 2, 1)[:, ::2])]:
        assert same_bits(matmul(left, right), expected)
    assert all(same_bits(matmul(row, b), each) for row, each in zip(a[:2], expected, strict=False))
    assert expected == pytest.approx(a @ b, abs=1e-9)


@pytest.mark.parametrize("size", [0, 1, 15, 16, 17, 100, 4099])
def test_a_dot_product_has_sixteen_running_sums(size):
    a, x = drawn(3, size), drawn(size)
    assert dot(a[0], x) == textbook_dot(a[0], x) == pytest.approx(a[0] @ x)
    assert matmul(np.asfortranarray(a), x).tolist() == [textbook_dot(row, x) for row in a]
    assert norm(a) == pytest.approx(np.linalg.norm(a))


@pytest.mark.parametrize(
    ("size", "sides"), [(1, ()), (2, (3,)), (32, ()), (33, (2,)), (97, (70,)), (601, ()), (601, (35,))]
)
def test_a_solve_is_the_textbooks(size, sides):
    a, b = drawn(size, size), drawn(size, *sides, name="b")
    before = a.copy(), b.copy()
    assert same_bits(solve(np.asfortranarray(a), b), textbook_solve(a, b))
    assert solve(a, b) == pytest.approx(np.linalg.solve(a, b), rel=1e-6, abs=1e-9)
    assert same_bits(a, before[0]) and same_bits(b, before[1])


def test_narrower_registers_give_the_same_bits():
    if platform.machine() != "x86_64":
        pytest.skip("needs x86-64, whose oldest registers every such processor has")
    code = (
        "import sys, numpy as np; from harepro.numerics import linear_systems, products, streams\n"
        "a = streams.stream(0).random((299, 299)); x = linear_systems.solve(products.matmul(a, a.T), a)\n"
        "sys.stdout.buffer.write(products.matmul(x, a[0]).tobytes())"
    )
    oldest = os.environ | {"NUMBA_CPU_NAME": "x86-64", "NUMBA_CPU_FEATURES": "+sse2"}
    a = stream(0).random((299, 299))
    expected = matmul(solve(matmul(a, a.T), a), a[0])
    assert subprocess.check_output([sys.executable, "-c", code], env=oldest) == expected.tobytes()


def test_determinants_singular_matrices_and_wrong_shapes():
    for size in range(1, 6):
        assert LU.of(drawn(size, size)).determinant == pytest.approx(np.linalg.det(drawn(size, size)))
    with pytest.raises(ModelError, match="no unique solution"):
        solve([[1, 2], [2, 4]], [1, 1])
    for wrong in (matmul, solve, dot, convolve):
        with pytest.raises(ValueError, match="shape"):
            wrong(np.ones((3, 3)), np.ones(4))
    with pytest.raises(TypeError):
        matmul(np.eye(2) * 1j, np.eye(2))


def test_sparse_products_add_in_the_same_order():
    a, b = drawn(30, 20) * (drawn(30, 20, name="kept") > 0), drawn(20, 7)
    rows, columns = np.nonzero(a)
    halves = sparse_matrix(
        np.tile(rows[::-1], 2), np.tile(columns[::-1], 2), np.tile(a[rows, columns][::-1] / 2, 2), a.shape
    )
    assert same_bits(matmul(halves, b), textbook_product(a, b))
    assert same_bits(matmul(halves, b[:, 0]), textbook_product(a, b)[:, 0])
    assert same_bits(matmul(b.T, halves.T), textbook_product(b.T, a.T))


@pytest.mark.parametrize("sides", [(), (5,)])
def test_a_banded_system_with_zeros_on_its_diagonal(sides):
    band = np.triu(np.tril(drawn(40, 40), 2), -3) * (1 - np.eye(40))
    order, right = stream(0, "order").permutation(40), drawn(40, *sides)
    a = band[np.ix_(np.argsort(order), np.argsort(order))]
    system = Banded.of(scipy.sparse.csr_array(a), order)
    assert system.below == 3 and system.solve(right) == pytest.approx(np.linalg.solve(a, right), rel=1e-6)
    with pytest.raises(ModelError):
        Banded.of(scipy.sparse.csr_array(a * (np.arange(40) != 7)), order).solve(right)


def test_convolutions_powers_and_least_squares_agree_with_numpy():
    x, a = drawn(9), stream(0, "a").random((4, 9))
    assert convolve(x, a[0, :4]) == pytest.approx(np.convolve(x, a[0, :4]))
    for exponent in (0, 1, 6, 13):
        assert matrix_power(a[:, :4], exponent) == pytest.approx(np.linalg.matrix_power(a[:, :4], exponent))
    expected = np.linalg.lstsq(a.T, x)[0]
    assert least_squares(np.vstack([a[1] + a[2], a]), x) == pytest.approx([0, *expected])
