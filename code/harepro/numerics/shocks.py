"""Discrete approximations of shocks."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.linear_systems import solve
from harepro.numerics.portable import log, normal_cdf, normal_quantile, power
from harepro.numerics.products import convolve
from harepro.support.caveats import caveat

__all__ = ["MarkovChain", "equiprobable_lognormal", "rouwenhorst", "stationary_distribution"]


@dataclass(frozen=True)
class MarkovChain:
    nodes: Array
    #: transition[i, j] is the probability of going from state i to state j.
    transition: Array
    stationary: Array


def rouwenhorst(states: int, persistence: float, sd: float) -> MarkovChain:
    """Rouwenhorst's (1995) chain for an AR(1) with mean zero and *unconditional* standard deviation `sd`.

    The state counts how many of `states` − 1 independent switches are on; each stays put with probability (1 + ρ)/2.
    """
    switches, stay = states - 1, (1 + persistence) / 2
    transition = [convolve(_binomial(on, stay), _binomial(switches - on, 1 - stay)) for on in range(states)]
    nodes = sd * math.sqrt(switches) * np.linspace(-1, 1, states)
    return MarkovChain(nodes, np.array(transition), _binomial(switches, 0.5))


def _binomial(trials: int, success: float) -> Array:
    k = np.arange(trials + 1)
    ways = np.array([float(math.comb(trials, each)) for each in range(trials + 1)])
    return ways * power(success, k) * power(1 - success, trials - k)


def equiprobable_lognormal(nodes: int, sd: float) -> Array:
    """The conditional means of `nodes` equally likely slices of a lognormal with mean one and log s.d. `sd`."""
    return np.ones(nodes) if sd == 0 else _slice_means(nodes, float(sd)).copy()


def check_nodes(nodes: int, parameter: str) -> None:
    """Slices' means lose the variance within them: a tenth with five nodes, and over a third with two."""
    if (lost := 1 - log(equiprobable_lognormal(nodes, 0.1)).var() / 0.01) > 0.25:
        caveat(parameter, lost, f"{parameter}={nodes} loses {lost:.0%} of the shocks' variance: raise it")


@lru_cache(maxsize=256)
def _slice_means(nodes: int, sd: float) -> Array:
    return nodes * np.diff(normal_cdf(_normal_cuts(nodes) - sd))


@lru_cache(maxsize=16)
def _normal_cuts(nodes: int) -> Array:
    return normal_quantile(np.arange(nodes + 1) / nodes)


def stationary_distribution(transition: Array) -> Array:
    """The invariant distribution of a small chain with one recurrent class."""
    states = len(transition)
    return solve(np.eye(states) - transition.T + 1, np.ones(states))
