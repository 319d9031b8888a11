"""The five objective functions of López, Trejos and Cardona (2006), equations 16 to 20."""

from typing import NamedTuple

import numpy as np

from scfsol.arrays import Array
from scfsol.equilibrium.bubble import (
    DIFFERENCE,
    Saturation,
    fractions,
    ln_k_values,
    logit,
    sensitivities,
    solve_bubble,
)
from scfsol.thermo.cubics import Pure
from scfsol.vle.model import VleModel

OBJECTIVES = {
    "f1": "ln K at the measured P, x and y",
    "f2": "y − K·x at the measured P, x and y",
    "f3": "the bubble pressure",
    "f4": "the bubble point's vapour",
    "f5": "the bubble pressure and vapour",
}

# An unsolved point's residuals have this value, and no others may exceed it, so losing a point never pays.
PENALTY = 10.0
# A penalty has no slope. So the search follows the dew branch past the critical point, and an extra
# residual, which the reported objective leaves out, pushes the critical point back beyond the measurement.
_CRITICAL_MARGIN = 0.02
_PUSH = 10.0


class Points(NamedTuple):
    """Measurements of mixtures, with component 1 the lighter."""

    pure: Pure
    ln_pressure: Array  # P in Pa
    x1: Array
    y1: Array  # NaN where it was not measured


class Evaluation(NamedTuple):
    residuals: Array  # (terms, points): what the search minimises
    jacobian: Array  # (parameters, terms, points)
    cost: Array  # each point's share of the objective
    evaluations: Array  # how many times one phase's fugacity coefficients were computed


def bubble_points(model: VleModel, points: Points, parameters: Array, *, thorough: bool = True) -> Saturation:
    """The model's bubble point at each measured T and x."""
    guess = np.where((points.y1 > 0) & (points.y1 < 1), logit(points.y1), np.nan)
    return solve_bubble(
        model.binary(points.pure, parameters), logit(points.x1), points.ln_pressure, guess, thorough=thorough
    )


def implicit(model: VleModel, points: Points, objective: Array, parameters: Array) -> Evaluation:
    """f1 or f2, as `objective` (1 or 2) says at each point."""
    x, y = np.array([points.x1, 1 - points.x1]), np.array([points.y1, 1 - points.y1])
    state = logit(points.x1), points.ln_pressure, logit(points.y1)
    ln_k = np.array([ln_k_values(binary, *state) for binary in model.varied(points.pure, parameters)])
    with np.errstate(all="ignore"):
        values = np.where(objective == 1, ln_k - np.log(y / x), y - np.exp(ln_k) * x)
        slopes = (values[1:] - values[0]) / DIFFERENCE
    residuals, slopes = _capped(values[0], slopes, np.where(objective == 1, y > 0, y >= 0))
    return Evaluation(residuals, slopes, (residuals**2).sum(axis=0), np.full(len(objective), 2 * len(values)))


def explicit(
    model: VleModel, points: Points, objective: Array, parameters: Array, *, thorough: bool = False
) -> Evaluation:
    """f3, f4 or f5, as `objective` (3, 4 or 5) says at each point."""
    found = bubble_points(model, points, parameters, thorough=thorough)
    by_pressure, by_logit, by_separation = sensitivities(
        model.varied(points.pure, parameters), logit(points.x1), found
    )
    y = np.array([points.y1, 1 - points.y1])
    used = np.array([objective != 4, *((objective != 3) & (y > 0))])
    push = _PUSH * np.where(objective == 3, 1, 5) * ~(found.separation > _CRITICAL_MARGIN)
    with np.errstate(all="ignore"):
        y1, y2 = fractions(found.vapour_logit)
        ratio, by_y1 = np.exp(found.ln_pressure - points.ln_pressure), y1 * y2 * by_logit
        values = [1 - ratio, 1 - y1 / y[0], 1 - y2 / y[1], push * (_CRITICAL_MARGIN - found.separation)]
        slopes = [-ratio * by_pressure, -by_y1 / y[0], by_y1 / y[1], -push * by_separation]
    residuals, jacobian = _capped(
        np.array(values), np.stack(slopes, axis=1), np.array([*used, used.any(axis=0)])
    )
    cost = np.where(found.is_bubble, residuals[:3] ** 2, used * PENALTY**2).sum(axis=0)
    return Evaluation(residuals, jacobian, cost, found.evaluations + 2 * (len(parameters) + 1))


def _capped(values: Array, slopes: Array, used: Array) -> tuple[Array, Array]:
    """Limit the residuals to PENALTY. Those not `used`, such as one that divides by y = 0, become zero."""
    within = np.abs(values) < PENALTY
    return np.where(used, np.where(within, values, PENALTY), 0), np.where(used & within, slopes, 0)
