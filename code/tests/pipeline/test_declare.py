"""Exhibits that declare their own numbers, in small papers made on the spot."""

import os
from dataclasses import dataclass, replace
from types import ModuleType

import numpy as np
import pytest

from harepro.datasets.catalogue import Source
from harepro.pipeline import ids
from harepro.pipeline.declare import available, checkpoint, data, exhibit, later, result, show, step, under
from harepro.pipeline.parameters import BaseParameters, parameter
from harepro.pipeline.plan import Plan
from harepro.pipeline.selection import select
from harepro.pipeline.steps import ancestry
from harepro.publish.figures import Band, Figure, Line, Panel, Points, Rule
from harepro.publish.render import render
from harepro.publish.tables import Number, Table
from harepro.support.errors import ModelError

CALLS = []


@dataclass(frozen=True, kw_only=True)
class Parameters(BaseParameters):
    rate: float = parameter(0.25, "r", above=0, at_most=1)


@dataclass(frozen=True)
class Bond:
    prices: np.ndarray
    cost: float  # also the name of an attribute of steps

    def worth(self, coupon=1):
        return coupon * self.prices.sum()


def bond(p, years):
    return Bond((1 + p.rate) ** -np.arange(years), 2.0)


def counted(value):
    CALLS.append(value)
    return value


def short(p):
    return step("short", bond, p, 2)


def long(p, **options):
    return step("long", bond, p, 3, **options)


def planned(*parts, profile="min", folder=None):
    module = ModuleType("paper")
    vars(module).update({part.name: part for part in parts})
    source = Source(file="rates.txt", sha256="", bytes=0, url="", licence="", citation="", description="")
    plan = Plan("paper", profile, {"rates.txt": source}, folder)
    show(plan, Parameters(), module)
    return plan


def steps_for(plan, *only):
    chosen = select(plan, only, lambda file: None).chosen
    return {each.name for each in ancestry(step for _, step in chosen)} & {"short", "long"}


def figure_of(*series):
    return Figure([Panel("", "", "", list(series))])


@exhibit("Bonds")
def table1(p):
    rows = [
        ["short", Number(100 * short(p).worth(coupon=2) / short(p).cost, id=("table1.short", "check.short"))],
        ["long", Number(long(p).prices[-1], error=1 - long(p).prices[1], id="table1.long", error_id="table1.long_se")],
        ["none", Number(later(dict.get, {}, "absent"), otherwise="n/a", id="table1.none")],
    ]
    return Table(["", "Value"], rows, note="Worth " + later(format, short(p).worth(), ".1f"))


def test_the_numbers_are_those_that_are_printed(computed):
    plan = planned(table1)
    expected = {"table1.short": 180, "check.short": 180, "table1.long": 0.64, "table1.long_se": 0.2}
    assert computed(plan) == pytest.approx(expected)
    table = plan.steps["exhibit table1"].compute()
    assert [row[1] for row in render("t", table).layout["rows"]] == ["180.00", "0.64", "(0.20)", "n/a"]
    assert table.note == "Worth 1.8" and table.rows[1][1].id == "table1.long"


def test_a_number_needs_only_its_own_steps():
    plan = planned(table1)
    assert steps_for(plan, "table1.short") == steps_for(plan, "check") == {"short"}
    assert steps_for(plan, "table1.long_se") == {"long"}
    assert steps_for(plan, "table1") == {"short", "long"}


def test_equal_calls_are_one_step_under_every_name_and_one_name_is_one_call():
    @checkpoint
    def twice(p):
        result("a", step("first", bond, p, 2).cost + step("second", bond, replace(p, rate=0.25), 2).cost)
        result("b", step("third", bond, replace(p, rate=0.5), 2).cost + step("fourth", bond, p, 2.0).cost)

    steps = planned(twice).steps
    assert steps["first"] is steps["second"] and len(set(steps.values())) == 3
    with pytest.raises(ValueError, match="two steps called short"):
        planned(checkpoint(lambda p: result("a", short(p).cost + step("short", bond, p, 9).cost)))


def test_what_several_numbers_share_is_computed_once(computed):
    CALLS.clear()
    part = checkpoint(lambda p: result("n*", {n: later(counted, short(p).cost) * n for n in range(3)}))
    assert computed(planned(part)) == {"n0": 0, "n1": 2, "n2": 4} and CALLS == [2]


@pytest.mark.parametrize(
    ("series", "expected"),
    [
        (lambda y: Line("", [5, 6], y, id="f.t*"), {"f.t0": 1, "f.t1": 0.8}),
        (lambda y: Line("", [5, 6], y, id="f.*.y", keys=["a", "b"]), {"f.a.y": 1, "f.b.y": 0.8}),
        (lambda y: Line("", [5, 6], y, id="f.*", keys={1: "last", 7: "beyond"}), {"f.last": 0.8}),
        (lambda y: Line("", [5, 6], y, id="f.x*", at=[4, 5.5]), {"f.x5.5": 0.9}),
        (lambda y: Line("", [5, 6], y * np.array([np.nan, 1]), id="f.*", gaps=True), {"f.1": 0.8}),
        (lambda y: Points("", y, ["up", "down"], id="f.*"), {"f.0": 1, "f.1": 0.8}),
        (lambda y: Band("", [5, 6], -y, np.ones(2) + y, high_id="f.*", keys=range(5, 7)), {"f.5": 2, "f.6": 1.8}),
        (lambda y: Rule(x=y[1], id="f.mean"), {"f.mean": 0.8}),
    ],
)
def test_ids_of_series(computed, series, expected):
    plan = planned(exhibit("F", name="f")(lambda p: figure_of(series(short(p).prices))))
    assert computed(plan) == pytest.approx(expected)


def test_a_curve_through_several_steps_waits_point_by_point():
    part = exhibit("F", name="f")(lambda p: figure_of(Line("", [2, 3], [short(p).cost, long(p).cost], id="f.*")))
    assert (steps_for(planned(part), "f.0"), steps_for(planned(part), "f.1")) == ({"short"}, {"long"})


@pytest.mark.parametrize(
    ("declare", "message"),
    [
        (lambda p: result("a.*", short(p).prices * np.nan), "no finite answer"),
        (lambda p: [result("a", short(p).cost), result("a", short(p).worth())], "declared twice"),
        (lambda p: [result("a", short(p).cost), result("a", long(p).cost)], "two steps"),
    ],
)
def test_a_number_that_is_missing_or_ambiguous_is_an_error(computed, declare, message):
    with pytest.raises(ModelError, match=message):
        computed(planned(checkpoint(declare)))


@pytest.mark.parametrize(
    "misuse",
    [bool, list, float, str, np.sum, lambda x: x == 0, lambda x: x > 0, lambda x: f"{x:.2f}", lambda x: 1 in x],
)
def test_a_promise_is_never_taken_for_its_value(misuse):
    with pytest.raises(TypeError, match="not there yet"):
        planned(checkpoint(lambda p: Table([], [[np.asarray(misuse(short(p).cost)).item()]])))


def test_a_costly_step_keeps_only_its_own_numbers_out_of_min(computed):
    @exhibit("Both")
    def table2(p):
        cells = Number(short(p).cost, id="table2.short"), Number(long(p, profile="full").cost, id="table2.long")
        return Table(["", ""], [cells])

    skipped = select(planned(table2), (), lambda file: None).skipped
    assert {output.ids[0]: why for output, why in skipped} == dict.fromkeys(
        ("table2", "table2.long"), "needs the full profile"
    )
    assert list(computed(planned(table2))) == ["table2.short"]
    assert len(computed(planned(table2, profile="full"))) == 2


@pytest.mark.parametrize(
    ("profile", "present", "why"),
    [("min", True, "needs the full profile"), ("full", False, "absent"), ("full", True, None)],
)
def test_an_exhibit_goes_without_its_data_and_its_numbers_say_why(tmp_path, profile, present, why):
    @exhibit("Model and data")
    def table3(p):
        size = step("read", os.path.getsize, data("rates.txt"))
        return Table([""], [[Number(short(p).cost, id="t.model")], *[[Number(size, id="t.data")]] * available(size)])

    if present:
        (tmp_path / "rates.txt").write_text("1234")
    plan = planned(table3, profile=profile, folder=tmp_path)
    selection = select(plan, (), lambda file: None if file.path.exists() else "absent")
    assert {output.ids[0]: reason for output, reason in selection.skipped} == ({"t.data": why} if why else {})
    assert len(plan.steps["exhibit table3"].compute().rows) == 2 - bool(why)
    assert plan.steps["exhibit table3"].omits == (why == "absent")


def rows_of(solved):
    return [[Number(price, id=f"t{t}")] for t, price in enumerate(solved.prices)]


def test_a_layout_that_depends_on_a_result_gives_its_ids_under_a_stem(computed):
    def drawn(plan):
        return select(plan, ["t"], lambda file: None).chosen[0][1].compute()

    top = [["Prices"]]
    plan = planned(exhibit("T", name="t")(lambda p: Table([""], top + under("t.p", later(rows_of, short(p))))))
    assert computed(plan) == {"t.p.t0": 1, "t.p.t1": 0.8} and len(drawn(plan).layout["rows"]) == 3
    with pytest.raises(ModelError, match="too late"):
        drawn(planned(exhibit("T", name="t")(lambda p: Table([""], later(rows_of, short(p))))))


def test_steps_are_declared_only_by_a_paper():
    with pytest.raises(RuntimeError, match="@exhibit"):
        short(Parameters())


def test_the_index_of_patterns_agrees_with_trying_each():
    table = {"a.b.c": 1, "*.b": 2, "a.*.c": 3, "a": 4, "x.col[1-4]": 5, "x.t*.y": 6}
    names = ["a.b.c.d", "a.b", "a.z.c", "a.z", "z.b.z", "x.col2.se", "x.col5", "x.t10.y", "x.t10", "z"]
    assert [ids.Patterns(table).lookup(name) for name in names] == [ids.lookup(table, name) for name in names]
