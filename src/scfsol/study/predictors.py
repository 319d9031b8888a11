"""One model for each system of a file, ready to predict."""

import warnings
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from scfsol.data.cosolvent import choose_cosolvent
from scfsol.data.records import Dataset
from scfsol.errors import InputError
from scfsol.evaluate.cosolvent import FRACTION, cosolvent_points, predictor_of, taken_by
from scfsol.evaluate.model_set import ModelSet
from scfsol.evaluate.prediction import Predictor
from scfsol.evaluate.statuses import explain
from scfsol.models.batches import binary_points
from scfsol.study.study import Study

_ROW = ["file", "source", "row", "solute"]


def binaries_of(dataset: Dataset) -> pd.DataFrame:
    """The points of one solid in a pure solvent. Any others are left out, with a warning."""
    points = binary_points(dataset.points)
    if points.empty:
        raise InputError(
            "The data hold no solubility of one solid in a pure solvent. "
            "`scfsol fit` takes mixed solids, cosolvents and VLE too. "
            "To predict with a cosolvent, name it with --cosolvent (in Python: cosolvent)."
        )
    if others := len(dataset.points) + len(dataset.vle_points) - len(points):
        warnings.warn(
            f"{others} points of mixed solids, cosolvents or VLE are not used here; `scfsol fit` takes them",
            stacklevel=3,
        )
    return points


def _cosolvent_systems_of(study: Study) -> pd.DataFrame:
    if not study.cosolvent:
        study.require_cosolvent_points()
    dataset = study.dataset
    points = cosolvent_points(dataset.points, dataset.compounds, study.cosolvent)
    if points.empty:
        raise InputError(
            f"The data hold no solubility of one solid in a pure solvent, or with a known amount of "
            f"{study.cosolvent}."
        )
    used = pd.MultiIndex.from_frame(points[_ROW])
    if others := (~pd.MultiIndex.from_frame(dataset.points[_ROW]).isin(used)).sum() + len(dataset.vle_points):
        warnings.warn(f"{others} points are not used here, as no cosolvent system holds them", stacklevel=4)
    return points


def _of_source(points: pd.DataFrame, source: str | None) -> pd.DataFrame:
    """With no source named, an estimate gives way to another source's measurements with that cosolvent."""
    if source is None:
        measured = points[FRACTION].fillna(0) > 0
        own = measured.groupby(points["system_id"]).transform("any")
        return points[own | ~measured.groupby([points["solute"], points["solvent"]]).transform("any")]
    if source not in (sources := sorted(set(points["source"]))):
        raise InputError(f"No source is named {source!r}. There are: {', '.join(sources[:20])}.")
    return points[points["source"] == source]


def _model_sets(study: Study, from_source: str | None) -> Iterator[ModelSet]:
    """Each system with each model."""
    compounds, options = study.dataset.compounds, study.options
    of_cosolvent = options.taking("cosolvent").models if study.about_cosolvent else ()
    of_binary = [model for model in options.taking("binary").models if model not in of_cosolvent]
    for models in filter(None, (of_cosolvent, of_binary)):
        points = _cosolvent_systems_of(study) if models is of_cosolvent else binaries_of(study.dataset)
        for _, rows in _of_source(points, from_source).groupby("system_id", sort=False):
            rows = rows.reset_index(drop=True)
            own = compounds[compounds["name"].isin([*rows["solute"], *rows["solvent"], *rows["cosolvent"]])]
            for model in models:
                if "binary" in model.kinds or (rows[FRACTION] > 0).any():
                    yield ModelSet(taken_by(model, rows), own, replace(options, models=(model,)))
                else:
                    study.require_cosolvent_points()
                    lack = f"{rows['solute'][0]} ({rows['source'][0]}) has no point with {study.cosolvent}"
                    warnings.warn(f"{model.name} is not fitted: {lack}", stacklevel=4)


def predictors(study: Study, from_source: str | None = None) -> list[Predictor]:
    """One for each system and model that fits. It is an error if none does, and a warning if some do not."""
    found, remarks, remedies = [], [], []
    for models in _model_sets(study, from_source):
        (model,), rows = models.options.models, models.points
        fit = models.fit(model)
        if fit.ok.any():
            found.append(predictor_of(models))
        for status in dict.fromkeys(fit.status[~fit.ok]):
            failed = models.batch.isotherm_temperature_K[fit.status == status]
            where = "" if len(failed) == len(fit.ok) else f" at {', '.join(f'{t:g}' for t in failed)} K"
            remarks.append(
                f"{model.name} does not fit {rows['solute'][0]} in {rows['solvent'][0]}{where}: {status}"
            )
            remedies.append(explain(status).remedy)
    if not found:
        raise InputError("\n".join([*remarks, *dict.fromkeys(remedies)]) or "No system suits this model.")
    for predictor in found:
        if odd := ", ".join(map(str, predictor.points["row"][predictor.fit.outliers()])):
            remarks.append(f"{predictor.name} gives less weight to rows that the others contradict: {odd}")
    for remark in remarks:
        warnings.warn(remark, stacklevel=3)
    return found


def for_cosolvent(saved: Predictor, cosolvent: str) -> Predictor:
    """A saved model of this cosolvent as it is, or one of a binary fitted again to estimate for it."""
    models = saved.models
    dataset, name = choose_cosolvent(Dataset(models.points, compounds=models.compounds), cosolvent)
    if not models.with_cosolvent:
        if "cosolvent" not in saved.fit.model.kinds:
            return saved
        return only(predictors(Study(dataset, models.options, name, about_cosolvent=True)))
    if name != (own := models.systems["cosolvent"][0]):
        raise InputError(f"The saved model is of {own}, not {name}. Predict from the measurements instead.")
    return saved


def only(found: list[Predictor]) -> Predictor:
    if len(found) > 1:
        systems = pd.concat(predictor.models.systems for predictor in found).head(10)
        listed = "; ".join(
            f"{s.solute} in {s.solvent}{s.cosolvent and ' with '}{s.cosolvent} from {s.source}"
            for s in systems.itertuples()
        )
        raise InputError(
            f"This takes one system and one model, and there are {len(found)}: {listed}. "
            "Choose with --solute, --solvent, --cosolvent and --from-source "
            "(in Python: solute, solvent, cosolvent, from_source)."
        )
    return found[0]
