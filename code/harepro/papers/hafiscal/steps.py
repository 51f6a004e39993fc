"""What is computed, and from what. A `group` is a level of education, and a `mode` is one of `recession.MODES`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from harepro.papers.hafiscal.evidence import scf
from harepro.papers.hafiscal.evidence.robustness import VARIANTS
from harepro.papers.hafiscal.model import effects, estimation, hank, hank_household, lottery, norway, recession, spells
from harepro.papers.hafiscal.model.cross_section import CrossSection, cross_section
from harepro.papers.hafiscal.model.patience import Patience, Types, join, solve_group
from harepro.papers.hafiscal.model.population import Population, starting_population
from harepro.papers.hafiscal.model.scenario import Stimulus
from harepro.papers.hafiscal.model.wealth import Summary, summarise
from harepro.papers.hafiscal.parameters import Parameters
from harepro.pipeline.declare import data, has, later, step
from harepro.pipeline.plan import Profile

#: The files that have the survey's summary, and its question X432; each in order of preference.
SUMMARIES, ANSWERS = ("scfp2004s.zip", "rscfp2004.csv"), ("ccbal_answer.dta", "ccbal_answer.csv", "scf2004s.zip")
BOARD_FILES = SUMMARIES[0], ANSWERS[-1]
NORWAY = {True: "norway", False: "norway, no splurge"}
COSTS = {"normal": 0.4, "no_ad": 1.5, "first_round": 2, "with_ad": 2.5}
AS_COMPUTED: dict[str, Any] = {"euler_includes_growth": False, "tax_cut_anticipated": False, "ad_lagged": True}


# Norway (section 3.1)


def norway_estimate(p: Parameters, with_splurge: bool) -> estimation.NorwayEstimate:
    return step(f"{NORWAY[with_splurge]}: estimate", estimation.estimate_norway, p, with_splurge, cost=9)


def splurge(p: Parameters) -> float:
    return norway_estimate(p, True).splurge if p.use_estimates else p.splurge


def norway_policy(p: Parameters, with_splurge: bool) -> norway.Policy:
    if p.use_estimates:
        patience = norway_estimate(p, with_splurge).patience
    elif with_splurge:
        patience = Patience(p.norway_beta_mean, p.norway_beta_spread)
    else:
        patience = Patience(p.norway_no_splurge_beta_mean, p.norway_no_splurge_beta_spread)
    return step(f"{NORWAY[with_splurge]}: solve", norway.solve, p, patience, profile="min" if with_splurge else "full")


def norway_moments(p: Parameters, with_splurge: bool) -> norway.Moments:
    policy, share = norway_policy(p, with_splurge), splurge(p) if with_splurge else 0.0
    return step(f"{NORWAY[with_splurge]}: simulate", norway.moments, p, policy, share, cost=1)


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


def model(p: Parameters, name: str, splurge: float, patience: dict[str, Patience]) -> Model:
    types = {group: step(f"{name}: solve {group}", solve_group, p, group, each) for group, each in patience.items()}
    steady = {
        group: step(f"{name}: cross-section {group}", cross_section, p, each, cost=0.3) for group, each in types.items()
    }
    wealth = step(f"{name}: wealth", summarise, p, steady, splurge, cost=0.3)
    mpcs = step(f"{name}: lottery", lottery.us_lottery, p, later(join, [*types.values()]), splurge, cost=2)
    return Model(name, splurge, patience, types, steady, wealth, mpcs)


def estimates(p: Parameters, name: str, splurge: float, profile: Profile) -> dict[str, estimation.GroupEstimate]:
    return {
        group: step(f"{name}: estimate {group}", estimation.estimate_group, p, group, splurge, cost=5, profile=profile)
        for group in p.shares
    }


def estimated_model(p: Parameters, name: str, splurge: float) -> Model:
    return model(p, name, splurge, {group: each.patience for group, each in estimates(p, name, splurge, "min").items()})


def us(p: Parameters) -> Model:
    if p.use_estimates:
        return estimated_model(p, "us", splurge(p))
    return model(p, "us", p.splurge, _given(p, "beta_mean", "beta_spread", "beta_cap_fraction"))


def no_splurge(p: Parameters) -> Model:
    if p.use_estimates:
        return estimated_model(p, "no splurge", 0.0)
    return model(p, "no splurge", 0.0, _given(p, "no_splurge_beta_mean", "no_splurge_beta_spread"))


def _given(p: Parameters, *names: str) -> dict[str, Patience]:
    return {group: Patience(*(p.of(name, group) for name in names)) for group in p.shares}


# The recession and the policies (section 4)


@dataclass(frozen=True)
class Experiments:
    """One panel of households, which lives through each policy in each mode."""

    p: Parameters
    name: str
    model: Model
    population: Population
    log_utility: bool = False
    #: The experiments to borrow a run from, unless `touches(policy, mode)`.
    parent: "Experiments | None" = None
    touches: Callable[[str, str], bool] | None = None

    def changed(self, name: str, touches: Callable[[str, str], bool], **changes: Any) -> "Experiments":
        """With changes that leave the steady state as it is."""
        return replace(self, name=name, p=replace(self.p, **changes), parent=self, touches=touches)

    def run(self, policy: str, mode: str, equal_cost: bool = False) -> recession.Totals:
        if self.parent and self.touches and not self.touches(policy, mode):
            return self.parent.run(policy, mode, equal_cost)
        stimulus, label = Stimulus(policy), policy
        if equal_cost and policy != "ui":
            stimulus = later(effects.at_equal_cost, self.difference(policy, "normal"), self.difference("ui", "normal"))
            label = f"{policy} at equal cost"
        given = self.p, self.population, self.model.splurge, stimulus, mode, self.log_utility
        return step(f"{self.name}: {label}, {mode}", recession.simulate, *given, cost=COSTS[mode])

    def difference(self, policy: str, mode: str, equal_cost: bool = False) -> effects.Difference:
        return later(effects.Difference, self.p, policy, self.run(policy, mode, equal_cost), self.run("none", mode))

    def effect(self, policy: str, mode: str, equal_cost: bool = False) -> effects.Effect:
        total = self.difference(policy, mode, equal_cost)
        direct = total if mode in ("normal", "no_ad") else self.difference(policy, "no_ad", equal_cost)
        return later(effects.Effect, total, direct)


def experiments(p: Parameters, model: Model, name: str = "", *, robustness: bool = False) -> Experiments:
    """The robustness appendix has smaller panels, and a measure of welfare that needs log utility."""
    name, size = name or model.name, p.robustness_households if robustness else p.panel_households
    start = step(f"{name}: population", starting_population, p, later(join, [*model.types.values()]), size, cost=0.4)
    return Experiments(p, name, model, start, log_utility=robustness)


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
        share = step(f"{name}: estimate the splurge", estimation.estimate_norway, q, True, cost=15).splurge
    return experiments(q, estimated_model(q, name, share), robustness=True)


# The HANK model (section 5)


def hank_group(p: Parameters, group: str) -> hank_household.GroupBlock:
    return step(f"hank: jacobians {group}", hank_household.group_block, p, group, us(p).patience[group], cost=2.5)


def hank_households(p: Parameters) -> hank_household.Block:
    groups = {group: hank_group(p, group) for group in p.shares}
    return step("hank: households", hank_household.household_block, p, groups)


def hank_responses(p: Parameters, rule: str) -> dict[str, hank.Response]:
    return step(f"hank: equilibria {rule}", hank.respond, p, hank_households(p), rule, cost=0.4)
