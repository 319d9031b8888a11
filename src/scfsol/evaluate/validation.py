"""Cross-validation: how well each model predicts points that its fit never saw."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from scfsol.arrays import Array, take
from scfsol.data.columns import SYSTEM, counts, joined, numbers, stacked, text
from scfsol.evaluate.model_set import ModelSet
from scfsol.fitting.batch import Batch
from scfsol.fitting.groups import Groups
from scfsol.fitting.model import Fitted
from scfsol.progress import progress

TABLES = {
    "validation": text("model")
    | SYSTEM
    | counts("n_isotherms", "n_points")
    | text("status")
    | numbers("cv_aard")
    | text("extrapolation_status")
    | numbers("extrapolation_aard", "aicc")
    | counts("n_molten_left_out"),
    "validation_predictions": text("model", "scheme", "origin", "system_id", "isotherm_id")
    | numbers("temperature_K", "pressure_MPa", "mole_fraction", "calculated", "lower", "upper"),
}
SCHEMES = {"isotherm": ("status", "cv_aard"), "pressure": ("extrapolation_status", "extrapolation_aard")}
COSOLVENT_SCHEMES = SCHEMES | {"concentration": ("concentration_status", "concentration_aard")}
COSOLVENT_TABLES = {
    "validation": TABLES["validation"]
    | text("cosolvent")
    | counts("n_concentrations")
    | text("concentration_status")
    | numbers("concentration_aard"),
    "validation_predictions": TABLES["validation_predictions"]
    | text("cosolvent")
    | numbers("cosolvent_mole_fraction"),
}
_UNVALIDATED = {
    "isotherm": "too_few_isotherms",
    "pressure": "too_few_points",
    "concentration": "too_few_concentrations",
}
INTERVAL_LEVEL = 0.9
_MAX_FOLDS = 30  # a scan in T has an isotherm for each point; past this many, they share folds
_CHUNK_POINTS = 100_000


class _Fold(NamedTuple):
    scheme: int
    training: Array
    left_out: Array


@dataclass
class _LeftOut:
    """One model's predictions of left-out points. Arrays are of shape (schemes, points)."""

    calculated: Array
    reason: Array  # why a point has no prediction, or None
    interval: Array | None = None  # lower, then upper; for a model that has intervals of its own


def validate(models: ModelSet) -> dict[str, pd.DataFrame]:
    """Leave each isotherm out, then the highest pressures, then each concentration of a cosolvent."""
    tables, schemes = (COSOLVENT_TABLES, COSOLVENT_SCHEMES) if models.with_cosolvent else (TABLES, SCHEMES)
    batch, groups, points = models.batch, models.batch.system_points, models.points
    if not len(points):
        return {name: stacked(columns, []) for name, columns in TABLES.items()}
    usable, n_molten = _without_molten(models)
    systems = models.systems.assign(
        n_molten_left_out=n_molten,
        n_isotherms=batch.systems.sizes,
        n_points=groups.sizes,
        n_concentrations=groups.max(batch.concentration),
    )
    rows: dict[str, dict[str, Any]] = {
        model.name: {"model": model.name, "aicc": _aicc(models.fit(model))} for model in models.options.models
    }
    # All schemes go through the optimisers together.
    folds = [fold for scheme in schemes for fold in _folds(batch, scheme, usable)]
    left_out, results = _predict_folds(models, folds)
    predictions = []
    for i, (scheme, (status_column, error_column)) in enumerate(schemes.items()):
        count = groups.sum(left_out[i] * 1)
        for name, result in results.items():
            calculated = result.calculated[i]
            errors = np.where(left_out[i], np.abs(calculated / batch.mole_fraction - 1), 0)
            lost = np.where(pd.isna(result.reason[i]), len(points), np.arange(len(points)))
            first_reason = np.append(result.reason[i], "ok")[groups.min(lost)]
            rows[name][status_column] = np.where(count, first_reason, _UNVALIDATED[scheme])
            rows[name][error_column] = 100 * groups.sum(errors) / np.where(count, count, np.nan)
            if result.interval is not None:
                lower, upper = result.interval[:, i]
                predicted = points.assign(
                    model=name, scheme=scheme, calculated=calculated, lower=lower, upper=upper
                )
                predictions.append(predicted[np.isfinite(calculated)])
    return {
        "validation": joined(
            tables["validation"], systems, [(np.ones(len(systems), bool), row) for row in rows.values()]
        ),
        "validation_predictions": stacked(tables["validation_predictions"], predictions),
    }


def _without_molten(models: ModelSet) -> tuple[Array, Array]:
    """The points that folds are made of, and how many of each system the rankings leave out.

    No model describes a melt, so molten points neither train a fold nor score it. A system with nothing
    else to score is validated as it is, for whoever has only that one, and is left out whole.
    """
    batch, groups = models.batch, models.batch.system_points
    flagged = models.points["flags"].str.contains(r"\bmolten\b").to_numpy(bool)
    molten = flagged & (not models.options.score_molten)
    judged = (batch.concentration > 0) | groups.spread(groups.max(batch.concentration) == 0)
    has_solid = groups.sum((judged & ~molten) * 1) > 0
    return ~(molten & groups.spread(has_solid)), np.where(has_solid, groups.sum(molten * 1), groups.sizes)


def _folds(batch: Batch, scheme: str, usable: Array) -> list[_Fold]:
    """A cosolvent system is judged on its points with the cosolvent, which every model can take."""
    folds, groups, place = [], batch.system_points, list(COSOLVENT_SCHEMES).index(scheme)
    for system, (start, size) in enumerate(zip(groups.starts, groups.sizes, strict=True)):
        points = start + np.flatnonzero(usable[start : start + size])
        concentration = batch.concentration[points]
        judged = (concentration > 0) | (not concentration.any())
        if scheme == "concentration":
            masks = [concentration == level for level in np.unique(concentration[judged])]
        elif scheme == "isotherm":
            label = (batch.isotherms.index[points] - batch.systems.starts[system]) % _MAX_FOLDS
            masks = [label == fold for fold in np.unique(label)]
        else:
            pressure = batch.conditions.pressure_Pa[points]
            masks = [
                (pressure >= np.quantile(pressure[judged], 0.75)) & (pressure > np.median(pressure[judged]))
            ]
        folds += [
            _Fold(place, points[~mask], points[mask & judged])
            for mask in masks
            if 0 < mask[judged].sum() < judged.sum()
        ]
    return folds


def _predict_folds(models: ModelSet, folds: list[_Fold]) -> tuple[Array, dict[str, _LeftOut]]:
    """Which points each scheme leaves out, and each model's predictions of them."""
    shape = (len(COSOLVENT_SCHEMES), len(models.batch.mole_fraction))
    left_out = np.zeros(shape, dtype=bool)
    results = {
        model.name: _LeftOut(np.full(shape, np.nan), np.full(shape, None, dtype=object))
        for model in models.options.models
    }
    chunks = Groups(np.array([len(fold.training) for fold in folds])).chunks(_CHUNK_POINTS) if folds else []
    for chunk in chunks:
        schemes, training, held = zip(*(folds[i] for i in chunk), strict=True)
        fold_of_training, fold = (Groups(np.array(list(map(len, part)))).index for part in (training, held))
        refits = models.fitter.for_folds(np.concatenate(training), fold_of_training)
        scheme, points = np.array(schemes)[fold], np.concatenate(held)
        conditions = take(models.batch.conditions, points)
        left_out[scheme, points] = True
        for model in progress(models.options.models, "cross-validating models"):
            predicted, result = (
                refits.fit(model).predict(fold, conditions, INTERVAL_LEVEL),
                results[model.name],
            )
            result.calculated[scheme, points] = predicted.mole_fraction
            lost = predicted.status != "ok"
            result.reason[scheme[lost], points[lost]] = predicted.status[lost]
            if predicted.interval is not None:
                if result.interval is None:
                    result.interval = np.full((2, *shape), np.nan)
                result.interval[:, scheme, points] = predicted.interval
    return left_out, results


def _aicc(fit: Fitted) -> Array:
    """Of the fit to the whole system, with normal errors in ln y, whose variance counts as a parameter."""
    batch, count = fit.batch, 1 + fit.parameters_per_system()
    groups, n = batch.system_points, batch.system_points.sizes
    with np.errstate(all="ignore"):
        variance = groups.mean(np.log(fit.calculated() / batch.mole_fraction) ** 2)
        aicc = n * np.log(variance) + 2 * count * n / (n - count - 1)
    return np.where((n > count + 1) & np.isfinite(aicc), aicc, np.nan)
