"""`auto` on a batch of systems, with the face of any other fit."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from scfsol.arrays import Array, take
from scfsol.fitting.batch import Batch
from scfsol.fitting.groups import Groups
from scfsol.fitting.objectives import relative_weights
from scfsol.fitting.terms import Conditions
from scfsol.models.auto.posterior import MIN_POINTS, Posterior, Predictive, Prior, condition


class AutoFit:
    """A posterior takes up to 30 MB and a millisecond or so, so each is made when needed and none is kept."""

    objective = "posterior"

    def __init__(self, batch: Batch, priors: Sequence[Prior]) -> None:
        self.batch, self.priors = batch, priors
        groups, self._weight = batch.system_points, relative_weights(batch)
        known = np.isfinite(groups.sum(batch.conditions.density_kg_m3))
        status = np.select([~known, groups.sizes < MIN_POINTS], ["missing_density", "too_few_points"], "ok")
        self._usable = status == "ok"
        self.status = batch.systems.spread(status).astype(object)

    @property
    def ok(self) -> Array:
        return self.status == "ok"

    @property
    def n_parameters(self) -> Array:
        return self._on_own_points[0]

    @property
    def outliers(self) -> Array:
        """The points that were given less weight, because the others contradict them."""
        return self._on_own_points[1]

    def calculated(self) -> Array:
        return self._on_own_points[2]

    @cached_property
    def _on_own_points(self) -> tuple[Array, Array, Array]:
        count, y = np.full(len(self._usable), np.nan), np.full(len(self._weight), np.nan)
        outliers = np.zeros(len(y), dtype=bool)
        for system in np.flatnonzero(self._usable).tolist():
            posterior, points = self._posterior(system), self._points(system)
            count[system], outliers[points] = posterior.n_parameters, posterior.outliers
            y[points] = np.exp(posterior.predict(take(self.batch.conditions, points)).ln_y)
        return self.batch.systems.spread(count), outliers, y

    def _points(self, system: int) -> Array:
        return self.batch.system_points.starts[system] + np.arange(self.batch.system_points.sizes[system])

    def _posterior(self, system: int) -> Posterior:
        known = (self.batch.conditions, self.batch.mole_fraction, self.batch.isotherms.index, self._weight)
        return condition(self.priors[system], *take(known, self._points(system)))

    def predict(self, system: Array, conditions: Conditions) -> Array:
        y = np.full(len(system), np.nan)
        for points, predictive in self._predictives(system, conditions):
            y[points] = np.exp(predictive.ln_y)
        return y

    def interval(
        self, system: Array, conditions: Conditions, level: float, around: Array | None = None
    ) -> Array:
        """Lower and upper mole fractions that hold a new measurement with this probability.

        `around` centres them on another model's prediction, and widens them as far as that takes.
        """
        bounds = np.full((2, len(system)), np.nan)
        for points, predictive in self._predictives(system, conditions):
            if around is None:
                bounds[:, points] = predictive.interval(level)
            else:
                bounds[:, points] = predictive.interval_around(np.log(around[points]), level)
        return np.exp(bounds)

    def _predictives(self, system: Array, conditions: Conditions) -> Iterator[tuple[Array, Predictive]]:
        usable = np.flatnonzero(np.isfinite(conditions.density_kg_m3))
        for points in np.split(usable, Groups.of(system[usable]).starts[1:]):
            if points.size and self._usable[system[points[0]]]:
                yield points, self._posterior(system[points[0]]).predict(take(conditions, points))
