"""Cross-validation: how well each model predicts points that its fit never saw."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from scfsol.arrays import Array, take
from scfsol.data.columns import SYSTEM, counts, numbers, stacked, text
from scfsol.evaluate.model_set import ModelSet
from scfsol.fitting.batch import Batch
from scfsol.fitting.fit import Fit
from scfsol.fitting.groups import Groups
from scfsol.models.registry import AUTO
from scfsol.progress import progress

TABLES = {
    "validation": text("model")
    | SYSTEM
    | counts("n_isotherms", "n_points")
    | text("status")
    | numbers("cv_aard")
    | text("extrapolation_status")
    | numbers("extrapolation_aard", "aicc"),
    "validation_predictions": text("model", "scheme", "origin", "system_id", "isotherm_id")
    | numbers("temperature_K", "pressure_MPa", "mole_fraction", "calculated", "lower", "upper"),
}
SCHEMES = {"isotherm": ("status", "cv_aard"), "pressure": ("extrapolation_status", "extrapolation_aard")}
INTERVAL_LEVEL = 0.9
_MAX_FOLDS = 30  # a scan in T has an isotherm for each point; past this many, they share folds
_CHUNK_POINTS = 100_000


class _Fold(NamedTuple):
    scheme: int
    system: int
    training: Array
    left_out: Array


def validate(models: ModelSet, points: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Leave each isotherm out, then the highest pressures. `models` holds the fits to all the points."""
    batch, groups = models.batch, models.batch.system_points
    if not len(points):
        return {name: stacked(columns, []) for name, columns in TABLES.items()}
    rows = {
        name: models.systems.assign(
            model=name, n_isotherms=batch.systems.sizes, n_points=groups.sizes, aicc=_aicc(models, name)
        )
        for name in models.options.models
    }
    # Both schemes go through the optimisers together. Results are laid out by scheme, then by point.
    folds = [fold for scheme in SCHEMES for fold in _folds(batch, scheme)]
    left_out, calculated, reasons, interval = _predict_folds(models, folds)
    predictions = []
    for i, (scheme, (status_column, error_column)) in enumerate(SCHEMES.items()):
        count = groups.sum(left_out[i] * 1)
        unvalidated = "too_few_isotherms" if scheme == "isotherm" else "too_few_points"
        for name, frame in rows.items():
            errors = np.where(left_out[i], np.abs(calculated[name][i] / batch.mole_fraction - 1), 0)
            first_reason = pd.Series(reasons[name][i]).groupby(groups.index).first().fillna("ok").to_numpy()
            frame[status_column] = np.where(count, first_reason, unvalidated)
            frame[error_column] = 100 * groups.sum(errors) / np.where(count, count, np.nan)
        if AUTO in rows:
            predicted = points.assign(model=AUTO, scheme=scheme, calculated=calculated[AUTO][i])
            predicted = predicted.assign(lower=interval[0, i], upper=interval[1, i])
            predictions.append(predicted[np.isfinite(calculated[AUTO][i])])
    return {
        "validation": stacked(TABLES["validation"], list(rows.values())),
        "validation_predictions": stacked(TABLES["validation_predictions"], predictions),
    }


def _folds(batch: Batch, scheme: str) -> list[_Fold]:
    folds, groups, place = [], batch.system_points, list(SCHEMES).index(scheme)
    for system, (start, size) in enumerate(zip(groups.starts, groups.sizes, strict=True)):
        points = np.arange(start, start + size)
        if scheme == "isotherm":
            label = (batch.isotherms.index[points] - batch.systems.starts[system]) % _MAX_FOLDS
            masks = [label == fold for fold in np.unique(label)]
        else:
            pressure = batch.conditions.pressure_Pa[points]
            masks = [(pressure >= np.quantile(pressure, 0.75)) & (pressure > np.median(pressure))]
        folds += [
            _Fold(place, system, points[~mask], points[mask]) for mask in masks if 0 < mask.sum() < size
        ]
    return folds


def _predict_folds(
    models: ModelSet, folds: list[_Fold]
) -> tuple[Array, dict[str, Array], dict[str, Array], Array]:
    """Which points are left out; by model, their predictions or why there are none; and auto's intervals."""
    shape, names = (len(SCHEMES), len(models.batch.mole_fraction)), models.options.models
    left_out, interval = np.zeros(shape, dtype=bool), np.full((2, *shape), np.nan)
    calculated = {name: np.full(shape, np.nan) for name in names}
    reasons = {name: np.full(shape, None, dtype=object) for name in names}
    chunks = Groups(np.array([len(fold.training) for fold in folds])).chunks(_CHUNK_POINTS) if folds else []
    for chunk in chunks:
        schemes, systems, training, held = zip(*(folds[i] for i in chunk), strict=True)
        fold_of_training, fold = (Groups(np.array(list(map(len, part)))).index for part in (training, held))
        batch = models.batch.subsets(np.concatenate(training), fold_of_training)
        # The regressed rule must not have seen the left-out points either, so it leaves out their solute.
        refits = ModelSet(batch, models.systems.iloc[list(systems)], models.options, unseen=True)
        scheme, points = np.array(schemes)[fold], np.concatenate(held)
        conditions = take(models.batch.conditions, points)
        left_out[scheme, points] = True
        for name in progress(names, "cross-validating models"):
            calculated[name][scheme, points] = predicted = refits.predict(name, fold, conditions)
            lost = np.isnan(predicted)
            reasons[name][scheme[lost], points[lost]] = _why_not(refits, name)[fold[lost]]
        if AUTO in names:
            interval[:, scheme, points] = refits.auto().interval(fold, conditions, INTERVAL_LEVEL)
    return left_out, calculated, reasons, interval


def _why_not(refits: ModelSet, name: str) -> Array:
    """For each fold, the reason to give if it leaves a point unpredicted."""
    fit, systems = refits.fit(name), refits.batch.systems
    fitted = systems.sum(fit.ok * 1)
    if not isinstance(fit, Fit):
        return np.where(fitted, "missing_density", fit.status[systems.starts])
    one_temperature = (fitted == 1) & (not fit.model.knows_temperature)
    return np.select(
        [fitted == 0, one_temperature], [fit.status[systems.starts], "too_few_isotherms"], "no_dilute_root"
    )


def _aicc(models: ModelSet, name: str) -> Array:
    """Of the fit to the whole system, with normal errors in ln y, whose variance counts as a parameter."""
    fit, batch = models.fit(name), models.batch
    groups, n = batch.system_points, batch.system_points.sizes
    if isinstance(fit, Fit):
        per_isotherm = np.array([term.per_isotherm for term in fit.model.terms])
        shared = fit.free[~per_isotherm].sum(axis=0)[batch.systems.starts]
        count = 1 + shared + per_isotherm.sum() * batch.systems.sizes
    else:
        count = 1 + fit.n_parameters[batch.systems.starts]
    with np.errstate(all="ignore"):
        variance = groups.mean(np.log(fit.calculated() / batch.mole_fraction) ** 2)
        aicc = n * np.log(variance) + 2 * count * n / (n - count - 1)
    return np.where((n > count + 1) & np.isfinite(aicc), aicc, np.nan)
