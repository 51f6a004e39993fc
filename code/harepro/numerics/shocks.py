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
from harepro.support.errors import InputError

__all__ = ["MarkovChain", "equiprobable_lognormal", "rouwenhorst", "stationary_distribution", "tauchen"]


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


def tauchen(states: int, persistence: float, sd: float, width: float = 3.0) -> MarkovChain:
    """Tauchen's (1986) chain for the same AR(1), on evenly spaced nodes within ± `width` times `sd`.

    Each node takes the probability of the values that are nearest to it.
    """
    if not (states >= 2 and -1 < persistence < 1 and width > 0):
        raise InputError("Tauchen's chain needs two states or more, a persistence between -1 and 1, and a width")
    nodes = np.linspace(-width, width, states)
    shocks = ((nodes[1:] + nodes[:-1]) / 2 - persistence * nodes[:, None]) / math.sqrt(1 - persistence * persistence)
    transition = np.diff(normal_cdf(shocks), prepend=0.0, append=1.0)
    return MarkovChain(sd * nodes, transition, stationary_distribution(transition))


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
