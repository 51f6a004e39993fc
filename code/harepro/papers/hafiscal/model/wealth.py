"""Statistics of liquid wealth in the US steady state (sections 3.3.3 and 3.3.4), all in percent."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from harepro.numerics.arrays import Array
from harepro.papers.hafiscal.evidence.targets import PERCENTILES
from harepro.papers.hafiscal.model.cross_section import CrossSection, Wealth
from harepro.papers.hafiscal.parameters import Parameters

FRACTIONS = [percentile / 100 for percentile in PERCENTILES]


@dataclass(frozen=True)
class Summary:
    #: Of wealth over permanent income, by group.
    medians: dict[str, float]
    #: At `PERCENTILES`, for "all" and each group that saves.
    lorenz: dict[str, Array]
    group_shares: dict[str, float]
    #: Poorest first.
    quartile_shares: Array


def median_ratio(group: CrossSection, splurge: float) -> float:
    return 100 * (1 - splurge) * group.median_assets


def wealth_moments(group: CrossSection, splurge: float) -> Array:
    """What the estimation matches: the median ratio to permanent income, and the Lorenz curve of levels."""
    return np.append(median_ratio(group, splurge), group.wealth.share_of_poorest(FRACTIONS))


def summarise(p: Parameters, groups: Mapping[str, CrossSection], splurge: float) -> Summary:
    shares, parts = p.shares, {group: each.wealth for group, each in groups.items()}
    everyone = Wealth(
        np.concatenate([shares[group] * each.mass for group, each in parts.items()]),
        np.concatenate([shares[group] * each.total for group, each in parts.items()]),
        np.concatenate([each.log_mean for each in parts.values()]),
        np.concatenate([each.log_sd for each in parts.values()]),
    )
    savers = {group: each for group, each in parts.items() if each.total.size}
    return Summary(
        {group: median_ratio(each, splurge) for group, each in groups.items()},
        {group: each.share_of_poorest(FRACTIONS) for group, each in (savers | {"all": everyone}).items()},
        {group: 100 * shares[group] * each.total.sum() / everyone.total.sum() for group, each in parts.items()},
        np.diff(everyone.share_of_poorest([0.25, 0.5, 0.75]), prepend=0, append=100),
    )
