"""The one route from a dataset to its tables. The command, the Python API and the workflow all take it."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import pandas as pd

from scfsol.data.records import Dataset
from scfsol.evaluate.model_set import FitOptions, ModelSet
from scfsol.evaluate.statistics import statistics
from scfsol.evaluate.tables import tables_of
from scfsol.evaluate.validation import validate
from scfsol.fitting.model import Model
from scfsol.models.batches import binary_points
from scfsol.models.nmr.a12 import a12_tables
from scfsol.models.nmr.coefficients import regress_rule, rule_pools
from scfsol.models.nmr.model import regressed_cubics
from scfsol.models.registry import default_models

if TYPE_CHECKING:
    from scfsol.vle.options import VleOptions

Tables = dict[str, pd.DataFrame]


@dataclass
class Study:
    """Each group of tables is computed when it is asked for, and all share the same fits."""

    dataset: Dataset
    options: FitOptions = field(default_factory=FitOptions)

    @classmethod
    def of_one_file(
        cls,
        dataset: Dataset,
        models: Iterable[str | Model] = (),
        objective: str | None = None,
        weighted: bool = False,
        rule_coefficients: pd.DataFrame | None = None,
    ) -> Self:
        """By default with the workflow's models. Without a study's C0 and C1, they are regressed here."""
        options = FitOptions.of(list(models) or default_models(), objective, weighted=weighted)
        if weighted and not (dataset.points["uncertainty"] > 0).any():
            warnings.warn("no point states an uncertainty, so all have the same weight", stacklevel=3)
        if cubics := regressed_cubics(options.models):
            if rule_coefficients is None:
                isotherms = a12_tables(dataset, cubics)["isotherm_coefficients"]
                rule_coefficients = regress_rule(isotherms, cubics, {})
            options = replace(options, pools=rule_pools(rule_coefficients))
        return cls(dataset, options)

    @cached_property
    def binaries(self) -> ModelSet:
        """The systems of one solid in a pure solvent, with the models that take them."""
        models = tuple(model for model in self.options.models if "binary" in model.kinds)
        options = replace(self.options, models=models)
        return ModelSet(binary_points(self.dataset.points), self.dataset.compounds, options)

    def fit_tables(self, grid: pd.DataFrame | None = None) -> Tables:
        """With a `pressure_grid`, the curves too."""
        return tables_of(self.binaries, grid)

    def validation_tables(self) -> Tables:
        return dict(self._validation)

    @cached_property
    def _validation(self) -> Tables:
        return validate(self.binaries)

    @cached_property
    def statistics(self) -> pd.DataFrame:
        """For each system and model, the errors of its fit and on left-out points."""
        return statistics(self.binaries, self._validation["validation"])

    def unseen_fits(self) -> pd.DataFrame:
        """The table of fits, with each system kept out of what the models learn from others."""
        models = self.binaries
        return tables_of(ModelSet(models.points, models.compounds, models.options, unseen=True))["fits"]

    def mixture_tables(self, refit_k: bool = True) -> Tables:
        from scfsol.models.mixtures.tables import model_mixtures

        return model_mixtures(self.dataset.points, self.dataset.compounds, refit_k=refit_k)

    def vle_tables(self, options: "VleOptions") -> Tables:
        """With `findings` on the rows that the fits leave out."""
        from scfsol.vle.tables import fit_vle

        return fit_vle(self.dataset, options)
