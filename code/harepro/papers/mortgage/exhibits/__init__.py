"""Results in, tables, figures and named numbers out. The `*_results` functions feed results.json."""

from harepro.papers.mortgage.exhibits import comparison, described, income_change, solution, stigma

__all__ = ["comparison", "described", "income_change", "solution", "stigma"]
