"""Table 1."""

from harepro.papers.sticky.model.economy import technology
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.declare import exhibit
from harepro.publish.tables import Number, Section, Table


@exhibit("Calibration")
def table1(p: Parameters) -> Table:
    firm = technology(p)
    return Table(
        ["", "Meaning", "Value"],
        [
            Section("Macroeconomic parameters"),
            ["α", "Capital share", p.capital_share],
            ["1 − δ", "Share of capital that survives a quarter", Number(1 - firm.depreciation, 4)],
            ["σ^{2}_{Θ}", "Variance of aggregate transitory shocks", p.aggregate_transitory_variance],
            ["σ^{2}_{Ψ}", "Variance of aggregate permanent shocks", p.aggregate_permanent_variance],
            ["S", "States of trend growth", p.growth_states],
            ["Φ_{min}", "Lowest trend growth factor", p.growth_min],
            ["Φ_{max}", "Highest trend growth factor", p.growth_max],
            ["Ξ_{ss}", "Probability that the growth state stays", p.growth_persistence],
            Section("Steady state under perfect foresight"),
            ["K/K^{α}", "Capital over quarterly output", p.capital_output_ratio],
            ["K", "Capital", Number(firm.capital, 2, id="table1.capital")],
            ["W", "Wage", Number(firm.wage, 2, id="table1.wage")],
            ["r", "Marginal product of capital", Number(firm.interest_rate, 3, id="table1.interest_rate")],
            ["R", "Return factor", Number(firm.return_factor, 3, id="table1.return_factor")],
            Section("Preferences"),
            ["ρ", "Relative risk aversion", p.risk_aversion],
            ["β_{SOE}", "Discount factor, small open economy", p.discount_factor_soe],
            ["β_{DSGE}", "Discount factor, closed economies", Number(firm.discount_factor, 3)],
            ["Π", "Probability of updating, if sticky", p.update_probability],
            Section("Household risk"),
            ["σ^{2}_{θ}", "Variance of transitory shocks", p.transitory_variance],
            ["σ^{2}_{ψ}", "Variance of permanent shocks", p.permanent_variance],
            ["℘", "Probability of unemployment", p.unemployment_probability],
            ["b", "Unemployment benefit", p.unemployment_benefit],
            ["D", "Probability of death", p.death_probability],
        ],
        digits="g",
        note="Quarterly values.",
    )
