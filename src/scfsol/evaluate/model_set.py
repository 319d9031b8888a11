"""Any named model on one batch, with what some of them need from elsewhere: a prior, or C0 and C1."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self, cast

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.columns import SYSTEM
from scfsol.fitting.batch import Batch
from scfsol.fitting.fit import Fit, Fitter
from scfsol.fitting.terms import Conditions
from scfsol.models.auto.model import AutoFit
from scfsol.models.auto.priors import prior_for
from scfsol.models.batches import batch_of
from scfsol.models.nmr.forms import Correlation
from scfsol.models.registry import AUTO, checked_name, regressed_eos
from scfsol.thermo.cubics import CUBICS

# By cubic, and by the solute that the regression left out; "" stands for the one that left out none.
Correlations = Mapping[tuple[str, str], Correlation | None]


@dataclass(frozen=True)
class FitOptions:
    models: tuple[str, ...]
    objective: str | None = None  # None lets each model use its own
    weighted: bool = False
    correlations: Correlations = field(default_factory=dict)

    @classmethod
    def from_config(cls, config: Mapping[str, Any]) -> Self:
        models = tuple(dict.fromkeys(checked_name(name) for name in config["models"]))
        return cls(models, config.get("objective"), config.get("weights") == "uncertainty")


class ModelSet:
    """`systems` labels the batch's systems. With `unseen`, C0 and C1 come from the other solutes alone."""

    def __init__(
        self, batch: Batch, systems: pd.DataFrame, options: FitOptions, unseen: bool = False
    ) -> None:
        self.batch, self.systems, self.options, self.unseen = batch, systems, options, unseen
        self._fitters: dict[str | None, Fitter] = {}
        self.fits: dict[str, Fit | AutoFit] = {}

    @classmethod
    def of(
        cls, points: pd.DataFrame, compounds: pd.DataFrame, options: FitOptions, unseen: bool = False
    ) -> Self:
        batch = batch_of(points, compounds, options.weighted)
        systems = points[list(SYSTEM)].iloc[batch.system_points.starts].reset_index(drop=True)
        return cls(batch, systems, options, unseen)

    def auto(self) -> AutoFit:
        return cast(AutoFit, self.fit(AUTO))

    def fit(self, name: str) -> Fit | AutoFit:
        if name in self.fits:
            return self.fits[name]
        if name == AUTO:
            self.fits[name] = AutoFit(self.batch, [prior_for(source) for source in self.systems["source"]])
        else:
            eos = regressed_eos(name)
            if eos not in self._fitters:
                self._fitters[eos] = Fitter(self.batch_for(name))
            self.fits[name] = self._fitters[eos].fit(name, self.options.objective)
        return self.fits[name]

    def batch_for(self, name: str) -> Batch:
        conditions = self._with_xi(regressed_eos(name), self.batch.system_points.index, self.batch.conditions)
        return replace(self.batch, conditions=conditions)

    def predict(self, name: str, system: Array, conditions: Conditions) -> Array:
        return self.fit(name).predict(system, self._with_xi(regressed_eos(name), system, conditions))

    def _with_xi(self, eos: str | None, system: Array, conditions: Conditions) -> Conditions:
        if eos is None:
            return conditions
        known = self.options.correlations
        pooled = known.get((eos, ""))
        chosen: Sequence[Correlation | None] = [
            known.get((eos, solute), pooled) if self.unseen else pooled for solute in self.systems["solute"]
        ]
        a = CUBICS[eos].pure(conditions.components, conditions.temperature_K).a
        psi, reduced = a[1] / a[0], conditions.temperature_K / conditions.components.Tc_K[0]
        coefficients = np.full((2, len(system)), np.nan)
        for correlation in filter(None, set(chosen)):
            points = np.array([other == correlation for other in chosen])[system]
            coefficients[:, points] = correlation.xi_coefficients(psi[points], reduced[points])
        return conditions._replace(xi_coefficients=coefficients)
