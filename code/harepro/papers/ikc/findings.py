"""What the paper is cited for. The thresholds follow from its Table 4, and from the bands of its Figure 2."""

from harepro.papers.ikc.parameters import as_described
from harepro.pipeline.findings import Finding, Findings

MODELS = ("ra", "ta", "tabu", "ha_one", "ha_two")

FINDINGS = Findings(
    each=[
        Finding(
            id="balanced_budget",
            statement="At a constant real rate, a balanced budget has a cumulative multiplier of 1 in all five models.",
            exhibit="table4",
            test="0.95 < min(ra, ta, tabu, ha_one, ha_two) and max(ra, ta, tabu, ha_one, ha_two) < 1.05",
            values={key: f"table4.ikc.balanced.cumulative.{key}" for key in MODELS},
        ),
        Finding(
            id="standard_models_miss",
            statement="A year after a windfall, representative- and two-agent models spend less than lottery winners.",
            exhibit="figure2",
            test="max(ra, ta) < data_low",
            values={"ra": "figure2.ra.t1", "ta": "figure2.ta.t1", "data_low": "figure2.norway_lower.t1"},
        ),
        Finding(
            id="low_liquidity_fits",
            statement="Heterogeneous-agent models with little liquid wealth match that spending.",
            exhibit="figure2",
            test="data_low < ha_one < data_high and data_low < ha_two < data_high",
            values={
                "ha_one": "figure2.ha_one.t1",
                "ha_two": "figure2.ha_two.t1",
                "data_low": "figure2.norway_lower.t1",
                "data_high": "figure2.norway_upper.t1",
            },
        ),
        Finding(
            id="deficits_multiply",
            statement="At a constant real rate, deficits lift the cumulative multiplier above 2 in models that match.",
            exhibit="table4",
            test="min(tabu, ha_one, ha_two) > 2 and max(ra, ta) < 1.05",
            values={key: f"table4.ikc.deficit.cumulative.{key}" for key in MODELS},
        ),
        Finding(
            id="only_two_accounts",
            statement="With capital and a Taylor rule, only the two-account model has both deficit multipliers over 1.",
            exhibit="table4",
            test="min(ha_two_impact, ha_two) > 1 > max(ra, ta, tabu)",
            values={
                "ha_two_impact": "table4.quant.deficit.impact.ha_two",
                **{key: f"table4.quant.deficit.cumulative.{key}" for key in ("ha_two", "ra", "ta", "tabu")},
            },
        ),
    ],
    described=as_described,
    departures="wage setters discount at the real rate, and the data's bands are 99%, not 95%.",
    unchecked="The Norwegian microdata, which are not public; the text's 200-point grid (code 50, refined 80).",
)
