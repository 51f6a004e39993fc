"""Heterogeneous-agent reproductions: household-macro papers re-computed in one pinned appliance.

The public interface is what a module lists in `__all__`; docs/python.md gives a tour.
"""

__version__ = "0.2.0.dev0"

__all__ = ["__version__"]
