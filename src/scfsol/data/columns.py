"""Helpers for declaring a table's columns, and for filling it."""

import pandas as pd

from scfsol.data.records import table

Columns = dict[str, str]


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


SYSTEM = text("source", "origin", "solute", "solvent", "system_id")
ISOTHERM = SYSTEM | numbers("temperature_K") | text("isotherm_id", "half")
