"""The tables and figures. Each asks `steps` for what it shows, and gives its numbers their ids."""

from harepro.papers.pir.exhibits import (
    answers,
    calibration,
    checkpoints,
    described,
    earnings,
    extensions,
    perceptions,
    policies,
    regressions,
    text,
    wealth,
)

IN_ORDER = (
    answers, earnings, perceptions, regressions, calibration, policies, wealth, text, described, extensions,
    checkpoints,
)  # fmt: skip
