"""Solvent densities from CoolProp's reference equations of state."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from scfsol.errors import InputError

_NO_SUPERANCILLARIES = "COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY"


def solvent_density(
    coolprop_name: str, temperature_K: ArrayLike, pressure_MPa: ArrayLike
) -> NDArray[np.float64]:
    """The pure fluid's density in kg/m³, or NaN where its reference equation does not reach.

    Next to the saturation line it is the liquid's at or above the vapour pressure, and the vapour's below.
    """
    try:
        fluid = loaded_coolprop().AbstractState("HEOS", coolprop_name)
    except ValueError:
        raise InputError(
            f"CoolProp has no fluid named {coolprop_name!r}. Correct `coolprop_name` in the table of "
            "compounds, or give the solvent's density in a column of the data."
        ) from None
    temperature, pressure = np.broadcast_arrays(
        np.asarray(temperature_K, dtype=float), np.asarray(pressure_MPa, dtype=float) * 1e6
    )
    densities = [_density(fluid, t, p) for t, p in zip(temperature.flat, pressure.flat, strict=True)]
    return np.array(densities, dtype=float).reshape(temperature.shape)


def bibtex_entries(coolprop_name: str, also: str) -> list[str]:
    """From CoolProp's own bibliography: the fluid's reference equation, and the entry with the key `also`."""
    coolprop = loaded_coolprop()
    keys = [*coolprop.get_fluid_param_string(coolprop_name, "BibTeX-EOS").split(","), also]
    library = Path(coolprop.__file__).with_name("CoolPropBibTeXLibrary.bib")
    entries = library.read_text(encoding="utf-8", errors="replace").split("\n@") if library.exists() else []
    # Without its entry, a key still names the author, the journal and the year.
    return [
        next((entry for entry in entries if f"{{{key}," in entry), f"title = CoolProp's reference {key}")
        for key in map(str.strip, keys)
    ]


def _density(fluid: Any, temperature_K: float, pressure_Pa: float) -> float:
    if not (fluid.Tmin() <= temperature_K <= fluid.Tmax() and 0 < pressure_Pa <= fluid.pmax()):
        return np.nan
    if (
        abs(temperature_K / fluid.T_critical() - 1) < 0.01
        and abs(pressure_Pa / fluid.p_critical() - 1) < 0.07
    ):
        return _near_critical_density(fluid.name(), temperature_K, pressure_Pa)
    coolprop = loaded_coolprop()
    with suppress(ValueError):
        fluid.update(coolprop.PT_INPUTS, pressure_Pa, temperature_K)
        return fluid.rhomass()
    # CoolProp refuses a state within a millionth of the vapour pressure.
    with suppress(ValueError):
        fluid.update(coolprop.QT_INPUTS, 0, temperature_K)
        if abs(pressure_Pa / fluid.p() - 1) < 1e-5:
            fluid.update(coolprop.QT_INPUTS, int(pressure_Pa < fluid.p()), temperature_K)
            return fluid.rhomass()
    return np.nan


def _near_critical_density(name: str, temperature_K: float, pressure_Pa: float) -> float:
    """The root with the least Gibbs energy, since here CoolProp may fail or pick the unstable phase."""
    from scipy.optimize import brentq

    coolprop = loaded_coolprop()
    fluid = coolprop.AbstractState("HEOS", name)
    fluid.specify_phase(coolprop.iphase_gas)  # any single phase: it makes CoolProp evaluate the equation only

    def state(density: float) -> tuple[float, float]:
        fluid.update(coolprop.DmassT_INPUTS, density, temperature_K)
        return fluid.p() - pressure_Pa, fluid.gibbsmass()

    grid = fluid.rhomass_critical() * np.linspace(0.1, 2, 200)
    excess = np.array([state(density)[0] for density in grid])
    rising = np.flatnonzero((excess[:-1] <= 0) & (excess[1:] > 0))
    roots = [brentq(lambda density: state(density)[0], grid[i], grid[i + 1]) for i in rising]
    return min(roots, key=lambda density: state(density)[1], default=np.nan)


@cache
def loaded_coolprop() -> Any:
    """CoolProp, loaded without its fitted saturation curves, which take most of its start-up time."""
    switched = "CoolProp" not in sys.modules and _NO_SUPERANCILLARIES not in os.environ
    if switched:
        os.environ[_NO_SUPERANCILLARIES] = "1"
    try:
        with _silenced_stdout():
            import CoolProp.CoolProp as coolprop
    finally:
        if switched:
            del os.environ[_NO_SUPERANCILLARIES]
    return coolprop


@contextmanager
def _silenced_stdout() -> Iterator[None]:
    """CoolProp's C++ code announces the switch on standard output, where it would spoil a printed table."""
    saved, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    try:
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
        os.close(nowhere)
