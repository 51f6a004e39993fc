"""The numbers that a run was asked for, beside the baseline's where parameters were changed."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from harepro.ask.exhibit import Exhibit
from harepro.ask.reply import Move, Reply
from harepro.ask.search import descriptions
from harepro.audit.record import in_doubt
from harepro.cli.text import columns, first_few, wrap
from harepro.pipeline import ids
from harepro.pipeline.parameters import spell
from harepro.publish.tables import Table
from harepro.publish.text import to_plain
from harepro.publish.typeset import cell_ids, lay_out
from harepro.runner.run import Report
from harepro.runner.sweep import Sweep, most_moved, warnings_of
from harepro.runner.work import Work

MOST_NUMBERS, MOST_HEADLINES, MOST_POINTS = 25, 12, 8


def show_answers(report: Report, work: Work, asked: bool) -> None:
    for key in (each.paper.key for each in report.verdicts):
        if asked:
            _show_asked(Reply(work, key), report.folder / key)
        elif work.jobs[key].changed:
            _show_changed_paper(Reply(work, key))


def show_sweep(sweep: Sweep) -> bool:
    """Returns whether every point succeeded."""
    if names := most_moved(sweep.points, MOST_HEADLINES):
        points = [point for point in sweep.points if point.results][:MOST_POINTS]
        rows = [[name, *(spell(point.values[name]) for point in points)] for name in points[0].values]
        rows += [[name, *(_spelt(point.results.get(name), "z.5g") for point in points)] for name in names]
        columns(rows, right=range(1, 1 + len(points)), indent="")
        if len(points) < len(sweep.points) or any(len(point.results) > len(names) for point in points):
            print("These are the numbers that move most, at the first points that have any. The table has them all.")
    failed = [point for point in sweep.points if point.errors]
    for line in first_few([f"{point.place}: {point.errors[0]}" for point in failed], 5):
        print(f"harepro: {line}", file=sys.stderr)
    for message in warnings_of(sweep.points):
        print(f"warning: {message}")
    print(f"{len(sweep.points) - len(failed)} of {len(sweep.points)} points succeeded. Table and plot: {sweep.folder}/")
    return not failed


def _show_asked(reply: Reply, folder: Path) -> None:
    """Under --only: each table, and the numbers that are in none."""
    for exhibit in reply.exhibits.values():
        print(f"\n{exhibit}")
        if not isinstance(exhibit.value, Table):
            print(f"Drawn in {folder}/figures/{exhibit.name}.pdf")
        elif exhibit.value.note:
            wrap(to_plain(exhibit.value.note), indent="")
    for name, why in reply.harvest.record.skipped_exhibits.items():
        if why != ids.NOT_ASKED:
            wrap(f"{name} was not made: it {why}.".replace("it refused", "it was refused"))
    printed = {name for exhibit in reply.exhibits.values() for name in _cells(exhibit)}
    if not (moves := [move for move in reply.moves if move.id not in printed]):
        if not (reply.exhibits or reply.caveats or reply.harvest.record.failed):
            print(f"\n{reply.heading} has no number by that name. What it computed is in {folder}/results.json")
        return
    shown = sorted(moves, key=lambda move: -move.size)[:MOST_NUMBERS]
    print(f"\n{'Other numbers' if printed else 'Numbers'} of {reply.heading}")
    _show_numbers(reply, [move for move in moves if move in shown])
    if len(shown) < len(moves):
        which = "Those that moved most" if reply.job.changed else "The first"
        print(f"{which}, of {len(moves):,}. All are in {folder}/results.json")


def _show_changed_paper(reply: Reply) -> None:
    """The findings; and of the numbers that they test and the tables that they cite, those that moved most."""
    judged = [each for each in reply.findings if each.measured or each.refused]
    print(f"\n{reply.heading}")
    rows = []
    for each in judged:
        values = each.finding.values
        usual = {name: reply.baseline[result] for name, result in values.items() if result in reply.baseline}
        before = "not run" if len(usual) < len(values) else "holds" if each.finding.holds(usual) else "fails"
        now = "refused" if each.refused else each.verdict("as_computed") + ", with a caveat" * each.doubted
        now += ", within noise" * each.close
        rows.append([before, now, each.finding.statement])
    if rows:
        columns([["baseline", "changed", "finding"], *rows])
    cited = [reply.exhibits[name] for each in judged if (name := each.finding.exhibit) in reply.exhibits]
    headlines = {name for each in judged for name in each.finding.values.values()}
    headlines |= {name for exhibit in cited for name in _cells(exhibit, errors=False)}
    moved = sorted((move for move in reply.moves if move.size), key=lambda move: -move.size)
    shown = [move for move in moved if move.id in headlines] or moved
    which = "The headline numbers" if shown and shown[0].id in headlines else "No headline number does. Those"
    tail = f" {which if headlines else 'Those'} that move most:" * bool(shown)
    print(f"\n{len(moved):,} of {len(reply.moves):,} numbers differ from the baseline.{tail}")
    _show_numbers(reply, shown[:MOST_HEADLINES])


def _cells(exhibit: Exhibit, errors: bool = True) -> list[str]:
    if not isinstance(exhibit.value, Table):
        return []
    rows = lay_out(exhibit.value)["rows"]
    return [name for row, column, name in cell_ids(exhibit.value) if errors or not rows[row][column].startswith("(")]


def _show_numbers(reply: Reply, moves: Sequence[Move]) -> None:
    described = descriptions(reply.job.paper)

    def row(move: Move) -> list[Any]:
        figures = [_spelt(move.changed, "z.5g")]
        if reply.job.changed:
            figures = [_spelt(move.baseline, "z.5g"), *figures, _spelt(move.difference, "+z.3g")]
        return [move.id, *figures, "(caveat) " * in_doubt(reply.caveats, move.id) + described.get(move.id, "")]

    header = ["baseline", "changed", "difference"] if reply.job.changed else ["value"]
    meaning = "at the paper's parameters, this is" * any(reply.job.changed and move.id in described for move in moves)
    if moves:
        columns([["", *header, meaning], *map(row, moves)], right=range(1, 1 + len(header)))


def _spelt(value: float | None, form: str) -> str:
    return "none" if value is None else format(value, form)
