"""The costs, residuals and slopes that the optimisers need for one model, objective and batch.

Two words recur. The *feedback* is −∂ln φ/∂ln y: how much the dissolved solute raises its own solubility.
A *fold* is where the feedback reaches 1, and the equations stop having a dilute solution.
"""

from typing import Any

import numpy as np

from scfsol.arrays import Array, take
from scfsol.fitting.batch import Batch
from scfsol.fitting.design import Design
from scfsol.fitting.groups import Groups
from scfsol.fitting.objectives import Objective, relative_weights
from scfsol.fitting.terms import SearchedModel, Variables

_STEP = 1e-7
_COARSE_STEP = 1e-4  # for second derivatives, which magnify rounding errors
_CACHE_FRIENDLY_POINTS = 8192


class Problem:
    def __init__(
        self, model: SearchedModel, batch: Batch, objective: str, design: Design | None = None
    ) -> None:
        self.model, self.batch, self.groups = model, batch, batch.system_points
        self.design = design or Design(model.terms, batch)
        self.objective = Objective.on(objective, batch)
        self.prepared = model.prepare(batch.conditions)
        self.is_plain_least_squares = model.linear and objective == "log"
        self._weight = relative_weights(batch)
        self._recent: dict[int, tuple[Array, Any]] = {}

    def costs(self, coordinates: Array, systems: Array) -> Array:
        """The cost of each of `systems`, which may repeat, at its column of coordinates."""
        costs = []
        for chunk in Groups(self.groups.sizes[systems]).chunks(_CACHE_FRIENDLY_POINTS):
            groups, points = self.groups.select(systems[chunk])
            variables = self.design.variables(groups.spread(coordinates[:, chunk]), points)
            objective = take(self.objective, points)
            residuals, _ = objective.residuals(self._solved(variables, points))
            costs.append(objective.cost(groups, residuals))
        return np.concatenate(costs)

    def residuals(self, coordinates: Array, points: Array) -> tuple[Array, Array]:
        """The objective's residuals, with their Jacobian by the implicit function theorem."""
        _, residuals, direct, feedback = self.linearised(coordinates, points)
        return residuals, direct / (1 - feedback)

    def linearised(self, coordinates: Array, points: Array) -> tuple[Array, Array, Array, Array]:
        """Return ln y, the residuals, their Jacobian without the feedback, and the feedback."""
        variables = self.design.variables(coordinates, points)
        ln_y = self._solved(variables, points)
        # Evaluate the equation as it is, then at a higher ln y, then with each variable raised in turn.
        values = self.nudged(variables, points, ln_y, _STEP * _each_in_turn(1 + len(variables)))
        slopes = (values[1:] - values[0]) / _STEP
        residuals, slope = take(self.objective, points).residuals(ln_y)
        return ln_y, residuals, self.design.jacobian(slopes[1:] * slope, points), slopes[0]

    def barred_residuals(self, coordinates: Array, points: Array, strength: float) -> tuple[Array, Array]:
        """The objective's residuals, with a second row that grows without limit as a point nears a fold."""
        variables = self.design.variables(coordinates, points)
        ln_y = self._solved(variables, points)
        # Each nudge is made twice, the second time at a higher ln y, which gives the feedback there.
        nudges = np.tile(_STEP * _each_in_turn(1 + len(variables)), 2)
        nudges[0] *= _COARSE_STEP / _STEP
        nudges[0, 2 + len(variables) :] += _COARSE_STEP
        values, higher = self.nudged(variables, points, ln_y, nudges).reshape(2, -1, len(points))
        feedbacks = (higher - values) / _COARSE_STEP
        feedback, curvature = feedbacks[0], (feedbacks[1] - feedbacks[0]) / _COARSE_STEP
        ln_y_slopes = (values[2:] - values[0]) / _STEP / (1 - feedback)
        feedback_slopes = (feedbacks[2:] - feedback) / _STEP + curvature * ln_y_slopes

        residuals, slope = take(self.objective, points).residuals(ln_y)
        room = np.minimum(1 - feedback, 0.5)
        barrier, barrier_slope = strength * (1 / room - 2), strength * (room < 0.5) / room**2
        rows = slope * ln_y_slopes, barrier_slope * feedback_slopes
        jacobian = np.stack([self.design.jacobian(row, points) for row in rows], axis=1)
        return np.array([residuals, np.where(room > 0, barrier, np.nan)]), jacobian

    def shortcut_residuals(
        self, coordinates: Array, points: Array, shift: float = 0.0
    ) -> tuple[Array, Array]:
        """Log residuals with φ at the measured y, lowered by `shift` in ln y.

        They need no solver, are nearly linear and are never flat, so they lead from any start to the
        valley of the real objective. For a correlation they are the plain least squares.
        """
        variables = self.design.variables(coordinates, points)
        ln_y, weight = self.objective.ln_measured[points] - shift, self._weight[points]
        step = 1.0 if self.model.linear else _STEP
        values = self.nudged(variables, points, ln_y, np.diag([0] + [step] * len(variables)))
        slopes = (values[1:] - values[0]) / step
        return weight * (values[0] - ln_y), self.design.jacobian(weight * slopes, points)

    def _solved(self, variables: Variables, points: Array) -> Array:
        return self.model.equation(self._prepared(points, 1), variables).ln_solubility()

    def nudged(self, variables: Variables, points: Array, ln_y: Array, nudges: Array) -> Array:
        """Evaluate the equation once for each column of `nudges`, which is added to ln y and the variables.

        All the columns go through one call, because a call's overhead outweighs its arithmetic.
        """
        copies = nudges.shape[1]
        ln_y, *moved = (np.array([ln_y, *variables.values()])[:, None] + nudges[..., None]).reshape(
            len(nudges), -1
        )
        equation = self.model.equation(
            self._prepared(points, copies), dict(zip(variables, moved, strict=True))
        )
        return equation.ln_solubility_at(np.exp(ln_y)).reshape(copies, -1)

    def _prepared(self, points: Array, copies: int) -> Any:
        """Select these points' prepared values. The optimisers repeat a request, so the last one is kept."""
        if copies not in self._recent or not np.array_equal(self._recent[copies][0], points):
            self._recent[copies] = points, take(self.prepared, np.concatenate([points] * copies))
        return self._recent[copies][1]


def _each_in_turn(size: int) -> Array:
    """A column of zeros, then the identity."""
    return np.eye(size, size + 1, 1)
