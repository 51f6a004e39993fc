from harepro.ask.functions import compute, find, sweep

__all__ = ["__version__", "compute", "find", "sweep"]

__version__: str
