"""Read, validate and screen one file or DataFrame."""

from pathlib import Path

import pandas as pd

from scfsol.data.cosolvent import choose_cosolvent
from scfsol.data.findings import describe
from scfsol.data.ingest import IngestOptions, ingest
from scfsol.data.readers import ReadOptions, read_compounds, read_file
from scfsol.data.readers.frames import Frame
from scfsol.data.records import DATAFRAME, Dataset
from scfsol.data.screening import compare_sources
from scfsol.errors import InputError


def load_dataset(
    data: str | Path | pd.DataFrame,
    options: ReadOptions,
    compounds: str | Path | pd.DataFrame | None,
    densities: bool = True,
    melting: bool = False,
) -> Dataset:
    """`compounds` is the user's table of constants. `densities` and `melting` are those of `ingest`."""
    measured = Frame(data, DATAFRAME) if isinstance(data, pd.DataFrame) else data
    constants = (
        Frame(compounds, "DataFrame of compounds") if isinstance(compounds, pd.DataFrame) else compounds
    )
    user_table = None if constants is None else read_compounds(constants)
    dataset = ingest(
        read_file(measured, options), IngestOptions(), user_table, densities=densities, melting=melting
    )
    if options.cosolvent:
        dataset, _ = choose_cosolvent(dataset, options.cosolvent, user_table)
    if dataset.points["source"].nunique() > 1:
        dataset.findings = pd.concat([dataset.findings, compare_sources(dataset.points)], ignore_index=True)
    if isinstance(measured, Frame):
        dataset.points = measured.renumbered_points(dataset.points)
        dataset.vle_points = measured.renumbered_points(dataset.vle_points)
        dataset.findings = measured.renumbered_findings(dataset.findings)
    if isinstance(constants, Frame):
        dataset.findings = constants.renumbered_findings(dataset.findings)
    return dataset


def require_points(dataset: Dataset, path: str | Path) -> None:
    """Refuse a file that has nothing to fit, with all its faults."""
    if dataset.points.empty and dataset.vle_points.empty:
        raise InputError(
            "\n".join([f"{path}: No row can be used.", *describe(dataset.findings, most_per_check=50)])
        )
