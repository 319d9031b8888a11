"""The files that a study's config points to."""

import codecs
import os
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from scfsol.data.readers import SUFFIXES
from scfsol.errors import InputError
from scfsol.files import RECORD, TABLES_RECORD, read_record
from scfsol.pipeline.changes import digest
from scfsol.resources import bundled_data, project_root

_RAW_FOLDER, _COMPOUNDS = "data/raw", "data/raw/compounds.csv"
_NOT_MEASUREMENTS = ("compounds.csv", "sources.csv", "README.md")
_OUTPUT_FOLDERS = ("data/processed", "data/downloads", "results", "logs")


@dataclass
class Inputs:
    """A raw file is known by its dataset's name."""

    raw_folder: Path
    compounds: Path | None = None
    citations: Path | None = None
    archive: Path | None = None
    dois: list[str] | None = None  # the archive's papers to read; None for all
    readable: dict[str, Path] = field(default_factory=dict)  # a dataset's name is safe in any path or command
    labels: dict[str, str] = field(default_factory=dict)  # each one's path below the raw folder
    read_options: dict[str, Any] = field(default_factory=dict)  # each one's entry in the config's `files`
    # Files and folders that are not read, and names in the config that may match nothing.
    unused: dict[str, list[str]] = field(
        default_factory=lambda: {"files": [], "set_apart": [], "file_options": [], "sources": []}
    )
    notices: list[str] = field(default_factory=list)

    def paths(self) -> list[Path]:
        return [*self.readable.values(), *filter(None, [self.compounds, self.citations, self.archive])]


def find_inputs(config: Mapping[str, Any], locate: Callable[[str], Path] = Path) -> Inputs:
    """`locate` puts a relative path under a module's prefix."""

    def path_of(key: str) -> Path:
        return locate(os.path.expanduser(config[key]))  # noqa: PTH111 (Path's raises on an unknown user)

    found = Inputs(path_of("raw_folder"))
    if config["use_raw_files"] and not found.raw_folder.is_dir():
        if (config["study"], config["raw_folder"]) != ("bundled", _RAW_FOLDER):
            raise InputError(
                f"raw_folder: there is no folder {found.raw_folder}. "
                "Correct the path, or set use_raw_files to false."
            )
        found.notices.append(f"There is no {found.raw_folder}, so the study reads the bundled measurements.")
        found.raw_folder = project_root() / _RAW_FOLDER

    if config["compounds"] == _COMPOUNDS:  # the default follows raw_folder, and need not exist
        candidates = [found.raw_folder / "compounds.csv", path_of("compounds")]
        found.compounds = next((path for path in candidates if path.is_file()), None)
    elif config["compounds"]:
        found.compounds = path_of("compounds")
        if not found.compounds.is_file():
            raise InputError(
                f"compounds: there is no file {found.compounds}. Correct the path, or set it to null."
            )
    if (found.raw_folder / "sources.csv").is_file():
        found.citations = found.raw_folder / "sources.csv"

    if config["thermoml_archive"] and config["use_thermoml"]:
        found.archive = path_of("thermoml_archive")
        if not found.archive.exists():
            raise InputError(
                f"thermoml_archive: there is no file or folder {found.archive}. "
                "Correct the path, or set it to null to download the archive."
            )
    elif config["thermoml_archive"]:
        found.notices.append(
            "thermoml_archive is not read, as use_thermoml is false. Add --configfile config/thermoml.yaml."
        )

    if config["thermoml_dois"] and config["use_thermoml"]:
        shipped = project_root() / config["thermoml_dois"]  # for a study without its own copy of config/
        own = path_of("thermoml_dois")
        found.dois = _read_dois(shipped if shipped.is_file() and not own.exists() else own)

    if config["use_raw_files"]:
        _add_raw_files(found, locate)
        _add_read_options(found, config)
    found.unused["sources"] = [
        str(source) for key in ("exclude_sources", "keep_sources") for source in config["screening"][key]
    ]
    if not (found.readable or config["use_reconstructed"] or config["use_thermoml"]):
        remedy = f"Put a file of measurements in {found.raw_folder} ({', '.join(SUFFIXES)})"
        raise InputError(
            f"The study has no data. {remedy if config['use_raw_files'] else 'Set use_raw_files to true'}."
        )
    return found


def _read_dois(path: Path) -> list[str]:
    """A DOI on each line, bare or as a link. Blank lines and those that start with # are passed over."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"thermoml_dois: {path} cannot be read ({error.strerror}).") from None
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))  # as PowerShell writes
    lines, dois = data.decode("utf-16" if is_utf16 else "utf-8-sig", "replace").splitlines(), []
    for number, line in enumerate(map(str.strip, lines), 1):
        if found := re.fullmatch(r"(?:doi:\s*|\S*doi\.org/)?(10\.\d+/\S+)", line, re.IGNORECASE):
            dois.append(found[1])
        elif line and not line.startswith("#"):
            raise InputError(f"thermoml_dois: {path}, line {number}: {line!r} is not one DOI.")
    if not dois:
        raise InputError(f"thermoml_dois: {path} lists no DOI. Set it to null to read every paper.")
    return dois


def _add_raw_files(found: Inputs, locate: Callable[[str], Path]) -> None:
    raw_folder = found.raw_folder.resolve()
    # The study may lie in the folder of its data, or the other way round.
    own = [locate(name).resolve() for name in (".", *_OUTPUT_FOLDERS)]
    others = [path for path in own if not raw_folder.is_relative_to(path)]
    others += [path.resolve() for path in (found.compounds, found.archive) if path]
    for path in sorted(_visible_files(found.raw_folder)):
        parts = path.relative_to(found.raw_folder).parts
        if parts[0] in _NOT_MEASUREMENTS or any(map(path.resolve().is_relative_to, others)):
            continue
        if path.is_dir() or parts[0] == "published":
            if not (parts[0] == "published" and bundled_data("/".join(parts)).exists()):
                found.unused["set_apart"].append("/".join(parts))
            continue
        if re.search("[\ud800-\udfff]", str(path)):
            raise InputError(f"{os.fsencode(path)!r}: the file's name is not valid UTF-8. Rename it.")
        if path.suffix.lower() in SUFFIXES:
            slug = re.sub(r"[^a-z0-9]+", "-", path.stem.lower())[:40].strip("-") or "file"
            dataset = f"{slug}-{digest(parts)[:8]}"
            found.readable[dataset], found.labels[dataset] = path, "/".join(parts)
        else:
            found.unused["files"].append("/".join(parts))


def _add_read_options(found: Inputs, config: Mapping[str, Any]) -> None:
    """The config's `files` may name a file by its whole path, its path below the raw folder, or its name."""
    unmatched = set(config["files"])
    for dataset, label in found.labels.items():
        names = [Path(config["raw_folder"], label).as_posix(), label, Path(label).name]
        found.read_options[dataset] = next((config["files"][n] for n in names if n in config["files"]), {})
        unmatched -= set(names)
    found.unused["file_options"] = sorted(unmatched)


def _visible_files(folder: Path, above: tuple[Path, ...] = (), made: Collection[Path] = ()) -> Iterator[Path]:
    """The files below the folder. In place of the files of a study, its folder is given.

    Links to folders are followed. Hidden files, the lock files of Office, and the files that scfsol `made`
    are passed over.
    """
    if folder.resolve() in above:
        return
    if above and (folder / "Snakefile").exists():
        yield folder
        return
    recorded = read_record(folder / RECORD) | read_record(folder / TABLES_RECORD)
    made = {*made, *(folder / str(name) for name in recorded)}
    for path in folder.iterdir():
        original = path.with_name(re.sub(r"-kept-\d+(?=\.\w+$)", "", path.name))
        if not path.name.startswith((".", "~$")) and original not in made:
            yield from _visible_files(path, (*above, folder.resolve()), made) if path.is_dir() else [path]
