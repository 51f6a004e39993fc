"""The printed numbers on the authors' own draws, beside our estimate of the model; and how much their draws matter."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product

import numpy as np

from harepro.papers.hafiscal import steps
from harepro.papers.hafiscal.evidence.targets import PERCENTILES
from harepro.papers.hafiscal.exhibits.common import (
    FEEDBACK,
    GROUP_NAMES,
    MODE_NAMES,
    POLICY_NAMES,
    QUARTERS,
    QUARTERS_SHOWN,
    QUARTILES,
    SETTING_NAMES,
    SETTINGS,
    both_models,
    by_quarter,
    cell,
    distance,
)
from harepro.papers.hafiscal.model.lottery import YEARS
from harepro.papers.hafiscal.model.norway import Moments
from harepro.papers.hafiscal.model.sampling import Simulated
from harepro.papers.hafiscal.model.wealth import Summary
from harepro.papers.hafiscal.parameters import Parameters
from harepro.pipeline.declare import exhibit, later
from harepro.publish.figures import Figure, Panel, Points, Series
from harepro.publish.tables import Cell, Number, Row, Section, Table

#: Section -> label -> a number, and its id in the exhibit that shows our estimate.
Column = dict[str, dict[str, tuple[Simulated, str]]]

THEIRS, OURS = "Authors' draws", "Large sample"
SOURCE = "The authors' draws are made again from their seeds, and fed to our solution; they are what the paper prints."
NOTE = f"{SOURCE} Our large sample estimates the model better, and has its standard errors in parentheses."
BLOCKS = {"impc": "Spending by year", "quartile_mpc": "MPCs by quartile", "lorenz": "Lorenz curve"}
#: Measure -> the pairs of policies that are next to each other in the paper's ranking.
RANKED = {"multiplier": (("check", "ui"), ("ui", "tax")), "welfare": (("ui", "check"), ("check", "tax"))}


def _replayed(value: float, id: str) -> Number:
    return Number(value, 4, id=f"replayed.{id}")


def _side_by_side(pairs: Mapping[str, tuple[Column, Column]]) -> Table:
    """Each pair is on the authors' draws and on ours. The first has every row."""

    def cells(theirs: Column, ours: Column, section: str, label: str) -> list[Cell]:
        if label not in theirs.get(section, {}):
            return [None, None]
        number, id = theirs[section][label]
        return [_replayed(number.value, id), cell(ours[section][label][0])]

    rows: list[Row | Section] = []
    for section, labels in next(iter(pairs.values()))[0].items():
        rows.append(Section(section))
        rows += [[label, *(c for pair in pairs.values() for c in cells(*pair, section, label))] for label in labels]
    return Table(["", *[THEIRS, OURS] * len(pairs)], rows, spans=[("", 1), *((name, 2) for name in pairs)], note=NOTE)


@exhibit("Norway on the authors' draws", profile="full")
def replayed_norway(p: Parameters) -> Table:
    def pair(with_splurge: bool, *names: str) -> tuple[Column, Column]:
        theirs, ours = steps.replayed_norway(p, with_splurge), steps.norway_moments(p, with_splurge)
        return _norway(theirs, *names), _norway(ours, *names)

    free, restricted = pair(True, "table1", "figure1", "splurge"), pair(False, "table_b1", "figure_b1", "no_splurge")
    return _side_by_side({"With the splurge": free, "No splurge": restricted})


def _norway(model: Moments, table: str, figure: str, version: str) -> Column:
    mpcs = {name: model.quartile_mpc[q] for q, name in enumerate(QUARTILES)} | {"all": model.impc[0]}
    shares = {f"Poorest {at}% (%)": (model.lorenz[at], f"{figure}.lorenz.p{at}") for at in PERCENTILES}
    return {
        "First-year MPC, by quartile": {name.title(): (mpc, f"{table}.mpc.{name}") for name, mpc in mpcs.items()},
        "Share of the win spent": {f"Year {t}": (model.impc[t], f"{figure}.impc.year{t}") for t in range(YEARS)},
        "Wealth": {"Over income": (model.wealth_to_income, f"{table}.wealth_to_income"), **shares},
        "Distance from the targets": {
            label: (distance(model, block), f"table_b1.error.{block}.{version}") for block, label in BLOCKS.items()
        },
    }


@exhibit("US wealth on the authors' draws", profile="full")
def replayed_wealth(p: Parameters) -> Table:
    models = both_models(p)
    summaries = [(steps.replayed_wealth(p, model), model.wealth) for model in models.values()]
    names = ("table4", "table5", "figure2"), ("no_splurge", "table_b2", "figure_b2")
    columns = [[_wealth(p, each, *stems) for each in pair] for pair, stems in zip(summaries, names, strict=True)]
    rows: list[Row | Section] = []
    for section, labels in columns[0][0].items():
        rows.append(Section(section))
        for label in labels:
            pairs = [(_replayed(*theirs[section][label]), ours[section][label][0]) for theirs, ours in columns]
            rows.append([label, *(each for pair in pairs for each in pair)])
    return Table(
        ["", *[THEIRS, "Histogram"] * len(models)],
        rows,
        digits=4,
        spans=[("", 1), *((name, 2) for name in models)],
        note=f"{SOURCE} Our histogram has no sampling noise.",
    )


def _wealth(
    p: Parameters, wealth: Summary, medians: str, table: str, figure: str
) -> dict[str, dict[str, tuple[float, str]]]:
    names, shares = {group: GROUP_NAMES[group] for group in p.shares}, f"{table}.wealth_share.model"
    return {
        "Median wealth over quarterly permanent income (%)": {
            name: (wealth.medians[group], f"{medians}.median.model.{group}") for group, name in names.items()
        },
        "Share of all wealth (%)": {
            **{name: (wealth.group_shares[group], f"{shares}.{group}") for group, name in names.items()},
            **{f"{q.title()} quartile": (wealth.quartile_shares[n], f"{shares}.{q}") for n, q in enumerate(QUARTILES)},
        },
        "Share of a group's wealth that its poorest hold (%)": {
            f"{name}, {at}%": (wealth.lorenz[group][n], f"{figure}.lorenz.model.{group}.p{at}")
            for group, name in (names | {"all": "All"}).items()
            for n, at in enumerate(PERCENTILES)
        },
    }


@exhibit("The policies on the authors' draws", profile="full")
def replayed_policies(p: Parameters) -> Table:
    def columns(policy: str) -> tuple[Column, Column]:
        theirs, ours = (
            _policy(policy, *(panel(p, model) for model in both_models(p).values()))
            for panel in (steps.replayed_experiments, steps.experiments)
        )
        return theirs, ours

    return _side_by_side({name: columns(policy) for policy, name in POLICY_NAMES.items()})


def _policy(policy: str, us: steps.Experiments, no_splurge: steps.Experiments) -> Column:
    def multipliers(panel: steps.Experiments, modes: Iterable[str], table: str) -> dict[str, tuple[Simulated, str]]:
        effects = {mode: panel.effect(policy, mode, equal_cost=table == "equal_cost") for mode in modes}
        return {MODE_NAMES[m]: (each.multiplier, f"{table}.multiplier.{policy}.{m}") for m, each in effects.items()}

    def welfare(panel: steps.Experiments, table: str) -> dict[str, tuple[Simulated, str]]:
        effects = {mode: panel.effect(policy, mode, equal_cost=table == "equal_cost") for mode in SETTINGS}
        return {SETTING_NAMES[m]: (e.welfare, f"{table}.welfare.{policy}.{SETTINGS[m]}") for m, e in effects.items()}

    within = us.effect(policy, "no_ad").direct.share_in_recession
    column = {
        "Multiplier (Table 6)": multipliers(us, MODE_NAMES, "table6"),
        "Share within the recession, % (Table 6)": {
            label.title(): (within(name), f"table6.recession_share.{label}.{policy}")
            for label, name in (("outlay", "income"), ("consumption", "consumption"))
        },
        "Welfare per dollar (Table 7)": welfare(us, "table7"),
        "Multiplier with no splurge (Table B.3)": multipliers(no_splurge, FEEDBACK, "table_b3"),
        "Welfare with no splurge (Table 8)": welfare(no_splurge, "table8"),
    }
    if policy != "ui":
        column["Multiplier at the cost of the UI extension"] = multipliers(us, FEEDBACK, "equal_cost")
        column["Welfare at that cost"] = welfare(us, "equal_cost")
    return column


@exhibit("Figures 4 and B.4 on the authors' draws", profile="full")
def replayed_paths(p: Parameters) -> Figure:
    def both(label: str, theirs: Simulated, ours: Simulated, style: int, id: str) -> list[Series]:
        x, y = [*QUARTERS.values()][: p.horizon], theirs.value[:QUARTERS_SHOWN]
        return [*by_quarter(label, ours, style), Points("", x, y, style=style, id=f"replayed.{id}.q*", keys=QUARTERS)]

    panels = {label: (steps.replayed_experiments(p, m), steps.experiments(p, m)) for label, m in both_models(p).items()}
    us, upper, lower = panels["With the splurge"], [], []
    for policy, title in POLICY_NAMES.items():
        responses: list[Series] = []
        for style, (name, mode) in enumerate(product(("income", "consumption"), FEEDBACK)):
            theirs, ours = (each.difference(policy, mode).response(name) for each in us)
            label = f"{name.title()}, {MODE_NAMES[mode].lower()}"
            responses += both(label, theirs, ours, style, f"figure4.{name}.{policy}.{mode}")
        multipliers: list[Series] = []
        for style, (figure, label) in enumerate(zip(("figure4", "figure_b4"), panels, strict=True), start=4):
            theirs, ours = (each.effect(policy, "with_ad").cumulative_multiplier for each in panels[label])
            multipliers += both(label, theirs, ours, style, f"{figure}.multiplier.{policy}")
        upper.append(Panel(title, "Quarter", "Effect (%)", responses))
        lower.append(Panel(title, "Quarter", "Cumulative multiplier", multipliers))
    note = "Points are on the authors' draws. Lines are our large sample, with bands of ± 2 of its standard errors."
    return Figure(upper + lower, columns=3, aspect=1.0, note=note)


@exhibit("The authors' sampling noise, beside the differences that they rank", profile="full")
def sampling_noise(p: Parameters) -> Table:
    panels, others = (
        (steps.replayed_experiments(p, steps.us(p)), steps.experiments(p, steps.us(p))),
        steps.other_samples(p),
    )

    def row(measure: str, policies: Sequence[str]) -> Row:
        """Of one policy, or of the first of two less the second."""
        id = f"sampling_noise.{measure}.{'_less_'.join(policies)}"
        theirs, ours = (
            later(
                Simulated, later(_less, [getattr(panel.effect(each, "with_ad"), measure).samples for each in policies])
            )
            for panel in panels
        )
        values = later(_less, [[sample[measure][each] for sample in others] for each in policies])
        reversals = Number(later(_reversals, theirs.value, values), 0, id=f"{id}.reversed") if policies[1:] else None
        return [
            " − ".join(POLICY_NAMES[each] for each in policies),
            Number(theirs.value, id=f"{id}.authors"),
            cell(ours, f"{id}.large"),
            Number(values.mean(), id=f"{id}.mean"),
            Number(values.std(ddof=1), id=f"{id}.sd"),
            reversals,
        ]

    rows: list[Row | Section] = []
    for measure, pairs in RANKED.items():
        rows.append(Section(f"{measure.title()}, with feedback"))
        rows += [row(measure, each) for each in (*([policy] for policy in POLICY_NAMES), *pairs)]
    return Table(
        ["", THEIRS, OURS, "Mean", "S.d.", "Order reversed in"],
        rows,
        digits=4,
        spans=[("", 3), (f"{len(others)} other samples", 3)],
        note="The other samples have the authors' size and design, in which all types share their income shocks, and"
        f" other seeds. From so few, an s.d. is itself uncertain by about a fifth. {NOTE}",
    )


def _less(values: Sequence[Sequence[float]]) -> np.ndarray:
    """The first, less any others."""
    return np.array(values[0]) - np.sum(values[1:], axis=0)


def _reversals(theirs: float, others: np.ndarray) -> int:
    return int(np.count_nonzero(np.sign(others) != np.sign(theirs)))
