"""One system's points as `auto` reads them: as functions of T, P and density, and in bins if there are many.

A cosolvent adds further functions. Each vanishes smoothly as the cosolvent's mole fraction z goes to 0, so
a prediction with a cosolvent meets the one in the pure solvent without a jump.
"""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from scfsol.arrays import Array, take
from scfsol.fitting.conditions import Conditions
from scfsol.thermo.cubics import Components, R

# Round numbers in the middle of the measured range: for CO2, about 700 kg/m³ and 16 MPa.
_CENTRE_K = 323.0
_CENTRE_DENSITY = 5.5  # times Pc·M/(R·Tc)
_CENTRE_PRESSURE = 2.2  # times Pc

# The logarithm of a cosolvent's enhancement lies between a straight line in z and about ln z. These are the
# z at which the trend's two curves bend. With a sharper bend, the trend would follow straight data by
# dipping below the solubility in the pure solvent.
_BEND, _LATE_BEND = 0.03, 0.2
_ONSET = 0.02  # the z at which a series' own departure has half its full size
_MIDDLE_COHESION_Pa = 7e6  # between the alkanes and the alcohols

# Binning treats these as equally far: 10 K, a tenth of the central density, 20 % in pressure, and a tenth
# more of a cosolvent.
_BINNING_UNITS = np.array([[1.0], [0.1], [0.2], [0.05]])


class Inputs(NamedTuple):
    """Functions of the conditions, each of shape (functions, points)."""

    trend: Array  # the trend is a linear combination of these
    regime: Array  # the departures' sizes depend on these, which stay finite even in a dilute gas
    position: Array  # the axes along which the distance between two points is measured
    presence: Array  # a factor on each departure's size, which is 0 for a cosolvent's in the pure solvent


class Observations(NamedTuple):
    inputs: Inputs
    logit_y: Array
    weight: Array  # divides the noise's standard deviation


class Centre(NamedTuple):
    """The state that densities and pressures are divided by, so that all solvents can share one prior."""

    density_kg_m3: float
    pressure_Pa: float

    @classmethod
    def of(cls, conditions: Conditions) -> "Centre":
        """From the solvent's critical constants. If those are unknown, the median of the measured states."""
        Tc_K, Pc_Pa = conditions.components.Tc_K[0, 0], conditions.components.Pc_Pa[0, 0]
        density = _CENTRE_DENSITY * Pc_Pa * conditions.components.molar_mass_g_mol[0, 0] / (1000 * R * Tc_K)
        if np.isfinite(density):
            return cls(float(density), float(_CENTRE_PRESSURE * Pc_Pa))
        return cls(float(np.median(conditions.density_kg_m3)), float(np.median(conditions.pressure_Pa)))

    def inputs(self, conditions: Conditions) -> Inputs:
        density = conditions.density_kg_m3 / self.density_kg_m3
        ln_pressure, one = np.log(conditions.pressure_Pa / self.pressure_Pa), np.ones_like(density)
        temperature_term = 10 * (1 - _CENTRE_K / conditions.temperature_K)
        binary = Inputs(
            trend=np.array([one, np.log(density), density - 1, temperature_term, ln_pressure]),
            regime=np.array([one, np.log((density + 0.2) / 1.2), np.tanh(ln_pressure)]),
            position=np.array([conditions.temperature_K / 10, density, ln_pressure]),
            presence=np.array([one] * 4),
        )
        if conditions.cosolvent is None:
            return binary
        return _with_cosolvent(binary, conditions.cosolvent, conditions.cosolvent_fraction)


def _with_cosolvent(binary: Inputs, fluids: Components, fraction: Array) -> Inputs:
    amount, onset = np.log1p(fraction / _BEND), fraction / (fraction + _ONSET)
    straighter = 4 * np.log1p(fraction / _LATE_BEND)  # about 1 at 5 mol %, like `amount`
    # By corresponding states the liquid's cohesive energy density rises with Pc and with ω.
    cohesion = np.nan_to_num(np.tanh(np.log(fluids.Pc_Pa[1] * (1 + fluids.omega[1]) / _MIDDLE_COHESION_Pa)))
    one, density_term, temperature_term = binary.trend[0], binary.regime[1], binary.trend[3]
    return Inputs(
        trend=np.vstack([binary.trend, straighter, amount * [one, cohesion, density_term, temperature_term]]),
        regime=np.vstack([binary.regime, onset]),
        position=np.vstack([binary.position, amount]),
        presence=np.vstack([binary.presence[:-1], amount, onset, binary.presence[-1]]),
    )


class Binned(NamedTuple):
    observed: Observations
    bin_of: Array  # for each point, the observation that stands for it
    scatter: float  # the standard deviation within the bins, which their averages no longer show


def binned(observed: Observations, isotherm: Array, limit: int) -> Binned:
    """Reduce the points to at most `limit` observations, each of which stands for a bin of neighbours.

    The cost of a Gaussian process grows as the cube of the number of points, and close neighbours tell it
    little more than their average does.
    """
    if len(isotherm) <= limit:
        return Binned(observed, np.arange(len(isotherm)), 0.0)
    position = observed.inputs.position / _BINNING_UNITS[: len(observed.inputs.position)]
    label = np.unique(isotherm, return_inverse=True)[1]
    position[0] = (np.bincount(label, position[0]) / np.bincount(label))[label]
    bins = _bins(position, limit)

    # Medians of the residuals from a rough trend keep one wild point from spoiling its bin.
    trend = observed.inputs.trend.T
    rough = trend @ np.linalg.lstsq(trend, observed.logit_y)[0]
    bin_of = np.empty(len(isotherm), dtype=int)
    inputs, logit_y, weight, differences = [], [], [], []
    for number, points in enumerate(bins):
        bin_of[points] = number
        members = take(observed, points)
        precision = members.weight**2
        residual = members.logit_y - rough[points]
        differences.append(np.diff(residual) / np.sqrt(1 / precision[1:] + 1 / precision[:-1]))
        inputs.append([functions.mean(axis=1) for functions in members.inputs])
        logit_y.append(rough[points].mean() + _weighted_median(residual, precision))
        # A median is as precise as the mean of 2/π as many points.
        weight.append(np.sqrt(max(precision.max(), precision.sum() * 2 / np.pi)))
    averaged = Inputs(*(np.column_stack(columns) for columns in zip(*inputs, strict=True)))
    scatter = float(np.median(np.abs(np.concatenate(differences)))) / NormalDist().inv_cdf(0.75)
    return Binned(Observations(averaged, np.array(logit_y), np.array(weight)), bin_of, scatter)


def _bins(position: Array, limit: int) -> list[Array]:
    """Halve the widest bin along its widest axis, until there are enough bins or only replicates remain."""
    bins = [np.arange(position.shape[1])]
    widths = [np.ptp(position, axis=1).max()]
    while len(bins) < limit and max(widths) > 1e-9:
        widest = int(np.argmax(widths))
        points, _ = bins.pop(widest), widths.pop(widest)
        along = position[np.ptp(position[:, points], axis=1).argmax(), points]
        lower = along < (along.min() + along.max()) / 2
        for half in (points[lower], points[~lower]):
            bins.append(half)
            widths.append(np.ptp(position[:, half], axis=1).max())
    return bins


def _weighted_median(values: Array, weights: Array) -> float:
    order = np.argsort(values)
    below = np.cumsum(weights[order]) - weights[order] / 2
    return float(np.interp(weights.sum() / 2, below, values[order]))
