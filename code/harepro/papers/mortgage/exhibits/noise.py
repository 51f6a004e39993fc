"""For `--refine`: how far sampling alone may move each result, and which results are not compared.

A result's own standard error is used where the run has it. Elsewhere the error is a spread over √paths, with spreads
measured across repetitions at the paper's settings.
"""

import math
import re
from collections.abc import Mapping

from harepro.papers.mortgage.exhibits.checkpoints import AUTHORS_HOUSEHOLDS
from harepro.papers.mortgage.exhibits.stigma import stigma_id
from harepro.papers.mortgage.model.moments import BINS
from harepro.papers.mortgage.parameters import Parameters

#: Points of the grid, and standard errors, which fall with the sample.
APART = ("solution", "solution_no_stigma", "*.*.se", "best_stigma.loss_se", "best_stigma.excess_se", "*.*.loss_se")
#: The finer run keeps these draws and adds as many, so the two differ by 1/√2 standard errors. This is 3.5 of those.
REACH = 2.5
#: The start of an id -> that of its standard error.
ERRORS = {
    r"(figure7\w*\.(baseline|stigma))\.": r"\1.se.",
    r"run\.income_change\.": "figure7.stigma.se.",
    r"baseline\.income_change\.": "figure7.baseline.se.",
    r"(.*\.(loss|excess))\b": r"\1_se",
}
BAR_SPREADS = dict(zip(BINS, (350, 1300, 560, 490), strict=True))
LOSS_SPREAD = 2.0
#: Relative, among those who default. The other groups have at most about half as much.
MEAN_SPREADS = {
    "ltv": 0.65,
    "price_level": 0.3,
    "house_price": 1.1,
    "income": 0.5,
    "lagged_consumption": 0.4,
    "payment_to_income": 1.0,
    "payment_less_rent_to_income": 0.65,
    "nominal_rate": 2.1,
    "age": 0.3,
}
VALUE_SPREAD = 0.035  # of ū: relative, and by household


def noise(p: Parameters, name: str, results: Mapping[str, float]) -> float:
    if name in ("best_stigma.value", "stigma_cost.best") and (best := results.get("best_stigma.value")):
        tie = max(abs(stigma - best) for stigma in (best, *_tied(p, results)))
        return (1 + 1e-9) * abs(results[name]) * tie / best + REACH * _error(p, name, results)
    return REACH * _error(p, name, results)


def _tied(p: Parameters, results: Mapping[str, float]) -> list[float]:
    """The candidates that cannot be told from the best."""
    excesses = {stigma: f"best_stigma.excess.{stigma_id(stigma)}" for stigma in p.stigma_candidates}
    return [stigma for stigma, id in excesses.items() if id in results and results[id] <= noise(p, id, results)]


def _error(p: Parameters, name: str, results: Mapping[str, float]) -> float:
    for start, error in ERRORS.items():
        if re.match(start, name) and (own := re.sub(start, error, name, count=1)) in results:
            return results[own]
    parts, size, paths = name.split("."), abs(results[name]), p.aggregate_paths * p.repetitions
    if {"probability", "exit_share", "voluntary_default_share", "sample_per_400k"} & set(parts):
        whole = AUTHORS_HOUSEHOLDS if "sample_per_400k" in parts else 1
        spread = math.sqrt(size * max(whole - size, 0))  # a bound: as if all households on a path acted alike
    elif parts[-1] in BINS and parts[1] != "data":
        spread = BAR_SPREADS[parts[-1]]
    elif {"loss", "excess"} & set(parts):
        spread = LOSS_SPREAD
    elif parts[-1] in MEAN_SPREADS:
        spread = size * MEAN_SPREADS[parts[-1]] * (1 if parts[-2] == "default" else 0.5)
    elif parts[0] == "stigma_cost" or parts[-1] == "mean_initial_value":
        spread = size * VALUE_SPREAD / math.sqrt(p.households_per_path)
    else:
        spread = 0
    return spread / math.sqrt(paths)
