"""A model made from an equation's text. The built-in correlations and a user's own are all of this kind."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from scfsol.arrays import Array, take
from scfsol.fitting.batch import Batch, concentration_labels
from scfsol.fitting.conditions import Conditions
from scfsol.fitting.design import Design
from scfsol.fitting.groups import Groups
from scfsol.fitting.model import Fitted
from scfsol.fitting.term_model import TermFit, TermModel
from scfsol.fitting.terms import Derived, Term, Variables
from scfsol.models.empirical.expressions import (
    Expression,
    apply,
    coefficient,
    evaluate,
    is_linear,
    isolate,
    logarithm,
    names_in,
    substitute,
    write,
)
from scfsol.models.empirical.parser import parse
from scfsol.models.empirical.variables import SOLUBILITIES, VARIABLES, Variable, unit_of, unit_text
from scfsol.thermo.cubics import R

_ROUNDING = 1e-3  # the most that rounding the constants may move a fitted solubility, relative
_TYPICAL_STATE = {"T": 320.0, "P": 200.0, "rho": 800.0}
_TYPESET = {"*": " ", "rho": "ρ", "alpha": "α", "beta": "β", "gamma": "γ", "^2": "²", "^3": "³", " - ": " − "}


class MoleFraction(NamedTuple):
    """The result of an equation that gives ln y directly."""

    ln_y: Array

    def ln_solubility_at(self, y: Array) -> Array:
        return self.ln_y

    def ln_solubility(self) -> Array:
        return self.ln_y


class MoleRatio(NamedTuple):
    """The result of an equation in S, which gives ln(y / (1 − y))."""

    ln_ratio: Array

    def ln_solubility_at(self, y: Array) -> Array:
        return self.ln_ratio + np.log1p(-y)

    def ln_solubility(self) -> Array:
        return -np.logaddexp(0, -self.ln_ratio)


class Correlation(TermModel):
    """An explicit equation whose ln y, or ln S, is linear in its constants. `correlation` makes one."""

    objective = "log"
    linear = True
    status_notes: Mapping[str, str] = {
        "unphysical": "the association number k is negative: the solubility would fall as the density rises"
    }
    unsolved_status = "undefined_equation"

    def __init__(
        self,
        name: str,
        text: str,
        *,
        citation: str = "",
        order: str = "",  # of the constants in the tables; of two that look alike, the later is dropped
        temperatures: Mapping[str, int] = {},  # how many it takes to fix a constant, if more than one
        pressures: Mapping[str, int] = {},  # likewise
        drops_terms: bool = True,  # if False, a constant that cannot be fixed makes the fit `unidentifiable`
        quantities: Mapping[str, Variable] = VARIABLES,  # the variables that it may name, with their units
        contains: Sequence["Correlation"] = (),  # its special cases, whose fits it starts from
        heat: Mapping[str, str] = {},  # the name of an enthalpy, and the constant that it is −R times
        association: str = "",  # an expression for the number of solvent molecules that the solute binds
    ) -> None:
        self.name, self.title, self.citations = name, typeset(text), (citation,) if citation else ()
        self.drops_terms, self._contains, self.heat = drops_terms, contains, heat
        self._order, self._temperatures, self._pressures = order.split(), temperatures, pressures
        self._association = parse(f"y = {association}").right if association else None
        self.sides = parse(text)
        self.constants = [name for name in self.sides.constants if name not in quantities]

        named = {*names_in(self.sides.left), *names_in(self.sides.right)}
        self._per_litre = self.sides.solubility == "S"
        if self._per_litre:
            named.add("rho")  # it converts S to y
        self.needs_density = "rho" in named
        self.quantities = {name: variable for name, variable in quantities.items() if name in named}
        self.solved = isolate(self.sides.solubility, self.sides.left, self.sides.right)  # y or S
        self.ln_solved = logarithm(self.solved, [name for name, v in quantities.items() if v.positive])
        self._amounts = {name for name, variable in self.quantities.items() if variable.of_cosolvent}
        if self._amounts:
            self.kinds, self.takes_pure_solvent = ("cosolvent",), self._is_finite_without_cosolvent()

    @cached_property
    def terms(self) -> tuple[Term, ...]:  # type: ignore[override]
        factors = {name: coefficient(self.ln_solved, name) for name in self._order or self.constants}
        return tuple(
            Term(
                constant,
                "response",
                self._unit(constant, factor),
                partial(self._with_zero_constants, factor),
                temperatures=self._temperatures.get(constant, 1),
                pressures=self._pressures.get(constant, 1),
                concentrations=2 if self._amounts.intersection(names_in(factor)) else 1,
            )
            for constant, factor in factors.items()
        )

    @cached_property
    def _intercept(self) -> str | None:
        """The constant term, if there is one. It absorbs ln(M2/M1) when a molar mass is unknown."""
        linear = (constant for constant in self.constants if is_linear(self.ln_solved, [constant]))
        return next((each for each in linear if not any(names_in(coefficient(self.ln_solved, each)))), None)

    def _is_finite_without_cosolvent(self) -> bool:
        def is_finite(amount: float) -> bool:
            values = dict.fromkeys(self.constants, 0.5) | dict.fromkeys(self._amounts, amount)
            with np.errstate(all="ignore"):
                return bool(np.isfinite(evaluate(self.ln_solved, _TYPICAL_STATE | values)))

        # The trial constants are arbitrary. If there is no value with a cosolvent either, they are to blame.
        return is_finite(0.0) or not is_finite(0.03)

    def values_at(self, conditions: Conditions) -> dict[str, Array]:
        """The variables of the equation, in its units."""
        return {name: variable.at(conditions) for name, variable in self.quantities.items()}

    def _with_zero_constants(self, expression: Expression, conditions: Conditions) -> Array:
        values = self.values_at(conditions) | dict.fromkeys(self.constants, 0.0)
        return evaluate(expression, values) * np.ones_like(conditions.temperature_K)

    def _unit(self, constant: str, factor: Expression) -> str:
        """The constant's unit, or "" if it has no simple one. `factor` multiplies it in ln y or ln S."""
        units = SOLUBILITIES | {name: variable.unit for name, variable in self.quantities.items()}
        if is_linear(self.sides.right, [constant]):
            ratio = apply("/", self.sides.left, coefficient(self.sides.right, constant))
        elif is_linear(self.ln_solved, [constant]):
            ratio = apply("/", 1.0, factor)
        else:
            return ""
        return unit_text(unit_of(ratio, units) or {})

    def nested(self) -> Sequence[TermModel]:
        return self._contains

    def needs(self, conditions: Conditions) -> dict[str, Array]:
        needs = {"density": conditions.density_kg_m3} if self.needs_density else {}
        if self._per_litre and not self._intercept:
            needs["molar_mass"] = conditions.components.molar_mass_g_mol[:2].sum(axis=0)
        if "m" in self.quantities:
            needs["cosolvent_molar_mass"] = self.quantities["m"].at(conditions)
        return needs

    def missing_inputs(self, units: Batch) -> Array:
        status = super().missing_inputs(units)
        if self.drops_terms:
            return status
        for cause, applies in self.reasons_not_to_fit(units).items():
            status[(status == "ok") & applies] = cause
        return status

    def reasons_not_to_fit(self, batch: Batch) -> dict[str, Array]:
        """The systems that cannot fix every constant, by their status. The first that applies is given."""
        total = self.prepare(batch.conditions) + sum(term.basis(batch.conditions) for term in self.terms)
        return {
            "undefined_equation": ~np.isfinite(batch.system_points.sum(total)),
            "too_few_points": too_few_points(batch, len(self.terms)),
            "unidentifiable": np.logical_not(Design(self.terms, without_drift(batch)).free.all(axis=0)),
        }

    def mass_ratio(self, conditions: Conditions) -> Array:
        """M2/M1, or 1 where a molar mass is unknown."""
        solvent, solute = conditions.components.molar_mass_g_mol[:2]
        return np.nan_to_num(solute / solvent, nan=1.0)

    def conversion(self, conditions: Conditions) -> Array:
        """What must be added to ln S to give ln(y / (1 − y)). It is zero for an equation in y."""
        if not self._per_litre:
            return np.zeros_like(conditions.temperature_K)
        return -np.log(self.mass_ratio(conditions) * conditions.density_kg_m3)

    def prepare(self, conditions: Conditions) -> Any:
        return self._with_zero_constants(self.ln_solved, conditions) + self.conversion(conditions)

    def equation(self, prepared: Any, variables: Variables) -> MoleFraction | MoleRatio:
        return self.response(prepared + variables["response"])

    def response(self, converted: Array) -> MoleFraction | MoleRatio:
        """`converted` is ln y or ln S, with its `conversion` added."""
        return MoleRatio(converted) if self._per_litre else MoleFraction(converted)

    def remarks(self, conditions: Conditions) -> dict[str, Array]:
        if not self._per_litre:
            return {}
        unknown = np.isnan(conditions.components.molar_mass_g_mol[:2].sum(axis=0))
        return {f"a molar mass is unknown, so {self._intercept} lacks its ln(M2/M1)": unknown}

    def unphysical(self, conditions: Conditions, values: dict[str, Array]) -> Array:
        if self._association is None:
            return super().unphysical(conditions, values)
        return evaluate(self._association, self.values_at(conditions) | values) < 0

    def derived(self, conditions: Conditions, values: dict[str, Array]) -> list[Derived]:
        return [
            Derived(
                name,
                "kJ/mol",
                np.where(values[constant], -R * values[constant] / 1000, np.nan),
                positive=True,
            )
            for name, constant in self.heat.items()
        ]

    def write_equation(self, fit: Fitted, system: int) -> "WrittenCorrelation":
        assert isinstance(fit, TermFit)
        batch, isotherm = fit.batch, fit.batch.systems.starts[system]
        constants = dict(zip(self.parameter_names, fit.values[:, isotherm].tolist(), strict=True))
        conditions = take(batch.conditions, np.flatnonzero(batch.system_points.index == system))
        temperatures = batch.isotherm_temperature_K[batch.systems.index == system]
        alone = float(temperatures.mean()) if np.ptp(temperatures) < 0.25 else None
        return WrittenCorrelation(self, constants, conditions, alone)


@dataclass(frozen=True)
class WrittenCorrelation:
    """A correlation with the constants of one system. `WrittenEquation` says what each member gives."""

    model: Correlation
    constants: Mapping[str, float]
    conditions: Conditions  # of the fitted points
    single_temperature_K: float | None  # for a fit to one isotherm, which holds at no other temperature

    @property
    def text(self) -> str:
        right = substitute(self.model.sides.right, self._rounded())
        return f"{write(self.model.sides.left)} = {write(right)}"

    @property
    def typeset(self) -> str:
        return typeset(self.text)

    @property
    def units(self) -> str:
        solubility, caution = "y as a mole fraction", ""
        if self.model.sides.solubility == "S":
            solubility = "S in g/L"
            if np.isnan(self.conditions.components.molar_mass_g_mol[:2]).any():
                solubility, caution = "S = rho*y/(1 - y)", ". The molar mass is unknown, so S is not in g/L"
        stated = [
            (f"the cosolvent's {name}" if variable.of_cosolvent else name)
            + (f" in {unit_text(variable.unit)}" if variable.unit else " as a mole fraction")
            for name, variable in self.model.quantities.items()
        ]
        limit = "" if self.single_temperature_K is None else f"; at {self.single_temperature_K:g} K only"
        fraction = self.conditions.cosolvent_fraction
        if (
            fraction.min() > 0
            and concentration_labels(fraction, Groups(np.array([fraction.size]))).max() == 1
        ):
            limit += f"; at {100 * fraction.mean():.3g} mol % of the cosolvent only"
        return ", ".join([solubility, *stated]) + limit + caution

    @property
    def columns(self) -> list[str]:
        return [variable.column for variable in self.model.quantities.values()]

    def formula(self, cells: Mapping[str, str]) -> str:
        y = substitute(self.model.solved, self.constants)
        if self.model.sides.solubility == "S":
            solvent_g_per_L = apply("*", float(self.model.mass_ratio(self.conditions)[0]), "rho")
            y = apply("/", 1.0, apply("+", 1.0, apply("/", solvent_g_per_L, y)))
        references: dict[str, Expression] = {
            name: cells[v.column]
            if v.per_column_unit == 1
            else apply("*", v.per_column_unit, cells[v.column])
            for name, v in self.model.quantities.items()
        }
        return "=" + write(substitute(y, references), spreadsheet=True)

    def _rounded(self) -> dict[str, float]:
        """The constants with the fewest digits that keep the fit. Terms that nearly cancel need many."""
        variables = self.model.values_at(self.conditions)
        with np.errstate(all="ignore"):
            exact = evaluate(self.model.ln_solved, {**variables, **self.constants})
            for digits in range(5, 18):
                rounded = {name: float(f"{value:.{digits}g}") for name, value in self.constants.items()}
                if np.all(np.abs(evaluate(self.model.ln_solved, variables | rounded) - exact) < _ROUNDING):
                    break
        return rounded


def too_few_points(batch: Batch, n_constants: int) -> Array:
    return (batch.system_points.sizes <= n_constants) | (batch.distinct_states() < n_constants)


def without_drift(batch: Batch) -> Batch:
    """The batch with one temperature along each isotherm, and one z in each concentration of a cosolvent.

    Otherwise the drift of a thermostat would seem to fix a term in T, and that of a pump a term in z.
    """
    temperature_K = batch.isotherms.spread(batch.isotherm_temperature_K)
    _, level = np.unique(
        batch.system_points.index * len(temperature_K) + batch.concentration, return_inverse=True
    )
    fraction = (np.bincount(level, batch.conditions.cosolvent_fraction) / np.bincount(level))[level]
    steady = batch.conditions._replace(temperature_K=temperature_K, cosolvent_fraction=fraction)
    return replace(batch, conditions=steady)


def typeset(text: str) -> str:
    """
    >>> typeset("ln(S) = k*ln(rho) + alpha/T^2 - beta")
    'ln S = k ln ρ + α/T² − β'
    """
    text = re.sub(r"\bln\((\w+)\)(?![/^])", r"ln \1", text)
    pattern = r"\*|\b(?:rho|alpha|beta|gamma)(?![A-Za-z])|\^[23](?![\d.])| - "
    return re.sub(pattern, lambda found: _TYPESET[found[0]], text)
