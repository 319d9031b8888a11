"""A model that is an equation with parameters to search for."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from scfsol.arrays import Array, take
from scfsol.fitting.batch import Batch
from scfsol.fitting.conditions import Conditions
from scfsol.fitting.model import Fitter, Model
from scfsol.fitting.solve import solve
from scfsol.fitting.term_fit import TermFit
from scfsol.fitting.terms import Derived, Equation, Term, Variables


class TermModel(Model):
    """A subclass gives its terms and its equation. Searching, statuses and standard errors follow."""

    terms: tuple[Term, ...]
    linear = False  # whether `ln_solubility_at` is linear in the parameters
    unsolved_status = "no_dilute_root"  # of a prediction for which the equation gives no number
    status_notes: Mapping[str, str] = {}  # what a status means for this model, where that is not plain

    @property
    def parameter_names(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(term.name for term in self.terms)

    @property
    def per_isotherm(self) -> bool:  # type: ignore[override]
        return all(term.per_isotherm for term in self.terms)

    def fit(self, fitter: Fitter, objective: str) -> TermFit:
        priors = fitter.priors_for(self)
        nested = [cast(TermFit, fitter.fit(model, objective)).optimum for model in self.nested()]
        return solve(TermFit.blank(self, objective, self._informed(fitter.batch, priors), priors), nested)

    def restore(self, fitter: Fitter, objective: str, state: Mapping[str, Any]) -> TermFit:
        priors = [self.restored_prior(state)]
        return TermFit.restored(self, objective, self._informed(fitter.batch, priors), priors, state)

    def _informed(self, batch: Batch, priors: Sequence[Any]) -> Batch:
        learnt = self.learnt(batch.conditions, priors, batch.system_points.index)
        return replace(batch, conditions=batch.conditions._replace(learnt=learnt)) if learnt else batch

    @abstractmethod
    def needs(self, conditions: Conditions) -> dict[str, Array]:
        """The inputs that it cannot do without, by the name that a `missing_...` status gives them."""

    @abstractmethod
    def prepare(self, conditions: Conditions) -> Any:
        """Whatever does not depend on the parameters, as a tuple of arrays over the points."""

    @abstractmethod
    def equation(self, prepared: Any, variables: Variables) -> Equation: ...

    def nested(self) -> Sequence["TermModel"]:
        """Simpler models that it contains. It starts from their optima, and so ends no worse."""
        return ()

    def out_of_scope(self, conditions: Conditions) -> dict[str, Array]:
        """The points that it does not describe, by their status. Their isotherms are left out of the fit."""
        return {}

    def unphysical(self, conditions: Conditions, values: dict[str, Array]) -> Array:
        """The points where these parameters mean something impossible. `status_notes` says what."""
        return np.zeros(len(conditions.temperature_K), dtype=bool)

    def learnt(self, conditions: Conditions, priors: Sequence[Any], system: Array) -> dict[str, Array]:
        """What the prior of each point's system means at that point. It becomes `conditions.learnt`."""
        return {}

    def saved_prior(self, prior: Any) -> dict[str, Any]:
        """Entries for a saved model, from which `restored_prior` gets the prior back."""
        return {}

    def restored_prior(self, state: Mapping[str, Any]) -> Any:
        return None

    def remarks(self, conditions: Conditions) -> dict[str, Array]:
        """What the reader of the parameters must know, and the points that it applies to."""
        return {}

    def starts(self, conditions: Conditions) -> list[Variables]:
        """Values of the variables from which to search. A variable that is left out starts at zero."""
        return [{}]

    def unfitted(self, conditions: Conditions) -> Variables | None:
        """The variables with nothing fitted, for a model that predicts from pure properties."""
        return None

    def all_variables(self, conditions: Conditions, variables: Variables) -> Variables:
        """These variables, and those that the model holds fixed but a richer one fits."""
        return variables

    def derived(self, conditions: Conditions, values: dict[str, Array]) -> list[Derived]:
        return []

    @property
    def knows_temperature(self) -> bool:
        """Whether a fit to one isotherm says anything about another temperature."""
        return False

    def variables(self, conditions: Conditions, values: dict[str, Array]) -> Variables:
        """The variables at each point, from the parameters' values there."""
        variables: Variables = {}
        for term in self.terms:
            share = values[term.name] * term.basis(conditions)
            variables[term.variable] = variables.get(term.variable, 0) + share
        return variables

    def solubility(self, conditions: Conditions, values: Array) -> Array:
        """The mole fraction, from parameter values of shape (terms, points)."""
        y = np.full(values.shape[1], np.nan)
        known = np.flatnonzero(np.isfinite(values).all(axis=0))
        if known.size:
            conditions = take(conditions, known)
            named = dict(zip(self.parameter_names, values[:, known], strict=True))
            with np.errstate(all="ignore"):
                equation = self.equation(self.prepare(conditions), self.variables(conditions, named))
                y[known] = np.exp(equation.ln_solubility())
        return y

    def missing_inputs(self, units: Batch) -> Array:
        """For each system, `ok` or a status that names the first input that it lacks."""
        status = np.full(len(units.systems), "ok", dtype=object)
        for name, values in reversed(self.needs(units.conditions).items()):
            status[~np.isfinite(units.system_points.sum(values))] = f"missing_{name}"
        return status

    def precheck_status(self, batch: Batch) -> Array:
        """For each isotherm, `ok` or why it cannot be fitted at all."""
        units = batch.by_isotherm() if self.per_isotherm else batch
        status = units.systems.spread(self.missing_inputs(units))
        for name, outside in self.out_of_scope(batch.conditions).items():
            status[(status == "ok") & (batch.isotherms.sum(outside * 1) > 0)] = name
        return status
