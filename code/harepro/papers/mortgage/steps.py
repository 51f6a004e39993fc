"""What is computed, and from what. A run is one solution and one simulation; equal ones are computed once."""

from dataclasses import replace
from typing import Any

from harepro.papers.mortgage.evidence import bank
from harepro.papers.mortgage.model import runs
from harepro.papers.mortgage.model.renter import Renter, solve_renter
from harepro.papers.mortgage.parameters import Parameters
from harepro.pipeline.declare import data, has, step, unscored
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
    return step(f"renter with risk {risk}", solve_renter, replace(p, transitory_income_sd=risk), cost=0.6)


def with_stigma(p: Parameters, name: str = "as configured", profile: Profile = "min", **changes: Any) -> runs.Run:
    variant = replace(p, **changes)
    return step(f"run {name}", runs.run, variant, renter(p, variant.transitory_income_sd), cost=9, profile=profile)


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
