"""The global optimum of one parameter, for many systems at once.

Solubility is monotonic in the parameter, so the optimum lies among the values that match single points.
In a dilute solution each ln y is also nearly linear in it, and those lines show cheaply whether the
objective has one minimum. Where it has, Newton's method finds it. Every other case is scanned.
"""

import numpy as np

from scfsol.arrays import Array, take
from scfsol.fitting.groups import Groups
from scfsol.fitting.objectives import Objective
from scfsol.fitting.problem import Problem

_STEP = 1e-7
_NEWTON_ITERATIONS = 8
_SETTLED = 3e-4  # stop when ln y changes less than this; about a hundredth of that error then remains
_DILUTE_FEEDBACK, _DILUTE_MOLE_FRACTION = 0.7, 0.06
_SCAN_NODES = 40
_QUARTERS = np.array([0.25, 0.5, 0.75])[:, None]
_NARROW, _LEVEL = 1e-9, 1e-9  # a bracket's width, and the relative rise of the cost across it


def search_scalar(problem: Problem) -> Array:
    """Find each system's best value of the model's one parameter."""
    best = np.full(len(problem.groups), np.nan) if problem.objective.absolute else _newton(problem)
    if (hard := np.flatnonzero(np.isnan(best))).size:
        best[hard] = _scan(Problem(problem.model, problem.batch.select(hard)[0], problem.objective.name))
    return best


def _newton(problem: Problem) -> Array:
    """Update the parameter and the solubilities together. Give NaN where the optimum may not be global."""
    model, groups, prepared, objective = problem.model, problem.groups, problem.prepared, problem.objective
    (term,) = model.terms
    best, systems = np.full(len(groups), np.nan), np.arange(len(groups))
    value = model.starts(problem.batch.conditions)[0][term.variable][groups.starts]
    ln_y = objective.ln_measured
    for iteration in range(_NEWTON_ITERATIONS):
        y, at_points = np.exp(ln_y), groups.spread(value)
        equation, moved = (model.equation(prepared, {term.variable: at_points + h}) for h in (0, _STEP))
        here = equation.ln_solubility_at(y)
        # At the start the measured y may be far from the dilute branch, so its feedback means nothing.
        feedback = (equation.ln_solubility_at(y * (1 + _STEP)) - here) / _STEP if iteration else 0 * y
        slope = (moved.ln_solubility_at(y) - here) / _STEP / (1 - feedback)
        line = ln_y + (here - ln_y) / (1 - feedback)
        step = _minimise_on_lines(groups, objective, line, slope, from_afar=not iteration)
        before, ln_y, value = ln_y, line + slope * groups.spread(step), value + step

        dilute = np.where((feedback < _DILUTE_FEEDBACK) & (y < _DILUTE_MOLE_FRACTION), 0, np.inf)
        change = groups.sum(dilute) + groups.max(np.abs(ln_y - before) + np.abs(ln_y - line))
        inside = (value > term.low) & (value < term.high)
        done = inside & (change < _SETTLED) & (iteration > 0)
        if done.any():
            part, points = groups.select(np.flatnonzero(done))
            single = _has_one_minimum(part, *take((objective, ln_y, slope), points))
            best[systems[done][single]] = value[done][single]
        going = np.flatnonzero(inside & ~done & np.isfinite(change))
        if not going.size:
            break
        if going.size < len(groups):
            groups, points = groups.select(going)
            prepared, objective, ln_y = take((prepared, objective, ln_y), points)
            systems, value = systems[going], value[going]
    return best


def _minimise_on_lines(
    groups: Groups, objective: Objective, line: Array, slope: Array, from_afar: bool
) -> Array:
    """The step that minimises the objective if each ln y is line + slope × step."""
    step = np.zeros(len(groups))
    if from_afar:  # far from the optimum AVERR is flat, so take a first step on log residuals
        weighted = slope * objective.weight**2
        step = groups.sum(weighted * (objective.ln_measured - line)) / groups.sum(weighted * slope)
    for _ in range(2):
        residuals, by_ln_y = objective.residuals(line + slope * groups.spread(step))
        jacobian = by_ln_y * slope
        curvature = groups.sum(jacobian * jacobian)
        if objective.name != "log":
            curvature = np.maximum(curvature + groups.sum(residuals * jacobian * slope), curvature / 2)
        step = step - groups.sum(residuals * jacobian) / curvature
    return step


def _has_one_minimum(groups: Groups, objective: Objective, ln_y: Array, slope: Array) -> Array:
    """Whether, along these lines, the cost falls towards the present value from both sides."""
    steps = _quantiles(groups, (objective.ln_measured - ln_y) / slope, 7)
    residuals, by_ln_y = objective.residuals(ln_y + slope * groups.spread(steps))
    towards = groups.sum(residuals * by_ln_y * slope) * steps >= -1e-12
    return towards.all(axis=0) & (groups.min(slope) * groups.max(slope) > 0)


def _quantiles(groups: Groups, values: Array, count: int) -> Array:
    """Evenly spaced quantiles of each group, of shape (count, groups)."""
    ordered = values[np.lexsort((values, groups.index))]
    position = np.linspace(0, 1, count)[:, None] * (groups.sizes - 1)
    lower, upper = (ordered[groups.starts + whole(position).astype(int)] for whole in (np.floor, np.ceil))
    return lower + position % 1 * (upper - lower)


def _scan(problem: Problem) -> Array:
    """Scan the whole range, more finely among the matching values, and polish every local minimum."""
    (term,) = problem.model.terms
    span, systems = term.high - term.low, np.arange(len(problem.groups))
    among = _quantiles(problem.groups, _matching_values(problem), _SCAN_NODES // 2)
    among += 1e-4 * span * np.linspace(-1, 1, len(among))[:, None]  # apart, even where the matches coincide
    around = np.linspace(among[0] - 0.02 * span, among[-1] + 0.02 * span, _SCAN_NODES)
    whole = np.linspace(np.full(len(systems), term.low), term.high, _SCAN_NODES)
    grid = np.sort(np.clip(np.vstack([among, around, whole]), term.low, term.high), axis=0)

    costs = _costs(problem, grid, systems)
    before, system = np.nonzero((costs[1:-1] < costs[:-2]) & (costs[1:-1] <= costs[2:]))
    brackets = before + np.arange(3)[:, None], system
    grid[before + 1, system], costs[before + 1, system] = _narrow(
        problem, grid[brackets], costs[brackets], system
    )
    return grid[costs.argmin(axis=0), systems]


def _costs(problem: Problem, values: Array, systems: Array) -> Array:
    """The costs at each row of `values`, which has a column for each of `systems`."""
    return problem.costs(values.reshape(1, -1), np.tile(systems, len(values))).reshape(values.shape)


def _narrow(problem: Problem, values: Array, costs: Array, systems: Array) -> tuple[Array, Array]:
    """The minimum within each bracket of three values, whose middle one is the lowest, and its cost.

    Each round cuts both halves in four, so few are needed even at a kink, or where a fold ends the cost.
    """
    while True:
        rise = np.maximum(costs[0], costs[2]) - costs[1]
        going = np.flatnonzero((values[2] - values[0] > _NARROW) & (rise > _LEVEL * costs[1]))
        if not going.size:
            return values[1], costs[1]
        known = values[:, going]
        new = (known[:2, None] + _QUARTERS * np.diff(known, axis=0)[:, None]).reshape(6, -1)
        order = [0, 3, 4, 5, 1, 6, 7, 8, 2]
        nodes = np.concatenate([known, new])[order]
        found = np.concatenate([costs[:, going], _costs(problem, new, systems[going])])[order]
        brackets = found[1:-1].argmin(axis=0) + np.arange(3)[:, None], np.arange(len(going))
        values[:, going], costs[:, going] = nodes[brackets], found[brackets]


def _matching_values(problem: Problem) -> Array:
    """Estimate the value that reproduces each point, by the secant method with φ at the measured y."""
    (term,), y = problem.model.terms, problem.batch.mole_fraction

    def gap(value: Array) -> Array:
        equation = problem.model.equation(problem.prepared, {term.variable: value})
        return equation.ln_solubility_at(y) - problem.objective.ln_measured

    before = problem.model.starts(problem.batch.conditions)[0][term.variable]
    value, gap_before = before + 0.02 * (term.high - term.low), gap(before)
    for _ in range(3):
        gap_here = gap(value)
        step = np.nan_to_num(gap_here * (value - before) / (gap_before - gap_here), posinf=0, neginf=0)
        before, gap_before, value = value, gap_here, np.clip(value + step, term.low, term.high)
    return value
