from dataclasses import dataclass, replace
from typing import Literal

import pytest

from harepro import papers
from harepro.pipeline.parameters import BaseParameters, declarations, parameter
from harepro.runner import settings
from harepro.support.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Sample(BaseParameters):
    rate: float = parameter(0.5, "", above=0, at_most=1)
    count: int = parameter(3, "", at_least=1, below=10_000)
    derived: float | None = parameter(None, "", above=0, below=1)
    flag: bool = parameter(True, "")
    rule: Literal["this", "that"] = parameter("this", "")
    points: tuple[float, ...] = parameter((1.0,), "", at_least=0, at_most=2)


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("rate", "1", 1.0),
        ("rate", " 2/3 ", 2 / 3),
        ("count", "1e3", 1000),
        ("derived", "auto", None),
        ("flag", "False", False),
        ("rule", "that", "that"),
        ("points", "[0.5, 2]", (0.5, 2.0)),
    ],
)
def test_text_is_read_in_the_declared_type(name, text, value):
    read = declarations(Sample())[name].interpret(text)
    assert read == value and type(read) is type(value)


@pytest.mark.parametrize(
    ("name", "given"),
    [
        *(("rate", bad) for bad in ("0", "nan", "inf", "5%", "0,5", "1/0", "", "²", True, None, [0.5], 10**400)),
        *(("count", "2.5"), ("count", "9" * 5000), ("flag", "maybe"), ("flag", 1), ("rule", "other")),
        *(("points", "1,3"), ("points", [])),
    ],
)
def test_bad_values_are_refused_by_name(name, given):
    with pytest.raises(InputError, match=f"{name} = .* it must be"):
        declarations(Sample())[name].interpret(given)


def test_replace_checks_too():
    with pytest.raises(InputError, match="at most 1"):
        replace(Sample(), rate=1.5)


def test_every_number_of_the_five_papers_declares_its_range():
    declared = (each for paper in papers.load_all() for each in declarations(paper.profiles["min"]).values())
    assert [each.name for each in declared if each.kind in (int, float) and len(each.bounds) != 2] == []


def configured(tmp_path, content, name="config.toml"):
    chosen = [replace(papers.load("ikc"), namelist={"rate": "interest_rate", "years": "peg_years"})]
    (tmp_path / name).write_bytes(content)
    return settings.resolve(chosen, "min", settings.from_file(tmp_path / name, chosen))["ikc"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "# Réglages\r\ninterest_rate = 0.04\r\n[ikc]\r\npeg_years = 2",
        "! Réglages\r\n&ONE\r\n  RATE = 4d-2,\r\n\r\n/\r\n&two years=2 /",
        "# Réglages: rate = 0.05 & more\n&one rate = 0.04 /\n  # years = 3\n&two years=2 /",
    ],
)
def test_config_files_as_people_save_them(tmp_path, text, encoding):
    read = configured(tmp_path, text.encode(encoding))
    assert (read.interest_rate, read.peg_years) == (0.04, 2)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "sets nothing"),
        (b"interest_rate = 0,04", "line 1"),
        (b"interest_rat = 0.04", "did you mean 'interest_rate'"),
        (b"[ikk]\npeg_years = 2", "did you mean 'ikc'"),
        (b"&one rte = 0.04 /", "did you mean 'rate'"),
        (b"&one rate = 0,04 /", "interest_rate = \\[0, 4\\]"),
        (b"&one rate = 0.04", "not a valid namelist"),
        (b"&one rate = 0.04 /\n&two years = 2", "not a valid namelist"),
        (b"&one rate = 0.04 rate = 0.03 /", "twice"),
        (b"&one rate = 1/25 years = 2 /", "outside"),
    ],
)
def test_bad_config_files_are_refused(tmp_path, content, said):
    with pytest.raises(InputError, match=said):
        configured(tmp_path, content)
