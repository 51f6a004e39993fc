"""The survey's moments, behind the data rows of Tables 2, 4 and 5 and Figure 2."""

from collections.abc import Callable
from typing import Any

from harepro.papers.hafiscal import steps
from harepro.papers.hafiscal.evidence.scf import Households, Survey
from harepro.papers.hafiscal.evidence.targets import PERCENTILES
from harepro.papers.hafiscal.exhibits.common import GROUP_NAMES, QUARTILES
from harepro.papers.hafiscal.parameters import GROUPS, Parameters
from harepro.pipeline.declare import exhibit, has, later, result
from harepro.publish.tables import Number, Row, Section, Table


def population_share(survey: Survey, group: str) -> float:
    return 100 * survey.groups[group].weight.sum() / survey.sample.weight.sum()


def wealth_share(survey: Survey, households: Households) -> float:
    return 100 * households.total_wealth / survey.sample.total_wealth


@exhibit("The survey, from the Federal Reserve's files")
def table_scf_board(p: Parameters) -> Table | None:
    if not all(map(has, steps.BOARD_FILES)):
        return None
    board = steps.board_survey(p)
    # For the survey in use, Tables 2 and 5 show these.
    result("scf_board.table2.population_share.*", {group: population_share(board, group) for group in GROUPS})
    result("scf_board.table5.wealth_share.data.*", board.sample.quartile_shares(), keys=QUARTILES)
    result("scf_board.scf.weighted_quartile_share.*", board.sample.weighted_quartile_shares(), keys=QUARTILES)
    return _table(board, "scf_board.")


@exhibit("Liquid wealth and income in the survey")
def table_scf(p: Parameters) -> Table:
    survey, left_out = steps.survey(p), [group for group in GROUPS if group not in p.shares]
    result("table2.population_share.*", {group: population_share(survey, group) for group in left_out})
    return _table(survey, "")


def _table(survey: Survey, stem: str) -> Table:
    def row(label: str, of: Callable[[Households], Any], *ids: str, overall: str = "") -> Row:
        """A group's cell has the `ids`, with its name for the *. Everyone's has the id `overall`."""
        cells = [Number(of(survey.groups[name]), id=[stem + id.replace("*", name) for id in ids]) for name in GROUPS]
        return [label, *cells, Number(of(survey.sample), id=overall and stem + overall)]

    def poorest(percent: int) -> Row:
        id = f"figure2.lorenz.data.*.p{percent}"
        return row(f"Poorest {percent}%", lambda each: each.lorenz(percent), id, overall=id.replace("*", "all"))

    result(f"{stem}scf.count.*", survey.counts, keys=("rows", "households", "after_age", "after_income_trim"))
    result(f"{stem}scf.*", {"lowest_income": survey.lowest_income, "price_level": survey.price_level})
    millions, medians = "scf.households_millions", ("table4.median.data.*", "scf.median_unrounded.*")
    rows: list[Row | Section] = [
        row("Households in the sample", lambda each: each.age.size, "scf.count.final.*", overall="scf.count.final"),
        row("Households represented, millions", lambda each: each.weight.sum() / 1e6, overall=millions),
        row("Share of liquid wealth (%)", lambda each: wealth_share(survey, each), "table5.wealth_share.data.*"),
        row("Median wealth over quarterly income (%)", lambda each: each.median_ratio, *medians),
        row("Quarterly income at 25, $1,000", lambda each: each.newborn_income()[0], "table2.newborn_income.*"),
        row("S.d. of its log", lambda each: each.newborn_income()[1], "table2.newborn_log_income_sd.*"),
        row("Lowest annual income, $", lambda each: later(round, each.income.min())),
        Section("Share of the column's wealth (%)"),
        *map(poorest, PERCENTILES),
    ]
    note = (
        "Survey of Consumer Finances 2004: heads aged 25 to 62, without the lowest 5% of incomes and without negative"
        " liquid wealth. Amounts are in 2013 dollars, those of the file divided by {:.4f}."
    )
    return Table(["", *GROUP_NAMES.values(), "All"], rows, note=later(str.format, note, survey.price_level))
