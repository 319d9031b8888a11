from types import SimpleNamespace

import numpy as np
import pytest

from scfsol.fitting.conditions import Conditions
from scfsol.thermo.cubics import Components


def _conditions(temperature_K, pressure_MPa, density=None, solvent=(304.0, 7.4e6, 44.0)):
    temperature, pressure = (
        a.ravel().astype(float) for a in np.broadcast_arrays(temperature_K, pressure_MPa)
    )
    if density is None:
        density = 1000 / (1 + (temperature / 320) ** 12 * (9 / pressure) ** 1.6)
    unknown = np.full(len(temperature), np.nan)
    Tc, Pc, molar_mass = (np.array([np.full(len(temperature), value), unknown]) for value in solvent)
    components = Components(Tc, Pc, Tc * np.nan, molar_mass, Tc * 0)
    return Conditions(temperature, pressure * 1e6, density, components, *[unknown] * 4, unknown[None])


def _grid(temperatures=(308, 318, 328), pressures=(10, 12, 15, 18, 22, 26, 30), **options):
    return _conditions(np.array(temperatures)[:, None], np.array(pressures), **options)


def _ln_y(at):
    return -10 + 5 * np.log(at.density_kg_m3 / 700) + 5000 * (1 / 320 - 1 / at.temperature_K)


@pytest.fixture(scope="session")
def made_up():
    """Conditions in an invented fluid that is roughly like CO2, and a solubility of Chrastil's form."""
    return SimpleNamespace(conditions=_conditions, grid=_grid, ln_y=_ln_y)
