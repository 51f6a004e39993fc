"""Estimates from the survey's panel: Table 2, Figure A.2, and the regressions outside the paper."""

from dataclasses import replace

from harepro.papers.pir import steps
from harepro.papers.pir.evidence.panels import Column
from harepro.papers.pir.evidence.perceptions import MOMENTS, NESTED, SPENDING_EFFECTS
from harepro.papers.pir.evidence.regression import Regression
from harepro.papers.pir.exhibits.common import histogram, noted
from harepro.papers.pir.parameters import Parameters
from harepro.papers.pir.steps import Survey
from harepro.pipeline.declare import available, exhibit, later, result, under
from harepro.publish.figures import Figure, Panel
from harepro.publish.tables import Number, Row, Section, Table

LABELS = {
    "real_risk": "Real risk", "nominal_risk": "Nominal risk", "nominal_growth": "Nominal growth",
    "real_growth": "Real growth", "age": "Age", "age2": "Age²", "age3": "Age³", "sex2": "Sex code 2",
    "high_income": "High income", "high_school": "High school", "college": "College", "part_time": "Part-time",
    "self_employed": "Self-employed", "high_numeracy": "High numeracy", "job_loss_percent": "Chance of job loss, %",
    "higher_unemployment_percent": "Chance of higher unemployment, %", "expected_growth": "Expected wage growth",
    "perceived_risk": "Perceived real variance", "job_loss_risk": "Job-loss rate",
}  # fmt: skip


def regression_column(fit: Regression, digits: int | str, stem: str = "") -> list[tuple[str, Number]]:
    """Labels and cells, with ids under `stem` if there is one. The data decide which regressors are left."""
    column = later(_column, fit, digits, bool(stem))
    return under(stem, column) if stem else column


def _column(fit: Regression, digits: int | str, named: bool) -> list[tuple[str, Number]]:
    def cell(name: str, value: float, digits: int | str | None = None, error: float | None = None) -> Number:
        plain = Number(value, digits, error=error)
        return replace(plain, id=name, error_id=f"{name}_se") if named else plain

    slopes = [(LABELS[name], cell(name, value, digits, fit.errors[name])) for name, value in fit.coefficients.items()]
    return [*slopes, ("R²", cell("r2", fit.r2, 4)), ("Observations", cell("n", fit.observations))]


def _side_by_side(*columns: list[tuple[str, Number]]) -> list[Row]:
    regressors = dict.fromkeys(label for column in columns for label, _ in column[:-2])
    return [[label, *(dict(column).get(label) for column in columns)] for label in (*regressors, "R²", "Observations")]


@exhibit("Expected spending growth and perceived risk")
def table2(p: Parameters) -> Table:
    fits = {number: steps.spending_regressions(p)[number] for number in SPENDING_EFFECTS}
    if available(fifth := steps.job_loss_regression(p)):
        fits[5] = fifth[5]
    columns = [regression_column(fit, 3, f"table2.col{number}") for number, fit in fits.items()]
    effects: list[Row] = [["Fixed effects", *["none", "month", "person", "person, year", "person, year"][: len(fits)]]]
    return Table(
        ["", *(f"({number})" for number in fits)],
        later(_side_by_side, *columns) + effects,
        note="Standard errors are classical, as in the author's code; the paper's note says clustered."
        + ("" if 5 in fits else " Column 5 needs the SCE Labor Market Survey."),
    )


@exhibit("Perceptions and observables")
def table_micro(p: Parameters) -> Table:
    return _on_observables(steps.extract(p))


@exhibit("Perceptions and observables, full survey")
def table_micro_full(p: Parameters) -> Table:
    return _on_observables(steps.full_survey(p))


def _on_observables(survey: Survey) -> Table:
    fits, r2, stem = survey.observables.moments, survey.observables.person_effects.r2, f"{survey.name}.regression"
    result(f"{stem}.person_r2", r2)
    columns = [regression_column(fits[name], ".2e", stem if name == "real_risk" else "") for name in MOMENTS]
    note = "With year effects; classical standard errors. Person effects alone give real risk an R² of {:.3f}."
    header = ["", *(LABELS[name] for name in MOMENTS)]
    return Table(header, later(_side_by_side, *columns), note=noted(survey, later(str.format, note, r2)))


@exhibit("Perceived variance on more covariates")
def table_micro_nested(p: Parameters) -> Table:
    columns = {f"({k + 1})": regression_column(steps.nested_regressions(p)[k], ".2e") for k in range(len(NESTED))}
    return Table(["", *columns], later(_side_by_side, *columns.values()))


@exhibit("Perceptions net of observables")
def figure_a2(p: Parameters) -> Figure:
    return _residuals(steps.extract(p))


@exhibit("Perceptions net of observables, full survey")
def figure_a2_full(p: Parameters) -> Figure:
    return _residuals(steps.full_survey(p))


def _residuals(survey: Survey) -> Figure:
    panels = []
    for name in ("nominal_risk", "nominal_growth", "real_growth"):
        residuals = survey.observables.moments[name].residuals.to_numpy()
        panels.append(Panel(LABELS[name], "Residual", "Density", [later(histogram, "", residuals)]))
    note = "Residuals are net of observables. Skewness is raw, without zeros and the outer 2% on each side."
    return Figure(panels + later(_skewness, survey.skewness), note=noted(survey, note))


def _skewness(skewness: Column) -> list[Panel]:
    skewed = skewness[skewness.abs() > 1e-6]  # a symmetric answer's fit is skewed by rounding error alone
    central = skewed[skewed.between(*skewed.quantile([0.02, 0.98]))].to_numpy()
    return [Panel("Skewness", "Skewness of wage growth", "Density", [histogram("", central)])] if len(skewed) else []


@exhibit("Markov switching in perceived risk")
def table_markov(p: Parameters) -> Table:
    return _switching(steps.extract(p))


@exhibit("Markov switching in perceived risk, full survey")
def table_markov_full(p: Parameters) -> Table:
    return _switching(steps.full_survey(p))


def _switching(survey: Survey) -> Table:
    def row(label: str, name: str, value: float, digits: int | None = None) -> Row:
        return [label, Number(value, digits, id=f"{survey.name}.markov.{name}")]

    fit, model = survey.markov, survey.markov.estimate
    rows: list[Row | Section] = [
        Section("Monthly process of log perceived variance"),
        row("Intercept, a", "intercept", model.intercept),
        row("Jump in the high state, b", "jump", model.jump),
        row("S.d. of the innovation, σ", "sd", model.sd),
        row("Persistence, φ", "persistence", model.persistence),
        row("Staying low, q", "stay_low", model.stay_low),
        row("Staying high, p", "stay_high", model.stay_high),
        Section("Implied"),
        row("Perceived risk in the low state", "risk_low", model.risks[0], 4),
        row("Perceived risk in the high state", "risk_high", model.risks[1], 4),
        ["Low a year after low", model.yearly_transition[0, 0]],
        ["High a year after high", model.yearly_transition[1, 1]],
        Section("Fit"),
        row("People", "series", fit.series),
        row("Log-likelihood", "loglik", fit.log_likelihood, 1),
    ]
    note = "By maximum likelihood. The author's stored estimates come from an objective that has no maximum."
    return Table(["", "Estimate"], rows, digits=3, note=noted(survey, note))
