"""What the paper is cited for, judged on the large samples. The thresholds follow from its printed values."""

from harepro.papers.hafiscal.model.scenario import POLICIES
from harepro.papers.hafiscal.parameters import as_described
from harepro.pipeline.findings import Finding, Findings


def _by_policy(id: str, suffix: str = "") -> dict[str, str]:
    return {policy + suffix: id.replace("*", policy) for policy in POLICIES}


MULTIPLIER, WELFARE = "table6.multiplier.*.with_ad", "table7.welfare.*.recession_ad"

FINDINGS = Findings(
    each=[
        Finding(
            id="ui_best_for_welfare",
            statement="Longer unemployment insurance (UI) gives the most welfare per dollar.",
            exhibit="table7",
            test="ui > max(check, tax)",
            values=_by_policy(WELFARE),
        ),
        Finding(
            id="check_best_for_spending",
            statement="With demand feedback, stimulus checks have the largest multiplier.",
            exhibit="table6",
            test="check > max(ui, tax)",
            values=_by_policy(MULTIPLIER),
            remark="UI overtakes the check once demand acts on income without a lag. The printed lead is also within"
            " the authors' sampling noise.",
        ),
        Finding(
            id="tax_cut_last",
            statement="A payroll tax cut comes last, in welfare and in its multiplier.",
            exhibit="table6",
            test="tax < min(check, ui) and tax_welfare < min(check_welfare, ui_welfare)",
            values=_by_policy(MULTIPLIER) | _by_policy(WELFARE, "_welfare"),
        ),
        Finding(
            id="needs_the_splurge",
            statement="Rich lottery winners' spending is fitted far worse without the splurge, a share spent at once.",
            exhibit="table_b1",
            test="abs(without - 0.386) > 1.5 * abs(with_splurge - 0.386)",
            values={"with_splurge": "table1.mpc.richest", "without": "table_b1.mpc.richest"},
        ),
        Finding(
            id="welfare_without_the_splurge",
            statement="The ranking by welfare (UI, check, tax cut) does not need the splurge.",
            exhibit="table8",
            test="ui > check > tax",
            values=_by_policy("table8.welfare.*.recession_ad"),
        ),
    ],
    described=as_described,
    departures="demand acts without a lag, the tax cut is foreseen, and the Euler equation has income growth.",
    confirmed="The authors' 2026 working files fix the last two as bugs. They note the lag and keep it: what its"
    " removal does is our result, not theirs.",
    unchecked="The Norwegian lottery estimates, which are typed in, and the withdrawn robustness appendix.",
)
