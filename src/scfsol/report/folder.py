"""Put a report's files into a folder that may hold an earlier report, and files of the user's own.

A list in the folder has the checksum of each file that scfsol wrote. Only a file that still matches it is
ever replaced or removed.
"""

import hashlib
import json
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from scfsol.errors import InputError
from scfsol.files import atomic

PAGE, WORKBOOK, FIGURES = "report.html", "tables.xlsx", "figures"
_WRITTEN = ".scfsol-files.json"


def check_folder(folder: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse what would stop `save`, so that the user hears of it before the fits and not after."""
    for place in (*folder.parents, folder, folder / FIGURES):
        if place.exists() and not place.is_dir():
            raise InputError(f"{place}: is a file, where the report needs a folder. Choose another folder.")
    for path in [folder / PAGE, folder / WORKBOOK, *_ours(folder).values()]:
        if not path.exists():
            continue
        if any(given.exists() and path.samefile(given) for given in inputs):
            raise InputError(f"{path}: is an input, and the report would replace it. Choose another folder.")
        # Windows refuses this while Excel has the file open.
        with _writing(path):
            path.open("r+b").close()


def save(files: Mapping[str, bytes], folder: Path) -> None:
    """`files` holds the contents by path within the folder."""
    earlier = _ours(folder)
    written = {name: _checksum(path.read_bytes()) for name, path in earlier.items()}
    try:
        # The workbook first: it is the likeliest to be refused, and then nothing has changed.
        for name in sorted(files, key=lambda name: name != WORKBOOK):
            path = folder / name
            with _writing(path), atomic(path) as partial:
                partial.write_bytes(files[name])
                if name not in earlier and path.is_file() and path.read_bytes() != files[name]:
                    _set_aside(path)
            written[name] = _checksum(files[name])
        for name in earlier.keys() - files.keys():
            with _writing(earlier[name]):
                earlier[name].unlink()
            del written[name]
    finally:
        if written:
            with _writing(folder / _WRITTEN), atomic(folder / _WRITTEN) as partial:
                partial.write_text(json.dumps(written, indent=1, sort_keys=True), encoding="ascii")


def _ours(folder: Path) -> dict[str, Path]:
    """The files of an earlier report that nobody has changed since."""
    try:
        written = dict(json.loads((folder / _WRITTEN).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
    # From the folder and not from the list, so that no list can name a file elsewhere.
    present = [folder / PAGE, folder / WORKBOOK, *(folder / FIGURES).glob("*")]
    named = {path.relative_to(folder).as_posix(): path for path in present if path.is_file()}
    ours = {}
    for name in named.keys() & written.keys():
        with _writing(named[name]):
            if _checksum(named[name].read_bytes()) == written[name]:
                ours[name] = named[name]
    return ours


def _set_aside(path: Path) -> None:
    names = (path.with_stem(f"{path.stem}-kept-{number}") for number in count(1))
    kept = path.rename(next(name for name in names if not name.exists()))
    warnings.warn(f"{path} was not as scfsol wrote it, so it is kept as {kept.name}", stacklevel=2)


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        remedy = "Choose another folder."
        if isinstance(error, PermissionError):
            remedy = "If it is open in Excel or another program, close it and run this again."
        raise InputError(f"{path}: cannot be written ({error.strerror or error}). {remedy}") from None
