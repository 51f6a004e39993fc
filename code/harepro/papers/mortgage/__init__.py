"""Ganong and Noel (2023), Why Do Borrowers Default on Mortgages? Quarterly Journal of Economics: the structural model.

It is the adjustable-rate model of Campbell and Cocco (2015), with a utility cost of default. A period is a year, the
first is year 1, and money is in thousands of year-1 dollars. Figure numbers are those of the replication package.
"""
