"""A user's own equation as a model. Its text is its name.

Unlike a built-in correlation it never loses a term: the user asked for this form, so constants that the data
cannot tell apart make the fit `unidentifiable`.
"""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from scfsol.arrays import Array
from scfsol.errors import InputError
from scfsol.fitting.batch import Batch
from scfsol.fitting.conditions import Conditions
from scfsol.fitting.design import Design
from scfsol.fitting.model import Fitter
from scfsol.fitting.term_model import TermFit
from scfsol.fitting.terms import Term, Variables
from scfsol.fitting.uncertainty import covariance
from scfsol.models.empirical.expressions import evaluate, is_linear
from scfsol.models.empirical.model import Correlation, MoleFraction, MoleRatio
from scfsol.models.empirical.nonlinear import Search
from scfsol.models.empirical.parser import parse


def own_equation(text: str) -> Correlation:
    """The model for this text, or an InputError that points at its fault."""
    if not isinstance(text, str):
        raise InputError(f"An equation is text, such as 'ln(y) = a + b*ln(rho) + c/T', and not {text!r}.")
    parse(text)  # as it was typed, so that a message counts the characters as the user does
    return _model(" ".join(text.split()))


@cache
def _model(text: str) -> Correlation:
    model = LinearEquation(text, text)
    # The engine's search for a single parameter needs a range to scan.
    if len(model.terms) > 1 and is_linear(model.ln_solved, model.parameter_names):
        return model
    return NonlinearEquation(text)


class LinearEquation(Correlation):
    def missing_inputs(self, units: Batch) -> Array:
        status, conditions = super().missing_inputs(units), units.conditions
        total = self.prepare(conditions) + sum(term.basis(conditions) for term in self.terms)
        status[(status == "ok") & ~np.isfinite(units.system_points.sum(total))] = "undefined_equation"
        status[(status == "ok") & _too_few_points(units, len(self.terms))] = "too_few_points"
        fixed = Design(self.terms, _at_isotherm_temperatures(units)).free.all(axis=0)
        status[(status == "ok") & ~fixed] = "unidentifiable"
        return status


class NonlinearEquation(Correlation):
    """Each constant is a variable of its own. Their sizes are unknown, so it has its own search."""

    linear = False

    def __init__(self, text: str) -> None:
        super().__init__(text, text)
        self.terms = tuple(Term(term.name, term.name, term.unit) for term in self.terms)

    def prepare(self, conditions: Conditions) -> Any:
        return self.values_at(conditions), self.conversion(conditions)

    def equation(self, prepared: Any, variables: Variables) -> MoleFraction | MoleRatio:
        values, conversion = prepared
        ln_solved = evaluate(self.ln_solved, values | variables) + conversion
        return self.response(np.where(np.isfinite(ln_solved), ln_solved, np.nan))

    def fit(self, fitter: Fitter, objective: str) -> TermFit:
        batch = fitter.batch
        result = TermFit.blank(self, objective, batch, fitter.priors_for(self))
        status = self.missing_inputs(batch)
        status[(status == "ok") & _too_few_points(batch, len(self.terms))] = "too_few_points"
        result.status = batch.systems.spread(status)
        if (status == "ok").any():
            self._fill_in(result, *batch.select(np.flatnonzero(status == "ok")))
        return result

    def _fill_in(self, result: TermFit, part: Batch, isotherms: Array, points: Array) -> None:
        search, groups = Search(self, part, result.objective), part.system_points
        values, cost, converged = search.best()
        free, at_points = np.ones(values.shape, dtype=bool), groups.spread(values)
        residuals, jacobian = search.residuals(at_points)
        spread, _ = covariance(groups, residuals, jacobian, free)
        level = Search(self, _at_isotherm_temperatures(part), "log")
        _, identified = covariance(groups, *level.residuals(at_points), free)
        status = np.select(
            [np.isinf(cost), ~identified, ~converged],
            ["undefined_equation", "unidentifiable", "not_converged"],
            "ok",
        )
        known, to_isotherms = np.where(status == "ok", 1.0, np.nan), part.systems.index
        result.status[isotherms] = status[to_isotherms]
        result.values[:, isotherms] = (values * known)[:, to_isotherms]
        result.covariance[isotherms] = (spread * known[:, None, None])[to_isotherms]
        result.objective_value[isotherms] = (search.objective.percent(groups, cost) * known)[to_isotherms]
        result.fitted[points] = self.solubility(part.conditions, groups.spread(values * known))


def _too_few_points(batch: Batch, constants: int) -> Array:
    return (batch.system_points.sizes <= constants) | (batch.distinct_states() < constants)


def _at_isotherm_temperatures(batch: Batch) -> Batch:
    """A thermostat's drift along one isotherm must not seem to fix a term in T, nor a pump's one in z."""
    temperature_K = batch.isotherms.spread(batch.isotherm_temperature_K)
    _, level = np.unique(
        batch.system_points.index * len(temperature_K) + batch.concentration, return_inverse=True
    )
    fraction = (np.bincount(level, batch.conditions.cosolvent_fraction) / np.bincount(level))[level]
    steady = batch.conditions._replace(temperature_K=temperature_K, cosolvent_fraction=fraction)
    return replace(batch, conditions=steady)
