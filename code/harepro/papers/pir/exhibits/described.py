"""What changes when the computation follows the paper's text and the textbook, where the author's code does not."""

from collections.abc import Mapping

from harepro.papers.pir.exhibits.common import EQUILIBRIA, NAMES, STATISTICS, Economies, statistics
from harepro.papers.pir.model.populations import MODELS
from harepro.publish.tables import Row, Section, Table

VERSIONS = {
    "computed": "As computed",
    "euler_extra_growth": "Textbook Euler equation",
    "benefit_pays_pension_tax": "No pension tax on benefits",
    "newborn_double_exp": "Newborn income not exponentiated",
    "comonotone_shocks": "Independent shocks",
    "frozen_status": "Acting on current job status",
    "late_retirement": "Pension when expected",
    "textbook": "All six",
}
HEADLINE = ("gini", "wealth_income", "hand_to_mouth")
CAVEAT = "Measured with this re-implementation, and not confirmed by the author."


def finding_holds(economies: Economies) -> bool:
    """Whether surveyed risks raise both inequality and the hand-to-mouth share, in both equilibria."""
    return all(
        statistics(solved["hprur"])[name] > statistics(solved["baseline"])[name]
        for solved in economies.values()
        for name in ("gini", "hand_to_mouth")
    )


def table4_textbook(computed: Economies, textbook: Economies) -> Table:
    rows: list[Row | Section] = []
    for equilibrium, solved in computed.items():
        rows.append(Section(EQUILIBRIA[equilibrium]))
        for model, economy in solved.items():
            rows.append([NAMES[model], "as computed", *statistics(economy).values()])
            rows.append(["", "as described", *statistics(textbook[equilibrium][model]).values()])
    before, after = (each["pe"]["hprur"].wealth_income for each in (computed, textbook))
    return Table(
        ["", "", *STATISTICS.values()],
        rows,
        note=f"{CAVEAT} As described, all six departures of the code are undone. The finding that surveyed risks raise"
        f" the Gini and the hand-to-mouth share {'survives' if finding_holds(textbook) else 'does not hold'}. HPRUR's"
        f" wealth over income, which the paper sets against SCF liquid wealth, goes from {before:.2f} to {after:.2f}.",
    )


def table4_switches(versions: Mapping[str, Economies]) -> Table:
    rows: list[Row | Section] = []
    for name in HEADLINE:
        rows.append(Section(STATISTICS[name]))
        rows.extend(
            [VERSIONS[version], *(statistics(each)[name] for solved in both.values() for each in solved.values())]
            for version, both in versions.items()
        )
    failing = [VERSIONS[version].lower() for version, both in versions.items() if not finding_holds(both)]
    verdict = f"does not hold in: {'; '.join(failing)}" if failing else "survives in every row"
    return Table(
        ["", *[NAMES[model] for model in MODELS] * 2],
        rows,
        spans=[("", 1), *((title, len(MODELS)) for title in EQUILIBRIA.values())],
        note=f"{CAVEAT} Each row undoes one departure of the code. The finding that HPRUR has a higher Gini and more"
        f" hand-to-mouth households than the baseline {verdict}.",
    )
