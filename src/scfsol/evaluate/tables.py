"""Every model on every isotherm, as tables."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.columns import ISOTHERM, SYSTEM, Part, counts, joined, numbers, text
from scfsol.evaluate.kinds import SystemKind
from scfsol.fitting.model import Estimate, Fitted, Fitter, Model
from scfsol.fitting.objectives import aard, averr
from scfsol.models.batches import isotherm_labels
from scfsol.progress import progress

_PLACE = text("model") | SYSTEM | text("isotherm_id") | numbers("temperature_K")
TABLES = {
    "fits": text("model")
    | ISOTHERM
    | counts("n_points", "n_parameters")
    | text("status")
    | numbers("averr", "aard", "k12", "averr_unfitted", "aard_unfitted")
    | text("unfitted_status", "scope", "objective")
    | numbers("objective_value")
    | text("note"),
    "parameters": _PLACE | text("name") | numbers("value", "std_error") | text("unit", "role"),
    "parameter_correlations": _PLACE | text("name_1", "name_2") | numbers("correlation"),
    "predictions": text("model", "origin", "system_id", "isotherm_id")
    | numbers("temperature_K", "pressure_MPa", "mole_fraction", "calculated"),
}


def fit_tables(
    kind: SystemKind, points: pd.DataFrame, fitter: Fitter, models: Sequence[Model]
) -> dict[str, pd.DataFrame]:
    """Fit every model. `fitter` holds the batch of these points."""
    parts: dict[str, list[Part]] = {name: [] for name in TABLES}
    isotherms = isotherm_labels(points, fitter.batch)
    for model in progress(models, "fitting"):
        fit, named = fitter.fit(model), {"model": model.name}
        calculated, estimates, ok = fit.calculated(), fit.estimates(), fit.ok
        parts["fits"].append((np.ones_like(ok), named | _fit_columns(fit, calculated, estimates)))
        parts["predictions"].append((fit.batch.isotherms.spread(ok), named | {"calculated": calculated}))
        for estimate in estimates:
            known = ok & np.isfinite(estimate.value)
            parts["parameters"].append(_placed(fit, isotherms, known, named | estimate._asdict()))
        for pair in fit.correlations():
            known = np.isfinite(pair.correlation)
            parts["parameter_correlations"].append(_placed(fit, isotherms, known, named | pair._asdict()))
    labels = dict.fromkeys(TABLES, isotherms) | {"predictions": points}
    return {name: joined(kind.columns(name, TABLES[name]), labels[name], parts[name]) for name in TABLES}


def _fit_columns(fit: Fitted, calculated: Array, estimates: list[Estimate]) -> dict[str, Any]:
    groups, y = fit.batch.isotherms, fit.batch.mole_fraction
    columns = {
        "n_points": groups.sizes,
        "n_parameters": np.round(np.nan_to_num(fit.n_parameters)),
        "status": fit.status,
        "averr": averr(groups, y, calculated),
        "aard": aard(groups, y, calculated),
        "k12": next((estimate.value for estimate in estimates if estimate.name == "k12"), np.nan),
        "scope": "isotherm" if fit.model.per_isotherm else "system",
        "objective": fit.objective,
        "objective_value": fit.objective_value,
        "note": fit.notes(),
    }
    if (unfitted := fit.unfitted()) is not None:
        error = averr(groups, y, unfitted)
        missing = np.char.startswith(fit.status.astype(str), "missing_") | (
            fit.status == "above_melting_point"
        )
        status = np.select([missing, np.isnan(error)], [fit.status, "no_dilute_root"], "ok")
        columns |= {
            "averr_unfitted": error,
            "aard_unfitted": aard(groups, y, unfitted),
            "unfitted_status": status,
        }
    return columns


def _placed(fit: Fitted, isotherms: pd.DataFrame, wanted: Array, values: dict[str, Any]) -> Part:
    """A row for each wanted isotherm, or one for each system, which then names no isotherm."""
    if values["per_isotherm"]:
        return wanted, values | {
            name: isotherms[name].to_numpy() for name in ("isotherm_id", "temperature_K")
        }
    first = np.isin(np.arange(len(wanted)), fit.batch.systems.starts)
    return wanted & first, values | {"isotherm_id": "", "temperature_K": np.nan}
