"""Table 5."""

from collections.abc import Mapping

from harepro.papers.sticky.exhibits.common import COST, PANELS
from harepro.papers.sticky.model.simulation import Run, Series
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.results import Results
from harepro.publish.tables import Cell, Number, Row, Section, Table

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


def table5(p: Parameters, models: Mapping[str, Mapping[str, Run]], costs: Mapping[str, float]) -> Table:
    columns = [
        run.series.statistics(p.burn_in) | run.survey.dispersion() for runs in models.values() for run in runs.values()
    ]
    rows: list[Row | Section] = []
    for section, labels in SECTIONS.items():
        rows.append(Section(section))
        for name, label in labels.items():
            rows.append([label, *(Number(column[name], 2 if name.startswith("mean") else 3) for column in columns)])
    last: list[Cell] = [cell for model in models for cell in (None, costs[model])]
    return Table(
        ["", *PANELS.values()] + [*PANELS.values()] * (len(models) - 1),
        [*rows, Section("Welfare"), [COST, *last]],
        spans=[("", 1), *((model.upper(), 2) for model in models)],
        note="ω is the share of permanent income that a newborn would give up to be frictionless."
        + " The full profile adds the DSGE." * ("dsge" not in models),
    )


def series_results(prefixes: list[str], p: Parameters, series: Series) -> Results:
    return {f"{prefix}.{name}": value for prefix in prefixes for name, value in series.statistics(p.burn_in).items()}


def dispersion_results(prefixes: list[str], run: Run) -> Results:
    return {f"{prefix}.{name}": value for prefix in prefixes for name, value in run.survey.dispersion().items()}


def cost_results(names: list[str], cost: float) -> Results:
    return dict.fromkeys(names, cost)
