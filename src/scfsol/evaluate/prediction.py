"""Solubility where nobody measured it, from one model fitted to one system."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, cast

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.columns import flags, numbers, text
from scfsol.data.conversion import to_g_per_kg, to_g_per_L
from scfsol.data.records import table
from scfsol.errors import InputError
from scfsol.evaluate.densities import densities
from scfsol.evaluate.model_set import ModelSet
from scfsol.fitting.conditions import Conditions
from scfsol.fitting.model import Fitted
from scfsol.models.auto.model import FEW_POINTS_NOTE, AutoFit
from scfsol.models.auto.posterior import ENOUGH_POINTS
from scfsol.models.batches import conditions_of
from scfsol.models.registry import DEFAULT_MODEL
from scfsol.phrases import span

PREDICTION_COLUMNS = (
    text("model", "source", "origin", "solute", "solvent", "isotherm_id")
    | numbers("temperature_K", "pressure_MPa", "density_kg_m3", "mole_fraction", "lower", "upper")
    | numbers(*(f"{unit}{end}" for unit in ("g_per_L", "g_per_kg") for end in ("", "_lower", "_upper")))
    | numbers("calculated", "level", "crossover_pressure_MPa")
    | flags("extrapolated")
    | text("status", "warning")
)
MAX_STATES = 250_000
_MARGINS = {"temperature_K": 0.001, "pressure_MPa": 0.01, "density_kg_m3": 0.02}  # relative
_RANGE_LABELS = {
    "temperature_K": ("T", "K"),
    "pressure_MPa": ("P", "MPa"),
    "density_kg_m3": ("density", "kg/m3"),
}


@dataclass
class Predictor:
    models: ModelSet  # of one system and one model

    columns: ClassVar = PREDICTION_COLUMNS

    @property
    def fit(self) -> Fitted:
        return self.models.fit(self.models.options.models[0])

    @property
    def name(self) -> str:
        return self.models.options.models[0].name

    @property
    def points(self) -> pd.DataFrame:
        return self.models.points

    @property
    def rests_on_few_points(self) -> bool:
        """Replicates count once, since they say nothing of the slopes."""
        states = self.points[["temperature_K", "pressure_MPa", "cosolvent_mole_fraction"]].drop_duplicates()
        return isinstance(self.fit, AutoFit) and len(states) < ENOUGH_POINTS

    def predict(self, temperature_K: Array, pressure_MPa: Array, level: float) -> pd.DataFrame:
        """A row for every pair of these temperatures and pressures."""
        check_request(temperature_K, pressure_MPa, level)
        rows = self.at(_pairs(temperature_K, pressure_MPa), level)
        return rows.assign(crossover_pressure_MPa=self.crossover_pressure_MPa)

    def at(self, states: pd.DataFrame, level: float) -> pd.DataFrame:
        """A row for each of these states, without the crossover pressure."""
        states = self._labelled(states)
        conditions, system = conditions_of(states, self.models.compounds), np.zeros(len(states), dtype=int)
        y, status, interval = self.fit.predict(system, conditions, level)
        status = np.where(y >= 1, "out_of_range", status)
        y = np.where(status == "ok", y, np.nan)
        if interval is None:
            interval = cast(AutoFit, self.models.fit(DEFAULT_MODEL)).interval_around(
                y, system, conditions, level
            )
        lower, upper = interval

        solvent, solute = conditions.components.molar_mass_g_mol
        states = with_solubilities(states, (y, lower, upper), solute, solvent)
        outside = self._outside(states)
        doubts = outside | self._doubts(conditions)
        doubts |= {
            "no interval: it takes the solvent's density": np.isfinite(y) & np.isnan(lower),
            FEW_POINTS_NOTE: np.full(len(y), self.rests_on_few_points),
            "no g/L or g/kg: a molar mass is unknown": np.isnan(solvent + solute),
        }
        states = states.assign(
            model=self.name,
            level=level,
            extrapolated=np.any(list(outside.values()), axis=0),
            status=status,
            warning=joined(doubts),
        )
        return table(self.columns, self._completed(states, conditions))

    @cached_property
    def crossover_pressure_MPa(self) -> float:
        """Where the coldest and hottest fitted isotherms cross, so that above it heat raises solubility.

        NaN if there is one temperature, or they do not cross within the measured pressures.
        """
        fitted = self.models.batch.isotherm_temperature_K[self.fit.ok]
        if len(fitted) < 2:
            return np.nan
        pressure = np.geomspace(self.points["pressure_MPa"].min(), self.points["pressure_MPa"].max(), 200)
        states = self._labelled(_pairs(np.array([fitted.min(), fitted.max()]), pressure))
        conditions = conditions_of(states, self.models.compounds)
        y = self.fit.predict(np.zeros(len(states), dtype=int), conditions).mole_fraction
        cold, hot = np.log(y).reshape(2, -1)
        gain = hot - cold
        crossings = np.flatnonzero((gain[:-1] < 0) & (gain[1:] >= 0))
        if not crossings.size:
            return np.nan
        between = slice(crossings[-1], crossings[-1] + 2)
        return float(np.interp(0, gain[between], pressure[between]))

    def _labels(self) -> dict[str, Any]:
        """What a state has unless it says otherwise."""
        return dict(self.models.systems.iloc[0])

    def _doubts(self, conditions: Conditions) -> dict[str, Array]:
        """A subclass's further warnings, and where each holds."""
        return {}

    def _completed(self, rows: pd.DataFrame, conditions: Conditions) -> pd.DataFrame:
        """With a subclass's further columns."""
        return rows

    def _labelled(self, states: pd.DataFrame) -> pd.DataFrame:
        states = pd.DataFrame({**self._labels(), **states})
        measured = self.points.groupby("isotherm_id")["temperature_K"].mean()
        away = np.abs(states[["temperature_K"]].to_numpy() - measured.to_numpy())
        isotherm = np.where(away.min(axis=1) <= 0.25, measured.index[away.argmin(axis=1)], "")
        return states.assign(
            isotherm_id=isotherm,
            density_kg_m3=densities(states, self.points, self.models.compounds),
        )

    def _outside(self, states: pd.DataFrame) -> dict[str, Array]:
        outside = {}
        for column, margin in _MARGINS.items():
            low, high = self.points[column].min(), self.points[column].max()
            quantity, unit = _RANGE_LABELS[column]
            beyond = (states[column] < low * (1 - margin)) | (states[column] > high * (1 + margin))
            outside[f"{quantity} is outside the measured range, {span(self.points[column])} {unit}"] = (
                beyond.to_numpy()
            )
        return outside


def _pairs(temperature_K: Array, pressure_MPa: Array) -> pd.DataFrame:
    temperature, pressure = np.meshgrid(temperature_K, pressure_MPa, indexing="ij")
    return pd.DataFrame({"temperature_K": temperature.ravel(), "pressure_MPa": pressure.ravel()})


def with_solubilities(
    states: pd.DataFrame, values: tuple[Array, Array, Array], solute_g_mol: Array, solvent_g_mol: Array
) -> pd.DataFrame:
    """Add the mole fraction and the ends of its interval, in every unit."""
    y, lower, upper = values
    states = states.assign(mole_fraction=y, calculated=y, lower=lower, upper=upper)
    for end, value in zip(("", "_lower", "_upper"), values, strict=True):
        states[f"g_per_L{end}"] = to_g_per_L(value, solute_g_mol, solvent_g_mol, states["density_kg_m3"])
        states[f"g_per_kg{end}"] = to_g_per_kg(value, solute_g_mol, solvent_g_mol)
    return states


def joined(doubts: dict[str, Array]) -> list[str]:
    """Each point's warning, from where each doubt holds."""
    return ["; ".join(np.compress(row, list(doubts))) for row in np.transpose(list(doubts.values()))]


def distinct_warnings(predictions: pd.DataFrame) -> list[str]:
    doubts = predictions["warning"].str.split("; ").explode()
    failures = "no prediction: " + predictions.loc[predictions["status"] != "ok", "status"]
    counts = pd.concat([doubts[doubts != ""], failures]).value_counts(sort=False)
    return [f"at {count} of {len(predictions)} points, {doubt}" for doubt, count in counts.items()]


def check_request(temperature_K: Array, pressure_MPa: Array, level: float) -> None:
    for name, values in (("temperature", temperature_K), ("pressure", pressure_MPa)):
        if not values.size or not (np.isfinite(values) & (values > 0)).all():
            raise InputError(f"Each {name} must be a positive number, and there must be at least one.")
    if temperature_K.size * pressure_MPa.size > MAX_STATES:
        raise InputError(
            f"The grid has more than {MAX_STATES:,} points. Use fewer temperatures or pressures."
        )
    if not 0 < level < 1:
        raise InputError(f"The level is {level}; it must lie between 0 and 1, such as 0.9.")
