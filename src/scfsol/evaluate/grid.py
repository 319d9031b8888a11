"""Evenly spaced pressures along each isotherm, at which curves are drawn."""

import numpy as np
import pandas as pd

from scfsol.data.records import Dataset, table
from scfsol.evaluate.densities import densities
from scfsol.models.batches import binary_points

GRID_COLUMNS = {
    **dict.fromkeys(["system_id", "isotherm_id", "solute", "solvent"], "str"),
    **dict.fromkeys(["temperature_K", "pressure_MPa", "density_kg_m3"], "float64"),
}
_PRESSURES = 25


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
