"""What the solute's structure adds to the prior, where one or two points cannot fix the slopes."""

from dataclasses import replace
from functools import cache

import numpy as np

from scfsol.arrays import Array
from scfsol.data.compounds.identity import from_chemicals
from scfsol.fitting.pool import SystemKey
from scfsol.models.auto.process import Prior
from scfsol.models.estimate.coefficients import Slopes, shipped
from scfsol.models.estimate.descriptors import describe
from scfsol.models.estimate.solute import SOLVENT, Structure, from_inchi

FEW_POINTS_NOTE = "fewer than three states were measured, so the slopes are mostly other solutes'"


def with_structure(prior: Prior, key: SystemKey, slopes: Slopes | None = None) -> Prior:
    """The prior with this solute's own slopes, or as it is if the structure is unknown.

    `Slopes` answers from a fold that saw neither the solute nor any paper on it, so this cannot leak.
    """
    structure = _structure(key.solute_inchikey) if key.solvent == SOLVENT else None
    if structure is None:
        return prior
    slopes = slopes or shipped().solubility.slopes
    shift = slopes.shift(describe(structure.molecule), structure.skeleton)
    change = _as_trend(*shift)  # a cosolvent's terms follow these, and stay as they are
    return replace(
        prior, trend_mean=prior.trend_mean + np.pad(change, (0, len(prior.trend_mean) - len(change)))
    )


def _as_trend(density_slope: float, temperature_slope: float) -> Array:
    """The estimate's term in density is half ln(density) and half density."""
    return np.array([0, density_slope / 2, density_slope / 2, temperature_slope, 0])


@cache
def _structure(inchikey: str) -> Structure | None:
    identity = from_chemicals(inchikey) if inchikey else None
    return from_inchi(identity.inchi) if identity else None
