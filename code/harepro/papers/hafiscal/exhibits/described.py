"""What changes when the computation follows the paper's text, where the authors' code departs from it."""

from collections.abc import Mapping

from harepro.papers.hafiscal.exhibits.common import (
    ERRORS,
    MODE_NAMES,
    POLICY_NAMES,
    SETTING_NAMES,
    SETTINGS,
    Effects,
    cell,
    reported,
)
from harepro.pipeline.results import Results
from harepro.publish.tables import Row, Section, Table

READINGS = {
    "as_computed": "As computed",
    "ad_lagged": "(1) No lag",
    "tax_cut_anticipated": "(2) Cut foreseen",
    "euler_includes_growth": "(3) Γ in Euler",
    "as_described": "All three",
}
#: (measure, mode) -> heading.
BLOCKS = {
    **{("multiplier", mode): f"Multiplier: {MODE_NAMES[mode].lower()}" for mode in ("no_ad", "with_ad")},
    **{("welfare", mode): f"Welfare: {name.lower()}" for mode, name in SETTING_NAMES.items()},
    ("plain_welfare", "with_ad"): "The same without the unspent part, as the text defines welfare",
}
PHRASES = {"check": "check", "ui": "UI", "tax": "tax cut"}


def table(versions: Mapping[str, Effects]) -> Table:
    rows: list[Row | Section] = []
    for (measure, mode), heading in BLOCKS.items():
        rows.append(Section(heading))
        rows += [
            [name, *(cell(getattr(effects[mode][policy], measure)) for effects in versions.values())]
            for policy, name in POLICY_NAMES.items()
        ]
    return Table(
        ["", *(READINGS[reading] for reading in versions)],
        rows,
        spans=[("", 2), ("As described", len(versions) - 1)],
        note="Measured with this re-implementation, and not confirmed by the authors. In their code, (1) demand acts on"
        " income a quarter late, (2) households do not foresee the tax cut, and (3) the Euler equation omits the growth"
        f" of income. Discount factors are not estimated again, which would undo (3). {_verdict(versions)} {ERRORS}",
    )


def _verdict(versions: Mapping[str, Effects]) -> str:
    def ranking(effects: Effects, measure: str) -> list[str]:
        return sorted(POLICY_NAMES, key=lambda policy: -getattr(effects["with_ad"][policy], measure).value)

    sentences = []
    for measure, subject in (("multiplier", "multipliers"), ("welfare", "welfare")):
        rankings = {READINGS[reading]: ranking(effects, measure) for reading, effects in versions.items()}
        computed = rankings.pop(READINGS["as_computed"])
        changes = [
            f"in column “{column}” it is {_in_words(order)}" for column, order in rankings.items() if order != computed
        ]
        outcome = f"does not survive: {'; '.join(changes)}" if changes else "survives in every column"
        sentences.append(f"With feedback, the ranking by {subject} ({_in_words(computed)}) {outcome}.")
    return " ".join(sentences)


def _in_words(ranking: list[str]) -> str:
    return ", ".join(PHRASES[policy] for policy in ranking)


def results(reading: str, effects: Effects) -> Results:
    out: Results = {}
    for measure, mode in BLOCKS:
        for policy, effect in effects[mode].items():
            name = f"table_described.{reading}.{measure}.{policy}.{mode if measure == 'multiplier' else SETTINGS[mode]}"
            out |= reported(name, getattr(effect, measure))
    return out
