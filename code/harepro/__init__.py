"""Heterogeneous-agent reproductions: household-macro papers re-computed in one pinned appliance.

The public interface is what a module lists in `__all__`; docs/python.md gives a tour.
"""

from harepro.support import moved

__version__ = "0.2.0.dev0"

__all__ = ["__version__"]

moved.install()
