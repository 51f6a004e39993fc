"""Estimates from the survey's panel: Table 2, Figure A.2, and the regressions outside the paper."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from harepro.numerics.arrays import Array
from harepro.numerics.portable import expit
from harepro.papers.pir.evidence.perceptions import Observables
from harepro.papers.pir.evidence.regression import Regression
from harepro.papers.pir.evidence.switching import Switching, SwitchingFit, log_likelihood, original_objective
from harepro.papers.pir.exhibits.common import histogram
from harepro.pipeline.results import Results, named
from harepro.publish.figures import Figure, Panel
from harepro.publish.tables import Number, Row, Section, Table

if TYPE_CHECKING:
    import pandas as pd


LABELS = {
    "real_risk": "Real risk", "nominal_risk": "Nominal risk", "nominal_growth": "Nominal growth",
    "real_growth": "Real growth", "age": "Age", "age2": "Age²", "age3": "Age³", "sex2": "Sex code 2",
    "high_income": "High income", "high_school": "High school", "college": "College", "part_time": "Part-time",
    "self_employed": "Self-employed", "high_numeracy": "High numeracy", "job_loss_percent": "Chance of job loss, %",
    "higher_unemployment_percent": "Chance of higher unemployment, %", "expected_growth": "Expected wage growth",
    "perceived_risk": "Perceived real variance", "job_loss_risk": "Job-loss rate",
}  # fmt: skip
#: Where the author's code was evaluated, to check our filter against it.
TEST_POINT = (-4.0, 1.0, 0.8, 2.0, 0.5)


def _rows(columns: Sequence[Regression], digits: int | str) -> list[Row]:
    def cell(fit: Regression, name: str) -> Number | None:
        return Number(fit.coefficients[name], digits, error=fit.errors[name]) if name in fit.coefficients else None

    names = dict.fromkeys(name for fit in columns for name in fit.coefficients)
    return [
        *([LABELS[name], *(cell(fit, name) for fit in columns)] for name in names),
        ["R²", *(Number(fit.r2, 4) for fit in columns)],
        ["Observations", *(fit.observations for fit in columns)],
    ]


def _numbers(fit: Regression) -> Results:
    return fit.coefficients | named("{}_se", fit.errors) | {"r2": fit.r2, "n": fit.observations}


def table2(*parts: Mapping[int, Regression]) -> Table:
    columns = {number: fit for part in parts for number, fit in part.items()}
    effects = ["none", "month", "person", "person, year", "person, year"][: len(columns)]
    return Table(
        ["", *(f"({number})" for number in columns)],
        [*_rows(list(columns.values()), 3), ["Fixed effects", *effects]],
        note="Standard errors are classical, as in the author's code; the paper's note says clustered."
        + ("" if 5 in columns else " Column 5 needs the SCE Labor Market Survey."),
    )


def table2_results(prefix: str, columns: Mapping[int, Regression]) -> Results:
    return {f"{prefix}.col{number}.{k}": value for number, fit in columns.items() for k, value in _numbers(fit).items()}


def table_micro(explained: Observables, note: str) -> Table:
    return Table(
        ["", *(LABELS[name] for name in explained.moments)],
        _rows(list(explained.moments.values()), ".2e"),
        note="With year effects; classical standard errors. Person effects alone give real risk an R² of"
        f" {explained.person_effects.r2:.3f}. {note}".strip(),
    )


def table_nested(columns: Sequence[Regression]) -> Table:
    return Table(["", *(f"({number + 1})" for number in range(len(columns)))], _rows(columns, ".2e"))


def micro_results(prefix: str, explained: Observables) -> Results:
    numbers = _numbers(explained.moments["real_risk"]) | {"person_r2": explained.person_effects.r2}
    return named(prefix + ".{}", numbers)


def figure_a2(explained: Observables, skewness: pd.Series, note: str) -> Figure:
    panels = [
        Panel(LABELS[name], "Residual", "Density", [histogram("", explained.moments[name].residuals.to_numpy())])
        for name in ("nominal_risk", "nominal_growth", "real_growth")
    ]
    skewed = skewness[skewness.abs() > 1e-6]  # a symmetric answer's fit is skewed by rounding error alone
    if len(skewed):
        central = skewed[skewed.between(*skewed.quantile([0.02, 0.98]))]
        panels.append(Panel("Skewness", "Skewness of wage growth", "Density", [histogram("", central.to_numpy())]))
    rule = "Residuals are net of observables. Skewness is raw, without zeros and the outer 2% on each side."
    return Figure(panels, note=f"{rule} {note}".strip())


def table_markov(fit: SwitchingFit, note: str) -> Table:
    model, yearly = fit.estimate, fit.estimate.yearly_transition
    rows: list[Row | Section] = [
        Section("Monthly process of log perceived variance"),
        ["Intercept, a", model.intercept],
        ["Jump in the high state, b", model.jump],
        ["S.d. of the innovation, σ", model.sd],
        ["Persistence, φ", model.persistence],
        ["Staying low, q", model.stay_low],
        ["Staying high, p", model.stay_high],
        Section("Implied"),
        ["Perceived risk in the low state", Number(model.risks[0], 4)],
        ["Perceived risk in the high state", Number(model.risks[1], 4)],
        ["Low a year after low", yearly[0, 0]],
        ["High a year after high", yearly[1, 1]],
        Section("Fit"),
        ["People", fit.series],
        ["Log-likelihood", Number(fit.log_likelihood, 1)],
    ]
    proper = "By maximum likelihood. The author's stored estimates come from an objective that has no maximum."
    return Table(["", "Estimate"], rows, digits=3, note=f"{proper} {note}".strip())


def markov_results(prefix: str, series: Array, fit: SwitchingFit) -> Results:
    intercept, jump, sd, logit, persistence = TEST_POINT
    stay = float(expit(logit))
    point = Switching(intercept, jump, sd, stay, stay, persistence)
    numbers = vars(fit.estimate) | {
        "series": fit.series,
        "loglik": fit.log_likelihood,
        "risk_low": fit.estimate.risks[0],
        "risk_high": fit.estimate.risks[1],
        "loglik_at_test_point": log_likelihood(point, series),
        "original_objective": original_objective(point, series),
    }
    return named(prefix + ".{}", numbers)
