"""The best of several Levenberg-Marquardt runs, for models with more than one parameter."""

from functools import partial

import numpy as np

from scfsol.arrays import Array
from scfsol.fitting.problem import Problem
from scfsol.fitting.search.folds import NEAR_FOLD, slide_along_folds
from scfsol.fitting.search.least_squares import Minimum, Residuals, levenberg_marquardt
from scfsol.fitting.terms import Variables

# Where the start leaves a point with no dilute root, aim this much lower in ln y and try again.
_RETREATS = (0.2, 0.6, 1.5, 4.0, 10.0, 25.0)
# Near a fold a run would creep on for ever. It stops when 20 iterations gain less than this share.
_STALL = 1e-3
_FIRST_ITERATIONS = 20
_BARRIERS = (0.5, 0.05, 0.005)


def search_many(problem: Problem, nested_optima: list[Variables]) -> Minimum:
    """Find each system's best minimum. The nested models' optima are among the starts, so it is no worse."""
    design, count = problem.design, len(problem.groups)
    starts = [design.coordinates(start) for start in problem.model.starts(problem.batch.conditions)]
    systems = np.tile(np.arange(count), len(starts))
    pilot = _run(problem, problem.shortcut_residuals, np.hstack(starts), systems, tolerance=1e-7)
    if problem.is_plain_least_squares:
        return pilot

    costs = pilot.cost.reshape(len(starts), count)
    repeats = [np.isclose(costs[:i], costs[i], rtol=1e-4, atol=0).any(axis=0) for i in range(len(starts))]
    distinct = ~np.concatenate(repeats)
    coordinates, systems = pilot.parameters[:, distinct], systems[distinct]
    stuck = np.arange(len(systems))
    for shift in _RETREATS:
        stuck = stuck[np.isinf(problem.costs(coordinates[:, stuck], systems[stuck]))]
        if not stuck.size:
            break
        lowered = partial(problem.shortcut_residuals, shift=shift)
        coordinates[:, stuck] = _run(problem, lowered, coordinates[:, stuck], systems[stuck], 1e-4).parameters

    coordinates = np.hstack([coordinates, *(design.coordinates(optimum) for optimum in nested_optima)])
    systems = np.concatenate([systems, np.tile(np.arange(count), len(nested_optima))])
    found = _polish(problem, coordinates, systems)
    order = np.lexsort((found.cost, systems))
    best = order[np.searchsorted(systems[order], np.arange(count))]
    # A run that was still creeping counts as converged when another settled at the same cost.
    settled = found.converged & (found.cost <= found.cost[best][systems] * (1 + 1e-3))
    converged = np.bincount(systems, settled, count) > 0
    coordinates, cost = found.parameters[:, best], found.cost[best]
    if (jammed := np.flatnonzero(_at_fold(problem, coordinates, np.arange(count)))).size:
        slid = slide_along_folds(problem, coordinates[:, jammed], jammed)
        last = _run(problem, problem.residuals, slid, jammed, 1e-4, problem.objective.absolute, 10)
        better = last.cost < (1 - _STALL) * cost[jammed]
        coordinates[:, jammed[better]], cost[jammed[better]] = last.parameters[:, better], last.cost[better]
    return Minimum(coordinates, cost, converged)


def _at_fold(problem: Problem, coordinates: Array, systems: Array) -> Array:
    groups, points = problem.groups.select(systems)
    return groups.max(problem.linearised(groups.spread(coordinates), points)[-1]) > NEAR_FOLD


def _polish(problem: Problem, start: Array, systems: Array) -> Minimum:
    """Minimise the real objective. If a run jams against a fold, a fading barrier leads it along the edge."""
    absolute = problem.objective.absolute
    tolerance = 1e-6 if absolute else 1e-8
    found = _run(problem, problem.residuals, start, systems, tolerance, absolute, _FIRST_ITERATIONS)
    at_fold = _at_fold(problem, found.parameters, systems)
    again = np.flatnonzero((at_fold | ~found.converged) & np.isfinite(found.cost))
    if not again.size:
        return found
    led, jammed = found.parameters.copy(), again[at_fold[again]]
    for strength in _BARRIERS if jammed.size else ():
        barred = partial(problem.barred_residuals, strength=strength)
        led[:, jammed] = _run(problem, barred, led[:, jammed], systems[jammed], 1e-5, False, 30).parameters
    second = _run(problem, problem.residuals, led[:, again], systems[again], tolerance, absolute)
    better = second.cost < found.cost[again]
    found.parameters[:, again[better]], found.cost[again[better]] = (
        second.parameters[:, better],
        second.cost[better],
    )
    found.converged[again] |= second.converged
    return found


def _run(
    problem: Problem,
    residuals: Residuals,
    start: Array,
    systems: Array,
    tolerance: float,
    absolute: bool = False,
    max_iterations: int = 200,
) -> Minimum:
    groups, points = problem.groups.select(systems)
    return levenberg_marquardt(
        lambda coordinates, chosen: residuals(coordinates, points[chosen]),
        groups,
        start,
        problem.design.low,
        problem.design.high,
        absolute=absolute,
        stall=_STALL,
        max_iterations=max_iterations,
        tolerance=1e-14 if problem.is_plain_least_squares else tolerance,
    )
