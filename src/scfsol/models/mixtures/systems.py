"""A cosolvent system is one source's solute, solvent and cosolvent, at all concentrations.

In a dataset, each concentration is a series of its own. Here they are joined, and the source's points in the
pure solvent are added with a fraction of 0. An isotherm is then one temperature at all concentrations, so a
count of isotherms is still a count of temperatures.
"""

import pandas as pd

from scfsol.data.grouping import cluster, stable_hash
from scfsol.data.options import IngestOptions

_BINARY = ["file", "source", "origin", "solute", "solvent"]
_SYSTEM = [*_BINARY, "cosolvent"]


def is_in_a_cosolvent_system(points: pd.DataFrame) -> pd.Series:
    """The points of one solid with a known amount of a cosolvent."""
    return (points["cosolvent_mole_fraction"] > 0) & (points["second_solute"] == "")


def cosolvent_systems(points: pd.DataFrame, named: str = "") -> pd.DataFrame:
    """The points of every cosolvent system, with new ids, sorted as a batch needs them.

    If a cosolvent is `named`, only its systems are returned. A binary that was never measured with that
    cosolvent then becomes a system too, so that the cosolvent's effect can be estimated.
    """
    binary = points[points["kind"] == "binary"].drop(columns="cosolvent")
    mixed = points[is_in_a_cosolvent_system(points)]
    if named:
        mixed, pure = mixed[mixed["cosolvent"] == named], binary.assign(cosolvent=named)
    else:
        pure = binary.merge(mixed[_SYSTEM].drop_duplicates())
    rows = pd.concat([mixed, pure.assign(cosolvent_mole_fraction=0.0)], ignore_index=True)
    if rows.empty:
        return rows

    keys = rows[_SYSTEM]
    series_K = rows.groupby("isotherm_id")["temperature_K"].transform("mean")
    nominal_K = cluster(keys, series_K, IngestOptions().isotherm_tolerance_K).round(6)
    names = rows["system_id"].str.rpartition("-")[0] + "-cosolvent"  # each series' id without its hash
    labels = list(zip(names, keys.to_numpy(), nominal_K, strict=True))
    rows = rows.assign(
        kind="cosolvent",
        half="",
        system_id=[f"{name}-{stable_hash(*key)}" for name, key, _ in labels],
        isotherm_id=[f"{name}-{t:.0f}K-{stable_hash(*key, t)}" for name, key, t in labels],
        nominal_K=nominal_K,
    )
    order = ["system_id", "nominal_K", "cosolvent_mole_fraction", "pressure_MPa", "temperature_K"]
    return rows.sort_values([*order, "mole_fraction"], ignore_index=True)[list(points)]
