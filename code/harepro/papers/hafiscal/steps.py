"""What is computed, and from what. A `group` is a level of education, and a `mode` is one of `recession.MODES`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from harepro.papers.hafiscal.evidence import scf
from harepro.papers.hafiscal.evidence.robustness import VARIANTS
from harepro.papers.hafiscal.model import (
    checks,
    effects,
    estimation,
    hank,
    hank_checks,
    hank_household,
    lottery,
    norway,
    recession,
    replay,
    spells,
)
from harepro.papers.hafiscal.model.cross_section import CrossSection, cross_section
from harepro.papers.hafiscal.model.patience import Patience, Types, join, solve_group
from harepro.papers.hafiscal.model.population import Population
from harepro.papers.hafiscal.model.scenario import POLICIES, Stimulus
from harepro.papers.hafiscal.model.wealth import Summary, summarise
from harepro.papers.hafiscal.parameters import Parameters
from harepro.pipeline.declare import after, data, has, later, once, step
from harepro.pipeline.plan import Profile

#: The files that have the survey's summary, and its question X432; each in order of preference.
SUMMARIES, ANSWERS = ("scfp2004s.zip", "rscfp2004.csv"), ("ccbal_answer.dta", "ccbal_answer.csv", "scf2004s.zip")
BOARD_FILES = SUMMARIES[0], ANSWERS[-1]
NORWAY = {True: "norway", False: "norway, no splurge"}
NORWEGIAN_BETA = {True: "norway_beta", False: "norway_no_splurge_beta"}
COSTS = {"normal": 0.4, "no_ad": 1.5, "first_round": 2, "with_ad": 2.5}
#: Of the authors' size and design, over which their sampling noise is measured.
OTHER_SAMPLES = 12
AS_COMPUTED: dict[str, Any] = {"euler_includes_growth": False, "tax_cut_anticipated": False, "ad_lagged": True}
# The beginnings of parameters' names: of those on which the stored discount factors rest, by model.
IN_ALL = ("risk_aversion", "survival_probability", "discount_factor_types")
IN_NORWAY = (*IN_ALL, "norway_annual", "norway_perm", "norway_trans", "norway_unemp", "norway_repl", "norway_lottery")
IN_US_AND_HANK = (*IN_ALL, "interest_factor", "permanent_shock", "transitory_shock")
IN_US_ONLY = ("benefit_", "no_benefit_", "unemployment_spell", "euler_")
#: Of those that the HANK model replaces with its own.
NOT_IN_HANK = ("splurge", *IN_US_ONLY, "unemployment_rate", "income_growth", "check_", "ui_", "tax_cut_")

T = TypeVar("T")


def checked(value: T, check: Callable[..., None], *args: Any) -> T:
    """`value`, with the caveats of a light `check(*args)`."""
    return after(later(check, *args), value)


def _stale(changes: list[str]) -> str:
    """Why a model misses its targets, and the remedy."""
    switch = "estimate_discount_factors" if any(each.startswith("splurge") for each in changes) else "use_estimates"
    return f"as the published discount factors are not estimated again for {', '.join(changes)}: set {switch}=true"


# Norway (section 3.1)


def norway_estimate(p: Parameters, with_splurge: bool) -> estimation.NorwayEstimate:
    return _norway_estimate(p, f"{NORWAY[with_splurge]}: estimate", with_splurge)


def _norway_estimate(p: Parameters, name: str, *args: Any, cost: float = 9) -> estimation.NorwayEstimate:
    found = step(name, estimation.estimate_norway, p, *args, cost=cost)
    return checked(found, checks.check_norwegian_estimate, p, found)


def splurge(p: Parameters) -> float:
    return norway_estimate(p, True).splurge if p.use_estimates else p.splurge


def norway_policy(p: Parameters, with_splurge: bool) -> norway.Policy:
    if not p.estimates_patience:
        stem = NORWEGIAN_BETA[with_splurge]
        patience = Patience(getattr(p, f"{stem}_mean"), getattr(p, f"{stem}_spread"))
        patience = checked(patience, checks.check_norwegian_types, p, patience, f"{stem}_mean")
    elif with_splurge and not p.use_estimates:
        patience = _norway_estimate(p, "norway: estimate at the given splurge", False, p.splurge).patience
    else:
        patience = norway_estimate(p, with_splurge).patience
    return step(f"{NORWAY[with_splurge]}: solve", norway.solve, p, patience, profile="min" if with_splurge else "full")


def norway_moments(p: Parameters, with_splurge: bool) -> norway.Moments:
    policy, share = norway_policy(p, with_splurge), splurge(p) if with_splurge else 0.0
    moments = step(f"{NORWAY[with_splurge]}: simulate", norway.moments, p, policy, share, cost=1)
    changes = p.changes(*IN_NORWAY, *["splurge"] * with_splurge)
    if changes and not p.estimates_patience and not p.changes(NORWEGIAN_BETA[with_splurge]):
        moments = checked(moments, checks.check_norwegian_fit, moments, _stale(changes))
    return checked(moments, checks.check_norway, p, moments)


# The survey (section 3.2)


def survey(p: Parameters) -> scf.Survey:
    summary, answers = (next(filter(has, files), files[0]) for files in (SUMMARIES, ANSWERS))
    return step("read survey", scf.read_survey, p, data(summary), data(answers), reinflated=summary in BOARD_FILES)


def board_survey(p: Parameters) -> scf.Survey:
    files = map(data, BOARD_FILES)
    return step("read the Federal Reserve's files", scf.read_survey, p, *files, reinflated=True, cost=5)


# The US steady state (section 3.3)


@dataclass(frozen=True)
class Model:
    """One version of the US model. Its splurge and discount factors are given, or come from an estimation."""

    name: str
    splurge: float
    patience: dict[str, Patience]
    types: dict[str, Types]
    cross_sections: dict[str, CrossSection]
    wealth: Summary
    mpcs: lottery.Mpcs
    #: Each group's check of its stored discount factors, if one is due.
    fits: dict[str, Any]

    @property
    def everyone(self) -> Types:
        return later(join, [*self.types.values()])


def model(
    p: Parameters, name: str, splurge: float, patience: dict[str, Patience], stale: dict[str, list[str]] | None = None
) -> Model:
    """`stale` has, for a group whose discount factors are stored estimates, the changes made since."""
    types, steady, fits = {}, {}, dict.fromkeys(patience)
    for group, each in patience.items():
        solved = step(f"{name}: solve {group}", solve_group, p, group, each)
        solved = checked(solved, checks.check_settings, p, "asset_grid_max", "asset_grid_points", "shock_nodes")
        section = step(f"{name}: cross-section {group}", cross_section, p, solved, cost=0.3)
        if stale and stale.get(group):
            fits[group] = step(
                f"{name}: check {group}", checks.check_fit, group, section, splurge, _stale(stale[group])
            )
        types[group] = after(fits[group], solved)
        steady[group] = after(fits[group], checked(section, checks.check_cross_section, p, group, section))
    wealth, everyone = step(f"{name}: wealth", summarise, p, steady, splurge, cost=0.3), later(join, [*types.values()])
    mpcs = step(f"{name}: lottery", lottery.us_lottery, p, everyone, splurge, cost=2)
    mpcs = after(step(f"{name}: check the lottery", checks.check_lottery, p, everyone), mpcs)
    return Model(name, splurge, patience, types, steady, wealth, mpcs, fits)


def estimates(p: Parameters, name: str, splurge: float, profile: Profile) -> dict[str, estimation.GroupEstimate]:
    found = {
        group: step(f"{name}: estimate {group}", estimation.estimate_group, p, group, splurge, cost=5, profile=profile)
        for group in p.shares
    }
    return {group: checked(each, checks.check_estimate, p, group, each) for group, each in found.items()}


def estimated_model(p: Parameters, name: str, splurge: float) -> Model:
    return model(p, name, splurge, {group: each.patience for group, each in estimates(p, name, splurge, "min").items()})


@once
def us(p: Parameters) -> Model:
    if p.estimates_patience:
        return estimated_model(p, "us", splurge(p))
    return _given(p, "us", p.splurge, p.changes("splurge"), "beta_mean", "beta_spread", "beta_cap_fraction")


@once
def no_splurge(p: Parameters) -> Model:
    if p.estimates_patience:
        return estimated_model(p, "no splurge", 0.0)
    return _given(p, "no splurge", 0.0, [], "no_splurge_beta_mean", "no_splurge_beta_spread")


def _given(p: Parameters, name: str, splurge: float, changes: list[str], *stems: str) -> Model:
    """With the discount factors that the parameters `stems` give. Those that the user chose aim at no target."""
    patience, stale = {}, {}
    for group in p.shares:
        given = Patience(*(p.of(stem, group) for stem in stems))
        patience[group] = checked(given, checks.check_types, p, group, given, f"{stems[0]}_{group}")
        if not p.changes(*(f"{stem}_{group}" for stem in stems[:2])):
            own = (f"unemployment_rate_{group}", f"income_growth_{group}")
            stale[group] = changes + p.changes(*IN_US_AND_HANK, *IN_US_ONLY, *own)
    return model(p, name, splurge, patience, stale)


# The recession and the policies (section 4)


@dataclass(frozen=True)
class Experiments:
    """One panel of households, which lives through each policy in each mode."""

    p: Parameters
    name: str
    model: Model
    population: Population | replay.Sample
    #: The parameter of the panel's size.
    size: str
    log_utility: bool = False
    #: The experiments to borrow a run from, unless `touches(policy, mode)`.
    parent: "Experiments | None" = None
    touches: Callable[[str, str], bool] | None = None
    simulate: Callable[..., recession.Totals] = recession.simulate

    def changed(self, name: str, touches: Callable[[str, str], bool], **changes: Any) -> "Experiments":
        """With changes that leave the steady state as it is."""
        return replace(self, name=name, p=replace(self.p, **changes), parent=self, touches=touches)

    @once
    def run(self, policy: str, mode: str, equal_cost: bool = False) -> recession.Totals:
        if self.parent and self.touches and not self.touches(policy, mode):
            return self.parent.run(policy, mode, equal_cost)
        stimulus, label = Stimulus(policy), policy
        if equal_cost and policy != "ui":
            stimulus = later(effects.at_equal_cost, self.difference(policy, "normal"), self.difference("ui", "normal"))
            label = f"{policy} at equal cost"
        given = self.p, self.population, self.model.splurge, stimulus, mode, self.log_utility
        totals = step(f"{self.name}: {label}, {mode}", self.simulate, *given, cost=COSTS[mode])
        return totals if mode == "normal" else checked(totals, checks.check_lengths, self.p)

    @once
    def difference(self, policy: str, mode: str, equal_cost: bool = False) -> effects.Difference:
        return later(effects.Difference, self.p, policy, self.run(policy, mode, equal_cost), self.run("none", mode))

    @once
    def effect(self, policy: str, mode: str, equal_cost: bool = False) -> effects.Effect:
        total = self.difference(policy, mode, equal_cost)
        direct = total if mode in ("normal", "no_ad") else self.difference(policy, "no_ad", equal_cost)
        effect = later(effects.Effect, total, direct, self.size)
        return checked(effect, checks.check_policy, direct)


@once
def experiments(p: Parameters, model: Model, name: str = "", *, robustness: bool = False) -> Experiments:
    """The robustness appendix has smaller panels, and a measure of welfare that needs log utility."""
    name, size = name or model.name, "robustness_households" if robustness else "panel_households"
    start = step(f"{name}: population", checks.checked_population, p, model.everyone, size, cost=0.4)
    return Experiments(p, name, model, start, size, log_utility=robustness)


def spell_profile(p: Parameters, model: Model) -> spells.Spells:
    start = experiments(p, model).population
    return step(f"{model.name}: spells", spells.spell_profile, p, start, model.splurge, cost=0.5)


def readings(p: Parameters) -> dict[str, Experiments]:
    """As the authors' code has it; then with each departure from their text undone, and with all three."""
    main = us(p)

    def steady_state(name: str, **switches: Any) -> Experiments:
        q = replace(p, **AS_COMPUTED | switches)
        return experiments(q, main if q == p else model(q, name, main.splurge, main.patience))

    def touched(policy: str, mode: str) -> bool:
        return policy == "tax" or mode == "with_ad"

    computed, euler = steady_state("as computed"), steady_state("growth in Euler", euler_includes_growth=True)
    foreseen = computed.changed("tax cut foreseen", lambda policy, _: policy == "tax", tax_cut_anticipated=True)
    return {
        "as_computed": computed,
        "ad_lagged": computed.changed("no lag", lambda _, mode: mode == "with_ad", ad_lagged=False),
        "tax_cut_anticipated": foreseen,
        "euler_includes_growth": euler,
        "as_described": euler.changed("as described", touched, tax_cut_anticipated=True, ad_lagged=False),
    }


@once
def robustness(p: Parameters, key: str) -> Experiments:
    """One of the `VARIANTS` of the withdrawn appendix, estimated and simulated afresh on the present model."""
    name, variant = f"robustness {key}", VARIANTS[key]
    if not variant.changes:
        return experiments(p, us(p), name, robustness=True)
    if not variant.estimates_patience:
        modes = ["with_ad"] if "ad_elasticity" in variant.changes else ["no_ad", "with_ad"]
        return robustness(p, "baseline").changed(name, lambda _, mode: mode in modes, **variant.changes)
    q, share = replace(p, **variant.changes), splurge(p)
    if variant.estimates_splurge:
        share = _norway_estimate(q, f"{name}: estimate the splurge", True, cost=15).splurge
    return experiments(q, estimated_model(q, name, share), robustness=True)


# The authors' own samples


def replayed_norway(p: Parameters, with_splurge: bool) -> norway.Moments:
    policy, share = norway_policy(p, with_splurge), splurge(p) if with_splurge else 0.0
    return step(f"replay {NORWAY[with_splurge]}", replay.norwegian_moments, p, policy, share, cost=1.5)


def replayed_wealth(p: Parameters, model: Model) -> Summary:
    return step(f"replay {model.name}: wealth", replay.wealth, p, model.everyone, model.splurge, cost=4)


def replayed_experiments(p: Parameters, model: Model) -> Experiments:
    sample = step(f"replay {model.name}: population", replay.panel, p, model.everyone, cost=1)
    return replace(experiments(p, model), name=f"replay {model.name}", population=sample, simulate=replay.simulate)


def other_samples(p: Parameters) -> list[dict[str, dict[str, float]]]:
    given = p, us(p).everyone, us(p).splurge
    return [step(f"other sample {n}", replay.with_other_seeds, *given, n, cost=3) for n in range(1, OTHER_SAMPLES + 1)]


# The HANK model (section 5)


def hank_group(p: Parameters, group: str) -> hank_household.GroupBlock:
    return step(f"hank: jacobians {group}", hank_household.group_block, p, group, us(p).patience[group], cost=2.5)


def hank_households(p: Parameters) -> hank_household.Block:
    groups = {group: hank_group(p, group) for group in p.shares}
    households = step("hank: households", hank_household.household_block, p, groups)
    return after(step("hank: check the households", hank_checks.check_histogram, p, households), households)


def hank_responses(p: Parameters, rule: str) -> dict[str, hank.Response]:
    households = hank_households(p)
    responses = step(f"hank: equilibria {rule}", hank.respond, p, households, rule, cost=0.4)
    settled = step("hank: check the economy", hank_checks.check_economy, p, households)
    if p.changes(*IN_US_AND_HANK):
        responses = after([*us(p).fits.values()], responses)
    if changes := p.changes(*NOT_IN_HANK):
        responses = checked(responses, hank_checks.note_unreached, changes, p.estimates_patience)
    return {policy: later(hank_checks.if_unique, responses[policy], rule, settled) for policy in POLICIES}
