"""The exercises of the robustness appendix, which the authors withdrew from the paper.

Its figures come from an earlier version of the model, with a splurge of about 0.306, and cannot be reproduced. They
are shown beside today's for comparison, and are never scored.
"""

from dataclasses import dataclass, field
from typing import Any

Triple = tuple[float, float, float]


@dataclass(frozen=True)
class Variant:
    label: str
    changes: dict[str, Any] = field(default_factory=dict)
    #: Whether the discount factors, and the splurge before them, are estimated again.
    estimates_patience: bool = False
    estimates_splurge: bool = False
    old_splurge: float = 0.306
    #: Mean β and ∇ of each education group.
    old_patience: tuple[tuple[float, float], ...] | None = None
    #: For the check, the UI extension and the tax cut: multipliers with feedback; basis points without it and with it.
    old_multipliers: Triple | None = None
    old_welfare: tuple[Triple, Triple] | None = None


VARIANTS = {
    "baseline": Variant(
        "Baseline",
        old_patience=((0.735, 0.298), (0.924, 0.137), (0.984, 0.0096)),
        old_multipliers=(1.245, 1.200, 0.999),
        old_welfare=((0.011, 0.509, 0.002), (0.151, 1.101, 0.056)),
    ),
    "low_rate": Variant(
        "R = 1.005",
        {"interest_factor": 1.005},
        estimates_patience=True,
        old_patience=((0.740, 0.298), (0.927, 0.193), (0.989, 0.0082)),
        old_multipliers=(1.293, 1.249, 1.025),
        old_welfare=((0.005, 0.295, 0.001), (0.081, 0.618, 0.030)),
    ),
    "high_rate": Variant(
        "R = 1.015",
        {"interest_factor": 1.015},
        estimates_patience=True,
        old_patience=((0.724, 0.357), (0.919, 0.138), (0.979, 0.0105)),
        old_multipliers=(1.229, 1.169, 0.996),
        old_welfare=((0.014, 0.666, 0.003), (0.215, 1.496, 0.081)),
    ),
    "log_utility": Variant(
        "γ = 1",
        {"risk_aversion": 1.0},
        estimates_patience=True,
        estimates_splurge=True,
        old_splurge=0.312,
        old_patience=((0.692, 0.333), (0.966, 0.154), (1.05, 0.015)),
    ),
    "high_risk_aversion": Variant(
        "γ = 3",
        {"risk_aversion": 3.0},
        estimates_patience=True,
        estimates_splurge=True,
        old_splurge=0.304,
        old_patience=((0.593, 0.459), (0.889, 0.110), (0.973, 0.017)),
        old_multipliers=(1.283, 1.241, 1.031),
        old_welfare=((0.011, 0.558, 0.002), (0.156, 1.207, 0.059)),
    ),
    "low_benefits": Variant(
        "Replacement rates of 0.3 and 0.15",
        {"benefit_replacement": 0.3, "no_benefit_replacement": 0.15},
        estimates_patience=True,
        old_patience=((0.609, 0.445), (0.890, 0.116), (0.978, 0.016)),
        old_multipliers=(1.301, 1.382, 1.048),
        old_welfare=((0.043, 1.845, 0.003), (0.157, 2.514, 0.048)),
    ),
    "short_recession": Variant(
        "Recessions of four quarters on average",
        {"recession_length": 4.0},
        old_multipliers=(1.224, 1.180, 0.967),
        old_welfare=((0.010, 0.424, 0.002), (0.143, 0.926, 0.045)),
    ),
    "strong_ad": Variant(
        "κ = 0.5",
        {"ad_elasticity": 0.5},
        old_multipliers=(1.636, 1.492, 1.152),
        old_welfare=((0.011, 0.509, 0.002), (0.297, 1.695, 0.110)),
    ),
}
