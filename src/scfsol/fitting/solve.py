"""Fit a `TermModel` to a batch of systems. A system that fails gets a status, and stops no other."""

from dataclasses import dataclass

import numpy as np

from scfsol.arrays import Array, take
from scfsol.fitting.batch import Batch
from scfsol.fitting.design import Design
from scfsol.fitting.problem import Problem
from scfsol.fitting.search.multistart import search_many
from scfsol.fitting.search.scalar import search_scalar
from scfsol.fitting.terms import SearchedModel, Term, Variables
from scfsol.fitting.uncertainty import diagnose_optimum

_CHUNK_POINTS = 12_000
_CHUNK_CELLS = 1_000_000  # points times isotherms, where each isotherm has parameters of its own
_ON_BOUND, _NEAR_BOUND = 1e-7, 1e-3  # of the searched range


@dataclass
class Solution:
    """What the search finds. Arrays run over the batch's isotherms, and are NaN unless the status is `ok`."""

    objective: str
    batch: Batch
    optimum: Variables  # at each point, whatever the status
    status: Array
    n_parameters: Array
    values: Array  # (terms, isotherms)
    free: Array  # (terms, isotherms); False where a term was dropped
    covariance: Array  # (isotherms, terms, terms)
    at_bound: Array  # (terms, isotherms)
    at_fold: Array  # whether any higher solubility would leave a point with no dilute root
    fitted: Array  # the mole fraction at each point
    objective_value: Array


def solve(model: SearchedModel, result: Solution, nested_optima: list[Variables]) -> None:
    """Fit the isotherms whose status is `ok` so far, and write the outcome into `result`."""
    per_isotherm = all(term.per_isotherm for term in model.terms)
    open_isotherms = np.flatnonzero(result.status == "ok")
    units, open_points = (result.batch.by_isotherm() if per_isotherm else result.batch).only(open_isotherms)

    def select(systems: Array) -> tuple[Batch, Array, Array]:
        part, isotherms, points = units.select(systems)
        return part, open_isotherms[isotherms], open_points[points]

    for chosen in _chunks(model.terms, units):
        part, isotherms, points = select(chosen)
        design = Design(model.terms, part)
        count = design.free.sum(axis=0)
        enough = (part.system_points.sizes > count) & (part.distinct_states() >= count)
        result.n_parameters[isotherms] = part.systems.spread(count)
        result.status[isotherms[part.systems.spread(~enough)]] = "too_few_points"
        if not enough.any():
            continue
        if not enough.all():
            part, isotherms, points = select(chosen[enough])
            design = Design(model.terms, part)
        starts = [take(optimum, points) for optimum in nested_optima]
        _solve_chunk(Problem(model, part, result.objective, design), starts, result, isotherms, points)


def _chunks(terms: tuple[Term, ...], units: Batch) -> list[Array]:
    """Choose systems to fit together. A chunk has a limited size and similar numbers of parameters."""
    grows = any(term.per_isotherm for term in terms)
    width = np.ceil(np.log2(np.maximum(units.systems.sizes * grows, 8)))
    chunks = []
    for size in np.unique(width):
        systems = np.flatnonzero(width == size)
        points = min(_CHUNK_POINTS, _CHUNK_CELLS // 2 ** int(size))
        chunks += [systems[chunk] for chunk in units.system_points.select(systems)[0].chunks(points)]
    return chunks


def _bounds_reached(design: Design, coordinates: Array) -> tuple[Array, Array]:
    """Find the parameters that are on a bound, and those among them whose bound is not a physical one."""
    span = np.nan_to_num(design.high - design.low, posinf=0)
    nearer = np.where(coordinates - design.low < design.high - coordinates, design.low, design.high)
    natural = nearer == design.natural_limit
    # When the end of the range holds back a search for the least AARD, it may stop just short of that end.
    at_bound = design.free & (
        np.abs(coordinates - nearer) <= span * np.where(natural, _ON_BOUND, _NEAR_BOUND)
    )
    return at_bound, at_bound & ~natural


def _solve_chunk(
    problem: Problem, nested: list[Variables], result: Solution, isotherms: Array, points: Array
) -> None:
    """Fit one chunk, and write it into `result`."""
    design, groups, systems = problem.design, problem.groups, problem.batch.systems
    if len(problem.model.terms) == 1:
        coordinates, converged = search_scalar(problem)[None], np.ones(len(groups), dtype=bool)
    else:
        coordinates, _, converged = search_many(problem, nested)

    ln_y, cost, spread, identified, at_fold = diagnose_optimum(problem, coordinates)
    at_bound, out_of_range = _bounds_reached(design, coordinates)
    status = np.select(
        [np.isinf(cost), out_of_range.any(axis=0), ~converged, ~identified],
        ["no_dilute_root", "at_bound", "not_converged", "unidentifiable"],
        "ok",
    )
    # The search moves even a dropped term into its bounds, so its coordinate is set to zero here.
    values = np.einsum("gij,jg->ig", design.to_parameters, coordinates * design.free) + design.held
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
