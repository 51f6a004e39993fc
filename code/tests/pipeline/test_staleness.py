"""However code is edited, and wherever it is installed, a cache never serves what the old code computed."""

import json
import os
import subprocess
import sys
import zipfile

import pytest

from harepro.support.sources import Sources

#: A paper and a package of helpers, both installed in a folder named site-packages.
FILES = {
    "tools/__init__.py": "",
    "tools/rates.py": "RATE = 1\n",
    "tools/late.py": "def help(): return 1\n",
    "tools/base.py": "class Base:\n    def inherited(self): return 1\n",
    "tools/inner.py": (
        "from harepro.support.compilation import kernel\nSTEP = 1\n@kernel\ndef inner(x): return x * STEP\n"
    ),
    "study/__init__.py": "",
    "study/agent.py": (
        "from tools.base import Base\nfrom tools import rates\n"
        "class Agent(Base):\n    def method(self): return 1\n    def constant(self): return rates.RATE\n"
        "def rule(): return 1\n"
        "def make(): return {'agents': [Agent()], 'rule': rule}\n"
    ),
    "study/uses.py": (
        "def ask(made, name): return getattr(made['agents'][0], name)()\ndef follow(made): return made['rule']()\n"
    ),
    "study/lazy.py": "def value():\n    if True: from tools.late import help\n    return help()\n",
    "study/outer.py": (
        "from harepro.support.compilation import kernel\nfrom tools.inner import inner\n"
        "@kernel\ndef outer(x): return inner(x)\ndef value(): return outer(1)\n"
    ),
    "study/still.py": "def value(): return 1\n",
    "study/run.py": """
import json, sys
from pathlib import Path
from harepro.pipeline.cache import Cache
from harepro.pipeline.scheduler import Scheduler
from harepro.pipeline.steps import Step
from harepro.pipeline.workers import LocalWorkers
from study import agent, lazy, outer, still, uses

def step(name, function, *args): return Step("study", name, function, args, {}, 1)

if __name__ == "__main__":
    made = step("made", agent.make)
    steps = [step(name, uses.ask, made, name) for name in ("method", "inherited", "constant")]
    steps += [step("rule", uses.follow, made), *(step(each.__name__[6:], each.value) for each in (lazy, outer, still))]
    for _ in sys.stdin:
        with LocalWorkers(1) as workers:
            done = Scheduler(workers, Cache(Path("steps"))).run(steps)
        print(json.dumps({each.name: [done[each].value(), done[each].cached] for each in steps}), flush=True)
""",
}
EDITS = {
    "method": ("study/agent.py", "method(self): return 1"),
    "inherited": ("tools/base.py", "return 1"),
    "constant": ("tools/rates.py", "RATE = 1"),
    "rule": ("study/agent.py", "rule(): return 1"),
    "lazy": ("tools/late.py", "return 1"),
    "outer": ("tools/inner.py", "STEP = 1"),
}


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


@pytest.fixture
def installed(tmp_path):
    folder = tmp_path / "site-packages"
    write(folder, FILES)
    environment = os.environ | {"PYTHONPATH": str(folder), "HAREPRO_CACHE_DIR": str(tmp_path / "cache")}
    return folder, {"cwd": tmp_path, "env": environment, "text": True}


def test_each_edit_reaches_its_number_and_spares_the_unrelated_even_for_a_client_that_stays_open(installed):
    folder, options = installed
    command = [sys.executable, "-m", "study.run"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **options) as client:

        def run():
            print(file=client.stdin, flush=True)
            return json.loads(client.stdout.readline())

        expected = dict.fromkeys([*EDITS, "still"], 1)
        assert run() == {name: [1, False] for name in expected}
        assert run() == {name: [1, True] for name in expected}
        for name, (file, text) in EDITS.items():
            (folder / file).write_text((folder / file).read_text().replace(text, text + "0"))
            expected[name], found = 10, run()
            assert {name: value for name, (value, _) in found.items()} == expected
            assert found["still"] == [1, True]


def test_a_kernel_compiled_from_old_code_after_an_edit_is_not_kept_for_the_new(installed):
    folder, options = installed
    edit = f"p = Path({str(folder / 'tools/inner.py')!r}); p.write_text(p.read_text().replace('= 1', '= 20'))"
    old = f"from pathlib import Path; from study import outer; {edit}; print(outer.value())"
    new = "from study import outer; print(outer.value())"
    assert [subprocess.check_output([sys.executable, "-c", code], **options) for code in (old, new)] == ["1\n", "20\n"]


@pytest.mark.parametrize(
    "statement",
    [
        "import os; import kit.part",
        "from kit import (  # a (comment)\n    other,\n    part as renamed,\n)",
        "from kit.part \\\n    import X",
        "def f():\n    try: from . import part\n    except ImportError: pass",
        "class A:\n    def f(self): from .part import X",
        "from kit import *",
        "import importlib\ndef f(): return importlib.import_module('kit.part')",
        "from importlib import import_module as load\ndef f(name): return load(f'kit.{name}')",
        "import spaced.part",
        "import zipped",
    ],
)
def test_every_way_of_importing_is_followed(tmp_path, monkeypatch, statement):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.syspath_prepend(tmp_path / "code.zip")
    write(tmp_path, {"kit/__init__.py": "", "kit/other.py": "", "kit/user.py": statement})
    digests = set()
    for text in ("X = 1", "X = 2", "X = 1"):
        write(tmp_path, {"kit/part.py": text, "spaced/part.py": text})
        with zipfile.ZipFile(tmp_path / "code.zip", "w") as archive:
            archive.writestr("zipped.py", text)
        digests.add(Sources().digest(["kit.user"]))
    assert len(digests) == 2


def test_an_edit_to_a_library_changes_its_stamp(tmp_path, monkeypatch):
    from harepro.support import sources

    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sources, "LIBRARIES", frozenset({"big"}))
    write(tmp_path, {"big/__init__.py": "", "big/deep/solver.py": "X = 1"})
    before = sources.libraries_stamp()
    assert sources.libraries_stamp() == before
    write(tmp_path, {"big/deep/solver.py": "X = 20"})
    assert sources.libraries_stamp() != before
