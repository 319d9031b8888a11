"""A study: a dataset, the chosen models, and their fits and tables.

The command, the Python API and the workflow all get their results from here.
"""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
import pandas as pd

from scfsol.data.columns import Columns, joined, stacked
from scfsol.data.cosolvent import choose_cosolvent
from scfsol.data.records import Dataset, table
from scfsol.evaluate import grid, tables, validation
from scfsol.evaluate.curves import FittedCurve
from scfsol.evaluate.kinds import BINARY, COSOLVENT, FRACTION, SystemKind
from scfsol.evaluate.predictor import Predictor
from scfsol.evaluate.statistics import FIT_STATISTICS_COLUMNS, STATISTICS_COLUMNS, statistics
from scfsol.fitting.model import Fitted, Fitter, Model
from scfsol.fitting.pool import SystemKey
from scfsol.models.batches import batch_of, system_labels
from scfsol.models.empirical.own import own_equation
from scfsol.models.escobar_rule.a12 import a12_tables
from scfsol.models.escobar_rule.coefficients import rule_pools, rule_variants
from scfsol.models.escobar_rule.model import regressed_cubics, regressed_solids
from scfsol.models.registry import DEFAULT_MODEL, default_cosolvent_models, default_models, get_model
from scfsol.study.options import FitOptions

if TYPE_CHECKING:
    from scfsol.vle.options import VleOptions

Tables = dict[str, pd.DataFrame]


class Study:
    """The dataset's systems of one kind. Each fit and table is made when it is first asked for, and kept.

    `points` narrows the study to some of those systems. With `unseen`, a model that learns from other systems
    learns nothing from the one that it fits.
    """

    def __init__(
        self,
        dataset: Dataset,
        options: FitOptions | None = None,
        kind: SystemKind = BINARY,
        *,
        points: pd.DataFrame | None = None,
        unseen: bool = False,
    ) -> None:
        self.dataset, self.options, self.kind, self.unseen = dataset, options or FitOptions(), kind, unseen
        self.points = kind.points_of(dataset) if points is None else points.reset_index(drop=True)
        self.models = [model for model in self.options.models if kind.name in model.kinds]

    @classmethod
    def of_one_file(
        cls,
        dataset: Dataset,
        models: Iterable[str | Model] = (),
        objective: str | None = None,
        weighted: bool = False,
        *,
        rule_coefficients: pd.DataFrame | None = None,
        cosolvent: str | None = None,
        score_molten: bool = False,
        equations: Iterable[str] = (),
    ) -> Self:
        """From a user's choices. With no `models` it takes the workflow's.

        It is a study of the cosolvent systems if a cosolvent is named, or a model that needs one.
        """
        chosen, name = list(models), ""
        named = FitOptions.of([*chosen, *map(own_equation, equations)]).models
        defaults = [] if chosen else [*default_models(), *default_cosolvent_models()]
        if cosolvent is not None:
            dataset, name = choose_cosolvent(dataset, cosolvent)
        options = FitOptions.of(
            [*defaults, *named],
            objective,
            weighted=weighted,
            score_molten=score_molten,
            named=named,
            cosolvent=name,
        )
        if weighted and not (dataset.points["uncertainty"] > 0).any():
            warnings.warn("no point states an uncertainty, so all have the same weight", stacklevel=3)
        if cubics := regressed_cubics(options.models):
            if rule_coefficients is None:  # no larger study gives C0 and C1, so regress them on this file
                isotherms = {
                    solid: a12_tables(dataset, cubics, solid)[solid.table("isotherm_coefficients")]
                    for solid in regressed_solids(options.models)
                }
                rule_coefficients = rule_variants(isotherms, cubics, {})
            options = replace(options, pools=rule_pools(rule_coefficients))
        about_cosolvent = name or any(BINARY.name not in model.kinds for model in named)
        return cls(dataset, options, COSOLVENT if about_cosolvent else BINARY)

    @cached_property
    def binaries(self) -> "Study":
        """The same study, of the systems of one solid in a pure solvent."""
        return self if self.kind is BINARY else Study(self.dataset, self.options, BINARY)

    @cached_property
    def cosolvents(self) -> "Study":
        """The same study, of the cosolvent systems."""
        return self if self.kind is COSOLVENT else Study(self.dataset, self.options, COSOLVENT)

    def fit(self, model: str | Model) -> Fitted:
        model = get_model(model)
        return self.fitter_for(model).fit(model)

    def points_for(self, model: Model) -> pd.DataFrame:
        """An equation in ln z has no value in the pure solvent, so it is fitted without those points."""
        return self.points if model.takes_pure_solvent else self._points_with_cosolvent

    def fitter_for(self, model: Model) -> Fitter:
        return self.fitter if model.takes_pure_solvent else self._fitter_with_cosolvent

    @cached_property
    def fitter(self) -> Fitter:
        return self._fitter_of(self.points)

    @cached_property
    def systems(self) -> pd.DataFrame:
        """A row that names each system, in the order of their numbers in a fit."""
        return system_labels(self.points, self.fitter.batch)

    def predictor(self, model: str | Model, system: int = 0) -> Predictor:
        """The model's curve for one system, from the fit that the tables show."""
        model = get_model(model)
        fitter = self.fitter_for(model)
        points = self.points_for(model)[fitter.batch.system_points.index == system].reset_index(drop=True)
        return Predictor(FittedCurve(fitter, model, system, points, self.dataset.compounds))

    def fit_tables(self, pressure_grid: pd.DataFrame | None = None) -> Tables:
        """With a `pressure_grid`, the table `curves` too."""
        if pressure_grid is None:
            return dict(self._fit_tables)
        fits = [self.fit(model) for model in self.models if len(self.points)]
        curves = grid.pressure_curves(self.points, self.dataset.compounds, fits, pressure_grid)
        return self._fit_tables | {"curves": curves}

    def validation_tables(self, cross_validate: bool = True) -> Tables:
        """They are empty if `cross_validate` is off."""
        return dict(self._validation_tables) if cross_validate else self._stacked(validation.TABLES, [])

    def stored_tables(self, cross_validate: bool = True) -> Tables:
        """The fits and their validation, under the names of a study's files."""
        found = self.fit_tables() | self.validation_tables(cross_validate)
        return {self.kind.prefix + name: frame for name, frame in found.items()}

    @cached_property
    def statistics(self) -> pd.DataFrame:
        """For each system and model, the errors of its fit and on left-out points."""
        left_out = self._validation_tables["validation"].rename(columns={"status": "cv_status"})
        if left_out.empty:
            return table(self.kind.columns("statistics", STATISTICS_COLUMNS))
        every_system = np.ones(len(self.systems), dtype=bool)
        parts = [
            (every_system, statistics(self.fit(model))) for *_, models in self._batches() for model in models
        ]
        fitted = joined(FIT_STATISTICS_COLUMNS, self.systems, parts)
        rows = fitted.merge(left_out, on=["model", "system_id"])
        return table(self.kind.columns("statistics", STATISTICS_COLUMNS), rows)

    def concentration_curves(self) -> pd.DataFrame:
        """The default model against the cosolvent's concentration, for each system that it fits."""
        predictors = [self.predictor(DEFAULT_MODEL, system) for system in self.systems.index]
        curves = [
            grid.concentration_curves(predictor).assign(system_id=predictor.system["system_id"])
            for predictor in predictors
            if len(predictor.curve.fitted_temperatures_K)
        ]
        return stacked(grid.TABLES["cosolvent_curves"], curves)

    def unseen_fits(self) -> pd.DataFrame:
        """The table of fits, with each system kept out of what the models learn from others."""
        return Study(self.dataset, self.options, self.kind, points=self.points, unseen=True)._fit_tables[
            "fits"
        ]

    def mixture_tables(self, refit_k: bool = True) -> Tables:
        from scfsol.models.mixtures.tables import model_mixtures

        return model_mixtures(self.dataset.points, self.dataset.compounds, refit_k=refit_k)

    def vle_tables(self, options: "VleOptions") -> Tables:
        """With `findings` on the rows that the fits leave out."""
        from scfsol.vle.tables import fit_vle

        return fit_vle(self.dataset, options)

    @cached_property
    def _fit_tables(self) -> Tables:
        return self._stacked(tables.TABLES, [tables.fit_tables(self.kind, *each) for each in self._batches()])

    @cached_property
    def _validation_tables(self) -> Tables:
        molten = self.options.score_molten
        parts = [validation.validate(self.kind, *each, molten) for each in self._batches()]
        return self._stacked(validation.TABLES, parts)

    def _batches(self) -> Iterator[tuple[pd.DataFrame, Fitter, list[Model]]]:
        """The models that take all the points, then those that need a cosolvent, each with their points."""
        for takes_pure_solvent in (True, False):
            models = [model for model in self.models if model.takes_pure_solvent == takes_pure_solvent]
            if models and len(self.points):
                yield self.points_for(models[0]), self.fitter_for(models[0]), models

    def _stacked(self, columns: Mapping[str, Columns], parts: Sequence[Tables]) -> Tables:
        if len(parts) == 1:
            return parts[0]
        return {
            name: stacked(self.kind.columns(name, columns[name]), [part[name] for part in parts])
            for name in columns
        }

    @cached_property
    def _points_with_cosolvent(self) -> pd.DataFrame:
        return self.points[self.points[FRACTION] > 0].reset_index(drop=True)

    @cached_property
    def _fitter_with_cosolvent(self) -> Fitter:
        return self._fitter_of(self._points_with_cosolvent)

    def _fitter_of(self, points: pd.DataFrame) -> Fitter:
        compounds, options = self.dataset.compounds, self.options
        batch = batch_of(points, compounds, options.weighted)
        inchikeys = dict(zip(compounds["name"], compounds["inchikey"], strict=True))
        keys = [
            SystemKey(system.source, system.solute, system.solvent, inchikeys.get(system.solute, ""))
            for system in system_labels(points, batch).itertuples()
        ]
        return Fitter(batch, keys, options.objective, options.pools, self.unseen)
