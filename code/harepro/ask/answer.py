"""What `harepro.compute` returns."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from harepro.ask.reply import Reply
from harepro.audit.findings import READINGS
from harepro.pipeline import ids
from harepro.publish.display import as_html, note_html
from harepro.support.errors import InputError, unknown

__all__ = ["Answer"]


class NotThereError(InputError, KeyError):
    def __str__(self) -> str:
        return str(self.args[0])


class Answer:
    """One paper's numbers, exhibits and findings. `answer[NAME]` is an exhibit, or a number by its id."""

    def __init__(self, reply: Reply, folder: Path | None) -> None:
        self._reply = reply
        self.paper, self.profile = reply.job.paper.key, reply.job.plan.profile
        #: The parameters that differ from the paper's.
        self.changed = dict(reply.job.changed)
        self.exhibits, self.caveats = reply.exhibits, reply.caveats
        #: Where its outputs were written, if they were.
        self.folder = folder

    @cached_property
    def results(self) -> Any:
        """A pandas Series by id. A refused number is absent."""
        import pandas as pd

        return pd.Series(self._reply.numbers, dtype=float, name=self._reply.heading).rename_axis("id")

    def compare(self) -> Any:
        """A pandas DataFrame by id: the `baseline` at the paper's parameters, the `changed` value, the `difference`."""
        rows = [(*move, move.difference) for move in self._reply.moves]
        return _frame(rows, "baseline", "changed", "difference").astype(float)

    @property
    def findings(self) -> Any:
        """A pandas DataFrame by id, with the verdicts and columns of findings.csv."""
        columns = ("statement", *READINGS, "test", *(f"values_{each}" for each in READINGS), "exhibit")
        rows = [
            (each.finding.id, *map(each.row().get, columns), each.doubted, each.close) for each in self._reply.findings
        ]
        return _frame(rows, *columns, "caveat", "close")

    @property
    def refined(self) -> Any:
        """Under `refine=True`, a pandas DataFrame by id with the columns of refined.csv. Otherwise None."""
        if self._reply.refined is None:
            return None
        rows = [(each.id, each.value, each.refined, each.moved) for each in self._reply.refined.numbers]
        return _frame(rows, "value", "refined", "moved")

    def __getitem__(self, name: str) -> Any:
        harvest = self._reply.harvest
        if not isinstance(name, str):
            raise NotThereError(f"{name!r} is no name of an exhibit or result: see .exhibits and .results")
        if name in self:
            return self.exhibits.get(name) or harvest.results[name]
        if why := harvest.record.skipped_exhibits.get(name) or harvest.record.why_absent(name):
            raise NotThereError(f"{name} is not in this run: {why.replace('--only', 'only=')}")
        if below := ids.among([name], self._reply.numbers):
            return self.results[list(below)]
        known = self._ipython_key_completions_()
        raise NotThereError(str(unknown("exhibit or result", name, known, "see .exhibits and .results")))

    def __contains__(self, name: object) -> bool:
        return name in self.exhibits or name in self._reply.harvest.results

    def __iter__(self) -> Iterator[str]:
        return iter(self.exhibits)

    def _ipython_key_completions_(self) -> list[str]:
        return [*self.exhibits, *self._reply.numbers]

    def __repr__(self) -> str:
        exhibits = list(self.exhibits) if len(self.exhibits) < 4 else [f"{len(self.exhibits)} exhibits"]
        counts = {"result": len(self._reply.numbers), "caveat": len(self.caveats)}
        contents = [*exhibits, *(f"{count:,} {what}{'s' * (count != 1)}" for what, count in counts.items())]
        return f"<{self._reply.heading}; {', '.join(contents)}>"

    def _repr_html_(self) -> str:
        """The exhibit, if there is just one."""
        if len(self.exhibits) == 1:
            return next(iter(self.exhibits.values()))._repr_html_()
        return as_html("".join(map(note_html, [repr(self)[1:-1], *(f"Caveat: {each}." for each in self.caveats[:3])])))


def _frame(rows: list[Any], *columns: str) -> Any:
    import pandas as pd

    return pd.DataFrame(rows, columns=["id", *columns]).set_index("id")
