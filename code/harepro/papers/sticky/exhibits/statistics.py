"""Table 5."""

from harepro.papers.sticky import steps
from harepro.papers.sticky.exhibits.common import COST, PANELS, under_each
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.declare import available, exhibit, result
from harepro.publish.tables import Number, Row, Section, Table

OVER_TIME = ("mean_a", "mean_c", "sd_log_a", "sd_dlog_c", "sd_dlog_y", "sd_dlog_a")
ACROSS = (*(f"micro_sd_log_{each}" for each in "acpy"), *(f"micro_sd_dlog_{each}" for each in "acp"))
SECTIONS = {
    "Means, relative to productivity": {"mean_a": "A", "mean_c": "C"},
    "Standard deviations over time": {"sd_log_a": "log A", "sd_dlog_c": "Δlog C", "sd_dlog_y": "Δlog Y"},
    "Standard deviations across households": {
        "micro_sd_log_a": "log a",
        "micro_sd_log_c": "log c",
        "micro_sd_log_p": "log p",
        "micro_sd_log_y": "log y, if y > 0",
        "micro_sd_dlog_c": "Δlog c",
    },
}
UNSHOWN = ("sd_dlog_a", "micro_sd_dlog_a", "micro_sd_dlog_p")
STEMS = ("table5", "check")


def _column(p: Parameters, economy: str, name: str) -> dict[str, Number]:
    over_time = steps.statistics(p, f"{economy} {name}", steps.series(p, economy, name))
    across = steps.dispersion(f"{economy} {name}", steps.runs(p, economy)[name])
    values = {key: over_time[key] for key in OVER_TIME} | {key: across[key] for key in ACROSS}
    for stem in STEMS:
        result(f"{stem}.{economy}.{name}.*", {key: values[key] for key in UNSHOWN})
    return {
        key: Number(value, 2 if key.startswith("mean") else 3, id=under_each(STEMS, f"{economy}.{name}.{key}"))
        for key, value in values.items()
    }


@exhibit("Equilibrium statistics")
def table5(p: Parameters) -> Table:
    economies = [each for each in ("soe", "dsge") if available(steps.cost(p, each))]
    columns = [_column(p, economy, name) for economy in economies for name in PANELS]
    rows: list[Row | Section] = []
    for section, labels in SECTIONS.items():
        rows.append(Section(section))
        rows.extend([label, *(column[key] for column in columns)] for key, label in labels.items())
    costs = [Number(steps.cost(p, each), id=under_each(STEMS, f"{each}.cost")) for each in economies]
    return Table(
        ["", *[*PANELS.values()] * len(economies)],
        [*rows, Section("Welfare"), [COST, *(cell for cost in costs for cell in (None, cost))]],
        spans=[("", 1), *((economy.upper(), 2) for economy in economies)],
        note="ω is the share of permanent income that a newborn would give up to be frictionless."
        + " The full profile adds the DSGE." * ("dsge" not in economies),
    )
