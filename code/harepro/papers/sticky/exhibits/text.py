"""The numbers that the paper gives only in its prose."""

import math

import numpy as np

from harepro.numerics.portable import log, power
from harepro.papers.sticky.model.dynamics import Panel, chi_at_longer_lag
from harepro.papers.sticky.model.economy import technology
from harepro.papers.sticky.model.household import Policy
from harepro.papers.sticky.model.simulation import Run, Series
from harepro.papers.sticky.model.stimulus import Outcome
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.results import Results, named
from harepro.publish.tables import Number, Row, Section, Table
from harepro.support.errors import ModelError

THREE_YEARS = 12
EXTRA_LAGS = (0, 4, 8)
#: Section -> id -> its label and decimals.
LAYOUT = {
    "Closed forms": {
        "dsge_discount_factor": ("Discount factor of the DSGE and the RA", 3),
        "signal_extraction_persistence": ("Persistence of growth under signal extraction", 2),
        "share_three_years_stale": ("Share of households three years out of date", 2),
    },
    "χ in the sticky SOE, by IV on all three regressors": {
        "forced_update.chi": (f"With an update at least every {THREE_YEARS} quarters", 3),
        **{f"extra_lag.q{extra}": (f"With {extra} more quarters of lag", 2) for extra in EXTRA_LAGS},
    },
    "Consumption under alternate beliefs, in percent above the baseline rule": {
        "alt_rule.mean": ("Mean", 4),
        "alt_rule.sd": ("Standard deviation", 4),
        "alt_rule.max": ("Maximum", 4),
        "alt_rule.min": ("Minimum", 4),
        "alt_rule.share_small": ("Percent of cases within ±0.05", 2),
    },
    "Stimulus, in percent of the transfer": {
        "recipient_gap": ("Spending of recipients less that of those paid a quarter later", 1)
    },
}


def table(groups: list[Results]) -> Table:
    numbers = {name: value for group in groups for name, value in group.items()}
    rows: list[Row | Section] = []
    for section, entries in LAYOUT.items():
        rows.append(Section(section))
        rows.extend([label, Number(numbers[f"text.{name}"], digits)] for name, (label, digits) in entries.items())
    return Table(["", "Value"], rows)


def closed_form_results(p: Parameters) -> Results:
    return {
        "text.dsge_discount_factor": technology(p).discount_factor,
        "text.share_three_years_stale": power(1 - p.update_probability, THREE_YEARS),
    }


def signal_extraction_results(p: Parameters) -> Results:
    """One less Muth's gain φ√(1 + φ²/4) − φ²/2, where φ = σ_Ψ/σ_Θ; rearranged so that σ_Θ may be zero."""
    signal, noise = p.aggregate_permanent_variance, p.aggregate_transitory_variance
    if not signal + noise:
        raise ModelError("with no aggregate shocks there is no signal to extract")
    gain = 2 * math.sqrt(signal) / (math.sqrt(signal) + math.sqrt(signal + 4 * noise))
    return {"text.signal_extraction_persistence": 1 - gain}


def forced_update_results(panel: Panel) -> Results:
    return {"text.forced_update.chi": panel["iv_all"]["chi"]}


def extra_lag_results(p: Parameters, sticky: Series) -> Results:
    return {f"text.extra_lag.q{extra}": chi_at_longer_lag(p, sticky, extra) for extra in EXTRA_LAGS}


def alternate_rule_results(baseline: Policy, alternate: Policy, run: Run) -> Results:
    """In every growth state, at the resources of the last quarter. Both rules give nothing at zero."""
    states, m = np.arange(len(baseline.resources))[:, None], run.last_resources[run.last_resources > 0]
    gap = 100 * log(alternate(states, m) / baseline(states, m))
    small = 100 * np.mean(np.abs(gap) < 0.05)
    numbers = {"mean": gap.mean(), "sd": gap.std(), "max": gap.max(), "min": gap.min(), "share_small": small}
    return named("text.alt_rule.{}", numbers)


def recipient_gap_results(outcome: Outcome) -> Results:
    """A quarter after the announcement, those who are paid now against those who will be paid next."""
    sticky = outcome.spending["sticky"]
    return {"text.recipient_gap": sticky[1][1] - sticky[2][1]}
