"""Fit any model to a batch of systems. A system that fails gets a status, and stops no other."""

from dataclasses import dataclass

import numpy as np

from scfsol.arrays import Array, take
from scfsol.fitting.batch import Batch
from scfsol.fitting.design import Design
from scfsol.fitting.problem import Problem
from scfsol.fitting.search.multistart import search_many
from scfsol.fitting.search.scalar import search_scalar
from scfsol.fitting.terms import Conditions, Model, Variables
from scfsol.fitting.uncertainty import examine
from scfsol.models.registry import get_model

_CHUNK_POINTS = 12_000
_CHUNK_CELLS = 1_000_000  # points times isotherms, where each isotherm has parameters of its own
_ON_BOUND, _NEAR_BOUND = 1e-7, 1e-3  # of the searched range
_SAME_TEMPERATURE_K = 0.25  # so that 308 K, 308.15 K and 308.2 K are one temperature


@dataclass
class Fit:
    """One model's results. Arrays run over the batch's isotherms, and are NaN unless the status is `ok`."""

    model: Model
    objective: str
    batch: Batch
    status: Array
    n_parameters: Array  # of the fit that covers the isotherm: its own, or its system's
    objective_value: Array  # of that fit, in percent
    values: Array  # (terms, isotherms)
    free: Array  # (terms, isotherms); False where a term was dropped
    covariance: Array  # (isotherms, terms, terms)
    at_bound: Array  # (terms, isotherms)
    at_fold: Array  # whether any higher solubility would leave a point with no dilute root
    fitted: Array  # the mole fraction at each point
    optimum: Variables  # at each point, whatever the status

    @property
    def ok(self) -> Array:
        return self.status == "ok"

    def calculated(self) -> Array:
        """The mole fraction at each fitted point."""
        return self.fitted

    def predict(self, system: Array, conditions: Conditions) -> Array:
        """The mole fraction at new conditions, each in one of the fitted systems."""
        reference = self.batch.conditions.reference_pressure_Pa[self.batch.system_points.starts[system]]
        values = self.values_at(system, conditions.temperature_K)
        return solubility(self.model, conditions._replace(reference_pressure_Pa=reference), values)

    def values_at(self, system: Array, temperature_K: Array) -> Array:
        """The parameters, (terms, points), for points of these systems at any temperature.

        A parameter fitted per isotherm keeps its value at that isotherm's temperature. Elsewhere it
        follows the least-squares line in T through the system's isotherms.
        """
        systems, ok, fitted_at = self.batch.systems, self.ok, self.batch.isotherm_temperature_K
        with np.errstate(all="ignore"):
            count, values = systems.sum(ok * 1.0), np.where(ok, self.values, 0)
            centre, mean = systems.sum(ok * fitted_at) / count, systems.sum(values) / count
            distance = ok * (fitted_at - systems.spread(centre))
            covariation = systems.sum(distance * (values - systems.spread(mean)))
            slope = np.where(count > 1, covariation / systems.sum(distance * distance), 0)
        line = mean[:, system] + slope[:, system] * (temperature_K - centre[system])
        carries = (count[system] > 1) | self.model.knows_temperature

        points, each = self.batch.isotherms, self.batch.conditions.temperature_K
        reach = _SAME_TEMPERATURE_K + points.max(np.abs(each - points.spread(fitted_at)))
        candidates, isotherms = systems.select(system)
        away = np.abs(fitted_at[isotherms] - candidates.spread(temperature_K)) - reach[isotherms]
        away = np.where(ok[isotherms], away, np.inf)
        nearest = np.lexsort((away, candidates.index))[candidates.starts]
        measured = away[nearest] <= 0
        return np.where(measured, self.values[:, isotherms[nearest]], np.where(carries, line, np.nan))


def solubility(model: Model, conditions: Conditions, values: Array) -> Array:
    """The mole fraction, from parameter values of shape (terms, points)."""
    y = np.full(values.shape[1], np.nan)
    known = np.flatnonzero(np.isfinite(values).all(axis=0))
    if known.size:
        conditions = take(conditions, known)
        named = {term.name: row for term, row in zip(model.terms, values[:, known], strict=True)}
        with np.errstate(all="ignore"):
            equation = model.equation(model.prepare(conditions), model.variables(conditions, named))
            y[known] = np.exp(equation.ln_solubility())
    return y


def is_per_isotherm(model: Model) -> bool:
    return all(term.per_isotherm for term in model.terms)


class Fitter:
    """Fits models to one batch, and remembers them, since richer models start from nested ones."""

    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self._fits: dict[tuple[str, str], Fit] = {}

    def fit(self, name: str, objective: str | None = None) -> Fit:
        model = get_model(name)
        key = model.name, objective or model.objective
        if key not in self._fits:
            with np.errstate(all="ignore"):
                self._fits[key] = self._fit(model, key[1])
        return self._fits[key]

    def _fit(self, model: Model, objective: str) -> Fit:
        units = self.batch.by_isotherm() if is_per_isotherm(model) else self.batch
        status = missing_inputs(model, units)
        result = _blank(model, objective, self.batch, units.systems.spread(status))
        nested = [self.fit(name, objective).optimum for name in model.nested]
        for chosen in _chunks(model, units, status == "ok"):
            design = Design(model, units.select(chosen)[0])
            count, (_, isotherms) = design.free.sum(axis=0), units.systems.select(chosen)
            enough = (units.system_points.sizes[chosen] > count) & (_distinct_states(design.batch) >= count)
            result.n_parameters[isotherms] = design.batch.systems.spread(count)
            result.status[units.systems.select(chosen[~enough])[1]] = "too_few_points"
            if enough.any():
                part, isotherms, points = units.select(chosen[enough])
                _solve(
                    Problem(model, part, objective),
                    [take(v, points) for v in nested],
                    result,
                    isotherms,
                    points,
                )
        failed = ~result.ok
        result.values[:, failed] = result.covariance[failed] = result.objective_value[failed] = np.nan
        result.optimum = model.all_variables(self.batch.conditions, result.optimum)
        return result


def missing_inputs(model: Model, units: Batch) -> Array:
    status = np.full(len(units.systems), "ok", dtype=object)
    for name, values in reversed(model.needs(units.conditions).items()):
        status[~np.isfinite(units.system_points.sum(values))] = f"missing_{name}"
    return status


def _distinct_states(batch: Batch) -> Array:
    """How many conditions each system was measured at. Replicates show the scatter, but fix no parameter."""
    return batch.systems.sum(batch.distinct_pressures(batch.isotherms))


def _blank(model: Model, objective: str, batch: Batch, status: Array) -> Fit:
    terms, isotherms = len(model.terms), len(batch.isotherms)
    return Fit(
        model,
        objective,
        batch,
        status,
        n_parameters=np.full(isotherms, terms),
        objective_value=np.full(isotherms, np.nan),
        values=np.full((terms, isotherms), np.nan),
        free=np.ones((terms, isotherms), dtype=bool),
        covariance=np.full((isotherms, terms, terms), np.nan),
        at_bound=np.zeros((terms, isotherms), dtype=bool),
        at_fold=np.zeros(isotherms, dtype=bool),
        fitted=np.full_like(batch.mole_fraction, np.nan),
        optimum={term.variable: np.full_like(batch.mole_fraction, np.nan) for term in model.terms},
    )


def _chunks(model: Model, units: Batch, wanted: Array) -> list[Array]:
    """Systems to fit together: a bounded number of points, and a like number of parameters."""
    grows = any(term.per_isotherm for term in model.terms)
    width = np.ceil(np.log2(np.maximum(units.systems.sizes * grows, 8)))
    chunks = []
    for size in np.unique(width[wanted]):
        systems = np.flatnonzero(wanted & (width == size))
        points = min(_CHUNK_POINTS, _CHUNK_CELLS // 2 ** int(size))
        chunks += [systems[chunk] for chunk in units.system_points.select(systems)[0].chunks(points)]
    return chunks


def _bounds_reached(design: Design, coordinates: Array) -> tuple[Array, Array]:
    """The parameters that are on a bound, and those of them whose bound is only the end of the search."""
    span = np.nan_to_num(design.high - design.low, posinf=0)
    nearer = np.where(coordinates - design.low < design.high - coordinates, design.low, design.high)
    natural = nearer == design.natural_limit
    # A search for least AARD that the end of its range holds back may stop just short of it.
    at_bound = design.free & (
        np.abs(coordinates - nearer) <= span * np.where(natural, _ON_BOUND, _NEAR_BOUND)
    )
    return at_bound, at_bound & ~natural


def _solve(problem: Problem, nested: list[Variables], result: Fit, isotherms: Array, points: Array) -> None:
    """Fit one chunk, and write it into `result`."""
    design, groups, systems = problem.design, problem.groups, problem.batch.systems
    if len(problem.model.terms) == 1:
        coordinates, converged = search_scalar(problem)[None], np.ones(len(groups), dtype=bool)
    else:
        coordinates, _, converged, _ = search_many(problem, nested)

    ln_y, cost, spread, identified, at_fold = examine(problem, coordinates)
    at_bound, out_of_range = _bounds_reached(design, coordinates)
    status = np.select(
        [np.isinf(cost), out_of_range.any(axis=0), ~converged, ~identified],
        ["no_dilute_root", "at_bound", "not_converged", "unidentifiable"],
        "ok",
    )
    values = np.einsum("gij,jg->ig", design.to_parameters, coordinates) + design.held
    spread = design.to_parameters @ spread @ design.to_parameters.transpose(0, 2, 1)

    column, system = design.columns_by_isotherm(), systems.index[:, None]
    result.status[isotherms] = systems.spread(status)
    result.objective_value[isotherms] = systems.spread(problem.objective.percent(groups, cost))
    result.values[:, isotherms] = values[column, system].T
    result.free[:, isotherms] = design.free[column, system].T
    result.at_bound[:, isotherms] = at_bound[column, system].T
    result.fitted[points] = np.where(groups.spread(status == "ok"), np.exp(ln_y), np.nan)
    result.at_fold[isotherms] = systems.spread(at_fold)
    result.covariance[isotherms] = spread[system[:, :, None], column[:, :, None], column[:, None, :]]
    for name, value in design.variables(groups.spread(coordinates), np.arange(len(points))).items():
        result.optimum[name][points] = value
