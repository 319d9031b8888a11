"""Checks of a value that the file gives twice, or that has a reference value to compare with."""

import numpy as np
import pandas as pd

from scfsol.data.screening.checks import hits

# Wide, because small solubilities are often printed to one or two digits.
SOLUBILITY_TOLERANCE = 0.3
DENSITY_TOLERANCE = 0.1
MOLAR_MASS_TOLERANCE = 0.02


def inconsistent_solubilities(points: pd.DataFrame) -> pd.DataFrame:
    """The file's second statement of a solubility does not convert to its first."""
    ratio = points["second_mole_fraction"] / points["mole_fraction"]
    return hits(
        "inconsistent_solubility",
        points.assign(ratio=ratio)[_differs(ratio, SOLUBILITY_TOLERANCE)],
        "The two solubilities disagree: {second_solubility:g} ({second_basis}) is {ratio:.3g} times "
        "{solubility:g} ({basis}), which is the one used. Check their units.",
    )


def density_mismatches(points: pd.DataFrame) -> pd.DataFrame:
    """The file's density is not the reference equation's."""
    ratio = points["density_kg_m3"] / points["reference_density_kg_m3"]
    return hits(
        "density_mismatch",
        points[_differs(ratio, DENSITY_TOLERANCE) & (points["cosolvent"] == "")],
        "The file's density is {density_kg_m3:g} kg/m3, but CoolProp gives {reference_density_kg_m3:.4g} "
        "kg/m3 at {temperature_K:g} K and {pressure_MPa:g} MPa. The file's is used, so check it.",
    )


def molar_mass_mismatches(points: pd.DataFrame) -> pd.DataFrame:
    """The file's molar mass is not that of the compound that it names."""
    ratio = points["solute_molar_mass_g_mol"] / points["reference_molar_mass_g_mol"]
    return hits(
        "molar_mass_mismatch",
        points[_differs(ratio, MOLAR_MASS_TOLERANCE)],
        "The file gives {solute} a molar mass of {solute_molar_mass_g_mol:g} g/mol, "
        "but that compound's is {reference_molar_mass_g_mol:.5g} g/mol. Check the value and the name.",
    )


def missing_densities(points: pd.DataFrame) -> pd.DataFrame:
    """The density models cannot take these points."""
    return hits(
        "no_density",
        points[points["density_kg_m3"].isna()],
        "CoolProp has no density of {solvent} at {temperature_K:g} K and {pressure_MPa:g} MPa. "
        "Add a density column to use the models that need it.",
    )


def unknown_cosolvent_amounts(points: pd.DataFrame) -> pd.DataFrame:
    """The cosolvent models need the amount."""
    unknown = (points["cosolvent"] != "") & points["cosolvent_mole_fraction"].isna()
    message = "The amount of {cosolvent} is not given. Add a column cosolvent_mole_fraction."
    return hits("unknown_cosolvent_amount", points[unknown], message)


def rich_cosolvents(points: pd.DataFrame) -> pd.DataFrame:
    """The cosolvent is the larger part of the fluid."""
    return hits(
        "cosolvent_rich",
        points[points["cosolvent_mole_fraction"] > 0.5],
        "The cosolvent, {cosolvent}, is {cosolvent_mole_fraction:.1%} of its mixture with {solvent}. Check "
        "whether the amount is in percent, is really the solvent's, or describes a liquid phase.",
    )


def _differs(ratio: pd.Series, tolerance: float) -> pd.Series:
    return (ratio > 1 + tolerance) | (ratio < np.reciprocal(1 + tolerance))
