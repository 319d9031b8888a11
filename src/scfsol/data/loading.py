"""One file, from its path to a dataset."""

from pathlib import Path

import pandas as pd

from scfsol.data.cosolvent import choose_cosolvent
from scfsol.data.findings import describe
from scfsol.data.ingest import IngestOptions, ingest
from scfsol.data.readers import ReadOptions, read_compounds, read_file
from scfsol.data.records import Dataset
from scfsol.data.screening import compare_sources
from scfsol.errors import InputError


def load_dataset(
    path: Path, options: ReadOptions, compounds: Path | None, densities: bool = True, melting: bool = False
) -> Dataset:
    user_table = None if compounds is None else read_compounds(compounds)
    dataset = ingest(
        read_file(path, options), IngestOptions(), user_table, densities=densities, melting=melting
    )
    if options.cosolvent:
        dataset, _ = choose_cosolvent(dataset, options.cosolvent, user_table)
    if dataset.points["source"].nunique() > 1:
        dataset.findings = pd.concat([dataset.findings, compare_sources(dataset.points)], ignore_index=True)
    return dataset


def require_points(dataset: Dataset, path: str | Path) -> None:
    """Refuse a file that has nothing to fit, with all its faults."""
    if dataset.points.empty and dataset.vle_points.empty:
        raise InputError(
            "\n".join([f"{path}: no row can be used.", *describe(dataset.findings, most_per_check=50)])
        )
