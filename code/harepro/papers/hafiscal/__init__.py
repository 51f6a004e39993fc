"""Carroll, Crawley, Du, Frankovic and Tretvoll, Welfare and Spending Effects of Consumption Stimulus Policies.

A period is a quarter and dates start at 0, which exhibits call quarter 1. Money is in thousands of dollars. Sections
and exhibits are numbered as in the manuscript of the authors' replication package for Quantitative Economics.
"""
