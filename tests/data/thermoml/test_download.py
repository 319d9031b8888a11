"""The download, against a loopback server or a fake. Nothing here contacts NIST."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.error import URLError

import pytest
from thermoml_io import get_archive_source

from scfsol.data.thermoml import download, download_archive
from scfsol.errors import InputError

CONTENT = b"an archive" * 1000
SHA256 = hashlib.sha256(CONTENT).hexdigest()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        self.send_response(404 if self.path == "/absent" else 200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write({"/short": CONTENT[:100], "/changed": CONTENT[::-1]}.get(self.path, CONTENT))

    def log_message(self, *args):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.url = 0, f"http://127.0.0.1:{server.server_port}"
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
