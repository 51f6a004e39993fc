"""Files as people save them give the clean file's numbers, or a message that names the cause."""

import csv
import io
import pickle
import re
import zipfile

import numpy as np
import pandas as pd
import pytest

from harepro import papers
from harepro.datasets.catalogue import Source
from harepro.datasets.tables import read_table
from harepro.pipeline.steps import DataFile, ancestry, unpack
from harepro.support.errors import InputError
from harepro.support.files import digest

CLEAN = "id,net income,city\n1,1234.5,Forlì\n2,-.25,Roma\n"
EXPECTED = {"id": [1.0, 2.0], "net_income": [1234.5, -0.25], "city": ["Forlì", "Roma"]}


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def saved(method, **options):
    buffer = io.BytesIO()
    getattr(pd.DataFrame(EXPECTED), method)(buffer, **options)
    return buffer.getvalue()


def read(tmp_path, content):
    (tmp_path / "f.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return read_table(tmp_path / "f.csv", ["id", "net_income"], text=["city"]).to_dict("list")


FORMS = {
    **{name: CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": "sep=;\nid;net income;city\n1;1.234,5;Forlì\n2;−0,25;Roma\n",
    "thousands": 'id,net income,city\n1,"1,234.5",Forlì\n2,-2.5E-01,Roma\n',
    "untidy": "Survey, 2016\n\n City , note,NET  Income,ID,\nForlì,a,1234.5 ,1,\n,,,,\nRoma,b,-0.25,2,\n\n",
    "starts like a zip": "PKEY,id,net income,city\na,1,1234.5,Forlì\nb,2,-.25,Roma\n",
    "zip": zipped({"../../escapes.csv": CLEAN, "__MACOSX/._a.csv": "x", "README.txt": "x"}),
    "excel": saved("to_excel", startrow=2, startcol=1),
    "old stata": saved("to_stata", version=114),
    "stata with a windows label": saved("to_stata", version=118, data_label="Bank@s").replace(b"Bank@s", b"Bank\x92s"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_numbers_and_unpacks_nothing(tmp_path, form):
    (folder := tmp_path / "a/b").mkdir(parents=True)
    assert read(folder, FORMS[form]) == EXPECTED
    assert [path.name for path in tmp_path.rglob("*.*")] == ["f.csv"]


REFUSALS = {
    "is empty": "",
    "no rows": CLEAN.splitlines()[0],
    "row 3: 2 fields .* truncated": CLEAN[:-8],
    "row 2: 4 fields .* unquoted": CLEAN.replace("1234.5", "1234,5"),
    "no column net_income .*right file": CLEAN.replace("net", "gross"),
    "two columns called id": "id,id,net income,city\n1,2,3,x\n",
    "row 2, column net_income: '12x4.5' is not a number": CLEAN.replace("1234", "12x4"),
    "row 3, column net_income: a number is needed": CLEAN.replace("-.25", "NA"),
    "column net_income: '1,234' could have a decimal or a thousands mark": 'id,net income,city\n1,"1,234",x\n',
    "column net_income: '1.234' could": "id;net income;city\n1;1.234;x\n",
    "not a table": "<!DOCTYPE html><p>404",
    "truncated zip": FORMS["zip"][:-30],
    "holds 2 tables": zipped({"a.csv": CLEAN, "b.csv": CLEAN}),
    "truncated Stata": saved("to_stata", version=118)[:-40],
    "damaged or truncated Stata": FORMS["old stata"][:-9],
}


@pytest.mark.parametrize("said", REFUSALS)
def test_what_cannot_be_read_for_sure_is_refused(tmp_path, said):
    with pytest.raises(InputError, match=f"f.csv.*{said}"):
        read(tmp_path, REFUSALS[said])


def test_a_zips_unpacked_content_is_pinned_too(tmp_path):
    facts = dict.fromkeys(("url", "licence", "citation", "description"), "")
    source = Source(file="a.zip", sha256="0", bytes=1, member="a.csv", member_sha256=digest(b"1"), **facts)
    assert source.condition(tmp_path) == "absent"
    for content, condition in {b"1": "pinned", b"2": "changed"}.items():
        (tmp_path / "a.csv").write_bytes(content)
        assert (source.locate(tmp_path).name, source.condition(tmp_path)) == ("a.csv", condition)


def readers():
    """Each step that reads only pinned files and parameters, and at least one CSV file."""
    for paper in papers.load_all():
        for step in ancestry(output.step for output in paper.plan("full").outputs):
            names = [file.name for file in step.files]
            pinned = all(paper.sources[name].sha256 for name in names)
            if pinned and not step.needs and any(name.endswith(".csv") for name in names):
                yield pytest.param(step, id=str(step))


def as_from_a_german_spreadsheet(path):
    rows = list(csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig"))))
    if re.match("[A-Za-z]", rows[0][-1]):
        rows = [[*reversed(row), "extra"] for row in [[f" {name.upper()}" for name in rows[0]], *rows[1:]]]
    lines = ["Übersicht", "", *(";".join(row).replace(".", ",") for row in rows), ""]
    return "\r\n".join(lines).encode("utf-16")


def alike(first, second):
    if isinstance(first, pd.DataFrame | pd.Series):
        return first.equals(second)
    return (
        np.array_equal(first, second) if isinstance(first, np.ndarray) else pickle.dumps(first) == pickle.dumps(second)
    )


@pytest.mark.parametrize("step", list(readers()))
def test_the_real_inputs_survive_being_saved_again(step, data_file, tmp_path):
    def result(resave):
        inputs = []
        for item in step.call.inputs:
            if isinstance(item, DataFile):
                original, item = data_file(f"{step.paper}/{item.name}"), tmp_path / item.name
                text = resave and item.suffix == ".csv"
                item.write_bytes(as_from_a_german_spreadsheet(original) if text else original.read_bytes())
            inputs.append(item)
        return unpack(step.call.template, inputs)()

    assert alike(result(resave=True), result(resave=False))
