"""A fitted correlation with its numbers: as text to quote, and as a spreadsheet formula."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from scfsol.arrays import take
from scfsol.fitting.concentrations import concentration_labels
from scfsol.fitting.conditions import Conditions
from scfsol.fitting.groups import Groups
from scfsol.fitting.model import Fitted
from scfsol.fitting.term_fit import TermFit
from scfsol.models.empirical.expressions import Expression, apply, evaluate, substitute, write
from scfsol.models.empirical.model import Correlation, typeset
from scfsol.models.empirical.variables import unit_text

_ROUNDING = 1e-3  # the most that rounding the constants may move a fitted solubility, relative


@dataclass(frozen=True)
class WrittenEquation:
    model: Correlation
    constants: Mapping[str, float]
    conditions: Conditions  # of the fitted points
    single_temperature_K: float | None  # for a fit to one isotherm, which holds at no other temperature

    @property
    def text(self) -> str:
        """Such as `ln(S) = 4.1*ln(rho) - 4500/T - 10`, with as many digits as the fit needs."""
        right = substitute(self.model.sides.right, self._rounded())
        return f"{write(self.model.sides.left)} = {write(right)}"

    @property
    def typeset(self) -> str:
        """Such as `ln S = 4.1 ln ρ − 4500/T − 10`."""
        return typeset(self.text)

    @property
    def units(self) -> str:
        """Such as `S in g/L, T in K, rho in kg/m3`, with any limit on where the equation holds."""
        solubility = "y as a mole fraction"
        if self.model.sides.solubility == "S":
            known = np.isfinite(self.conditions.components.molar_mass_g_mol[:2]).all()
            solubility = "S in g/L" if known else "S = rho*y/(1 - y) for want of a molar mass"
        stated = [
            (f"the cosolvent's {name}" if variable.of_cosolvent else name)
            + (f" in {unit_text(variable.unit)}" if variable.unit else " as a mole fraction")
            for name, variable in self.model.quantities.items()
        ]
        limit = "" if self.single_temperature_K is None else f"; at {self.single_temperature_K:g} K only"
        fraction = self.conditions.cosolvent_fraction
        if (
            fraction.min() > 0
            and concentration_labels(fraction, Groups(np.array([fraction.size]))).max() == 1
        ):
            limit += f"; at {100 * fraction.mean():.3g} mol % of the cosolvent only"
        return ", ".join([solubility, *stated]) + limit

    def formula(self, cells: Mapping[str, str]) -> str:
        """The mole fraction at full precision, starting with `=`.

        `cells` has a reference for each column of the table of points that the equation reads, in that
        column's unit: `{"temperature_K": "A2", "pressure_MPa": "B2", "density_kg_m3": "C2"}`.
        """
        y = substitute(self.model.solved, self.constants)
        if self.model.sides.solubility == "S":
            solvent_g_per_L = apply("*", float(self.model.mass_ratio(self.conditions)[0]), "rho")
            y = apply("/", 1.0, apply("+", 1.0, apply("/", solvent_g_per_L, y)))
        references: dict[str, Expression] = {
            name: cells[v.column]
            if v.per_column_unit == 1
            else apply("*", v.per_column_unit, cells[v.column])
            for name, v in self.model.quantities.items()
        }
        return "=" + write(substitute(y, references), spreadsheet=True)

    def _rounded(self) -> dict[str, float]:
        """Terms that nearly cancel need more digits than their standard errors suggest."""
        variables = self.model.values_at(self.conditions)
        with np.errstate(all="ignore"):
            exact = evaluate(self.model.ln_solved, {**variables, **self.constants})
            for digits in range(5, 18):
                rounded = {name: float(f"{value:.{digits}g}") for name, value in self.constants.items()}
                if np.all(np.abs(evaluate(self.model.ln_solved, variables | rounded) - exact) < _ROUNDING):
                    break
        return rounded


def written_out(fit: Fitted, system: int = 0) -> WrittenEquation | None:
    """None for a model that is no explicit equation, and for a system that it does not fit."""
    batch, model = fit.batch, fit.model
    isotherm = batch.systems.starts[system]
    if not (isinstance(model, Correlation) and isinstance(fit, TermFit) and fit.ok[isotherm]):
        return None
    constants = dict(zip(model.parameter_names, fit.values[:, isotherm].tolist(), strict=True))
    conditions = take(batch.conditions, np.flatnonzero(batch.system_points.index == system))
    temperatures = batch.isotherm_temperature_K[batch.systems.index == system]
    alone = float(temperatures.mean()) if np.ptp(temperatures) < 0.25 else None
    return WrittenEquation(model, constants, conditions, alone)
