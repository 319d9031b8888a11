"""A fitted model as versioned JSON. Loading refits nothing: it restores the parameters and the prior."""

import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from scfsol.data.records import COMPOUND_COLUMNS, POINT_COLUMNS, table
from scfsol.errors import InputError
from scfsol.evaluate.model_set import FitOptions, ModelSet
from scfsol.evaluate.prediction import Predictor
from scfsol.evaluate.tables import tables_of
from scfsol.files import atomic
from scfsol.fitting.fit import Fit
from scfsol.models.auto.model import AutoFit
from scfsol.models.auto.posterior import Prior
from scfsol.models.nmr.forms import Correlation
from scfsol.models.registry import AUTO, checked_name, get_model, regressed_eos

FORMAT = "scfsol-model"
FORMAT_VERSION = 1
_MAX_BYTES = 100_000_000
# The arrays of a `Fit`, and their types.
_ARRAYS: dict[str, Any] = {
    "status": object,
    "n_parameters": int,
    "objective_value": float,
    "values": float,
    "free": bool,
    "covariance": float,
    "at_bound": bool,
    "at_fold": bool,
    "fitted": float,
}


def save(predictor: Predictor, path: str | Path) -> None:
    models, fit = predictor.models, predictor.models.fit(predictor.name)
    correlation = models.options.correlations.get((regressed_eos(predictor.name) or "", ""))
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "scfsol_version": version("scfsol"),
        "model": predictor.name,
        "objective": models.options.objective,
        "weighted": models.options.weighted,
        "fit": {
            "terms": [term.name for term in fit.model.terms],
            **{name: _plain(getattr(fit, name)) for name in _ARRAYS},
        }
        if isinstance(fit, Fit)
        else None,
        "correlation": correlation._asdict() if correlation else None,
        "prior": models.auto().priors[0].to_dict(),
        "compounds": {name: _plain(column.to_numpy()) for name, column in predictor.compounds.items()},
        "points": {name: _plain(column.to_numpy()) for name, column in predictor.points.items()},
    }
    with atomic(path) as partial:
        partial.write_text(json.dumps(document, indent=1, allow_nan=False) + "\n", encoding="utf-8")


def load(path: str | Path) -> Predictor:
    try:
        if Path(path).stat().st_size > _MAX_BYTES:
            raise InputError(f"larger than {_MAX_BYTES // 10**6} MB")
        document = json.loads(Path(path).read_bytes())
    except (OSError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: cannot be read as a saved model ({error}).") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"{path}: is not a model that scfsol saved.")
    if (found := document.get("format_version")) != FORMAT_VERSION:
        raise InputError(
            f"{path}: has format version {found}, and this scfsol reads {FORMAT_VERSION}. Upgrade it."
        )
    try:
        predictor = _restore(document)
        tables_of(
            predictor.models, predictor.points, predictor.compounds
        )  # so that damage shows here, and not at first use
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{path}: the saved model is damaged ({type(error).__name__}: {error}).") from None
    return predictor


def _restore(document: dict[str, Any]) -> Predictor:
    name = checked_name(document["model"])
    points, compounds = (
        table(POINT_COLUMNS, document["points"]),
        table(COMPOUND_COLUMNS, document["compounds"]),
    )
    correlations = {}
    if saved := document["correlation"]:
        fields = {key: value if isinstance(value, str) else tuple(value) for key, value in saved.items()}
        correlations[regressed_eos(name) or "", ""] = Correlation(**fields)  # type: ignore[arg-type]
    options = FitOptions((name,), document["objective"], document["weighted"], correlations)
    models = ModelSet.of(points, compounds, options)
    models.fits[AUTO] = AutoFit(models.batch, [Prior.from_dict(document["prior"])])
    if name != AUTO:
        model, batch = get_model(name), models.batch_for(name)
        arrays = {key: np.array(document["fit"][key], dtype=dtype) for key, dtype in _ARRAYS.items()}
        models.fits[name] = Fit(model, options.objective or model.objective, batch, **arrays, optimum={})
    return Predictor(name, points, compounds, models)


def _plain(values: np.ndarray) -> list[Any]:
    """Nested lists, with null for what JSON has no number for."""
    known = np.isfinite(values) if values.dtype.kind == "f" else ~pd.isna(values)
    return np.where(known, values.astype(object), None).tolist()  # type: ignore[call-overload]
