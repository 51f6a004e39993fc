"""Heterogeneous-agent reproductions: household-macro papers re-computed in one pinned appliance.

    run = harepro.compute("hafiscal", only="table6", benefit_replacement=0.6)
    run.compare()

The public interface is what a module lists in `__all__`; docs/python.md gives a tour.
"""

from harepro.support import moved

__version__ = "0.2.0"

_ON_DEMAND = dict.fromkeys(("compute", "find", "sweep"), "harepro.ask.functions")

__all__ = ["__version__", *_ON_DEMAND]


def __getattr__(name: str) -> object:
    """By name, so that importing is quick, and so that no step's cache key takes in all of harepro."""
    from pkgutil import resolve_name

    if name not in _ON_DEMAND:
        raise AttributeError(f"module 'harepro' has no attribute {name!r}")
    return resolve_name(f"{_ON_DEMAND[name]}:{name}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


moved.install()
