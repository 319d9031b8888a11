"""The cosolvent that a user names, which the data may hold under another name, or not at all."""

from dataclasses import replace

import pandas as pd

from scfsol.data.compounds import resolve_compounds
from scfsol.data.compounds.identity import name_key
from scfsol.data.records import Dataset
from scfsol.errors import InputError


def choose_cosolvent(
    dataset: Dataset, given: str, user_table: pd.DataFrame | None = None
) -> tuple[Dataset, str]:
    """The dataset without other cosolvents and with this one's constants, and its name in the tables."""
    if not isinstance(given, str) or not given.strip():
        raise InputError(f"The cosolvent is {given!r}. Give its name, such as ethanol.")
    compounds, points = dataset.compounds, dataset.points
    spellings = zip(
        [*compounds["name"], *dataset.names["given"]],
        [*compounds["name"], *dataset.names["name"]],
        strict=True,
    )
    name = next((name for spelling, name in spellings if name_key(spelling) == name_key(given)), None)
    if name is None:
        dataset, name = _looked_up(dataset, given, user_table)
    if name in {*points["solute"], *points["solvent"]} - set(points["cosolvent"]):
        raise InputError(f"{given!r} is the solute or the solvent here, so it cannot be the cosolvent.")
    return replace(dataset, points=points[points["cosolvent"].isin(["", name])].reset_index(drop=True)), name


def _looked_up(dataset: Dataset, given: str, user_table: pd.DataFrame | None) -> tuple[Dataset, str]:
    resolved, compounds = resolve_compounds([given], user_table=user_table), dataset.compounds
    found = resolved.compounds.iloc[0]
    same_key = (compounds["inchikey"] == found["inchikey"]) & (compounds["inchikey"] != "")
    same = compounds.loc[same_key | (compounds["name"] == found["name"]), "name"]
    if len(same):
        return dataset, same.iloc[0]
    if pd.isna(found["molar_mass_g_mol"]):
        held = ", ".join(sorted(set(dataset.points["cosolvent"]) - {""})[:20]) or "none"
        raise InputError(
            f"The cosolvent {given!r} is not a known compound, and is not among the data's ({held}). "
            "Check its spelling, or give its constants with --compounds."
        )
    added = {
        name: pd.concat([getattr(dataset, name), getattr(resolved, name)], ignore_index=True)
        for name in ("compounds", "properties", "names")
    }
    return replace(dataset, **added), found["name"]
