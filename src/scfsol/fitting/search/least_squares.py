"""Levenberg-Marquardt for many small problems at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from scfsol.arrays import Array, take
from scfsol.fitting.groups import Groups

# Given the parameters at each point, (p, n), and those points' indices, (n,), return the residuals,
# (n,) or (m, n), and their Jacobian, (p, n) or (p, m, n). A NaN residual rules the parameters out.
Residuals = Callable[[Array, Array], tuple[Array, Array]]

_REWEIGHTINGS = 12


class Minimum(NamedTuple):
    parameters: Array  # (p, groups)
    cost: Array  # infinite where even the start was ruled out
    converged: Array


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
    size, count = np.abs if absolute else np.square, len(groups)

    def evaluate(parameters: Array, part: Groups, points: Array) -> tuple[Array, Array, Array]:
        r, jacobian = residuals(part.spread(parameters), points)
        r = r.reshape(-1, len(points))
        jacobian = np.where(np.isfinite(jacobian), jacobian, 0).reshape(len(parameters), *r.shape)
        return r, jacobian, np.fmin(part.sum(size(r).sum(axis=0)), np.inf)

    with np.errstate(all="ignore"):
        theta, points = np.clip(start, low, high), np.arange(groups.sizes.sum())
        r, jacobian, cost = evaluate(theta, groups, points)
        found = Minimum(theta.copy(), cost.copy(), np.zeros(count, dtype=bool))
        damping, growth, scale = np.full(count, 1e-5), np.full(count, 4.0), np.zeros_like(theta)
        smoothing, earlier_cost = cost / groups.sizes, cost
        active, done = np.arange(count), np.isinf(cost)
        for iteration in range(1, max_iterations + 1):
            if done.all():
                break
            if done.any():  # from here on, every array holds only the runs that go on
                going = np.flatnonzero(~done)
                groups, kept = groups.select(going)
                points, r, jacobian = take((points, r, jacobian), kept)
                active, theta, low, high, cost = take((active, theta, low, high, cost), going)
                damping, growth, scale, smoothing, earlier_cost = take(
                    (damping, growth, scale, smoothing, earlier_cost), going
                )
            # The scale shrinks only slowly, so a parameter stays damped while its effect fades.
            scale = np.maximum(0.5 * scale, groups.sum((jacobian * jacobian).sum(axis=1)))
            slopes, penalty = jacobian, damping * scale
            if ((theta <= low) | (theta >= high)).any():
                uphill = groups.sum((jacobian * (np.sign(r) if absolute else r)).sum(axis=1))
                pinned = ((theta <= low) & (uphill > 0)) | ((theta >= high) & (uphill < 0))
                slopes = jacobian * groups.spread(~pinned)[:, None]
            if absolute:
                penalty = penalty / np.maximum(cost / groups.sizes, 1e-12)
                step = _absolute_step(groups, r, slopes, penalty, smoothing)
            else:
                step = _step(groups, np.concatenate([slopes, r[None]]), penalty)
            trial = np.minimum(np.maximum(theta + step, low), high)
            change = (slopes * groups.spread(trial - theta)[:, None]).sum(axis=0)
            promised = cost - groups.sum(size(r + change).sum(axis=0))

            r_trial, jacobian_trial, cost_trial = evaluate(trial, groups, points)
            gain = cost - cost_trial
            better = gain > 0
            moved = groups.spread(better)
            theta, cost = np.where(better, trial, theta), np.where(better, cost_trial, cost)
            r, jacobian = np.where(moved, r_trial, r), np.where(moved, jacobian_trial, jacobian)

            quality = np.fmin(np.fmax(gain / promised, 0), 1)
            factor = np.where(better, np.maximum(0.1, 1 - (2 * quality - 1) ** 3), growth)
            damping, growth = np.maximum(damping * factor, 1e-14), np.where(better, 4.0, 2 * growth)
            if absolute:
                smoothing = 0.3 * groups.mean(np.abs(change).sum(axis=0))
            negligible = tolerance * cost + (1e-10 if absolute else 1e-20)
            done = (np.maximum(np.abs(gain), np.abs(promised)) <= negligible) | (damping > 1e10)
            if iteration % 20 == 0:
                done |= earlier_cost - cost < stall * cost
                earlier_cost = cost
            for whole, own in zip(found, (theta, cost, done), strict=True):
                whole[..., active] = own
    return found


def _step(groups: Groups, columns: Array, penalty: Array) -> Array:
    """The step that minimises Σ(r + J·step)² + Σ penalty·step². `columns` holds J, and then r."""
    products = groups.gram(columns)
    # The last term keeps every matrix invertible, so that one group cannot stop the batch.
    diagonal = (products.diagonal(0, 1, 2)[:, :-1] + penalty.T) * (1 + 1e-14) + 1e-300
    unit = diagonal**-0.5
    scaled = products[:, :-1] * unit[:, :, None]
    normal = scaled[:, :, :-1] * unit[:, None, :]
    np.einsum("gii->gi", normal)[:] = 1
    step = np.linalg.solve(normal, scaled[:, :, -1:])[..., 0] * unit
    return np.where(np.isfinite(step), -step, 0).T


def _absolute_step(groups: Groups, r: Array, jacobian: Array, penalty: Array, smoothing: Array) -> Array:
    """The step that minimises Σ|r + J·step|, by reweighting, which needs no new model evaluations."""
    floor, linear, columns = groups.spread(smoothing), r, np.concatenate([jacobian, r[None]])
    for _ in range(_REWEIGHTINGS):
        step = _step(groups, columns / np.sqrt(np.maximum(np.abs(linear), floor + 1e-11)), penalty)
        linear = r + (jacobian * groups.spread(step)[:, None]).sum(axis=0)
        floor = 0.5 * floor
    return step
