from harepro.ask.functions import compute, sweep

__all__ = ["__version__", "compute", "sweep"]

__version__: str
