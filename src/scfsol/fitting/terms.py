"""What the equations of a `TermModel` are made of.

A model's equations read a few *variables* at each point, such as k12 or ln Psub. Each variable is a sum of
*terms*, a parameter times a known function of the conditions. That one structure covers parameters per
isotherm and per system. It also shows which parameters the data can determine, and lets a model start from
the fit of a simpler one.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np

from scfsol.arrays import Array
from scfsol.fitting.conditions import Conditions

Variables = dict[str, Array]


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
    natural_limit: float = np.nan  # a bound that the physics sets; an optimum on such a bound is a valid fit
    per_isotherm: bool = False
    temperatures: int = 1  # how many isotherms are needed to fit this term
    pressures: int = 1  # how many different pressures are needed
    held_at: Callable[[Conditions], Array] | None = None  # its value where it is dropped; otherwise zero
    concentrations: int = 1  # how many cosolvent concentrations are needed, counting the pure solvent


class Derived(NamedTuple):
    """A quantity that follows from the parameters, and is reported beside them."""

    name: str
    unit: str
    value: Array
    positive: bool = False  # if set, a negative value is not reported, though the fit remains valid

    @property
    def unphysical(self) -> Array:
        return self.positive & (self.value < 0)


class Equation(Protocol):
    """A model with its variables set."""

    def ln_solubility_at(self, y: Array) -> Array:
        """The ln y that the equations give when everything that depends on composition is evaluated at y."""

    def ln_solubility(self) -> Array:
        """The self-consistent ln y, or NaN where there is no dilute solution."""


class SearchedModel(Protocol):
    """What the search for parameters needs from a model. `TermModel` describes each member."""

    terms: tuple[Term, ...]
    linear: bool

    def prepare(self, conditions: Conditions) -> Any: ...

    def equation(self, prepared: Any, variables: Variables) -> Equation: ...

    def starts(self, conditions: Conditions) -> list[Variables]: ...
