"""Melting points and enthalpies of fusion of a pure crystal."""

import numpy as np

from scfsol.data.thermoml.document import Series
from scfsol.data.thermoml.extract import Extract

# A triple point lies within a fraction of a kelvin of the melting point at 1 atm.
_PROPERTIES = {
    "Normal melting temperature, K": "Tm_K",
    "Triple point temperature, K": "Tm_K",
    "Solid-liquid equilibrium temperature, K": "Tm_K",
    "Molar enthalpy of transition or fusion, kJ/mol": "fusion_enthalpy_kJ_mol",
}
# ThermoML numbers a compound's crystals from the one that melts. Others melt only by being metastable.
_STABLE_AT_MELTING = ("Crystal", "Crystal 1")
_HIGHEST_PRESSURE_KPA = 500


def extract_melting(series: Series, extract: Extract) -> None:
    """The same properties also describe a change of crystal form, so the phases decide."""
    crystals = [phase.name for phase in series.phases if phase.is_crystal]
    if len(series.components) != 1 or len(crystals) != 1 or crystals[0] not in _STABLE_AT_MELTING:
        return
    if not any(phase.is_liquid for phase in series.phases):
        return
    compound, pressure = series.components[0], series.pressure
    ambient = True if pressure is None else pressure.values <= _HIGHEST_PRESSURE_KPA
    for quantity in series.quantities:
        usable = np.isfinite(quantity.values) & ambient
        if quantity.is_property and quantity.name in _PROPERTIES and usable.any():
            extract.recognised.add(series.number)
            extract.melting.append(
                {
                    "row": series.rows[usable],
                    "compound": compound.name,
                    "cas": compound.cas,
                    "inchikey": compound.inchikey,
                    "property": _PROPERTIES[quantity.name],
                    "value": quantity.values[usable],
                }
            )
