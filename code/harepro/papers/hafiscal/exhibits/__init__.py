"""The tables and figures. Each asks `steps` for what it shows, and gives its numbers their ids."""

from harepro.papers.hafiscal.exhibits import (
    calibration,
    checkpoints,
    described,
    hank,
    norway,
    policies,
    replayed,
    robustness,
    spending,
    steady_state,
    survey,
    text,
)

IN_ORDER = (
    survey,
    norway,
    calibration,
    steady_state,
    spending,
    policies,
    hank,
    text,
    replayed,
    described,
    robustness,
    checkpoints,
)
