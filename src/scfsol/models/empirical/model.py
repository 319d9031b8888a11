"""A model made from an equation's text. The built-in correlations and a user's own are all of this kind."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from scfsol.arrays import Array, take
from scfsol.fitting.batch import concentration_labels
from scfsol.fitting.conditions import Conditions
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
_TYPICAL = {"T": 320.0, "P": 200.0, "rho": 800.0}
_TYPESET = {"*": " ", "rho": "ρ", "alpha": "α", "beta": "β", "gamma": "γ", "^2": "²", "^3": "³", " - ": " − "}


class MoleFraction(NamedTuple):
    ln_y: Array

    def ln_solubility_at(self, y: Array) -> Array:
        return self.ln_y

    def ln_solubility(self) -> Array:
        return self.ln_y


class MoleRatio(NamedTuple):
    ln_ratio: Array  # of y / (1 − y)

    def ln_solubility_at(self, y: Array) -> Array:
        return self.ln_ratio + np.log1p(-y)

    def ln_solubility(self) -> Array:
        return -np.logaddexp(0, -self.ln_ratio)


class Correlation(TermModel):
    """An explicit equation whose ln y, or ln S, is linear in its constants.

    `order` lists the constants as they are reported. Of two that the data cannot tell apart, the later is
    dropped. `fixed_by` gives, for a field of `Term` such as `temperatures`, how many it takes to fix a
    constant, where that is more than one. `heat` names the enthalpy that is −R times a constant.
    `association` is the expression for the solvent molecules that a solute molecule binds, if it has one.
    """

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
        order: str = "",
        *,
        citation: str = "",
        quantities: Mapping[str, Variable] = VARIABLES,
        contains: Sequence["Correlation"] = (),
        heat: Mapping[str, str] | None = None,
        association: str = "",
        **fixed_by: Mapping[str, Any],
    ) -> None:
        self.name, self.text, self.title = name, text, typeset(text)
        self.citations = (citation,) if citation else ()
        self.sides, self._contains, self.heat = parse(text), contains, heat or {}
        self.sides = self.sides._replace(
            constants=tuple(c for c in self.sides.constants if c not in quantities)
        )
        self._association = parse(f"y = {association}").right if association else None
        named = {*names_in(self.sides.left), *names_in(self.sides.right)}
        self._per_litre = self.sides.solubility == "S"
        self.needs_density = self._per_litre or "rho" in named
        self.quantities = {
            name: variable
            for name, variable in quantities.items()
            if name in named or (name == "rho" and self.needs_density)
        }
        self.solved = isolate(self.sides.solubility, self.sides.left, self.sides.right)
        self.ln_solved = logarithm(self.solved, [name for name, v in quantities.items() if v.positive])
        self._amounts = {name for name, variable in self.quantities.items() if variable.of_cosolvent}
        if self._amounts:
            self.kinds, self.takes_pure_solvent = ("cosolvent",), self._is_finite_without_cosolvent()
        self.terms = tuple(
            Term(
                constant,
                "response",
                self._unit(constant),
                partial(self._at, coefficient(self.ln_solved, constant)),
                **{field: counts[constant] for field, counts in fixed_by.items() if constant in counts},
                concentrations=2
                if self._amounts.intersection(names_in(coefficient(self.ln_solved, constant)))
                else 1,
            )
            for constant in order.split() or self.sides.constants
        )
        # It takes up ln(M2/M1) where a molar mass is unknown.
        self._intercept = next(
            (
                constant
                for constant in self.sides.constants
                if is_linear(self.ln_solved, [constant])
                and not any(names_in(coefficient(self.ln_solved, constant)))
            ),
            None,
        )

    def _is_finite_without_cosolvent(self) -> bool:
        def is_finite(amount: float) -> bool:
            values = (
                _TYPICAL | dict.fromkeys(self.sides.constants, 0.5) | dict.fromkeys(self._amounts, amount)
            )
            with np.errstate(all="ignore"):
                return bool(
                    np.isfinite(evaluate(self.ln_solved, {k: np.array(v) for k, v in values.items()}))
                )

        # These constants are arbitrary, so only a value that the cosolvent's absence takes away counts.
        return is_finite(0.0) or not is_finite(0.03)

    def values_at(self, conditions: Conditions) -> dict[str, Array]:
        """The variables of the equation, in its units."""
        return {name: variable.at(conditions) for name, variable in self.quantities.items()}

    def _at(self, expression: Expression, conditions: Conditions) -> Array:
        """With every constant at zero."""
        values = self.values_at(conditions) | dict.fromkeys(self.sides.constants, 0.0)
        return evaluate(expression, values) * np.ones_like(conditions.temperature_K)

    def _unit(self, constant: str) -> str:
        left, right = self.sides.left, self.sides.right
        units = SOLUBILITIES | {name: variable.unit for name, variable in self.quantities.items()}
        if is_linear(right, [constant]):
            return unit_text(unit_of(apply("/", left, coefficient(right, constant)), units) or {})
        if is_linear(self.ln_solved, [constant]):
            return unit_text(unit_of(apply("/", 1.0, coefficient(self.ln_solved, constant)), units) or {})
        return ""

    def nested(self) -> Sequence[TermModel]:
        return self._contains

    def needs(self, conditions: Conditions) -> dict[str, Array]:
        needs = {"density": conditions.density_kg_m3} if self.needs_density else {}
        if self._per_litre and not self._intercept:
            needs["molar_mass"] = conditions.components.molar_mass_g_mol[:2].sum(axis=0)
        if "m" in self.quantities:
            needs["cosolvent_molar_mass"] = self.quantities["m"].at(conditions)
        return needs

    def mass_ratio(self, conditions: Conditions) -> Array:
        """M2/M1, or 1 where a molar mass is unknown."""
        solvent, solute = conditions.components.molar_mass_g_mol[:2]
        return np.nan_to_num(solute / solvent, nan=1.0)

    def conversion(self, conditions: Conditions) -> Array:
        """What turns ln S into ln(y/(1 − y)). Zero for an equation in y."""
        if not self._per_litre:
            return np.zeros_like(conditions.temperature_K)
        return -np.log(self.mass_ratio(conditions) * conditions.density_kg_m3)

    def prepare(self, conditions: Conditions) -> Any:
        return self._at(self.ln_solved, conditions) + self.conversion(conditions)

    def equation(self, prepared: Any, variables: Variables) -> MoleFraction | MoleRatio:
        return self.response(prepared + variables["response"])

    def response(self, converted: Array) -> MoleFraction | MoleRatio:
        """From ln y or ln S, with its `conversion` added."""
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
        solubility = "y as a mole fraction"
        if self.model.sides.solubility == "S":
            known = np.isfinite(self.conditions.components.molar_mass_g_mol[:2]).all()
            solubility = "S in g/L" if known else "S = rho*y/(1 - y) for want of a molar mass"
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
        return ", ".join([solubility, *stated]) + limit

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
        """Terms that nearly cancel need more digits than their standard errors suggest."""
        variables = self.model.values_at(self.conditions)
        with np.errstate(all="ignore"):
            exact = evaluate(self.model.ln_solved, {**variables, **self.constants})
            for digits in range(5, 18):
                rounded = {name: float(f"{value:.{digits}g}") for name, value in self.constants.items()}
                if np.all(np.abs(evaluate(self.model.ln_solved, variables | rounded) - exact) < _ROUNDING):
                    break
        return rounded


def typeset(text: str) -> str:
    """
    >>> typeset("ln(S) = k*ln(rho) + alpha/T^2 - beta")
    'ln S = k ln ρ + α/T² − β'
    """
    text = re.sub(r"\bln\((\w+)\)(?![/^])", r"ln \1", text)
    pattern = r"\*|\b(?:rho|alpha|beta|gamma)(?![A-Za-z])|\^[23](?![\d.])| - "
    return re.sub(pattern, lambda found: _TYPESET[found[0]], text)
