"""Solubility where nobody measured it: one curve, fitted or estimated, with its intervals and its limits."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.columns import flags, numbers, text
from scfsol.data.conversion import to_g_per_kg, to_g_per_L
from scfsol.data.records import table
from scfsol.equilibrium.stability import K12, splits
from scfsol.errors import InputError
from scfsol.evaluate.curves import Curve
from scfsol.evaluate.densities import densities
from scfsol.evaluate.kinds import FRACTION, kind_of
from scfsol.evaluate.statuses import explain
from scfsol.fitting.conditions import Conditions, fluid_molar_mass
from scfsol.models.batches import conditions_of

PREDICTION_COLUMNS = (
    text("model", "source", "origin", "solute", "solvent", "isotherm_id")
    | numbers("temperature_K", "pressure_MPa", "density_kg_m3", "mole_fraction", "lower", "upper")
    | numbers(*(f"{unit}{end}" for unit in ("g_per_L", "g_per_kg") for end in ("", "_lower", "_upper")))
    | numbers("calculated", "level", "crossover_pressure_MPa")
    | flags("extrapolated")
    | text("status", "warning")
)
MAX_STATES = 250_000
MAX_FRACTIONS = 200
_SAME_TEMPERATURE_K = 0.25


@dataclass(frozen=True)
class Predictor:
    """The curve gives the mole fraction. All that is said about a prediction beyond that is added here."""

    curve: Curve

    @property
    def points(self) -> pd.DataFrame:
        return self.curve.points

    @property
    def system(self) -> dict[str, str]:
        return self.curve.system

    def predict(
        self, temperature_K: Array, pressure_MPa: Array, level: float, fractions: Array | None = None
    ) -> pd.DataFrame:
        """A row for every combination of these temperatures, pressures and cosolvent mole fractions."""
        fractions = self._checked(fractions)
        _check_grid(temperature_K, pressure_MPa, fractions, level)
        parts = [
            self.at(_grid(temperature_K, pressure_MPa, fraction), level).assign(
                crossover_pressure_MPa=self.crossover_pressure_MPa(fraction)
            )
            for fraction in fractions
        ]
        return pd.concat(parts, ignore_index=True)

    def at(self, states: pd.DataFrame, level: float) -> pd.DataFrame:
        """A row for each of these states. The crossover pressure is left blank."""
        rows, conditions = self._described(states)
        y, status, interval = self.curve.predict(conditions, level)
        assert interval is not None
        lower, upper = interval
        rows = rows.assign(mole_fraction=y, calculated=y, lower=lower, upper=upper)
        solvent, solute = conditions.components.molar_mass_g_mol
        for end, value in (("", y), ("_lower", lower), ("_upper", upper)):
            rows[f"g_per_L{end}"] = to_g_per_L(value, solute, solvent, rows["density_kg_m3"])
            # A kilogram is of the solute-free fluid, as when the data were read.
            rows[f"g_per_kg{end}"] = to_g_per_kg(value, solute, solvent) * (
                solvent / fluid_molar_mass(conditions)
            )

        outside = self.curve.outside(rows)
        doubts = outside | self._doubts_on_the_cosolvent(conditions)
        doubts["no interval, because the solvent's density is unknown"] = np.isfinite(y) & np.isnan(lower)
        doubts |= self.curve.doubts(conditions)
        doubts["no g/L or g/kg, because a molar mass is unknown"] = np.isnan(solvent + solute)
        rows = rows.assign(
            model=self.curve.name,
            level=level,
            extrapolated=np.any(list(outside.values()), axis=0),
            status=status,
            warning=[
                "; ".join(np.compress(row, list(doubts))) for row in np.transpose(list(doubts.values()))
            ],
        )
        if self.system["cosolvent"]:
            rows["enhancement_factor"] = y / self._in_the_pure_solvent(conditions)
            rows["estimated"] = (rows[FRACTION] > 0) & (self.points[FRACTION].max() == 0)
        return table(kind_of(rows).columns("predictor", PREDICTION_COLUMNS), rows)

    def mole_fraction(self, states: pd.DataFrame) -> Array:
        """The curve alone, which is quicker than `at`."""
        return self.curve.predict(self._described(states)[1]).mole_fraction

    def crossover_pressure_MPa(self, fraction: float = 0.0) -> float:
        """Where the coldest and the hottest fitted isotherm cross. Above it, heating raises the solubility.

        NaN if there is one temperature, or they do not cross within the measured pressures.
        """
        fitted_K = self.curve.fitted_temperatures_K
        if len(fitted_K) < 2:
            return np.nan
        pressure = np.geomspace(self.points["pressure_MPa"].min(), self.points["pressure_MPa"].max(), 200)
        states = _grid(np.array([fitted_K.min(), fitted_K.max()]), pressure, fraction)
        cold, hot = np.log(self.mole_fraction(states)).reshape(2, -1)
        gain = hot - cold
        crossings = np.flatnonzero((gain[:-1] < 0) & (gain[1:] >= 0))
        if not crossings.size:
            return np.nan
        between = slice(crossings[-1], crossings[-1] + 2)
        return float(np.interp(0, gain[between], pressure[between]))

    def _described(self, states: pd.DataFrame) -> tuple[pd.DataFrame, Conditions]:
        """The states with the system's names, the density, and any measured isotherm that they lie on."""
        states = pd.DataFrame({**self.system, FRACTION: 0.0, **states})
        states["density_kg_m3"] = densities(states, self.points, self.curve.compounds)
        if len(self.points):
            measured = self.points.groupby("isotherm_id")["temperature_K"].mean()
            away = np.abs(states[["temperature_K"]].to_numpy() - measured.to_numpy())
            nearest = measured.index[away.argmin(axis=1)]
            states["isotherm_id"] = np.where(away.min(axis=1) <= _SAME_TEMPERATURE_K, nearest, "")
        return states, conditions_of(states, self.curve.compounds)

    def _in_the_pure_solvent(self, conditions: Conditions) -> Array | float:
        """NaN if nothing was measured there, since an enhancement factor would then rest on a guess."""
        if not (self.points[FRACTION] == 0).any():
            return np.nan
        pure = conditions._replace(cosolvent_fraction=np.zeros_like(conditions.cosolvent_fraction))
        return self.curve.predict(pure).mole_fraction

    def _doubts_on_the_cosolvent(self, conditions: Conditions) -> dict[str, Array]:
        fluids, fraction = conditions.cosolvent, conditions.cosolvent_fraction
        if fluids is None:
            return {}
        pair = f"{self.system['solvent']} and {self.system['cosolvent']}"
        split = splits(fluids, conditions.temperature_K, conditions.pressure_Pa, fraction)
        no_mass = np.isnan(fluids.molar_mass_g_mol[1])
        no_constants = np.isnan(fluids.Tc_K + fluids.Pc_Pa + fluids.omega).any(axis=0)
        return {
            f"{pair} probably form two phases (by Peng-Robinson with k12 = {K12})": split,
            "no g/kg: the cosolvent's molar mass is unknown": no_mass & (fraction > 0),
            "no check for a second phase: a critical constant is unknown": no_constants & (fraction > 0),
        }

    def _checked(self, fractions: Array | None) -> Array:
        cosolvent = self.system["cosolvent"]
        if fractions is None:
            if cosolvent:
                warnings.warn(
                    f"no amount of {cosolvent} is given, so this is for the pure solvent; give it with "
                    "--cosolvent-fraction (in Python: cosolvent_mole_fraction)",
                    stacklevel=4,
                )
            return np.zeros(1)
        if not cosolvent:
            if (fractions != 0).any():
                remedy = "Choose auto, or another model that takes a cosolvent. `scfsol models` lists them."
                if self.curve.takes_cosolvent:
                    remedy = "Name the cosolvent with --cosolvent (in Python: `fit(..., cosolvent=NAME)`)."
                raise InputError(f"This fit of {self.curve.name} is to the pure solvent. {remedy}")
            return np.zeros(1)
        if not fractions.size or not ((fractions >= 0) & (fractions < 1)).all():
            raise InputError("A cosolvent's mole fraction is at least 0 and below 1: 0.03 for 3 mol %.")
        return fractions


def distinct_warnings(predictions: pd.DataFrame) -> list[str]:
    """Each warning and failure of a table of predictions once, with how many rows have it."""
    doubts = predictions["warning"].str.split("; ").explode()
    statuses = predictions.loc[predictions["status"] != "ok", "status"]
    failures = statuses.map(
        {status: f"no prediction: {status} ({explain(status).cause})" for status in set(statuses)}
    )
    counts = pd.concat([doubts[doubts != ""], failures]).value_counts(sort=False)
    return [f"at {count} of {len(predictions)} points, {doubt}" for doubt, count in counts.items()]


def _grid(temperature_K: Array, pressure_MPa: Array, fraction: float) -> pd.DataFrame:
    temperature, pressure = (axis.ravel() for axis in np.meshgrid(temperature_K, pressure_MPa, indexing="ij"))
    return pd.DataFrame({"temperature_K": temperature, "pressure_MPa": pressure, FRACTION: fraction})


def _check_grid(temperature_K: Array, pressure_MPa: Array, fractions: Array, level: float) -> None:
    for name, values in (("temperature", temperature_K), ("pressure", pressure_MPa)):
        if not values.size or not (np.isfinite(values) & (values > 0)).all():
            raise InputError(f"Each {name} must be a positive number, and there must be at least one.")
    if fractions.size > MAX_FRACTIONS:
        raise InputError(f"The grid may have {MAX_FRACTIONS} fractions of the cosolvent at most. Use fewer.")
    if temperature_K.size * pressure_MPa.size * fractions.size > MAX_STATES:
        raise InputError(
            f"The grid has more than {MAX_STATES:,} points. Use fewer temperatures or pressures."
        )
    if not 0 < level < 1:
        raise InputError(f"The level is {level}; it must lie between 0 and 1, such as 0.9.")
