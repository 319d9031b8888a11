"""Download NIST's archive. thermoml-io pins the address and checksum, but its own fetch cannot resume."""

import re
import sys
import time
from http import HTTPStatus
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from scfsol.errors import InputError
from scfsol.files import set_aside, sha256_of
from scfsol.progress import byte_progress

_TIMEOUT_S = 60
_PAUSES_S = (1, 2, 4, 8)  # between attempts that get no further than those before
_LONGEST_ASKED_PAUSE_S = 120
_PASSING_REFUSALS = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
_REMEDY = (
    "Try again, or fetch the file on a machine with a network and pass it with --config "
    "thermoml_archive=PATH, or to `scfsol lookup` with --archive PATH"
)


def download_archive(destination: str | Path, url: str | None = None, sha256: str | None = None) -> Path:
    """Fetch the archive, unless `destination` already holds it. It appears whole and verified, or not at all.

    A broken download is tried again from where it stopped, in this call and in the next.
    `url` and `sha256` default to NIST's. A `url` alone names a mirror, which must serve the same bytes.
    """
    from thermoml_io import get_archive_source

    nist = get_archive_source()
    url, sha256 = url or nist.download_url, (sha256 or nist.sha256).lower()
    destination = Path(destination)
    if not (destination.is_file() and sha256_of(destination) == sha256):
        transfer = _Transfer(url, sha256, _claim_partial_file(destination))
        try:
            transfer.complete()
            if destination.is_file():  # we only ever write the verified archive, so this is the user's
                set_aside(destination)
            transfer.partial.replace(destination)
        except (OSError, HTTPException, ValueError) as error:
            kept = "" if transfer.discard_if_useless() else f" It will resume from {transfer.partial}."
            raise InputError(
                f"{url}: could not be downloaded to {destination} ({error}).{kept} {_REMEDY}."
            ) from error
    for leftover in _partial_files(destination):
        leftover.unlink(missing_ok=True)
    return destination


def _partial_files(destination: Path) -> list[Path]:
    """Ours, and those that release 0.1.0 named after its process."""
    pattern = rf"\.{re.escape(destination.name)}(\.\d+)?\.part"
    return [path for path in destination.parent.iterdir() if re.fullmatch(pattern, path.name)]


def _claim_partial_file(destination: Path) -> Path:
    """The one file to download into, holding the most that a killed run left."""
    partial = destination.with_name(f".{destination.name}.part")
    try:
        destination.parent.mkdir(parents=True, exist_ok=True)
        partial.touch()
        for leftover in sorted(_partial_files(destination), key=lambda path: path.stat().st_size):
            if leftover.stat().st_size > partial.stat().st_size:
                leftover.replace(partial)
            elif leftover != partial:
                leftover.unlink()
    except OSError as error:
        raise InputError(f"{destination}: cannot be written ({error}). Choose another place.") from error
    return partial


class _Transfer:
    def __init__(self, url: str, sha256: str, partial: Path) -> None:
        self.url, self.sha256, self.partial = url, sha256, partial
        self._resumable = True

    @property
    def _size(self) -> int:
        return self.partial.stat().st_size if self.partial.exists() else 0

    def complete(self) -> None:
        """Fill the partial file with the verified archive."""
        for _ in range(2):
            inherited = self._size > 0
            attempts = self._fetch_with_retries()
            if (found := sha256_of(self.partial)) == self.sha256:
                return
            self.partial.write_bytes(b"")
            # Pieces may not belong together, but one whole wrong answer would only be repeated.
            if attempts == 1 and not inherited:
                break
        raise ValueError(f"the download has SHA-256 {found}, not {self.sha256}")

    def discard_if_useless(self) -> bool:
        useless = not (self._resumable and self._size)
        if useless:
            self.partial.unlink(missing_ok=True)
        return useless

    def _fetch_with_retries(self) -> int:
        """Returns the number of attempts."""
        attempts, failures, furthest = 0, 0, self._size
        while True:
            attempts += 1
            try:
                self._fetch_the_rest()
                return attempts
            except (OSError, HTTPException) as error:
                status = error.code if isinstance(error, HTTPError) else HTTPStatus.SERVICE_UNAVAILABLE
                if status == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
                    return attempts  # nothing is left to send, and the checksum decides
                if self._size > furthest:
                    failures, furthest = 0, self._size
                final = status < HTTPStatus.INTERNAL_SERVER_ERROR and status not in _PASSING_REFUSALS
                if final or failures == len(_PAUSES_S):
                    raise
                pause_s = max(_PAUSES_S[failures], _asked_pause_s(error))
                print(f"The download stopped ({error}). Trying again in {pause_s:g} s.", file=sys.stderr)
                time.sleep(pause_s)
                failures += 1

    def _fetch_the_rest(self) -> None:
        start = self._size
        headers = {"User-Agent": "scfsol"} | ({"Range": f"bytes={start}-"} if start else {})
        with urlopen(Request(self.url, headers=headers), timeout=_TIMEOUT_S) as response:
            if start and response.status != HTTPStatus.PARTIAL_CONTENT:
                start, self._resumable = 0, False
            length = int(response.headers.get("Content-Length", 0))
            total = start + length if length else None
            with (
                self.partial.open("ab" if start else "wb", buffering=0) as file,
                byte_progress("Downloading the ThermoML Archive", total, start) as progress,
            ):
                while chunk := response.read1(1 << 18):
                    progress.update(file.write(chunk))
        if total and self._size < total:
            raise ConnectionError(f"the connection closed after {self._size:,} of {total:,} bytes")


def _asked_pause_s(error: Exception) -> int:
    asked = error.headers.get("Retry-After", "") if isinstance(error, HTTPError) and error.headers else ""
    return min(int(asked), _LONGEST_ASKED_PAUSE_S) if asked.isdecimal() else 0
