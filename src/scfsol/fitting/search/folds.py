"""Optima at a fold, where any higher solubility would leave a point with no dilute root.

The solubility there has an infinite slope, and one step beyond it has no value, so a search can only creep.
But the fold's own ln y and the distance to it are smooth, on both sides. A point that is held on its fold
therefore lets the search slide along the edge.
"""

import numpy as np

from scfsol.arrays import Array, take
from scfsol.fitting.problem import Problem
from scfsol.fitting.search.least_squares import levenberg_marquardt
from scfsol.fitting.terms import Variables

NEAR_FOLD = 0.9  # the feedback, which is 1 at the fold
_ON_FOLD = 0.99

_LN_Y_STEP, _STEP = 1e-3, 1e-5
_MARGIN = 1e-7  # in ln y, so that the root is sure to exist
# The weight on the distance to the fold, and the iterations: first loosely to travel, then tightly to land.
_SLIDING, _LANDING = (20.0, 15), (3e4, 4)


def slide_along_folds(problem: Problem, start: Array, systems: Array) -> Array:
    """Search for better coordinates while holding on its fold each point that is on one or nearly so."""
    groups, points = problem.groups.select(systems)
    ln_y, residuals, _, feedback = problem.linearised(groups.spread(start), points)
    held_near = np.where(feedback > np.where(residuals < 0, NEAR_FOLD, _ON_FOLD), ln_y, np.nan)
    for (weight, iterations), absolute in ((_SLIDING, problem.objective.absolute), (_LANDING, False)):

        def held(coordinates: Array, chosen: Array, weight: float = weight) -> tuple[Array, Array]:
            return _held_residuals(problem, coordinates, points[chosen], held_near[chosen], weight)

        bounds = problem.design.low, problem.design.high
        start = levenberg_marquardt(
            held, groups, start, *bounds, absolute=absolute, tolerance=1e-5, max_iterations=iterations
        ).parameters
    return start


def _held_residuals(
    problem: Problem, coordinates: Array, points: Array, held_near: Array, weight: float
) -> tuple[Array, Array]:
    """The objective's residuals, with a second row for each held point's distance to its fold."""
    residuals, jacobian = (
        np.stack([free, np.zeros_like(free)], axis=-2) for free in problem.residuals(coordinates, points)
    )
    if (held := np.flatnonzero(np.isfinite(held_near))).size:
        points, ln_y = points[held], held_near[held]
        variables = problem.design.variables(coordinates[:, held], points)
        nudges = np.diag([0] + [_STEP] * len(variables))
        for _ in range(2):
            ln_y = ln_y + np.clip(
                _fold(problem, variables, points, ln_y, nudges[:, :1])[0][0] - ln_y, -0.5, 0.5
            )
        ln_y, distance = _fold(problem, variables, points, ln_y, nudges)
        residual, slope = take(problem.objective, points).residuals(ln_y[0])
        residuals[:, held] = residual, weight * (distance[0] - _MARGIN)
        for row, values in enumerate((slope * ln_y, weight * distance)):
            jacobian[:, row, held] = problem.design.jacobian((values[1:] - values[0]) / _STEP, points)
    return residuals, jacobian


def _fold(
    problem: Problem, variables: Variables, points: Array, near: Array, nudges: Array
) -> tuple[Array, Array]:
    """For each nudge, fit a parabola to find where ln y most exceeds the equation's, and by how much."""
    three = np.tile(nudges, 3)
    three[0] = np.repeat([-_LN_Y_STEP, 0, _LN_Y_STEP], nudges.shape[1])
    lower, here, higher = problem.nudged(variables, points, near, three).reshape(3, -1, len(points))
    room = 1 - (higher - lower) / (2 * _LN_Y_STEP)
    step = room * _LN_Y_STEP**2 / (lower - 2 * here + higher)
    return near + step, near - here + 0.5 * room * step
