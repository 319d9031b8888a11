"""What the readers return, and what ingest makes of it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

Severity = Literal["error", "warning", "info"]
DATAFRAME = "DataFrame"  # stands in the column `file` for data that came as a DataFrame


class Finding(NamedTuple):
    """One problem in the data. An `error` is an impossible row, a `warning` a doubtful one."""

    file: str
    source: str
    row: int | None  # as the user sees it: the line or sheet row; None for a whole file or compound
    severity: Severity
    check: str
    message: str
    excluded: bool = False


# How a solubility is stated. "per_L" is per litre of solvent at T and P, "per_kg" per kg of solvent.
BASES = (
    "mole_fraction",
    "mass_fraction",
    "mole_ratio",
    "g_per_L",
    "g_per_kg",
    "mol_per_L",
    "mol_per_kg",
    "g_per_mol",  # also what is stated per standard litre of gas
)

# Column name to dtype. Absent text is "", and an absent number is NaN.
_PROVENANCE = {"file": "str", "row": "int64", "source": "str"}
_STATE = {"temperature_K": "float64", "pressure_MPa": "float64"}
_THIRD_COMPONENTS = {
    "cosolvent": "str",
    "cosolvent_mole_fraction": "float64",  # of the solute-free fluid
    "second_solute": "str",
    "third_solute": "str",
}
_SYSTEM = {"origin": "str", "solute": "str", "solvent": "str"}

FINDING_COLUMNS = {
    **_PROVENANCE,
    "row": "Int64",
    "severity": "str",
    "check": "str",
    "message": "str",
    "excluded": "bool",
}
SOLUBILITY_COLUMNS = {
    **_PROVENANCE,
    **_SYSTEM,
    **_STATE,
    "solubility": "float64",
    "basis": "str",
    "uncertainty": "float64",  # standard and absolute, on the same basis
    "density_kg_m3": "float64",  # the solvent's, only where the file gives it
    **_THIRD_COMPONENTS,
    # A second statement of the same solubility, which ingest checks against the first.
    "second_solubility": "float64",
    "second_basis": "str",
    "solute_molar_mass_g_mol": "float64",  # only where the file gives it
    "cosolvent_mass_fraction": "float64",  # where the file gives that; ingest makes a mole fraction of it
    "unread": "str",  # what else the file says of the row: a line for each name, UNREAD_MARK and value
}
UNREAD_MARK = "\t"
VLE_COLUMNS = {
    **_PROVENANCE,
    "component_1": "str",
    "component_2": "str",
    **_STATE,
    "x1": "float64",
    "y1": "float64",
    "uncertainty": "float64",  # of the pressure, MPa
}
SUBLIMATION_COLUMNS = {
    **_PROVENANCE,
    "compound": "str",
    "temperature_K": "float64",
    "pressure_Pa": "float64",
    "uncertainty": "float64",
}
MELTING_COLUMNS = {
    **_PROVENANCE,
    "compound": "str",
    "cas": "str",
    "inchikey": "str",
    "property": "str",  # Tm_K or fusion_enthalpy_kJ_mol
    "value": "float64",
}
IDENTITY_COLUMNS = {
    "name": "str",
    "cas": "str",
    "inchi": "str",
    "inchikey": "str",
    "formula": "str",
    "synonyms": "str",  # joined by |
}
CITATION_COLUMNS = {"source": "str", "citation": "str"}

POINT_COLUMNS = {
    **_PROVENANCE,
    **_SYSTEM,
    **_STATE,
    "mole_fraction": "float64",
    "uncertainty": "float64",  # standard and absolute, as a mole fraction
    "density_kg_m3": "float64",
    **_THIRD_COMPONENTS,
    "kind": "str",  # binary, cosolvent or mixed_solids
    "system_id": "str",
    "isotherm_id": "str",
    "half": "str",
    "flags": "str",  # the checks that doubt this point, joined by commas
}
VLE_POINT_COLUMNS = {**VLE_COLUMNS, "isotherm_id": "str"}
COMPOUND_COLUMNS = {
    "name": "str",
    "inchikey": "str",
    "formula": "str",
    "coolprop_name": "str",
    "molar_mass_g_mol": "float64",
    "Tc_K": "float64",
    "Pc_MPa": "float64",
    "omega": "float64",
    "kappa1": "float64",  # Stryjek-Vera's; only a user's table gives it
    "solid_volume_cm3_mol": "float64",
    "sublimation_A": "float64",  # log10(Psub / Pa) = A - B / T
    "sublimation_B_K": "float64",
    "Tm_K": "float64",
    "dipole_D": "float64",
    "fusion_enthalpy_kJ_mol": "float64",
}
USER_COMPOUND_COLUMNS = {**COMPOUND_COLUMNS, "cas": "str", "source": "str", "file": "str", "row": "int64"}
# A spelling in the data, the name that the tables use for it, and what the databank calls that compound.
NAME_COLUMNS = {"given": "str", "name": "str", "known_as": "str"}
PROPERTY_COLUMNS = {
    "name": "str",
    "property": "str",
    "value": "float64",
    "source": "str",
    "estimated": "bool",
}


def table(columns: dict[str, str], rows: Iterable | pd.DataFrame | dict = ()) -> pd.DataFrame:
    """A frame with exactly these columns and dtypes; absent text becomes "" and absent numbers NaN."""
    frame = pd.DataFrame(rows if isinstance(rows, pd.DataFrame | dict) else list(rows))
    values, size = {}, len(frame)
    for name, dtype in columns.items():
        if name not in frame:
            values[name] = _blank(dtype, bool(size)).repeat(size)
        elif (column := frame[name]).dtype != dtype or (dtype == "str" and column.hasnans):
            values[name] = (column.astype(dtype).fillna("") if dtype == "str" else column.astype(dtype)).array
        else:
            values[name] = column.array
    return pd.DataFrame(values)


@cache
def _blank(dtype: str, filled: bool) -> pd.api.extensions.ExtensionArray:
    return pd.Series(["" if dtype == "str" else np.nan] * filled, dtype=dtype).array


@dataclass
class Measurements:
    """One raw file as read: temperatures in K, pressures in MPa, names and solubilities as stated."""

    solubility: pd.DataFrame = field(default_factory=lambda: table(SOLUBILITY_COLUMNS))
    vle: pd.DataFrame = field(default_factory=lambda: table(VLE_COLUMNS))
    sublimation: pd.DataFrame = field(default_factory=lambda: table(SUBLIMATION_COLUMNS))
    identities: pd.DataFrame = field(default_factory=lambda: table(IDENTITY_COLUMNS))
    citations: pd.DataFrame = field(default_factory=lambda: table(CITATION_COLUMNS))
    findings: pd.DataFrame = field(default_factory=lambda: table(FINDING_COLUMNS))
    melting: pd.DataFrame = field(default_factory=lambda: table(MELTING_COLUMNS))


@dataclass
class Dataset:
    """Measurements that are ready to fit. Every compound that the points name has a row in `compounds`."""

    points: pd.DataFrame = field(default_factory=lambda: table(POINT_COLUMNS))
    vle_points: pd.DataFrame = field(default_factory=lambda: table(VLE_POINT_COLUMNS))
    compounds: pd.DataFrame = field(default_factory=lambda: table(COMPOUND_COLUMNS))
    properties: pd.DataFrame = field(default_factory=lambda: table(PROPERTY_COLUMNS))
    citations: pd.DataFrame = field(default_factory=lambda: table(CITATION_COLUMNS))
    findings: pd.DataFrame = field(default_factory=lambda: table(FINDING_COLUMNS))
    names: pd.DataFrame = field(default_factory=lambda: table(NAME_COLUMNS))
