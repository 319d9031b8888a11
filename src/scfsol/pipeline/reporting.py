"""Write the study's page, the index of its results, and the lines that end a run."""

import os
import platform
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

import pandas as pd

from scfsol.data.parquet import Tables, read_slices, read_table
from scfsol.data.records import table
from scfsol.files import RECORD, publish
from scfsol.phrases import counted, listed
from scfsol.report.html.answer import recommend
from scfsol.report.html.systems import LONG_TABLES
from scfsol.report.html.whole_study import TABLES_READ, Provenance
from scfsol.report.report import Report
from scfsol.results.schemas import TABLES


def write_report(
    tables: Mapping[str, str],
    csv_files: Sequence[str],
    config: Mapping[str, Any],
    checksums: Mapping[str, str],
    folder: Path,
) -> str:
    """Write report.html and README.md from these Parquet files, and return the run's closing lines."""
    links = [Path(os.path.relpath(path, folder)).as_posix() for path in csv_files]
    provenance = Provenance(config=config, versions=_versions(), checksums=checksums, csv_files=links)
    study = {
        name: read_table(tables[name]) if name in tables else table(TABLES[name])
        for name in TABLES_READ
        if name not in LONG_TABLES
    }
    long_tables = {name: partial(read_slices, tables[name]) for name in LONG_TABLES}
    report = Report(config["study"], study, provenance=provenance, long_tables=long_tables)
    publish({"report.html": report.page(), "README.md": [report.index().encode()]}, folder / RECORD)
    return closing_lines(study, config, folder)


def closing_lines(study: Tables, config: Mapping[str, Any], folder: Path) -> str:
    """What the study found, what it left out, and which file to open."""
    points, vle, contents = study["points"], study["vle_points"], []
    for origin, rows in points.groupby("origin"):
        systems = counted(rows["system_id"].nunique(), "system")
        contents.append(f"{counted(len(rows), f'{origin} solubility point')} in {systems}")
    if len(vle):
        contents.append(
            f"{counted(len(vle), 'VLE point')} on {counted(vle['isotherm_id'].nunique(), 'isotherm')}"
        )
    lines = [f"The study {config['study']} used {listed(contents or ['no points'])}."]
    if len(points):
        answer = recommend(study["ranking"], study["fits"], config["cross_validate"])
        lines.append(f"{answer.headline}. {answer.reasons[0]}".replace("`", ""))
    if len(fits := study["vle_fits"]):
        fitted = fits.loc[fits["status"] == "ok", "isotherm_id"].nunique()
        lines.append(f"It fitted {counted(fitted, 'VLE isotherm')}.")
    lines.append(_left_out(study["findings"]))
    lines.append(f"Open {folder / 'report.html'} first. The main tables are in {folder / 'tables.xlsx'}.")
    return "\n".join(lines) + "\n"


def _left_out(findings: pd.DataFrame) -> str:
    excluded = findings[findings["excluded"]]
    rows = excluded.dropna(subset="row").drop_duplicates(["file", "source", "row"])
    parts = [f"{counted(len(rows), 'row')} of {counted(rows['file'].nunique(), 'file')}"] if len(rows) else []
    if files := sorted(set(excluded.loc[excluded["row"].isna(), "file"])):
        others = [counted(len(files) - 3, "other file")] if len(files) > 3 else []
        parts.append(f"all or part of {listed([*files[:3], *others])}")
    text = f"It left out {', and '.join(parts)}." if parts else "It left out nothing."
    if n_warnings := ((findings["severity"] != "info") & ~findings["excluded"]).sum():
        text += f" The data that it kept have {counted(n_warnings, 'warning')}."
    return text + (" The table of findings gives each reason." if parts or n_warnings else "")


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
