"""Whether a run stands for the model: grids that hold it, a sample large enough, and a stigma that still fits."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from harepro.numerics.arrays import Indices
from harepro.numerics.portable import power
from harepro.papers.mortgage.model.economy import RATE_STATES, Economy
from harepro.papers.mortgage.model.edges import Edges
from harepro.papers.mortgage.model.moments import BIN_LABELS, GROUP_LABELS, IncomeChange, Moments
from harepro.papers.mortgage.parameters import Parameters
from harepro.support.caveats import NoAnswerError, caveat

if TYPE_CHECKING:
    from harepro.papers.mortgage.model.fit import Fit

#: Of households, those that may come near the top of a grid. At a tenth the bars move by 2 points, at a quarter by 5.
MOST_AT_TOP = 0.05
#: ū is off by about three times the share of cash that is lost.
MOST_LOST = 0.013
#: At 0.005 of years the share that defaults is 6% too high, and at 0.06 by a quarter.
MOST_AT_FLOOR = 0.01
#: Where 8% of renters are topped up, a tenth of least_cash makes their values four to six times as low.
MOST_RESCUED = 0.05
#: With fewer clusters a standard error is itself unreliable. The authors' own sample has 60 in its thinnest bin.
FEWEST_PATHS = 30
#: The authors' smallest sample, where the share that defaults has an error of an eighth.
SMALLEST_SAMPLE = 800


def check_steps(p: Parameters) -> None:
    """At γ = 2 a step of 0.14 moves a bar by 5 points. Splines ring more with γ: 0.07 serves at 4, and 0.035 at 5."""
    for grid, most in {"cash": min(0.1, 5 / power(p.risk_aversion, 3)), "consumption": 0.1}.items():
        if (size := getattr(p, f"{grid}_log_step") / most) > 1:
            remedy = f"lower {grid}_log_step below {most:.2g} and raise {grid}_points to match"
            message = f"the {grid} grid is {size:.2g} times too coarse for a risk aversion of {p.risk_aversion:g}"
            caveat(f"{grid} step", size, f"{message}: {remedy}")


def check_edges(p: Parameters, met: Edges) -> None:
    if met.cash > MOST_AT_TOP:
        message = f"{met.cash:.0%} of households expect to reach the top of the cash grid, above which cash is lost"
        leverage = max(Parameters.loan_to_income / p.loan_to_income, 1)  # bars are shares of the payment
        caveat("top of cash", met.cash * leverage, f"{message}: raise cash_points")
    if met.lost > MOST_LOST:
        caveat("lost cash", met.lost, f"{met.lost:.1%} of peak wealth is lost above the cash grid: raise cash_points")
    if met.consumption > MOST_AT_TOP:
        message = f"{met.consumption:.0%} of households reach the top of the consumption grid"
        caveat("top of consumption", met.consumption, f"{message}: raise consumption_points")
    if met.floor > MOST_AT_FLOOR:
        message = f"in {met.floor:.0%} of years households choose the least consumption that the grid has"
        caveat("least consumption", met.floor, f"{message}: lower least_cash, and add points to keep the grids' tops")
    if met.rescued > MOST_RESCUED:
        message = f"{met.rescued:.0%} of households expect to run out of cash as renters and be topped up for free"
        caveat("topped up", met.rescued, f"{message}, so values rest on least_cash: lower loan_to_income")


def check_rent(economy: Economy) -> None:
    if (share := economy.rent(1, 0, RATE_STATES).mean() / economy.house_size) < -0.001:
        message = f"expected gains outweigh the cost of a house, so mean rent is {share:.1%} of its value"
        caveat("negative rent", share, f"{message}: raise rent_premium")


def check_boost(economy: Economy) -> None:
    """The chance of a rise cannot fall below zero. In the long run the rate states are equally likely."""
    boost = economy.p.house_bust_boost
    applied = (economy.rate_transition * np.minimum(economy.house_rises, boost)).sum(axis=1).mean()
    if applied < 0.98 * boost:
        message = f"a fall in house prices is at most certain, so the boost averages {applied:.2f} and not {boost:g}"
        caveat("capped boost", 1 - applied / boost, f"{message}: lower house_bust_boost")


def check_sample(p: Parameters) -> None:
    if (paths := p.aggregate_paths * p.repetitions) < SMALLEST_SAMPLE:
        message = f"with {paths} paths of prices, shares of households have errors of up to {0.5 / np.sqrt(paths):.0%}"
        caveat("few paths", SMALLEST_SAMPLE / paths, f"{message}: raise repetitions or aggregate_paths")


def check_bins(bars: IncomeChange, run: str, bins: slice = slice(None)) -> None:
    _check_paths(f"exits {run}", "the bin", BIN_LABELS[bins], bars.clusters[bins])


def check_groups(moments: Moments) -> None:
    _check_paths("households", "the group", [each.lower() for each in GROUP_LABELS], np.array(moments.clusters))


def _check_paths(whom: str, kind: str, labels: Sequence[str], paths: Indices) -> None:
    if empty := [label for label, count in zip(labels, paths, strict=True) if not count]:
        message = f"there are no {whom} in {kind} {' or '.join(empty)}, so that has no number"
        caveat(f"no {whom}", len(empty), f"{message}: raise repetitions, if the model has any")
    if thin := [f"{label} ({count})" for label, count in zip(labels, paths, strict=True) if 0 < count < FEWEST_PATHS]:
        message = f"{whom} in {kind} {' and '.join(thin)} are on too few paths of prices for a mean or its error"
        caveat(f"few {whom}", len(thin), f"{message}: raise repetitions")


def lifetime_value(moments: Moments) -> float:
    """ū, where it can price a stigma."""
    if np.isnan(moments.initial_value):
        raise NoAnswerError(
            "every owner has to move, so the stigma has no cost to be measured by: lower move_probability"
        )
    if moments.initial_value >= 0:
        raise NoAnswerError(
            "lifetime value is not negative, as all utility is: lower cash_log_step and raise cash_points"
        )
    return moments.initial_value


def check_estimate(fit: "Fit", first_gap: float = 0.0, first_error: float = 0.0) -> None:
    """The bars' gap to the data is 11 points at the authors' estimate; 45 is half of the data's drop.

    The first bar is not among those fitted, but the paper's matches the data too.
    """
    gap = max(fit.gap if fit.loss > 4 * fit.error else 0, abs(first_gap) if abs(first_gap) > 4 * first_error else 0)
    if (stigma := fit.stigma) == Parameters.stigma and gap > 45:
        message = f"stigma={stigma:g} utils was fitted at the paper's values, and misses the data by {gap:.0f} points"
        caveat("stale stigma", gap, f"{message}: set stigma to what best_stigma finds among wider stigma_candidates")


def check_candidates(gaps: dict[float, float]) -> None:
    """Of each candidate, its gap to the data. The best should have a neighbour on either side."""
    stigmas = sorted(stigma for stigma, gap in gaps.items() if np.isfinite(gap))
    if len(stigmas) > 1 and (best := min(stigmas, key=gaps.__getitem__)) in {stigmas[0], stigmas[-1]} - {0}:
        end, neighbour = ("least", stigmas[1]) if best == stigmas[0] else ("largest", stigmas[-2])
        gain = gaps[neighbour] - gaps[best]
        message = f"the best stigma is the {end} candidate, and {gain:.2g} points closer to the data than the next"
        caveat("best at the edge", gain, f"{message}: extend stigma_candidates")
