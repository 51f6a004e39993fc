"""An author's folder, with the tutorial's first paper in it, and the command in this process."""

import json
import re
from pathlib import Path

import pytest

from harepro.cli import dispatch
from harepro.support import mounts

ROOT = Path(__file__).resolve().parents[3]


class Author:
    def __init__(self, capfd):
        self.capfd, self.folder = capfd, Path("my work/annuity")
        self.address = f"./{self.folder}"
        self.write("paper.py", self.blocks("python")[0])

    @staticmethod
    def blocks(language):
        return re.findall(f"```{language}\n(.*?)```", (ROOT / "docs/adding-a-paper.md").read_text(), re.DOTALL)

    def harepro(self, *arguments, status=0):
        code, printed = dispatch(list(map(str, arguments))), "".join(self.capfd.readouterr())
        assert code == status and "Traceback" not in printed, printed
        return " ".join(printed.split())

    def __call__(self, command, *arguments, **options):
        return self.harepro(command, self.address, *arguments, **options)

    def table(self, *arguments, **options):
        """Without the figure, which takes the longest."""
        return self("run", "--only", "table1", "--jobs", 1, *arguments, **options)

    def write(self, name, content):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())

    def edit(self, old, new, name="paper.py"):
        text = (self.folder / name).read_text()
        assert old in text
        self.write(name, text.replace(old, new))

    @staticmethod
    def read(name):
        return json.loads(Path("outputs/min/annuity", name).read_text())


@pytest.fixture
def author(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NUMBA_BOUNDSCHECK")
    yield Author(capfd)
    mounts.MOUNTED.clear()
