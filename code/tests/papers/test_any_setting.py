"""Any setting that a paper accepts gives finite numbers or a clear message: never a crash, or a NaN in a table.

Each case draws three parameters from their whole ranges, ends included, and runs the `min` profile on small grids.
Case 0 draws none, and must succeed. HAREPRO_SETTINGS=50 tries that many for each paper.
"""

import math
import os
from dataclasses import replace

import pytest

from harepro import papers
from harepro.numerics.streams import stream
from harepro.pipeline.parameters import declarations
from harepro.pipeline.selection import checked_numbers, select
from harepro.pipeline.steps import Step, ancestry, unpack
from harepro.publish.figures import Figure
from harepro.publish.render import figure_rows, render
from harepro.publish.text import csv_bytes
from harepro.support.errors import HareproError, InputError

SMALL = {
    "ikc": dict(
        income_states=3, one_account_points=15, two_account_points=14, two_account_max=30, horizon=100,
        ha_two_discount_factor=0.82,
        ha_two_adjustment_probability=0.7,
    ),
    "hafiscal": dict(
        discount_factor_types=2, shock_nodes=2, horizon=12, longest_recession=2, hank_horizon=20, asset_grid_points=10,
        burn_in_quarters=30, histogram_points=40, panel_households=1000, lottery_households=1000,
        norway_households=1000, population_share_highschool=0, population_share_college=0, hank_assets=0.1,
    ),
    "sticky": dict(
        households=100, periods=150, burn_in=10, window_length=40, micro_households=90, micro_periods=60,
        death_probability=0.025, growth_states=3, aggregate_shock_nodes=2, ra_shock_nodes=2,
        idiosyncratic_shock_nodes=3, asset_grid_points=12, saving_rule_discard=20,
    ),
    "mortgage": dict(
        cash_points=9, cash_log_step=0.7, consumption_points=12, consumption_log_step=0.35, aggregate_paths=40,
        households_per_path=15, repetitions=1,
    ),
    "pir": dict(
        type_nodes=1, shock_nodes=3, asset_points=10, cash_points=12, perm_points=4, ge_cash_points=12,
        ge_perm_points=4, types_cash_points=12, types_perm_points=4,
    ),
}  # fmt: skip


def drawn_setting(paper, case):
    small, random = replace(paper.profiles["min"], **SMALL.get(paper.key, {})), stream(case, "settings", paper.key)
    free = [each for each in declarations(small).values() if each.kind in (float, bool) or each.choices]

    def draw(declaration):
        if not declaration.bounds:
            return str(random.choice(declaration.choices)) if declaration.choices else bool(random.integers(2))
        low, high = declaration.bounds.values()
        inside = (high - low) * 1e-6
        return float(random.choice([low, low + inside, high - inside, high, *random.uniform(low, high, 4)]))

    while True:
        changes = {each.name: draw(each) for each in random.choice(free, 3 if case else 0, replace=False)}
        try:
            return replace(small, **changes), changes
        except InputError:
            continue


@pytest.mark.parametrize("case", range(int(os.environ.get("HAREPRO_SETTINGS", "3"))))
@pytest.mark.parametrize("key", papers.KEYS)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_an_accepted_setting_gives_finite_numbers_or_a_clear_error(key, case):
    paper = papers.load(key)
    parameters, changes = drawn_setting(paper, case)
    print(changes)
    outputs = {output.step: output for output, _ in select(paper.plan("min", parameters), (), lambda _: None).chosen}
    values, messages = {}, []
    for step in ancestry(outputs):
        if all(need in values for need in step.needs):
            try:
                inputs = [values[item] if isinstance(item, Step) else item for item in step.call.inputs]
                values[step] = value = unpack(step.call.template, inputs)()
                if step in outputs and outputs[step].title is None:
                    assert all(map(math.isfinite, checked_numbers(outputs[step], value, {}).values()))
                elif step in outputs:
                    content = (
                        csv_bytes(figure_rows(value)[0])
                        if isinstance(value, Figure)
                        else render("t", value).files["tables/t.csv"]
                    )
                    assert not {"nan", "inf", "-inf"} & set(content.decode().replace("\n", ",").split(","))
            except HareproError as error:
                messages.append(str(error))
    assert case or not messages
    assert all(len(message.split()) > 4 for message in messages)
    assert not any("declared ids" in message for message in messages)
