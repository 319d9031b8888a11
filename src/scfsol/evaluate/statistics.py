"""The figures that a paper's table gives for each model, over all of a system's points."""

import numpy as np

from scfsol.arrays import Array
from scfsol.data.columns import SYSTEM, counts, numbers, text
from scfsol.evaluate.schemes import ISOTHERM, Scheme
from scfsol.fitting.groups import Groups
from scfsol.fitting.model import Fitted
from scfsol.fitting.objectives import aard

# `aard` and the left-out errors are in percent of y. AICc is on ln y. The other figures name their scale.
FIT_STATISTICS_COLUMNS = (
    text("model", "system_id", "status", "objective", "note")
    | numbers("n_parameters")  # for `auto`, the effective number
    | numbers("aard", "r2_ln_y", "adjusted_r2_ln_y", "rmse_ln_y", "r2_y", "adjusted_r2_y", "rmse_y")
)
STATISTICS_COLUMNS = (
    FIT_STATISTICS_COLUMNS
    | SYSTEM
    | counts("n_isotherms", "n_points", "n_molten_left_out")
    | text("cv_status", "extrapolation_status")
    | numbers("cv_aard", "extrapolation_aard", "aicc")
)


def status_column(scheme: Scheme) -> str:
    """Here `status` is that of the fit, so the left-out isotherms' column has another name."""
    return "cv_status" if scheme is ISOTHERM else scheme.status


def statistics(fit: Fitted) -> dict[str, object]:
    """The model's FIT_STATISTICS_COLUMNS, with a value for each system.

    A model that fails on any isotherm has that isotherm's status and no figures, since figures over fewer
    points could not be compared with the rest.
    """
    batch, parameters = fit.batch, fit.parameters_per_system()
    groups, y = batch.system_points, batch.mole_fraction
    statuses, notes = (np.split(each, batch.systems.starts[1:]) for each in (fit.status, fit.notes()))
    calculated = np.where(batch.isotherms.spread(fit.ok), fit.calculated(), np.nan)
    with np.errstate(all="ignore"):
        return {
            "model": fit.model.name,
            "n_parameters": parameters,
            "status": [next((status for status in own if status != "ok"), "ok") for own in statuses],
            "objective": fit.objective,
            "note": ["; ".join(dict.fromkeys(filter(None, own))) for own in notes],
            "aard": aard(groups, y, calculated),
            **_agreement("ln_y", groups, np.log(y), np.log(calculated), parameters),
            **_agreement("y", groups, y, calculated, parameters),
        }


def _agreement(
    scale: str, groups: Groups, measured: Array, calculated: Array, parameters: Array
) -> dict[str, Array]:
    """The parameters include any intercept. RMSE divides by the number of points."""
    n, square_error = groups.sizes, groups.mean((calculated - measured) ** 2)
    variance = groups.mean((measured - groups.spread(groups.mean(measured))) ** 2)
    unexplained = np.where(groups.max(measured) > groups.min(measured), square_error / variance, np.nan)
    return {
        f"r2_{scale}": 1 - unexplained,
        f"adjusted_r2_{scale}": np.where(
            n > parameters, 1 - unexplained * (n - 1) / (n - parameters), np.nan
        ),
        f"rmse_{scale}": np.sqrt(square_error),
    }
