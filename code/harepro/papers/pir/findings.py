"""What the paper is cited for. The thresholds follow from its printed values; 0.01 is a Gini's last printed digit."""

from harepro.papers.pir.parameters import as_described
from harepro.pipeline.findings import Finding, Findings

FINDINGS = Findings(
    each=[
        Finding(
            id="far_below_calibrated",
            statement="Workers perceive far less wage risk than is calibrated from an earnings panel.",
            exhibit="table1",
            test="perceived < calibrated / 2",
            values={
                "perceived": "sce_extract.table1.total.pr_mean",
                "calibrated": "sce_extract.table1.total.calibrated",
            },
        ),
        Finding(
            id="differs_between_people",
            statement="Perceived risk differs by person, and observables explain little.",
            exhibit="table_micro",
            test="r2_person > 0.5 and r2_observables < 0.1",
            values={"r2_person": "sce_extract.regression.person_r2", "r2_observables": "sce_extract.regression.r2"},
        ),
        Finding(
            id="lowers_liquid_wealth",
            statement="Perceived risks give less liquid wealth than calibrated ones.",
            exhibit="table4",
            test="max(lpr, hpr, hprur) < baseline",
            values={model: f"table4.{model}.pe.wealth_income" for model in ("baseline", "lpr", "hpr", "hprur")},
        ),
        Finding(
            id="raises_inequality",
            statement="Differences in perceived wage and job risks make wealth more unequal.",
            exhibit="table4",
            test="hprur > max(baseline, lpr) + 0.01",
            values={model: f"table4.{model}.pe.gini" for model in ("baseline", "lpr", "hprur")},
        ),
        Finding(
            id="wage_risks_lower_inequality",
            statement="Differences in perceived wage risk alone make wealth less unequal.",
            exhibit="table4_grid",
            test="gini_with < gini_without - 0.01",
            values={"gini_with": "table4.hpr.pe.gini", "gini_without": "table4.lpr.pe.gini"},
            remark="The effect keeps its sign, but all but vanishes: the author's narrower grid for that model cuts"
            " high incomes.",
        ),
        Finding(
            id="near_the_scf",
            statement="With all perceived risks, liquid wealth comes near the data's.",
            exhibit="table4_switches",
            test="abs(model / data - 1) < 0.2",
            values={"model": "table4.hprur.pe.wealth_income", "data": "table4.scf.liquid.wealth_income"},
            remark="With the textbook's Euler equation, households hold far more wealth (below, over income).",
        ),
    ],
    described=as_described,
    departures="the Euler equation and five more conventions follow the text or, where it is silent, standard"
    " practice; and the survey's men and women are not swapped.",
    unchecked="The cleaning of the raw surveys; Tables 1 and 2 on the full SCE, for which an extract stands in.",
)
