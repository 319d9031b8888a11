"""Divide the isotherms into a correlation half and a validation half.

A half depends on the compounds and temperatures that one source measured, and on nothing else: not on the
name of the file or the source, the order of the rows, or any other file.
"""

import numpy as np
import pandas as pd

from scfsol.data.grouping import stable_hash

HALVES = ("correlation", "validation")
SPLITS = ("isotherm", "solute")
_COMPOUNDS = ["solute", "solvent", "cosolvent", "second_solute", "third_solute"]
# Together these tell the systems of one source apart.
_SYSTEM_ORDER = ["kind", "origin", *_COMPOUNDS, "cosolvent_mole_fraction"]


def assign_halves(points: pd.DataFrame, by: str) -> pd.Series:
    """The half of each point, which must have its `system_id` and `isotherm_id`."""
    side = _coin(points["solute"]) if by == "solute" else _alternate(points)
    return pd.Series(np.array(HALVES)[side.to_numpy(dtype=int)], index=points.index, dtype="str")


def isotherm_halves(points: pd.DataFrame, by: str) -> pd.DataFrame:
    """A row for each isotherm, with its half."""
    halves = points.assign(half=assign_halves(points, by))[["isotherm_id", "half"]]
    return halves.drop_duplicates(ignore_index=True)


def _alternate(points: pd.DataFrame) -> pd.Series:
    """Alternate along T in each system. A coin says which half starts, so that neither is the colder one."""
    isotherms = points.sort_values(["temperature_K", "cosolvent_mole_fraction"]).drop_duplicates(
        "isotherm_id"
    )
    by_system = isotherms.groupby("system_id")
    systems = isotherms.drop_duplicates("system_id").sort_values(_SYSTEM_ORDER).set_index("system_id")
    temperatures = by_system["temperature_K"].agg(lambda values: str([round(value) for value in values]))
    start = _coin(systems["solute"] + systems["solvent"] + temperatures[systems.index].astype("str"))
    # A system with an odd count gives one half a spare isotherm. Within a source, the halves take turns.
    odd = systems[by_system.size()[systems.index] % 2 == 1]
    in_source = start[odd.index].groupby([odd["file"], odd["source"]])
    start[odd.index] = in_source.transform("first") + in_source.cumcount()
    side = (isotherms["system_id"].map(start).astype(int) + by_system.cumcount()) % 2
    return points["isotherm_id"].map(side.set_axis(isotherms["isotherm_id"]))


def _coin(texts: pd.Series) -> pd.Series:
    """0 or 1 for each text, the same in every run."""
    return texts.map({text: int(stable_hash(text.casefold()), 16) % 2 for text in texts.unique()}).astype(int)
