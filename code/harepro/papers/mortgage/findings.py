"""What the paper's model is cited for. The thresholds follow from its Figure 7."""

from harepro.papers.mortgage.parameters import as_described
from harepro.pipeline.findings import Finding, Findings

SHALLOW, DEEP = "ltv_81_100", "ltv_121_140"

FINDINGS = Findings(
    each=[
        Finding(
            id="strategic_without_stigma",
            statement="Without stigma, deeply underwater borrowers default after far less loss of income than others.",
            exhibit="figure7",
            test="abs(deep) < abs(shallow) / 2",
            values={"deep": f"figure7.baseline.{DEEP}", "shallow": f"figure7.baseline.{SHALLOW}"},
        ),
        Finding(
            id="stigma_flattens",
            statement="With stigma, even deeply underwater borrowers default only after a large loss of income.",
            exhibit="figure7",
            test="deep < 0.75 * shallow < 0",
            values={"deep": f"figure7.stigma.{DEEP}", "shallow": f"figure7.stigma.{SHALLOW}"},
        ),
        Finding(
            id="stigma_fits",
            statement="With stigma, the loss of income before default is about as large as in the bank data.",
            exhibit="figure7",
            test="abs(model - data) < 20",
            values={"model": f"figure7.stigma.{DEEP}", "data": f"figure7.data.{DEEP}"},
            remark="Owners who foresee their costs save more, and default after smaller losses (below, in percent of"
            " the payment). Nothing was refitted.",
        ),
        Finding(
            id="stigma_is_large",
            statement="The authors' stigma is as bad as losing over a fifth of lifetime consumption.",
            exhibit="stigma_cost",
            test="percent < -20",
            values={"percent": "stigma_cost.stigma_090"},
        ),
    ],
    described=as_described,
    departures="which here means as the rest of the package implies, owners plan on the tax and maintenance that"
    " they pay; in the code they foresee almost none.",
    unchecked="The empirical results, on confidential bank data; and the article's text: we had only its package.",
)
