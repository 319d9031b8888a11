"""Correlations in the solvent's density, or in T and P alone, as the Tehran paper gives them.

T is in K, P in MPa, the density ρ in kg/m³ (g/L), and the solubility S in g per litre of solvent.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from scfsol.arrays import Array
from scfsol.fitting.conditions import Conditions
from scfsol.fitting.term_model import TermModel
from scfsol.fitting.terms import Derived, Term, Variables, constant
from scfsol.thermo.cubics import R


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


class _Correlation(TermModel):
    objective = "log"
    linear = True

    def __init__(self, name: str, title: str, terms: tuple[Term, ...], nested: tuple[str, ...] = ()) -> None:
        self.name, self.title, self.terms, self._nested = name, title, terms, nested

    def nested(self) -> list[TermModel]:
        return [model for model in CORRELATIONS if model.name in self._nested]

    def needs(self, conditions: Conditions) -> dict[str, Array]:
        return {"density": conditions.density_kg_m3}

    def equation(self, prepared: Any, variables: Variables) -> MoleFraction | MoleRatio:
        return MoleFraction(prepared + variables["response"])


class _Chrastil(_Correlation):
    """The response is ln S, with S = ρ·(M2/M1)·y/(1 − y)."""

    def prepare(self, conditions: Conditions) -> Any:
        solvent, solute = conditions.components.molar_mass_g_mol
        return np.nan_to_num(np.log(solvent / solute)) - np.log(conditions.density_kg_m3)

    def equation(self, prepared: Any, variables: Variables) -> MoleRatio:
        return MoleRatio(prepared + variables["response"])

    def remarks(self, conditions: Conditions) -> dict[str, Array]:
        unknown = np.isnan(conditions.components.molar_mass_g_mol.sum(axis=0))
        return {"a molar mass is unknown, so beta lacks its ln(M2/M1)": unknown}

    def derived(self, conditions: Conditions, values: dict[str, Array]) -> list[Derived]:
        if self.name != "chrastil":
            return []
        return [
            Derived(
                "heat_of_solution", "kJ/mol", np.where(values["alpha"], -R * values["alpha"] / 1000, np.nan)
            )
        ]


class _MendezSantiagoTeja(_Correlation):
    """The response is ln(y·P)."""

    def prepare(self, conditions: Conditions) -> Any:
        return -np.log(_megapascals(conditions))


class _Gordillo(_Correlation):
    """The response is ln y."""

    needs_density = False

    def needs(self, conditions: Conditions) -> dict[str, Array]:
        return {}

    def prepare(self, conditions: Conditions) -> Any:
        return np.zeros_like(conditions.temperature_K)


def _megapascals(conditions: Conditions) -> Array:
    return conditions.pressure_Pa / 1e6


def _term(
    name: str, unit: str, basis: Callable[[Conditions], Array], temperatures: int = 1, pressures: int = 1
) -> Term:
    return Term(name, "response", unit, basis, temperatures=temperatures, pressures=pressures)


_BETA = _term("beta", "", constant)
_K = _term("k", "", lambda c: np.log(c.density_kg_m3))
_ALPHA = _term("alpha", "K", lambda c: 1 / c.temperature_K, 2)
_MST_C = _term("C", "", constant)
_MST_B = _term("B", "K m3/kg", lambda c: c.density_kg_m3 / c.temperature_K)
_MST_A = _term("A", "K", lambda c: 1 / c.temperature_K, 2)

CORRELATIONS = (
    _Chrastil("chrastil", "ln S = k ln ρ + α/T + β", (_BETA, _K, _ALPHA)),
    _Chrastil(
        "chrastil-modified",
        "ln S = (n1 T + m1) ln ρ + α/T + β",
        (
            _BETA,
            _K._replace(name="m1"),
            _ALPHA,
            _term("n1", "1/K", lambda c: c.temperature_K * _K.basis(c), 2),
        ),
        nested=("chrastil",),
    ),
    _Chrastil(
        "del-valle",
        "ln S = k ln ρ + α1/T + α11/T² + β",
        (_BETA, _K, _ALPHA._replace(name="alpha1"), _term("alpha11", "K2", lambda c: c.temperature_K**-2, 3)),
        nested=("chrastil",),
    ),
    _Gordillo(
        "gordillo",
        "ln y = D0 + D1 P + D2 P² + D3 P T + D4 T + D5 T²",
        (
            _term("D0", "", constant),
            _term("D1", "1/MPa", _megapascals, pressures=2),
            _term("D2", "1/MPa2", lambda c: _megapascals(c) ** 2, pressures=3),
            _term("D4", "1/K", lambda c: c.temperature_K, 2),
            _term("D3", "1/(MPa K)", lambda c: _megapascals(c) * c.temperature_K, 2, pressures=2),
            _term("D5", "1/K2", lambda c: c.temperature_K**2, 3),
        ),
    ),
    _MendezSantiagoTeja("mst", "T ln(y P) = A + B ρ + C T", (_MST_C, _MST_B, _MST_A)),
    _MendezSantiagoTeja(
        "mst-modified",
        "T ln(y P) = A + (n2 T + m2) ρ + C T",
        (_MST_C, _MST_B._replace(name="m2"), _MST_A, _term("n2", "m3/kg", lambda c: c.density_kg_m3, 2)),
        nested=("mst",),
    ),
)
