"""Every model on every isotherm, as tables."""

from itertools import combinations

import numpy as np
import pandas as pd

from scfsol.arrays import Array, take
from scfsol.data.columns import ISOTHERM, SYSTEM, counts, numbers, stacked, text
from scfsol.data.records import Dataset
from scfsol.evaluate.model_set import FitOptions, ModelSet
from scfsol.fitting.fit import Fit, is_per_isotherm
from scfsol.fitting.objectives import aard, averr
from scfsol.models.auto.model import AutoFit
from scfsol.models.batches import binary_points, conditions_of, isotherm_labels
from scfsol.progress import progress

__all__ = ["TABLES", "FitOptions", "fit_models", "tables_of"]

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


def fit_models(
    dataset: Dataset, options: FitOptions, grid: pd.DataFrame | None = None
) -> dict[str, pd.DataFrame]:
    """Fit the dataset's binary systems. With a `pressure_grid`, also compute the curves on it."""
    points = binary_points(dataset.points)
    return tables_of(ModelSet.of(points, dataset.compounds, options), points, dataset.compounds, grid)


def tables_of(
    models: ModelSet, points: pd.DataFrame, compounds: pd.DataFrame, grid: pd.DataFrame | None = None
) -> dict[str, pd.DataFrame]:
    parts: dict[str, list[pd.DataFrame]] = {name: [] for name in TABLES}
    isotherms = isotherm_labels(points, models.batch)
    measured = points[[column for column in TABLES["predictions"] if column in points]]
    if grid is not None:
        grid_system = pd.Index(models.systems["system_id"]).get_indexer(grid["system_id"])
        grid = grid.assign(origin=models.systems["origin"].to_numpy()[grid_system])
        grid_conditions = conditions_of(grid, compounds)
    for name in progress(models.options.models if len(points) else (), "fitting"):
        fit, labels = models.fit(name), isotherms.assign(model=name)
        calculated = fit.calculated()
        parts["fits"].append(_fit_rows(fit, labels, calculated))
        fitted = models.batch.isotherms.spread(fit.ok)
        parts["predictions"].append(measured.assign(model=name, calculated=calculated)[fitted])
        if isinstance(fit, Fit):
            parts["parameters"] += _parameter_rows(fit, labels)
            parts["parameter_correlations"] += _correlation_rows(fit, labels)
        if grid is not None and len(grid):
            curves = grid.assign(model=name, calculated=models.predict(name, grid_system, grid_conditions))
            parts["curves"].append(curves[grid["isotherm_id"].isin(labels["isotherm_id"][fit.ok])])
    return {name: stacked(TABLES[name], frames) for name, frames in parts.items()}


def _fit_rows(fit: Fit | AutoFit, labels: pd.DataFrame, calculated: Array) -> pd.DataFrame:
    groups, y = fit.batch.isotherms, fit.batch.mole_fraction
    columns = {
        "n_points": groups.sizes,
        "n_parameters": np.round(np.nan_to_num(fit.n_parameters)),
        "status": fit.status,
        "averr": averr(groups, y, calculated),
        "aard": aard(groups, y, calculated),
        "scope": "system",
        "objective": fit.objective,
    }
    if isinstance(fit, AutoFit):
        pressures = np.split(
            np.where(fit.outliers, fit.batch.conditions.pressure_Pa / 1e6, 0), groups.starts[1:]
        )
        listed = [", ".join(f"{p:g}" for p in isotherm[isotherm > 0]) for isotherm in pressures]
        return labels.assign(
            **columns, note=[p and f"given less weight as outliers: {p} MPa" for p in listed]
        )
    model, conditions = fit.model, fit.batch.conditions
    columns |= {
        "scope": "isotherm" if is_per_isotherm(model) else "system",
        "objective_value": fit.objective_value,
        "note": _notes(fit),
    }
    columns["k12"] = dict(zip((term.name for term in model.terms), fit.values, strict=True)).get(
        "k12", np.nan
    )
    if (variables := model.unfitted(conditions)) is not None:
        with np.errstate(all="ignore"):
            unfitted = np.exp(model.equation(model.prepare(conditions), variables).ln_solubility())
        error = averr(groups, y, unfitted)
        missing = np.char.startswith(fit.status.astype(str), "missing_")
        status = np.select([missing, np.isnan(error)], [fit.status, "no_dilute_root"], "ok")
        columns |= {
            "averr_unfitted": error,
            "aard_unfitted": aard(groups, y, unfitted),
            "unfitted_status": status,
        }
    return pd.DataFrame({**labels, **columns})


def _notes(fit: Fit) -> Array:
    batch = fit.batch
    remarks = {
        note: fit.ok & applies[batch.isotherms.starts]
        for note, applies in fit.model.remarks(batch.conditions).items()
    }
    searched = fit.ok | (fit.status == "at_bound")
    for i, term in enumerate(fit.model.terms):
        remarks[f"{term.name} not fitted: the data cannot fix it"] = ~fit.free[i]
        remarks[f"{term.name} is at its limit"] = searched & fit.at_bound[i]
        remarks[f"{term.name} means little: its standard error exceeds the searched range"] = ~fit.at_bound[
            i
        ] & (fit.covariance[:, i, i] > (term.high - term.low) ** 2)
    remarks["C0 and C1 have too few isotherms to regress, or are undefined here"] = (
        fit.status == "missing_correlation"
    )
    remarks["held back by the end of the dilute branch: the solid may melt"] = fit.ok & fit.at_fold
    notes = np.full(len(fit.status), "", dtype=object)
    for note, applies in remarks.items():
        notes[applies] = [f"{earlier}; {note}" if earlier else note for earlier in notes[applies]]
    return notes


def _rows(
    fit: Fit, labels: pd.DataFrame, per_isotherm: bool, wanted: Array, **columns: object
) -> pd.DataFrame:
    """A row for each wanted isotherm, or one for each system, which then names no isotherm."""
    rows = pd.DataFrame({**labels, **columns})
    if per_isotherm:
        return rows[wanted]
    first = np.isin(np.arange(len(labels)), fit.batch.systems.starts)
    return rows[wanted & first].assign(isotherm_id="", temperature_K=np.nan)


def _parameter_rows(fit: Fit, labels: pd.DataFrame) -> list[pd.DataFrame]:
    rows = []
    for i, term in enumerate(fit.model.terms):
        error = np.where(fit.free[i] & ~fit.at_bound[i], np.sqrt(fit.covariance[:, i, i]), np.nan)
        role = np.where(fit.free[i], "fitted", "dropped")
        columns = {
            "name": term.name,
            "value": fit.values[i],
            "std_error": error,
            "unit": term.unit,
            "role": role,
        }
        rows.append(_rows(fit, labels, term.per_isotherm, fit.ok, **columns))
    values = {term.name: row for term, row in zip(fit.model.terms, fit.values, strict=True)}
    for derived in fit.model.derived(take(fit.batch.conditions, fit.batch.isotherms.starts), values):
        known = fit.ok & np.isfinite(derived.value)
        rows.append(_rows(fit, labels, False, known, **derived._asdict(), role="derived"))
    return rows


def _correlation_rows(fit: Fit, labels: pd.DataFrame) -> list[pd.DataFrame]:
    rows = []
    for (i, first), (j, second) in combinations(enumerate(fit.model.terms), 2):
        with np.errstate(all="ignore"):
            value = fit.covariance[:, i, j] / np.sqrt(fit.covariance[:, i, i] * fit.covariance[:, j, j])
        known = np.isfinite(value) & ~fit.at_bound[i] & ~fit.at_bound[j]
        columns = {"name_1": first.name, "name_2": second.name, "correlation": np.clip(value, -1, 1)}
        rows.append(_rows(fit, labels, first.per_isotherm or second.per_isotherm, known, **columns))
    return rows
