"""The numbers that the paper gives only in its prose."""

import math

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.portable import log, power
from harepro.papers.sticky import steps
from harepro.papers.sticky.model.dynamics import chi_at_longer_lag
from harepro.papers.sticky.model.economy import technology
from harepro.papers.sticky.model.household import Policy
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.declare import exhibit, later, step
from harepro.publish.tables import Number, Row, Section, Table
from harepro.support.caveats import NoAnswerError


@exhibit("Numbers in the text")
def text(p: Parameters) -> Table:
    def row(label: str, value: float, digits: int, name: str) -> Row:
        return [label, Number(value, digits, id=f"text.{name}")]

    persistence, stale = step("signal extraction", _persistence, p), power(1 - p.update_probability, steps.THREE_YEARS)
    forced = steps.regress(p, "soe forced", {"sticky": steps.forced_run(p).series})["sticky"]["iv_all"]["chi"]
    sticky = steps.series(p, "soe", "sticky")
    lagged = {lag: step(f"regress soe sticky lag {lag}", chi_at_longer_lag, p, sticky, lag) for lag in (0, 4, 8)}
    gap = later(_percent_gap, steps.policy(p), steps.alternate_policy(p), steps.alternate_run(p).last_resources)
    # A quarter after the announcement, those who are paid now against those who will be paid next.
    paid_now, paid_next = (steps.all_types(p).spending["sticky"][lead][1] for lead in (1, 2))
    after_notice = steps.all_types(p).spending["sticky"][3][3]
    rows: list[Row | Section] = [
        Section("Closed forms"),
        row("Discount factor of the DSGE and the RA", technology(p).discount_factor, 3, "dsge_discount_factor"),
        row("Persistence of growth under signal extraction", persistence, 2, "signal_extraction_persistence"),
        row("Share of households three years out of date", stale, 2, "share_three_years_stale"),
        Section("χ in the sticky SOE, by IV on all three regressors"),
        row(f"With an update at least every {steps.THREE_YEARS} quarters", forced, 3, "forced_update.chi"),
        *(row(f"With {lag} more quarters of lag", chi, 2, f"extra_lag.q{lag}") for lag, chi in lagged.items()),
        Section("Consumption under alternate beliefs, in percent above the baseline rule"),
        row("Mean", gap.mean(), 4, "alt_rule.mean"),
        row("Standard deviation", gap.std(), 4, "alt_rule.sd"),
        row("Maximum", gap.max(), 4, "alt_rule.max"),
        row("Minimum", gap.min(), 4, "alt_rule.min"),
        row("Largest in size", abs(gap).max(), 2, "alt_rule.largest"),
        row("Percent of cases within ±0.05", 100 * later(np.less, abs(gap), 0.05).mean(), 2, "alt_rule.share_small"),
        Section("Stimulus, in percent of the transfer"),
        row("Spending of recipients less that of those paid a quarter later", paid_now - paid_next, 1, "recipient_gap"),
        row("Spending on receipt, after three quarters' notice", after_notice, 1, "long_notice"),
    ]
    return Table(["", "Value"], rows)


def _persistence(p: Parameters) -> float:
    """One less Muth's gain φ√(1 + φ²/4) − φ²/2, where φ = σ_Ψ/σ_Θ; rearranged so that σ_Θ may be zero."""
    signal, noise = p.aggregate_permanent_variance, p.aggregate_transitory_variance
    if not signal + noise:
        raise NoAnswerError("there is no signal to extract: raise aggregate_permanent_variance")
    return 1 - 2 * math.sqrt(signal) / (math.sqrt(signal) + math.sqrt(signal + 4 * noise))


def _percent_gap(baseline: Policy, alternate: Policy, resources: Array) -> Array:
    """In every growth state. Both rules give nothing at zero."""
    states, m = np.arange(len(baseline.resources))[:, None], resources[resources > 0]
    return 100 * log(alternate(states, m) / baseline(states, m))
