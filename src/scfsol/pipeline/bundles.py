"""Bundles of tables are how one step hands its work to the next."""

from collections.abc import Collection, Sequence
from dataclasses import fields

import pandas as pd

from scfsol.data.bundles import Tables, blocks_of, read_bundle, table_names, write_bundle
from scfsol.data.records import Dataset

__all__ = [
    "Tables",
    "blocks_of",
    "read_bundle",
    "read_dataset",
    "read_models",
    "read_pooled",
    "table_names",
    "write_bundle",
]


def read_dataset(path: str) -> Dataset:
    return Dataset(**read_bundle(path, [field.name for field in fields(Dataset)]))


def read_pooled(paths: Sequence[str], names: Collection[str] | None = None) -> Tables:
    """The tables of several bundles, each name's end to end."""
    parts: dict[str, list[pd.DataFrame]] = {}
    for path in paths:
        for name, frame in read_bundle(path, names).items():
            parts.setdefault(name, []).append(frame)
    return {name: pd.concat(frames, ignore_index=True) for name, frames in parts.items()}


def read_models(paths: Sequence[str], name: str, models: Collection[str]) -> pd.DataFrame:
    """These models' rows of a table that is too long to hold whole."""
    blocks = (block for path in paths for block in blocks_of(path, name))
    return pd.concat((block[block["model"].isin(models)] for block in blocks), ignore_index=True)
