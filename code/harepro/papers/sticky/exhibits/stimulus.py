"""Figure 2, and the distribution of patience behind it."""

from harepro.papers.sticky import steps
from harepro.papers.sticky.exhibits.common import DATA, PANELS, signed
from harepro.papers.sticky.model import patience
from harepro.papers.sticky.model.stimulus import LEADS, QUARTERS_AFTER
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.declare import exhibit, result, step
from harepro.publish.figures import Bars, Figure, Panel
from harepro.publish.tables import Number, Row, Section, Table

#: Quarters −1 (Broda and Parker 2014), 0 and 1 (Parker, Souleles, Johnson and McClelland 2013). Never scored.
SPENDING_IN_2008 = (0.0, 25.4, 15.6)


@exhibit("Spending out of an announced transfer")
def figure2(p: Parameters) -> Figure:
    quarters, bars = {lead: list(range(-lead, QUARTERS_AFTER + 1)) for lead in LEADS}, []
    for name, label in PANELS.items():
        spending, ids = steps.all_types(p).spending[name], (f"figure2.{name}.lead1.q*", f"check.parker.{name}.q*")
        bars.append(Bars(label, quarters[1], spending[1], digits=1, id=ids, keys=signed(quarters[1])))
        for lead in LEADS[1:]:
            result(f"figure2.{name}.lead{lead}.q*", spending[lead], keys=signed(quarters[lead]))
    data = Bars("Data", quarters[1][: len(SPENDING_IN_2008)], SPENDING_IN_2008, digits=1, style=DATA)
    return Figure(
        [Panel("", "Quarter relative to receipt", "Percent of the transfer spent", [*bars, data])],
        columns=1,
        aspect=0.6,
        note="The transfer is announced one quarter ahead. The data, on the US stimulus of 2008, are from Broda and"
        " Parker (2014) and from Parker, Souleles, Johnson and McClelland (2013), and end in quarter 1.",
    )


@exhibit("Estimation of the distribution of patience", profile="max")
def table_x_patience(p: Parameters) -> Table:
    given = step("patience as given", patience.given, p, cost=0.5)
    estimated = step("estimate patience", patience.estimate, p, cost=50)

    def row(label: str, name: str, target: float | None, *values: float, digits: int = 3) -> Row:
        ids = (f"table_x_patience.{fit}.{name}" for fit in ("given", "estimated"))
        return [label, target, *(Number(value, digits, id=id) for value, id in zip(values, ids, strict=True))]

    moments = [("Mean a/p", "mean_wealth")]
    moments += [(f"Wealth share of the poorest {each}%", f"lorenz_{each}") for each in patience.PERCENTILES]
    rows: list[Row | Section] = [
        Section("Uniform distribution of β"),
        row("Centre", "center", None, given.centre, estimated.centre, digits=5),
        row("Half-width", "spread", None, given.spread, estimated.spread, digits=5),
        Section("Moments"),
        *(row(*each, patience.targets(p)[k], given.moments[k], estimated.moments[k]) for k, each in enumerate(moments)),
        row("Distance", "distance", None, given.distance, estimated.distance),
    ]
    note = (
        "The given values are those that Figure 2 uses. The estimate rests on draws other than the authors', so it is"
        " not scored."
    )
    return Table(["", "Target", "Given", "Estimated"], rows, digits=3, note=note)
