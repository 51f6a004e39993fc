"""What the paper is cited for. The thresholds follow from its Table 4, and from the bands of its Figure 2."""

from harepro.papers.ikc.parameters import as_described
from harepro.pipeline.findings import Finding, Findings

MODELS = ("ra", "ta", "tabu", "ha_one", "ha_two")

FINDINGS = Findings(
    each=[
        Finding(
            id="balanced_budget",
            statement="At a fixed real rate, all five models' balanced-budget multiplier is 1.",
            exhibit="table4",
            test="0.95 < min(ra, ta, tabu, ha_one, ha_two) and max(ra, ta, tabu, ha_one, ha_two) < 1.05",
            values={key: f"table4.ikc.balanced.cumulative.{key}" for key in MODELS},
        ),
        Finding(
            id="standard_models_miss",
            statement="Models with one or two agents spend too little a year after a windfall.",
            exhibit="figure2",
            test="max(ra, ta) < data_low",
            values={"ra": "figure2.ra.t1", "ta": "figure2.ta.t1", "data_low": "figure2.norway_lower.t1"},
        ),
        Finding(
            id="low_liquidity_fits",
            statement="Models with little liquid wealth match Norwegians' spending a year after a windfall.",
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
            statement="At a fixed real rate, models that fit the data have cumulative deficit multipliers over 2.",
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
    departures="the wage Phillips slope discounts at r, and the data's bands are 99%, not 95%.",
    unchecked="Norway's microdata, which are not public; the text's grid of 200 points (code: 50, refined: 80).",
    caution="Refining keeps the paper's 11 income states. With 21, the match to Norway's spending fails.",
)
