"""Published estimates of habit persistence (Figure 1), from Havranek, Rusnak and Sokolova (2017)."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from harepro.datasets.tables import read_table
from harepro.numerics.arrays import Array
from harepro.support.errors import InputError

HABIT_BINS = range(-10, 16)
HABIT_BIN_WIDTH = 0.1


@dataclass(frozen=True)
class Habits:
    """The estimates that come with a standard error, from `macro` and from `micro` studies."""

    estimates: dict[str, Array]

    def shown(self, level: str) -> Array:
        values = self.estimates[level]
        return values[(values >= -1) & (values <= 1.5)]

    def counts(self, level: str) -> Array:
        # Many estimates lie on the edge of a bin, where multiplying by 10 would round differently.
        bins = np.floor(self.shown(level) / HABIT_BIN_WIDTH + 0.5).astype(int)
        return np.bincount(bins - HABIT_BINS.start, minlength=len(HABIT_BINS))


def read_habits(path: Path) -> Habits:
    table = read_table(path, ["habit", "se", "micro"], gaps=True).dropna()
    habits = Habits(
        {level: table["habit"][table["micro"] == k].to_numpy() for k, level in enumerate(("macro", "micro"))}
    )
    if not (table["micro"].isin((0, 1)).all() and habits.shown("macro").size and habits.shown("micro").size):
        raise InputError(f"{path.name} needs estimates from -1 to 1.5 with micro = 0 and with micro = 1, and no other")
    return habits
