"""Which of a cosolvent's fractions count as one concentration.

In many apparatus the fraction drifts from point to point about a nominal value. That drift cannot fix a term
in z, and leaving out one of its values would test nothing.
"""

import numpy as np

from scfsol.arrays import Array
from scfsol.fitting.groups import Groups

SAME_CONCENTRATION = 0.08  # the largest step in ln z between neighbours of one concentration
_WIDEST = 0.4  # in ln z; a scan in small steps is cut into concentrations of this width


def concentration_labels(fraction: Array, systems: Groups) -> Array:
    """For each point, 0 in the pure solvent, or else its concentration's rank in its system, from 1."""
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
