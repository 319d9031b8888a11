"""The covariance of fitted parameters, from the Jacobian at the optimum."""

from typing import NamedTuple

import numpy as np

from scfsol.arrays import Array
from scfsol.fitting.groups import Groups
from scfsol.fitting.problem import Problem

_SINGULAR = 1e-12  # finite differences cannot resolve a smaller eigenvalue of JᵀJ, scaled to a unit diagonal
_FOLD = 0.95  # at a feedback of 1 the dilute branch ends


class Optimum(NamedTuple):
    """What is known about each system's fit at its best parameters."""

    ln_y: Array  # at each point
    cost: Array
    covariance: Array
    identified: Array  # whether the data determine every free parameter
    at_fold: Array


def diagnose_optimum(problem: Problem, coordinates: Array) -> Optimum:
    groups, free = problem.groups, problem.design.free
    at_points = groups.spread(coordinates), np.arange(groups.sizes.sum())
    ln_y, residuals, direct, feedback = problem.linearised(*at_points)
    at_fold = groups.max(feedback) > _FOLD
    if problem.is_plain_least_squares:
        residuals, jacobian = problem.shortcut_residuals(*at_points)
    else:
        # At a fold one point's slope is infinite, which would make the standard errors zero.
        jacobian = direct / (1 - np.where(groups.spread(at_fold), 0, feedback))
    spread, identified = covariance(groups, residuals, jacobian, free)
    if not identified.all():
        # AVERR may almost ignore some points. Log residuals show what the data themselves can determine.
        identified |= covariance(groups, *problem.shortcut_residuals(*at_points), free)[1]
    return Optimum(ln_y, problem.objective.cost(groups, residuals), spread, identified, at_fold)


def covariance(groups: Groups, residuals: Array, jacobian: Array, free: Array) -> tuple[Array, Array]:
    """s²·(JᵀJ)⁻¹ for each group, and whether the data determine every free parameter."""
    normal = np.nan_to_num(groups.gram(jacobian), posinf=0, neginf=0)
    diagonal = np.arange(len(jacobian))
    size = np.sqrt(normal[:, diagonal, diagonal])
    effective = ((size > 0) | ~free.T).all(axis=1)
    size = np.where(size > 0, size, np.inf)
    scale = size[:, :, None] * size[:, None, :]
    scaled = normal / scale
    scaled[:, diagonal, diagonal] = 1
    eigenvalues, vectors = np.linalg.eigh(scaled)
    inverse = (vectors / np.maximum(eigenvalues, _SINGULAR)[:, None, :]) @ vectors.transpose(0, 2, 1)
    variance = groups.sum(residuals * residuals) / (groups.sizes - free.sum(axis=0))
    return variance[:, None, None] * inverse / scale, effective & (eigenvalues[:, 0] > _SINGULAR)
