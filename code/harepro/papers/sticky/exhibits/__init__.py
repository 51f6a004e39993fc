"""Results in, tables, figures and named numbers out. The `*_results` functions feed results.json."""

from harepro.papers.sticky.exhibits import (
    calibration,
    checkpoints,
    costs,
    described,
    evidence,
    regressions,
    statistics,
    stimulus,
    text,
)

__all__ = [
    "calibration",
    "checkpoints",
    "costs",
    "described",
    "evidence",
    "regressions",
    "statistics",
    "stimulus",
    "text",
]
