"""What is computed, and from what. A run is one solution and one simulation; equal ones are computed once."""

from dataclasses import replace
from typing import Any

from harepro.papers.mortgage.evidence import bank
from harepro.papers.mortgage.model import checks, runs
from harepro.papers.mortgage.model.fit import FITTED, Fit, fit
from harepro.papers.mortgage.model.moments import IncomeChange, Moments
from harepro.papers.mortgage.model.renter import Renter
from harepro.papers.mortgage.parameters import Parameters
from harepro.pipeline.declare import after, data, has, later, step, unscored
from harepro.pipeline.plan import Profile

BANK_FILE = "gn_strategic_latest.xls"


def bank_moments() -> bank.BankMoments:
    read = step("read bank moments", bank.read_bank_moments, data(BANK_FILE))
    if has(BANK_FILE):
        return read
    unscored("figure7.data", f"typed in; the full profile reads them from {BANK_FILE}")
    return step("bank moments", bank.typed_bank_moments)


def renter(p: Parameters, risk: float) -> Renter:
    """Of all that the runs vary, only transitory risk matters to renters."""
    theirs = replace(p, transitory_income_sd=risk, fix_owner_costs=False)  # so both readings share the step
    return step(f"renter with risk {risk}", runs.renter_with_room, theirs, cost=0.3)


def with_stigma(p: Parameters, name: str = "as configured", profile: Profile = "min", **changes: Any) -> runs.Run:
    variant = replace(p, **changes)
    return step(f"run {name}", runs.run, variant, renter(p, variant.transitory_income_sd), cost=4, profile=profile)


def without_stigma(p: Parameters, name: str = "baseline", **changes: Any) -> runs.Run:
    """The authors leave the boost out of these runs too."""
    return with_stigma(p, name, stigma=0.0, house_bust_boost=0.0, **changes)


def at_stigma(p: Parameters, stigma: float) -> runs.Run:
    return with_stigma(p, f"stigma {stigma}", "full", stigma=stigma)


def other_calibrations(p: Parameters) -> dict[str, runs.Run]:
    """Campbell and Cocco's, by their level of initial rates and of income risk."""
    low_risk = p.low_transitory_income_sd
    return {
        "hl": without_stigma(p, "hl", initial_rate_case=3, transitory_income_sd=low_risk),
        "lh": without_stigma(p, "lh", initial_rate_case=1),
        "ll": without_stigma(p, "ll", initial_rate_case=1, transitory_income_sd=low_risk),
    }


def reading(p: Parameters, name: str) -> list[runs.Run]:
    """The runs without stigma and with it, `as computed` or `as described`."""
    fixed = name == "as described"
    return [
        without_stigma(p, f"baseline {name}", fix_owner_costs=fixed),
        with_stigma(p, f"stigma {name}", fix_owner_costs=fixed),
    ]


def bars(run: runs.Run, stigma: float, reading: str = "") -> IncomeChange:
    """With a caveat on the bins that have too few exits."""
    change, name = run.moments.income_change, f"{reading} {'with' if stigma else 'without'} stigma".strip()
    return after(later(checks.check_bins, change, name), change)


def configured_bars(p: Parameters) -> IncomeChange:
    """The stigma is an estimate, and was fitted to the disclosed moments."""
    run, disclosed = with_stigma(p), later(bank.typed_bank_moments)
    ours = run.moments.income_change
    check = later(
        checks.check_estimate, later(fit, run, disclosed), ours.percent[0] - disclosed.percent[0], ours.error[0]
    )
    return after(check, bars(run, p.stigma))


def groups(run: runs.Run) -> Moments:
    """With a caveat on the groups that have too few households."""
    return after(later(checks.check_groups, run.moments), run.moments)


def fit_at(p: Parameters, stigma: float) -> Fit:
    run = at_stigma(p, stigma)
    check = later(checks.check_bins, run.moments.income_change, "with stigma", FITTED)
    return after(check, later(fit, run, bank_moments()))
