import csv
import os
import re
import shutil
import zipfile

import pytest

from harepro.publish import latexmk

FULL = ("--profile", "full")
HOSTILE = r"=1+1 <script>alert(1)</script> \input{x} $_^&%#~ | [a](b) 日"

needs_tex = pytest.mark.skipif(not latexmk.is_installed(), reason="needs latexmk and pdflatex")


@needs_tex
def test_the_pdf_and_the_archive_are_the_same_from_another_folder_and_date(harepro, pdf_text):
    harepro.copy_outputs()
    shutil.copytree(harepro.folder / "outputs", harepro.folder / "else %where #")
    harepro("archive", *FULL)
    harepro(
        "archive", *FULL, "--out", "else %where #", env={"TZ": "Pacific/Kiritimati", "SOURCE_DATE_EPOCH": "99999999"}
    )
    first, second = (harepro.folder / out / "full/archive.zip" for out in ("outputs", "else %where #"))
    assert first.read_bytes() == second.read_bytes()
    names = {name.removeprefix("harepro-outputs/full/") for name in zipfile.ZipFile(first).namelist()}
    assert {"report.pdf", "index.html", "README.md", "toy/SHA256SUMS", "toy/figures/figure1.pdf"} <= names
    assert not any("survey.csv" in name for name in names)
    text = pdf_text(first.with_name("report.pdf"))
    assert "The annuity is worth 7.7217." in text and "The paper counts year 0 as well." in text


@needs_tex
def test_a_changed_run_says_so_and_users_text_stays_text(harepro, pdf_text):
    harepro("run", "--set", f"remark={HOSTILE}", "--out", "outputs")
    harepro("docs")
    folder = harepro.folder / "outputs/min"
    text = pdf_text(folder / "report.pdf")
    assert "Parameters were changed" in text and r"<script>alert(1)</script> \input{x} $_" in text
    assert "<script>alert" not in (folder / "index.html").read_text()
    assert r"\<script\>" in (folder / "README.md").read_text()
    with (folder / "toy/tables/table1.csv").open(encoding="utf-8") as file:
        assert list(csv.reader(file))[1][0] == f"Annuity {HOSTILE}"

    harepro("run", "--out", "outputs")
    assert not (folder / "report.pdf").exists(), "a report on other outputs must not linger"


@needs_tex
def test_a_tex_error_is_a_few_lines_with_its_place(harepro):
    harepro.copy_outputs()
    harepro.edit("paper/chapters/toy.tex", "The annuity", "\nThe \\nonsense annuity")
    printed = harepro("docs", status=1)
    assert "chapters/toy.tex:2: Undefined control sequence" in printed and len(printed.splitlines()) <= 7


def test_without_tex_the_other_documents_are_written(harepro):
    harepro.copy_outputs()
    assert "install latexmk, texlive-latex-base" in harepro("docs", *FULL, env={"PATH": ""})
    readme = (harepro.folder / "outputs/full/README.md").read_text()
    assert re.findall(r"^## (.*)", readme, re.MULTILINE) == [
        "Overview",
        "Data Availability and Provenance Statements",
        "Dataset list",
        "Computational requirements",
        "Description of programs/code",
        "Instructions to Replicators",
        "List of tables and programs",
        "References",
    ]
    program, line = re.search(r"\| Table 1 \| (\S+) \| (\d+) \|", readme).groups()
    assert (harepro.checkout / program).read_text().splitlines()[int(line) - 1].startswith("def table1")


def test_the_page_works_in_a_browser_wide_and_narrow(harepro):
    browser_path, driver_path = shutil.which("chromium"), shutil.which("chromedriver")
    if not (browser_path and driver_path):
        pytest.skip("needs chromium and chromedriver")
    from selenium import webdriver
    from selenium.webdriver.support.select import Select

    options = webdriver.ChromeOptions()
    options.binary_location = browser_path
    quiet = ["--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update"]
    for flag in ["--headless", "--disable-gpu", "--disable-sync", *quiet, *["--no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(driver_path)) as browser:
        browser.get((harepro.checkout / "work/outputs/full/index.html").as_uri())

        def shown():
            return [
                row.text.split()[1] for row in browser.find_elements("css selector", "#scores tbody tr") if row.text
            ]

        assert len(shown()) == 5
        Select(browser.find_element("name", "status")).select_by_visible_text("reproduced")
        browser.find_element("name", "words").send_keys("PRICE")
        assert shown() == ["figure1.last"]
        harepro.until(lambda: browser.execute_script("return document.images[0].naturalWidth > 0"))
        for width in (1400, 360):
            metrics = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
            browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
            assert browser.execute_script("return document.documentElement.scrollWidth") <= width
        links = browser.execute_script("return [...document.links].map(link => link.getAttribute('href'))")
    assert all(link.startswith("#") or (harepro.checkout / "work/outputs/full" / link).exists() for link in links)
