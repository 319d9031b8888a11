"""Solubility from any stated basis to mole fraction, and back."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

PER_LITRE = ("g_per_L", "mol_per_L")
BY_SOLUTE_MASS = ("mass_fraction", "g_per_L", "g_per_kg", "g_per_mol")


def to_mole_fraction(
    value: ArrayLike,
    basis: ArrayLike,
    *,
    solute_molar_mass_g_mol: ArrayLike = np.nan,
    solvent_molar_mass_g_mol: ArrayLike = np.nan,
    density_kg_m3: ArrayLike = np.nan,
    uncertainty: ArrayLike = np.nan,
) -> tuple[Floats, Floats]:
    """The mole fraction and, to first order, its uncertainty. NaN where the basis lacks a constant.

    Litres and kilograms are those of the solute-free solvent at the point's T and P.
    """
    stated, solute, solvent, density = _floats(
        value, solute_molar_mass_g_mol, solvent_molar_mass_g_mol, density_kg_m3
    )
    basis = np.asarray(basis, dtype=str)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        to_mole_ratio: dict[str, ArrayLike] = {
            "mole_fraction": 1.0,
            "mole_ratio": 1.0,
            "mass_fraction": solvent / solute,
            "g_per_kg": solvent / solute / 1000,
            "g_per_L": solvent / solute / density,
            "g_per_mol": 1 / solute,
            "mol_per_kg": solvent / 1000,
            "mol_per_L": solvent / density,
        }
        factor: Floats = np.select(
            [basis == name for name in to_mole_ratio], list(to_mole_ratio.values()), np.nan
        )
        solvent_amount = np.where(np.isin(basis, ("mole_fraction", "mass_fraction")), 1 - stated, 1.0)
        total = np.where(basis == "mole_fraction", 1.0, factor * stated + solvent_amount)
        return factor * stated / total, factor / total**2 * np.asarray(uncertainty, dtype=float)


def cosolvent_mole_fraction(
    mass_fraction: ArrayLike, cosolvent_molar_mass_g_mol: ArrayLike, solvent_molar_mass_g_mol: ArrayLike
) -> Floats:
    """A cosolvent's mole fraction in the solute-free fluid, from its mass fraction there.

    >>> float(cosolvent_mole_fraction(0.04, 32.04, 44.01).round(4))  # 4 wt % of methanol in CO2
    0.0541
    """
    return to_mole_fraction(
        mass_fraction,
        "mass_fraction",
        solute_molar_mass_g_mol=cosolvent_molar_mass_g_mol,
        solvent_molar_mass_g_mol=solvent_molar_mass_g_mol,
    )[0]


def to_g_per_kg(
    mole_fraction: ArrayLike, solute_molar_mass_g_mol: ArrayLike, solvent_molar_mass_g_mol: ArrayLike
) -> Floats:
    """Grams of solute per kilogram of solvent."""
    y, solute, solvent = _floats(mole_fraction, solute_molar_mass_g_mol, solvent_molar_mass_g_mol)
    with np.errstate(divide="ignore"):
        return 1000 * y / (1 - y) * solute / solvent


def to_g_per_L(
    mole_fraction: ArrayLike,
    solute_molar_mass_g_mol: ArrayLike,
    solvent_molar_mass_g_mol: ArrayLike,
    density_kg_m3: ArrayLike,
) -> Floats:
    """Grams of solute per litre of solvent, which has this density."""
    per_kg = to_g_per_kg(mole_fraction, solute_molar_mass_g_mol, solvent_molar_mass_g_mol)
    return per_kg * np.asarray(density_kg_m3, dtype=float) / 1000


def _floats(*values: ArrayLike) -> list[Floats]:
    return [np.asarray(value, dtype=float) for value in values]
