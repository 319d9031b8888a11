"""What a cosolvent system needs beyond a binary: its densities, and predictions at any concentration."""

import warnings
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.columns import flags, numbers, text
from scfsol.equilibrium.stability import K12, splits
from scfsol.errors import InputError
from scfsol.evaluate.densities import densities
from scfsol.evaluate.model_set import ModelSet
from scfsol.evaluate.prediction import MAX_STATES, PREDICTION_COLUMNS, Predictor
from scfsol.fitting.conditions import Conditions, fluid_molar_mass
from scfsol.fitting.model import Model
from scfsol.models.mixtures.systems import cosolvent_systems
from scfsol.phrases import span

FRACTION = "cosolvent_mole_fraction"
MAX_FRACTIONS = 200
_MARGIN = 0.02  # of a fraction, relative
_MARGIN_K = 0.3


def cosolvent_points(points: pd.DataFrame, compounds: pd.DataFrame, named: str = "") -> pd.DataFrame:
    """`cosolvent_systems`, with the pure solvent's density throughout.

    A density stated beside a cosolvent may be the mixture's, which nothing gives at a new fraction. It is
    kept only where the solvent's own is unknown.
    """
    rows = cosolvent_systems(points, named)
    mixed = rows[rows[FRACTION] > 0]
    if mixed["density_kg_m3"].notna().any():
        pure = pd.Series(densities(mixed, rows[rows[FRACTION] == 0], compounds), mixed.index)
        rows.loc[mixed.index, "density_kg_m3"] = pure.fillna(mixed["density_kg_m3"])
    return rows


def taken_by(model: Model, points: pd.DataFrame) -> pd.DataFrame:
    """Those of a cosolvent system's points that this model can take."""
    return points if model.takes_pure_solvent else points[points[FRACTION] > 0].reset_index(drop=True)


def density_used(model: Model) -> str:
    """For the reader of a cosolvent model's results."""
    if model.needs_density:
        return "the pure solvent's at each T and P, not the mixture's"
    return "none from the data"


def predictor_of(models: ModelSet) -> Predictor:
    return CosolventPredictor(models) if models.with_cosolvent else Predictor(models)


def predict_with(
    predictor: Predictor, temperature_K: Array, pressure_MPa: Array, level: float, fractions: Array | None
) -> pd.DataFrame:
    """Any predictor's rows at these fractions of a cosolvent. None asks for the pure solvent."""
    if isinstance(predictor, CosolventPredictor):
        if fractions is None:
            warnings.warn(
                f"no amount of {predictor.cosolvent} is given, so this is for the pure solvent; give it with "
                "--cosolvent-fraction (in Python: cosolvent_mole_fraction)",
                stacklevel=3,
            )
            fractions = np.zeros(1)
        return predictor.with_cosolvent(temperature_K, pressure_MPa, level, fractions)
    if fractions is not None and (fractions != 0).any():
        remedy = "Name the cosolvent with --cosolvent (in Python: `fit(..., cosolvent=NAME)`)."
        if "cosolvent" not in predictor.fit.model.kinds:
            remedy = "Choose auto, or another model that takes a cosolvent; `scfsol models` lists them."
        raise InputError(f"This fit of {predictor.name} is to the pure solvent. {remedy}")
    return predictor.predict(temperature_K, pressure_MPa, level)


@dataclass
class CosolventPredictor(Predictor):
    fraction: float = 0.0  # wherever none is given, as for the crossover pressure

    columns: ClassVar = (
        PREDICTION_COLUMNS | text("cosolvent") | numbers(FRACTION, "enhancement_factor") | flags("estimated")
    )

    @property
    def cosolvent(self) -> str:
        return self.points["cosolvent"].iloc[0]

    def with_cosolvent(
        self, temperature_K: Array, pressure_MPa: Array, level: float, fractions: Array
    ) -> pd.DataFrame:
        if not fractions.size or not ((fractions >= 0) & (fractions < 1)).all():
            raise InputError("A cosolvent's mole fraction is at least 0 and below 1: 0.03 for 3 mol %.")
        if fractions.size > min(MAX_FRACTIONS, MAX_STATES / max(temperature_K.size * pressure_MPa.size, 1)):
            raise InputError(
                f"The grid may have {MAX_FRACTIONS} fractions and {MAX_STATES:,} points at most. Use fewer."
            )
        each = (replace(self, fraction=fraction) for fraction in fractions)
        return pd.concat([one.predict(temperature_K, pressure_MPa, level) for one in each], ignore_index=True)

    def _labels(self) -> dict[str, Any]:
        return super()._labels() | {FRACTION: self.fraction}

    def _completed(self, rows: pd.DataFrame, conditions: Conditions) -> pd.DataFrame:
        fraction = conditions.cosolvent_fraction
        # A kilogram is of the solute-free fluid, as when the data were read.
        lighter = conditions.components.molar_mass_g_mol[0] / fluid_molar_mass(conditions)
        per_kg = {name: rows[name] * lighter for name in ("g_per_kg", "g_per_kg_lower", "g_per_kg_upper")}
        pure = np.full(len(rows), np.nan)
        if (self.points[FRACTION] == 0).any():  # without it, the factor would rest on a guess
            without = conditions._replace(cosolvent_fraction=np.zeros(len(rows)))
            pure = self.fit.predict(np.zeros(len(rows), dtype=int), without).mole_fraction
        return rows.assign(
            **per_kg,
            enhancement_factor=rows["mole_fraction"] / pure,
            estimated=(fraction > 0) & (self.points[FRACTION].max() == 0),
        )

    def _outside(self, states: pd.DataFrame) -> dict[str, Array]:
        fraction = states[FRACTION].to_numpy()
        low, high = self.points[FRACTION].min(), self.points[FRACTION].max()
        measured = span(100 * self.points[FRACTION], 3)
        doubt = f"the cosolvent's concentration is outside the measured range, {measured} mol %"
        if high == 0:
            doubt = f"an estimate from other solutes, since nothing was measured with {self.cosolvent}"
        beyond = (fraction < low * (1 - _MARGIN)) | (fraction > high * (1 + _MARGIN))
        outside = super()._outside(states) | {doubt: beyond}
        # The points in the pure solvent may span more temperatures than those with the cosolvent.
        measured_K = self.points.loc[self.points[FRACTION] > 0, "temperature_K"]
        cold, hot = measured_K.min(), measured_K.max()
        if len(measured_K) and np.ptp(self.points["temperature_K"]) > hot - cold + _MARGIN_K:
            elsewhere = ~states["temperature_K"].between(cold - _MARGIN_K, hot + _MARGIN_K).to_numpy()
            outside[f"the cosolvent was measured only at {span(measured_K)} K"] = elsewhere & (fraction > 0)
        return outside

    def _doubts(self, conditions: Conditions) -> dict[str, Array]:
        fluids, fraction = conditions.cosolvent, conditions.cosolvent_fraction
        assert fluids is not None
        pair = f"{self.points['solvent'].iloc[0]} and {self.cosolvent}"
        split = splits(fluids, conditions.temperature_K, conditions.pressure_Pa, fraction)
        unknown = np.isnan(fluids.Tc_K + fluids.Pc_Pa + fluids.omega).any(axis=0)
        return {
            f"{pair} probably form two phases (by Peng-Robinson with k12 = {K12})": split,
            "no g/kg: the cosolvent's molar mass is unknown": np.isnan(fluids.molar_mass_g_mol[1])
            & (fraction > 0),
            "no check for a second phase: a critical constant is unknown": unknown & (fraction > 0),
        }
