"""What changes when the computation follows the paper's text, where the authors' code departs from it."""

from collections.abc import Mapping

from harepro.papers.hafiscal import steps
from harepro.papers.hafiscal.exhibits.common import (
    ERRORS,
    FEEDBACK,
    MODE_NAMES,
    POLICY_NAMES,
    SETTING_NAMES,
    SETTINGS,
    cell,
)
from harepro.papers.hafiscal.model.effects import Effect
from harepro.papers.hafiscal.parameters import Parameters
from harepro.pipeline.declare import exhibit, later
from harepro.publish.tables import Number, Row, Section, Table

READINGS = {
    "as_computed": "As computed",
    "ad_lagged": "(1) No lag",
    "tax_cut_anticipated": "(2) Cut foreseen",
    "euler_includes_growth": "(3) Γ in Euler",
    "as_described": "All three",
}
#: (measure, mode) -> heading.
BLOCKS = {
    **{("multiplier", mode): f"Multiplier: {MODE_NAMES[mode].lower()}" for mode in FEEDBACK},
    **{("welfare", mode): f"Welfare: {name.lower()}" for mode, name in SETTING_NAMES.items()},
    ("plain_welfare", "with_ad"): "The same without the unspent part, as the text defines welfare",
}
PHRASES = {"check": "check", "ui": "UI", "tax": "tax cut"}
NOTE = (
    "In the authors' code, (1) demand acts on income a quarter late, (2) households do not foresee the tax cut, and (3)"
    " the Euler equation omits the growth of income. Their working files of 2026 record and keep (1), and fix (2) and"
    " (3). The effects here are measured with this re-implementation, and not confirmed by them."
    " Discount factors are not estimated again, which would undo (3)."
)


@exhibit("As computed and as described", profile="full")
def table_described(p: Parameters) -> Table:
    readings = steps.readings(p)

    def number(reading: str, measure: str, policy: str, mode: str) -> Number:
        id = f"table_described.{reading}.{measure}.{policy}.{mode if measure == 'multiplier' else SETTINGS[mode]}"
        return cell(getattr(readings[reading].effect(policy, mode), measure), id)

    rows: list[Row | Section] = []
    for (measure, mode), heading in BLOCKS.items():
        rows.append(Section(heading))
        for policy, name in POLICY_NAMES.items():
            rows.append([name, *(number(reading, measure, policy, mode) for reading in READINGS)])
    effects = {key: {each: readings[key].effect(each, "with_ad") for each in POLICY_NAMES} for key in READINGS}
    spans = [("", 2), ("As described", len(READINGS) - 1)]
    return Table(["", *READINGS.values()], rows, spans=spans, note=f"{NOTE} " + later(_verdict, effects) + f" {ERRORS}")


def _verdict(readings: Mapping[str, Mapping[str, Effect]]) -> str:
    def ranking(effects: Mapping[str, Effect], measure: str) -> str:
        best_first = sorted(effects, key=lambda policy: -getattr(effects[policy], measure).value)
        return ", ".join(PHRASES[policy] for policy in best_first)

    sentences = []
    for measure, subject in (("multiplier", "multipliers"), ("welfare", "welfare")):
        rankings = {READINGS[reading]: ranking(effects, measure) for reading, effects in readings.items()}
        computed = rankings.pop(READINGS["as_computed"])
        changes = [f"in column “{column}” it is {order}" for column, order in rankings.items() if order != computed]
        outcome = f"does not survive: {'; '.join(changes)}" if changes else "survives in every column"
        sentences.append(f"With feedback, the ranking by {subject} ({computed}) {outcome}.")
    return " ".join(sentences)
