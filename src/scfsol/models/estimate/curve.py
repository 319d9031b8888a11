"""One solute's estimated solubility curve, with its uncertainty and its warnings."""

from dataclasses import dataclass

import numpy as np

from scfsol.arrays import Array
from scfsol.models.auto.predictive import Predictive
from scfsol.models.estimate.coefficients import Coefficients, curve_terms, features_of
from scfsol.models.estimate.descriptors import Description, describe
from scfsol.models.estimate.solute import Solute

# The range of the training data.
TEMPERATURE_RANGE_K = (295.0, 400.0)
DENSITY_RANGE_KG_M3 = (250.0, 1050.0)

# Factors on the interval's width in ln y. They are set, not learnt: too few such solutes have been measured.
_WIDER_IF_UNLIKE = 1.5
_WIDER_IF_UNSEEN = 2.5  # the training data have no solute of its kind
_WIDER_IF_LIQUID = 1.25
_HEAVIEST_G_MOL = 1000
_PLAUSIBLE_MELTING_K = (100, 650)
_DOUBTFUL_MELTING_GAP_K = 120


@dataclass(frozen=True, eq=False)
class Curve:
    coefficients: Array  # of `curve_terms`
    spread: Array  # their standard deviations
    typical_error: float  # the median error, in logit y at the reference state
    melting_point_K: float  # the measured one, or else the learnt one
    molar_mass_g_mol: float
    doubts: tuple[str, ...]

    def predict(self, temperature_K: Array, density_kg_m3: Array) -> Predictive:
        terms = curve_terms(temperature_K, density_kg_m3)
        widening = np.where(self.is_liquid(temperature_K), _WIDER_IF_LIQUID, 1)
        return Predictive(self.coefficients @ terms, widening * np.sqrt(self.spread**2 @ terms**2))

    def is_liquid(self, temperature_K: Array) -> Array:
        return temperature_K >= self.melting_point_K


def curve_of(solute: Solute, learnt: Coefficients) -> Curve:
    level, slopes, errors = learnt.solubility
    description = describe(solute.structure.molecule)
    features = features_of(learnt.properties, [description])
    expected_K = float(np.clip(features[0, -3], *_PLAUSIBLE_MELTING_K))
    is_measured = bool(np.isfinite(solute.melting_point_K))
    melting_K, case = (solute.melting_point_K, 0) if is_measured else (expected_K, 1)

    unlike = _unlike(solute, description, is_far=level.distance(features)[0] > errors.furthest)
    widening = max(unlike.values(), default=1.0)
    doubts = [*solute.doubts, *(f"{reason}, so the interval is widened" for reason in unlike)]
    if not unlike and abs(melting_K - expected_K) > _DOUBTFUL_MELTING_GAP_K:
        doubts.append(
            f"check the melting point, {melting_K:.0f} K, and its unit: such molecules melt near "
            f"{expected_K:.0f} K"
        )
    return Curve(
        np.r_[
            level.predict(features, [description], np.array([melting_K])),
            slopes.predict(description, solute.structure.skeleton),
        ],
        widening * np.r_[errors.level[case], errors.slopes],
        float(widening * errors.typical[case]),
        melting_K,
        description.molar_mass_g_mol,
        tuple(doubts),
    )


def _unlike(solute: Solute, description: Description, is_far: bool) -> dict[str, float]:
    """Each way in which the solute is unlike the training solutes, and how much that widens its interval."""
    reasons = {}
    if solute.structure.from_repeat_unit:
        mass = f"{description.molar_mass_g_mol:.0f} g/mol"
        reasons[f"it is a polymer, taken as a chain of {mass}, and none was learnt from"] = _WIDER_IF_UNSEEN
    elif description.molar_mass_g_mol > _HEAVIEST_G_MOL:
        reasons["it is a polymer or a very large molecule, and none was learnt from"] = _WIDER_IF_UNSEEN
    if not any(atom.GetSymbol() == "C" for atom in solute.structure.molecule.GetAtoms()):
        reasons["it is inorganic, and no such solute was learnt from"] = _WIDER_IF_UNSEEN
    if description.values["salt"]:
        reasons["it is a salt, a solvate or a mixture, and few were learnt from"] = _WIDER_IF_UNLIKE
    elif description.values["metal"]:
        reasons["it is a metal complex, and few were learnt from"] = _WIDER_IF_UNLIKE
    if is_far and not reasons:
        reasons["its structure is unlike those learnt from"] = _WIDER_IF_UNLIKE
    return reasons
