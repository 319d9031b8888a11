"""The systems whose models can predict: the verdict on each, and the curves of the models that it names."""

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.evaluate.enthalpies import enthalpies
from scfsol.evaluate.grid import concentration_curves
from scfsol.evaluate.kinds import BINARY, FRACTION
from scfsol.evaluate.validation import INTERVAL_LEVEL
from scfsol.fitting.batch import concentration_labels
from scfsol.fitting.groups import Groups
from scfsol.fitting.model import Model
from scfsol.models.batches import conditions_of
from scfsol.models.empirical.correlations import MST
from scfsol.models.empirical.variables import WITH_M
from scfsol.progress import progress
from scfsol.report.html.wording import Answer
from scfsol.report.series import Drawn, is_isobar, with_series
from scfsol.report.systems.laboratories import compare_laboratories
from scfsol.report.systems.system import ALL_CONCENTRATIONS, System, title_of
from scfsol.study.study import Study
from scfsol.study.verdict import Verdict, verdicts

_CURVE_STATES = 40


def predicted_systems(study: Study, others: pd.DataFrame) -> list[System]:
    """`others` are other laboratories' points."""
    found, systems = verdicts(study), []
    if not found:
        return []
    calculated = {model.name: _calculated(study, model) for model in study.models}
    heats = enthalpies(study.systems, study.fitter) if study.kind is BINARY else None
    for number, verdict in enumerate(progress(found, "predicting")):
        system = _system(study, verdict)
        own = study.fitter.batch.system_points.index == number
        system.calculated = {name: y[own] for name, y in calculated.items()}
        if heats is not None:
            system.enthalpies = heats[heats["system_id"] == system.id]
            mst = study.fit(MST).written_equation(number)
            system.mst_constants = mst.constants if mst else None
        if verdict.model:
            _add_curves(system, study, number, others)
        systems.append(system)
    return systems


def _calculated(study: Study, model: Model) -> Array:
    """At each of the study's points, also those in the pure solvent that the model was fitted without."""
    fit, batch = study.fit(model), study.fitter.batch
    if model.takes_pure_solvent:
        return fit.calculated()
    return fit.predict(batch.system_points.index, batch.conditions).mole_fraction


def _system(study: Study, verdict: Verdict) -> System:
    points, first = with_series(verdict.points), verdict.points.iloc[0]
    if study.kind is BINARY:
        kind, title = BINARY.name, title_of(first)
    else:
        kind, title = ALL_CONCENTRATIONS, f"{first['solute']} in {first['solvent']} + {first['cosolvent']}"
        points = _by_concentration(points, study.dataset.compounds)
    advice = Answer("No model to predict with", [verdict.reason, *verdict.remarks])
    if verdict.model:
        reasons = [verdict.reason, verdict.on_the_error, *verdict.remarks]
        advice = Answer(f"Predict with `{verdict.model}`", reasons, verdict.model)
    return System(verdict.system_id, kind, title, points, advice, verdict)


def _add_curves(system: System, study: Study, number: int, others: pd.DataFrame) -> None:
    verdict = system.verdict
    quoted = verdict.equation.model.name if verdict.equation else None
    # The page takes a binary's other curves from the table `curves`, which has none with a cosolvent.
    fitted = set(verdict.statistics.query("status == 'ok'")["model"])
    wanted = {verdict.model, quoted} if study.kind is BINARY else fitted
    states = _along_series(system.points)
    for model in (model for model in study.models if model.name in wanted):
        predictor = study.predictor(model, number)
        curves = predictor.at(states, INTERVAL_LEVEL).assign(series=states["series"])
        drawn = Drawn(model.name, system.points.assign(calculated=system.calculated[model.name]), curves)
        system.drawn[model.name] = drawn
        if model.name == quoted:
            system.quoted = drawn._replace(curves=curves.drop(columns=["lower", "upper"]))
        if model.name != verdict.model:
            continue
        system.recommended = drawn
        if study.kind is BINARY:
            system.crossover_pressure_MPa = predictor.crossover_pressure_MPa()
            system.others, system.laboratories = compare_laboratories(predictor, system.points, others)
        else:
            system.by_concentration = concentration_curves(predictor)


def _by_concentration(points: pd.DataFrame, compounds: pd.DataFrame) -> pd.DataFrame:
    """Make a series of each concentration of an isotherm, and add the concentration in g/L."""
    level = concentration_labels(points[FRACTION].to_numpy(), Groups(np.array([len(points)])))
    percent = 100 * points[FRACTION].groupby(level).transform("median")
    labels = [f"{name}, {value:.3g} mol %" for name, value in zip(points["series"], percent, strict=True)]
    g_per_L = WITH_M["m"]
    return points.assign(series=labels, **{g_per_L.column: g_per_L.at(conditions_of(points, compounds))})


def _along_series(points: pd.DataFrame) -> pd.DataFrame:
    """States from each series' first point to its last. Equal ratios put more of them where y climbs."""
    along, held = (
        ("temperature_K", "pressure_MPa") if is_isobar(points) else ("pressure_MPa", "temperature_K")
    )
    parts = []
    for label, rows in points.groupby("series", sort=False):
        steps = np.unique(np.geomspace(rows[along].min(), rows[along].max(), _CURVE_STATES).round(9))
        fixed = {held: rows[held].mean(), FRACTION: rows[FRACTION].fillna(0).median()}
        parts.append(pd.DataFrame({along: steps, **fixed, "series": label}))
    return pd.concat(parts, ignore_index=True)
