"""The step that writes the HTML report, and the index of the results' folder."""

import os
import platform
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from scfsol.files import atomic
from scfsol.pipeline import plan
from scfsol.report.html.systems import LONG_TABLES
from scfsol.report.html.whole_study import TABLES_READ, Provenance
from scfsol.report.report import Report
from scfsol.results.storage import read_slices, read_table


def write_report(
    tables: Sequence[str],
    downloads: Sequence[str],
    config: Mapping[str, Any],
    checksums: Mapping[str, str],
    page: str,
    index: str | None = None,
) -> None:
    """`tables` holds the Parquet files, which are read, and the CSV files, which are linked to."""
    paths = [Path(path) for path in tables]
    stored = {path.stem: path for path in paths if path.suffix == ".parquet"}
    provenance = Provenance(
        config=config,
        versions=_versions(),
        checksums={**checksums, **plan.checksums(map(Path, downloads))},
        csv_files=[
            Path(os.path.relpath(path, Path(page).parent)).as_posix()
            for path in paths
            if path.suffix == ".csv"
        ],
    )
    study = {name: read_table(stored[name]) for name in TABLES_READ if name not in LONG_TABLES}
    in_slices = {name: read_slices(stored[name]) for name in LONG_TABLES}
    report = Report(config["study"], study, provenance=provenance, long_tables=in_slices)
    _write(page, report.page())
    if index:
        _write(index, [report.index().encode()])


def _write(path: str, pieces: Iterable[bytes]) -> None:
    with atomic(path) as partial, partial.open("wb") as file:
        file.writelines(pieces)


def _versions() -> dict[str, str]:
    """Of Python, scfsol, and the installed packages that it requires."""
    names = ["scfsol"]
    with suppress(metadata.PackageNotFoundError):
        names += [
            re.split(r"[^\w.-]", line)[0]
            for line in metadata.requires("scfsol") or []
            if "extra ==" not in line
        ]
    versions = {"Python": platform.python_version()}
    for name in names:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions
