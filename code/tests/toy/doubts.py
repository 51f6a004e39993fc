"""A perpetuity, summed over `years`: wrong if they are too few, and without a value at a rate of one."""

from dataclasses import replace

import numpy as np

from harepro.pipeline.declare import exhibit, later, step
from harepro.pipeline.findings import Finding, Findings
from harepro.pipeline.plan import Refinement
from harepro.publish.figures import Figure, Line, Panel
from harepro.publish.tables import Number, Table
from harepro.support.caveats import NoAnswerError, caveat, tentatively

REFINEMENT = Refinement(lambda p: replace(p, years=4 * p.years), apart=["table1.years"])
FINDINGS = Findings(
    each=[
        Finding(
            id="cheap",
            statement="A perpetuity is <cheap>.",
            exhibit="table1",
            test="worth < 9",
            values={"worth": "table1.annuity"},
            remark="The paper stops early.",
        )
    ],
    described=lambda p: replace(p, interest_rate=3 * p.interest_rate),
    departures="the rate is trebled.",
)


def prices(rate, years):
    if rate == 1:
        raise NoAnswerError("there is no price at a rate of one: lower interest_rate")
    path = np.cumprod(np.full(years, 1 / (1 + rate)))
    if path[-1] > 0.01:
        caveat("horizon", path[-1], f"{path[-1]:.0%} of the value lies beyond the horizon: raise years")
    return path


def ours(p):
    with tentatively():
        prices(0.001, 2)
    return prices(p.interest_rate, p.years)


@exhibit("Perpetuities")
def table1(p):
    worth = step("sum", np.sum, step("prices", ours, p))
    rows = [
        ["Ours", Number(worth, id="table1.annuity"), 2 * worth],
        ["Dear money", Number(step("dear", prices, 0.9, 20).sum(), 1, id="table1.dear"), None],
        ["Years", Number(p.years, id="table1.years"), None],
    ]
    return Table(["", "Value", "Twice"], rows, note=later("It is worth {:.1f}.".format, worth))


@exhibit("Prices")
def figure1(p):
    line = Line("Ours", range(3), step("prices", ours, p)[:3], id="figure1.t*")
    return Figure([Panel("", "Year", "Price", [line])])
