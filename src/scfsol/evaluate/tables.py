"""Every model on every isotherm, as tables."""

from typing import Any

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.columns import ISOTHERM, SYSTEM, Part, counts, joined, numbers, text
from scfsol.evaluate.model_set import ModelSet
from scfsol.fitting.model import Estimate, Fitted
from scfsol.fitting.objectives import aard, averr
from scfsol.models.batches import conditions_of, isotherm_labels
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
    "curves": text("model", "origin", "isotherm_id") | numbers("pressure_MPa", "calculated"),
}

_FRACTION = numbers("cosolvent_mole_fraction")
# Of cosolvent systems. Their curves are against concentration, and are made by `study.cosolvents`.
COSOLVENT_TABLES = {
    **{name: TABLES[name] | text("cosolvent") for name in ("fits", "parameters", "parameter_correlations")},
    "predictions": TABLES["predictions"] | text("cosolvent") | _FRACTION,
}


def tables_of(models: ModelSet, grid: pd.DataFrame | None = None) -> dict[str, pd.DataFrame]:
    """Fit every model. With a `pressure_grid`, also compute the curves on it."""
    columns = COSOLVENT_TABLES if models.with_cosolvent else TABLES
    parts: dict[str, list[Part]] = {name: [] for name in columns}
    points, isotherms = models.points, isotherm_labels(models.points, models.batch)
    labels = dict.fromkeys(columns, isotherms) | {"predictions": points}
    if grid is not None:
        grid = grid[: len(grid) if len(points) else 0]  # with no model for them, binaries are left out
        grid_system = pd.Index(models.systems["system_id"]).get_indexer(grid["system_id"])
        grid_isotherm = pd.Index(isotherms["isotherm_id"]).get_indexer(grid["isotherm_id"])
        labels["curves"] = grid.assign(origin=models.systems["origin"].to_numpy()[grid_system])
        grid_conditions = conditions_of(grid, models.compounds)
    for model in progress(models.options.models if len(points) else (), "fitting"):
        fit, named = models.fit(model), {"model": model.name}
        calculated, estimates, ok = fit.calculated(), fit.estimates(), fit.ok
        parts["fits"].append((np.ones_like(ok), named | _fit_columns(fit, calculated, estimates)))
        parts["predictions"].append((models.batch.isotherms.spread(ok), named | {"calculated": calculated}))
        for estimate in estimates:
            known = ok & np.isfinite(estimate.value)
            parts["parameters"].append(_placed(fit, isotherms, known, named | estimate._asdict()))
        for pair in fit.correlations():
            known = np.isfinite(pair.correlation)
            parts["parameter_correlations"].append(_placed(fit, isotherms, known, named | pair._asdict()))
        if grid is not None and len(grid):
            curve = {"calculated": fit.predict(grid_system, grid_conditions).mole_fraction}
            parts["curves"].append((ok[grid_isotherm] & (grid_isotherm >= 0), named | curve))
    return {name: joined(columns[name], labels[name], parts[name]) for name in columns}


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
