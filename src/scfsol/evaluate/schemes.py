"""The ways to test a model: hide some of a system's points, fit the rest, and predict the hidden ones."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from scfsol.arrays import Array
from scfsol.fitting.batch import Batch

_MAX_FOLDS = 30  # a scan in T has an isotherm for each point; past this many, they share folds


class Scheme(NamedTuple):
    name: str
    status: str  # its two columns in the table `validation`
    error: str
    too_few: str  # the status of a system that has too few data for this test
    # From a batch, one system's points in it, and which of those are scored: a mask of the points to hide,
    # for each fold.
    hide: Callable[[Batch, Array, Array], list[Array]]
    heading: str  # of its errors in a table
    where: str  # the predictions that its error speaks for
    method: str  # a sentence for the user


def _each_isotherm(batch: Batch, points: Array, scored: Array) -> list[Array]:
    isotherm = batch.isotherms.index[points]
    fold = (isotherm - batch.systems.starts[batch.system_points.index[points]]) % _MAX_FOLDS
    return [fold == number for number in np.unique(fold)]


def _highest_pressures(batch: Batch, points: Array, scored: Array) -> list[Array]:
    pressure = batch.conditions.pressure_Pa[points]
    return [(pressure >= np.quantile(pressure[scored], 0.75)) & (pressure > np.median(pressure[scored]))]


def _each_concentration(batch: Batch, points: Array, scored: Array) -> list[Array]:
    concentration = batch.concentration[points]
    return [concentration == level for level in np.unique(concentration[scored])]


ISOTHERM = Scheme(
    "isotherm",
    "status",
    "cv_aard",
    "too_few_isotherms",
    _each_isotherm,
    "isotherm left out",
    "at a new temperature",
    "Each temperature was hidden in turn and predicted from the others.",
)
PRESSURE = Scheme(
    "pressure",
    "extrapolation_status",
    "extrapolation_aard",
    "too_few_points",
    _highest_pressures,
    "high P left out",
    "at higher pressures",
    "The highest pressures were hidden and predicted from the rest. This does not test other temperatures.",
)
CONCENTRATION = Scheme(
    "concentration",
    "concentration_status",
    "concentration_aard",
    "too_few_concentrations",
    _each_concentration,
    "concentration left out",
    "at a new concentration",
    "Each concentration was hidden in turn and predicted from the others.",
)
