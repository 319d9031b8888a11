"""Mixed solids and cosolvents, from the binaries of the same study (Cheng, Tang and Chen 2003)."""

import pandas as pd

from scfsol.data.records import table
from scfsol.models.mixtures import cosolvents, solids
from scfsol.models.mixtures.binaries import Binaries
from scfsol.models.mixtures.series import CURVE_COLUMNS, PREDICTION_COLUMNS, Parts

TABLES = {
    "mixed_solids": solids.COLUMNS,
    "cosolvents": cosolvents.COLUMNS,
    "cosolvent_laws": cosolvents.LAW_COLUMNS,
    "mixture_predictions": PREDICTION_COLUMNS,
    "mixture_curves": CURVE_COLUMNS,
}
_ORDER = [
    *("source", "origin", "solvent", "solute", "second_solute", "third_solute", "cosolvent"),
    *("cosolvent_mole_fraction", "system_id", "model"),
]


def model_mixtures(
    points: pd.DataFrame, compounds: pd.DataFrame, *, refit_k: bool = True
) -> dict[str, pd.DataFrame]:
    """Model every series of mixed solids or with a cosolvent, after fitting the binaries that they need.

    A series that cannot be modelled gets a status that says why.
    """
    mixed, with_cosolvent = (points[points["kind"] == kind] for kind in ("mixed_solids", "cosolvent"))
    found: Parts = {}
    if len(mixed) or len(with_cosolvent):
        present = solids.solids_in(mixed)
        clusters = Binaries.of_cluster(points, compounds, pd.concat([present, with_cosolvent]))
        if len(mixed):
            eos = Binaries.of_eos(points, compounds, present)
            found = solids.model_mixed_solids(mixed, clusters, eos, refit_k)
        if len(with_cosolvent):
            for name, frames in cosolvents.model_cosolvents(with_cosolvent, clusters).items():
                found[name] = found.get(name, []) + frames
    return {name: _stacked(columns, found.get(name, [])) for name, columns in TABLES.items()}


def _stacked(columns: dict[str, str], frames: list[pd.DataFrame]) -> pd.DataFrame:
    if not frames:
        return table(columns)
    stacked = pd.concat([table(columns, frame) for frame in frames])
    per_point = "isotherm_id" in columns
    order = ["system_id", "model"] if per_point else [name for name in _ORDER if name in columns]
    return stacked.sort_values(order, kind="stable", ignore_index=True)
