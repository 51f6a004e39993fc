"""What changes when the computation follows the paper's text, where the authors' code departs from it."""

from dataclasses import dataclass

from harepro.papers.ikc.evidence.windfalls import NORWAY
from harepro.papers.ikc.exhibits.common import NAMES
from harepro.papers.ikc.model.economy import wage_slope
from harepro.papers.ikc.model.other_shocks import Responses
from harepro.papers.ikc.model.quantitative import Experiments
from harepro.papers.ikc.parameters import Parameters
from harepro.pipeline.results import Results
from harepro.publish.tables import Row, Section, Table


@dataclass(frozen=True)
class Version:
    """The paper under one reading."""

    p: Parameters
    slope_discount_factor: float
    equilibria: dict[str, Experiments]
    shocks: Responses

    def numbers(self) -> dict[str, dict[str, tuple[str, float]]]:
        """Section -> id -> (label, value)."""
        multipliers = {
            f"{kind}.{key}": (f"Deficit multiplier, {kind}, {NAMES[key]}", solved.multipliers[kind][-1])
            for key, solved in self.equilibria.items()
            for kind in ("impact", "cumulative")
        }
        return {
            "The wage Phillips slope discounts with HA-two's β; the text has 1/(1 + r)": {
                "wage_slope": ("κ_{w}", wage_slope(self.p, self.slope_discount_factor)),
                **multipliers,
            },
            "Figure A.2 has the baseline debt rule and a shock to r; the text has dB_{t} = 0.5^{t} and r/(1 + r)": {
                name: (f"Output on impact, {name} shock", self.shocks["general"][name][0])
                for name in ("spending", "monetary")
            },
            "Figure 1's bands are 95% intervals; the text says 99%": {
                "band": ("Half-width in year 0", self.p.norway_band_width * NORWAY.errors[0])
            },
        }


def table(computed: Version, described: Version) -> Table:
    rows: list[Row | Section] = []
    for (section, ours), theirs in zip(computed.numbers().items(), described.numbers().values(), strict=True):
        rows.append(Section(section))
        rows.extend([label, value, theirs[name][1]] for name, (label, value) in ours.items())
    above_one = [
        NAMES[key]
        for key, solved in described.equilibria.items()
        if min(each[-1] for each in solved.multipliers.values()) > 1
    ]
    verdict = "survives" if above_one == ["HA-two"] else "does not hold"
    return Table(
        ["", "As computed", "As described"],
        rows,
        digits=4,
        note="Measured with this re-implementation, and not confirmed by the authors. As described, the finding that"
        f" only HA-two keeps both deficit multipliers above one {verdict}.",
    )


def results(computed: Version, described: Version) -> Results:
    return {
        f"table_described.{reading}.{name}": value
        for reading, version in (("as_computed", computed), ("as_described", described))
        for section in version.numbers().values()
        for name, (_, value) in section.items()
    }
