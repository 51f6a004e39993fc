"""What depends on age alone: wage growth and survival. Model ages t = 0..59 stand for ages 25 to 84."""

from pathlib import Path

import numpy as np

from harepro.datasets.tables import read_table
from harepro.numerics.arrays import Array
from harepro.numerics.portable import exp
from harepro.papers.pir.parameters import Parameters
from harepro.support.errors import InputError

AGES, RETIREMENT, FIRST_AGE = 60, 40, 25

#: The author's quartic fit to log SIPP wages, in powers of (age − 44)/10.
LOG_WAGE_PROFILE = (0.0661418537, 0.0178255863, -0.0436657799, 0.00792754883, 0.000353958622)


def growth_factors(working: Array) -> Array:
    """G_t at all ages from those of the working years. Retirement undoes all their growth at once."""
    return np.concatenate([working, [1 / working.prod()], np.ones(AGES - RETIREMENT - 1)])


def wage_growth(shift: float = 0.0) -> Array:
    """G_t of the SIPP wage profile, with `shift` added in every working year."""
    ages = np.arange(FIRST_AGE - 1, FIRST_AGE + RETIREMENT)
    log_wage = np.polynomial.polynomial.polyval((ages - 44) / 10, LOG_WAGE_PROFILE)
    return growth_factors(exp(np.diff(log_wage)) + shift)


def survival_rates(p: Parameters, life_table: Path | None = None) -> Array:
    """s_t: constant, or else the life table's mean over the sexes at age 26 + t."""
    if life_table is None:
        return np.full(AGES, p.survival)
    table = read_table(life_table, ["age", "male_D", "female_D"], sheet="data").drop_duplicates("age")
    deaths = table.set_index("age").reindex(FIRST_AGE + 1.0 + np.arange(AGES)).to_numpy().mean(axis=1)
    if not np.all((deaths > 0) & (deaths < 1)):
        raise InputError(f"{life_table.name} needs death rates between 0 and 1 at every age from 26 to 85")
    return 1 - deaths


def age_weights(survival: Array) -> Array:
    """μ_t, each age's share of the population."""
    alive = np.cumprod(survival)
    return alive / alive.sum()
