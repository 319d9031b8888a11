"""Turn a dataset's tables into the arrays, in SI units, that the models take."""

import numpy as np
import pandas as pd

from scfsol.data.columns import ISOTHERM, SYSTEM
from scfsol.fitting.batch import Batch, make_batch
from scfsol.fitting.conditions import Conditions
from scfsol.thermo.cubics import Components

_CONSTANTS = ["Tc_K", "Pc_MPa", "omega", "molar_mass_g_mol", "kappa1"]
_SOLID = ["solid_volume_cm3_mol", "sublimation_A", "sublimation_B_K"]
_MELTING = ["Tm_K", "fusion_enthalpy_kJ_mol"]


def _looked_up(compounds: pd.DataFrame, columns: list[str], names: pd.Series) -> np.ndarray:
    """Look up these columns for each name. The shape is (columns, names). An unknown name gets NaN."""
    codes, distinct = pd.factorize(names, use_na_sentinel=False)
    values = np.array([np.r_[compounds[column].to_numpy(float), np.nan] for column in columns])
    return values[:, pd.Index(compounds["name"]).get_indexer(distinct)].take(codes, axis=1)


def components_of(compounds: pd.DataFrame, *names: pd.Series) -> Components:
    """The constants of the compounds that each column names, point by point."""
    found = np.stack([_looked_up(compounds, _CONSTANTS, column) for column in names], axis=1)
    temperature_K, pressure_MPa, omega, molar_mass, kappa1 = found
    return Components(temperature_K, pressure_MPa * 1e6, omega, molar_mass, np.nan_to_num(kappa1))


def conditions_of(points: pd.DataFrame, compounds: pd.DataFrame) -> Conditions:
    volume_cm3_mol, sublimation_A, sublimation_B_K = _looked_up(compounds, _SOLID, points["solute"])
    # A table of compounds from an earlier release has no enthalpy of fusion.
    melting_K, fusion_kJ_mol = _looked_up(
        compounds.reindex(columns=["name", *_MELTING]), _MELTING, points["solute"]
    )
    conditions = Conditions(
        temperature_K=points["temperature_K"].to_numpy(float),
        pressure_Pa=points["pressure_MPa"].to_numpy(float) * 1e6,
        density_kg_m3=points["density_kg_m3"].to_numpy(float),
        components=components_of(compounds, points["solvent"], points["solute"]),
        solid_volume_m3_mol=volume_cm3_mol * 1e-6,
        sublimation_A=sublimation_A,
        sublimation_B_K=sublimation_B_K,
        reference_pressure_Pa=np.full(len(points), np.nan),
        learnt={},
        cosolvent_fraction=np.zeros(len(points)),
        melting_point_K=melting_K,
        fusion_enthalpy_J_mol=fusion_kJ_mol * 1000,
    )
    if not has_cosolvent(points):
        return conditions
    return conditions._replace(
        cosolvent_fraction=points["cosolvent_mole_fraction"].to_numpy(float),
        cosolvent=components_of(compounds, points["solvent"], points["cosolvent"]),
    )


def has_cosolvent(points: pd.DataFrame) -> bool:
    return "cosolvent" in points and bool((points["cosolvent"] != "").any())


def binary_points(points: pd.DataFrame) -> pd.DataFrame:
    return points.loc[points["kind"] == "binary"].reset_index(drop=True)


def batch_of(points: pd.DataFrame, compounds: pd.DataFrame, weighted: bool = False) -> Batch:
    """The points must be sorted by system and then by isotherm, as a dataset's are."""
    y = points["mole_fraction"].to_numpy(float)
    uncertainty = points["uncertainty"].to_numpy(float) / y if weighted else np.full_like(y, np.nan)
    isotherm, system = (pd.factorize(points[column])[0] for column in ("isotherm_id", "system_id"))
    return make_batch(conditions_of(points, compounds), y, uncertainty, isotherm, system)


def system_labels(points: pd.DataFrame, batch: Batch) -> pd.DataFrame:
    """A row for each system."""
    return points[[*SYSTEM, "cosolvent"]].iloc[batch.system_points.starts].reset_index(drop=True)


def isotherm_labels(points: pd.DataFrame, batch: Batch) -> pd.DataFrame:
    """A row for each isotherm, at the mean of its temperatures."""
    labels = points[[*ISOTHERM, "cosolvent"]].iloc[batch.isotherms.starts].reset_index(drop=True)
    return labels.assign(temperature_K=batch.isotherm_temperature_K.round(6))
