"""Tables as compressed text, which the page unpacks only when it needs them (see assets/data.js)."""

import base64
import json
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

Columns = dict[str, list[Any]]

# Results need fewer digits than measurements and parameters, and there are far more of them.
_DIGITS = 7
_ROUGH_DIGITS = 4
_ROUGH = {"calculated", "calculated_pressure_MPa", "calculated_y1", "lower", "upper", "std_error"}
_ROUGH |= {"aard", "averr", "cv_aard", "extrapolation_aard", "aicc", "delta_p", "delta_y"}


def columns_of(frame: pd.DataFrame) -> Columns:
    return {
        name: _values(column, _ROUGH_DIGITS if name in _ROUGH else _DIGITS) for name, column in frame.items()
    }


def split(frame: pd.DataFrame, key: str, series: tuple[str, ...] = ()) -> dict[Any, Columns]:
    """The other columns, for each value of `key`, in one pass.

    With `series`, rows that agree in those columns become one row, whose other columns hold lists.
    """
    frame = frame.dropna(subset=key)
    if frame.empty:
        return {}
    group = frame.groupby([key, *series], sort=False).ngroup().to_numpy()
    order = np.argsort(group, kind="stable")
    starts = np.flatnonzero(np.diff(group[order], prepend=-1))
    rows = [slice(*ends) for ends in zip(starts.tolist(), [*starts[1:].tolist(), None], strict=True)]
    labels = columns_of(frame[[key, *series]].iloc[order[starts]])
    values = columns_of(frame.drop(columns=[key, *series]).iloc[order])
    parts: dict[Any, Columns] = {}
    for i, part in enumerate(rows):
        row = {name: column[part] for name, column in values.items()}
        if series:
            table = parts.setdefault(labels[key][i], {})
            for name, value in ({name: labels[name][i] for name in series} | row).items():
                table.setdefault(name, []).append(value)
        else:
            parts[labels[key][i]] = row
    return parts


def pack(tables: Mapping[str, Columns]) -> str:
    """Base 64 holds no character that HTML reads, so no user's text can end the element that holds it."""
    text = json.dumps(tables, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(zlib.compress(text.encode(), 4)).decode()


def _values(column: pd.Series, digits: int) -> list[Any]:
    """JSON has neither NaN nor infinity. The first becomes null, and the second 1e308."""
    if column.dtype != np.float64:
        return column.astype(object).where(column.notna(), None).tolist()
    numbers = np.clip(column.to_numpy(), -1e308, 1e308)
    with np.errstate(all="ignore"):
        scale = 10.0 ** (digits - 1 - np.floor(np.log10(np.abs(numbers))))
        rounded = np.round(numbers * scale) / scale
    rounded = np.where(np.isfinite(rounded) & (np.abs(numbers) < 10**digits), rounded, numbers)
    return np.where(np.isnan(numbers), np.array(None), rounded).tolist()
