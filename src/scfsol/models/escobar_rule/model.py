"""The thesis's combination rule as a model, with its printed C0 and C1 or with regressed ones."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from scfsol.arrays import Array
from scfsol.fitting.conditions import Conditions
from scfsol.fitting.model import Model
from scfsol.fitting.terms import Variables
from scfsol.models.eos import EosModel
from scfsol.models.escobar_rule.coefficients import LEAST_SQUARES, ROBUST, pool_name
from scfsol.models.escobar_rule.forms import PRINTED_ALTERNATIVE, XiCorrelation, printed_correlation
from scfsol.models.solid_routes import Solid
from scfsol.thermo.cubics import CUBICS, Pure


class CombinationModel(EosModel):
    """a12 = [a1 + ξ·(a2 − a1)]·(1 − k12), with ξ = C0 + C1/Pr. A subclass gives C0 and C1."""

    regression = "printed"  # where C0 and C1 come from
    status_notes: Mapping[str, str] = {
        **EosModel.status_notes,
        "missing_correlation": "C0 and C1 have too few isotherms to regress, or are undefined here",
    }

    @abstractmethod
    def xi_coefficients(self, conditions: Conditions, pure: Pure) -> Array:
        """C0 and C1, of shape (2, points)."""

    def given(self, conditions: Conditions, pure: Pure) -> Variables:
        c0, c1 = self.xi_coefficients(conditions, pure)
        return {"xi": c0 + c1 * conditions.components.Pc_Pa[0] / conditions.pressure_Pa}

    def needs(self, conditions: Conditions) -> dict[str, Array]:
        xi = self.given(conditions, self._pure(conditions))["xi"]
        return {**super().needs(conditions), "correlation": xi}

    def _pure(self, conditions: Conditions) -> Pure:
        return CUBICS[self.eos].pure(conditions.components, conditions.temperature_K)


class PrintedCombination(CombinationModel):
    """With the C0 and C1 that the thesis prints. `nmr-published-alt` has its equations 4-10 and 4-11."""

    def xi_coefficients(self, conditions: Conditions, pure: Pure) -> Array:
        printed = PRINTED_ALTERNATIVE if self.rule == "nmr-published-alt" else printed_correlation(self.eos)
        return printed.xi_coefficients(*_predictors(conditions, pure))


class RegressedCombination(CombinationModel):
    """With C0 and C1 regressed on the study's solutes. Its prior is an `XiCorrelation` from a `RulePool`."""

    regression = LEAST_SQUARES

    @property
    def regressed_on(self) -> Solid:
        """The route whose regression it uses. `+psub` gives no a12, so it uses the sublimation route's."""
        return self.solid.simpler[0] if self.solid.terms else self.solid

    @property
    def pool_name(self) -> str:  # type: ignore[override]
        return pool_name(self.eos, self.regressed_on.name, self.regression)

    def xi_coefficients(self, conditions: Conditions, pure: Pure) -> Array:
        return conditions.learnt["xi_coefficients"]

    def learnt(self, conditions: Conditions, priors: Sequence[Any], system: Array) -> dict[str, Array]:
        psi, reduced_temperature = _predictors(conditions, self._pure(conditions))
        coefficients = np.full((2, len(system)), np.nan)
        for correlation in set(priors) - {None}:
            points = np.array([prior == correlation for prior in priors])[system]
            coefficients[:, points] = correlation.xi_coefficients(psi[points], reduced_temperature[points])
        return {"xi_coefficients": coefficients}

    def saved_prior(self, prior: XiCorrelation) -> dict[str, Any]:
        return {"correlation": prior._asdict()}

    def restored_prior(self, state: Mapping[str, Any]) -> XiCorrelation:
        saved = state["correlation"]
        c0, c1 = tuple(saved["c0_coefficients"]), tuple(saved["c1_coefficients"])
        return XiCorrelation(saved["c0_form"], c0, saved["c1_form"], c1)


class RobustCombination(RegressedCombination):
    regression = ROBUST


def regressed_solids(models: Iterable[Model]) -> list[Solid]:
    """The routes on which these models need C0 and C1 regressed."""
    return list(dict.fromkeys(m.regressed_on for m in models if isinstance(m, RegressedCombination)))


def regressed_cubics(models: Iterable[Model]) -> list[str]:
    """The cubics for which these models need C0 and C1 regressed."""
    return sorted({model.eos for model in models if isinstance(model, RegressedCombination)})


def _predictors(conditions: Conditions, pure: Pure) -> tuple[Array, Array]:
    """ψ, and the solvent's reduced temperature."""
    return pure.a[1] / pure.a[0], conditions.temperature_K / conditions.components.Tc_K[0]
