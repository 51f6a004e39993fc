"""What changes when the computation follows the paper's text, where the authors' code departs from it."""

from harepro.papers.ikc import steps
from harepro.papers.ikc.evidence.windfalls import NORWAY
from harepro.papers.ikc.exhibits.common import KINDS, NAMES
from harepro.papers.ikc.model.cross import Multipliers
from harepro.papers.ikc.model.economy import wage_slope
from harepro.papers.ikc.parameters import Parameters, as_computed, as_described
from harepro.pipeline.declare import exhibit, later
from harepro.publish.tables import Number, Row, Section, Table


@exhibit("As computed and as described", profile="full")
def table_described(p: Parameters) -> Table:
    readings = {"as computed": as_computed(p), "as described": as_described(p)}
    slopes = [later(wage_slope, q, steps.slope_discount_factor(p, q)) for q in readings.values()]
    shocks = [steps.three_shocks(p, q, label)["general"] for label, q in readings.items()]
    solved = [
        {key: steps.equilibria(p, key, q, label).multipliers for key in steps.QUANTITATIVE}
        for label, q in readings.items()
    ]

    def row(label: str, name: str, values: list[float]) -> Row:
        ids = (f"table_described.{reading}.{name}" for reading in ("as_computed", "as_described"))
        return [label, *(Number(value, id=id) for value, id in zip(values, ids, strict=True))]

    rows: list[Row | Section] = [
        Section("The wage Phillips slope discounts with HA-two's β; the text has 1/(1 + r)"),
        row("κ_{w}", "wage_slope", slopes),
        *(
            row(f"Deficit multiplier, {kind}, {NAMES[key]}", f"{kind}.{key}", [each[key][kind][-1] for each in solved])
            for key in steps.QUANTITATIVE
            for kind in KINDS
        ),
        Section("Figure A.2 has the baseline debt rule and a shock to r; the text has dB_{t} = 0.5^{t} and r/(1 + r)"),
        *(
            row(f"Output on impact, {name} shock", name, [each[name][0] for each in shocks])
            for name in ("spending", "monetary")
        ),
        Section("Figure 1's bands are 95% intervals; the text says 99%"),
        row("Half-width in year 0", "band", [q.norway_band_width * NORWAY.errors[0] for q in readings.values()]),
    ]
    return Table(["", "As computed", "As described"], rows, digits=4, note=later(_verdict, solved[1]))


def _verdict(described: dict[str, Multipliers]) -> str:
    above_one = [key for key, multipliers in described.items() if min(each[-1] for each in multipliers.values()) > 1]
    verdict = "survives" if above_one == ["ha_two"] else "does not hold"
    return (
        "Measured with this re-implementation, and not confirmed by the authors. As described, the finding that only"
        f" HA-two keeps both deficit multipliers above one {verdict}."
    )
