"""Read a raw file or the archive, and validate what was read."""

import json
import re
import sys
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from scfsol.data.cosolvent import choose_cosolvent
from scfsol.data.ingest import IngestOptions, ingest
from scfsol.data.loading import require_points
from scfsol.data.parquet import Tables
from scfsol.data.readers import ReadOptions, read_compounds, read_file
from scfsol.data.records import Measurements
from scfsol.errors import InputError
from scfsol.evaluate.grid import pressure_grid
from scfsol.phrases import counted

# Any paper's sublimation pressures, melting data and identifiers may serve another paper's solute.
_IN_EVERY_SHARD = ("sublimation", "melting", "identities")


def read_raw_file(path: str, label: str, options: Mapping[str, Any]) -> Tables:
    """The file's rows in scfsol's columns and units. `label` is its name in findings and identifiers."""
    try:
        measurements = read_file(path, ReadOptions.from_config(options))
    except InputError as error:
        if not (named := re.search(r"in a study's config: (\w+)", str(error))):
            raise
        entry = f"files: {{{json.dumps(label, ensure_ascii=False)}: {{{named[1]}: ...}}}}"
        raise InputError(f"{error}\nIn config/config.yaml, such an option is written as: {entry}") from None
    for frame in (measurements.solubility, measurements.vle, measurements.findings):
        frame["file"] = frame["file"].replace(Path(path).name, label)
    return vars(measurements)


def shard_of(archive: Measurements, shard: int, n_shards: int) -> Tables:
    """A hash of the DOI picks a paper's shard, so that it does not depend on the other papers."""
    return {
        name: frame
        if name in _IN_EVERY_SHARD
        else frame.loc[[zlib.crc32(doi.encode()) % n_shards == shard for doi in frame["source"]]]
        for name, frame in vars(archive).items()
    }


def validate(
    measurements: Measurements,
    config: Mapping[str, Any],
    compounds: str | None,
    raw_file: str | None,
    read_options: Mapping[str, Any],
) -> Tables:
    """The rows that pass, the findings, the compounds' constants, and the grid that curves are drawn on.

    A `raw_file` with no usable row is refused. Other datasets have none, and may be empty.
    """
    user_table = read_compounds(compounds) if compounds else None
    dataset = ingest(measurements, IngestOptions.from_config(config), user_table)
    if cosolvent := ReadOptions.from_config(read_options).cosolvent:
        dataset, _ = choose_cosolvent(dataset, cosolvent, user_table)
    if n_errors := (dataset.findings["severity"] == "error").sum():
        if raw_file:
            require_points(dataset, raw_file)
        message = f"{counted(n_errors, 'finding')} of impossible rows. findings.csv lists them."
        print(f"{raw_file or 'This dataset'} has {message}", file=sys.stderr)
    return vars(dataset) | {"points": dataset.points.drop(columns="half"), "grid": pressure_grid(dataset)}
