"""The cluster solvation model of Cheng, Tang and Chen (2003), and their law for a cosolvent.

One solute molecule binds k solvent molecules into a cluster. docs/reference/models.md gives the equations.
"""

from typing import Any

import numpy as np

from scfsol.arrays import Array
from scfsol.equilibrium.cluster import ClusterInFluid, cluster_in_fluid
from scfsol.fitting.conditions import Conditions, critical_constants
from scfsol.fitting.term_model import TermModel
from scfsol.fitting.terms import Derived, Term, Variables
from scfsol.thermo.cubics import CUBICS, Components, R

CHENG = (
    "Cheng, Tang and Chen, Calculations of solid solubility in supercritical fluids using a simplified "
    "cluster solvation model (2003)"
)
EQUATION_30 = (-0.0231642, 1.76216, -11.5288, 13.6014)  # the coefficients of x², x, 1 and 1/x
_K = Term("k", "k", low=0.0, high=50.0, natural_limit=0.0)


def reduced_entropy(x: Array) -> Array:
    """B/(R·k) from x = A/(R·k·Tc), by the paper's equation 30."""
    return EQUATION_30[0] * x * x + EQUATION_30[1] * x + EQUATION_30[2] + EQUATION_30[3] / x


def _reduced_gibbs(k: Array, x: Array, reduced_temperature: Array) -> Array:
    return k * (x / reduced_temperature - reduced_entropy(x))


class Cluster3(TermModel):
    """Fits the association number k, and ΔG = A − B·T of forming the cluster, in J/mol."""

    name = "cluster3"
    title = "cluster solvation: k, A and B"
    citations = (CHENG,)
    objective = "aard"
    needs_density = False
    terms: tuple[Term, ...] = (
        _K,
        Term("A", "gibbs_over_RT", "J/mol", lambda c: 1 / (R * c.temperature_K)),
        Term(
            "B", "gibbs_over_RT", "J/(mol K)", lambda c: np.full_like(c.temperature_K, -1 / R), temperatures=2
        ),
    )

    def nested(self) -> list[TermModel]:
        return [Cluster2()]

    def needs(self, conditions: Conditions) -> dict[str, Array]:
        return critical_constants(conditions)

    def prepare(self, conditions: Conditions) -> Any:
        temperature, components = conditions.temperature_K, conditions.components
        volume = conditions.solid_volume_m3_mol / (R * temperature)
        fluid = (
            CUBICS["pr"].pure(components, temperature),
            conditions.pressure_Pa,
            components.Pc_Pa[0],
            volume,
        )
        return fluid, temperature / components.Tc_K[0]

    def equation(self, prepared: Any, variables: Variables) -> ClusterInFluid:
        pure, pressure, reference, volume = prepared[0]
        return cluster_in_fluid(pure, pressure, reference, volume, variables["k"], variables["gibbs_over_RT"])

    def starts(self, conditions: Conditions) -> list[Variables]:
        return [{"k": np.full_like(conditions.temperature_K, k)} for k in (0.7, 3.0)]


class Cluster2(Cluster3):
    """Fits k and x = A/(R·k·Tc), where Tc is the solvent's. B follows from the paper's equation 30."""

    name = "cluster2"
    title = "cluster solvation: k and A, with B from equation 30"
    terms = (_K, Term("reduced_A", "reduced_A", low=0.05, high=200.0))

    def nested(self) -> list[TermModel]:
        return []

    def equation(self, prepared: Any, variables: Variables) -> ClusterInFluid:
        gibbs = _reduced_gibbs(variables["k"], variables["reduced_A"], prepared[1])
        return super().equation(prepared, {"k": variables["k"], "gibbs_over_RT": gibbs})

    def starts(self, conditions: Conditions) -> list[Variables]:
        # ΔG rises, falls and rises again with x, so each branch needs a start of its own.
        one = np.ones_like(conditions.temperature_K)
        return [{"k": k * one, "reduced_A": x * one} for k, x in ((2.5, 1.7), (1.0, 10.0), (1.0, 25.0))]

    def all_variables(self, conditions: Conditions, variables: Variables) -> Variables:
        reduced = conditions.temperature_K / conditions.components.Tc_K[0]
        return {**variables, "gibbs_over_RT": _reduced_gibbs(variables["k"], variables["reduced_A"], reduced)}

    def derived(self, conditions: Conditions, values: dict[str, Array]) -> list[Derived]:
        k, x = values["k"], values["reduced_A"]
        return [
            Derived("A", "J/mol", x * R * k * conditions.components.Tc_K[0]),
            Derived("B", "J/(mol K)", R * k * reduced_entropy(x)),
        ]


class AssociationLaw(Cluster3):
    """With a mole fraction z of cosolvent, k, A and B are each multiplied by 1 + s·z. Fits all four."""

    name = "cluster3-cosolvent"
    title = "cluster solvation with k_eff = k + slope · z"
    kinds = ("cosolvent",)
    terms = (
        *Cluster3.terms,
        Term("relative_slope", "change", "", lambda c: c.cosolvent_fraction, concentrations=2),
    )

    def nested(self) -> list[TermModel]:
        return []

    def needs(self, conditions: Conditions) -> dict[str, Array]:
        fluids = _fluids(conditions)
        constants = fluids.Tc_K[1] + fluids.Pc_Pa[1] + fluids.omega[1]
        return super().needs(conditions) | {"cosolvent_critical_constants": constants}

    def prepare(self, conditions: Conditions) -> Any:
        fluids = CUBICS["pr"].pure(_fluids(conditions), conditions.temperature_K)
        return super().prepare(conditions), fluids, conditions.cosolvent_fraction

    def equation(self, prepared: Any, variables: Variables) -> ClusterInFluid:
        binary, fluids, fraction = prepared
        scale = 1 + variables["change"]
        scale = np.where(scale >= 0, scale, np.nan)  # k cannot be negative
        scaled = {name: scale * variables[name] for name in ("k", "gibbs_over_RT")}
        return super().equation(binary, scaled).with_cosolvent(fluids, fraction)

    def starts(self, conditions: Conditions) -> list[Variables]:
        # ΔG starts away from zero, where its scaling would have no effect.
        gibbs = np.full_like(conditions.temperature_K, 5.0)
        return [start | {"gibbs_over_RT": gibbs} for start in super().starts(conditions)]

    def derived(self, conditions: Conditions, values: dict[str, Array]) -> list[Derived]:
        return [Derived("slope", "per mol %", values["k"] * values["relative_slope"] / 100)]


def _fluids(conditions: Conditions) -> Components:
    assert conditions.cosolvent is not None, "this model is given cosolvent systems only"
    return conditions.cosolvent
