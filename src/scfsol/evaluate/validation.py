"""Cross-validation: how well each model predicts points that its fit never saw."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from scfsol.arrays import Array, take
from scfsol.data.columns import SYSTEM, counts, joined, numbers, stacked, text
from scfsol.evaluate.kinds import SystemKind
from scfsol.evaluate.schemes import Scheme
from scfsol.fitting.batch import Batch
from scfsol.fitting.groups import Groups
from scfsol.fitting.model import Fitted, Fitter, Model
from scfsol.models.batches import system_labels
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
INTERVAL_LEVEL = 0.9
_CHUNK_POINTS = 100_000


class _Fold(NamedTuple):
    scheme: int  # its place among the schemes
    training: Array
    left_out: Array


@dataclass
class _LeftOut:
    """One model's predictions of left-out points. Arrays are of shape (schemes, points)."""

    calculated: Array
    reason: Array  # why a point has no prediction, or None
    interval: Array | None = None  # lower, then upper; for a model that has intervals of its own


def validate(
    kind: SystemKind, points: pd.DataFrame, fitter: Fitter, models: Sequence[Model], score_molten: bool
) -> dict[str, pd.DataFrame]:
    """Test each model by each of the kind's schemes. `fitter` holds the batch of these points."""
    tables = {name: kind.columns(name, columns) for name, columns in TABLES.items()}
    batch, groups = fitter.batch, fitter.batch.system_points
    molten = points["flags"].str.contains(r"\bmolten\b").to_numpy(bool) & (not score_molten)
    usable, n_molten = _without_molten(batch, molten)
    systems = system_labels(points, batch).assign(
        n_molten_left_out=n_molten,
        n_isotherms=batch.systems.sizes,
        n_points=groups.sizes,
        n_concentrations=groups.max(batch.concentration),
    )
    rows: dict[str, dict[str, Any]] = {
        model.name: {"model": model.name, "aicc": _aicc(fitter.fit(model))} for model in models
    }
    # All schemes go through the optimisers together.
    folds = [fold for i, scheme in enumerate(kind.schemes) for fold in _folds(batch, i, scheme, usable)]
    left_out, results = _predict_folds(fitter, models, folds, len(kind.schemes))
    predictions = []
    for i, scheme in enumerate(kind.schemes):
        count = groups.sum(left_out[i] * 1)
        for name, result in results.items():
            calculated = result.calculated[i]
            errors = np.where(left_out[i], np.abs(calculated / batch.mole_fraction - 1), 0)
            lost = np.where(pd.isna(result.reason[i]), len(points), np.arange(len(points)))
            first_reason = np.append(result.reason[i], "ok")[groups.min(lost)]
            rows[name][scheme.status] = np.where(count, first_reason, scheme.too_few)
            rows[name][scheme.error] = 100 * groups.sum(errors) / np.where(count, count, np.nan)
            if result.interval is not None:
                lower, upper = result.interval[:, i]
                predicted = points.assign(
                    model=name, scheme=scheme.name, calculated=calculated, lower=lower, upper=upper
                )
                predictions.append(predicted[np.isfinite(calculated)])
    return {
        "validation": joined(
            tables["validation"], systems, [(np.ones(len(systems), bool), row) for row in rows.values()]
        ),
        "validation_predictions": stacked(tables["validation_predictions"], predictions),
    }


def _without_molten(batch: Batch, molten: Array) -> tuple[Array, Array]:
    """The points that folds are made of, and how many of each system the rankings leave out.

    No model describes a melt, so molten points are neither fitted nor scored here. A system that is molten
    throughout is still validated, for the user who has nothing else, but the rankings leave it out.
    """
    groups = batch.system_points
    scored = (batch.concentration > 0) | groups.spread(groups.max(batch.concentration) == 0)
    has_solid = groups.sum((scored & ~molten) * 1) > 0
    return ~(molten & groups.spread(has_solid)), np.where(has_solid, groups.sum(molten * 1), groups.sizes)


def _folds(batch: Batch, place: int, scheme: Scheme, usable: Array) -> list[_Fold]:
    """A cosolvent system is scored on its points with the cosolvent, since every model can take those."""
    folds, groups = [], batch.system_points
    for start, size in zip(groups.starts, groups.sizes, strict=True):
        points = start + np.flatnonzero(usable[start : start + size])
        concentration = batch.concentration[points]
        scored = (concentration > 0) | (not concentration.any())
        folds += [
            _Fold(place, points[~hidden], points[hidden & scored])
            for hidden in scheme.hide(batch, points, scored)
            if 0 < hidden[scored].sum() < scored.sum()
        ]
    return folds


def _predict_folds(
    fitter: Fitter, models: Sequence[Model], folds: list[_Fold], n_schemes: int
) -> tuple[Array, dict[str, _LeftOut]]:
    """Which points each scheme leaves out, and each model's predictions of them."""
    shape = (n_schemes, len(fitter.batch.mole_fraction))
    left_out = np.zeros(shape, dtype=bool)
    results = {
        model.name: _LeftOut(np.full(shape, np.nan), np.full(shape, None, dtype=object)) for model in models
    }
    chunks = Groups(np.array([len(fold.training) for fold in folds])).chunks(_CHUNK_POINTS) if folds else []
    for chunk in chunks:
        schemes, training, held = zip(*(folds[i] for i in chunk), strict=True)
        fold_of_training, fold = (Groups(np.array(list(map(len, part)))).index for part in (training, held))
        refits = fitter.for_folds(np.concatenate(training), fold_of_training)
        scheme, points = np.array(schemes)[fold], np.concatenate(held)
        conditions = take(fitter.batch.conditions, points)
        left_out[scheme, points] = True
        for model in progress(models, "cross-validating models"):
            predicted = refits.fit(model).predict(fold, conditions, INTERVAL_LEVEL)
            result = results[model.name]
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
