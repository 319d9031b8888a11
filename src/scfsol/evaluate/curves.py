"""Where a predictor's numbers come from: a model fitted to measurements, or an estimate from a molecule."""

from abc import ABC, abstractmethod

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.columns import SYSTEM
from scfsol.data.compounds.identity import bundled_row
from scfsol.data.records import COMPOUND_COLUMNS, POINT_COLUMNS, table
from scfsol.errors import InputError
from scfsol.evaluate.kinds import COSOLVENT, FRACTION
from scfsol.fitting.conditions import Conditions
from scfsol.fitting.model import Fitter, Model, Prediction
from scfsol.models.estimate.coefficients import shipped
from scfsol.models.estimate.curve import DENSITY_RANGE_KG_M3, TEMPERATURE_RANGE_K, curve_of
from scfsol.models.estimate.solute import SOLVENT, find_solute
from scfsol.models.registry import interval_model
from scfsol.phrases import span

# For each quantity: its name and unit, and how far beyond the measured range still counts as inside it.
_RANGES = {
    "temperature_K": ("T", "K", 0.001),
    "pressure_MPa": ("P", "MPa", 0.01),
    "density_kg_m3": ("density", "kg/m3", 0.02),
}
_FRACTION_MARGIN = 0.02  # relative, like those
_MARGIN_K = 0.3
# In a thinner gas the solid's own vapour takes over, and y rises again as the pressure falls.
_LOWEST_ESTIMATED_DENSITY_KG_M3 = 50.0


class Curve(ABC):
    """One system's solubility as a function of the conditions."""

    name: str  # of the model
    system: dict[str, str]  # its source, origin, solute, solvent, cosolvent and system_id
    compounds: pd.DataFrame
    takes_cosolvent = False  # whether the same model could be fitted with one
    points: pd.DataFrame  # the measurements behind it
    fitted_temperatures_K: Array  # of the isotherms that it fits

    @abstractmethod
    def predict(self, conditions: Conditions, level: float | None = None) -> Prediction:
        """With a `level`, there is always an interval."""

    @abstractmethod
    def outside(self, states: pd.DataFrame) -> dict[str, Array]:
        """A warning for each way to extrapolate, and the states that it holds for."""

    @abstractmethod
    def doubts(self, conditions: Conditions) -> dict[str, Array]:
        """Its other warnings, in the same form."""


class FittedCurve(Curve):
    """A model's fit to one system of a batch. `points` are that system's."""

    def __init__(
        self, fitter: Fitter, model: Model, system: int, points: pd.DataFrame, compounds: pd.DataFrame
    ) -> None:
        self._fitter, self._number, self._fit = fitter, system, fitter.fit(model)
        self.name, self.points, self.compounds = model.name, points, compounds
        self.system = {name: points[name].iloc[0] for name in (*SYSTEM, "cosolvent")}
        self.takes_cosolvent, batch = COSOLVENT.name in model.kinds, fitter.batch
        self.fitted_temperatures_K = batch.isotherm_temperature_K[
            self._fit.ok & (batch.systems.index == system)
        ]

    def predict(self, conditions: Conditions, level: float | None = None) -> Prediction:
        system = np.full(len(conditions.temperature_K), self._number)
        y, status, interval = self._fit.predict(system, conditions, level)
        status = np.where(y >= 1, "out_of_range", status)
        y = np.where(status == "ok", y, np.nan)
        if level is not None and interval is None:  # a model with no intervals of its own borrows them
            lender = self._fitter.fit(interval_model(self._fit.model))
            interval = lender.interval_around(y, system, conditions, level)
        return Prediction(y, status, interval)

    def outside(self, states: pd.DataFrame) -> dict[str, Array]:
        outside = {}
        for column, (quantity, unit, margin) in _RANGES.items():
            warning = f"{quantity} is outside the measured range, {span(self.points[column])} {unit}"
            outside[warning] = _beyond(states[column], self.points[column], margin)
        return outside | (self._outside_with_cosolvent(states) if self.system["cosolvent"] else {})

    def doubts(self, conditions: Conditions) -> dict[str, Array]:
        warning = few_points_warning(self._fit.model, self.points)
        return {warning: np.full(len(conditions.temperature_K), bool(warning))}

    def _outside_with_cosolvent(self, states: pd.DataFrame) -> dict[str, Array]:
        measured = self.points[FRACTION]
        warning = (
            f"the cosolvent's concentration is outside the measured range, {span(100 * measured, 3)} mol %"
        )
        if measured.max() == 0:
            warning = (
                f"an estimate from other solutes, since nothing was measured with {self.system['cosolvent']}"
            )
        outside = {warning: _beyond(states[FRACTION], measured, _FRACTION_MARGIN)}
        # The points in the pure solvent may span more temperatures than those with the cosolvent.
        measured_K = self.points.loc[measured > 0, "temperature_K"]
        cold, hot = measured_K.min(), measured_K.max()
        if len(measured_K) and np.ptp(self.points["temperature_K"]) > hot - cold + _MARGIN_K:
            elsewhere = ~states["temperature_K"].between(cold - _MARGIN_K, hot + _MARGIN_K)
            warning = f"the cosolvent was measured only at {span(measured_K)} K"
            outside[warning] = (elsewhere & (states[FRACTION] > 0)).to_numpy()
        return outside


class EstimatedCurve(Curve):
    """A solute's solubility in CO2, from its structure alone."""

    name = "estimate"

    def __init__(
        self, name: str | None, smiles: str | None, melting_point_K: float | None, solvent: str
    ) -> None:
        if bundled_row(str(solvent)).get("name") != SOLVENT:
            raise InputError(
                f"The solvent is {solvent!r}, but an estimate from structure is for pure CO2 only. In "
                "another solvent, measure at least one point and use `scfsol predict`."
            )
        self.solute = find_solute(name, smiles, melting_point_K)
        self._learnt = curve_of(self.solute, shipped())
        self.typical_factor = float(np.exp(self._learnt.typical_error))
        self.label = f"an estimate from structure, typically off by a factor of {self.typical_factor:.1f}"
        self.system = dict.fromkeys([*SYSTEM, "cosolvent"], "")
        self.system |= {
            "source": self.label,
            "origin": "estimated",
            "solute": self.solute.name,
            "solvent": SOLVENT,
        }
        solute = {"name": self.solute.name, "molar_mass_g_mol": self._learnt.molar_mass_g_mol}
        self.compounds = table(COMPOUND_COLUMNS, [bundled_row(SOLVENT), solute]).drop_duplicates("name")
        self.points, self.fitted_temperatures_K = table(POINT_COLUMNS), np.empty(0)

    def predict(self, conditions: Conditions, level: float | None = None) -> Prediction:
        density = conditions.density_kg_m3
        status = np.select(
            [np.isnan(density), density < _LOWEST_ESTIMATED_DENSITY_KG_M3],
            ["missing_density", "thin_gas"],
            "ok",
        )
        predictive = self._learnt.predict(conditions.temperature_K, np.where(status == "ok", density, np.nan))
        interval = None if level is None else np.exp(predictive.interval(level))
        return Prediction(np.exp(predictive.ln_y), status, interval)

    def outside(self, states: pd.DataFrame) -> dict[str, Array]:
        outside = {}
        for column, (low, high) in (
            ("temperature_K", TEMPERATURE_RANGE_K),
            ("density_kg_m3", DENSITY_RANGE_KG_M3),
        ):
            quantity, unit, _ = _RANGES[column]
            warning = f"{quantity} is outside the range learnt from, {low:g} to {high:g} {unit}"
            outside[warning] = _beyond(states[column], pd.Series([low, high]), margin=0)
        return outside

    def doubts(self, conditions: Conditions) -> dict[str, Array]:
        melting_K = self._learnt.melting_point_K
        if np.isnan(self.solute.melting_point_K):
            state = f"may be a liquid at this T (such molecules melt near {melting_K:.0f} K)"
        else:
            state = f"is a liquid at this T (it melts at {melting_K:.0f} K)"
        liquid = f"the solute {state} and may mix fully with CO2, so the interval is widened"
        everywhere = np.ones(len(conditions.temperature_K), dtype=bool)
        doubts = dict.fromkeys(self._learnt.doubts, everywhere)
        return doubts | {liquid: self._learnt.is_liquid(conditions.temperature_K)}


def few_points_warning(model: Model, points: pd.DataFrame) -> str:
    """Replicates count once, since they say nothing of the slopes."""
    return model.few_points_warning(
        len(points[["temperature_K", "pressure_MPa", FRACTION]].drop_duplicates())
    )


def _beyond(values: pd.Series, known: pd.Series, margin: float) -> Array:
    return ((values < known.min() * (1 - margin)) | (values > known.max() * (1 + margin))).to_numpy()
