"""Helpers for declaring a table's columns, and for filling it."""

from typing import Any

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.records import table

Columns = dict[str, str]
# Which rows of a table of labels are wanted, and their other columns: each one value, or one for each label.
Part = tuple[Array, dict[str, Any]]


def text(*names: str) -> Columns:
    return dict.fromkeys(names, "str")


def numbers(*names: str) -> Columns:
    return dict.fromkeys(names, "float64")


def counts(*names: str) -> Columns:
    return dict.fromkeys(names, "int64")


def flags(*names: str) -> Columns:
    return dict.fromkeys(names, "bool")


def stacked(columns: Columns, frames: list[pd.DataFrame]) -> pd.DataFrame:
    return table(columns, pd.concat(frames, ignore_index=True) if frames else ())


def joined(columns: Columns, labels: pd.DataFrame, parts: list[Part]) -> pd.DataFrame:
    """One table of all the parts, end to end. Making a DataFrame of each would take longer than most fits."""
    if not parts:
        return table(columns)
    rows, found = [np.flatnonzero(wanted) for wanted, _ in parts], {}
    for name, dtype in columns.items():
        if any(name in values for _, values in parts):
            blank, kind = ("", object) if dtype == "str" else (np.nan, float)
            whole = (
                np.broadcast_to(np.asarray(values.get(name, blank), kind), len(labels)) for _, values in parts
            )
            column = np.concatenate([each[own] for each, own in zip(whole, rows, strict=True)])
            found[name] = pd.array(column, dtype=dtype) if dtype == "str" else column.astype(dtype)
        elif name in labels:
            found[name] = labels[name].array.take(np.concatenate(rows))
    if {name: str(column.dtype) for name, column in found.items()} == columns:
        return pd.DataFrame(found, copy=False)
    return table(columns, found)


SYSTEM = text("source", "origin", "solute", "solvent", "system_id")
ISOTHERM = SYSTEM | numbers("temperature_K") | text("isotherm_id", "half")
