"""The three enthalpies that papers take from Chrastil's and Bartle's constants."""

from typing import NamedTuple, cast

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.columns import SYSTEM, numbers, stacked, text
from scfsol.fitting.model import Fitter
from scfsol.fitting.objectives import Objective
from scfsol.fitting.term_model import TermFit
from scfsol.models.empirical.correlations import BARTLE, CHRASTIL
from scfsol.models.empirical.model import Correlation

ENTHALPY_COLUMNS = SYSTEM | text("enthalpy") | numbers("value", "std_error") | text("unit", "method")
CAVEAT = (
    "The enthalpy of solvation found this way is near -20 kJ/mol for nearly every solute in CO2. "
    "It reflects the solvent, not the solute."
)


class _Heat(NamedTuple):
    value: Array  # of each system
    std_error: Array
    influence: Array  # how it moves with each point's residual
    score: Array  # each point's pull on the fit


def enthalpies(systems: pd.DataFrame, fitter: Fitter) -> pd.DataFrame:
    """Total, vaporisation and solvation, for each system that has two isotherms or more.

    Both equations are fitted for this, whether or not they are among the chosen fitter.
    """
    groups = fitter.batch.system_points

    def cosine(first: Array, second: Array) -> Array:
        return groups.sum(first * second) / np.sqrt(groups.sum(first**2) * groups.sum(second**2))

    with np.errstate(all="ignore"):
        total, vapour = _heat(fitter, CHRASTIL), _heat(fitter, BARTLE)
        # Both come from the same points, so their errors largely cancel in the difference.
        correlation = cosine(total.influence, vapour.influence) * cosine(total.score, vapour.score)
        variance = (
            total.std_error**2 + vapour.std_error**2 - 2 * correlation * total.std_error * vapour.std_error
        )
    rows = [
        systems.assign(enthalpy=name, value=value, std_error=error, unit="kJ/mol", method=method)
        for name, value, error, method in (
            (
                "total",
                total.value,
                total.std_error,
                "the heat of solution: the 1/T term of chrastil, times -R",
            ),
            ("vaporisation", vapour.value, vapour.std_error, "the 1/T term of bartle, times -R"),
            ("solvation", total.value - vapour.value, np.sqrt(variance.clip(0)), "total minus vaporisation"),
        )
    ]
    return stacked(ENTHALPY_COLUMNS, [pd.concat(rows).sort_index(kind="stable").dropna(subset="value")])


def _heat(fitter: Fitter, model: Correlation) -> _Heat:
    fit, batch = cast(TermFit, fitter.fit(model)), fitter.batch
    ((name, constant),) = model.heat.items()
    estimate = next(estimate for estimate in fit.estimates() if estimate.name == name)
    first, groups = batch.systems.starts, batch.system_points

    objective = Objective.on(fit.objective, batch)
    residuals, slope = objective.residuals(np.log(fit.calculated()))
    jacobian = slope * np.array([term.basis(batch.conditions) for term in model.terms])
    covariances = groups.spread(fit.covariance[first, model.parameter_names.index(constant)].T)
    return _Heat(
        estimate.value[first],
        np.asarray(estimate.std_error)[first],
        influence=(covariances * jacobian).sum(axis=0),
        score=np.sign(residuals.round(6)) if objective.absolute else residuals,
    )
