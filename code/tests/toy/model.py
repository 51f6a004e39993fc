import os
import time
from pathlib import Path

import numpy as np
from harepro.papers.toy.discounting import discount

from harepro.datasets.tables import read_table
from harepro.publish.figures import Figure, Line, Panel
from harepro.publish.tables import Table
from harepro.support.compilation import kernel
from harepro.support.errors import ConvergenceError


@kernel
def _prices(rate, out):
    price = 1.0
    for year in range(out.size):
        out[year] = price = discount(price, rate)


def prices(p):
    out = np.empty(p.years)
    _prices(p.interest_rate, out)
    return out


def doubled_years(p):
    """Waits while the file $TOY_GATE exists, and says which process is waiting."""
    gate = Path(os.environ.get("TOY_GATE", "no gate"))
    if gate.exists():
        gate.with_name(f"{os.getpid()}.pid").touch()
        deadline = time.monotonic() + 120
        while gate.exists() and time.monotonic() < deadline:
            time.sleep(0.02)
    if p.solver == "broken":
        raise ConvergenceError("the toy solver", 0.25)
    return 2 * p.years


def annuity_results(p, prices):
    return {"table1.annuity": prices[p.deferral :].sum(), "table1.rate": p.interest_rate, "figure1.last": prices[-1]}


def survey_results(path):
    return {"survey.mean": read_table(path, ["income"])["income"].mean()}


def table1(p, prices):
    return Table(["Item", "Value"], [[f"Annuity {p.remark}", prices[p.deferral :].sum()]], digits=3)


def figure1(prices):
    return Figure([Panel("", "Year", "Price", [Line("Bond", np.arange(prices.size), prices)])])
