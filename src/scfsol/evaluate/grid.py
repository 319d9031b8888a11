"""The curves that a study stores: along each isotherm, and against a cosolvent's concentration."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from scfsol.data.columns import joined, numbers, text
from scfsol.data.records import Dataset, table
from scfsol.evaluate.densities import densities
from scfsol.evaluate.kinds import COSOLVENT, FRACTION
from scfsol.evaluate.predictor import PREDICTION_COLUMNS, Predictor
from scfsol.evaluate.validation import INTERVAL_LEVEL
from scfsol.fitting.model import Fitted
from scfsol.models.batches import binary_points, conditions_of, isotherm_labels

GRID_COLUMNS = {
    **dict.fromkeys(["system_id", "isotherm_id", "solute", "solvent"], "str"),
    **dict.fromkeys(["temperature_K", "pressure_MPa", "density_kg_m3"], "float64"),
}
TABLES = {
    "curves": text("model", "origin", "isotherm_id") | numbers("pressure_MPa", "calculated"),
    "cosolvent_curves": COSOLVENT.columns("predictor", PREDICTION_COLUMNS) | text("system_id"),
}
_PRESSURES = _FRACTIONS = 25  # along a curve
_CONCENTRATION_CURVES = 4  # for each system


def pressure_grid(dataset: Dataset) -> pd.DataFrame:
    """Spaced in ln P, which puts more of them where solubility climbs. One pressure gets no curve."""
    isotherms = binary_points(dataset.points).groupby(list(GRID_COLUMNS)[:4], sort=False)
    spans = isotherms.agg(
        temperature_K=("temperature_K", "mean"), low=("pressure_MPa", "min"), high=("pressure_MPa", "max")
    )
    spans = spans[spans["high"] > spans["low"]].reset_index()
    grid = spans.loc[spans.index.repeat(_PRESSURES)].reset_index(drop=True)
    grid["pressure_MPa"] = np.geomspace(spans["low"], spans["high"], _PRESSURES, axis=1).ravel()
    return table(GRID_COLUMNS, grid.assign(density_kg_m3=densities(grid, dataset.points, dataset.compounds)))


def pressure_curves(
    points: pd.DataFrame, compounds: pd.DataFrame, fits: Sequence[Fitted], grid: pd.DataFrame
) -> pd.DataFrame:
    """Each fit of these points, on their `pressure_grid`."""
    grid = grid[grid["isotherm_id"].isin(points["isotherm_id"])].reset_index(drop=True)
    if not fits or grid.empty:
        return table(TABLES["curves"])
    batch, conditions = fits[0].batch, conditions_of(grid, compounds)
    isotherms = isotherm_labels(points, batch)
    isotherm = pd.Index(isotherms["isotherm_id"]).get_indexer(grid["isotherm_id"])
    system = batch.systems.index[isotherm]
    parts = [
        (fit.ok[isotherm], {"model": fit.model.name, "calculated": fit.predict(system, conditions)[0]})
        for fit in fits
    ]
    return joined(TABLES["curves"], grid.assign(origin=isotherms["origin"].to_numpy()[isotherm]), parts)


def concentration_curves(predictor: Predictor) -> pd.DataFrame:
    """From the pure solvent to the highest measured concentration, at a few of the best-measured T and P."""
    mixed = predictor.points[predictor.points[FRACTION] > 0]
    states = mixed.groupby(["isotherm_id", mixed["pressure_MPa"].round()], sort=False).agg(
        temperature_K=("temperature_K", "mean"),
        pressure_MPa=("pressure_MPa", "mean"),
        n=(FRACTION, "nunique"),
    )
    states = states[states["n"] >= min(3, states["n"].max())].reset_index(drop=True).round(2)
    states = states.sort_values(["temperature_K", "pressure_MPa"]).drop(columns="n")
    chosen = np.unique(np.linspace(0, len(states) - 1, _CONCENTRATION_CURVES).round().astype(int))
    fractions = pd.DataFrame({FRACTION: np.linspace(0, mixed[FRACTION].max(), _FRACTIONS)})
    return predictor.at(states.iloc[chosen].merge(fractions, how="cross"), INTERVAL_LEVEL)
