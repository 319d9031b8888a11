"""One model, objective and batch, as the functions that the optimisers call."""

from typing import TYPE_CHECKING

import numpy as np

from scfsol.arrays import Array, take
from scfsol.fitting.batch import Batch
from scfsol.fitting.design import Design
from scfsol.fitting.objectives import Objective, relative_weights
from scfsol.fitting.terms import Equation, Variables

if TYPE_CHECKING:
    from scfsol.fitting.term_model import TermModel

_STEP = 1e-7
_COARSE_STEP = 1e-4  # for a difference that is itself differenced
_CACHE_FRIENDLY_POINTS = 8192


class Problem:
    def __init__(
        self, model: "TermModel", batch: Batch, objective: str, design: Design | None = None
    ) -> None:
        self.model, self.batch, self.groups = model, batch, batch.system_points
        self.design = design or Design(model.terms, batch)
        self.objective = Objective.on(objective, batch)
        self.prepared = model.prepare(batch.conditions)
        self.is_plain_least_squares = model.linear and objective == "log"
        self._weight = relative_weights(batch)

    def equation(self, variables: Variables, points: Array) -> Equation:
        return self.model.equation(take(self.prepared, points), variables)

    def costs(self, coordinates: Array, systems: Array) -> Array:
        """The cost of each of `systems`, which may repeat, at its column of coordinates."""
        costs = []
        for chunk in self.groups.select(systems)[0].chunks(_CACHE_FRIENDLY_POINTS):
            groups, points = self.groups.select(systems[chunk])
            variables = self.design.variables(groups.spread(coordinates[:, chunk]), points)
            objective = take(self.objective, points)
            residuals, _ = objective.residuals(self.equation(variables, points).ln_solubility())
            costs.append(objective.cost(groups, residuals))
        return np.concatenate(costs)

    def residuals(self, coordinates: Array, points: Array) -> tuple[Array, Array]:
        """The objective's residuals, with their Jacobian by the implicit function theorem."""
        _, residuals, direct, feedback = self.linearised(coordinates, points)
        return residuals, direct / (1 - feedback)

    def linearised(self, coordinates: Array, points: Array) -> tuple[Array, Array, Array, Array]:
        """ln y, the residuals, their Jacobian at constant φ, and the feedback −∂ln φ/∂ln y on it."""
        variables = self.design.variables(coordinates, points)
        equation = self.equation(variables, points)
        ln_y = equation.ln_solubility()
        here, feedback = _feedback(equation, ln_y, _STEP)
        residuals, slope = take(self.objective, points).residuals(ln_y)
        return ln_y, residuals, self._jacobian(variables, points, np.exp(ln_y), here) * slope, feedback

    def barred_residuals(self, coordinates: Array, points: Array, strength: float) -> tuple[Array, Array]:
        """The objective's residuals, and under them ones that grow without limit towards a fold."""
        variables, prepared = self.design.variables(coordinates, points), take(self.prepared, points)
        equation = self.model.equation(prepared, variables)
        ln_y = equation.ln_solubility()
        here, feedback = _feedback(equation, ln_y, _COARSE_STEP)
        ln_y_slopes, feedback_slopes = {}, {}
        for name, value in variables.items():
            moved = self.model.equation(prepared, {**variables, name: value + _STEP})
            there, direct = _feedback(moved, ln_y, _COARSE_STEP)
            ln_y_slopes[name] = (there - here) / _STEP / (1 - feedback)
            feedback_slopes[name] = (direct - feedback) / _STEP
        curvature = (_feedback(equation, ln_y + _COARSE_STEP, _COARSE_STEP)[1] - feedback) / _COARSE_STEP
        ln_y_jacobian = self.design.jacobian(ln_y_slopes, points)
        feedback_jacobian = self.design.jacobian(feedback_slopes, points) + curvature * ln_y_jacobian
        residuals, slope = take(self.objective, points).residuals(ln_y)
        room = np.minimum(1 - feedback, 0.5)
        barrier, barrier_slope = strength * (1 / room - 2), strength * (room < 0.5) / room**2
        jacobian = np.stack([slope * ln_y_jacobian, barrier_slope * feedback_jacobian], axis=1)
        return np.array([residuals, np.where(room > 0, barrier, np.nan)]), jacobian

    def shortcut_residuals(
        self, coordinates: Array, points: Array, shift: float = 0.0
    ) -> tuple[Array, Array]:
        """Log residuals with φ at the measured y, lowered by `shift` in ln y.

        They need no solver, are nearly linear and are never flat, so they lead from any start to the
        valley of the real objective. For a correlation they are the plain least squares.
        """
        variables = self.design.variables(coordinates, points)
        y, weight = self.batch.mole_fraction[points] * np.exp(-shift), self._weight[points]
        here = self.equation(variables, points).ln_solubility_at(y)
        return weight * (here - np.log(y)), weight * self._jacobian(variables, points, y, here)

    def _jacobian(self, variables: Variables, points: Array, y: Array, here: Array) -> Array:
        prepared, slopes = take(self.prepared, points), {}
        step = 1.0 if self.model.linear else _STEP
        for name, value in variables.items():
            moved = self.model.equation(prepared, {**variables, name: value + step})
            slopes[name] = (moved.ln_solubility_at(y) - here) / step
        return self.design.jacobian(slopes, points)


def _feedback(equation: Equation, ln_y: Array, step: float) -> tuple[Array, Array]:
    """The equation's ln y at this ln y, and its slope there. The dilute branch folds where that is 1."""
    here = equation.ln_solubility_at(np.exp(ln_y))
    return here, (equation.ln_solubility_at(np.exp(ln_y + step)) - here) / step
