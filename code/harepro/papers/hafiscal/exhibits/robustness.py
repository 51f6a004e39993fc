"""Tables R.1 to R.8, Figures R.1 and R.2: the withdrawn robustness exercises, with the old figures beside them."""

from collections.abc import Sequence

from harepro.papers.hafiscal import steps
from harepro.papers.hafiscal.evidence.robustness import VARIANTS
from harepro.papers.hafiscal.evidence.targets import MEDIAN_WEALTH, PERCENTILES
from harepro.papers.hafiscal.exhibits.common import ERRORS, FEEDBACK, GROUP_NAMES, POLICY_NAMES, SETTINGS, cell
from harepro.papers.hafiscal.exhibits.steady_state import LORENZ_NOTE, lorenz_panel
from harepro.papers.hafiscal.model.effects import basis_points
from harepro.papers.hafiscal.model.sampling import Simulated
from harepro.papers.hafiscal.parameters import GROUPS, Parameters
from harepro.pipeline.declare import exhibit, later
from harepro.publish.figures import Figure, Points
from harepro.publish.tables import Number, Row, Section, Table

RATES, RISK_AVERSIONS = ("low_rate", "baseline", "high_rate"), ("log_utility", "baseline", "high_risk_aversion")
BENEFITS, RECESSIONS = ("baseline", "low_benefits"), ("baseline", "short_recession", "strong_ad")
OLD = "The old figures come from an earlier version of the model, and are neither reproduced nor scored."
MEASURES = {
    "multiplier.with_ad": "Multiplier, with feedback",
    "basis_points.recession": "Basis points, no feedback",
    "basis_points.recession_ad": "Basis points, with feedback",
    "welfare.recession": "Welfare per dollar, no feedback",
    "welfare.recession_ad": "Welfare per dollar, with feedback",
}


@exhibit("Discount factors by interest rate", profile="max")
def table_r1(p: Parameters) -> Table:
    return _estimates(p, RATES)


@exhibit("Wealth by interest rate", profile="max")
def figure_r1(p: Parameters) -> Figure:
    return _lorenz(p, RATES)


@exhibit("The policies by interest rate", profile="max")
def table_r2(p: Parameters) -> Table:
    return _policies(p, RATES)


@exhibit("Discount factors by risk aversion", profile="max")
def table_r3(p: Parameters) -> Table:
    return _estimates(p, RISK_AVERSIONS)


@exhibit("Median wealth by risk aversion", profile="max")
def table_r4(p: Parameters) -> Table:
    rows: list[Row] = [["Target", *(MEDIAN_WEALTH[group] for group in p.shares)]]
    for key in RISK_AVERSIONS:
        medians = steps.robustness(p, key).model.wealth.medians
        cells = [Number(medians[group], id=f"robustness.{key}.fit.median.{group}") for group in p.shares]
        rows.append([VARIANTS[key].label, *cells])
    return Table(
        ["", *(GROUP_NAMES[group] for group in p.shares)],
        rows,
        note="Liquid wealth over quarterly permanent income, in percent. In the old appendix the fit failed at γ = 1:"
        " the dropouts' median was zero, and every college type sat at the cap.",
    )


@exhibit("Wealth by risk aversion", profile="max")
def figure_r2(p: Parameters) -> Figure:
    return _lorenz(p, RISK_AVERSIONS)


@exhibit("The policies by risk aversion", profile="max")
def table_r5(p: Parameters) -> Table:
    return _policies(p, RISK_AVERSIONS)


@exhibit("Discount factors with lower benefits", profile="max")
def table_r6(p: Parameters) -> Table:
    return _estimates(p, BENEFITS)


@exhibit("The policies with lower benefits", profile="max")
def table_r7(p: Parameters) -> Table:
    return _policies(p, BENEFITS)


@exhibit("The policies in other recessions", profile="max")
def table_r8(p: Parameters) -> Table:
    return _policies(p, RECESSIONS)


def _estimates(p: Parameters, keys: Sequence[str]) -> Table:
    rows: list[Row | Section] = []
    for key in keys:
        variant, model, stem = VARIANTS[key], steps.robustness(p, key).model, f"robustness.{key}.fit"
        now = [Number(model.splurge, id=f"{stem}.splurge")]
        for group, each in model.patience.items():
            now.append(Number(each.mean, id=f"{stem}.beta_mean.{group}"))
            now.append(Number(each.spread, id=f"{stem}.beta_spread.{group}"))
        rows += [Section(variant.label), ["This model", *now]]
        if variant.old_patience:
            old = [value for group in p.shares for value in variant.old_patience[GROUPS.index(group)]]
            rows.append(["Old", variant.old_splurge, *old])
    return Table(
        ["", "ς", *["Mean β", "∇"] * len(p.shares)],
        rows,
        digits=3,
        spans=[("", 2), *((GROUP_NAMES[group], 2) for group in p.shares)],
        note="The baseline has the values in use; the rest are estimated in this run. The old estimates had a lower cap"
        f" on β, which often bound. {OLD}",
    )


def _lorenz(p: Parameters, keys: Sequence[str]) -> Figure:
    lorenz = {key: steps.robustness(p, key).model.wealth.lorenz for key in keys}

    def points(key: str, group: str) -> Points:
        shares, id = lorenz[key][group], f"robustness.{key}.fit.lorenz_p*.{group}"
        return Points(VARIANTS[key].label, PERCENTILES, shares, style=keys.index(key), id=id, keys={3: "80"})

    panels = [lorenz_panel(group, [points(key, group) for key in keys]) for group in (*p.shares, "all")]
    return Figure(panels, note=f"{LORENZ_NOTE} Each variant has its own estimates of the discount factors.")


def _policies(p: Parameters, keys: Sequence[str]) -> Table:
    rows: list[Row | Section] = []
    for key in keys:
        variant, panel = VARIANTS[key], steps.robustness(p, key)
        now = {policy: _measures(panel, policy) for policy in POLICY_NAMES}
        old = dict(zip(MEASURES, [variant.old_multipliers, *(variant.old_welfare or ())], strict=False))
        rows.append(Section(variant.label))
        for name, label in MEASURES.items():
            cells = [cell(now[policy][name], f"robustness.{key}.policy.{policy}.{name}") for policy in now]
            rows.append([label, *cells, *(old.get(name) or [None] * len(now))])
    return Table(
        ["", *POLICY_NAMES.values(), *POLICY_NAMES.values()],
        rows,
        digits=3,
        spans=[("", 1), ("This model", 3), ("Old", 3)],
        note="Both measures of welfare are for policies of equal cost. The first is the gain from acting in a recession"
        f" rather than in normal times, in basis points of consumption under log utility. {OLD} {ERRORS}",
    )


def _measures(panel: steps.Experiments, policy: str) -> dict[str, Simulated]:
    out = {"multiplier.with_ad": panel.effect(policy, "with_ad").multiplier}
    normal = panel.difference(policy, "normal", equal_cost=True)
    for mode in FEEDBACK:
        effect = panel.effect(policy, mode, equal_cost=True)
        out[f"basis_points.{SETTINGS[mode]}"] = later(basis_points, effect, normal)
        out[f"welfare.{SETTINGS[mode]}"] = effect.welfare
    return out
