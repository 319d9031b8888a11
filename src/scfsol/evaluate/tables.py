"""Every model on every isotherm, as tables."""

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.columns import ISOTHERM, SYSTEM, counts, numbers, stacked, text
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
# Of cosolvent systems. Their curves are `evaluate.enhancement`'s.
COSOLVENT_TABLES = {
    **{name: TABLES[name] | text("cosolvent") for name in ("fits", "parameters", "parameter_correlations")},
    "predictions": TABLES["predictions"] | text("cosolvent") | _FRACTION,
}


def tables_of(models: ModelSet, grid: pd.DataFrame | None = None) -> dict[str, pd.DataFrame]:
    """Fit every model. With a `pressure_grid`, also compute the curves on it."""
    columns = COSOLVENT_TABLES if models.with_cosolvent else TABLES
    parts: dict[str, list[pd.DataFrame]] = {name: [] for name in columns}
    points, isotherms = models.points, isotherm_labels(models.points, models.batch)
    measured = points[[column for column in columns["predictions"] if column in points]]
    if grid is not None:
        grid_system = pd.Index(models.systems["system_id"]).get_indexer(grid["system_id"])
        grid = grid.assign(origin=models.systems["origin"].to_numpy()[grid_system])
        grid_conditions = conditions_of(grid, models.compounds)
    for model in progress(models.options.models if len(points) else (), "fitting"):
        fit, labels = models.fit(model), isotherms.assign(model=model.name)
        calculated, estimates = fit.calculated(), fit.estimates()
        parts["fits"].append(_fit_rows(fit, labels, calculated, estimates))
        fitted = models.batch.isotherms.spread(fit.ok)
        parts["predictions"].append(measured.assign(model=model.name, calculated=calculated)[fitted])
        for estimate in estimates:
            known = fit.ok & np.isfinite(estimate.value)
            parts["parameters"].append(_rows(fit, labels, known, **estimate._asdict()))
        for pair in fit.correlations():
            known = np.isfinite(pair.correlation)
            parts["parameter_correlations"].append(_rows(fit, labels, known, **pair._asdict()))
        if grid is not None and len(grid):
            curves = grid.assign(
                model=model.name, calculated=fit.predict(grid_system, grid_conditions).mole_fraction
            )
            parts["curves"].append(curves[grid["isotherm_id"].isin(labels["isotherm_id"][fit.ok])])
    return {name: stacked(columns[name], frames) for name, frames in parts.items()}


def _fit_rows(
    fit: Fitted, labels: pd.DataFrame, calculated: Array, estimates: list[Estimate]
) -> pd.DataFrame:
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
    return pd.DataFrame({**labels, **columns})


def _rows(
    fit: Fitted, labels: pd.DataFrame, wanted: Array, per_isotherm: bool, **columns: object
) -> pd.DataFrame:
    """A row for each wanted isotherm, or one for each system, which then names no isotherm."""
    rows = pd.DataFrame({**labels, **columns})
    if per_isotherm:
        return rows[wanted]
    first = np.isin(np.arange(len(labels)), fit.batch.systems.starts)
    return rows[wanted & first].assign(isotherm_id="", temperature_K=np.nan)
