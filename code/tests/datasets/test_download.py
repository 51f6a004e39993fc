"""The downloader, against a loopback server that misbehaves to order."""

import hashlib
import socket
import threading
import time
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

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
        self.send_header("Content-Length", len(body))
        self.end_headers()
        try:
            self.wfile.write(body[:100_000] if turn in ("broken", "stall") else body)
        except ConnectionError:
            return
        if turn == "stall":
            self.server.released.wait(10)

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
