"""The recession and the three policies: multipliers, welfare and their variants."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from harepro.papers.hafiscal import exhibits as show
from harepro.papers.hafiscal.exhibits.common import SETTINGS
from harepro.papers.hafiscal.model import effects, population, recession, spells
from harepro.papers.hafiscal.model.scenario import POLICIES, Stimulus
from harepro.papers.hafiscal.parameters import Parameters
from harepro.papers.hafiscal.steps.households import Model, declare_model
from harepro.pipeline.plan import Plan, Profile
from harepro.pipeline.steps import Step, deferred

#: Whether a run, given its policy and mode, is touched by some change.
Touches = Callable[[str, str], bool]

COSTS = {"normal": 0.4, "no_ad": 1.5, "first_round": 2, "with_ad": 2.5}
BOTH = ("no_ad", "with_ad")
AS_COMPUTED: dict[str, Any] = {"euler_includes_growth": False, "tax_cut_anticipated": False, "ad_lagged": True}


@dataclass(frozen=True)
class Experiments:
    """The runs of one panel. Each is a step, declared when it is first asked for."""

    plan: Plan
    p: Parameters
    name: str
    model: Model
    population: Step[Any]
    log_utility: bool = False
    #: The experiments to borrow from, for the runs that `touches` spares.
    parent: "Experiments | None" = None
    touches: Touches | None = None

    @classmethod
    def of(
        cls, plan: Plan, p: Parameters, name: str, model: Model, size: int, log_utility: bool = False
    ) -> "Experiments":
        start = plan.step(f"{name}: population", population.starting_population, p, model.types, size, cost=0.4)
        return cls(plan, p, name, model, start, log_utility)

    def changed(self, name: str, touches: Touches, **changes: Any) -> "Experiments":
        """With changes that leave the steady state as it is."""
        return replace(self, name=name, p=replace(self.p, **changes), parent=self, touches=touches)

    def run(self, policy: str, mode: str, equal_cost: bool = False) -> Step[Any]:
        if self.parent and self.touches and not self.touches(policy, mode):
            return self.parent.run(policy, mode, equal_cost)
        scaled = equal_cost and policy != "ui"
        name = f"{self.name}: {policy}{' at equal cost' if scaled else ''}, {mode}"
        if name not in self.plan.steps:
            stimulus = Stimulus(policy)
            if scaled:
                stimulus = deferred(
                    effects.at_equal_cost, *(self.difference(each, "normal") for each in (policy, "ui"))
                )
            arguments = self.p, self.population, self.model.splurge, stimulus, mode, self.log_utility
            self.plan.step(name, recession.simulate, *arguments, cost=COSTS[mode])
        return self.plan.steps[name]

    def difference(self, policy: str, mode: str, equal_cost: bool = False) -> Any:
        return deferred(effects.Difference, self.p, policy, self.run(policy, mode, equal_cost), self.run("none", mode))

    def effect(self, policy: str, mode: str, equal_cost: bool = False) -> Any:
        modes = mode, "normal" if mode == "normal" else "no_ad"
        return deferred(effects.Effect, *(self.difference(policy, each, equal_cost) for each in modes))

    def effects(self, modes: Iterable[str], equal_cost: bool = False) -> dict[str, dict[str, Any]]:
        """Mode -> policy -> effect."""
        return {mode: {policy: self.effect(policy, mode, equal_cost) for policy in POLICIES} for mode in modes}

    def declare_results(self, multipliers: str, welfare: str, profile: Profile, equal_cost: bool = False) -> None:
        """One group a number, under the two prefixes."""
        for policy in POLICIES:
            for mode in BOTH:
                name, effect = f"{multipliers}.multiplier.{policy}.{mode}", self.effect(policy, mode, equal_cost)
                self.plan.results(name, show.policies.result, [name], effect, "multiplier", profile=profile)
            for mode, setting in SETTINGS.items():
                name, effect = f"{welfare}.welfare.{policy}.{setting}", self.effect(policy, mode, equal_cost)
                self.plan.results(name, show.policies.result, [name], effect, "welfare", profile=profile)


def declare_recession(plan: Plan, p: Parameters, us: Model, no_splurge: Model) -> Experiments:
    part = show.policies
    main, other = (Experiments.of(plan, p, each.name, each, p.panel_households) for each in (us, no_splurge))
    _declare_spells(plan, p, main, other)

    every_mode = main.effects(("no_ad", "with_ad", "first_round"))
    plan.exhibit("figure4", "Income, consumption and multipliers in a recession", part.figure4, main.effects(BOTH))
    plan.exhibit("table6", "Multipliers, and what falls within the recession", part.table6, every_mode)
    plan.exhibit("table7", "Welfare per dollar", part.welfare_table, {"": main.effects(SETTINGS)})
    main.declare_results("table6", "table7", "min")
    plan.results("baseline", part.baseline_results, main.run("none", "normal"))
    plan.results("exact.deaths", part.death_results, p)
    plan.results("exact.consumption_ratio.no_policy", part.ratio_results, "no_policy", main.run("none", "with_ad"))
    for policy in POLICIES:
        for mode, by_policy in every_mode.items():
            names = [f"exact.multiplier.{policy}.{mode}"]
            names += [] if mode in BOTH else [f"table6.multiplier.{policy}.{mode}"]
            plan.results(names, part.result, names, by_policy[policy], "multiplier")
        for mode in BOTH:
            ids = [f"figure4.{name}.{policy}.{mode}" for name in ("income", "consumption")]
            plan.results(ids, part.response_results, mode, main.difference(policy, mode))
        ids = [f"table6.recession_share.*.{policy}", f"exact.cost.{policy}"]
        plan.results(ids, part.timing_results, main.difference(policy, "no_ad"), main.run("none", "normal"))
        plan.results(f"exact.consumption_ratio.{policy}", part.ratio_results, policy, main.run(policy, "with_ad"))
        plan.results(f"figure4.multiplier.{policy}", part.path_results, "figure4", main.effect(policy, "with_ad"))
        effect = other.effect(policy, "with_ad")
        plan.results(f"figure_b4.multiplier.{policy}", part.path_results, "figure_b4", effect, profile="full")

    both = {"No splurge": other, "With the splurge": main}
    welfare, multipliers = ({label: each.effects(modes) for label, each in both.items()} for modes in (SETTINGS, BOTH))
    plan.exhibit("table8", "Welfare with and without the splurge", part.welfare_table, welfare, profile="full")
    plan.exhibit("table_b3", "Multipliers with and without the splurge", part.table_b3, multipliers, profile="full")
    plan.exhibit(
        "figure_b4", "Cumulative multipliers with and without the splurge", part.figure_b4, multipliers, profile="full"
    )
    other.declare_results("table_b3", "table8", "full")
    return main


def declare_equal_cost(plan: Plan, main: Experiments) -> None:
    scaled = main.effects(SETTINGS, equal_cost=True)
    plan.exhibit("equal_cost", "The policies at equal cost", show.policies.equal_cost, scaled, profile="full")
    main.declare_results("equal_cost", "equal_cost", "full", equal_cost=True)


def declare_as_described(plan: Plan, p: Parameters, main: Experiments) -> None:
    def steady_state(name: str, **switches: Any) -> Experiments:
        q = replace(p, **AS_COMPUTED | switches)
        if q == p:
            return main
        model = declare_model(plan, q, name, main.model.splurge, main.model.patience)
        return Experiments.of(plan, q, name, model, p.panel_households)

    def tax(policy: str, _: str) -> bool:
        return policy == "tax"

    def feedback(_: str, mode: str) -> bool:
        return mode == "with_ad"

    computed, euler = steady_state("as computed"), steady_state("growth in Euler", euler_includes_growth=True)
    readings = {
        "as_computed": computed,
        "ad_lagged": computed.changed("no lag", feedback, ad_lagged=False),
        "tax_cut_anticipated": computed.changed("tax cut foreseen", tax, tax_cut_anticipated=True),
        "euler_includes_growth": euler,
        "as_described": euler.changed(
            "as described", lambda *run: tax(*run) or feedback(*run), tax_cut_anticipated=True, ad_lagged=False
        ),
    }
    versions = {reading: each.effects(SETTINGS) for reading, each in readings.items()}
    plan.exhibit("table_described", "As computed and as described", show.described.table, versions, profile="full")
    for reading, version in versions.items():
        plan.results(f"table_described.{reading}", show.described.results, reading, version, profile="full")


def _declare_spells(plan: Plan, p: Parameters, main: Experiments, other: Experiments) -> None:
    part = show.spending
    spell, other_spell = (
        plan.step(f"{each.name}: spells", spells.spell_profile, p, each.population, each.model.splurge, cost=0.5)
        for each in (main, other)
    )
    both = {"With the splurge": (main.model.mpcs, spell), "No splurge": (other.model.mpcs, other_spell)}
    plan.exhibit("figure3", "Spending after a win and out of work", part.figure, {"Model": (main.model.mpcs, spell)})
    plan.exhibit("figure_b3", "Spending with and without the splurge", part.figure, both, profile="full")
    plan.results("figure3.spell", part.spell_results, "figure3", spell)
    plan.results("figure_b3.spell", part.spell_results, "figure_b3", other_spell, profile="full")
