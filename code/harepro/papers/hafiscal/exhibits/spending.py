"""Figures 3 and B.3: US spending after a lottery win and through a long spell out of work. Neither is targeted."""

from collections.abc import Mapping

from harepro.papers.hafiscal.exhibits.common import BANDS, DATA, curve, each_reported, lottery_panel, reported
from harepro.papers.hafiscal.model.lottery import Mpcs
from harepro.papers.hafiscal.model.spells import Spells
from harepro.pipeline.results import Results
from harepro.publish.figures import Figure, Panel


def figure(models: Mapping[str, tuple[Mpcs, Spells]]) -> Figure:
    def panel(title: str, unit: str, name: str) -> Panel:
        lines = [
            part
            for style, (label, (_, spells)) in enumerate(models.items())
            for part in curve(label, getattr(spells, name), style)
        ]
        income = curve("Income", first.income, DATA) if name == "consumption" else []
        return Panel(title, "Quarters since last in work", unit, [*lines, *income])

    _, first = next(iter(models.values()))
    panels = [
        lottery_panel({label: mpcs.by_year for label, (mpcs, _) in models.items()}),
        panel("Spending out of work", "Over permanent income in work", "consumption"),
    ]
    if len(models) > 1:
        panels.append(panel("At the borrowing limit", "Share of those out of work", "at_limit"))
    return Figure(
        panels,
        columns=len(panels),
        aspect=0.75 if len(panels) == 2 else 1.0,
        note=f"The data in (a) are Norwegian lottery winners. The rest averages {first.count:,} spells, in which"
        f" benefits end after quarter 2. {BANDS}",
    )


def spell_results(figure: str, spells: Spells) -> Results:
    out = reported(f"{figure}.spell.drop_at_expiry", spells.drop_at_expiry) | {f"{figure}.spell.count": spells.count}
    for name in ("consumption", "income", "at_limit"):
        path = getattr(spells, name)
        out |= each_reported(f"{figure}.spell.{name}.t", range(path.value.size), path)
    return out
