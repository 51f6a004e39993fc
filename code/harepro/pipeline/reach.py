"""Whether a changed parameter reaches what a run computes."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from harepro.pipeline.scheduler import Outcome
from harepro.pipeline.steps import DataFile, Step, ancestry


def fields_read(parameters: Any, steps: Sequence[Step[Any]], outcomes: Mapping[Step[Any], Outcome]) -> set[str]:
    """By these steps or those that they need, from this very object."""
    done = ((step, result) for step in ancestry(steps) if (result := outcomes[step].result))
    return {name for step, result in done for at, name in result.reads if step.call.inputs[at] is parameters}


def alike(ours: Sequence[Step[Any]], theirs: Sequence[Step[Any]], outcomes: Mapping[Step[Any], Outcome]) -> bool:
    """Whether `theirs` would compute just what `ours` did: the same calls, on the same values of what those read."""

    @cache
    def same(our: Step[Any], their: Step[Any]) -> bool:
        result, pairs = outcomes[our].result, list(zip(our.call.inputs, their.call.inputs, strict=False))
        if result is None or our.call.template != their.call.template:
            return False
        return all(same_input(*pair, [name for at, name in result.reads if at == n]) for n, pair in enumerate(pairs))

    def same_input(our: Any, their: Any, read: list[str]) -> bool:
        if type(our) is not type(their) or isinstance(our, DataFile):
            return bool(our == their)
        if isinstance(our, Step):
            return same(our, their)
        return all(getattr(our, name) == getattr(their, name) for name in read)

    return len(ours) == len(theirs) and all(map(same, ours, theirs))
