"""What other laboratories measured on the user's systems."""

import numpy as np
import pandas as pd

from scfsol.data.compounds.identity import name_key
from scfsol.data.lookup.index import Index, stored_index
from scfsol.data.lookup.search import solutes_meant
from scfsol.data.records import POINT_COLUMNS, Dataset, table

_THIRD_COMPONENTS = ["cosolvent", "second_solute", "third_solute"]
_SAME_TEMPERATURE_K, _SAME_PRESSURE = 0.6, 0.015
_ROUNDED, _IDENTICAL = 0.006, 1e-5  # how far a copied y may be off: to three digits, and as it stands
_FEWEST_COPIES = 3


def other_laboratories(dataset: Dataset) -> pd.DataFrame:
    """The index's points on the dataset's solutes in its solvents, under the dataset's names.

    Those in the pure solvent always come, and those with a cosolvent or a second solid if the dataset has
    that mixture. The dataset's own sources and points never do. Without an index, nothing does.
    """
    index = stored_index() if len(dataset.points) else None
    if index is None:
        return table(POINT_COLUMNS)
    inchikeys = dict(zip(dataset.compounds["name"], dataset.compounds["inchikey"], strict=True))
    points = _under_the_users_names(index, inchikeys)
    # A DOI may stand in the user's table as a link.
    own_sources = {
        source.casefold().rpartition("doi.org/")[2] for source in dataset.points["source"].unique()
    }
    points = points[~points["source"].str.casefold().isin(own_sources)]
    found = [table(POINT_COLUMNS)]
    for (solute, solvent), own in dataset.points.groupby(["solute", "solvent"]):
        meant = solutes_meant(index, solute, inchikeys.get(solute, ""))
        theirs = points[points["solute"].isin(meant) & (points["solvent"] == solvent)]
        mixtures = pd.MultiIndex.from_frame(own[_THIRD_COMPONENTS])
        shared = pd.MultiIndex.from_frame(theirs[_THIRD_COMPONENTS]).isin(mixtures)
        for _, source in theirs[shared | (theirs["kind"] == "binary")].groupby("source"):
            found.append(_without_copies(source, own).assign(solute=solute))
    return table(POINT_COLUMNS, pd.concat(found))


def _under_the_users_names(index: Index, inchikeys: dict[str, str]) -> pd.DataFrame:
    """The index's points, with every compound but the solute named as the dataset names it."""
    users = {inchikey or name_key(name): name for name, inchikey in inchikeys.items()}
    renamed = {
        name: users.get(inchikey) or users.get(name_key(name), name)
        for name, inchikey in zip(index.compounds["name"], index.compounds["inchikey"], strict=True)
    }
    roles = ["solvent", *_THIRD_COMPONENTS]
    return index.points.assign(**{role: index.points[role].map(renamed | {"": ""}) for role in roles})


def _without_copies(source: pd.DataFrame, own: pd.DataFrame) -> pd.DataFrame:
    """Nothing, if the user's table was typed from this source. Otherwise all but the identical points."""

    def gaps(column: str) -> np.ndarray:
        return np.abs(np.log(source[column].to_numpy()[:, None] / own[column].to_numpy()))

    warmer_K = source["temperature_K"].to_numpy()[:, None] - own["temperature_K"].to_numpy()
    same_state = (np.abs(warmer_K) <= _SAME_TEMPERATURE_K) & (gaps("pressure_MPa") <= _SAME_PRESSURE)
    gap = np.where(same_state, gaps("mole_fraction"), np.inf)
    nearest = gap.min(axis=0)
    copies, compared = (nearest <= _ROUNDED).sum(), np.isfinite(nearest).sum()
    if copies >= max(min(_FEWEST_COPIES, len(own)), compared / 2):
        return source.iloc[:0]
    return source[gap.min(axis=1) > _IDENTICAL]
