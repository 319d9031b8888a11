"""What a solubility fit minimises, and the two errors that are always reported."""

from typing import NamedTuple

import numpy as np

from scfsol.arrays import Array
from scfsol.fitting.batch import Batch
from scfsol.fitting.groups import Groups

OBJECTIVES = ("averr", "aard", "log")


def averr(groups: Groups, measured: Array, calculated: Array) -> Array:
    """The root-mean-square error over the mean solubility, in percent (Escobar 2006, equation 2-29)."""
    with np.errstate(over="ignore"):
        return 100 * np.sqrt(groups.mean((calculated - measured) ** 2)) / groups.mean(measured)


def aard(groups: Groups, measured: Array, calculated: Array) -> Array:
    """The average absolute relative deviation, in percent."""
    return 100 * groups.mean(np.abs(calculated / measured - 1))


def relative_weights(batch: Batch) -> Array:
    """Weigh each point by 1 / its relative uncertainty, scaled to a geometric mean of 1 in each system.

    A point with no stated uncertainty has the weight 1.
    """
    points, stated = batch.system_points, batch.relative_uncertainty > 0
    logs = np.log(np.where(stated, batch.relative_uncertainty, 1))
    typical = points.sum(logs) / np.maximum(points.sum(stated.astype(float)), 1)
    return np.where(stated, np.exp(points.spread(typical) - logs), 1)


class Objective(NamedTuple):
    name: str
    ln_measured: Array
    weight: Array

    @classmethod
    def on(cls, name: str, batch: Batch) -> "Objective":
        y, weight = batch.mole_fraction, relative_weights(batch)
        if name == "averr":
            # Each isotherm is scaled by its own mean, so a system's cost is the sum of its isotherms'.
            # Where uncertainties are stated, each error is divided by its uncertainty instead.
            points = batch.system_points
            weighted = points.spread(points.max(batch.relative_uncertainty) > 0)
            weight = np.where(weighted, weight, y / batch.isotherms.spread(batch.isotherms.mean(y)))
        return cls(name, np.log(y), weight)

    @property
    def absolute(self) -> bool:
        return self.name == "aard"

    def residuals(self, ln_calculated: Array) -> tuple[Array, Array]:
        """The residuals, and their slopes in ln y."""
        error = ln_calculated - self.ln_measured
        if self.name == "log":
            return self.weight * error, self.weight
        ratio = np.exp(error)
        return self.weight * (ratio - 1), self.weight * ratio

    def cost(self, groups: Groups, residuals: Array) -> Array:
        """Each group's cost. It is infinite if a point has no solution, so losing a point never pays off."""
        total = groups.sum(np.abs(residuals) if self.absolute else residuals * residuals)
        return np.where(np.isnan(total), np.inf, total)

    def percent(self, groups: Groups, cost: Array) -> Array:
        """The cost on the scale of AVERR and AARD."""
        return 100 * (cost / groups.sizes if self.absolute else np.sqrt(cost / groups.sizes))
