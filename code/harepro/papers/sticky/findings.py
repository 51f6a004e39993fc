"""What the paper is cited for. The thresholds follow from its printed values."""

from harepro.papers.sticky.parameters import as_described
from harepro.pipeline.findings import Finding, Findings

FINDINGS = Findings(
    each=[
        Finding(
            id="as_persistent_as_the_data",
            statement="With sticky expectations, aggregate consumption growth is about as persistent as in US data.",
            exhibit="table3",
            test="abs(model - data) < 2 * error",
            values={
                "model": "table3.sticky.iv_c.chi",
                "data": "table2.nds.iv_c.chi",
                "error": "table2.nds.iv_c.chi_se",
            },
        ),
        Finding(
            id="needs_stickiness",
            statement="Given income growth and wealth, aggregate persistence is significant only with stickiness.",
            exhibit="table3",
            test="sticky > 2 * sticky_error and attentive < 2 * attentive_error",
            values={
                "sticky": "table3.sticky.iv_all.chi",
                "sticky_error": "table3.sticky.iv_all.chi_se",
                "attentive": "table3.frictionless.iv_all.chi",
                "attentive_error": "table3.frictionless.iv_all.chi_se",
            },
        ),
        Finding(
            id="not_in_households",
            statement="A single household's consumption growth is hardly persistent at all.",
            exhibit="table4",
            test="abs(household) < 0.1",
            values={"household": "table4.sticky.lag_c.chi"},
        ),
        Finding(
            id="costs_little",
            statement="Stickiness costs households less than a thousandth of their permanent income.",
            exhibit="table5",
            test="basis_points < 10",
            values={"basis_points": "table5.soe.cost"},
        ),
        Finding(
            id="no_spending_ahead",
            statement="Sticky households spend little of an announced transfer before it arrives.",
            exhibit="figure2",
            test="ahead < on_receipt / 2",
            values={"ahead": "figure2.sticky.lead1.qm1", "on_receipt": "figure2.sticky.lead1.q0"},
        ),
    ],
    described=as_described,
    departures="aggregate shocks are independent of trend growth; in the code they share a seed.",
    unchecked="How the US series and the collected estimates of habits were assembled.",
)
