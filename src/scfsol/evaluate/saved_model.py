"""A fitted model as versioned JSON. Loading refits nothing: it restores the parameters and the prior."""

import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from scfsol.data.records import COMPOUND_COLUMNS, POINT_COLUMNS, table
from scfsol.errors import InputError
from scfsol.evaluate.cosolvent import predictor_of
from scfsol.evaluate.model_set import FitOptions, ModelSet
from scfsol.evaluate.prediction import Predictor
from scfsol.evaluate.tables import tables_of
from scfsol.files import atomic
from scfsol.fitting.model import Model
from scfsol.models.registry import DEFAULT_MODEL

FORMAT = "scfsol-model"
# A release that knows no cosolvent refuses a model of one, since the saved prior has another shape.
FORMAT_VERSION = 1
_MAX_BYTES = 100_000_000


def save(predictor: Predictor, path: str | Path) -> None:
    models = predictor.models
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "scfsol_version": version("scfsol"),
        "model": predictor.name,
        "objective": models.options.objective,
        "weighted": models.options.weighted,
        "fit": None,  # format 1 always has these two, whichever model fills them
        "correlation": None,
        **models.fit(DEFAULT_MODEL).state(),  # for the intervals
        **predictor.fit.state(),
        "compounds": {name: column.to_numpy() for name, column in models.compounds.items()},
        "points": {name: column.to_numpy() for name, column in models.points.items()},
    }
    text = json.dumps(document, indent=1, allow_nan=False, default=_plain)
    with atomic(path) as partial:
        partial.write_text(text + "\n", encoding="utf-8")


def load(path: str | Path, model: Model | None = None) -> Predictor:
    """`model` is for one that scfsol does not know by name."""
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
    if model is not None and model.name != document.get("model"):
        raise InputError(f"{path}: holds the model {document.get('model')!r}, not {model.name!r}.")
    try:
        predictor = _restore(document, model)
        tables_of(predictor.models)  # so that damage shows here, and not at first use
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{path}: the saved model is damaged ({type(error).__name__}: {error}).") from None
    return predictor


def _restore(document: dict[str, Any], model: Model | None) -> Predictor:
    options = FitOptions.of(
        [model or document["model"]], document["objective"], weighted=document["weighted"]
    )
    points = table(POINT_COLUMNS, document["points"])
    models = ModelSet(points, table(COMPOUND_COLUMNS, document["compounds"]), options)
    for each in (DEFAULT_MODEL, *options.models):
        models.fitter.restore(each, document)
    return predictor_of(models)


def _plain(values: np.ndarray) -> list[Any]:
    """Nested lists, with null for what JSON has no number for."""
    known = np.isfinite(values) if values.dtype.kind == "f" else ~pd.isna(values)
    return np.where(known, values.astype(object), None).tolist()  # type: ignore[call-overload]
