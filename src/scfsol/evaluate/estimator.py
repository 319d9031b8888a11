"""A prediction's table for a solute that nobody has measured."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.compounds.identity import bundled_row
from scfsol.data.density import solvent_density
from scfsol.data.records import table
from scfsol.errors import InputError
from scfsol.evaluate.prediction import PREDICTION_COLUMNS, check_request, joined, with_solubilities
from scfsol.models.estimate.coefficients import shipped
from scfsol.models.estimate.curve import DENSITY_RANGE_KG_M3, TEMPERATURE_RANGE_K, Curve, curve_of
from scfsol.models.estimate.solute import SOLVENT, Solute, find_solute

# In a thinner gas the solid's own vapour takes over, and y rises again as the pressure falls.
_LOWEST_DENSITY_KG_M3 = 50.0


@dataclass(frozen=True)
class Estimator:
    solute: Solute
    curve: Curve

    @classmethod
    def of(cls, name: str | None, smiles: str | None, melting_point_K: float | None, solvent: str) -> Self:
        if bundled_row(str(solvent)).get("name") != SOLVENT:
            raise InputError(
                f"The solvent is {solvent!r}, but an estimate from structure is for pure CO2 only. In "
                "another solvent, measure at least one point and use `scfsol predict`."
            )
        solute = find_solute(name, smiles, melting_point_K)
        return cls(solute, curve_of(solute, shipped()))

    @property
    def typical_factor(self) -> float:
        return float(np.exp(self.curve.typical_error))

    @property
    def label(self) -> str:
        return f"an estimate from structure, typically off by a factor of {self.typical_factor:.1f}"

    def predict(self, temperature_K: Array, pressure_MPa: Array, level: float) -> pd.DataFrame:
        """A row for every pair of these temperatures and pressures."""
        check_request(temperature_K, pressure_MPa, level)
        temperature, pressure = (a.ravel() for a in np.meshgrid(temperature_K, pressure_MPa, indexing="ij"))
        solvent = bundled_row(SOLVENT)
        density = solvent_density(solvent["coolprop_name"], temperature, pressure)
        status = np.select(
            [np.isnan(density), density < _LOWEST_DENSITY_KG_M3], ["missing_density", "thin_gas"], "ok"
        )
        predictive = self.curve.predict(temperature, np.where(status == "ok", density, np.nan))
        y, lower, upper = np.exp([predictive.ln_y, *predictive.interval(level)])

        outside = {
            f"{quantity} is outside the range learnt from, {low:g} to {high:g} {unit}": (value < low)
            | (value > high)
            for quantity, unit, value, (low, high) in (
                ("T", "K", temperature, TEMPERATURE_RANGE_K),
                ("density", "kg/m3", density, DENSITY_RANGE_KG_M3),
            )
        }
        doubts = {doubt: np.ones(len(y), dtype=bool) for doubt in self.curve.doubts}
        doubts |= {self._liquid_warning: self.curve.is_liquid(temperature), **outside}
        states = pd.DataFrame(
            {"temperature_K": temperature, "pressure_MPa": pressure, "density_kg_m3": density}
        ).assign(
            model="estimate",
            source=self.label,
            origin="estimated",
            solute=self.solute.name,
            solvent=SOLVENT,
            level=level,
            extrapolated=np.any(list(outside.values()), axis=0),
            status=status,
            warning=joined(doubts),
        )
        masses = np.array([self.curve.molar_mass_g_mol, solvent["molar_mass_g_mol"]])
        return table(PREDICTION_COLUMNS, with_solubilities(states, (y, lower, upper), *masses))

    @property
    def _liquid_warning(self) -> str:
        melting_K = self.curve.melting_point_K
        if np.isnan(self.solute.melting_point_K):
            state = f"may be a liquid at this T (such molecules melt near {melting_K:.0f} K)"
        else:
            state = f"is a liquid at this T (it melts at {melting_K:.0f} K)"
        return f"the solute {state} and may mix fully with CO2, so the interval is widened"
