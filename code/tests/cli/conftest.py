"""A copy of harepro whose only paper is the toy one, run as a user would run it."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
SURVEY = "id,income\n1,1\n2,2\n3,3\n"


class Harepro:
    """The command, in one working folder."""

    def __init__(self, checkout, folder):
        self.checkout, self.folder = checkout, folder
        self.cache = checkout / "cache"
        self.prefix = []
        folder.mkdir(exist_ok=True)

    def start(self, *arguments, module="harepro", env=(), **options):
        inherited = {k: v for k, v in os.environ.items() if k not in ("NUMBA_BOUNDSCHECK", "HAREPRO_DATA_MIRROR")}
        ours = {"PYTHONPATH": str(self.checkout / "code"), "HAREPRO_CACHE_DIR": str(self.cache), "COLUMNS": "300"}
        return subprocess.Popen(
            [*self.prefix, sys.executable, "-m", module, *map(str, arguments)],
            cwd=self.folder,
            env={name: str(value) for name, value in (inherited | ours | dict(env)).items() if value is not None},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            **options,
        )

    def __call__(self, *arguments, status=0, **options):
        """Runs to the end, and returns all that it printed."""
        return self.finish(self.start(*arguments, **options), status)

    def finish(self, process, status=0):
        printed = "".join(process.communicate(timeout=300))
        assert process.returncode == status, printed
        assert "Traceback" not in printed
        return printed

    def outputs(self, profile="min", out="outputs"):
        return self.folder / out / profile / "toy"

    def read(self, name, profile="min", out="outputs"):
        return json.loads((self.outputs(profile, out) / name).read_text())

    def computed(self, profile="min", out="outputs"):
        return {step["name"] for step in self.read("run.json", profile, out)["steps"] if not step["cached"]}

    def verdict(self, *arguments, status=0):
        return json.loads(self("verify", "--json", *arguments, status=status))["papers"]["toy"]

    def supply_data(self, text=SURVEY):
        (self.folder / "data/toy").mkdir(parents=True, exist_ok=True)
        (self.folder / "data/toy/survey.csv").write_text(text)

    def copy_outputs(self):
        """The reference runs' outputs, without running again."""
        shutil.copytree(self.checkout / "work/outputs", self.folder / "outputs")

    def edit(self, file, old, new):
        """Change the source, in a copy of the checkout."""
        if self.checkout != self.folder / "edited":
            self.checkout = shutil.copytree(
                self.checkout, self.folder / "edited", ignore=shutil.ignore_patterns("cache", "work")
            )
        path = self.checkout / file
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))

    def close_gate(self):
        """The environment under which the step `doubled years` waits."""
        (self.folder / "gate").touch()
        return {"TOY_GATE": self.folder / "gate"}

    def waiting_worker(self, other_than=None):
        def pids():
            return [int(path.stem) for path in self.folder.glob("*.pid") if int(path.stem) != other_than]

        self.until(pids)
        return pids()[0]

    def open_gate(self):
        (self.folder / "gate").unlink()

    @staticmethod
    def until(condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)


@pytest.fixture(scope="session")
def checkout(tmp_path_factory):
    """Also shows that a paper is one folder and one line, and that a space in the path does no harm."""
    top = tmp_path_factory.mktemp("a checkout")
    package = top / "code/harepro"
    real_papers = [path.name for path in (ROOT / "code/harepro/papers").iterdir() if path.is_dir()]
    shutil.copytree(ROOT / "code/harepro", package, ignore=shutil.ignore_patterns(*real_papers))
    for name in ("paper", "benchmarks"):
        shutil.copytree(ROOT / name, top / name)
    shutil.copytree(ROOT / "code/tests/toy", package / "papers/toy")
    registry = package / "papers/__init__.py"
    registry.write_text(re.sub(r"KEYS = \(.*?\)", 'KEYS = ("toy",)', registry.read_text(), flags=re.DOTALL))
    (top / "paper/chapters/toy.tex").write_text("The annuity is worth \\result[4]{table1.annuity}.\n")

    harepro = Harepro(top, top / "work")
    harepro.supply_data()
    for profile in ("min", "full"):
        harepro("run", "--profile", profile, "--jobs", 1)
        harepro("reference", "--profile", profile, "--new-fingerprint")
    return top


@pytest.fixture
def harepro(checkout, tmp_path):
    return Harepro(checkout, tmp_path)


@pytest.fixture
def pdf_text():
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext")
    return lambda pdf: " ".join(subprocess.check_output(["pdftotext", pdf, "-"], text=True).split())


@pytest.fixture
def doubtful(harepro):
    """The toy paper with the exhibits of doubts.py."""
    main = "code/harepro/papers/toy/__main__.py"
    harepro.edit(main, "    declare=declare,", "    declare=lambda plan, p: show(plan, p, doubts),")
    harepro.edit(main, "    namelist=", "    refinement=doubts.REFINEMENT, findings=doubts.FINDINGS,\n    namelist=")
    harepro.edit(main, "import model\n", "import doubts\nfrom harepro.pipeline.declare import show\n")
    return harepro
