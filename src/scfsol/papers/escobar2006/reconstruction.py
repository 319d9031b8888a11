"""Stand-ins for the thesis's unprinted isotherms, from Cheng's cluster model. They are model output."""

import numpy as np
import pandas as pd

from scfsol.data.compounds import cheng_compounds
from scfsol.models.batches import conditions_of
from scfsol.models.cluster import Cluster3
from scfsol.resources import bundled_data

SOURCE = "cheng2003-reconstructed"
ISOTHERM_KEY = ["solute", "solvent", "temperature_K"]
_PRESSURES = 7
_TEMPERATURE_MARGIN_K = 1.0
_LOWEST_REDUCED_PRESSURE = 1.3


def thesis_isotherms() -> pd.DataFrame:
    """The 126 rows of Appendix B, as printed."""
    rows = pd.read_csv(bundled_data("published/escobar2006_isotherms.csv"))
    return rows.assign(temperature_K=(rows["temperature_C"] + 273.15).round(2))


def reconstruct() -> pd.DataFrame:
    """Seven points for each of the thesis's systems and temperatures that Cheng's Table 2 covers.

    Rows of the thesis that share a system and temperature share one curve: copies of it would fall in
    both halves of the split.
    """
    compounds = cheng_compounds()
    cheng = pd.read_csv(bundled_data("published/cheng2003_cluster_parameters.csv"))
    rows = thesis_isotherms()[ISOTHERM_KEY].drop_duplicates().merge(cheng, on=["solute", "solvent"])
    low, high = rows["T_min_K"] - _TEMPERATURE_MARGIN_K, rows["T_max_K"] + _TEMPERATURE_MARGIN_K
    rows = rows[rows["temperature_K"].between(low, high)]
    critical = rows["solvent"].map(compounds.set_index("name")["Pc_MPa"])
    lowest = np.maximum(rows["P_min_MPa"], _LOWEST_REDUCED_PRESSURE * critical)
    pressures = np.linspace(lowest, rows["P_max_MPa"], _PRESSURES, axis=1).round(4)

    points = rows.loc[rows.index.repeat(_PRESSURES)].assign(pressure_MPa=pressures.ravel())
    conditions = conditions_of(points.assign(density_kg_m3=np.nan), compounds)
    y = Cluster3().solubility(conditions, points[["k", "A_J_mol", "B_J_mol_K"]].to_numpy().T)
    points = points[[*ISOTHERM_KEY, "pressure_MPa"]].reset_index(drop=True)
    return points.assign(mole_fraction=[float(f"{v:.7g}") for v in y], source=SOURCE, origin="reconstructed")
