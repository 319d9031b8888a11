"""Cheng, Tang and Chen's (2003) law for a cosolvent: the association number is a straight line in z."""

from typing import Any

import numpy as np

from scfsol.arrays import Array
from scfsol.equilibrium.cluster import ClusterInFluid
from scfsol.fitting.conditions import Conditions
from scfsol.fitting.term_model import TermModel
from scfsol.fitting.terms import Derived, Term, Variables
from scfsol.models.cluster import Cluster3
from scfsol.thermo.cubics import CUBICS, Components


class AssociationLaw(Cluster3):
    """k_eff = k·(1 + s·z), and A and B scale with it. All four are fitted together."""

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
        scale = np.where(scale >= 0, scale, np.nan)  # no cluster binds fewer molecules than none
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
