"""The tables and figures. Each asks `steps` for what it shows, and gives its numbers their ids."""

from harepro.papers.mortgage.exhibits import checkpoints, comparison, described, income_change, stigma

IN_ORDER = (income_change, comparison, stigma, described, checkpoints)
