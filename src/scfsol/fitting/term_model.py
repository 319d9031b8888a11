"""A model that is an equation with parameters to search for (`TermModel`), and its fit (`TermFit`)."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any, Self, cast

import numpy as np

from scfsol.arrays import Array, take
from scfsol.fitting.batch import SAME_CONCENTRATION, Batch
from scfsol.fitting.conditions import Conditions
from scfsol.fitting.model import Estimate, EstimateCorrelation, Fitted, Fitter, Model, Prediction
from scfsol.fitting.solve import Solution, solve
from scfsol.fitting.terms import Derived, Equation, Term, Variables

_SAME_TEMPERATURE_K = 0.25  # so that 308 K, 308.15 K and 308.2 K are one temperature
# The arrays that a saved model stores under these names, and their types.
_SAVED: dict[str, Any] = {
    "status": object,
    "n_parameters": int,
    "objective_value": float,
    "values": float,
    "free": bool,
    "covariance": float,
    "at_bound": bool,
    "at_fold": bool,
    "fitted": float,
}


class TermModel(Model):
    """A subclass gives its terms and its equation. It inherits the search, statuses and standard errors."""

    terms: tuple[Term, ...]
    linear = False  # whether `ln_solubility_at` is linear in the parameters
    unsolved_status = "no_dilute_root"  # given to a prediction where the equation has no solution
    status_notes: Mapping[str, str] = {}  # a note for each status that needs explaining for this model

    @property
    def parameter_names(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(term.name for term in self.terms)

    @property
    def per_isotherm(self) -> bool:  # type: ignore[override]
        return all(term.per_isotherm for term in self.terms)

    def fit(self, fitter: Fitter, objective: str) -> "TermFit":
        priors = fitter.priors_for(self)
        nested = [cast(TermFit, fitter.fit(model, objective)).optimum for model in self.nested()]
        fit = TermFit.blank(self, objective, self._with_priors(fitter.batch, priors), priors)
        fit.status = self.precheck_status(fit.batch)
        solve(self, fit, nested)
        fit.reject_unphysical()
        fit.values[:, ~fit.ok] = fit.covariance[~fit.ok] = fit.objective_value[~fit.ok] = np.nan
        fit.optimum = self.all_variables(fit.batch.conditions, fit.optimum)
        return fit

    def restore(self, fitter: Fitter, objective: str, state: Mapping[str, Any]) -> "TermFit":
        priors = [self.restored_prior(state)]
        arrays = {name: np.array(state["fit"][name], dtype=dtype) for name, dtype in _SAVED.items()}
        batch = self._with_priors(fitter.batch, priors)
        return TermFit(objective, batch, model=self, priors=priors, optimum={}, **arrays)

    def _with_priors(self, batch: Batch, priors: Sequence[Any]) -> Batch:
        learnt = self.learnt(batch.conditions, priors, batch.system_points.index)
        return replace(batch, conditions=batch.conditions._replace(learnt=learnt)) if learnt else batch

    @abstractmethod
    def needs(self, conditions: Conditions) -> dict[str, Array]:
        """The inputs that the model requires. If one is NaN, the status is `missing_` and its name."""

    @abstractmethod
    def prepare(self, conditions: Conditions) -> Any:
        """Compute once whatever does not depend on the parameters, as a tuple of arrays over the points."""

    @abstractmethod
    def equation(self, prepared: Any, variables: Variables) -> Equation: ...

    def nested(self) -> Sequence["TermModel"]:
        """Simpler models that this one contains. It starts from their optima, so it cannot fit worse."""
        return ()

    def out_of_scope(self, conditions: Conditions) -> dict[str, Array]:
        """The points that the model does not describe, by status. Their isotherms are not fitted."""
        return {}

    def unphysical(self, conditions: Conditions, values: dict[str, Array]) -> Array:
        """The points where these parameters mean something impossible. `status_notes` says what."""
        return np.zeros(len(conditions.temperature_K), dtype=bool)

    def learnt(self, conditions: Conditions, priors: Sequence[Any], system: Array) -> dict[str, Array]:
        """Turn each system's prior into values at its points. They become `conditions.learnt`."""
        return {}

    def saved_prior(self, prior: Any) -> dict[str, Any]:
        """Entries for a saved model, from which `restored_prior` gets the prior back."""
        return {}

    def restored_prior(self, state: Mapping[str, Any]) -> Any:
        return None

    def remarks(self, conditions: Conditions) -> dict[str, Array]:
        """Notes to show beside the parameters, each with the points that it applies to."""
        return {}

    def starts(self, conditions: Conditions) -> list[Variables]:
        """Values of the variables from which to search. A variable that is left out starts at zero."""
        return [{}]

    def unfitted(self, conditions: Conditions) -> Variables | None:
        """The variables with nothing fitted, for a model that predicts from pure properties."""
        return None

    def all_variables(self, conditions: Conditions, variables: Variables) -> Variables:
        """Add the variables that this model holds fixed, so that a richer model can start from its fit."""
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
        """Give each system `ok`, or a status that names the first input that it lacks."""
        status = np.full(len(units.systems), "ok", dtype=object)
        for name, values in reversed(self.needs(units.conditions).items()):
            status[~np.isfinite(units.system_points.sum(values))] = f"missing_{name}"
        return status

    def precheck_status(self, batch: Batch) -> Array:
        """Give each isotherm `ok`, or a status that says why it cannot be fitted at all."""
        units = batch.by_isotherm() if self.per_isotherm else batch
        status = units.systems.spread(self.missing_inputs(units))
        for name, outside in self.out_of_scope(batch.conditions).items():
            status[(status == "ok") & (batch.isotherms.sum(outside * 1) > 0)] = name
        return status


@dataclass
class TermFit(Solution, Fitted):
    """The fitted parameters of a `TermModel`, with the predictions and estimates that follow from them."""

    model: TermModel
    priors: Sequence[Any]  # of each system
    objective_value: Array = field()  # always an array here, without the default of `Fitted`

    @classmethod
    def blank(cls, model: TermModel, objective: str, batch: Batch, priors: Sequence[Any]) -> Self:
        terms, isotherms = len(model.terms), len(batch.isotherms)
        return cls(
            objective,
            batch,
            model=model,
            priors=priors,
            optimum={term.variable: np.full_like(batch.mole_fraction, np.nan) for term in model.terms},
            status=np.full(isotherms, "", dtype=object),
            n_parameters=np.full(isotherms, terms),
            values=np.full((terms, isotherms), np.nan),
            free=np.ones((terms, isotherms), dtype=bool),
            covariance=np.full((isotherms, terms, terms), np.nan),
            at_bound=np.zeros((terms, isotherms), dtype=bool),
            at_fold=np.zeros(isotherms, dtype=bool),
            fitted=np.full_like(batch.mole_fraction, np.nan),
            objective_value=np.full(isotherms, np.nan),
        )

    def reject_unphysical(self) -> None:
        """Reject each fit whose parameters mean something impossible at any one of its points."""
        model, batch = self.model, self.batch
        values = dict(zip(model.parameter_names, batch.isotherms.spread(self.values), strict=True))
        rejected = batch.isotherms.max(model.unphysical(batch.conditions, values))
        if not model.per_isotherm:
            rejected = batch.systems.spread(batch.systems.max(rejected))
        rejected &= self.ok
        self.status[rejected] = "unphysical"
        self.fitted[batch.isotherms.spread(rejected)] = np.nan

    def state(self) -> dict[str, Any]:
        arrays = {name: getattr(self, name) for name in _SAVED}
        return {"fit": {"terms": self.model.parameter_names, **arrays}} | self.model.saved_prior(
            self.priors[0]
        )

    def calculated(self) -> Array:
        return self.fitted

    def unfitted(self) -> Array | None:
        conditions = self.batch.conditions
        if (variables := self.model.unfitted(conditions)) is None:
            return None
        with np.errstate(all="ignore"):
            return np.exp(self.model.equation(self.model.prepare(conditions), variables).ln_solubility())

    def predict(self, system: Array, conditions: Conditions, level: float | None = None) -> Prediction:
        model, systems = self.model, self.batch.systems
        first_point = self.batch.system_points.starts[system]
        conditions = conditions._replace(
            reference_pressure_Pa=self.batch.conditions.reference_pressure_Pa[first_point],
            learnt=model.learnt(conditions, self.priors, system),
        )
        values = self.values_at(system, conditions.temperature_K)
        y = model.solubility(conditions, values)
        status = np.full(len(y), model.unsolved_status, dtype=object)
        if conditions.cosolvent is not None:
            for cause, unknown in self._unknown_fractions(system, conditions.cosolvent_fraction).items():
                y[unknown], status[unknown] = np.nan, cause
        if model.needs_density:
            status[np.isnan(conditions.density_kg_m3)] = "missing_density"
        status[np.isnan(values).any(axis=0)] = "too_few_isotherms"
        for name, outside in model.out_of_scope(conditions).items():
            status[outside] = name
        nothing_fitted = systems.sum(self.ok * 1)[system] == 0
        status[nothing_fitted] = self.status[systems.starts[system[nothing_fitted]]]
        status[~np.isnan(y)] = "ok"
        return Prediction(y, status)

    def _unknown_fractions(self, system: Array, fraction: Array) -> dict[str, Array]:
        """Find the points whose cosolvent fraction the fit cannot predict for, by status."""
        points, measured = self.batch.system_points, self.batch.conditions.cosolvent_fraction
        low, high = points.min(measured)[system], points.max(measured)[system]
        away = (fraction < low / (1 + SAME_CONCENTRATION)) | (fraction > high * (1 + SAME_CONCENTRATION))
        # If each concentration was measured at its own temperature, the term in z was dropped.
        in_z = np.array([term.concentrations > 1 for term in self.model.terms])
        dropped = ~self.free[in_z][:, self.batch.systems.starts[system]].all(axis=0)
        return {
            "too_few_concentrations": np.where(self.batch.distinct_concentrations[system] < 2, away, dropped),
            "needs_cosolvent": (fraction == 0) & (not self.model.takes_pure_solvent),
        }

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

    def estimates(self) -> list[Estimate]:
        found = []
        for i, term in enumerate(self.model.terms):
            error = np.where(self.free[i] & ~self.at_bound[i], np.sqrt(self.covariance[:, i, i]), np.nan)
            role = np.where(self.free[i], "fitted", "dropped")
            found.append(Estimate(term.name, term.unit, self.values[i], error, role, term.per_isotherm))
        return found + self._derived_estimates()

    def _derived(self, values: Array) -> list[Derived]:
        conditions = take(self.batch.conditions, self.batch.isotherms.starts)
        return self.model.derived(conditions, dict(zip(self.model.parameter_names, values, strict=True)))

    def _derived_estimates(self) -> list[Estimate]:
        """The derived quantities, with standard errors propagated to first order from the parameters."""
        if not (derived := self._derived(self.values)):
            return []
        steps = 1e-4 * np.sqrt(np.diagonal(self.covariance, axis1=1, axis2=2).T)
        slopes = np.zeros((len(derived), *steps.shape))
        for i, step in enumerate(steps):
            shift = np.eye(len(steps))[:, [i]] * step
            above, below = (
                np.array([d.value for d in self._derived(self.values + s)]) for s in (shift, -shift)
            )
            np.divide(above - below, 2 * step, out=slopes[:, i], where=self.free[i] & (step > 0))
        variances = np.einsum("dig,gij,djg->dg", slopes, self.covariance, slopes)
        known = (variances > 0) & ~(self.at_bound & (slopes != 0)).any(axis=1)
        errors = np.sqrt(np.where(known, variances, np.nan))
        return [
            Estimate(each.name, each.unit, np.where(each.unphysical, np.nan, each.value), error, "derived")
            for each, error in zip(derived, errors, strict=True)
        ]

    def correlations(self) -> list[EstimateCorrelation]:
        found, covariance = [], self.covariance
        for (i, first), (j, second) in combinations(enumerate(self.model.terms), 2):
            with np.errstate(all="ignore"):
                value = covariance[:, i, j] / np.sqrt(covariance[:, i, i] * covariance[:, j, j])
            known = np.isfinite(value) & ~self.at_bound[i] & ~self.at_bound[j]
            value = np.where(known, np.clip(value, -1, 1), np.nan)
            per_isotherm = first.per_isotherm or second.per_isotherm
            found.append(EstimateCorrelation(first.name, second.name, value, per_isotherm))
        return found

    def parameters_per_system(self) -> Array:
        per_isotherm, systems = np.array([term.per_isotherm for term in self.model.terms]), self.batch.systems
        return self.free[~per_isotherm].sum(axis=0)[systems.starts] + per_isotherm.sum() * systems.sizes

    def notes(self) -> Array:
        remarks = {
            note: self.ok & applies[self.batch.isotherms.starts]
            for note, applies in self.model.remarks(self.batch.conditions).items()
        }
        searched = self.ok | (self.status == "at_bound")
        for i, term in enumerate(self.model.terms):
            vague = ~self.at_bound[i] & (self.covariance[:, i, i] > (term.high - term.low) ** 2)
            remarks[f"{term.name} not fitted: the data cannot fix it"] = ~self.free[i]
            remarks[f"{term.name} is at its limit"] = searched & self.at_bound[i]
            remarks[f"{term.name} means little: its standard error exceeds the searched range"] = vague
        for derived in self._derived(self.values):
            remarks[f"{derived.name} is unphysical, being negative, and is not reported"] = derived.unphysical
        for status, note in self.model.status_notes.items():
            remarks[note] = self.status == status
        remarks["held back by the end of the dilute branch: the solid may melt"] = self.ok & self.at_fold
        notes = np.full(len(self.status), "", dtype=object)
        for note, applies in remarks.items():
            notes[applies] = [f"{earlier}; {note}" if earlier else note for earlier in notes[applies]]
        return notes
