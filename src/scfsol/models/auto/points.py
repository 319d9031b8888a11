"""One system's points as `auto` reads them: reduced by the solvent's constants, and pooled when many."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from scfsol.arrays import Array, take
from scfsol.models.auto.process import Inputs, Observations, inputs_at
from scfsol.thermo.cubics import R

# Round numbers in the middle of the measured range: for CO2, about 700 kg/m³ and 16 MPa.
_CENTRE_DENSITY = 5.5  # times Pc·M/(R·Tc)
_CENTRE_PRESSURE = 2.2  # times Pc
# Pooling treats 10 K, a tenth of the central density and 20 % in pressure as equally far, and
# as far as a tenth more of a cosolvent.
_POOLING_UNITS = np.array([[1.0], [0.1], [0.2], [0.05]])


class Centre(NamedTuple):
    """The state that densities and pressures are measured against, which lets solvents share a prior."""

    density_kg_m3: float
    pressure_Pa: float

    def inputs(self, temperature_K: Array, pressure_Pa: Array, density_kg_m3: Array) -> Inputs:
        return inputs_at(temperature_K, density_kg_m3 / self.density_kg_m3, pressure_Pa / self.pressure_Pa)


def centre_of(
    Tc_K: float, Pc_Pa: float, molar_mass_g_mol: float, pressure_Pa: Array, density_kg_m3: Array
) -> Centre:
    """From the solvent's constants, or the middle of the measurements where those are unknown."""
    density = _CENTRE_DENSITY * Pc_Pa * molar_mass_g_mol / (1000 * R * Tc_K)
    if np.isfinite(density):
        return Centre(float(density), float(_CENTRE_PRESSURE * Pc_Pa))
    return Centre(float(np.median(density_kg_m3)), float(np.median(pressure_Pa)))


def logit(y: Array) -> Array:
    return np.log(y) - np.log1p(-y)


class Pooled(NamedTuple):
    observed: Observations
    cell_of: Array  # each point's observation
    scatter: float  # the standard deviation within the cells, which their averages no longer show


def pooled(observed: Observations, isotherm: Array, limit: int) -> Pooled:
    """At most `limit` observations, each standing for a cell of neighbours.

    The cost of a Gaussian process grows as the cube of the count, and close neighbours tell it little
    more than their average does.
    """
    if len(isotherm) <= limit:
        return Pooled(observed, np.arange(len(isotherm)), 0.0)
    position = observed.inputs.position / _POOLING_UNITS[: len(observed.inputs.position)]
    label = np.unique(isotherm, return_inverse=True)[1]
    position[0] = (np.bincount(label, position[0]) / np.bincount(label))[label]
    cells = _cells(position, limit)

    # Medians of the residuals from a rough trend keep one wild point from spoiling its cell.
    trend = observed.inputs.trend.T
    rough = trend @ np.linalg.lstsq(trend, observed.logit_y)[0]
    cell_of = np.empty(len(isotherm), dtype=int)
    inputs, logit_y, weight, differences = [], [], [], []
    for number, cell in enumerate(cells):
        cell_of[cell] = number
        members = take(observed, cell)
        precision = members.weight**2
        residual = members.logit_y - rough[cell]
        differences.append(np.diff(residual) / np.sqrt(1 / precision[1:] + 1 / precision[:-1]))
        inputs.append([functions.mean(axis=1) for functions in members.inputs])
        logit_y.append(rough[cell].mean() + _weighted_median(residual, precision))
        # A median is as precise as the mean of 2/π as many points.
        weight.append(np.sqrt(max(precision.max(), precision.sum() * 2 / np.pi)))
    averaged = Inputs(*(np.column_stack(columns) for columns in zip(*inputs, strict=True)))
    scatter = float(np.median(np.abs(np.concatenate(differences)))) / NormalDist().inv_cdf(0.75)
    return Pooled(Observations(averaged, np.array(logit_y), np.array(weight)), cell_of, scatter)


def _cells(position: Array, limit: int) -> list[Array]:
    """Halve the widest cell across its widest axis until there are enough, or only replicates remain."""
    cells = [np.arange(position.shape[1])]
    widths = [np.ptp(position, axis=1).max()]
    while len(cells) < limit and max(widths) > 1e-9:
        widest = int(np.argmax(widths))
        cell, _ = cells.pop(widest), widths.pop(widest)
        along = position[np.ptp(position[:, cell], axis=1).argmax(), cell]
        lower = along < (along.min() + along.max()) / 2
        for half in (cell[lower], cell[~lower]):
            cells.append(half)
            widths.append(np.ptp(position[:, half], axis=1).max())
    return cells


def _weighted_median(values: Array, weights: Array) -> float:
    order = np.argsort(values)
    below = np.cumsum(weights[order]) - weights[order] / 2
    return float(np.interp(weights.sum() / 2, below, values[order]))
