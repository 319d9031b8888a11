"""Read one ThermoML file, or stream many from a folder, a .tgz or a .tar."""

import gzip
import multiprocessing
import os
import re
import tarfile
import threading
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager, nullcontext
from functools import partial
from itertools import islice
from pathlib import Path, PurePosixPath

from scfsol.data.records import Measurements
from scfsol.data.thermoml.crystals import extract_melting, extract_sublimation
from scfsol.data.thermoml.document import Document, parse_json, parse_xml
from scfsol.data.thermoml.elements import MalformedError
from scfsol.data.thermoml.extract import Extract, Note, assemble
from scfsol.data.thermoml.solubility import extract_solubility
from scfsol.data.thermoml.vle import extract_vle
from scfsol.errors import InputError
from scfsol.progress import byte_progress

MAX_FILE_BYTES = 50_000_000
_FILES_PER_TASK = 16  # sending files to another process one by one would take longer than parsing them
_GZIP = b"\x1f\x8b"
_KINDS = "a solid in a dense fluid, binary VLE that reaches 1 MPa, a sublimation pressure or melting data"
_USEFUL_PHASE = re.compile(rb"ePhase>\s*(?:Crystal|Metastable crystal|Gas|Fluid)")

# A member's name, and a function that reads it. That works only until the next member is asked for.
Member = tuple[PurePosixPath, Callable[[], bytes]]
# What a member holds, before or after it is parsed, or else why it cannot be read.
Content = tuple[PurePosixPath, bytes | MalformedError | None]
Parsed = tuple[PurePosixPath, Extract | MalformedError]


def read_thermoml(path: str | Path) -> Measurements:
    """The solubilities, VLE, sublimation pressures and melting data in one ThermoML file."""
    path = Path(path)
    try:
        document = parse_xml(_read_file(path))
        extract = _extract(document)
    except MalformedError as error:
        raise InputError(f"{path}: {error}. Correct the file, or export it again as ThermoML.") from None
    # Most of the archive is irrelevant, but whoever supplies one file expects all of it to be used.
    skipped = [str(series.number) for series in document.series if series.number not in extract.recognised]
    if not extract.recognised:
        message = f"Nothing in the file is recognised as {_KINDS}."
        extract.notes.append(Note(None, "warning", "nothing_to_read", message, False))
    elif skipped:
        message = f"Series {', '.join(skipped)} of the file: left out, as not recognised as {_KINDS}."
        extract.notes.append(Note(None, "info", "series_not_read", message, False))
    return assemble({path.name: extract})


def read_archive(path: str | Path, dois: Iterable[str] | None = None, cores: int = 1) -> Measurements:
    """The same for every .xml file in a folder, a .tgz or a .tar. A malformed one becomes a finding.

    With `dois`, only those papers are read. Their files must be named as NIST names them, `DOI.xml`.
    With several `cores`, the calling script needs the guard `if __name__ == "__main__"`.
    """
    path = Path(path)
    wanted = None if dois is None else {doi.casefold() for doi in dois}
    extracts, faults = {}, {}
    contents = _contents(path, wanted)
    for name, extract in _parsed(contents) if cores == 1 else _parsed_in_parallel(contents, cores):
        if isinstance(extract, MalformedError):
            faults[name] = str(extract)
            message = f"The file is left out: {extract}."
            extract = Extract(notes=[Note(None, "error", "malformed_file", message, True)])
        extracts[name] = extract
    if not extracts:
        which = "" if wanted is None else " that is named by one of the chosen DOIs"
        raise InputError(f"{path}: holds no .xml file{which}. Give NIST's .tgz, or its unpacked folder.")
    extracts |= _from_json_twins(path, faults)
    depth = _wrapper_depth(list(extracts))
    named = {"/".join(name.parts[depth:]): extract for name, extract in extracts.items()}
    absent = Note(None, "warning", "paper_not_in_archive", "The archive has no file for this DOI.", True)
    for doi in (wanted or set()) - set(map(_doi_of, extracts)):
        named[f"{doi}.xml"] = Extract(doi, notes=[absent])
    return assemble(named)


def _contents(path: Path, dois: set[str] | None) -> Iterator[Content]:
    """The XML files of these papers. A file with nothing of use in it comes as None."""
    for name, read in _members(path, ".xml", "Reading ThermoML"):
        if dois is None or _doi_of(name) in dois:
            try:
                data = read()
                yield name, data if _worth_parsing(data) else None
            except MalformedError as error:
                yield name, error


def _parsed(contents: Iterable[Content]) -> list[Parsed]:
    parsed: list[Parsed] = []
    for name, data in contents:
        try:
            parsed.append((name, _extract(parse_xml(data)) if isinstance(data, bytes) else data or Extract()))
        except MalformedError as error:
            parsed.append((name, error))
    return parsed


def _parsed_in_parallel(contents: Iterator[Content], cores: int) -> Iterator[Parsed]:
    """This process unpacks the files, and keeps only a few ahead of the workers, to spare memory."""
    with ProcessPoolExecutor(cores, multiprocessing.get_context("spawn"), _end_with_parent) as workers:
        tasks: deque[Future[list[Parsed]]] = deque()
        while batch := list(islice(contents, _FILES_PER_TASK)):
            tasks.append(workers.submit(_parsed, batch))
            if len(tasks) > 4 * cores:
                yield from tasks.popleft().result()
        for task in tasks:
            yield from task.result()


def _end_with_parent() -> None:
    """A worker whose parent was killed would otherwise wait for work for ever."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


def _doi_of(name: PurePosixPath) -> str:
    found = re.search(r"(?:^|/)(10\.\d+/.+)\.xml$", name.as_posix().casefold())
    return found[1] if found else ""


def _extract(document: Document) -> Extract:
    extract = Extract(document.doi, document.citation)
    for series in document.series:
        extract_solubility(series, extract)
        extract_sublimation(series, extract)
        extract_melting(series, extract)
    extract_vle(document.series, extract)
    return extract


def _worth_parsing(data: bytes) -> bool:
    """False only for a whole file, in a searchable encoding, with no crystal, gas or fluid phase."""
    return bool(_USEFUL_PHASE.search(data)) or not data[-200:].rstrip().endswith(b"DataReport>")


def _from_json_twins(path: Path, faults: dict[PurePosixPath, str]) -> dict[PurePosixPath, Extract]:
    """A twin may come before or after its XML in the stream, so it is looked for in a second pass."""
    wanted = {name.with_suffix(""): name for name in faults}
    recovered: dict[PurePosixPath, Extract] = {}
    if not wanted:
        return recovered
    for twin, read in _members(path, ".json", "Looking for JSON copies of malformed files"):
        if name := wanted.pop(twin.with_suffix(""), None):
            try:
                recovered[name] = _extract(parse_json(read()))
            except MalformedError:
                continue  # the finding on the XML file stands
            message = f"The JSON copy was read, because the XML could not be ({faults[name]})."
            recovered[name].notes.append(Note(None, "warning", "malformed_file", message, False))
        if not wanted:
            break
    return recovered


def _wrapper_depth(names: list[PurePosixPath]) -> int:
    """How many folders enclose everything, above the DOI prefixes. Packing a folder adds one."""
    depth = 0
    for level in zip(*(name.parent.parts for name in names), strict=False):
        if len(set(level)) > 1 or re.fullmatch(r"10\.\d+", level[0]):
            break
        depth += 1
    return depth


def _members(path: Path, suffix: str, description: str) -> Iterator[Member]:
    members = _folder_members if path.is_dir() else _tar_members
    for name, read in members(path, description):
        # macOS packs a hidden "._NAME" of metadata beside each file.
        if name.suffix.lower() == suffix and not name.name.startswith("._"):
            yield name, read


def _folder_members(folder: Path, description: str) -> Iterator[Member]:
    sizes = {path: path.stat().st_size for path in sorted(folder.rglob("*")) if path.is_file()}
    with byte_progress(description, sum(sizes.values())) as progress:
        for path, size in sizes.items():
            yield PurePosixPath(path.relative_to(folder).as_posix()), partial(_read_file, path)
            progress.update(size)


def _tar_members(path: Path, description: str) -> Iterator[Member]:
    with (
        _archive_errors(path),
        path.open("rb") as packed,
        gzip.GzipFile(fileobj=packed) if packed.peek(2)[:2] == _GZIP else nullcontext(packed) as stream,
        tarfile.open(fileobj=stream, mode="r:") as tar,
        byte_progress(description, path.stat().st_size) as progress,
    ):
        for member in tar:
            if member.isfile():
                yield PurePosixPath(member.name), partial(_read_member, path, tar, member)
            progress.update(packed.tell() - progress.n)
        # tarfile takes a cut or a damaged header for the archive's end, which only zeros may follow.
        # Reading on also reaches gzip's checksum.
        padded = False
        while rest := stream.read(1 << 20):
            padded = True
            if rest.strip(b"\0"):
                raise tarfile.ReadError("a member's header is unreadable")
        if not padded:
            raise tarfile.ReadError("its end is missing")


def _read_member(path: Path, tar: tarfile.TarFile, member: tarfile.TarInfo) -> bytes:
    _check_size(member.size)
    with _archive_errors(path):
        file = tar.extractfile(member)
        return file.read() if file else b""


def _read_file(path: Path) -> bytes:
    try:
        _check_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise MalformedError(f"not readable ({error.strerror})") from None


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise MalformedError(f"too large: {size:,} bytes, and the limit is {MAX_FILE_BYTES:,}")


@contextmanager
def _archive_errors(path: Path) -> Iterator[None]:
    remedy = "Download it again, or give a .tgz, a .tar or a folder of ThermoML files."
    try:
        yield
    except (tarfile.TarError, gzip.BadGzipFile, zlib.error, EOFError) as error:
        raise InputError(f"{path}: is truncated, damaged or not a .tgz or .tar ({error}). {remedy}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). {remedy}") from None
