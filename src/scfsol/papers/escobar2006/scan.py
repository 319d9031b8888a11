"""One isotherm's error as k12 varies (Escobar 2006, Figure C-1)."""

from typing import cast

import numpy as np
import pandas as pd

from scfsol.arrays import Array, take
from scfsol.fitting.groups import Groups
from scfsol.fitting.objectives import averr
from scfsol.fitting.term_model import TermModel
from scfsol.models.batches import conditions_of
from scfsol.models.registry import get_model


def scan_k12(model: str, isotherm: pd.DataFrame, compounds: pd.DataFrame, k12: Array) -> Array:
    """AVERR at each k12, for a model with no other parameter. It is NaN where a point has no dilute root."""
    trials, points = Groups(np.full(len(k12), len(isotherm))), np.tile(np.arange(len(isotherm)), len(k12))
    conditions = take(conditions_of(isotherm, compounds), points)
    calculated = cast(TermModel, get_model(model)).solubility(conditions, trials.spread(k12)[None])
    return averr(trials, isotherm["mole_fraction"].to_numpy()[points], calculated)
