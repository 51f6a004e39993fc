"""The downloader, against a loopback server that misbehaves to order."""

import hashlib
import io
import os
import shutil
import socket
import ssl
import subprocess
import threading
import time
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import openpyxl
import pytest

from harepro import papers
from harepro.datasets.catalogue import Source
from harepro.datasets.download import Downloader, DownloadError
from harepro.runner.fetch import fetch
from harepro.support.errors import InputError

BODY = b"x,y\n" + b"1,2\n" * 50_000
SOURCE = Source(
    file="a b.csv",
    sha256=hashlib.sha256(BODY).hexdigest(),
    bytes=len(BODY),
    url="",
    licence="",
    citation="",
    description="",
)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers["User-Agent"]))
        turn = self.server.script.pop(0) if len(self.server.script) > 1 else self.server.script[0]
        body = {"page": b"\n<!DOCTYPE html><p>Sign in", "revised": BODY + b"3,4\n", "huge": BODY * 50}.get(turn, BODY)
        self.send_response(turn if isinstance(turn, int) else 200)
        self.send_header("Location", "/moved")
        if isinstance(turn, bytes):
            body = turn
        else:
            self.send_header("Content-Length", len(body))
        self.end_headers()
        try:
            self.wfile.write(body[:100_000] if turn in ("broken", "stall") else body)
        except ConnectionError:
            return
        if turn == "stall":
            self.server.released.wait(10)

    def do_CONNECT(self):
        self.server.requests.append(self.path)
        self.send_error(self.server.script[0])

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.requests, running.released = [], threading.Event()
        running.downloader = Downloader(
            f"http://127.0.0.1:{running.server_port}/m/", first_pause=0.001, stall_seconds=1
        )
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.released.set()
        running.shutdown()


@pytest.mark.parametrize("script", [[200], [302, 200], [429, 503, 200], ["broken", "stall", 200]])
def test_passing_faults_are_retried(server, tmp_path, script):
    server.script, received = list(script), []
    server.downloader.progress = lambda source, count: received.append(count)
    server.downloader.fetch("toy", SOURCE, tmp_path)
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [(SOURCE.file, BODY)]
    assert len(server.requests) == len(script) and received[-1] == len(BODY)
    assert server.requests[0][0] == "/m/toy/a%20b.csv" and server.requests[0][1].startswith("harepro/")


@pytest.mark.parametrize(
    ("turn", "said", "requests"),
    [
        (403, "403 Forbidden", 1),
        (404, "404 Not Found", 1),
        (503, "503 .* \\(4 attempts\\)", 4),
        ("broken", "broke off", 4),
        ("page", "a web page", 1),
        ("revised", "its sha256 is .* revised", 1),
        ("huge", "far larger", 1),
    ],
)
def test_lasting_faults_are_named_and_leave_the_folder_as_it_was(server, tmp_path, turn, said, requests):
    server.script = [turn]
    (tmp_path / SOURCE.file).write_text("mine")
    with pytest.raises(DownloadError, match=said):
        server.downloader.fetch("toy", SOURCE, tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    assert len(server.requests) == requests


def test_an_unpinned_file_takes_any_table_but_no_web_page(server, tmp_path):
    unpinned, server.script = replace(SOURCE, sha256="", bytes=0), ["page", "revised"]
    with pytest.raises(DownloadError, match="web page"):
        server.downloader.fetch("toy", unpinned, tmp_path)
    server.downloader.fetch("toy", unpinned, tmp_path)
    assert unpinned.condition(tmp_path) == "unpinned"


def test_addresses_are_tried_in_turn_and_held_to_one_hash(server, tmp_path):
    first, *others = (f"http://127.0.0.1:{server.server_port}/{name}" for name in "abcd")
    source, server.script = replace(SOURCE, url=first, also_at=" ".join(others)), [404, "revised", 200]
    Downloader().fetch("toy", source, tmp_path / "found")
    assert [path for path, _ in server.requests] == ["/a", "/b", "/c"]
    assert source.condition(tmp_path / "found") == "pinned"

    server.script = [404, "revised", "page"]
    with pytest.raises(DownloadError, match=r"(?s)/a: .*404.*/b: its sha256.*/c: a web page.*/d: a web page"):
        Downloader().fetch("toy", source, tmp_path / "lost")
    assert not list((tmp_path / "lost").iterdir())


def workbook():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["userid", "date"])
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"<!-- gateway -->\n<html>", "web page"),
        (b'\xef\xbb\xbf<?xml version="1.0"?><Error>AccessDenied</Error>', "web page"),
        ("<html>".encode("utf-16"), "web page"),
        (b'{"error": "not found"}', "does not open"),
        (workbook()[:2000], "does not open"),
    ],
    ids=range(5),
)
def test_an_unpinned_workbook_must_open(server, tmp_path, content, said):
    source, server.script = replace(SOURCE, file="a.xlsx", sha256="", bytes=0), [content, workbook()]
    with pytest.raises(DownloadError, match=said):
        server.downloader.fetch("toy", source, tmp_path)
    assert source.condition(tmp_path) == "absent"
    server.downloader.fetch("toy", source, tmp_path)
    assert source.condition(tmp_path) == "unpinned"


def test_a_page_that_was_kept_before_is_set_aside(server, tmp_path, monkeypatch):
    source, server.script = replace(SOURCE, sha256="", url="unused"), [200]
    monkeypatch.setitem(vars(papers.load("ikc")), "sources", {source.file: source})
    (tmp_path / "ikc").mkdir()
    (tmp_path / "ikc" / source.file).write_text("<!-- a page -->")
    assert [report.status for report in fetch(["ikc"], tmp_path, server.downloader)] == ["fetched"]
    assert sorted(path.read_bytes() for path in (tmp_path / "ikc").iterdir()) == [b"<!-- a page -->", BODY]


@pytest.fixture
def secure(server, monkeypatch):
    """Fetches from that server as if it spoke TLS."""
    for name in [name for name in os.environ if name.lower().endswith(("_proxy", "_ca_bundle"))]:
        monkeypatch.delenv(name)
    return Downloader(f"https://127.0.0.1:{server.server_port}", first_pause=0.001, stall_seconds=1).fetch


@pytest.mark.parametrize(
    ("status", "said", "requests"), [(407, "asks for a login", 1), (403, "proxy refuses", 1), (503, "proxy .* 503", 4)]
)
def test_a_proxys_answer_is_named(server, secure, tmp_path, monkeypatch, status, said, requests):
    monkeypatch.setenv("HTTPS_PROXY", f"http://127.0.0.1:{server.server_port}")
    server.script = [status]
    with pytest.raises(DownloadError, match=said):
        secure("toy", SOURCE, tmp_path)
    assert len(server.requests) == requests


def test_a_dropped_handshake_is_retried_and_not_called_untrusted(server, secure, tmp_path):
    server.finish_request = lambda connection, _: server.requests.append(connection.recv(1 << 16))
    with pytest.raises(DownloadError, match=r"broke off \(4 attempts"):
        secure("toy", SOURCE, tmp_path)
    assert len(server.requests) == 4


def test_certificates_that_are_unknown_absent_or_no_certificates_are_told_apart(server, secure, tmp_path, monkeypatch):
    if not shutil.which("openssl"):
        pytest.skip("needs openssl")
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*make.split(), "-keyout", "key", "-out", "bundle"], cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "bundle", tmp_path / "key")
    server.finish_request = lambda plain, client: Handler(context.wrap_socket(plain, server_side=True), client, server)
    server.handle_error, server.script = lambda *_: None, [200]

    def fetch_with(bundle):
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", bundle and str(tmp_path / bundle))
        Downloader(f"https://127.0.0.1:{server.server_port}").fetch("toy", SOURCE, tmp_path)

    for bundle, said in {"": "not trusted", "absent": "cannot be read", "key": "cannot be read"}.items():
        with pytest.raises(DownloadError, match=said):
            fetch_with(bundle)
    fetch_with("bundle")
    assert SOURCE.condition(tmp_path) == "pinned"


@pytest.mark.parametrize(
    "name", ["A B.CSV", "a b (1).csv", "a b(2).csv", "a b-1.csv", "a b.csv.txt", "a b - Copy.csv", "unzipped/x/a b.csv"]
)
def test_a_file_saved_by_hand_is_found_by_its_name(tmp_path, name):
    source = replace(SOURCE, sha256="")
    (tmp_path / "a b 2016 notes.csv").write_bytes(BODY)
    assert source.condition(tmp_path) == "absent"
    (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / name).write_bytes(BODY)
    assert source.locate(tmp_path).samefile(tmp_path / name)


def test_the_hash_counts_before_the_name(tmp_path):
    (tmp_path / SOURCE.file).write_text("<html>")
    assert SOURCE.condition(tmp_path) == "changed"
    (tmp_path / "download").write_bytes(BODY)
    assert (SOURCE.locate(tmp_path).name, SOURCE.condition(tmp_path)) == ("download", "pinned")


def test_offline_is_said_at_once_and_every_file_is_reported(tmp_path, monkeypatch):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setattr(time, "sleep", lambda _: pytest.fail("an unreachable server is not worth a retry"))
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        reports = list(fetch(["ikc"], tmp_path, Downloader(f"http://127.0.0.1:{reserved.getsockname()[1]}")))
    assert len(reports) == len(papers.load("ikc").sources)
    assert all(report.status == "failed" and "offline" in report.remark for report in reports)


def test_one_failure_does_not_stop_the_other_files(server, tmp_path, monkeypatch):
    sources = {name: replace(SOURCE, file=name, url="unused") for name in ("first.csv", "second.csv")}
    monkeypatch.setitem(vars(papers.load("ikc")), "sources", sources)
    server.script = [404, 200]
    assert [report.status for report in fetch(["ikc"], tmp_path, server.downloader)] == ["failed", "fetched"]


def test_a_mirror_must_exist(tmp_path):
    with pytest.raises(InputError, match="neither a folder nor"):
        Downloader(str(tmp_path / "absent"))
