"""Figures 3 and B.3: US spending after a lottery win and through a long spell out of work. Neither is targeted."""

from harepro.papers.hafiscal import steps
from harepro.papers.hafiscal.exhibits.common import BANDS, DATA, both_models, curve, lottery_panel, simulated
from harepro.papers.hafiscal.parameters import Parameters
from harepro.pipeline.declare import exhibit, later, result
from harepro.publish.figures import Figure, Panel

SINCE = "Quarters since last in work"


@exhibit("Spending after a win and out of work")
def figure3(p: Parameters) -> Figure:
    simulated("figure3.spell.at_limit.t*", steps.spell_profile(p, steps.us(p)).at_limit)
    return _figure(p, {"Model": steps.us(p)})


@exhibit("Spending with and without the splurge", profile="full")
def figure_b3(p: Parameters) -> Figure:
    us, other = (steps.spell_profile(p, model) for model in both_models(p).values())
    simulated("figure_b3.spell.income.t*", other.income)
    at_limit = curve("With the splurge", us.at_limit, 0)
    at_limit += curve("No splurge", other.at_limit, 1, "figure_b3.spell.at_limit.t*")
    return _figure(p, both_models(p), Panel("At the borrowing limit", SINCE, "Share of those out of work", at_limit))


def _figure(p: Parameters, models: dict[str, steps.Model], *more: Panel) -> Figure:
    after_win, out_of_work = [], []
    for style, (label, model) in enumerate(models.items()):
        figure, spells = "figure3" if model.name == "us" else "figure_b3", steps.spell_profile(p, model)
        after_win += curve(label, model.mpcs.by_year, style, f"{figure}.impc.year*")
        out_of_work += curve(label, spells.consumption, style, f"{figure}.spell.consumption.t*")
        simulated(f"{figure}.spell.drop_at_expiry", spells.drop_at_expiry)
        result(f"{figure}.spell.count", spells.count)
    us = steps.spell_profile(p, steps.us(p))
    out_of_work += curve("Income", us.income, DATA, "figure3.spell.income.t*")
    spending = Panel("Spending out of work", SINCE, "Over permanent income in work", out_of_work)
    panels = [lottery_panel(after_win), spending, *more]
    return Figure(panels, columns=len(panels), aspect=1.0 if more else 0.75, note=later(_note, us.count))


def _note(spells: int) -> str:
    return (
        f"The data in (a) are Norwegian lottery winners. The rest averages {spells:,} spells, in which benefits end"
        f" after quarter 2. {BANDS}"
    )
