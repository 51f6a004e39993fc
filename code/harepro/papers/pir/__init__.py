"""Wang (2023), Perceived versus Calibrated Income Risks in Heterogeneous-agent Consumption Models.

A period of the model is a year. Section and exhibit numbers are those of the draft of 4 December 2023.
"""
