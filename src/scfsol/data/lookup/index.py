"""Where the index is kept, and when it is made again."""

import hashlib
import os
import warnings
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from scfsol.data.parquet import read_tables, write_tables
from scfsol.errors import InputError

CACHE_VARIABLE = "SCFSOL_CACHE"
_FORMAT = 1  # raise it when the tables change their meaning


class Index(NamedTuple):
    points: pd.DataFrame  # POINT_COLUMNS, screened
    compounds: pd.DataFrame  # COMPOUND_COLUMNS, and `is_solute`
    names: pd.DataFrame  # a solute's `spelling`, its `key`, the `inchikey` that it means, and the `solute`
    findings: pd.DataFrame  # FINDING_COLUMNS, and `solute`
    citations: pd.DataFrame
    about: pd.DataFrame  # one row: the `archive`, its `stamp`, and the `release` that read it

    @property
    def archive(self) -> Path:
        return Path(self.about["archive"].item())


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    chosen = os.environ.get(CACHE_VARIABLE)
    return Path(chosen).expanduser() if chosen else user_cache_path("scfsol", appauthor=False)


def stored_index() -> Index | None:
    """None if there is none, or it is damaged. This never reads an archive."""
    try:
        return Index(**read_tables(_index_files()))
    except (OSError, ValueError, TypeError):
        return None
    except (ImportError, RuntimeError):  # the system has no user's folder to keep one in
        return None


def open_index(archive: str | Path | None = None, download: bool = False) -> Index:
    """The index of `archive`, or else of the last one given. It is made if it is missing or out of date."""
    downloaded = cache_folder() / "ThermoML.tgz"
    if download and archive is not None:
        raise InputError("Give either an archive or the option to download one, not both.")
    if download:
        from scfsol.data.thermoml import download_archive

        archive = download_archive(downloaded)
    stored = stored_index()
    if archive is None and stored and (_is_current(stored) or not stored.archive.exists()):
        return stored
    if archive is None and not (stored or downloaded.is_file()):
        raise InputError(
            "The ThermoML Archive has not been indexed yet. Give a copy once with --archive PATH (NIST's "
            ".tgz or its folder), or fetch its 189 MB with --download. In Python: archive=PATH, or "
            "download=True."
        )
    path = Path(archive or (stored.archive if stored else downloaded)).expanduser().resolve()
    if not path.exists():
        raise InputError(f"{archive}: There is no such file or folder. Give NIST's .tgz, or its folder.")
    stamp = _stamp(path)
    if stored and _is_current(stored) and stored.about["stamp"].item() == stamp:
        return stored

    from scfsol.data.lookup.building import index_tables

    about = pd.DataFrame([{"archive": str(path), "stamp": stamp, "release": version("scfsol")}])
    index = Index(**index_tables(path), about=about)
    try:
        write_tables([index._asdict()], _index_files())
    except OSError as error:
        warnings.warn(
            f"The index cannot be kept in {cache_folder()} ({error.strerror}), so each look-up reads the "
            f"archive again. Name another folder in the environment variable {CACHE_VARIABLE}.",
            stacklevel=2,
        )
    return index


def _index_files() -> dict[str, Path]:
    return {name: cache_folder() / f"thermoml-index-{_FORMAT}" / f"{name}.parquet" for name in Index._fields}


def _is_current(index: Index) -> bool:
    """A later release may read or screen better."""
    return index.about["release"].item() == version("scfsol")


def _stamp(archive: Path) -> str:
    """Changes when the archive does, without reading it."""
    files = sorted(path for path in archive.rglob("*") if path.is_file()) if archive.is_dir() else [archive]
    states = [(path, (state := path.stat()).st_size, state.st_mtime_ns) for path in files]
    return hashlib.sha256(ascii(states).encode()).hexdigest()
