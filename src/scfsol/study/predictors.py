"""One model for each system of a file, ready to predict."""

import warnings
from dataclasses import replace

import pandas as pd

from scfsol.data.records import Dataset
from scfsol.errors import InputError
from scfsol.evaluate.model_set import ModelSet
from scfsol.evaluate.prediction import Predictor
from scfsol.evaluate.statuses import explain
from scfsol.models.batches import binary_points
from scfsol.study.route import Study


def binaries_of(dataset: Dataset) -> pd.DataFrame:
    """The points of one solid in a pure solvent. Any others are left out, with a warning."""
    points = binary_points(dataset.points)
    if points.empty:
        raise InputError(
            "The data hold no solubility of one solid in a pure solvent. "
            "`scfsol fit` takes mixed solids, cosolvents and VLE too."
        )
    if others := len(dataset.points) + len(dataset.vle_points) - len(points):
        warnings.warn(
            f"{others} points of mixed solids, cosolvents or VLE are not used here; `scfsol fit` takes them",
            stacklevel=3,
        )
    return points


def predictors(study: Study, from_source: str | None = None) -> list[Predictor]:
    """One for each system and model that fits. It is an error if none does, and a warning if some do not."""
    dataset, options = study.dataset, study.binaries.options
    points = binaries_of(dataset)
    if from_source is not None:
        if from_source not in (sources := sorted(set(points["source"]))):
            raise InputError(f"No source is named {from_source!r}. There are: {', '.join(sources[:20])}.")
        points = points[points["source"] == from_source]
    found, remarks, remedies = [], [], []
    for _, rows in points.groupby("system_id", sort=False):
        rows = rows.reset_index(drop=True)
        compounds = dataset.compounds[dataset.compounds["name"].isin([*rows["solute"], *rows["solvent"]])]
        for model in options.models:
            models = ModelSet(rows, compounds, replace(options, models=(model,)))
            fit = models.fit(model)
            if fit.ok.any():
                found.append(Predictor(models))
            for status in dict.fromkeys(fit.status[~fit.ok]):
                failed = models.batch.isotherm_temperature_K[fit.status == status]
                where = "" if len(failed) == len(fit.ok) else f" at {', '.join(f'{t:g}' for t in failed)} K"
                remarks.append(
                    f"{model.name} does not fit {rows['solute'][0]} in {rows['solvent'][0]}{where}: {status}"
                )
                remedies.append(explain(status).remedy)
    if not found:
        raise InputError("\n".join([*remarks, *dict.fromkeys(remedies)]))
    for predictor in found:
        if odd := ", ".join(map(str, predictor.points["row"][predictor.fit.outliers()])):
            remarks.append(f"{predictor.name} gives less weight to rows that the others contradict: {odd}")
    for remark in remarks:
        warnings.warn(remark, stacklevel=3)
    return found


def only(found: list[Predictor]) -> Predictor:
    if len(found) > 1:
        systems = pd.concat(predictor.models.systems for predictor in found).head(10)
        listed = "; ".join(f"{s.solute} in {s.solvent} from {s.source}" for s in systems.itertuples())
        raise InputError(
            f"This takes one system and one model, and there are {len(found)}: {listed}. "
            "Choose with --solute, --solvent and --from-source (in Python: solute, solvent, from_source)."
        )
    return found[0]
