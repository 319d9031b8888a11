"""An equation that is not linear in its constants, and the search for them, which needs no starting values.

Most such equations are linear in some constants once the others are set, either in ln y or as they were
written. Those constants are solved for at every step (variable projection). That leaves few to guess, and
straightens the valleys of the objective. The others start from seeded draws over many powers of ten.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from scfsol.arrays import Array, take
from scfsol.fitting.batch import Batch
from scfsol.fitting.conditions import Conditions
from scfsol.fitting.groups import Groups
from scfsol.fitting.model import Fitter
from scfsol.fitting.objectives import Objective, relative_weights
from scfsol.fitting.search.least_squares import levenberg_marquardt
from scfsol.fitting.term_model import TermFit
from scfsol.fitting.terms import Term, Variables
from scfsol.fitting.uncertainty import covariance
from scfsol.models.empirical.expressions import Expression, Operation, apply, evaluate, is_linear
from scfsol.models.empirical.model import Correlation, MoleFraction, MoleRatio, too_few_points, without_drift

# For each system and scale: how many starts are drawn, how many get a short search, and how many a full one.
_DRAWS, _KEPT, _POLISHED = 256, 10, 2
_POWERS_OF_TEN = (-5, 4)
_COMPLEX_STEP = 1e-100  # an imaginary step gives exact slopes, whatever a constant's size
_CHUNK_POINTS = 100_000
_ROUNDS = 5  # the full search is restarted with fresh damping, which helps it along a curved valley


class NonlinearCorrelation(Correlation):
    """It never drops a term. Its constants may be of any size, so it has a search of its own."""

    linear = False

    def __init__(self, name: str, text: str, **details: Any) -> None:
        super().__init__(name, text, **details)
        self.drops_terms = False
        self.terms = tuple(Term(term.name, term.name, term.unit) for term in self.terms)

    def prepare(self, conditions: Conditions) -> Any:
        return self.values_at(conditions), self.conversion(conditions)

    def equation(self, prepared: Any, variables: Variables) -> MoleFraction | MoleRatio:
        values, conversion = prepared
        ln_solved = evaluate(self.ln_solved, values | variables) + conversion
        return self.response(np.where(np.isfinite(ln_solved), ln_solved, np.nan))

    def reasons_not_to_fit(self, batch: Batch) -> dict[str, Array]:
        return {"too_few_points": too_few_points(batch, len(self.terms))}  # the rest show after the search

    def fit(self, fitter: Fitter, objective: str) -> TermFit:
        result = TermFit.blank(self, objective, fitter.batch, fitter.priors_for(self))
        status = self.missing_inputs(fitter.batch)
        result.status = fitter.batch.systems.spread(status)
        if (status == "ok").any():
            self._fill_in(result, *fitter.batch.select(np.flatnonzero(status == "ok")))
        result.reject_unphysical()
        result.values[:, ~result.ok] = result.covariance[~result.ok] = np.nan
        result.objective_value[~result.ok] = np.nan
        return result

    def _fill_in(self, result: TermFit, part: Batch, isotherms: Array, points: Array) -> None:
        """Fit the systems of `part`, which has these isotherms and points of the result's batch."""
        search, groups, systems = _Search(self, part, result.objective), part.system_points, part.systems
        values, cost, converged = search.best()
        free, at_points = np.ones(values.shape, dtype=bool), groups.spread(values)
        covariances, _ = covariance(groups, *search.residuals(at_points), free)
        steady = _Search(self, without_drift(part), "log")
        _, identified = covariance(groups, *steady.residuals(at_points), free)
        status = np.select(
            [np.isinf(cost), ~identified, ~converged],
            ["undefined_equation", "unidentifiable", "not_converged"],
            "ok",
        )
        result.status[isotherms] = status[systems.index]
        result.values[:, isotherms] = values[:, systems.index]
        result.covariance[isotherms] = covariances[systems.index]
        result.objective_value[isotherms] = search.objective.percent(groups, cost)[systems.index]
        accepted = np.where(status == "ok", values, np.nan)
        result.fitted[points] = self.solubility(part.conditions, groups.spread(accepted))


class _Scale(NamedTuple):
    """One way to write the equation, as `expression = target`. The weights turn its errors into ln y's."""

    expression: Expression
    target: Array
    weight: Array


class _Search:
    """A constant that stands alone in a logarithm, as a does in y = a*rho^k, is searched for as ln a."""

    def __init__(self, model: Correlation, batch: Batch, objective: str) -> None:
        self.model, self.names, self.groups = model, model.parameter_names, batch.system_points
        self.objective, self.values = Objective.on(objective, batch), model.values_at(batch.conditions)
        self.conversion, y = model.conversion(batch.conditions), batch.mole_fraction
        # What the equation must give for ln y or ln S.
        self.target = np.log(y) - model.response(np.zeros_like(y)).ln_solubility_at(y) - self.conversion
        self.weight = relative_weights(batch)
        self.in_logarithm = np.array([_contains(model.ln_solved, apply("ln", name)) for name in self.names])

    def residuals(self, constants: Array, points: Array | None = None) -> tuple[Array, Array]:
        """The objective's residuals and their Jacobian, from the constants at each point."""
        points = np.arange(constants.shape[1]) if points is None else points
        ln_solved, slopes = self._with_slopes(self.model.ln_solved, constants, points)
        if self.objective.name == "log":  # plain least squares, as for the built-in correlations
            return self.weight[points] * (ln_solved - self.target[points]), self.weight[points] * slopes
        equation = self.model.response(ln_solved + self.conversion[points])
        ln_y = equation.ln_solubility()
        residuals, slope = take(self.objective, points).residuals(ln_y)
        # From ln S to ln y the slope is 1 − y.
        return residuals, slope * slopes * np.exp(ln_y - ln_solved - self.conversion[points])

    def best(self) -> tuple[Array, Array, Array]:
        """Each system's constants, their cost, and whether the search converged."""
        found = [self._best_of(systems) for systems in self.groups.chunks(_CHUNK_POINTS // _DRAWS)]
        constants, cost, converged = (np.concatenate(parts, axis=-1) for parts in zip(*found, strict=True))
        return constants, cost, converged

    def _best_of(self, systems: Array) -> tuple[Array, Array, Array]:
        starts = np.concatenate([self._short_searches(scale, systems) for scale in self._scales()], axis=2)
        starts = self._best_runs(starts, systems, _POLISHED)
        groups, points = self.groups.select(systems.repeat(_POLISHED))
        logged = self.in_logarithm[:, None]

        def residuals(coordinates: Array, chosen: Array) -> tuple[Array, Array]:
            constants = np.where(logged, np.exp(coordinates), coordinates)
            errors, slopes = self.residuals(constants, points[chosen])
            return errors, slopes * np.where(logged, constants, 1)

        start = np.where(logged, np.log(flat := starts.reshape(len(self.names), -1)), flat)
        for _ in range(_ROUNDS):
            found = levenberg_marquardt(
                residuals, groups, start, absolute=self.objective.absolute, stall=1e-5
            )
            start = found.parameters
            if found.converged[np.isfinite(found.cost)].all():
                break
        best = found.cost.reshape(-1, _POLISHED).argmin(axis=1) + _POLISHED * np.arange(len(systems))
        return np.where(logged, np.exp(start), start)[:, best], found.cost[best], found.converged[best]

    def _scales(self) -> list[_Scale]:
        sides, ln_scale = self.model.sides, _Scale(self.model.ln_solved, self.target, self.weight)
        left = evaluate(
            sides.left, self.values | {sides.solubility: np.exp(self.target + 1j * _COMPLEX_STEP)}
        )
        as_written = _Scale(sides.right, left.real, self.weight * _COMPLEX_STEP / np.abs(left.imag))
        same = self._linear(ln_scale.expression) == self._linear(as_written.expression)
        return [ln_scale] if same else [ln_scale, as_written]

    def _linear(self, expression: Expression) -> list[int]:
        """The indices of constants that the expression is linear in together, earlier ones first."""
        chosen: list[int] = []
        for i in range(len(self.names)):
            if is_linear(expression, [self.names[j] for j in (*chosen, i)]):
                chosen.append(i)
        return chosen

    def _short_searches(self, scale: _Scale, systems: Array) -> Array:
        """Run least squares on this scale from its best draws. The shape is (constants, systems, runs)."""
        count, linear = len(self.names), self._linear(scale.expression)
        random = np.random.default_rng(0)
        draws = random.choice([-1, 1], (count, _DRAWS)) * 10 ** random.uniform(
            *_POWERS_OF_TEN, (count, _DRAWS)
        )
        # With many constants, few draws would have all of the right sign or of a harmless size.
        draws[:, ::2] = np.abs(draws[:, ::2])
        draws[:, :4] = [1, 0.1, 1e-3, 1e-6]

        def project(constants: Array, groups: Groups, points: Array) -> tuple[Array, Array, Array]:
            return self._projected(scale, linear, constants, groups, points)

        groups, points = self.groups.select(systems.repeat(_DRAWS))
        drawn = project(groups.spread(np.tile(draws, len(systems))), groups, points)[0][:, groups.starts]
        starts = self._best_runs(drawn.reshape(count, -1, _DRAWS), systems, _KEPT)

        groups, points = self.groups.select(systems.repeat(_KEPT))
        found = levenberg_marquardt(
            lambda constants, chosen: project(constants, Groups.of(groups.index[chosen]), points[chosen])[1:],
            groups,
            starts.reshape(count, -1),
            max_iterations=60,
        )
        ends = project(groups.spread(found.parameters), groups, points)[0][:, groups.starts]
        # The optimum on this scale may leave ln y undefined, where a start did not.
        return np.concatenate([ends.reshape(starts.shape), starts], axis=2)

    def _projected(
        self, scale: _Scale, linear: Sequence[int], constants: Array, groups: Groups, points: Array
    ) -> tuple[Array, Array, Array]:
        """The constants with the linear ones solved for, the residuals, and the others' Jacobian."""
        constants, weight = constants.copy(), scale.weight[points]
        if not linear:
            value, slopes = self._with_slopes(scale.expression, constants, points)
            return constants, weight * (value - scale.target[points]), weight * slopes
        constants[linear] = 0
        value, columns = self._with_slopes(scale.expression, constants, points, linear)
        columns = weight * columns[linear]
        inverse = _inverse(groups.gram(columns))

        def shares(vector: Array) -> Array:
            return groups.spread(np.einsum("gij,jg->ig", inverse, groups.sum(columns * vector)))

        constants[linear] = shares(weight * (scale.target[points] - value))
        others = [i for i in range(len(constants)) if i not in linear]
        value, slopes = self._with_slopes(scale.expression, constants, points, others)
        slopes *= weight
        for i in others:
            slopes[i] -= (shares(slopes[i]) * columns).sum(axis=0)
        return constants, weight * (value - scale.target[points]), slopes

    def _best_runs(self, candidates: Array, systems: Array, kept: int) -> Array:
        """Keep the runs with the least square error in ln y. The shape is (constants, systems, runs)."""
        groups, points = self.groups.select(systems.repeat(candidates.shape[2]))
        constants = groups.spread(candidates.reshape(len(self.names), -1))
        ln_solved = self._with_slopes(self.model.ln_solved, constants, points, ())[0]
        cost = groups.sum((self.weight[points] * (ln_solved - self.target[points])) ** 2)
        order = cost.reshape(len(systems), -1).argsort(axis=1, kind="stable")  # NaN sorts last
        return np.take_along_axis(candidates, order[None, :, :kept], axis=2)

    def _with_slopes(
        self, expression: Expression, constants: Array, points: Array, wanted: Sequence[int] | None = None
    ) -> tuple[Array, Array]:
        """The value at each point, and the slopes in the wanted constants. The other slopes are zero."""
        values: Mapping[str, Array] = take(self.values, points) | dict(
            zip(self.names, constants, strict=True)
        )
        slopes = np.zeros_like(constants)
        for i in range(len(constants)) if wanted is None else wanted:
            moved = {**values, self.names[i]: constants[i] + 1j * _COMPLEX_STEP}
            slopes[i] = np.imag(evaluate(expression, moved)) / _COMPLEX_STEP
        return evaluate(expression, values), slopes


def _inverse(normal: Array) -> Array:
    """Invert each XᵀX. The columns of X may differ hugely in size, repeat one another, or be undefined."""
    size = np.sqrt(np.diagonal(normal, axis1=1, axis2=2))
    scale = size[:, :, None] * size[:, None, :]
    scaled = np.nan_to_num(normal / scale, posinf=0, neginf=0) + 1e-13 * np.eye(normal.shape[1])
    return np.where(scale > 0, np.linalg.inv(scaled) / scale, 0)


def _contains(expression: Expression, part: Expression) -> bool:
    return expression == part or (
        isinstance(expression, Operation) and any(_contains(operand, part) for operand in expression.operands)
    )
