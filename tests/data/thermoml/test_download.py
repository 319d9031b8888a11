"""The download, against a loopback server or a fake. Nothing here contacts NIST."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace
from urllib.error import URLError

import pytest
from thermoml_io import get_archive_source

from scfsol.data.thermoml import download, download_archive
from scfsol.errors import InputError

CONTENT = b"an archive" * 1000
SHA256 = hashlib.sha256(CONTENT).hexdigest()


class Handler(BaseHTTPRequestHandler):
    """At /planned it resumes, and follows the server's plan: a status, or how many bytes to send."""

    def do_GET(self):
        self.server.requests += 1
        start = int(self.headers.get("Range", "bytes=0-")[6:-1]) if self.path == "/planned" else 0
        self.server.starts.append(start)
        step = self.server.plan.pop(0) if self.server.plan else {}
        status = 404 if self.path == "/absent" else 416 if start >= len(CONTENT) else 206 if start else 200
        self.send_response(step.get("status", status))
        self.send_header("Content-Length", str(max(len(CONTENT) - start, 0)))
        self.send_header("Retry-After", step.get("wait", ""))
        self.end_headers()
        content = {"/short": CONTENT[:100], "/changed": CONTENT[::-1]}.get(self.path, CONTENT)
        self.wfile.write(content[start:][: step.get("send")])

    def log_message(self, *args):
        pass


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=taken.append))
    return taken


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.url = 0, f"http://127.0.0.1:{server.server_port}"
        server.starts, server.plan = [], []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_downloads_once_with_progress(server, tmp_path, capsys):
    destination = tmp_path / "new" / "archive.tgz"
    for _ in range(2):
        download_archive(destination, f"{server.url}/whole", SHA256)
    assert destination.read_bytes() == CONTENT
    assert server.requests == 1
    assert "10.0kB of 10.0kB" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("path", "cause"), [("absent", "404"), ("short", "closed after"), ("changed", "SHA-256")]
)
def test_a_failed_download_changes_nothing(server, tmp_path, path, cause):
    destination = tmp_path / "archive.tgz"
    destination.write_bytes(b"older")
    with pytest.raises(InputError, match=f"{cause}.*--config thermoml_archive=PATH"):
        download_archive(destination, f"{server.url}/{path}", SHA256)
    assert list(tmp_path.iterdir()) == [destination]
    assert destination.read_bytes() == b"older"


def test_a_mirror_must_match_nists_checksum(server, tmp_path):
    with pytest.raises(InputError, match=get_archive_source().sha256):
        download_archive(tmp_path / "archive.tgz", f"{server.url}/whole")


def test_without_a_network_it_says_how_to_supply_the_file(monkeypatch, tmp_path):
    def offline(request, timeout):
        raise URLError("no network")

    monkeypatch.setattr(download, "urlopen", offline)
    with pytest.raises(InputError, match="--config thermoml_archive=PATH") as raised:
        download_archive(tmp_path / "archive.tgz")
    assert get_archive_source().download_url in str(raised.value)
    assert not list(tmp_path.iterdir())


def test_it_retries_with_pauses_and_resumes_where_it_was_cut(server, tmp_path, pauses):
    server.plan = [{"status": 503}, {"status": 429, "wait": "30"}, {"send": 9700}, {"status": 502}]
    destination = download_archive(tmp_path / "archive.tgz", f"{server.url}/planned", SHA256)
    assert destination.read_bytes() == CONTENT
    assert server.starts == [0, 0, 0, 9700, 9700]
    assert pauses == [1, 30, 1, 2]
    assert list(tmp_path.iterdir()) == [destination]


def test_it_goes_on_for_as_long_as_it_gains(server, tmp_path):
    server.plan = [{"send": 500}] * 19
    assert download_archive(tmp_path / "a.tgz", f"{server.url}/planned", SHA256).read_bytes() == CONTENT
    assert server.requests == 20


def test_a_missing_file_is_not_asked_for_again(server, tmp_path):
    with pytest.raises(InputError, match="404"):
        download_archive(tmp_path / "archive.tgz", f"{server.url}/absent", SHA256)
    assert server.requests == 1


def test_the_next_run_resumes_one_that_gave_up(server, tmp_path):
    server.plan = [{"send": 9700}, *[{"status": 503}] * 4]
    with pytest.raises(InputError, match=r"503.*It will resume from"):
        download_archive(tmp_path / "archive.tgz", f"{server.url}/planned", SHA256)
    destination = download_archive(tmp_path / "archive.tgz", f"{server.url}/planned", SHA256)
    assert server.starts[-1] == 9700
    assert list(tmp_path.iterdir()) == [destination]


@pytest.mark.parametrize("path", ["planned", "whole"], ids=["server resumes", "server does not"])
@pytest.mark.parametrize(
    "left", [CONTENT[:5000], CONTENT, b"other bytes", CONTENT * 2], ids=["half", "all", "wrong", "too long"]
)
def test_what_a_killed_run_left_is_used_or_replaced(server, tmp_path, path, left):
    (tmp_path / ".archive.tgz.4321.part").write_bytes(left)
    (tmp_path / ".archive.tgz.part").write_bytes(left[:3])
    destination = download_archive(tmp_path / "archive.tgz", f"{server.url}/{path}", SHA256)
    assert destination.read_bytes() == CONTENT
    assert server.starts[0] == (len(left) if path == "planned" else 0)
    assert list(tmp_path.iterdir()) == [destination]


def test_a_users_own_archive_in_the_way_is_kept(server, tmp_path):
    mine = {"archive.tgz": b"another edition", ".archive.tgz.my.part": b"notes"}
    for name, content in mine.items():
        (tmp_path / name).write_bytes(content)
    with pytest.warns(UserWarning, match="kept as archive-kept-1"):
        download_archive(tmp_path / "archive.tgz", f"{server.url}/whole", SHA256)
    assert {path.read_bytes() for path in tmp_path.iterdir()} == {CONTENT, *mine.values()}
