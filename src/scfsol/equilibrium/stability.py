"""Whether a solvent and a cosolvent split into two phases: the tangent-plane test on Peng-Robinson."""

import numpy as np

from scfsol.arrays import Array, take
from scfsol.thermo.cubics import CUBICS, Components, Pure
from scfsol.thermo.fugacity import fugacity, mixture
from scfsol.thermo.mixing import van_der_waals

# One value for every pair. benchmarks/cosolvents.py checks it against measured bubble points in CO2.
K12 = 0.08
# Closer together near the pure solvent, where the vapour lies.
_TRIAL_FRACTIONS = np.r_[np.geomspace(1e-5, 0.02, 12), np.linspace(0.03, 0.99, 33), 0.999]
_ROUNDING = 1e-9


def splits(
    fluids: Components, temperature_K: Array, pressure_Pa: Array, fraction: Array, k12: float = K12
) -> Array:
    """Whether the fluid with this mole fraction of component 2 is unstable. False if a constant is unknown.

    It is unstable if the Gibbs energy at some other composition lies below the tangent at this one.
    """
    result, mixed = np.zeros(len(fraction), dtype=bool), np.flatnonzero(fraction > 0)
    if not mixed.size:
        return result
    pure, pressure = CUBICS["pr"].pure(take(fluids, mixed), temperature_K[mixed]), pressure_Pa[mixed]
    tangent = _potentials(pure, pressure, fraction[mixed], k12)
    for trial in _TRIAL_FRACTIONS:
        first, second = _potentials(pure, pressure, np.full(len(mixed), trial), k12) - tangent
        result[mixed] |= (1 - trial) * first + trial * second < -_ROUNDING
    return result


def _potentials(pure: Pure, pressure_Pa: Array, fraction: Array, k12: float) -> Array:
    """ln(x·φ) of both components."""
    x = (1 - fraction, fraction)
    return np.log(x) + fugacity(mixture(van_der_waals, pure, x, {"k12": (k12,)}), pressure_Pa).ln_phi
