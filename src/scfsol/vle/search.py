"""Fit a VLE model to many isotherms under several objectives, from several starts, all at once."""

from typing import NamedTuple

import numpy as np

from scfsol.arrays import Array, take
from scfsol.equilibrium.bubble import is_stable_liquid, logit
from scfsol.fitting.groups import Groups
from scfsol.fitting.search.least_squares import Minimum, levenberg_marquardt
from scfsol.vle.model import VleModel
from scfsol.vle.objectives import PENALTY, Evaluation, Points, bubble_points, explicit, implicit

MAX_UNSOLVED_SHARE = 0.25  # of an isotherm's points, in a fit that is of any use
SPIKE_HANDICAP = 10.0  # a minimum with a spike must be this many times lower than one without

# Every start gets some steps, and only the best go on. Each round has its iterations, its tolerance,
# the most survivors, and the most that a survivor's cost may be over the best's.
_ROUNDS = ((20, 1e-3, 3, 4.0), (300, 1e-7, 1, 1.0))
_STALL = 2e-3  # a run ends when twenty iterations gain less than this share of its cost
_RECOVERY = (25, 1e-4)  # iterations and tolerance
_SLOPING = 1e-5  # the share of the objective that moving one parameter promises to gain
_SEEDS = 2  # the optima of f1 and f2, which are the last starts of the other objectives
_SAME_MINIMUM = 0.1  # in every parameter
_LEANER = np.linspace(-10, 0, 21)[:, None]  # shifts of the liquid's logit
_POINTS_IN_MEMORY = 30_000  # before they are multiplied by the starts
_POINTS_IN_CACHE = 4_000


class Fits(NamedTuple):
    """Each field ends in the axes (objectives, isotherms), or within a search in (problems,)."""

    parameters: Array
    value: Array  # of the objective
    converged: Array
    evaluations: Array  # of one phase's fugacity coefficients at one point, over all starts


def fit_isotherms(model: VleModel, points: Points, isotherms: Groups, wanted: Array, has_y: Array) -> Fits:
    """Fit where `wanted`, (5 objectives, isotherms), is set. An isotherm's points are in order of rising x1.

    f1 and f2 need no bubble points, so they find minima that a search from unsolved points cannot. Their
    optima are starts for the other objectives. They are fitted wherever `has_y`, wanted or not, so that no
    fit depends on which others were asked for.
    """
    fits = Fits(
        np.full((len(model.parameter_names), *wanted.shape), np.nan),
        np.full(wanted.shape, np.nan),
        np.zeros(wanted.shape, bool),
        np.zeros(wanted.shape, int),
    )
    fixed = model.starts(take(points.pure, isotherms.starts))

    def search(objectives: Array, chosen: Array, starts: Array) -> None:
        for chunk in Groups(isotherms.sizes[chosen]).chunks(_POINTS_IN_MEMORY) if chosen.size else ():
            objective, isotherm = objectives[chunk], chosen[chunk]
            part, rows = isotherms.select(isotherm)
            found = _Search(model, take(points, rows), part, part.spread(objective)).run(starts[:, chunk])
            for whole, own in zip(fits, found, strict=True):
                whole[..., objective - 1, isotherm] = own

    objectives, chosen = np.nonzero((wanted[:2] | wanted[2:].any(axis=0)) & has_y)
    search(objectives + 1, chosen, fixed[:, chosen])
    objectives, chosen = np.nonzero(wanted[2:])
    starts, seeds = fixed[:, chosen], fits.parameters[:, :_SEEDS, chosen].swapaxes(1, 2)
    # f4 and f5 weigh y much as f1 does, so with its optimum they need only half of the fixed starts.
    starts[:, objectives > 0, fixed.shape[2] // 2 :] = np.nan
    search(objectives + 3, chosen, np.concatenate([starts, seeds], axis=2))
    return fits


class _Search:
    """Problems whose objectives are all implicit (f1 and f2) or all explicit (f3 to f5)."""

    def __init__(self, model: VleModel, points: Points, problems: Groups, objective: Array) -> None:
        self.model, self.points, self.problems, self.objective = model, points, problems, objective
        self.is_implicit = objective[0] <= 2
        self.evaluations = np.zeros(len(objective), dtype=int)

    def run(self, starts: Array) -> Fits:
        """`starts` is (parameters, problems, starts), and NaN where a problem has fewer."""
        parameters, value, converged, merit = self._descend(np.arange(len(self.problems)), starts)
        # Rounding decides where a stuck search ends, and a new start from nearby often gets further.
        if (stuck := np.flatnonzero(self._is_stuck(parameters, value))).size:
            again = self._descend(stuck, parameters[:, stuck, None] + self.model.nudges[:, None])
            better = again[-1] < merit[stuck]
            parameters[:, stuck[better]], value[stuck[better]] = again[0][:, better], again[1][better]
            converged[stuck[better]] |= again[2][better]
        found = parameters, value, converged
        if not self.is_implicit:
            for seed in np.moveaxis(starts[..., -_SEEDS:], -1, 0):
                self._recover(seed, *found)
        return Fits(*found, self.problems.sum(self.evaluations))

    def _descend(self, problems: Array, starts: Array) -> tuple[Array, Array, Array, Array]:
        """Find each problem's best minimum. Return its parameters, value, convergence and merit."""
        candidates, alive = starts.copy(), ~np.isnan(starts[0])
        each, converged = np.arange(len(alive)), np.zeros_like(alive)
        for iterations, tolerance, survivors, reach in _ROUNDS:
            owner = problems[np.nonzero(alive)[0]]
            minimum = self._minimise(owner, candidates[:, alive], iterations, tolerance)
            candidates[:, alive], converged[alive] = minimum.parameters, minimum.converged
            handicap = self._handicap(owner, minimum.parameters)
            # The best has the least reported objective (merit). The others go by the search's cost (promise).
            value, promise, merit = np.full((3, *alive.shape), np.inf)
            promise[alive] = handicap * minimum.cost
            if self.is_implicit:
                value[alive] = minimum.cost
                promise = merit = self._penalised(problems, candidates, promise)
            else:
                value[alive] = self._reported(owner, minimum.parameters, thorough=survivors == 1)
                merit[alive] = handicap * value[alive]
            best = np.where(np.isfinite(merit).any(axis=1), merit.argmin(axis=1), alive.argmax(axis=1))
            alive = _survivors(candidates, best, promise, survivors, reach)
        return candidates[:, each, best], value[each, best], converged[each, best], merit[each, best]

    def _is_stuck(self, parameters: Array, value: Array) -> Array:
        """Whether each search ended against the edge of the solvable parameters, and not on level ground."""
        runs, (low, high) = self.problems, self.model.bounds
        r, jacobian, *_ = self._evaluate(runs.spread(parameters), np.arange(len(self.objective)))
        jacobian = np.nan_to_num(jacobian) * runs.spread((parameters > low) & (parameters < high))[:, None]
        with np.errstate(all="ignore"):
            gains = runs.sum((jacobian * r).sum(axis=1)) ** 2 / runs.sum((jacobian * jacobian).sum(axis=1))
        return (gains > _SLOPING * value + 1e-12).any(axis=0) | (value >= PENALTY**2)

    def _recover(self, seed: Array, parameters: Array, value: Array, converged: Array) -> None:
        """Search again, in place, where a seed beats the result.

        Next to a critical point the search's quick solver can miss bubble points that the thorough one finds.
        """
        owner = np.flatnonzero(~np.isnan(seed[0]))
        if owner.size:
            found = self._reported(owner, seed[:, owner], thorough=True)
            missed = found < self._reported(owner, seed[:, owner], thorough=False)
            owner = owner[missed & (found < value[owner])]
        if owner.size:
            again = self._minimise(owner, seed[:, owner], *_RECOVERY, thorough=True)
            reached = self._reported(owner, again.parameters, thorough=True)
            better = self._handicap(owner, again.parameters) * reached < value[owner]
            for whole, own in (
                (parameters, again.parameters),
                (value, reached),
                (converged, again.converged),
            ):
                whole[..., owner[better]] = own[..., better]

    def _handicap(self, owner: Array, parameters: Array) -> Array:
        leanest = take(self.points, self.problems.starts[owner])
        return np.where(has_spike(self.model, leanest, parameters), SPIKE_HANDICAP, 1.0)

    def _minimise(
        self, owner: Array, starts: Array, iterations: int, tolerance: float, **options: bool
    ) -> Minimum:
        runs, rows = self.problems.select(owner)
        return levenberg_marquardt(
            lambda parameters, active: self._evaluate(parameters, rows[active], **options)[:2],
            runs,
            starts,
            *self.model.bounds,
            tolerance=tolerance,
            max_iterations=iterations,
            stall=_STALL,
        )

    def _evaluate(self, parameters: Array, rows: Array, **options: bool) -> Evaluation:
        function, pieces = implicit if self.is_implicit else explicit, []
        for start in range(0, len(rows), _POINTS_IN_CACHE):
            piece = slice(start, start + _POINTS_IN_CACHE)
            points, objective = take((self.points, self.objective), rows[piece])
            pieces.append(function(self.model, points, objective, parameters[:, piece], **options))
        whole = Evaluation(*(np.concatenate(field, axis=-1) for field in zip(*pieces, strict=True)))
        np.add.at(self.evaluations, rows, whole.evaluations)
        return whole

    def _reported(self, owner: Array, parameters: Array, *, thorough: bool) -> Array:
        """The objective as reported, with the full penalty for a point beyond the critical point."""
        runs, rows = self.problems.select(owner)
        return runs.sum(self._evaluate(runs.spread(parameters), rows, thorough=thorough).cost)

    def _penalised(self, problems: Array, candidates: Array, cost: Array) -> Array:
        """f1 and f2 solve for no bubble point, so their lowest minimum may be a model that lacks them.

        If so, add a penalty that ranks the candidates without bubble points behind those with them.
        """
        everyone, cost = np.arange(len(cost)), cost.copy()
        doubted = self._unusable(problems, candidates[:, everyone, cost.argmin(axis=1)])
        rivals = doubted[:, None] & np.isfinite(cost)
        if rivals.any():
            cost[rivals] += PENALTY**2 * self._unusable(
                problems[np.nonzero(rivals)[0]], candidates[:, rivals]
            )
        return cost

    def _unusable(self, owner: Array, parameters: Array) -> Array:
        runs, rows = self.problems.select(owner)
        found = bubble_points(self.model, take(self.points, rows), runs.spread(parameters))
        np.add.at(self.evaluations, rows, found.evaluations)
        return runs.mean(1.0 - found.is_bubble) > MAX_UNSOLVED_SHARE


def has_spike(model: VleModel, leanest: Points, parameters: Array) -> Array:
    """Whether a large τ21 makes the liquid split in two, at less of the light compound than was measured.

    Such a model improves its fit by a spike in the excess energy, at compositions that nobody measured.
    """
    spiked = model.is_steep(parameters)
    if (steep := np.flatnonzero(spiked)).size:
        points = take(leanest, steep)
        binary = model.binary(points.pure, parameters[:, steep])
        spiked[steep] = ~is_stable_liquid(binary, logit(points.x1) + _LEANER, points.ln_pressure).all(axis=0)
    return spiked


def _survivors(candidates: Array, best: Array, cost: Array, count: int, reach: float) -> Array:
    """Which candidates go on: the best, and then those of least cost that lie in other minima."""
    everyone, alive = np.arange(len(best)), np.zeros(cost.shape, dtype=bool)
    alive[everyone, best] = True
    cost = np.where(cost <= reach * cost[everyone, best, None], cost, np.inf)
    for _ in range(count - 1):
        same = np.abs(candidates - candidates[:, everyone, best, None]).max(axis=0) < _SAME_MINIMUM
        cost = np.where(same, np.inf, cost)
        best = cost.argmin(axis=1)
        alive[everyone, best] |= np.isfinite(cost[everyone, best])
    return alive
