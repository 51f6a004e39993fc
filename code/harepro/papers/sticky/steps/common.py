"""The regression tables and statistics that every simulated economy has."""

from operator import attrgetter, getitem
from typing import Any

from harepro.papers.sticky import exhibits as show
from harepro.papers.sticky.exhibits.common import flattened
from harepro.papers.sticky.model import dynamics
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.plan import Plan, Profile
from harepro.pipeline.steps import Step, deferred

Steps = dict[str, Step[Any]]

PANELS = ("frictionless", "sticky")


def item(container: Any, key: Any) -> Any:
    return deferred(getitem, container, key)


def field(owner: Any, name: str) -> Any:
    return deferred(attrgetter(name), owner)


def regress(plan: Plan, p: Parameters, label: str, series: dict[str, Any], kind: str = "") -> Steps:
    """A panel for each run. `kind` is `clean` for no measurement error, or `long` for a single window."""
    scale, windows = None if kind == "clean" else series["sticky"], "joined" if kind == "long" else "all"
    return {
        name: plan.step(f"regress {label} {name} {kind}".rstrip(), dynamics.panel, p, each, scale, windows, cost=0.2)
        for name, each in series.items()
    }


def declare_table(
    plan: Plan, p: Parameters, name: str, title: str, panels: Steps, profile: Profile = "min", **options: Any
) -> None:
    plan.exhibit(name, title, show.regressions.simulated_table, p, panels, profile=profile, **options)
    for key, panel in panels.items():
        plan.results(f"{name}.{key}", flattened, f"{name}.{key}", panel, profile=profile)


def declare_tables(
    plan: Plan, p: Parameters, name: str, model: str, series: dict[str, Any], profile: Profile = "min"
) -> dict[str, Steps]:
    """The printed table, and its two variants that the authors' package writes. Returns the panels by kind."""
    title = f"Aggregate consumption dynamics in the {model.upper()}"
    panels = {kind: regress(plan, p, model, series, kind) for kind in ("", "clean", "long")}
    declare_table(plan, p, name, title, panels[""], profile)
    declare_table(plan, p, f"table_x_{model}_clean", f"{title}, with no measurement error", panels["clean"], profile)
    declare_table(
        plan, p, f"table_x_{model}_long", f"{title}, in one long sample", panels["long"], profile, joined=True
    )
    return panels


def declare_series(plan: Plan, p: Parameters, prefixes: list[str], series: Any, profile: Profile = "min") -> None:
    ids = [f"{prefix}.{name}" for prefix in prefixes for name in ("mean_*", "sd_*")]
    plan.results(ids, show.statistics.series_results, prefixes, p, series, profile=profile)


def declare_dispersion(plan: Plan, prefixes: list[str], run: Any, profile: Profile = "min") -> None:
    ids = [f"{prefix}.micro_*" for prefix in prefixes]
    plan.results(ids, show.statistics.dispersion_results, prefixes, run, profile=profile)


def declare_birth_values(plan: Plan, prefix: str, run: Any, profile: Profile = "min") -> None:
    lives = field(run, "lives")
    plan.results(f"{prefix}.birth_value", show.checkpoints.birth_value_results, prefix, lives, profile=profile)


def declare_paths(plan: Plan, p: Parameters, prefix: str, series: Any) -> None:
    plan.results([f"{prefix}.dlog_c", f"{prefix}.a"], show.checkpoints.path_results, prefix, p, series)
