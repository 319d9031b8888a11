"""The measured points of many systems, laid end to end so that they can be fitted together."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scfsol.arrays import Array, take
from scfsol.fitting.conditions import Conditions
from scfsol.fitting.groups import Groups

_SAME_PRESSURE = 0.005  # as a fraction of P, since replicates are seldom read at exactly the same pressure
SAME_CONCENTRATION = 0.08  # the largest step in ln z between neighbours of one concentration
_WIDEST = 0.4  # in ln z; a scan in small steps is cut into concentrations of this width


@dataclass(frozen=True)
class Batch:
    conditions: Conditions
    mole_fraction: Array
    relative_uncertainty: Array  # NaN where points are not weighted
    isotherms: Groups  # which points make up each isotherm
    systems: Groups  # which isotherms make up each system

    @cached_property
    def system_points(self) -> Groups:
        return Groups(self.systems.sum(self.isotherms.sizes))

    @cached_property
    def isotherm_temperature_K(self) -> Array:
        return self.isotherms.mean(self.conditions.temperature_K)

    @cached_property
    def concentration(self) -> Array:
        """Which of its system's cosolvent concentrations each point has. See `concentration_labels`."""
        return concentration_labels(self.conditions.cosolvent_fraction, self.system_points)

    @cached_property
    def distinct_concentrations(self) -> Array:
        """Count each system's cosolvent concentrations. The pure solvent counts as one."""
        points = self.system_points
        return points.max(self.concentration) + (points.min(self.concentration) == 0)

    def distinct_states(self) -> Array:
        """Count the different conditions that each system was measured at. Replicates count once."""
        if not self.concentration.any():
            return self.systems.sum(self.distinct_pressures(self.isotherms))
        label = self.isotherms.index * (self.concentration.max() + 1) + self.concentration
        order = np.argsort(label, kind="stable")
        series = self.subsets(order, label[order])
        counts = series.distinct_pressures(series.system_points)
        return Groups.of(self.system_points.index[order[series.system_points.starts]]).sum(counts)

    def distinct_pressures(self, groups: Groups) -> Array:
        """Count each group's different pressures. Tiny steps are added up, so a dense scan still counts."""
        ln_pressure = np.log(self.conditions.pressure_Pa)
        ordered = ln_pressure[np.lexsort((ln_pressure, groups.index))]
        new = np.minimum(np.diff(ordered, prepend=0) / _SAME_PRESSURE, 1)
        new[groups.starts] = 1
        return groups.sum(new).astype(int)

    def select(self, systems: Array) -> tuple["Batch", Array, Array]:
        """Return a batch of these systems, and the indices of their isotherms and of their points."""
        groups, isotherms = self.systems.select(systems)
        isotherm_groups, points = self.isotherms.select(isotherms)
        values = take((self.conditions, self.mole_fraction, self.relative_uncertainty), points)
        return Batch(*values, isotherm_groups, groups), isotherms, points

    def only(self, isotherms: Array) -> tuple["Batch", Array]:
        """Return a batch of these isotherms, each still in its system, and the indices of their points."""
        groups, points = self.isotherms.select(isotherms)
        values = take((self.conditions, self.mole_fraction, self.relative_uncertainty), points)
        return Batch(*values, groups, Groups.of(self.systems.index[isotherms])), points

    def by_isotherm(self) -> "Batch":
        """Treat each isotherm as a system of its own."""
        alone = Groups(np.ones(len(self.isotherms)))
        return Batch(self.conditions, self.mole_fraction, self.relative_uncertainty, self.isotherms, alone)

    def subsets(self, points: Array, subset: Array) -> "Batch":
        """Make new systems from these points, which may repeat. `subset` labels each point's new system."""
        conditions, y, uncertainty = take(
            (self.conditions, self.mole_fraction, self.relative_uncertainty), points
        )
        return make_batch(conditions, y, uncertainty, self.isotherms.index[points], subset)


def make_batch(
    conditions: Conditions, mole_fraction: Array, relative_uncertainty: Array, isotherm: Array, system: Array
) -> Batch:
    """Group the points by integer labels. The points of each system and each isotherm must be adjacent."""
    points = Groups.of(system)
    isotherms = Groups.of(points.index * (isotherm.max(initial=0) + 1) + isotherm)
    conditions = conditions._replace(reference_pressure_Pa=points.spread(points.min(conditions.pressure_Pa)))
    return Batch(
        conditions, mole_fraction, relative_uncertainty, isotherms, Groups.of(system[isotherms.starts])
    )


def concentration_labels(fraction: Array, systems: Groups) -> Array:
    """Number each system's cosolvent concentrations from 1 upwards. A point in the pure solvent gets 0.

    In many apparatus the fraction drifts from point to point about a nominal value, so close fractions count
    as one concentration. That drift cannot fix a term in z, and hiding one such value would test nothing.
    """
    labels = np.zeros(len(systems.index), dtype=int)
    mixed = np.flatnonzero(fraction > 0)
    if not mixed.size:
        return labels
    current, label, first, last = -1, 0, 0.0, 0.0
    for point in mixed[np.lexsort((fraction[mixed], systems.index[mixed]))]:
        ln_z = np.log(fraction[point])
        if systems.index[point] != current:
            current, label, first = systems.index[point], 1, ln_z
        elif ln_z - last > SAME_CONCENTRATION or ln_z - first > _WIDEST:
            label, first = label + 1, ln_z
        labels[point], last = label, ln_z
    return labels
