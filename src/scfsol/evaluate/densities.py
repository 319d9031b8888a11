"""The density at a state that nobody measured, on the same footing as those that a model was fitted to.

A file may state densities that differ from the reference equation's by a tenth or more, and solubility goes
as a high power of the density. So the reference is corrected by the ratio that the system's own points show.
"""

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.density import solvent_density

_STATE = ["temperature_K", "pressure_MPa"]
_SAME_TEMPERATURE_K = 0.25


def densities(states: pd.DataFrame, points: pd.DataFrame, compounds: pd.DataFrame) -> Array:
    """For each row of `states`, which names a system of `points`. NaN where nothing gives one."""
    density = reference_densities(states, compounds)
    points = points[points["density_kg_m3"].notna()]
    points = points.assign(reference=reference_densities(points, compounds))
    stated = ~np.isclose(points["density_kg_m3"], points["reference"], rtol=1e-9, atol=0)
    rows_of = states.groupby("system_id").indices
    own = points["system_id"].isin(points.loc[stated, "system_id"]) & points["system_id"].isin(rows_of)
    for system, measured in points[own].groupby("system_id"):
        rows = rows_of[system]
        density[rows] = _like(measured, states.iloc[rows], density[rows])
    return density


def reference_densities(states: pd.DataFrame, compounds: pd.DataFrame) -> Array:
    """The pure solvent's density at each row, or NaN where it has no reference equation."""
    fluids = states["solvent"].map(compounds.set_index("name")["coolprop_name"]).to_numpy()
    temperature, pressure = states["temperature_K"].to_numpy(), states["pressure_MPa"].to_numpy()
    density = np.full(len(states), np.nan)
    for fluid in filter(None, set(fluids)):
        rows = fluids == fluid
        density[rows] = solvent_density(fluid, temperature[rows], pressure[rows])
    return density


def _like(measured: pd.DataFrame, states: pd.DataFrame, reference: Array) -> Array:
    """Densities at these states that pass through those of one system's measurements."""
    temperature, ln_pressure = states["temperature_K"].to_numpy(), np.log(states["pressure_MPa"].to_numpy())
    density = reference * _ratio(measured.dropna(subset="reference"), temperature, ln_pressure)
    # With no reference equation, only a measured isotherm tells anything, and only between its points.
    for isotherm in _isotherms(measured):
        low, high = isotherm["temperature_K"].agg(["min", "max"])
        on_it = np.abs(temperature - temperature.clip(low, high)) <= _SAME_TEMPERATURE_K
        along = _along(isotherm, isotherm["density_kg_m3"], ln_pressure, left=np.nan, right=np.nan)
        density = np.where(on_it & np.isnan(density), along, density)
    at_measured = states[_STATE].join(measured.groupby(_STATE)["density_kg_m3"].mean(), on=_STATE)
    return np.where(at_measured["density_kg_m3"].isna(), density, at_measured["density_kg_m3"])


def _ratio(measured: pd.DataFrame, temperature_K: Array, ln_pressure: Array) -> Array:
    """Stated over reference density: interpolated in P, then in T, and constant beyond the measurements."""
    isotherms = _isotherms(measured)
    if not isotherms:
        return np.ones_like(temperature_K)
    centres = [isotherm["temperature_K"].mean() for isotherm in isotherms]
    ratio = np.zeros_like(temperature_K)
    for isotherm, is_this_one in zip(isotherms, np.eye(len(isotherms)), strict=True):
        share = np.interp(temperature_K, centres, is_this_one)
        ratio += share * _along(isotherm, isotherm["density_kg_m3"] / isotherm["reference"], ln_pressure)
    return ratio


def _isotherms(measured: pd.DataFrame) -> list[pd.DataFrame]:
    """From the coldest. Series at one temperature, such as a cosolvent's concentrations, count as one."""
    centre = measured.groupby("isotherm_id")["temperature_K"].transform("mean").sort_values()
    return [rows for _, rows in measured.groupby((centre.diff() > _SAME_TEMPERATURE_K).cumsum())]


def _along(isotherm: pd.DataFrame, values: pd.Series, ln_pressure: Array, **beyond: float) -> Array:
    means = values.groupby(np.log(isotherm["pressure_MPa"])).mean()
    return np.interp(ln_pressure, means.index, means, **beyond)
