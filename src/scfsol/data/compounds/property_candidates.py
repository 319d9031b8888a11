"""What one source says about one compound, and whether that can be true."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

CRITICAL = ("Tc_K", "Pc_MPa", "omega")
SUBLIMATION = ("sublimation_A", "sublimation_B_K")
# Values that make sense only together, in the order that they are settled: checks use the earlier ones.
MOLAR_MASS, MELTING, DIPOLE, KAPPA1 = ("molar_mass_g_mol",), ("Tm_K",), ("dipole_D",), ("kappa1",)
VOLUME = ("solid_volume_cm3_mol",)
FUSION = ("fusion_enthalpy_kJ_mol",)
GROUPS = (MOLAR_MASS, CRITICAL, KAPPA1, MELTING, FUSION, DIPOLE, VOLUME, SUBLIMATION)

Group = tuple[str, ...]

# Wide enough for helium, water and a triglyceride; narrow enough to catch a wrong unit.
_RANGES = {
    "molar_mass_g_mol": (2, 5000),
    "Tc_K": (3, 2500),
    "Pc_MPa": (0.1, 25),
    "omega": (-0.4, 3),
    "kappa1": (-2, 2),
    "Tm_K": (0.5, 2000),
    "fusion_enthalpy_kJ_mol": (0.01, 400),
    "dipole_D": (0, 20),
    "solid_volume_cm3_mol": (10, 5000),
    "sublimation_A": (9.5, 35),  # Trouton's rule gives 9.4 for a liquid, and a solid's is higher
    "sublimation_B_K": (500, 20000),
}
_FUSION_ENTROPY_J_MOL_K = (2, 1000)  # from a plastic crystal to a triglyceride
_SOLID_DENSITY_G_CM3 = (0.6, 6)
_COVOLUME_CM3_G = (0.15, 10)  # xenon has 0.24 and hydrogen 8
_COVOLUME_RATIO = (0.6, 3)  # these two are relative to the crystal volume that the formula implies
_VOLUME_RATIO = (0.8, 1.25)
_PENG_ROBINSON_B = 0.0778 * 8.314  # b in cm³/mol is this times Tc_K / Pc_MPa
# Only the noble gases and hydrogen are as simple as this, and none of them is heavier than xenon.
_SIMPLE_FLUID_OMEGA, _HEAVIEST_SIMPLE_FLUID_G_MOL = 0.02, 135
_ROOM_TEMPERATURE_K = 298.15
_HIGHEST_LOG10_PSUB_PA = 6


class Candidate(NamedTuple):
    """Values of one group of properties, from one source."""

    values: dict[str, float]
    source: str
    estimated: Group = ()  # which of the values are estimates
    file: str = ""
    row: int | None = None
    note: str = ""  # a doubt, reported if the values are used


def implausible(
    values: Mapping[str, float], known: Mapping[str, float], solid: bool, crystal_volume: float = math.nan
) -> str:
    """Why these values cannot belong to a compound with the `known` ones, or "" if they can.

    `crystal_volume` is the molar volume that the formula implies. A check on an absent value passes.
    """
    for name, value in values.items():
        if not _RANGES[name][0] <= value <= _RANGES[name][1]:
            return f"{name} = {value:g} is outside the plausible {_RANGES[name][0]:g} to {_RANGES[name][1]:g}"
    merged = defaultdict(lambda: math.nan, {**known, **values})
    if "Tm_K" in values and merged["Tm_K"] >= merged["Tc_K"]:
        return f"Tm_K = {merged['Tm_K']:g} is not below Tc_K = {merged['Tc_K']:g}"
    if values.keys() & CRITICAL:
        return _critical_fault(merged, solid, crystal_volume)
    if values.keys() & FUSION and _outside(
        1000 * merged[FUSION[0]] / merged["Tm_K"], _FUSION_ENTROPY_J_MOL_K
    ):
        return f"{FUSION[0]} = {merged[FUSION[0]]:g} does not suit Tm_K = {merged['Tm_K']:g}"
    if values.keys() & VOLUME:
        return _volume_fault(merged, crystal_volume)
    if values.keys() & SUBLIMATION:
        return _sublimation_fault(merged, paired=len(values) == len(SUBLIMATION))
    return ""


def _outside(value: float, limits: tuple[float, float]) -> bool:
    return value < limits[0] or value > limits[1]


def _critical_fault(values: Mapping[str, float], solid: bool, crystal_volume: float) -> str:
    Tc, Pc, omega = (values[name] for name in CRITICAL)
    mass = values["molar_mass_g_mol"]
    if Tc <= values["Tm_K"] or (solid and Tc < _ROOM_TEMPERATURE_K and mass > _HEAVIEST_SIMPLE_FLUID_G_MOL):
        return f"Tc_K = {Tc:g} is too low for this compound to melt below it"
    if omega < _SIMPLE_FLUID_OMEGA and mass > _HEAVIEST_SIMPLE_FLUID_G_MOL:
        return f"omega = {omega:g} is too low for a molecule of {mass:g} g/mol"
    covolume = _PENG_ROBINSON_B * Tc / Pc
    if _outside(covolume / mass, _COVOLUME_CM3_G) or _outside(covolume / crystal_volume, _COVOLUME_RATIO):
        return f"Tc_K = {Tc:g} and Pc_MPa = {Pc:g} do not suit the size of a molecule of {mass:g} g/mol"
    return ""


def _volume_fault(values: Mapping[str, float], crystal_volume: float) -> str:
    volume = values["solid_volume_cm3_mol"]
    density = values["molar_mass_g_mol"] / volume
    if _outside(density, _SOLID_DENSITY_G_CM3) or _outside(volume / crystal_volume, _VOLUME_RATIO):
        return f"solid_volume_cm3_mol = {volume:g} means an unlikely density, {density:.3g} g/cm³"
    return ""


def _sublimation_fault(values: Mapping[str, float], paired: bool) -> str:
    if not paired:
        return "sublimation_A and sublimation_B_K must be given together"
    A, B = (values[name] for name in SUBLIMATION)
    temperature = _ROOM_TEMPERATURE_K if math.isnan(values["Tm_K"]) else values["Tm_K"]
    if A - B / temperature > _HIGHEST_LOG10_PSUB_PA:
        return (
            f"sublimation_A = {A:g} and sublimation_B_K = {B:g}, read in base 10 and Pa, give the solid a "
            f"pressure above 1 MPa at {temperature:g} K"
        )
    return ""
