"""Consumption rules, and their check against HARK."""

from harepro.numerics.arrays import Array
from harepro.papers.pir import steps
from harepro.papers.pir.exhibits.common import DATA
from harepro.papers.pir.model.cross_check import CASH, COMPARED_AGES, COMPARED_CASH
from harepro.papers.pir.model.household import EMPLOYED, STATUSES
from harepro.papers.pir.model.life_cycle import FIRST_AGE
from harepro.papers.pir.parameters import Parameters
from harepro.pipeline.declare import exhibit, later, result
from harepro.publish.figures import Figure, Line, Panel, Points

AXES = ("Cash over permanent income", "Consumption")
RISKS = {"baseline": "Baseline risk", "lpr_pure": "Low risk"}
READINGS = {"as_described": "Textbook Euler equation", "as_computed": "The author's Euler equation"}


def compared_points(cash: Array) -> dict[int, str]:
    """Position -> key, of the points that have ids."""
    return {place: f"{m:g}".replace(".", "_") for place, m in enumerate(cash) if m in COMPARED_CASH}


@exhibit("Consumption by age, job status and risk")
def figure_policy(p: Parameters) -> Figure:
    def line(age: int, style: int, model: str, status: int) -> Line:
        named = model == "baseline" and age in COMPARED_AGES
        id = f"model.baseline.pe.consumption.age{age}.{STATUSES[status]}.m*" if named else ""
        label, values = f"{RISKS[model]}, {STATUSES[status]}", steps.consumption(p, model).at(age, status, CASH)
        return Line(label, CASH, values, style=style, dashed=status != EMPLOYED, id=id, keys=compared_points(CASH))

    rules = [(style, model, status) for style, model in enumerate(RISKS) for status in range(2)]
    panels = [Panel(f"Age {FIRST_AGE + age}", *AXES, [line(age, *each) for each in rules]) for age in (0, 20, 38, 50)]
    return Figure(panels, note="Partial equilibrium. In retirement no risk is left, and the four rules coincide.")


@exhibit("Our consumption rule and HARK's", profile="full")
def figure_hark(p: Parameters) -> Figure:
    hark, ours = steps.hark_consumption(p), {reading: steps.fine_consumption(p, reading) for reading in READINGS}
    gaps = {reading: abs(values - hark)[..., list(compared_points(CASH))].max() for reading, values in ours.items()}
    result("hark.largest_gap.*", gaps)

    def panel(row: int, age: int, status: int) -> Panel:
        id, cash = f"hark.consumption.age{age}.{STATUSES[status]}.m*", CASH[4::5]
        points = Points("HARK", cash, hark[row, status, 4::5], style=DATA, id=id, keys=compared_points(cash))
        lines = [Line(READINGS[reading], CASH, values[row, status]) for reading, values in ours.items()]
        return Panel(f"Age {FIRST_AGE + age}, {STATUSES[status]}", *AXES, [points, *lines])

    note = (
        "At cash of 0.5, 1, 2 and 5, the largest gap to HARK is {as_described:.1e} with the textbook's Euler equation,"
        " and {as_computed:.2f} with the one behind the paper's numbers."
    )
    panels = [panel(row, age, status) for status in range(2) for row, age in enumerate(COMPARED_AGES)]
    return Figure(panels, columns=len(COMPARED_AGES), aspect=0.9, note=later(str.format, note, **gaps))
