"""The schema of every table that a study writes, and how tables are stored."""

from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from scfsol.data import records
from scfsol.data.columns import Columns
from scfsol.errors import InputError
from scfsol.evaluate import ranking, summary, validation
from scfsol.evaluate import tables as fits
from scfsol.files import atomic
from scfsol.models.mixtures import tables as mixtures
from scfsol.models.nmr import a12, coefficients
from scfsol.papers import cheng2003, lopez2006
from scfsol.papers.escobar2006 import appendix_b, appendix_tables, regression, rule_test
from scfsol.spreadsheet import as_csv
from scfsol.vle import tables as vle

FORMAT_VERSION = 1
_VERSION_KEY = b"scfsol_format_version"

_MAKERS = (
    a12,
    appendix_b,
    appendix_tables,
    cheng2003,
    fits,
    mixtures,
    ranking,
    regression,
    coefficients,
    rule_test,
    summary,
    validation,
)
TABLES: dict[str, Columns] = {
    "points": records.POINT_COLUMNS,
    "vle_points": records.VLE_POINT_COLUMNS,
    "compounds": records.COMPOUND_COLUMNS,
    "properties": records.PROPERTY_COLUMNS,
    "citations": records.CITATION_COLUMNS,
    **vle.VLE_TABLES,
    "vle_summary": lopez2006.VLE_SUMMARY_COLUMNS,
    **{name: columns for module in _MAKERS for name, columns in module.TABLES.items()},
    "unseen_fits": fits.TABLES["fits"],
}
_KEYS = {
    "fits": ["model", "isotherm_id"],
    "validation": ["model", "system_id"],
    "summary": ["model", "origin", "half"],
    "vle_fits": ["isotherm_id", "objective"],
    "compounds": ["name"],
}


def validate_table(name: str, frame: pd.DataFrame) -> pd.DataFrame:
    import pandera.pandas as pandera

    positive, error = pandera.Check.gt(0), pandera.Check.ge(0)
    checks = {
        "origin": pandera.Check.isin(["measured", "reconstructed"]),
        "half": pandera.Check.isin(["correlation", "validation"]),
        "severity": pandera.Check.isin(["error", "warning", "info"]),
        "status": pandera.Check.ne(""),
        **dict.fromkeys(["temperature_K", "pressure_MPa", "mole_fraction"], positive),
        **dict.fromkeys(["averr", "aard", "cv_aard", "std_error", "delta_p", "delta_y"], error),
    }
    columns = {
        column: pandera.Column(dtype, checks.get(column), nullable=dtype != "str")
        for column, dtype in TABLES[name].items()
    }
    schema = pandera.DataFrameSchema(columns, name=name, strict=True, ordered=True, unique=_KEYS.get(name))
    return schema.validate(frame, lazy=True)


def write_table(frame: pd.DataFrame, path: str | Path) -> None:
    """Write Parquet or CSV, as the suffix says. The stem names the schema, which Parquet must pass."""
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
