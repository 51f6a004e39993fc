"""Results in, tables, figures and named numbers out. The `*_results` functions feed results.json."""

from harepro.papers.hafiscal.exhibits import (
    calibration,
    described,
    hank,
    norway,
    policies,
    robustness,
    spending,
    steady_state,
    survey,
)

__all__ = ["calibration", "described", "hank", "norway", "policies", "robustness", "spending", "steady_state", "survey"]
