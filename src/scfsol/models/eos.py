"""Solid solubility from a cubic equation of state, a mixing rule and a route to the solid's fugacity."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from scfsol.arrays import Array
from scfsol.equilibrium.solid import SolidInFluid
from scfsol.fitting.conditions import Conditions
from scfsol.fitting.term_model import TermModel
from scfsol.fitting.terms import Derived, Term, Variables
from scfsol.models.solid_routes import SUBLIMATION, Solid
from scfsol.thermo.cubics import CUBICS, Pure
from scfsol.thermo.mixing import RULES, Parameter

THESIS = "Escobar Vásquez, MSc thesis, University of Puerto Rico at Mayagüez (2006)"
# The cubics and the mixing rules, cited as in the source papers. There is no entry for van der Waals.
_CITATIONS = {
    "rk": "Redlich and Kwong (1949)",
    "srk": "Soave (1972)",
    "pr": "Peng and Robinson, Ind. Eng. Chem. Fundam. 15 (1976) 59",
    "prsv": "Stryjek and Vera (1986)",
    "pt": "Patel and Teja (1982)",
    "cubic": "Pongsiri and Viswanath, Ind. Eng. Chem. Res. 28 (1989) 1918",
    "rao": f"Mukhopadhyay and Rao, as given by {THESIS}",
    "nmr": THESIS,
    "hv": "Huron and Vidal, Fluid Phase Equilib. 3 (1979) 255",
    "ws": "Wong and Sandler, AIChE J. 38 (1992) 671",
}
_SIMPLER_RULES = {"vdw2": ("vdw",), "hv": ("hv-constant",)}  # the special cases that a rule contains


class EosModel(TermModel):
    """Fits the mixing rule's parameters to each isotherm, or to the whole system if `system` is set.

    If the route to the solid has parameters too, they are always fitted to the whole system.
    """

    needs_density = False
    status_notes: Mapping[str, str] = {
        "unphysical": "k12 is above 1, so that solvent and solute would repel each other, or the fitted "
        "sublimation pressure is above the solute's critical pressure"
    }

    def __init__(self, eos: str, rule: str, system: bool = False, solid: Solid = SUBLIMATION) -> None:
        self.eos, self.rule, self.system, self.solid = eos, rule, system, solid
        mixing_rule = rule.partition("-")[0]  # a variant such as `hv-constant` uses the rule `hv`
        self.mixing = RULES[mixing_rule]
        self.name = f"{eos}+{rule}{'+system' if system else ''}{solid.suffix}"
        self.title = f"{CUBICS[eos].title}, {self.mixing.title} rule{solid.title}"
        self.citations = tuple(filter(None, map(_CITATIONS.get, (eos, mixing_rule))))
        self.terms = self.rule_terms() + solid.terms
        self.needs_melting = solid.needs_melting
        self.objective = "averr" if self.terms[0].per_isotherm else "aard"

    def nested(self) -> list[TermModel]:
        simpler = [(rule, self.system, self.solid) for rule in _SIMPLER_RULES.get(self.rule, ())]
        simpler += [(self.rule, self.system, solid) for solid in self.solid.simpler]
        if self.terms[0].per_isotherm and len(self.terms) > 1:
            simpler.append((self.rule, True, self.solid))
        return [type(self)(self.eos, *slots) for slots in simpler]

    def rule_terms(self) -> tuple[Term, ...]:
        return tuple(
            Term(
                p.name,
                p.name,
                low=p.low,
                high=p.high,
                natural_limit=p.natural_limit,
                per_isotherm=not self.system,
            )
            for p in map(self._searched, self.mixing.parameters)
        )

    def _searched(self, p: Parameter) -> Parameter:
        """The range to search. If the solid has parameters, they can make up for a physical bound here."""
        if self.solid.terms and p.highest_physical < p.high:
            return p._replace(high=p.highest_physical, natural_limit=p.highest_physical)
        return p

    def unphysical(self, conditions: Conditions, values: dict[str, Array]) -> Array:
        beyond = [values[p.name] > p.highest_physical for p in self.mixing.parameters if p.name in values]
        return np.any([*beyond, self.solid.unphysical(conditions, values)], axis=0)

    def given(self, conditions: Conditions, pure: Pure) -> Variables:
        """The rule's arguments that are not fitted."""
        return {}

    def needs(self, conditions: Conditions) -> dict[str, Array]:
        needs = self.solid.needs(conditions)
        if self.rule == "cubic":
            needs["molar_mass"] = conditions.components.molar_mass_g_mol.sum(axis=0)
        return needs

    def out_of_scope(self, conditions: Conditions) -> dict[str, Array]:
        return self.solid.out_of_scope(conditions)

    def remarks(self, conditions: Conditions) -> dict[str, Array]:
        return self.solid.remarks(conditions)

    def prepare(self, conditions: Conditions) -> Any:
        pure = CUBICS[self.eos].pure(conditions.components, conditions.temperature_K)
        return (
            pure,
            conditions.pressure_Pa,
            self.solid.ln_ideal(conditions, pure),
            self.given(conditions, pure),
        )

    def equation(self, prepared: Any, variables: Variables) -> SolidInFluid:
        pure, pressure, ideal, given = prepared
        arguments = {name: (value,) for name, value in {**variables, **given}.items()}
        if self.solid.terms:
            ideal = ideal + arguments.pop("ln_sublimation")[0]
        return SolidInFluid(self.mixing.mix, pure, pressure, ideal, arguments)

    def starts(self, conditions: Conditions) -> list[Variables]:
        fitted = {term.variable for term in self.terms}
        one = np.ones_like(conditions.temperature_K)
        return [{p.name: p.start * one for p in self.mixing.parameters if p.name in fitted}]

    def unfitted(self, conditions: Conditions) -> Variables | None:
        return None if self.solid.terms else self.starts(conditions)[0]

    def all_variables(self, conditions: Conditions, variables: Variables) -> Variables:
        return self.solid.held(conditions) | variables

    @property
    def knows_temperature(self) -> bool:
        return not self.solid.terms


def _ln_relative_pressure(conditions: Conditions) -> Array:
    return np.log(conditions.pressure_Pa / conditions.reference_pressure_Pa)


def _temperature_by_ln_pressure(conditions: Conditions) -> Array:
    return conditions.temperature_K * _ln_relative_pressure(conditions)


class HuronVidalModel(EosModel):
    """Fits C2 to each system: a constant, or C2 = a1 + a2·T + (b1 + b2·T)·ln(P/P_ref) with T in K."""

    def rule_terms(self) -> tuple[Term, ...]:
        if self.rule == "hv-constant":
            return tuple(term._replace(per_isotherm=False) for term in super().rule_terms())
        return (
            Term("a1", "C2"),
            Term("b1", "C2", "", _ln_relative_pressure, pressures=2),
            Term("a2", "C2", "1/K", lambda c: c.temperature_K, temperatures=2),
            Term("b2", "C2", "1/K", _temperature_by_ln_pressure, temperatures=2, pressures=2),
        )

    def unfitted(self, conditions: Conditions) -> None:
        return None

    def derived(self, conditions: Conditions, values: dict[str, Array]) -> list[Derived]:
        return [Derived("P_ref", "MPa", conditions.reference_pressure_Pa / 1e6)] if self.rule == "hv" else []


class WongSandlerModel(EosModel):
    """A dilute solution shows τ12 and τ21 only through the solute's γ∞, so τ21 is held at zero."""

    def rule_terms(self) -> tuple[Term, ...]:
        k12, tau12, _ = super().rule_terms()
        return k12, tau12._replace(low=-30.0, high=30.0)

    def given(self, conditions: Conditions, pure: Pure) -> Variables:
        return {"tau21": np.zeros_like(conditions.temperature_K)}

    def remarks(self, conditions: Conditions) -> dict[str, Array]:
        return super().remarks(conditions) | {
            "tau21 held at 0: a dilute solution cannot fix it": np.ones_like(conditions.temperature_K, bool)
        }

    def unfitted(self, conditions: Conditions) -> None:
        return None
