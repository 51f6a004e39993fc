"""How long a question takes: `.venv/bin/python benchmarks/questions.py`.

Times are wall-clock. The first two rows are single runs, from an empty cache; the others are medians.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import harepro

REPEATS = 9
QUESTION = "-m harepro run hafiscal --only table6 --out . --set"


def seconds(work: Callable[[], object], repeats: int = REPEATS) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return statistics.median(once() for _ in range(repeats))


def python(*arguments: str) -> Callable[[], object]:
    return lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def command(what: str, change: str, repeats: int = REPEATS) -> None:
    taken = seconds(python(*QUESTION.split(), *change.split()), repeats)
    steps = json.loads(Path("min/hafiscal/run.json").read_bytes())["steps"]
    print(f"{taken:7.2f} s  {what}: {sum(not step['cached'] for step in steps)} of {len(steps)} steps computed")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["HAREPRO_CACHE_DIR"] = str(Path(folder, "cache"))
        command("a first question, with compiling", "benefit_replacement=0.6", repeats=1)
        command("a new one, which reaches one policy", "benefit_replacement=0.6 tax_cut_size=0.03", repeats=1)
        command("the first again", "benefit_replacement=0.6")
        again = seconds(lambda: harepro.compute("hafiscal", only="table6", benefit_replacement=0.6, progress=False))
        print(f"{again:7.2f} s  the same by harepro.compute")
        print(f"{seconds(python('-c', 'import harepro')):7.2f} s  starting Python and importing harepro")
