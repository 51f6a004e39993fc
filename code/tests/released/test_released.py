"""Programs written against release 0.1.0 keep working. `code/tests/toy` is a paper in that release's style."""

import importlib
import json
import pickle
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from harepro import papers
from harepro.audit.record import read_results
from harepro.audit.reference import reference_folder
from harepro.audit.releases import as_released
from harepro.pipeline.plan import PROFILES
from harepro.support import moved, sources

HERE = Path(__file__).parent
RELEASE = json.loads((HERE / "0.1.0.json").read_text(encoding="utf-8"))
SURFACE = runpy.run_path(str(HERE / "surface.py"))


def still_accepts(now, then):
    """Whether every call that fitted the arguments `then` fits those of `now`."""
    now, then = now.split(), then.split()
    placed = [[each.rstrip("=") for each in side if not each.startswith("*")] for side in (now, then)]
    required = {each.lstrip("*") for each in now if not each.endswith("=") and not each.startswith("+")}
    named = {each.strip("*=") for each in now}
    return (
        placed[0][: len(placed[1])] == placed[1]
        and {each.strip("*=") for each in then} <= named
        and required <= {each.lstrip("*") for each in then}
    )


@pytest.mark.parametrize(
    ("now", "accepted"),
    [("a b= c= *d= *e=", True), ("a= b= d=", True), ("b= a *d=", False), ("a b *d=", False), ("a b=", False),
     ("a b= *d= *e", False), ("a *b= *d=", False)],
)  # fmt: skip
def test_the_comparison_of_arguments_can_fail(now, accepted):
    assert still_accepts(now, "a b= *d=") == accepted


@pytest.mark.parametrize("module", RELEASE["names"])
def test_every_name_is_where_it_was_with_its_arguments_and_members(module):
    then, namespace = RELEASE["names"][module], {}
    exec(f"from {module} import *", namespace)
    now = {}
    for name in (each for each in then if "." not in each):
        now |= SURFACE["describe"](name, namespace[name])
    assert then.keys() - now.keys() == set()
    assert [name for name, old in then.items() if old is not None and not still_accepts(now[name], old)] == []


def test_the_list_is_the_whole_release_and_the_table_has_nothing_else():
    released = {(module, name) for module, names in RELEASE["names"].items() for name in names if "." not in name}
    assert len(released) == 503
    assert {(module, name) for module, names in moved.addresses().items() for name in names} <= released


@pytest.mark.parametrize("key", papers.KEYS)
def test_steps_keep_their_names_and_results_their_ids(key):
    paper = papers.load(key)
    assert set(RELEASE["steps"][key]) - set(SURFACE["step_names"](paper)) == set()
    for profile in PROFILES:
        then, now = (read_results(reference_folder(each, profile)) for each in (as_released(paper, "0.1.0"), paper))
        assert then.keys() - now.keys() == set()


def test_the_examples_of_its_manual_run(tmp_path):
    examples = re.findall(r"```python\n(.*?)```", (HERE / "0.1.0-python.md").read_text(encoding="utf-8"), re.DOTALL)
    # Workers import the script too, and must not run the examples again.
    body = "".join(f"    {line}\n" for example in examples for line in example.splitlines())
    (tmp_path / "script.py").write_text(f"if __name__ == '__main__':\n{body}", encoding="utf-8")
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and len(examples) == 4, done.stderr


def test_a_pickle_that_names_an_old_address_opens():
    from harepro.households import Inputs

    stored = pickle.dumps(Inputs(1.0, 0.9, 0.02), protocol=0)
    old = stored.replace(Inputs.__module__.encode(), b"harepro.papers.ikc.household")
    assert old != stored and pickle.loads(old) == Inputs(1.0, 0.9, 0.02)


def test_a_name_that_never_was_is_an_ordinary_error():
    with pytest.raises(ImportError, match="nothing"):
        exec("from harepro.papers.ikc.cross import nothing")
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("harepro.papers.ikc.nothing")


def test_the_cache_sees_the_code_behind_an_old_address(tmp_path, monkeypatch):
    (tmp_path / "old_style.py").write_text("from harepro.papers.ikc import household\n")
    monkeypatch.syspath_prepend(tmp_path)
    read = sources._content

    def digest(edited):
        monkeypatch.setattr(sources, "_content", lambda file: read(file) + b"#" * file.match(edited))
        return sources.Sources().digest(["old_style"])

    assert digest("households/standard.py") != digest("no/file.py") == digest("pir/model/consumption.py")
