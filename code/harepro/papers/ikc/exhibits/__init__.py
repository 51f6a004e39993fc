"""Results in, tables, figures and named numbers out. The `*_results` functions feed results.json."""

from harepro.papers.ikc.exhibits import (
    calibration,
    described,
    determinacy,
    evidence,
    impcs,
    multipliers,
    nonlinear,
    policies,
    quantitative,
    shocks,
)

__all__ = [
    "calibration",
    "described",
    "determinacy",
    "evidence",
    "impcs",
    "multipliers",
    "nonlinear",
    "policies",
    "quantitative",
    "shocks",
]
