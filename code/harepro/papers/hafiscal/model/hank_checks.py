"""Whether the HANK model's numbers stand: its horizon, its histogram, its stored aggregates and its equilibrium."""

from collections.abc import Sequence

from harepro.papers.hafiscal.model.checks import check_settings
from harepro.papers.hafiscal.model.determinacy import MARGIN
from harepro.papers.hafiscal.model.hank import RULE_NAMES, Response, steady_state
from harepro.papers.hafiscal.model.hank_household import OUTCOMES, Block, conditions
from harepro.papers.hafiscal.parameters import Parameters
from harepro.support.caveats import NoAnswerError, caveat

#: Of a transfer. Multipliers are too low by about two thirds of what is left.
MOST_UNSPENT = 0.02
#: With more left, the Jacobians are too short to tell how many equilibria there are.
MOST_UNSPENT_TO_JUDGE = 0.03
#: Of income. The budget holds exactly unless wealth is cut off at the top of the histogram.
MOST_LOST = 0.002
#: The factor by which households' totals may differ from the aggregate block's. In assets, 1.1 moves multipliers 0.015.
MOST_APART = 1.1


def check_histogram(p: Parameters, households: Block) -> None:
    """C + A = ℓ(RA + Y) + 1 − ℓ, since newborns have a cash of one."""
    check_settings(p, "hank_grid_points", "shock_nodes")
    steady, survival, assets = conditions(p, 1), p.survival_probability, households.levels["assets"]
    incomes = steady.incomes
    income = (steady.chain.stationary[0, incomes.state] * incomes.probability * incomes.transitory).sum()
    cash = survival * (p.interest_factor * assets + income) + 1 - survival
    if abs(lost := (cash - households.levels["consumption"] - assets) / income) > MOST_LOST:
        message = f"HANK households lose {lost:.1%} of their income at the top of the histogram"
        caveat("HANK histogram", lost, f"{message}: raise highest_assets, or lower beta_mean_college")


def check_economy(p: Parameters, households: Block) -> bool:
    """Returns whether the horizon is long enough to count equilibria."""
    if (left := abs(households.jacobians["assets"]["transfer"][-1, 0])) > MOST_UNSPENT:
        doubt = " and may have no unique equilibrium" if left > MOST_UNSPENT_TO_JUDGE else ""
        message = f"{left:.1%} of a transfer is unspent at the HANK horizon, so multipliers are too low{doubt}"
        caveat("HANK horizon", left, f"{message}: raise hank_horizon")
    for name in OUTCOMES:
        held, stored = households.levels[name], getattr(p, f"hank_{name}")
        if (factor := max(held, stored) / max(min(held, stored), 1e-9)) > MOST_APART:
            message = f"HANK households' {name} of {held:.3g} do not match the aggregate block's {stored:.3g}"
            caveat(f"hank_{name}", factor, f"{message}: set hank_{name}={held:.3g}")
    if (purchases := steady_state(p).government_purchases) < 0:
        message = f"the HANK budget balances only with government purchases of {purchases:.3g}: raise hank_tax_rate"
        caveat("HANK purchases", purchases, message)
    return bool(left <= MOST_UNSPENT_TO_JUDGE)


def if_unique(response: Response, rule: str, can_tell: bool) -> Response:
    (growing, decaying), model = response.windings, f"the HANK model with a {RULE_NAMES[rule]}"
    if not can_tell:
        return response
    if growing > 0:
        raise NoAnswerError(f"{model} has no equilibrium in which debt and output return: raise hank_fiscal_adjustment")
    if decaying < 0:
        remedy = "raise hank_taylor_inflation, or lower" if rule == "taylor" else "lower"
        raise NoAnswerError(f"{model} has many equilibria: {remedy} hank_fiscal_adjustment or hank_assets")
    if growing != decaying:
        message = f"{model} has a root within {MARGIN} of one, so it is on the edge of having no unique equilibrium"
        caveat("HANK unit root", MARGIN, message)
    return response


def note_unreached(changes: Sequence[str], estimated: bool) -> None:
    how = "only through the discount factors" if estimated else "neither its numbers nor hank_assets"
    message = f"the HANK model has its own splurge (hank_splurge), incomes and policies, so {' and '.join(changes)}"
    caveat("not in HANK", 0, f"{message} {'reach' if changes[1:] else 'reaches'} {how}")
