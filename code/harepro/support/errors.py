"""The failures that users are expected to meet, and that are reported without a traceback."""

import difflib
from collections.abc import Iterable

__all__ = ["ConvergenceError", "HareproError", "InputError", "ModelError"]


class HareproError(Exception):
    """A failure with a one-line explanation. The command exits with status 1."""


class InputError(HareproError, ValueError):
    """Wrong usage or bad input; the message names the value, the cause and the remedy. Exit status 2."""


class ModelError(HareproError):
    """The model has no usable solution at these parameter values."""


class ConvergenceError(ModelError):
    """A solver stopped short of its tolerance."""

    def __init__(self, solver: str, residual: float, advice: str = "") -> None:
        super().__init__(solver, residual, advice)
        self.solver, self.residual, self.advice = solver, float(residual), advice

    def __str__(self) -> str:
        message = f"{self.solver} did not converge (residual {self.residual:.3g})"
        return f"{message}; {self.advice}" if self.advice else message


def os_message(error: OSError) -> str:
    return f"{error.strerror or error}{f': {error.filename}' if error.filename else ''}"


def unknown(what: str, name: str, known: Iterable[str], remedy: str = "") -> InputError:
    """The error for a name that is not among `known`, with the nearest one that is."""
    choices = sorted(set(known))
    containing = [each for each in choices if f"_{name.lower()}_" in f"_{each}_"]
    nearest = containing if 1 < len(containing) < 5 else difflib.get_close_matches(name.lower(), choices, 1, 0.5)
    hint = (
        f"did you mean {' or '.join(map(repr, nearest))}?" if nearest else remedy or f"choose from {', '.join(choices)}"
    )
    return InputError(f"unknown {what} {name!r}: {hint}")
