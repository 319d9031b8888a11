"""The three routes to the pure solid's fugacity. Each combines with any cubic and any mixing rule."""

import numpy as np

from scfsol.arrays import Array
from scfsol.equilibrium.solid import Melting, ln_ideal_solubility, ln_solid_fugacity
from scfsol.fitting.conditions import Conditions, critical_constants
from scfsol.fitting.terms import Term, Variables
from scfsol.thermo.cubics import Pure

LN10 = float(np.log(10))
# These are heats of sublimation of 9.6 and 383 kJ/mol. A table of compounds has the same limits.
_LOWEST_SUBLIMATION_B_K, _HIGHEST_SUBLIMATION_B_K = 500.0, 20_000.0


def ln_sublimation_pressure(conditions: Conditions) -> Array:
    return LN10 * (conditions.sublimation_A - conditions.sublimation_B_K / conditions.temperature_K)


def _ln_ideal(conditions: Conditions, ln_sublimation: Array) -> Array:
    c = conditions
    return ln_ideal_solubility(ln_sublimation, c.solid_volume_m3_mol, c.temperature_K, c.pressure_Pa)


class Solid:
    """The route from a known sublimation pressure, log10(Psub / Pa) = A − B / T. Others override parts."""

    name = "sublimation"
    suffix = ""  # of a model's name
    title = ""
    terms: tuple[Term, ...] = ()  # they add up to the variable `ln_sublimation`
    simpler: tuple["Solid", ...] = ()  # the routes that are special cases of this one
    needs_melting = False

    def needs(self, conditions: Conditions) -> dict[str, Array]:
        return critical_constants(conditions) | {"sublimation_pressure": ln_sublimation_pressure(conditions)}

    def out_of_scope(self, conditions: Conditions) -> dict[str, Array]:
        return {}

    def unphysical(self, conditions: Conditions, values: dict[str, Array]) -> Array:
        return np.zeros(len(conditions.temperature_K), dtype=bool)

    def remarks(self, conditions: Conditions) -> dict[str, Array]:
        return {}

    def table(self, name: str) -> str:
        """The name of this route's table. Each route has its own, so that nobody mixes them by accident."""
        return name

    def ln_ideal(self, conditions: Conditions, pure: Pure) -> Array:
        """ln(the solid's fugacity / P), without the part that the fitted terms add."""
        return _ln_ideal(conditions, ln_sublimation_pressure(conditions))

    def held(self, conditions: Conditions) -> Variables:
        """The variables that this route holds fixed, and from which `+psub` starts its search."""
        return {"ln_sublimation": ln_sublimation_pressure(conditions)}


SUBLIMATION = Solid()


class _FittedSublimation(Solid):
    """The route that fits A and B of the sublimation pressure."""

    name = "psub"
    suffix = "+psub"
    simpler = (SUBLIMATION,)
    terms = (
        Term("sublimation_A", "ln_sublimation", "log10(Pa)", lambda c: np.full_like(c.temperature_K, LN10)),
        Term(
            "sublimation_B_K",
            "ln_sublimation",
            "K",
            lambda c: -LN10 / c.temperature_K,
            low=_LOWEST_SUBLIMATION_B_K,
            natural_limit=_LOWEST_SUBLIMATION_B_K,
            temperatures=2,
            held_at=lambda c: np.nan_to_num(c.sublimation_B_K),
        ),
    )

    def needs(self, conditions: Conditions) -> dict[str, Array]:
        return critical_constants(conditions)

    def ln_ideal(self, conditions: Conditions, pure: Pure) -> Array:
        return _ln_ideal(conditions, np.zeros(()))

    def unphysical(self, conditions: Conditions, values: dict[str, Array]) -> Array:
        fitted = conditions._replace(
            sublimation_A=values["sublimation_A"], sublimation_B_K=values["sublimation_B_K"]
        )
        too_volatile = ln_sublimation_pressure(fitted) > np.log(conditions.components.Pc_Pa[1])
        return too_volatile | (fitted.sublimation_B_K > _HIGHEST_SUBLIMATION_B_K)


class Fusion(Solid):
    """The route from the cubic's own liquid, the melting point and the enthalpy of fusion."""

    name = "fusion"
    suffix = "+fusion"
    title = ", solid from its melting data"
    needs_melting = True

    def needs(self, conditions: Conditions) -> dict[str, Array]:
        needs = critical_constants(conditions)
        del needs["solid_volume"]
        return needs | {
            "melting_point": conditions.melting_point_K,
            "fusion_enthalpy": conditions.fusion_enthalpy_J_mol,
        }

    def out_of_scope(self, conditions: Conditions) -> dict[str, Array]:
        return {"above_melting_point": conditions.temperature_K > conditions.melting_point_K}

    def ln_ideal(self, conditions: Conditions, pure: Pure) -> Array:
        c = conditions
        return ln_solid_fugacity(pure, self.melting(c), c.temperature_K, c.pressure_Pa) - np.log(
            c.pressure_Pa
        )

    def melting(self, conditions: Conditions) -> Melting:
        """ΔCp is seldom measured, and is taken as the entropy of fusion (Hildebrand's approximation)."""
        temperature_K, enthalpy = conditions.melting_point_K, conditions.fusion_enthalpy_J_mol
        return Melting(temperature_K, enthalpy, enthalpy / temperature_K, conditions.solid_volume_m3_mol)

    def remarks(self, conditions: Conditions) -> dict[str, Array]:
        unknown = np.isnan(conditions.solid_volume_m3_mol)
        return {"the solid's volume is unknown, and is taken as the liquid's": unknown}

    def held(self, conditions: Conditions) -> Variables:
        return {}

    def table(self, name: str) -> str:
        return f"fusion_{name}"


PSUB, FUSION = _FittedSublimation(), Fusion()
SOLIDS = {solid.name: solid for solid in (SUBLIMATION, PSUB, FUSION)}
