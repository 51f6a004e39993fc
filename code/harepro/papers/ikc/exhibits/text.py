"""The numbers that the paper gives in its prose."""

from harepro.papers.ikc import steps
from harepro.papers.ikc.exhibits.common import AS_PERSISTENT, KINDS
from harepro.papers.ikc.model import distribution, other_shocks
from harepro.papers.ikc.model.one_account import income_process
from harepro.papers.ikc.parameters import Parameters
from harepro.pipeline.declare import available, exhibit, later
from harepro.publish.tables import Number, Row, Section, Table

#: The two shocks that appendix E.5 quotes. Both lie beyond its figures.
CUT, SLUMP = 0.04, 0.1

Rows = list[Row | Section]


@exhibit("Numbers in the text")
def text(p: Parameters) -> Table:
    rows, large = [*_evidence(p), *_households(p), *_taxes(p)], _large_shocks(p)
    note = f"In E.5, percent means 100 times a change in levels, as in its figures. {AS_PERSISTENT}"
    return Table(["", "Value"], rows + large, note=note if large else "")


def _row(label: str, value: float, name: str, digits: int = 2) -> Row:
    return [label, Number(value, digits, id=f"text.{name}")]


def _evidence(p: Parameters) -> Rows:
    norway, bound = steps.norway().present_value(p.interest_rate), steps.italy(2016).impc_bound(p.interest_rate)
    sizes = {wave: steps.italy(wave).mpcs.size for wave in (2010, 2016)}
    rows: Rows = []
    if available(norway):
        rows.append(_row("Present value of the six Norwegian iMPCs", norway, "norway.present_value"))
    if available(bound):
        rows.append(_row("Italian MPC, weighted by income", bound[0], "shiw.mpc"))
        rows.append(_row("Italian lower bound in year 1", bound[1], "shiw.bound_year1"))
    rows += [_row(f"Italian households in {t}", n, f"shiw.rows_{t}", 0) for t, n in sizes.items() if available(n)]
    return [Section("The evidence"), *rows] if rows else []


def _households(p: Parameters) -> Rows:
    incomes, ha_two = later(income_process, p).nodes, steps.model(p, "ha_two")
    states, shares = {"low": 0, "middle": p.income_states // 2, "high": -1}, later(distribution.shares, ha_two)
    return [
        Section("The calibration"),
        _row("Assets over output, quantitative environment", steps.economy(p).assets, "assets_to_output"),
        _row("HA-one's iMPC in year 1", steps.jacobians(p, "ha_one").M[1, 0], "ha_one.m10"),
        *(_row(f"Post-tax income state, {name}", incomes[e], f"income.{name}") for name, e in states.items()),
        Section("Appendix D.5: HA-two"),
        _row("Probability of rebalancing, ν", ha_two.household.adjustment_probability, "ha_two.adjustment_probability"),
        _row("Percent with no liquid assets", 100 * shares["htm_share"], "ha_two.htm_percent", 0),
        _row("Percent with at most 0.1", 100 * shares["low_liquid_share"], "ha_two.low_liquid_percent", 0),
    ]


def _taxes(p: Parameters) -> Rows:
    lump_sum = later(other_shocks.consumption_jacobians, steps.jacobians(p, "ha_one"))["lump_sum"]
    output = steps.tax_incidence(p)
    return [
        Section("Appendix E.1: a balanced budget in HA-one"),
        _row("MPC out of a lump-sum transfer", lump_sum[0, 0], "lump_sum.mpc"),
        *(
            _row(f"Output on impact, {scope} equilibrium, {label}", output[scope][tax][0], f"taxes.{scope}.{tax}")
            for scope in ("partial", "general")
            for tax, label in (("benchmark", "proportional taxes"), ("lump_sum", "lump-sum taxes"))
        ),
    ]


def _large_shocks(p: Parameters) -> Rows:
    fall, slump = 100 * steps.fall_after_a_cut(p, "ha_two", CUT), f"{SLUMP:.0%} below normal"
    if not available(fall):
        return []
    one, two = (steps.calm_and_slump(p, key, SLUMP) for key in ("ha_one", "ha_two"))
    rises = {kind: 100 * (getattr(two[1], kind) / getattr(two[0], kind) - 1) for kind in KINDS}
    return [
        Section("Appendix E.5: large shocks"),
        _row(f"HA-two, percent fall of output after a cut of {CUT:.0%}", fall, "large.cut.ha_two", 0),
        *(
            _row(f"HA-one, {kind} multiplier, output {label}", getattr(state, kind), f"large.{name}.{kind}.ha_one", 1)
            for kind in KINDS
            for name, label, state in (("calm", "normal", one[0]), ("slump", slump, one[1]))
        ),
        *(
            _row(f"HA-two, percent rise of the {kind} multiplier, {slump}", rise, f"large.rise.{kind}.ha_two", 0)
            for kind, rise in rises.items()
        ),
    ]
