"""The generator for kernels, against numpy's own."""

import numpy as np
import pytest

from harepro.numerics import pcg


@pytest.mark.parametrize("seed", [0, 1, 55, 763607780, 2**31 - 2, 2**32 - 1])
def test_a_mixture_of_draws_is_numpys(seed):
    ours, numpys = pcg.generator(seed), np.random.default_rng(seed)
    assert pcg.for_numpy(ours) == numpys.bit_generator.state
    for size in [0, 1, 2, 3, 4, 5, 8, 9, 132, 1024, 1025] * 3:
        for limit in (7, 3 * 2**29, 2**31 - 1):  # the second rejects a quarter of its tries
            assert pcg.integer_below(ours, limit) == numpys.integers(limit)
        assert pcg.uniform(ours) == numpys.random()
        pcg.skip_permutation(ours, size)
        numpys.permutation(size)
        assert pcg.for_numpy(ours) == numpys.bit_generator.state
