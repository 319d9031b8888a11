"""Steps that turn raw files and the archive into datasets."""

import sys
import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from scfsol.data.cosolvent import choose_cosolvent
from scfsol.data.ingest import IngestOptions, ingest
from scfsol.data.loading import require_points
from scfsol.data.readers import ReadOptions, read_compounds, read_file
from scfsol.data.records import Measurements
from scfsol.evaluate.grid import pressure_grid
from scfsol.files import atomic
from scfsol.papers.escobar2006.reconstruction import reconstruct
from scfsol.pipeline.bundles import read_bundle, write_bundle

# Any paper's sublimation pressures, melting data and identifiers may serve another's solute.
_IN_EVERY_SHARD = ("sublimation", "melting", "identities")


def write_reconstruction(table: str) -> None:
    with atomic(table) as partial:
        reconstruct().to_csv(partial, index=False)


def download_thermoml(archive: str) -> None:
    from scfsol.data.thermoml import download_archive

    download_archive(archive)


def extract_thermoml(archive: str, shards: Sequence[str] | str, dois: Sequence[str] | None = None) -> None:
    """Cut the archive by a hash of the DOI, so that a paper's shard does not depend on the other papers."""
    from scfsol.data.thermoml import read_archive

    tables = vars(read_archive(archive, dois))
    shards = [shards] if isinstance(shards, str) else shards
    for shard, path in enumerate(shards):
        part = {
            name: frame
            if name in _IN_EVERY_SHARD
            else frame.loc[[zlib.crc32(doi.encode()) % len(shards) == shard for doi in frame["source"]]]
            for name, frame in tables.items()
        }
        write_bundle(part, path)


def ingest_file(
    raw: str,
    label: str,
    compounds: Sequence[str],
    read_options: Mapping[str, Any],
    config: Mapping[str, Any],
    dataset: str,
) -> None:
    """`label` names the file in findings and ids. An archive shard has none: its members keep their own."""
    if label:
        measurements = read_file(raw, ReadOptions.from_config(read_options))
        for frame in (measurements.solubility, measurements.vle, measurements.findings):
            frame["file"] = frame["file"].replace(Path(raw).name, label)
    else:
        measurements = Measurements(**read_bundle(raw))
    user_table = read_compounds(compounds[0]) if compounds else None
    ingested = ingest(measurements, IngestOptions.from_config(config), user_table)
    if label and (cosolvent := ReadOptions.from_config(read_options).cosolvent):
        ingested, _ = choose_cosolvent(ingested, cosolvent, user_table)
    errors = ingested.findings[ingested.findings["severity"] == "error"]
    if label and len(errors):
        require_points(ingested, raw)
    if len(errors):
        print(
            f"{label or raw}: {len(errors)} findings of impossible rows; findings.csv lists them.",
            file=sys.stderr,
        )
    write_bundle({**vars(ingested), "grid": pressure_grid(ingested)}, dataset)
