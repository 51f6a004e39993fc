"""Named random streams, which depend on no order of calls and no number of workers."""

import hashlib

import numpy as np

__all__ = ["stream"]


def stream(seed: int, *name: str | int) -> np.random.Generator:
    """The generator for one purpose, as in `stream(seed, "hafiscal", "employment", chunk)`."""
    label = hashlib.sha256("/".join(map(str, name)).encode()).digest()
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence([seed, int.from_bytes(label[:16], "little")])))
