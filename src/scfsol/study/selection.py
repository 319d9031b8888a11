"""Which systems of a file a user's request is about, and what to tell them when there are none."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace

import pandas as pd

from scfsol.data.columns import stacked
from scfsol.data.cosolvent import choose_cosolvent
from scfsol.errors import InputError
from scfsol.evaluate.kinds import BINARY, COSOLVENT, FRACTION, cosolvent_points
from scfsol.evaluate.statuses import explain
from scfsol.fitting.model import Model
from scfsol.study.study import Study, Tables

_ROW = ["file", "source", "row", "solute"]


def requested_tables(study: Study, tables_of: Callable[[Study], Tables]) -> Tables:
    """The study's tables. In a study of cosolvent systems, a named model that takes no cosolvent is fitted to
    the binaries instead, and its rows follow the others.
    """
    if study.kind is BINARY:
        return tables_of(study)
    _require_cosolvent_points(study)
    tables = tables_of(study)
    if others := _named_for_binaries_only(study):
        binary = tables_of(Study(study.dataset, replace(study.options, models=others)))
        for name, frame in tables.items():
            columns = {str(column): str(dtype) for column, dtype in frame.dtypes.items()}
            tables[name] = stacked(columns, [frame, binary[name].assign(n_concentrations=0)])
    return tables


def summarised(study: Study) -> list[Study]:
    """The study for each kind of system that has points and models, and that the user has not ruled out."""
    check_cosolvent_is_measured(study)
    only_cosolvents = study.kind is COSOLVENT and len(study.points) and not _named_for_binaries_only(study)
    kinds = [study.cosolvents] if only_cosolvents else [study.binaries, study.cosolvents]
    return [each for each in kinds if each.models and len(each.points)]


def check_cosolvent_is_measured(study: Study) -> None:
    """Refuse a model of a cosolvent that has nothing to fit, and warn of a named cosolvent with no points."""
    if study.kind is COSOLVENT and study.points.empty:
        if any(BINARY.name not in model.kinds for model in study.options.named):
            _require_cosolvent_points(study)
        remedy = "`scfsol predict` with --cosolvent-fraction gives an estimate"
        warnings.warn(f"the data hold no point with {study.options.cosolvent}; {remedy}", stacklevel=4)


def require_binaries(study: Study) -> pd.DataFrame:
    """The points of one solid in a pure solvent. Any others are left out, with a warning."""
    points, dataset = study.binaries.points, study.dataset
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


def single_fits(study: Study, from_source: str | None = None) -> list[Study]:
    """A study for each system and each model that fits it, ready to predict with or to save.

    It is an error if no model fits, and a warning if some do not.
    """
    found, remarks, remedies = [], [], []
    for single in _each_system_and_model(study, from_source):
        (model,), system = single.models, single.systems.iloc[0]
        fit = single.fit(model)
        for status in dict.fromkeys(fit.status[~fit.ok]):
            failed = fit.batch.isotherm_temperature_K[fit.status == status]
            where = "" if len(failed) == len(fit.ok) else f" at {', '.join(f'{t:g}' for t in failed)} K"
            remarks.append(
                f"{model.name} does not fit {system['solute']} in {system['solvent']}{where}: {status}"
            )
            remedies.append(explain(status).remedy)
        if fit.ok.any():
            found.append(single)
            if odd := ", ".join(map(str, single.points["row"][fit.outliers()])):
                remarks.append(f"{model.name} gives less weight to rows that the others contradict: {odd}")
    if not found:
        raise InputError("\n".join([*remarks, *dict.fromkeys(remedies)]) or "No system suits this model.")
    for remark in remarks:
        warnings.warn(remark, stacklevel=3)
    return found


def only(found: list[Study]) -> Study:
    if len(found) > 1:
        systems = pd.concat(single.systems for single in found).head(10)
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


def for_cosolvent(saved: Study, cosolvent: str) -> Study:
    """A saved model of this cosolvent as it is, or one of a binary fitted again to estimate for it."""
    dataset, name = choose_cosolvent(saved.dataset, cosolvent)
    if saved.kind is BINARY:
        if COSOLVENT.name not in saved.models[0].kinds:
            return saved
        return only(single_fits(Study(dataset, replace(saved.options, cosolvent=name), COSOLVENT)))
    if name != (own := saved.systems["cosolvent"][0]):
        raise InputError(f"The saved model is of {own}, not {name}. Predict from the measurements instead.")
    return saved


def _named_for_binaries_only(study: Study) -> tuple[Model, ...]:
    return tuple(model for model in study.options.named if COSOLVENT.name not in model.kinds)


def _require_cosolvent_points(study: Study) -> None:
    if study.points.empty and study.models:
        raise InputError(
            f"The data hold no solubility with a known amount of {study.options.cosolvent or 'a cosolvent'}. "
            "Add the columns cosolvent and cosolvent_mole_fraction. Without them, only auto can predict "
            "with a cosolvent, as an estimate."
        )


def _each_system_and_model(study: Study, from_source: str | None) -> Iterator[Study]:
    of_cosolvent = study.models if study.kind is COSOLVENT else []
    of_binary = [model for model in study.binaries.models if model not in of_cosolvent]
    compounds = study.dataset.compounds
    for kind, models in ((COSOLVENT, of_cosolvent), (BINARY, of_binary)):
        if not models:
            continue
        points = _cosolvent_points(study) if kind is COSOLVENT else require_binaries(study)
        for _, rows in _of_source(points, from_source).groupby("system_id", sort=False):
            own = compounds[compounds["name"].isin([*rows["solute"], *rows["solvent"], *rows["cosolvent"]])]
            mixed = rows[rows[FRACTION] > 0]
            for model in models:
                if BINARY.name in model.kinds or len(mixed):
                    dataset, options = (
                        replace(study.dataset, compounds=own),
                        replace(study.options, models=(model,)),
                    )
                    yield Study(dataset, options, kind, points=rows if model.takes_pure_solvent else mixed)
                else:
                    _require_cosolvent_points(study)
                    system = "{solute} ({source})".format_map(rows.iloc[0])
                    lack = f"{system} has no point with {study.options.cosolvent}"
                    warnings.warn(f"{model.name} is not fitted: {lack}", stacklevel=4)


def _cosolvent_points(study: Study) -> pd.DataFrame:
    """With a cosolvent named, a binary counts too, since `auto` can estimate the cosolvent's effect."""
    dataset, named = study.dataset, study.options.cosolvent
    if not named:
        _require_cosolvent_points(study)
    points = cosolvent_points(dataset, named)
    if points.empty:
        raise InputError(
            f"The data hold no solubility of one solid in a pure solvent, or with a known amount of {named}."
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
