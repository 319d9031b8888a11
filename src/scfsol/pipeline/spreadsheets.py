"""Save the study's tables for a spreadsheet: each as CSV, and the main ones in a workbook."""

import codecs
from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd

from scfsol.data.parquet import count_rows, is_ascii, read_slices, read_table
from scfsol.files import TABLES_RECORD, publish
from scfsol.report.workbook import as_workbook
from scfsol.spreadsheet import as_csv

# Excel allows a million rows in a sheet, but such a workbook takes minutes to write and to open.
_MOST_ROWS = 30_000
_SHEETS = {
    "ranking": "The models, ranked by their error on points that were hidden from their fits.",
    "validation": "Each model's error on each system, when each temperature is hidden in turn.",
    "parameters": "Every fitted parameter, with its standard error and unit.",
    "fits": "Each model's error on each isotherm that it was fitted to, or why it could not be fitted.",
    "points": "The solubility measurements that were kept.",
    "findings": "Each doubtful or excluded row, with its file and the reason.",
    "cosolvent_ranking": "The ranking of the models for a solvent with a cosolvent.",
    "cosolvent_parameters": "The fitted parameters of those models.",
    "cosolvent_fits": "The errors of those models on each isotherm.",
    "mixed_solids": "The fits to mixtures of solids.",
    "vle_fits": "The parameters and errors of each vapour-liquid isotherm.",
    "vle_points": "The vapour-liquid measurements that were kept.",
    "properties": "Each constant of each compound, and where it came from.",
    "citations": "The sources of the measurements.",
}


def write_spreadsheets(tables: Mapping[str, str], workbook: str) -> None:
    """`tables` names the Parquet files. Each gets a CSV file beside it."""
    folders: dict[Path, dict[str, Iterator[bytes]]] = {}
    folders[Path(workbook).parent] = {Path(workbook).name: iter([as_workbook(_sheets(tables))])}
    for path in map(Path, tables.values()):
        folders.setdefault(path.parent, {})[f"{path.stem}.csv"] = csv_pieces(path)
    for folder, files in folders.items():
        publish(files, folder / TABLES_RECORD)


def csv_pieces(parquet: Path) -> Iterator[bytes]:
    # Excel takes a file for UTF-8 only if it has a byte-order mark, which plain ASCII can do without.
    if not is_ascii(parquet):
        yield codecs.BOM_UTF8
    for number, rows in enumerate(read_slices(parquet)):
        yield as_csv(rows, header=number == 0).encode()


def _sheets(tables: Mapping[str, str]) -> dict[str, pd.DataFrame]:
    """The first sheet lists the others, and the tables that are too long to be one."""
    sheets = {}
    contents: list[tuple[str, str, int | None, str]] = []
    for name, meaning in _SHEETS.items():
        if n_rows := count_rows(tables[name]):
            place = f"The sheet {name}"
            if n_rows <= _MOST_ROWS:
                sheets[name] = read_table(tables[name])
            else:
                place = (
                    f"Too long for this workbook. Open {Path(tables[name]).with_suffix('.csv').as_posix()}."
                )
            contents.append((name, meaning, n_rows, place))
    contents.append(("All others", "docs/reference/outputs.md describes them.", None, "The CSV files"))
    return {"contents": pd.DataFrame(contents, columns=["Table", "What it holds", "Rows", "Where"]), **sheets}
