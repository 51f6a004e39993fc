"""Carroll, Crawley, Slacalek, Tokuoka and White (2020), Sticky Expectations and Consumption Dynamics. AEJ: Macro.

A period is a quarter and dates start at 0. Sections and exhibits are those of the May 2019 manuscript. SOE is the small
open economy, DSGE the closed economy with heterogeneous households, and RA the representative agent.
"""
