"""How far other laboratories' points lie from the user's.

They are seldom at the same T and P, so each is set against the user's own fitted curve, and only where that
does not extrapolate.
"""

import numpy as np
import pandas as pd

from scfsol.evaluate.predictor import Predictor
from scfsol.evaluate.validation import INTERVAL_LEVEL
from scfsol.report.series import is_isobar

_SAME_TEMPERATURE_K, _SAME_PRESSURE = 1.0, 0.02
_MIXTURE = ["solute", "solvent", "cosolvent", "second_solute", "third_solute"]


def compare_laboratories(
    predictor: Predictor, own: pd.DataFrame, others: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Their points on this mixture, each with its `ratio` to the user's curve; and a row for each source."""
    theirs = others.merge(own[_MIXTURE].drop_duplicates())
    if theirs.empty:
        return theirs, pd.DataFrame()
    curve = predictor.at(theirs[["temperature_K", "pressure_MPa"]], INTERVAL_LEVEL)
    ratio = (theirs["mole_fraction"] / curve["mole_fraction"]).where(_within(curve, own))
    theirs = theirs.assign(ratio=ratio, factor=np.maximum(ratio, 1 / ratio), series=_series(theirs, own))
    sources = theirs.groupby("source", as_index=False).agg(
        n_points=("ratio", "size"),
        T_min_K=("temperature_K", "min"),
        T_max_K=("temperature_K", "max"),
        P_min_MPa=("pressure_MPa", "min"),
        P_max_MPa=("pressure_MPa", "max"),
        n_compared=("ratio", "count"),
        median_ratio=("ratio", "median"),
        median_factor=("factor", "median"),
    )
    return theirs, sources


def _within(states: pd.DataFrame, own: pd.DataFrame) -> pd.Series:
    kelvin = own["temperature_K"]
    inside = states["temperature_K"].between(
        kelvin.min() - _SAME_TEMPERATURE_K, kelvin.max() + _SAME_TEMPERATURE_K
    )
    for column in ("pressure_MPa", "density_kg_m3"):
        low, high = own[column].min() * (1 - _SAME_PRESSURE), own[column].max() * (1 + _SAME_PRESSURE)
        inside &= ~((states[column] < low) | (states[column] > high))
    return inside


def _series(theirs: pd.DataFrame, own: pd.DataFrame) -> np.ndarray:
    """The user's series that each point belongs beside, or ""."""
    held, tolerance = "temperature_K", _SAME_TEMPERATURE_K
    if is_isobar(own):
        held, tolerance = "pressure_MPa", _SAME_PRESSURE * own["pressure_MPa"].mean()
    levels = own.groupby("series")[held].mean()
    away = np.abs(theirs[held].to_numpy()[:, None] - levels.to_numpy())
    return np.where(away.min(axis=1) <= tolerance, levels.index[away.argmin(axis=1)], "")
