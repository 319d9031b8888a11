"""How tables are stored."""

from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from scfsol.errors import InputError
from scfsol.files import atomic
from scfsol.spreadsheet import as_csv

FORMAT_VERSION = 1
_VERSION_KEY = b"scfsol_format_version"


def write_table(frame: pd.DataFrame, path: str | Path) -> None:
    """Write Parquet or CSV, as the suffix says. The stem names the schema, which Parquet must pass."""
    # The schemas import all that makes a table, which a reader of tables can do without.
    from scfsol.study.schemas import validate_table

    path = Path(path)
    with atomic(path) as partial:
        if path.suffix == ".csv":
            text = as_csv(frame)
            # Excel takes a file for UTF-8 only if it has a byte-order mark, which plain ASCII can do without.
            partial.write_text(text, encoding="ascii" if text.isascii() else "utf-8-sig", newline="")
            return
        checked = validate_table(path.stem, frame).copy(deep=False)
        checked.attrs = {"format_version": FORMAT_VERSION}
        stored = pa.Table.from_pandas(checked, preserve_index=False)
        metadata = {**stored.schema.metadata, _VERSION_KEY: str(FORMAT_VERSION)}
        pq.write_table(stored.replace_schema_metadata(metadata), partial)


def read_table(path: str | Path) -> pd.DataFrame:
    """A Parquet table that scfsol wrote."""
    try:
        with Path(path).open("rb") as file:
            stored = pq.ParquetFile(file).read()
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{path}: cannot be read as Parquet ({error}).") from None
    version = (stored.schema.metadata or {}).get(_VERSION_KEY, b"")
    if not version.isdigit():
        raise InputError(f"{path}: is not a table that scfsol wrote.")
    if int(version) > FORMAT_VERSION:
        raise InputError(
            f"{path}: has format version {int(version)}, from a later scfsol. Upgrade to read it."
        )
    return stored.to_pandas()
