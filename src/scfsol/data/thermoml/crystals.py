"""A pure crystal's melting point, enthalpy of fusion and sublimation pressure."""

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


def extract_sublimation(series: Series, extract: Extract) -> None:
    crystals = [phase for phase in series.phases if phase.is_crystal]
    if len(series.components) != 1 or len(series.phases) != 2 or not crystals:
        return
    if not any(phase.is_vapour for phase in series.phases) or not series.measures_equilibrium:
        return
    temperature, pressure = series.temperature, series.pressure
    if temperature is None or pressure is None:
        return
    extract.recognised.add(series.number)
    if crystals[0].name.startswith("Metastable"):
        extract.note(series, "metastable_crystal", "the crystal is metastable, so its pressures are not used")
        return
    block = {
        "row": series.rows,
        "compound": series.components[0],
        "temperature_K": temperature.values,
        "pressure_Pa": pressure.values * 1000,
        "uncertainty": pressure.uncertainties * 1000,
    }
    extract.sublimation.append(extract.complete_rows(block, "temperature_K", "pressure_Pa"))
