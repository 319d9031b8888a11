"""Checks that the solute is a solid, and dissolves as one can."""

import numpy as np
import pandas as pd

from scfsol.data.conversion import to_mole_fraction
from scfsol.data.grouping import SYSTEM_KEY
from scfsol.data.screening.checks import hits

SOLVENT_FRACTION_ABOVE = 0.9
HIGH_MOLE_FRACTION = 0.15
HIGH_MASS_FRACTION = 0.25
HIGH_SHARE_OF_IDEAL_SOLUBILITY = 0.3
# Walden's rule: the entropy of fusion of a rigid molecule, 56.5 J/(mol K), over R.
FUSION_ENTROPY_OVER_R = 6.8
# A dense gas dissolves in the melt and lowers the melting point. By Walden's rule this fall in T / Tm
# is that of a melt which is 35 mol % gas.
MELTING_POINT_DEPRESSION = 0.06


def solvent_fractions(points: pd.DataFrame) -> pd.DataFrame:
    """A fluid that is nearly all solute is no solution of a solid."""
    y = points["mole_fraction"]
    # A series that climbs there through the middle compositions is a melt, and is labelled rightly.
    middle = y.between(0.3, 0.7)
    melt = middle.groupby([points[name] for name in SYSTEM_KEY]).transform("any") & (y < 0.99)
    rows = points[(y > SOLVENT_FRACTION_ABOVE) & ~melt]
    return hits(
        "solvent_fraction",
        rows.assign(rest=1 - rows["mole_fraction"]),
        "A mole fraction of {mole_fraction:.8g} would make the fluid nearly pure {solute}. It is probably "
        "the solvent's fraction. If so, replace it with the solute's, {rest:.3g}.",
    )


def molten(points: pd.DataFrame) -> pd.DataFrame:
    """The temperature is above the melting point, or within the depression that the solvent can cause."""
    saturation = (points["pressure_MPa"] / points["solvent_Pc_MPa"]).clip(upper=1).fillna(0)
    melts_K = points["solute_Tm_K"] * (1 - MELTING_POINT_DEPRESSION * saturation)
    return hits(
        "molten",
        points.assign(melts_K=melts_K)[points["temperature_K"] >= melts_K],
        "The solute is probably molten at {temperature_K:g} K. Pure {solute} melts at {solute_Tm_K:.1f} K, "
        "and under {solvent} at this pressure it may melt from {melts_K:.0f} K. Check that it stayed solid.",
    )


def high_solubilities(points: pd.DataFrame) -> pd.DataFrame:
    """A dense gas is a poorer solvent than an ideal liquid, so a solid stays well below that limit."""
    ideal = np.exp(
        -FUSION_ENTROPY_OVER_R * (points["solute_Tm_K"] / points["temperature_K"] - 1).clip(lower=0)
    )
    by_mass, _ = to_mole_fraction(
        HIGH_MASS_FRACTION,
        "mass_fraction",
        solute_molar_mass_g_mol=points["solute_molar_mass_g_mol"],
        solvent_molar_mass_g_mol=points["solvent_molar_mass_g_mol"],
    )
    limit = np.fmin(np.fmin(HIGH_MOLE_FRACTION, by_mass), HIGH_SHARE_OF_IDEAL_SOLUBILITY * ideal)
    return hits(
        "high_solubility",
        points.assign(limit=limit)[points["mole_fraction"] > limit],
        "A mole fraction of {mole_fraction:.3g} is implausibly high for solid {solute}, which should stay "
        "below {limit:.2g}. Check for a lost power of ten, and that the solid did not melt.",
    )
