"""Tell Snakemake when a job must run again: by checksums of the user's files and of the library's code."""

import hashlib
import json
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from scfsol.files import atomic, sha256_of
from scfsol.resources import bundled_data, project_root

STATE = Path(".snakemake/scfsol")
_PACKAGE = Path(__file__).resolve().parents[1]
_CHECKSUM_CACHE = STATE / "checksums.json"
_IMPORT = re.compile(r"^ *(?:from|import) ([\w.]+)(?: import (\([^)]*\)|.*))?", re.MULTILINE)
# Packages whose upgrade can change a number or a picture.
_PACKAGES = {
    *("numpy", "scipy", "pandas", "statsmodels", "CoolProp", "chemicals", "thermo", "ugropy", "rdkit"),
    *("matplotlib", "jinja2", "openpyxl", "xlrd", "pandera", "pyarrow"),
}


def checksums(paths: Iterable[Path]) -> dict[str, str]:
    """The SHA-256 of each file, or of a folder's files together, or "" if it cannot be read.

    Jobs go by these and not by the files' times, so touching a file reruns nothing, and no edit is missed.
    """
    remembered = {}
    with suppress(OSError, ValueError, TypeError, AttributeError):  # a damaged cache counts as empty
        entries = json.loads(_CHECKSUM_CACHE.read_bytes()).items()
        remembered = {path: [stamp, checksum] for path, (stamp, checksum) in entries}
    known = dict(remembered)

    def checksum(path: Path) -> str:
        if path.is_dir():
            files = sorted(file for file in path.rglob("*") if file.is_file())
            return digest([(file.relative_to(path).as_posix(), checksum(file)) for file in files])
        if not path.is_file():
            return ""
        stat = path.stat()
        stamp = [stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns]
        if known.get(str(path), [None])[0] != stamp:
            try:
                known[str(path)] = [stamp, sha256_of(path)]
            except OSError:
                return ""  # the job that reads it says why
        return known[str(path)][1]

    found = {str(path): checksum(path) for path in paths}
    if known != remembered:
        with suppress(OSError), atomic(_CHECKSUM_CACHE) as partial:
            partial.write_text(json.dumps(known), encoding="utf-8")
    return found


def code_hash(rule: str) -> str:
    """A hash of all that the rule's script imports, directly or not. Snakemake sees only the script itself.

    It covers the library's modules, the data files beside them, the bundled tables, and the versions of the
    packages that they use.
    """
    modules = modules_used(project_root() / "workflow/scripts" / f"{rule}.py")
    packages = sorted(_PACKAGES.intersection(name.split(".")[0] for m in modules for name in _imports(m)))
    folders = {module.parent for module in modules if module.name != "__init__.py"} - {_PACKAGE}
    files = [*modules, *(file for folder in folders for file in _data_files(folder))]
    files += [bundled_data("compounds.csv"), *_data_files(bundled_data("published"))]
    return digest([sorted(map(_checksum_of_code, files)), [_version(name) for name in packages]])[:16]


def modules_used(script: Path) -> set[Path]:
    """The library's files that the script imports, directly or not, at its top or inside a function."""
    used: set[Path] = set()
    waiting = [script]
    while waiting:
        found = _modules_imported_by(waiting.pop()) - used
        used |= found
        waiting += found
    return used


@cache
def _modules_imported_by(file: Path) -> set[Path]:
    return {module for name in _imports(file) for module in _files_run_by(name)}


@cache
def _imports(file: Path) -> list[str]:
    """`from a import b` gives both a and a.b, since b may be a module."""
    names = []
    for module, members in _IMPORT.findall(file.read_text(encoding="utf-8")):
        names += [module, *(f"{module}.{member}" for member in re.findall(r"\w+", members))]
    return names


@cache
def _files_run_by(name: str) -> list[Path]:
    """A module and its packages, but not the top one, which names the whole API and loads none of it."""
    top, *parts = name.split(".")
    places = (
        [_PACKAGE.joinpath(*parts[: depth + 1]) for depth in range(len(parts))] if top == "scfsol" else []
    )
    return [
        file
        for place in places
        for file in (place.with_suffix(".py"), place / "__init__.py")
        if file.is_file()
    ]


@cache
def _data_files(folder: Path) -> list[Path]:
    """Coefficients, templates and the like, but not what an editor keeps beside an open file."""
    files = []
    for path in folder.iterdir():
        if path.name.startswith((".", "~$", "#", "__")) or path.name.endswith(("~", ".py")):
            continue
        if path.is_file():
            files.append(path)
        elif path.is_dir() and not (path / "__init__.py").exists():
            files += _data_files(path)
    return files


_checksum_of_code, _version = cache(sha256_of), cache(version)


def records_marker() -> Path:
    """A file as old as Snakemake's records of its runs. The first jobs take it as an input.

    Without its records, Snakemake sees no change of a checksum or a setting, and keeps stale results.
    When they have been lost, this file is newer than every result, so that all are made again.
    """
    marker = STATE.parent / "metadata/scfsol-records-began"  # among the records, so as to share their fate
    if not marker.exists():
        with atomic(marker) as partial:
            partial.write_text("Results that are older than this file are made again.\n", encoding="utf-8")
    return marker


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()
