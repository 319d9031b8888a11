"""The model `auto`. docs/methods/auto.md describes the method."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from scfsol.arrays import Array, take
from scfsol.fitting.batch import Batch
from scfsol.fitting.conditions import Conditions
from scfsol.fitting.groups import Groups
from scfsol.fitting.model import Fitted, Fitter, Model, Prediction
from scfsol.fitting.objectives import relative_weights
from scfsol.models.auto.posterior import ENOUGH_POINTS, Posterior, condition
from scfsol.models.auto.predictive import Predictive
from scfsol.models.auto.priors import ShippedPriors, with_structure
from scfsol.models.auto.process import Prior

FEW_POINTS_NOTE = "fewer than three states were measured, so the slopes are mostly other solutes'"


class Auto(Model):
    name = "auto"
    title = "a Gaussian process with a prior from other systems"
    objective = ""  # it minimises nothing
    kinds = ("binary", "cosolvent")
    citations = ("scfsol, with priors learnt from NIST's ThermoML Archive (doi:10.18434/mds2-2422)",)
    pool = ShippedPriors()
    has_intervals = True
    # Its errors follow Student's t distribution with four degrees of freedom.
    standard_deviation_level = 0.77
    mean_error_level = 0.626

    def fit(self, fitter: Fitter, objective: str) -> "AutoFit":
        binary = fitter.batch.conditions.cosolvent is None
        priors = [both.binary if binary else both.cosolvent for both in fitter.priors_for(self)]
        for system in np.flatnonzero(fitter.batch.system_points.sizes < ENOUGH_POINTS).tolist():
            priors[system] = with_structure(priors[system], fitter.keys[system])
        return AutoFit(self, fitter.batch, priors)

    def restore(self, fitter: Fitter, objective: str, state: Mapping[str, Any]) -> "AutoFit":
        cosolvent = fitter.batch.conditions.cosolvent is not None
        return AutoFit(self, fitter.batch, [Prior.from_dict(state["prior"], cosolvent)])

    def few_points_warning(self, n_states: int) -> str:
        return FEW_POINTS_NOTE if n_states < ENOUGH_POINTS else ""


class _AtFittedPoints(NamedTuple):
    n_parameters: Array
    outliers: Array
    mole_fraction: Array


class AutoFit(Fitted):
    """No posterior is kept, since one can take 30 MB and making it again takes about a millisecond."""

    objective = "posterior"

    def __init__(self, model: Model, batch: Batch, priors: Sequence[Prior]) -> None:
        self.model, self.batch, self.priors = model, batch, priors
        groups, self._weight = batch.system_points, relative_weights(batch)
        known = np.isfinite(groups.sum(batch.conditions.density_kg_m3))
        status = np.where(known, "ok", "missing_density")
        self._system_status, self._usable = status.astype(object), status == "ok"
        self.status = batch.systems.spread(self._system_status)

    @property
    def n_parameters(self) -> Array:  # type: ignore[override]
        return self._at_fitted_points.n_parameters

    def outliers(self) -> Array:
        return self._at_fitted_points.outliers

    def calculated(self) -> Array:
        return self._at_fitted_points.mole_fraction

    def notes(self) -> Array:
        notes, pressure_MPa = super().notes(), self.batch.conditions.pressure_Pa[self.outliers()] / 1e6
        isotherms = self.batch.isotherms.index[self.outliers()]
        for isotherm in np.unique(isotherms):
            listed = ", ".join(f"{pressure:g}" for pressure in pressure_MPa[isotherms == isotherm])
            notes[isotherm] = f"given less weight as outliers: {listed} MPa"
        few = self._usable & (self.batch.system_points.sizes < ENOUGH_POINTS)
        notes[self.batch.systems.spread(few)] = FEW_POINTS_NOTE
        return notes

    def state(self) -> dict[str, Any]:
        return {"prior": self.priors[0].to_dict()}

    def predict(self, system: Array, conditions: Conditions, level: float | None = None) -> Prediction:
        y, interval = np.full(len(system), np.nan), np.full((2, len(system)), np.nan)
        for points, predictive in self._predictives(system, conditions):
            y[points] = np.exp(predictive.ln_y)
            if level is not None:
                interval[:, points] = np.exp(predictive.interval(level))
        status = np.where(self._usable[system] & np.isnan(y), "missing_density", self._system_status[system])
        return Prediction(y, status, None if level is None else interval)

    def interval_around(self, y: Array, system: Array, conditions: Conditions, level: float) -> Array:
        bounds = np.full((2, len(system)), np.nan)
        for points, predictive in self._predictives(system, conditions):
            bounds[:, points] = predictive.interval_around(np.log(y[points]), level)
        return np.exp(bounds)

    def refitted(self, batch: Batch) -> "AutoFit":
        return AutoFit(self.model, batch, self.priors)

    @cached_property
    def _at_fitted_points(self) -> _AtFittedPoints:
        count, y = np.full(len(self._usable), np.nan), np.full(len(self._weight), np.nan)
        outliers = np.zeros(len(y), dtype=bool)
        for system in np.flatnonzero(self._usable).tolist():
            posterior, points = self._posterior(system), self._points(system)
            count[system], outliers[points] = posterior.n_parameters, posterior.outliers
            y[points] = np.exp(posterior.predict(take(self.batch.conditions, points)).ln_y)
        return _AtFittedPoints(self.batch.systems.spread(count), outliers, y)

    def _points(self, system: int) -> Array:
        return self.batch.system_points.starts[system] + np.arange(self.batch.system_points.sizes[system])

    def _posterior(self, system: int) -> Posterior:
        known = (self.batch.conditions, self.batch.mole_fraction, self.batch.isotherms.index, self._weight)
        return condition(self.priors[system], *take(known, self._points(system)))

    def _predictives(self, system: Array, conditions: Conditions) -> Iterator[tuple[Array, Predictive]]:
        usable = np.flatnonzero(np.isfinite(conditions.density_kg_m3))
        for points in np.split(usable, Groups.of(system[usable]).starts[1:]):
            if points.size and self._usable[system[points[0]]]:
                yield points, self._posterior(system[points[0]]).predict(take(conditions, points))
