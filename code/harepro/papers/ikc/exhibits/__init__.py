"""The tables and figures. Each asks `steps` for what it shows, and gives its numbers their ids."""

from harepro.papers.ikc.exhibits import (
    calibration,
    checkpoints,
    described,
    determinacy,
    evidence,
    impcs,
    multipliers,
    nonlinear,
    policies,
    quantitative,
    shocks,
    text,
)

IN_ORDER = (
    evidence, calibration, policies, impcs, multipliers, shocks, nonlinear, quantitative, determinacy, text,
    described, checkpoints,
)  # fmt: skip
