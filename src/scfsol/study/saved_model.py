"""A fitted model as versioned JSON. Loading refits nothing: it restores the parameters and the prior."""

import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from scfsol.data.records import COMPOUND_COLUMNS, POINT_COLUMNS, Dataset, table
from scfsol.errors import InputError
from scfsol.evaluate.kinds import kind_of
from scfsol.files import atomic
from scfsol.fitting.model import Model
from scfsol.models.registry import interval_model
from scfsol.study.options import FitOptions
from scfsol.study.study import Study

FORMAT = "scfsol-model"
# A release that knows no cosolvent refuses a model of one, since the saved prior has another shape.
FORMAT_VERSION = 1
_MAX_BYTES = 100_000_000


def save(study: Study, path: str | Path) -> None:
    """The study is of one system and one model."""
    (model,) = study.models
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "scfsol_version": version("scfsol"),
        "model": model.name,
        "objective": study.options.objective,
        "weighted": study.options.weighted,
        "fit": None,  # format 1 always has these two, whichever model fills them
        "correlation": None,
        **study.fitter_for(model).fit(interval_model(model)).state(),
        **study.fit(model).state(),
        "compounds": {name: column.to_numpy() for name, column in study.dataset.compounds.items()},
        "points": {name: column.to_numpy() for name, column in study.points.items()},
    }
    text = json.dumps(document, indent=1, allow_nan=False, default=_plain)
    with atomic(path) as partial:
        partial.write_text(text + "\n", encoding="utf-8")


def load(path: str | Path, model: Model | None = None) -> Study:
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
            f"{path}: has format version {found!r}, and this scfsol reads {FORMAT_VERSION}. Upgrade it."
        )
    if model is not None and model.name != document.get("model"):
        raise InputError(f"{path}: holds the model {document.get('model')!r}, not {model.name!r}.")
    try:
        study = _restore(document, model)
        study.fit_tables()  # so that damage shows here, and not at first use
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{path}: the saved model is damaged ({type(error).__name__}: {error}).") from None
    return study


def _restore(document: dict[str, Any], model: Model | None) -> Study:
    options = FitOptions.of(
        [model or document["model"]], document["objective"], weighted=document["weighted"]
    )
    dataset = Dataset(
        table(POINT_COLUMNS, document["points"]), compounds=table(COMPOUND_COLUMNS, document["compounds"])
    )
    named = {*dataset.points["solute"], *dataset.points["solvent"], *dataset.points["cosolvent"]} - {""}
    if unknown := sorted(named - set(dataset.compounds["name"])):
        raise LookupError(f"its points name {unknown[0]!r}, which is not among its compounds")
    study = Study(dataset, options, kind_of(dataset.points), points=dataset.points)
    (model,) = study.models
    for each in (interval_model(model), model):
        study.fitter_for(model).restore(each, document)
    return study


def _plain(values: np.ndarray) -> list[Any]:
    """Nested lists, with null for what JSON has no number for."""
    known = np.isfinite(values) if values.dtype.kind == "f" else ~pd.isna(values)
    return np.where(known, values.astype(object), None).tolist()  # type: ignore[call-overload]
