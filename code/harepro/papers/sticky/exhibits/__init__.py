"""The tables and figures. Each asks `steps` for what it shows, and gives its numbers their ids."""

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

IN_ORDER = (calibration, evidence, regressions, statistics, stimulus, costs, text, described, checkpoints)
