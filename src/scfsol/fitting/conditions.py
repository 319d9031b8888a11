"""A model's inputs for each point, in SI units."""

from typing import NamedTuple

import numpy as np

from scfsol.arrays import Array
from scfsol.thermo.cubics import Components


class Conditions(NamedTuple):
    """Everything that is known about each point, apart from its solubility. An unknown value is NaN."""

    temperature_K: Array
    pressure_Pa: Array
    density_kg_m3: Array  # of the pure solvent
    components: Components  # the solvent, then the solute
    solid_volume_m3_mol: Array
    sublimation_A: Array  # log10(Psub / Pa) = A − B / T
    sublimation_B_K: Array
    reference_pressure_Pa: Array  # the lowest pressure among the system's fitted points
    learnt: dict[str, Array]  # what the model's prior gives at each point; see `TermModel.learnt`
    cosolvent_fraction: Array = np.zeros(())  # z: its mole fraction in the solute-free fluid
    cosolvent: Components | None = None  # the solvent, then the cosolvent; None where there is no cosolvent
    melting_point_K: Array = np.array(np.nan)
    fusion_enthalpy_J_mol: Array = np.array(np.nan)


def critical_constants(conditions: Conditions) -> dict[str, Array]:
    """The constants that every equation-of-state model needs, named as in a `missing_...` status."""
    components = conditions.components
    return {
        "solvent_critical_constants": components.Tc_K[0] + components.Pc_Pa[0] + components.omega[0],
        "critical_temperature": components.Tc_K[1],
        "critical_pressure": components.Pc_Pa[1],
        "acentric_factor": components.omega[1],
        "solid_volume": conditions.solid_volume_m3_mol,
    }


def fluid_molar_mass(conditions: Conditions) -> Array:
    """The molar mass of the solute-free fluid, in g/mol."""
    solvent, fraction = conditions.components.molar_mass_g_mol[0], conditions.cosolvent_fraction
    if conditions.cosolvent is None:
        return solvent
    mixed = (1 - fraction) * solvent + fraction * conditions.cosolvent.molar_mass_g_mol[1]
    return np.where(fraction == 0, solvent, mixed)
