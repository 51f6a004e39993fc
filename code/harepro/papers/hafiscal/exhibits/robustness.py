"""Tables R.1 to R.8, Figures R.1 and R.2: the withdrawn robustness exercises, with the old figures beside them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from harepro.papers.hafiscal.evidence.robustness import VARIANTS
from harepro.papers.hafiscal.evidence.targets import MEDIAN_WEALTH
from harepro.papers.hafiscal.exhibits.common import ERRORS, GROUP_NAMES, POLICY_NAMES, SETTINGS, Effects, cell, reported
from harepro.papers.hafiscal.exhibits.steady_state import lorenz_figure
from harepro.papers.hafiscal.model.effects import Effect, basis_points
from harepro.papers.hafiscal.model.patience import Patience
from harepro.papers.hafiscal.model.sampling import Simulated
from harepro.papers.hafiscal.model.wealth import Summary
from harepro.papers.hafiscal.parameters import GROUPS
from harepro.pipeline.results import Results, named
from harepro.publish.figures import Figure
from harepro.publish.tables import Cell, Row, Section, Table

OLD = "The old figures come from an earlier version of the model, and are neither reproduced nor scored."
MEASURES = {
    "multiplier.with_ad": "Multiplier, with feedback",
    "basis_points.recession": "Basis points, no feedback",
    "basis_points.recession_ad": "Basis points, with feedback",
    "welfare.recession": "Welfare per dollar, no feedback",
    "welfare.recession_ad": "Welfare per dollar, with feedback",
}


@dataclass(frozen=True)
class Fit:
    splurge: float
    patience: Mapping[str, Patience]
    wealth: Summary


@dataclass(frozen=True)
class Outcome:
    #: By policy, at the usual sizes and with feedback.
    usual: Mapping[str, Effect]
    equal_cost: Effects

    def measures(self, policy: str) -> dict[str, Simulated]:
        out = {"multiplier.with_ad": self.usual[policy].multiplier}
        for mode in ("no_ad", "with_ad"):
            effect, normal = self.equal_cost[mode][policy], self.equal_cost["normal"][policy].total
            out |= {f"basis_points.{SETTINGS[mode]}": basis_points(effect, normal)}
            out |= {f"welfare.{SETTINGS[mode]}": effect.welfare}
        return out


def estimates(fits: Mapping[str, Fit]) -> Table:
    groups = list(next(iter(fits.values())).patience)
    rows: list[Row | Section] = []
    for key, fit in fits.items():
        variant = VARIANTS[key]
        now = [value for each in fit.patience.values() for value in (each.mean, each.spread)]
        rows += [Section(variant.label), ["This model", fit.splurge, *now]]
        if variant.old_patience:
            old = [value for group in groups for value in variant.old_patience[GROUPS.index(group)]]
            rows.append(["Old", variant.old_splurge, *old])
    return Table(
        ["", "ς", *["Mean β", "∇"] * len(groups)],
        rows,
        digits=3,
        spans=[("", 2), *((GROUP_NAMES[group], 2) for group in groups)],
        note="The baseline has the values in use; the rest are estimated in this run. The old estimates had a lower cap"
        f" on β, which often bound. {OLD}",
    )


def medians(fits: Mapping[str, Fit]) -> Table:
    groups = list(next(iter(fits.values())).patience)
    rows: list[Row] = [[VARIANTS[key].label, *fit.wealth.medians.values()] for key, fit in fits.items()]
    return Table(
        ["", *(GROUP_NAMES[group] for group in groups)],
        [["Target", *(MEDIAN_WEALTH[group] for group in groups)], *rows],
        note="Liquid wealth over quarterly permanent income, in percent. In the old appendix the fit failed at γ = 1:"
        " the dropouts' median was zero, and every college type sat at the cap.",
    )


def lorenz(fits: Mapping[str, Fit]) -> Figure:
    figure = lorenz_figure({VARIANTS[key].label: fit.wealth for key, fit in fits.items()}, None)
    return replace(figure, note=f"{figure.note} Each variant has its own estimates of the discount factors.")


def policies(outcomes: Mapping[str, Outcome]) -> Table:
    rows: list[Row | Section] = []
    for key, outcome in outcomes.items():
        variant, now = VARIANTS[key], [outcome.measures(policy) for policy in POLICY_NAMES]
        old = dict(zip(MEASURES, [variant.old_multipliers, *(variant.old_welfare or ())], strict=False))
        rows.append(Section(variant.label))
        for name, label in MEASURES.items():
            before: tuple[Cell, ...] = old.get(name) or (None,) * len(now)
            rows.append([label, *(cell(each[name]) for each in now), *before])
    return Table(
        ["", *POLICY_NAMES.values(), *POLICY_NAMES.values()],
        rows,
        digits=3,
        spans=[("", 1), ("This model", 3), ("Old", 3)],
        note="Both measures of welfare are for policies of equal cost. The first is the gain from acting in a recession"
        f" rather than in normal times, in basis points of consumption under log utility. {OLD} {ERRORS}",
    )


def fit_results(key: str, fit: Fit) -> Results:
    values = {"splurge": fit.splurge} | named("median.{}", fit.wealth.medians)
    for group, each in fit.patience.items():
        values |= {f"beta_mean.{group}": each.mean, f"beta_spread.{group}": each.spread}
    values |= {f"lorenz_p80.{group}": shares[-1] for group, shares in fit.wealth.lorenz.items()}
    return named(f"robustness.{key}.fit.{{}}", values)


def outcome_results(key: str, outcome: Outcome) -> Results:
    out: Results = {}
    for policy in POLICY_NAMES:
        for name, number in outcome.measures(policy).items():
            out |= reported(f"robustness.{key}.policy.{policy}.{name}", number)
    return out
