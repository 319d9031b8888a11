"""Write files without ever leaving half a file, or losing one that a user made or edited."""

import hashlib
import json
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from scfsol.errors import InputError

RECORD = ".scfsol-files.json"  # the checksum of each file that scfsol wrote in a folder
TABLES_RECORD = ".scfsol-tables.json"  # the same for a study's spreadsheets, which lie beside its report


@contextmanager
def atomic(path: str | Path) -> Iterator[Path]:
    """A temporary path to write to, which replaces `path` when the block ends without an error."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial-{os.getpid()}-{path.name}")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def publish(files: Mapping[str, Iterable[bytes]], record: Path) -> None:
    """Write these files into the record's folder, in place of those that the record lists.

    `files` gives each one's path within the folder, and its content in pieces. Only a file that still has
    its recorded checksum is replaced or removed. Any other file in the way is kept under another name.
    """
    written = unedited_files(record)
    try:
        for name, pieces in files.items():
            path = record.parent / name
            with _explaining_write_errors(path), atomic(path) as partial:
                with partial.open("wb") as file:
                    file.writelines(pieces)
                checksum = sha256_of(partial)
                if name not in written and path.is_file() and sha256_of(path) != checksum:
                    set_aside(path)
            written[name] = checksum
        for name in written.keys() - files.keys():
            with _explaining_write_errors(record.parent / name):
                (record.parent / name).unlink()
            del written[name]
    finally:
        write_record(written, record)


def write_record(checksums: Mapping[str, str], record: Path) -> None:
    with _explaining_write_errors(record), atomic(record) as partial:
        partial.write_text(json.dumps(checksums, indent=1, sort_keys=True), encoding="utf-8")


def read_record(record: Path) -> dict[str, str]:
    """The checksums that it lists. A record that is missing or damaged lists none."""
    try:
        return dict(json.loads(record.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def unedited_files(record: Path) -> dict[str, str]:
    """The checksums of the record's files that nobody has changed, by their paths within its folder."""
    unedited = {}
    for name, checksum in read_record(record).items():
        within, path = Path(str(name)), record.parent / str(name)
        if within.anchor or ".." in within.parts:  # a damaged record must not reach outside its folder
            continue
        with _explaining_write_errors(path):
            if path.is_file() and sha256_of(path) == checksum:
                unedited[name] = checksum
    return unedited


def require_writable(paths: Iterable[Path]) -> None:
    """Refuse now what would fail after the fits. Windows locks a file while Excel has it open."""
    for path in filter(Path.exists, paths):
        with _explaining_write_errors(path):
            path.open("r+b").close()


def set_aside(path: Path) -> None:
    names = (path.with_stem(f"{path.stem}-kept-{number}") for number in count(1))
    kept = path.rename(next(name for name in names if not name.exists()))
    warnings.warn(f"{path} is not as scfsol wrote it, so it is kept as {kept.name}", stacklevel=2)


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def _explaining_write_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        remedy = "Check that the disk has room, or choose another folder."
        if isinstance(error, PermissionError):
            remedy = "If it is open in Excel or another program, close it and run this again."
        raise InputError(f"{path}: cannot be written ({error.strerror or error}). {remedy}") from None
