"""Discrete approximations of shocks."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from harepro.numerics.arrays import Array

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
    transition = [np.convolve(_binomial(on, stay), _binomial(switches - on, 1 - stay)) for on in range(states)]
    nodes = sd * math.sqrt(switches) * np.linspace(-1, 1, states)
    return MarkovChain(nodes, np.array(transition), _binomial(switches, 0.5))


def _binomial(trials: int, success: float) -> Array:
    return np.array([math.comb(trials, k) * success**k * (1 - success) ** (trials - k) for k in range(trials + 1)])


def equiprobable_lognormal(nodes: int, sd: float) -> Array:
    """The conditional means of `nodes` equally likely slices of a lognormal with mean one and log s.d. `sd`."""
    if sd == 0:
        return np.ones(nodes)
    cuts = scipy.special.ndtri(np.arange(nodes + 1) / nodes)
    return nodes * np.diff(scipy.special.ndtr(cuts - sd))


def stationary_distribution(transition: Array) -> Array:
    """The invariant distribution of a small chain with one recurrent class."""
    states = len(transition)
    return np.linalg.solve(np.eye(states) - transition.T + 1, np.ones(states))
