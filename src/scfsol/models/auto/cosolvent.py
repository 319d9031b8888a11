"""What a cosolvent adds to the Gaussian process of `auto`.

Every addition vanishes smoothly as the fraction z goes to 0, and the numbers of the binary prior are kept.
So in the pure solvent the process is the binary's own, and a prediction meets it without a jump.
"""

from dataclasses import fields

import numpy as np

from scfsol.arrays import Array
from scfsol.fitting.conditions import Conditions
from scfsol.models.auto.process import Inputs, Prior

# The logarithm of the enhancement lies between a straight line in z and about ln z. A trend with a sharper
# bend would follow straight data by dipping below the pure solvent's solubility.
_BEND = 0.03
_LATE_BEND = 0.2
_ONSET = 0.02
_MIDDLE_COHESION_Pa = 7e6  # between the alkanes and the alcohols
# Few systems teach these numbers, so they are held closer to their starting values than the binary's.
PULL_TO_START = 20.0
# Chosen so that 90 % intervals cover about 90 % of left-out concentrations, and of estimates.
_UNMEASURED_WIDENING = 0.4
_NEAR_AMOUNT = 0.1


def with_cosolvent(inputs: Inputs, conditions: Conditions) -> Inputs:
    """A binary's inputs, and those of its cosolvent if it has one."""
    if (fluids := conditions.cosolvent) is None:
        return inputs
    fraction = conditions.cosolvent_fraction
    amount, onset = np.log1p(fraction / _BEND), fraction / (fraction + _ONSET)
    straighter = 4 * np.log1p(fraction / _LATE_BEND)  # about 1 at 5 mol %, like `amount`
    # By corresponding states the liquid's cohesive energy density rises with Pc and with ω.
    cohesion = np.nan_to_num(np.tanh(np.log(fluids.Pc_Pa[1] * (1 + fluids.omega[1]) / _MIDDLE_COHESION_Pa)))
    density, warmth = inputs.regime[1], inputs.trend[3]
    return Inputs(
        trend=np.vstack(
            [inputs.trend, straighter, amount * [np.ones_like(amount), cohesion, density, warmth]]
        ),
        regime=np.vstack([inputs.regime, onset]),
        position=np.vstack([inputs.position, amount]),
        presence=np.vstack([inputs.presence[:-1], amount, onset, inputs.presence[-1]]),
    )


def away_from_measured(asked: Inputs, measured: Inputs) -> Array | float:
    """A factor on the intervals, which rises smoothly from 1 away from the measured concentrations."""
    if len(asked.position) < 4:
        return 1.0
    away = np.abs(asked.position[3, :, None] - np.unique(measured.position[3])).min(axis=1)
    return 1 - _UNMEASURED_WIDENING * np.expm1(-away / _NEAR_AMOUNT)


def starting_prior(binary: Prior) -> tuple[Prior, Prior]:
    """The binary prior with round numbers added for a cosolvent, and which numbers those are.

    The two new departures are of the enhancement as a whole, and of one series.
    """
    nothing = Prior(*(np.full_like(getattr(binary, field.name), np.nan) for field in fields(Prior)))
    added = _extended(nothing)
    return _extended(binary), Prior(*(np.isfinite(getattr(added, field.name)) for field in fields(Prior)))


def _extended(binary: Prior) -> Prior:
    def with_column(values: Array, value: float) -> Array:
        return np.column_stack([values, np.full(len(values), value)])

    return Prior(
        trend_mean=np.r_[binary.trend_mean, 0.0, 1.0, 0.0, 0.0, 0.0],
        trend_spread=np.r_[binary.trend_spread, 0.4, 0.6, 0.2, 0.6, 0.3],
        ln_size=np.insert(with_column(binary.ln_size, 0.0), -1, [[-1.5, 0, 0, 0], [-2.5, 0, 0, 0]], axis=0),
        ln_roughness=np.vstack(
            [with_column(binary.ln_roughness, -1.0), [-2.0, -0.5, -1.0, -1.0], [-0.5, 0.0, -0.5, 0.5]]
        ),
        loadings=np.insert(binary.loadings, -1, np.zeros((2, 2)), axis=0),
        noise_spread=binary.noise_spread,
    )
