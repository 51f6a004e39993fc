"""The solutions and simulations, and the bank data."""

from dataclasses import dataclass, field, replace
from typing import Any

from harepro.papers.mortgage import exhibits as show
from harepro.papers.mortgage.evidence import bank as evidence
from harepro.papers.mortgage.model.renter import Renter, solve_renter
from harepro.papers.mortgage.model.runs import Run, run
from harepro.papers.mortgage.parameters import Parameters
from harepro.pipeline.plan import Plan
from harepro.pipeline.steps import Step

BANK_FILE = "gn_strategic_latest.xls"


@dataclass(frozen=True)
class Runs:
    """Declares each distinct run once, under the first name by which it is asked for."""

    plan: Plan
    p: Parameters
    renters: dict[float, Step[Renter]] = field(default_factory=dict)
    declared: dict[Parameters, Step[Run]] = field(default_factory=dict)

    def renter(self, risk: float) -> Step[Renter]:
        """Of all that the runs vary, only transitory risk matters to renters."""
        if risk not in self.renters:
            variant = replace(self.p, transitory_income_sd=risk)
            self.renters[risk] = self.plan.step(f"renter with risk {risk}", solve_renter, variant, cost=0.6)
        return self.renters[risk]

    def with_stigma(self, name: str, **changes: Any) -> Step[Run]:
        variant = replace(self.p, **changes)
        if variant not in self.declared:
            renter = self.renter(variant.transitory_income_sd)
            self.declared[variant] = self.plan.step(f"run {name}", run, variant, renter, cost=9)
        return self.declared[variant]

    def without_stigma(self, name: str, **changes: Any) -> Step[Run]:
        """The authors leave the boost out of these runs too."""
        return self.with_stigma(name, stigma=0.0, house_bust_boost=0.0, **changes)

    @property
    def baseline(self) -> Step[Run]:
        return self.without_stigma("baseline")

    @property
    def configured(self) -> Step[Run]:
        return self.with_stigma("as configured")


def declare_model(plan: Plan, p: Parameters) -> Runs:
    runs, part = Runs(plan, p), show.solution
    plan.results("process", part.process_results, p)
    plan.results("loan", part.loan_results, p)
    plan.results("solution.*.*.*.*.*.*.*.renter_*", part.renter_results, p, runs.renter(p.transitory_income_sd))
    for prefix, name, step in (("solution", "run", runs.configured), ("solution_no_stigma", "baseline", runs.baseline)):
        ids = [f"{prefix}.*.*.*.*.*.*.*.owner_*", f"{prefix}.*.*.*.*.exit_count"]
        plan.results(ids, part.owner_results, p, prefix, step)
        plan.results(name, part.simulation_results, name, step)
    return runs


def declare_evidence(plan: Plan) -> Step[evidence.BankMoments]:
    if plan.has(BANK_FILE):
        data = plan.step("read bank moments", evidence.read_bank_moments, plan.data(BANK_FILE))
    else:
        data = plan.step("bank moments", evidence.typed_bank_moments)
        plan.unscored("figure7.data", f"typed in; the full profile reads them from {BANK_FILE}")
    plan.results("figure7.data", show.income_change.data_results, data)
    return data
