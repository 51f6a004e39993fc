"""Results in, tables, figures and named numbers out. The `*_results` functions feed results.json."""

from harepro.papers.pir.exhibits import (
    answers,
    calibration,
    described,
    earnings,
    extensions,
    perceptions,
    policies,
    regressions,
    wealth,
)

__all__ = [
    "answers",
    "calibration",
    "described",
    "earnings",
    "extensions",
    "perceptions",
    "policies",
    "regressions",
    "wealth",
]
