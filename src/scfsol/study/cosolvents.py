"""A dataset's cosolvent systems: their fits, their validation, and the curves against concentration."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from scfsol.data.columns import Columns, stacked, text
from scfsol.data.records import Dataset
from scfsol.evaluate import ranking, tables, validation
from scfsol.evaluate.cosolvent import FRACTION, CosolventPredictor, cosolvent_points, taken_by
from scfsol.evaluate.model_set import FitOptions, ModelSet
from scfsol.evaluate.statistics import COSOLVENT_STATISTICS_COLUMNS, statistics
from scfsol.fitting.model import Fitted
from scfsol.models.registry import DEFAULT_MODEL

Tables = dict[str, pd.DataFrame]

PREFIX = "cosolvent_"  # a study's files set these tables apart from the binaries' of the same names
TABLES: dict[str, Columns] = {
    PREFIX + name: columns
    for name, columns in {
        **tables.COSOLVENT_TABLES,
        **validation.COSOLVENT_TABLES,
        **ranking.TABLES,
        "curves": CosolventPredictor.columns | text("system_id"),
    }.items()
}
_CURVE_FRACTIONS = 25
_CURVES = 4  # for each system


@dataclass
class CosolventStudy:
    dataset: Dataset
    options: FitOptions

    @cached_property
    def points(self) -> pd.DataFrame:
        return cosolvent_points(self.dataset.points, self.dataset.compounds)

    @cached_property
    def model_sets(self) -> list[ModelSet]:
        """The models that take the points in the pure solvent, then those that do not."""
        sets = []
        for pure in (True, False):
            models = tuple(model for model in self.options.models if model.takes_pure_solvent == pure)
            if models and len(self.points):
                options = replace(self.options, models=models)
                sets.append(ModelSet(taken_by(models[0], self.points), self.dataset.compounds, options))
        return sets

    def fit_of(self, name: str, system_id: str) -> tuple[Fitted, int]:
        """That model's fit, and that system's number in it."""
        ((models, model),) = [
            (one, m) for one in self.model_sets for m in one.options.models if m.name == name
        ]
        return models.fit(model), models.systems["system_id"].tolist().index(system_id)

    def fit_tables(self) -> Tables:
        return _joined([tables.tables_of(models) for models in self.model_sets], tables.COSOLVENT_TABLES)

    def validation_tables(self) -> Tables:
        return _joined(self._validations, validation.COSOLVENT_TABLES)

    @cached_property
    def _validations(self) -> list[Tables]:
        return [validation.validate(models) for models in self.model_sets]

    @cached_property
    def statistics(self) -> pd.DataFrame:
        """For each system and model, the errors of its fit and on left-out points."""
        pairs = zip(self.model_sets, self._validations, strict=True)
        found = [statistics(models, left_out["validation"]) for models, left_out in pairs]
        return stacked(COSOLVENT_STATISTICS_COLUMNS, found)

    def stored_tables(self, cross_validate: bool = True) -> Tables:
        """The fits and their validation, under the names of a study's files."""
        left_out = self.validation_tables() if cross_validate else _joined([], validation.COSOLVENT_TABLES)
        found = self.fit_tables() | left_out
        return {PREFIX + name: frame for name, frame in found.items()}

    def curves(self) -> pd.DataFrame:
        """The default model against concentration, at each system's best-measured T and P."""
        found, options = [], replace(self.options, models=(DEFAULT_MODEL,))
        for system_id, rows in self.points.groupby("system_id", sort=False):
            predictor = CosolventPredictor(
                ModelSet(rows.reset_index(drop=True), self.dataset.compounds, options)
            )
            if predictor.fit.ok.any():
                found.append(concentration_curves(predictor).assign(system_id=system_id))
        return stacked(TABLES[PREFIX + "curves"], found)


def concentration_curves(predictor: CosolventPredictor) -> pd.DataFrame:
    """From the pure solvent to the highest measured concentration."""
    fractions = pd.DataFrame({FRACTION: np.linspace(0, predictor.points[FRACTION].max(), _CURVE_FRACTIONS)})
    return predictor.at(
        _best_measured(predictor.points).merge(fractions, how="cross"), validation.INTERVAL_LEVEL
    )


def _joined(parts: list[Tables], columns: dict[str, Columns]) -> Tables:
    return {name: stacked(columns[name], [part[name] for part in parts]) for name in columns}


def _best_measured(rows: pd.DataFrame) -> pd.DataFrame:
    """A few of the T and P with the most concentrations, spread from the first of them to the last."""
    mixed = rows[rows[FRACTION] > 0]
    states = mixed.groupby(["isotherm_id", mixed["pressure_MPa"].round()], sort=False).agg(
        temperature_K=("temperature_K", "mean"),
        pressure_MPa=("pressure_MPa", "mean"),
        n=(FRACTION, "nunique"),
    )
    states = states[states["n"] >= min(3, states["n"].max())].reset_index(drop=True).round(2)
    states = states.sort_values(["temperature_K", "pressure_MPa"]).drop(columns="n")
    return states.iloc[np.unique(np.linspace(0, len(states) - 1, _CURVES).round().astype(int))]
