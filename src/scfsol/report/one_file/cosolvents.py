"""The cosolvent systems of a file's report. Each holds all its concentrations, and its pure solvent."""

from dataclasses import replace

import numpy as np
import pandas as pd

from scfsol.evaluate.cosolvent import FRACTION, CosolventPredictor, taken_by
from scfsol.evaluate.model_set import ModelSet
from scfsol.evaluate.validation import INTERVAL_LEVEL
from scfsol.fitting.batch import concentration_labels
from scfsol.fitting.groups import Groups
from scfsol.models.batches import conditions_of
from scfsol.models.empirical.variables import WITH_M
from scfsol.models.mixtures.systems import is_in_a_cosolvent_system
from scfsol.report.one_file.predicted import advice_of
from scfsol.report.one_file.system import ALL_CONCENTRATIONS, System
from scfsol.report.series import Drawn, is_isobar, with_series
from scfsol.study.cosolvent_verdict import CosolventVerdict, cosolvent_verdicts
from scfsol.study.cosolvents import CosolventStudy, concentration_curves
from scfsol.study.study import Tables

_CURVE_STATES = 30


def cosolvent_systems(study: CosolventStudy) -> list[System]:
    return [_system(study, found) for found in cosolvent_verdicts(study)]


def _system(study: CosolventStudy, found: CosolventVerdict) -> System:
    verdict, first, compounds = found.verdict, found.points.iloc[0], study.dataset.compounds
    conditions = conditions_of(found.points, compounds)
    points = _with_series(found.points).assign(**{WITH_M["m"].column: WITH_M["m"].at(conditions)})
    advice = advice_of(verdict)
    system = System(
        verdict.system_id,
        ALL_CONCENTRATIONS,
        f"{first['solute']} in {first['solvent']} + {first['cosolvent']}",
        points,
        advice._replace(reasons=[*advice.reasons, *found.remarks]),
        expected_error=verdict.error_percent,
        why_quoted=verdict.equation_reason,
        equations=found.equations,
        statistics=found.statistics,
    )
    states = _along_series(points)
    for model in study.options.models:
        fit, number = study.fit_of(model.name, system.id)
        system.calculated[model.name] = fit.predict(np.full(len(points), number), conditions).mole_fraction
        if not fit.ok[fit.batch.systems.starts[number]]:
            continue
        options = replace(study.options, models=(model,))
        predictor = CosolventPredictor(ModelSet(taken_by(model, found.points), compounds, options))
        curves = predictor.at(states, INTERVAL_LEVEL).assign(series=states["series"])
        drawn = Drawn(model.name, points.assign(calculated=system.calculated[model.name]), curves)
        system.drawn[model.name] = drawn
        if model.name == verdict.model:
            system.recommended, system.by_concentration = drawn, concentration_curves(predictor)
        if verdict.equation and model is verdict.equation.model:
            system.quoted = drawn._replace(curves=curves.drop(columns=["lower", "upper"]))
    return system


def _with_series(points: pd.DataFrame) -> pd.DataFrame:
    """A series is one concentration of an isotherm."""
    points = with_series(points)
    level = concentration_labels(points[FRACTION].to_numpy(), Groups(np.array([len(points)])))
    percent = 100 * points[FRACTION].groupby(level).transform("median")
    labels = [f"{name}, {value:.3g} mol %" for name, value in zip(points["series"], percent, strict=True)]
    return points.assign(series=labels)


def _along_series(points: pd.DataFrame) -> pd.DataFrame:
    along, held = "pressure_MPa", "temperature_K"
    if is_isobar(points):
        along, held = held, along
    parts = []
    for label, rows in points.groupby("series", sort=False):
        steps = np.unique(np.geomspace(rows[along].min(), rows[along].max(), _CURVE_STATES).round(9))
        parts.append(pd.DataFrame({along: steps, **rows[[held, FRACTION]].median(), "series": label}))
    return pd.concat(parts, ignore_index=True)


def for_the_scripts(systems: list[System], tables: Tables) -> Tables:
    """The page's tables, with each cosolvent system in place of its series.

    The scripts draw a curve for each `isotherm_id`, so there it names a series.
    """
    systems = [system for system in systems if system.kind == ALL_CONCENTRATIONS]
    if not systems:
        return {}
    points = tables["points"]
    parts: dict[str, list[pd.DataFrame]] = {"bands": [], "concentrations": []}
    parts |= {name: [tables[name]] for name in ("fits", "predictions")}
    parts |= {name: [tables[name], tables[f"cosolvent_{name}"]] for name in ("parameters", "validation")}
    parts["points"] = [points[~is_in_a_cosolvent_system(points)]]
    for system in systems:
        own = system.points.assign(kind=system.kind, isotherm_id=system.id + " " + system.points["series"])
        parts["points"].append(own)
        fits = tables["cosolvent_fits"][tables["cosolvent_fits"]["system_id"] == system.id]
        first_series = own["isotherm_id"].groupby(system.points["isotherm_id"]).first()
        parts["fits"].append(fits.assign(isotherm_id=fits["isotherm_id"].map(first_series)))
        for name, drawn in system.drawn.items():
            parts["predictions"].append(own.assign(model=name, calculated=system.calculated[name]))
            curves = drawn.curves.assign(
                system_id=system.id, isotherm_id=system.id + " " + drawn.curves["series"]
            )
            parts["bands"].append(curves)
        if len(curves := system.by_concentration):
            state = curves[["temperature_K", "pressure_MPa"]].apply(
                lambda s: "{:g} K, {:.4g} MPa".format(*s), axis=1
            )
            parts["concentrations"].append(curves.assign(system_id=system.id, state=state))
    return {name: pd.concat(frames, ignore_index=True) for name, frames in parts.items() if frames}
