"""A series is the points that share a colour and a curve in a figure. Usually it is one isotherm."""

from typing import NamedTuple

import numpy as np
import pandas as pd


class Drawn(NamedTuple):
    """A model beside the measurements. Both tables have the column `series`."""

    model: str
    points: pd.DataFrame  # the measurements, with what the model calculates at each
    curves: pd.DataFrame  # with `lower` and `upper`, if the model has an interval


def is_isobar(points: pd.DataFrame) -> bool:
    """Whether the points were measured at one pressure and several temperatures."""
    pressure = points["pressure_MPa"]
    return bool(np.ptp(pressure) < 0.01 * pressure.max() and points["isotherm_id"].nunique() > 1)


def with_series(points: pd.DataFrame) -> pd.DataFrame:
    """Add the column `series`, such as `308 K`. Solubilities at one pressure are one series, `20 MPa`."""
    if "x1" not in points and is_isobar(points):
        return points.assign(series=f"{points['pressure_MPa'].mean():.4g} MPa")
    kelvin = points.groupby("isotherm_id")["temperature_K"].transform("mean")
    return points.assign(series=[f"{value:.5g} K" for value in kelvin])
