"""Read the tables that `validate` wrote, and add the halves that `split` wrote."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields

import pandas as pd

from scfsol.data.parquet import Tables, read_table
from scfsol.data.records import POINT_COLUMNS, Dataset, table


def read_dataset(paths: Mapping[str, str]) -> Dataset:
    """A dataset with those of its tables that `paths` names. Its points have no half."""
    names = {field.name for field in fields(Dataset)}
    dataset = Dataset(**{name: read_table(path) for name, path in paths.items() if name in names})
    dataset.points = table(POINT_COLUMNS, dataset.points)
    return dataset


def read_datasets(points: Sequence[str], compounds: Sequence[str]) -> Iterator[Dataset]:
    for own_points, own_compounds in zip(points, compounds, strict=True):
        yield read_dataset({"points": own_points, "compounds": own_compounds})


def merged_compounds(compounds: pd.DataFrame) -> pd.DataFrame:
    """One row for each compound. A dataset gives a solid's properties only where it is a solute."""
    return compounds.groupby("name", as_index=False).first()


def without_halves(tables: Tables) -> Tables:
    """A table that does not depend on the split is saved without it, so that a new split leaves it valid."""
    return {name: frame.drop(columns="half", errors="ignore") for name, frame in tables.items()}


def with_halves(frame: pd.DataFrame, halves: pd.DataFrame) -> pd.DataFrame:
    half_of = dict(zip(halves["isotherm_id"], halves["half"], strict=True))
    return frame.assign(half=frame["isotherm_id"].map(half_of).astype("str"))
