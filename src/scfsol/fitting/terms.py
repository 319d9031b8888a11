"""What every solubility model is made of.

A model's equations read a few *variables* at each point, such as k12 or ln Psub. Each variable is a sum of
*terms*, a parameter times a known function of the conditions. That one structure covers parameters per
isotherm and per system, lets the fit see which of them the data can fix, and makes nested models comparable.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np

from scfsol.arrays import Array
from scfsol.thermo.cubics import Components

Variables = dict[str, Array]


class Conditions(NamedTuple):
    """Everything known about each point but its solubility, in SI units. What is unknown is NaN."""

    temperature_K: Array
    pressure_Pa: Array
    density_kg_m3: Array  # of the pure solvent
    components: Components  # the solvent, then the solute
    solid_volume_m3_mol: Array
    sublimation_A: Array  # log10(Psub / Pa) = A − B / T
    sublimation_B_K: Array
    reference_pressure_Pa: Array  # the lowest pressure among the system's fitted points
    xi_coefficients: Array  # (2, points): the regressed C0 and C1 of the new combination rule


def constant(conditions: Conditions) -> Array:
    return np.ones_like(conditions.temperature_K)


class Term(NamedTuple):
    """One parameter. It adds parameter × basis to a variable."""

    name: str
    variable: str
    unit: str = ""
    basis: Callable[[Conditions], Array] = constant
    low: float = -np.inf
    high: float = np.inf
    natural_limit: float = np.nan  # a bound that the physics sets, so that an optimum on it is a result
    per_isotherm: bool = False
    temperatures: int = 1  # how many isotherms it takes to fix this term
    pressures: int = 1  # and how many distinct pressures
    held_at: Callable[[Conditions], Array] | None = None  # its value where it is dropped; otherwise zero


class Derived(NamedTuple):
    """A quantity that follows from the parameters, and is reported beside them."""

    name: str
    unit: str
    value: Array


class Equation(Protocol):
    """A model with its variables set."""

    def ln_solubility_at(self, y: Array) -> Array:
        """The ln y that the equations give, with whatever depends on composition taken at y."""

    def ln_solubility(self) -> Array:
        """The self-consistent ln y, or NaN where there is no dilute solution."""


class Model(ABC):
    name: str
    title: str
    terms: tuple[Term, ...]
    objective: str  # the one that its source uses
    nested: tuple[str, ...] = ()  # simpler models that it contains
    linear = False  # whether `ln_solubility_at` is linear in the parameters

    @abstractmethod
    def needs(self, conditions: Conditions) -> dict[str, Array]:
        """The inputs that it cannot do without, by the name that a `missing_...` status gives them."""

    @abstractmethod
    def prepare(self, conditions: Conditions) -> Any:
        """Whatever does not depend on the parameters, as a tuple of arrays over the points."""

    @abstractmethod
    def equation(self, prepared: Any, variables: Variables) -> Equation: ...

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
            variables[term.variable] = variables.get(term.variable, 0) + values[term.name] * term.basis(
                conditions
            )
        return variables


def critical_constants(conditions: Conditions) -> dict[str, Array]:
    """The needs that all equation-of-state models share."""
    components = conditions.components
    return {
        "solvent_critical_constants": components.Tc_K[0] + components.Pc_Pa[0] + components.omega[0],
        "critical_temperature": components.Tc_K[1],
        "critical_pressure": components.Pc_Pa[1],
        "acentric_factor": components.omega[1],
        "solid_volume": conditions.solid_volume_m3_mol,
    }
