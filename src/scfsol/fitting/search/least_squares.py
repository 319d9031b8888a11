"""Levenberg-Marquardt for many small problems at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from scfsol.arrays import Array
from scfsol.fitting.groups import Groups

# Given the parameters at each point, (p, n), and those points' indices, (n,), return the residuals,
# (n,) or (m, n), and their Jacobian, (p, n) or (p, m, n). A NaN residual rules the parameters out.
Residuals = Callable[[Array, Array], tuple[Array, Array]]

_REWEIGHTINGS = 12


class Minimum(NamedTuple):
    parameters: Array  # (p, groups)
    cost: Array  # infinite where even the start was ruled out
    converged: Array
    evaluations: Array


def levenberg_marquardt(
    residuals: Residuals,
    groups: Groups,
    start: Array,
    low: Array | float = -np.inf,
    high: Array | float = np.inf,
    *,
    absolute: bool = False,
    tolerance: float = 1e-9,
    max_iterations: int = 200,
    stall: float = 0.0,
) -> Minimum:
    """Minimise each group's Σr², or Σ|r| if `absolute`, from `start` of shape (p, groups), within bounds.

    Only steps that lower the cost are taken. A parameter whose Jacobian is zero stays where it is.
    A run also ends when 20 iterations together gain less than `stall` times the cost.
    """
    low, high = np.broadcast_to(low, start.shape), np.broadcast_to(high, start.shape)
    theta = np.clip(start, low, high)

    def evaluate(parameters: Array, part: Groups, points: Array) -> tuple[Array, Array, Array]:
        r, jacobian = residuals(part.spread(parameters), points)
        r = np.atleast_2d(r)
        jacobian = np.where(np.isfinite(jacobian), jacobian, 0).reshape(len(parameters), *r.shape)
        cost = part.sum((np.abs(r) if absolute else r * r).sum(axis=0))
        return r, jacobian, np.where(np.isnan(cost), np.inf, cost)

    with np.errstate(all="ignore"):
        r, jacobian, cost = evaluate(theta, groups, np.arange(groups.sizes.sum()))
        evaluations = np.ones(len(groups), dtype=int)
        converged = np.zeros(len(groups), dtype=bool)
        damping, growth = np.full(len(groups), 1e-5), np.full(len(groups), 4.0)
        scale = np.zeros_like(theta)
        smoothing = cost / groups.sizes
        active = np.flatnonzero(np.isfinite(cost))
        earlier_cost = cost.copy()
        for iteration in range(1, max_iterations + 1):
            if not active.size:
                break
            part, points = groups.select(active)
            here, r_here, slopes = theta[:, active], r[:, points], jacobian[..., points]
            # Forgetting the largest scale slowly keeps a parameter damped while its effect fades.
            scale[:, active] = np.maximum(0.5 * scale[:, active], part.sum((slopes * slopes).sum(axis=1)))
            downhill = -part.sum((slopes * (np.sign(r_here) if absolute else r_here)).sum(axis=1))
            pinned = ((here <= low[:, active]) & (downhill < 0)) | (
                (here >= high[:, active]) & (downhill > 0)
            )
            slopes = slopes * part.spread(~pinned)[:, None]
            penalty = damping[active] * scale[:, active]
            if absolute:
                penalty = penalty / np.maximum(cost[active] / part.sizes, 1e-12)
                step = _absolute_step(part, r_here, slopes, penalty, smoothing[active])
            else:
                step = _weighted_step(part, r_here, slopes, penalty, 1.0)
            trial = np.clip(here + step, low[:, active], high[:, active])
            change = (slopes * part.spread(trial - here)[:, None]).sum(axis=0)
            linear = np.abs(r_here + change) if absolute else (r_here + change) ** 2
            promised = cost[active] - part.sum(linear.sum(axis=0))

            r_trial, slopes_trial, cost_trial = evaluate(trial, part, points)
            evaluations[active] += 1
            gain = cost[active] - cost_trial
            better = gain > 0
            moved = part.spread(better)
            theta[:, active[better]], cost[active[better]] = trial[:, better], cost_trial[better]
            r[:, points[moved]], jacobian[..., points[moved]] = r_trial[:, moved], slopes_trial[..., moved]

            quality = np.clip(np.nan_to_num(gain / promised), 0, 1)
            factor = np.where(better, np.maximum(0.1, 1 - (2 * quality - 1) ** 3), growth[active])
            damping[active] = np.maximum(damping[active] * factor, 1e-14)
            growth[active] = np.where(better, 4.0, 2 * growth[active])
            smoothing[active] = 0.3 * part.mean(np.abs(change).sum(axis=0))
            negligible = tolerance * cost[active] + (1e-10 if absolute else 1e-20)
            done = ((np.abs(gain) <= negligible) & (np.abs(promised) <= negligible)) | (
                damping[active] > 1e10
            )
            if iteration % 20 == 0:
                done |= (earlier_cost - cost < stall * cost)[active]
                earlier_cost = cost.copy()
            converged[active[done]] = True
            active = active[~done]
    return Minimum(theta, cost, converged, evaluations)


def _weighted_step(groups: Groups, r: Array, jacobian: Array, penalty: Array, weight: Array | float) -> Array:
    """The step that minimises Σ weight·(r + J·step)² + Σ penalty·step²."""
    root = np.sqrt(weight)
    columns = jacobian * root
    normal = sum(groups.gram(columns[:, k]) for k in range(len(r)))
    gradient = groups.sum((columns * (root * r)).sum(axis=1)).T
    diagonal = np.arange(len(jacobian))
    size = np.sqrt(normal[:, diagonal, diagonal] + penalty.T)  # type: ignore[index]
    usable = np.isfinite(size) & (size > 0)
    size = np.where(usable, size, np.inf)
    scaled = np.nan_to_num(normal / size[:, :, None] / size[:, None, :])
    scaled[:, diagonal, diagonal] = 1 + 1e-14  # never singular, so that one group cannot stop the batch
    step = np.linalg.solve(scaled, np.nan_to_num(gradient / size)[..., None])[..., 0]
    return -(step / size).T


def _absolute_step(groups: Groups, r: Array, jacobian: Array, penalty: Array, smoothing: Array) -> Array:
    """The step that minimises Σ|r + J·step|, by reweighting, which needs no new model evaluations."""
    floor, linear = groups.spread(smoothing), r
    for _ in range(_REWEIGHTINGS):
        step = _weighted_step(groups, r, jacobian, penalty, 1 / np.maximum(np.abs(linear), floor + 1e-11))
        linear = r + (jacobian * groups.spread(step)[:, None]).sum(axis=0)
        floor = 0.5 * floor
    return step
