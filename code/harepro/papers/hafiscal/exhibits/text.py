"""Numbers that the paper's text, notes and appendix print a second time, with other values than its main tables."""

from harepro.papers.hafiscal import steps
from harepro.papers.hafiscal.exhibits.common import GROUP_NAMES, MODE_NAMES, POLICY_NAMES, SETTING_NAMES, SETTINGS, cell
from harepro.papers.hafiscal.parameters import Parameters
from harepro.pipeline.declare import exhibit
from harepro.publish.tables import Number, Row, Section, Table

MULTIPLIERS = (("check", "no_ad"), ("check", "with_ad"), ("ui", "with_ad"), ("tax", "with_ad"))


@exhibit("Numbers in the text", profile="full")
def text(p: Parameters) -> Table:
    us = steps.us(p)
    panel, wealth = steps.replayed_experiments(p, us), steps.replayed_wealth(p, us)

    def row(label: str, value: float, digits: int, name: str) -> Row:
        return [label, Number(value, digits, id=f"text.{name}")]

    rows: list[Row | Section] = [Section("On the authors' draws")]
    for policy, mode in MULTIPLIERS:
        label = f"{POLICY_NAMES[policy]}: multiplier, {MODE_NAMES[mode].lower()}"
        rows.append(row(label, panel.effect(policy, mode).multiplier.value, 3, f"multiplier.{policy}.{mode}"))
    within = panel.effect("check", "no_ad").direct.share_in_recession("consumption").value
    rows.append(row("Check: share of consumption within the recession (%)", within, 1, "recession_share.check"))
    for mode in ("no_ad", "with_ad"):
        label = f"UI extension: welfare, {SETTING_NAMES[mode].lower()}"
        rows.append(row(label, panel.effect("ui", mode).welfare.value, 2, f"welfare.ui.{SETTINGS[mode]}"))
    for group in (each for each in p.shares if each != "dropout"):
        label = f"{GROUP_NAMES[group]}: share of wealth (%)"
        rows.append(row(label, wealth.group_shares[group], 1, f"wealth_share.{group}"))
    rows += [
        Section("On our large sample"),
        ["Splurge, estimated in this run", cell(steps.norway_estimate(p, True).values[0], "text.splurge")],
        ["First-year MPC", cell(us.mpcs.by_year[0], "text.mpc.all")],
    ]
    if "highschool" in p.shares:
        rows.append(["High school: first-year MPC", cell(us.mpcs.by_group["highschool"], "text.mpc.highschool")])
    note = (
        "The paper prints these in its main tables, and again in its text, its notes or the baseline rows of appendix"
        " B. The second printings are scored here. Standard errors are in parentheses."
    )
    return Table(["", "Value"], rows, note=note)
