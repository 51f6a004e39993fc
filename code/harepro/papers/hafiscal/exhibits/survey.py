"""The survey's moments, behind the data rows of Tables 2, 4 and 5 and Figure 2."""

from harepro.papers.hafiscal.evidence.scf import Survey
from harepro.papers.hafiscal.evidence.targets import PERCENTILES
from harepro.papers.hafiscal.exhibits.common import GROUP_NAMES, QUARTILES
from harepro.pipeline.results import Results, named
from harepro.publish.tables import Row, Section, Table

IDS = (
    "scf", "table2.population_share", "table2.newborn_income", "table2.newborn_log_income_sd", "table4.median.data",
    "table5.wealth_share.data", "figure2.lorenz.data",
)  # fmt: skip


def table(survey: Survey) -> Table:
    columns, everyone = [*survey.groups.values(), survey.sample], survey.sample
    rows: list[Row | Section] = [
        ["Households in the sample", *(each.age.size for each in columns)],
        ["Households represented, millions", *(each.weight.sum() / 1e6 for each in columns)],
        ["Share of liquid wealth (%)", *(100 * each.total_wealth / everyone.total_wealth for each in columns)],
        ["Median wealth over quarterly income (%)", *(each.median_ratio for each in columns)],
        ["Quarterly income at 25, $1,000", *(each.newborn_income()[0] for each in columns)],
        ["S.d. of its log", *(each.newborn_income()[1] for each in columns)],
        ["Lowest annual income, $", *(round(each.income.min()) for each in columns)],
        Section("Share of the column's wealth (%)"),
    ]
    for at in PERCENTILES:
        rows.append([f"Poorest {at}%", *(float(each.lorenz(at)) for each in columns)])
    return Table(
        ["", *GROUP_NAMES.values(), "All"],
        rows,
        note="Survey of Consumer Finances 2004: heads aged 25 to 62, without the lowest 5% of incomes and without"
        " negative liquid wealth."
        f" Amounts are in 2013 dollars, those of the file divided by {survey.price_level:.4f}.",
    )


def results(survey: Survey) -> Results:
    everyone = survey.sample
    out = named("scf.count.{}", survey.counts) | {
        "scf.lowest_income": survey.lowest_income,
        "scf.households_millions": everyone.weight.sum() / 1e6,
        "scf.price_level": survey.price_level,
    }
    for quartile, authors, weighted in zip(
        QUARTILES, everyone.quartile_shares(), everyone.weighted_quartile_shares(), strict=True
    ):
        out |= {f"table5.wealth_share.data.{quartile}": authors, f"scf.weighted_quartile_share.{quartile}": weighted}
    for group, each in survey.groups.items():
        income, spread = each.newborn_income()
        out |= {
            f"scf.count.final.{group}": each.age.size,
            f"scf.median_unrounded.{group}": each.median_ratio,
            f"table2.population_share.{group}": 100 * each.weight.sum() / everyone.weight.sum(),
            f"table2.newborn_income.{group}": income,
            f"table2.newborn_log_income_sd.{group}": spread,
            f"table4.median.data.{group}": each.median_ratio,
            f"table5.wealth_share.data.{group}": 100 * each.total_wealth / everyone.total_wealth,
        }
    for group, each in (survey.groups | {"all": everyone}).items():
        out |= {f"figure2.lorenz.data.{group}.p{at}": float(each.lorenz(at)) for at in PERCENTILES}
    return out


def board_results(survey: Survey) -> Results:
    return named("scf_board.{}", results(survey))
