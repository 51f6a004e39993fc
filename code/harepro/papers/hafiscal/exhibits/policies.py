"""Figures 4 and B.4, Tables 6 to 8 and B.3: what the three policies do in a recession."""

from collections.abc import Mapping, Sequence

from harepro.papers.hafiscal.exhibits.common import (
    BANDS,
    ERRORS,
    MODE_NAMES,
    POLICY_NAMES,
    QUARTERS_SHOWN,
    SETTING_NAMES,
    Effects,
    at_least,
    by_quarter,
    cell,
    curve,
    reported,
)
from harepro.papers.hafiscal.model.effects import Difference, Effect
from harepro.papers.hafiscal.model.population import death_rates
from harepro.papers.hafiscal.model.recession import Totals
from harepro.papers.hafiscal.model.sampling import Simulated
from harepro.papers.hafiscal.parameters import Parameters
from harepro.pipeline.results import Results, numbered
from harepro.publish.figures import Figure, Panel, Rule, Series
from harepro.publish.tables import Row, Section, Table

HEADER = ("", *POLICY_NAMES.values())
SHARES = {"outlay": "income", "consumption": "consumption"}
MULTIPLIER_NOTE = "A multiplier is the present value of the extra consumption over that of the cost without feedback."
WELFARE_NOTE = (
    "Welfare is per dollar of cost, on a scale where a marginal dollar to anyone in normal times is worth one."
    " As in the authors' code, it includes what is still unspent at the horizon."
)


def measure_rows(effects: Effects, measure: str, names: Mapping[str, str]) -> list[Row]:
    """One row for each of the modes in `names` that `effects` has."""
    return [
        [label, *(cell(getattr(each, measure)) for each in effects[mode].values())]
        for mode, label in names.items()
        if mode in effects
    ]


def figure4(effects: Effects) -> Figure:
    def responses(policy: str) -> list[Series]:
        paths = {
            f"{name.title()}, {MODE_NAMES[mode].lower()}": by_policy[policy].total.response(name)
            for name in ("income", "consumption")
            for mode, by_policy in effects.items()
        }
        return [
            part
            for style, (label, path) in enumerate(paths.items())
            for part in curve(label, path[:QUARTERS_SHOWN], style, start=1)
        ]

    upper = {name: responses(policy) for policy, name in POLICY_NAMES.items()}
    extent = at_least(-0.2, 6.5, [each for series in upper.values() for each in series])
    return Figure(
        [
            *(Panel(name, "Quarter", "Effect (%)", [Rule(y=0), *each], y_range=extent) for name, each in upper.items()),
            *_multiplier_panels({"Multiplier, with feedback": effects}, first_style=4),
        ],
        columns=3,
        aspect=1.0,
        note=f"Against a recession with no policy, averaged over its possible lengths. {BANDS}",
    )


def figure_b4(models: Mapping[str, Effects]) -> Figure:
    panels = _multiplier_panels(dict(reversed(list(models.items()))))
    return Figure(panels, columns=3, aspect=1.0, note=f"In a recession, with feedback from aggregate demand. {BANDS}")


def _multiplier_panels(models: Mapping[str, Effects], first_style: int = 0) -> list[Panel]:
    curves = {
        name: [
            part
            for style, (label, effects) in enumerate(models.items(), first_style)
            for part in curve(label, effects["with_ad"][policy].cumulative_multiplier[:QUARTERS_SHOWN], style, start=1)
        ]
        for policy, name in POLICY_NAMES.items()
    }
    extent = at_least(0, 1.25, [each for series in curves.values() for each in series])
    return [Panel(name, "Quarter", "Cumulative multiplier", series, y_range=extent) for name, series in curves.items()]


def table6(effects: Effects) -> Table:
    direct = [each.direct for each in effects["no_ad"].values()]
    rows: list[Row | Section] = [
        Section(f"Multiplier over {direct[0].p.horizon} quarters"),
        *measure_rows(effects, "multiplier", MODE_NAMES),
        Section("Share that falls within the recession (%), no feedback"),
    ]
    for label, name in SHARES.items():
        rows.append([label.title(), *(cell(each.share_in_recession(name), 2) for each in direct)])
    return Table(HEADER, rows, note=f"{MULTIPLIER_NOTE} {ERRORS}")


def welfare_table(models: Mapping[str, Effects]) -> Table:
    return Table(HEADER, _by_model(models, "welfare", SETTING_NAMES), note=f"{WELFARE_NOTE} {ERRORS}")


def table_b3(models: Mapping[str, Effects]) -> Table:
    return Table(HEADER, _by_model(models, "multiplier", MODE_NAMES), note=f"{MULTIPLIER_NOTE} {ERRORS}")


def _by_model(models: Mapping[str, Effects], measure: str, names: Mapping[str, str]) -> list[Row | Section]:
    rows: list[Row | Section] = []
    for label, effects in models.items():
        rows += [Section(label)] if label else []
        rows += measure_rows(effects, measure, names)
    return rows


def equal_cost(effects: Effects) -> Table:
    rows: list[Row | Section] = [
        Section("Multiplier"),
        *measure_rows(effects, "multiplier", MODE_NAMES),
        Section("Welfare per dollar"),
        *measure_rows(effects, "welfare", SETTING_NAMES),
    ]
    note = "Tables 6 and 7, with the check and the tax cut scaled to what the UI extension costs in normal times."
    return Table(HEADER, rows, note=f"{note} {ERRORS}")


def result(names: Sequence[str], effect: Effect, measure: str) -> Results:
    return {key: value for name in names for key, value in reported(name, getattr(effect, measure)).items()}


def path_results(figure: str, effect: Effect) -> Results:
    return by_quarter(f"{figure}.multiplier.{effect.total.policy}", effect.cumulative_multiplier[:QUARTERS_SHOWN])


def response_results(mode: str, difference: Difference) -> Results:
    out: Results = {}
    for name in ("income", "consumption"):
        out |= by_quarter(f"figure4.{name}.{difference.policy}.{mode}", difference.response(name)[:QUARTERS_SHOWN])
    return out


def timing_results(direct: Difference, baseline: Totals) -> Results:
    out = reported(f"exact.cost.{direct.policy}", Simulated(direct.cost / baseline.consumption[:, 0, 0]))
    for label, name in SHARES.items():
        out |= reported(f"table6.recession_share.{label}.{direct.policy}", direct.share_in_recession(name))
    return out


def baseline_results(baseline: Totals) -> Results:
    consumption, income = (each[:, 0, 0] / baseline.households for each in (baseline.consumption, baseline.income))
    spent = reported("baseline.consumption_per_household", Simulated(consumption))
    return spent | reported("baseline.income_per_household", Simulated(income))


def ratio_results(policy: str, totals: Totals) -> Results:
    return by_quarter(f"exact.consumption_ratio.{policy}", totals.consumption_ratio[:QUARTERS_SHOWN])


def death_results(p: Parameters) -> Results:
    return numbered("exact.deaths.q", death_rates(p, 4), 1)
