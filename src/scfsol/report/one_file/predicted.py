"""The systems whose models can predict: the verdict on each, and the curves of the models that it names."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from scfsol.data.findings import row_ranges
from scfsol.evaluate.enthalpies import enthalpies
from scfsol.evaluate.model_set import ModelSet
from scfsol.evaluate.prediction import Predictor
from scfsol.evaluate.validation import INTERVAL_LEVEL
from scfsol.fitting.model import Model
from scfsol.models.batches import conditions_of
from scfsol.models.empirical.correlations import MST
from scfsol.models.empirical.writing import written_out
from scfsol.progress import progress
from scfsol.report.html.answer import Answer
from scfsol.report.one_file.laboratories import compare_laboratories
from scfsol.report.one_file.system import System, title_of
from scfsol.report.series import Drawn, is_isobar, with_series
from scfsol.study.verdict import Verdict, best_first

_CURVE_STATES = 60


def predicted_systems(
    models: ModelSet, verdicts: Sequence[Verdict], statistics: pd.DataFrame, others: pd.DataFrame
) -> list[System]:
    """`verdicts` are in the order of the models' systems. `others` are other laboratories' points."""
    by_name = {model.name: model for model in models.options.models}
    points, figures = models.points.groupby("system_id"), statistics.groupby("system_id")
    heats, systems = enthalpies(models), []
    calculated = {name: models.fit(model).calculated() for name, model in by_name.items()}
    notes = {name: models.fit(model).notes() for name, model in by_name.items()}
    for number, verdict in enumerate(progress(verdicts, "predicting")):
        own = with_series(points.get_group(verdict.system_id).reset_index(drop=True))
        rows, isotherms = figures.get_group(verdict.system_id), models.batch.systems.index == number
        noted = (dict.fromkeys(filter(None, notes[name][isotherms])) for name in rows["model"])
        rows = rows.assign(note=["; ".join(distinct) for distinct in noted])
        ranked = best_first(rows)
        written = (written_out(models.fit(by_name[name]), number) for name in ranked["model"])
        system = System(
            verdict.system_id,
            own["kind"].iloc[-1],
            title_of(own.iloc[0]),
            own,
            advice_of(verdict),
            expected_error=verdict.error_percent,
            why_quoted=verdict.equation_reason,
            equations=list(filter(None, written)),
            calculated={name: y[points.indices[verdict.system_id]] for name, y in calculated.items()},
            statistics=pd.concat([ranked, rows.drop(ranked.index)]),
            enthalpies=heats[heats["system_id"] == verdict.system_id],
            mst=written_out(models.fit(MST), number),
        )
        if verdict.model:
            predictor = _predictor(models, own, by_name[verdict.model])
            curves = _curves(predictor)
            system.recommended = _drawn(system, verdict.model, curves)
            if (outliers := predictor.fit.outliers()).any():
                odd = row_ranges(own["row"][outliers])
                system.advice.reasons.append(f"It gives less weight to {odd}, which the others contradict.")
            system.crossover_pressure_MPa = predictor.crossover_pressure_MPa
            system.others, system.laboratories = compare_laboratories(predictor, others)
            if verdict.equation:
                fit, states = models.fit(verdict.equation.model), curves.drop(columns=["lower", "upper"])
                y = fit.predict(np.full(len(states), number), conditions_of(states, models.compounds))
                system.quoted = _drawn(system, fit.model.name, states.assign(calculated=y.mole_fraction))
        systems.append(system)
    return systems


def advice_of(verdict: Verdict) -> Answer:
    if verdict.model is None:
        return Answer("No model to predict with", [verdict.reason])
    error = f"Expect an error of about {float(f'{verdict.error_percent:.2g}'):g} %. "
    reasons = [verdict.reason, f"{error if np.isfinite(verdict.error_percent) else ''}{verdict.error_basis}"]
    return Answer(f"Predict with `{verdict.model}`", reasons, verdict.model)


def _predictor(models: ModelSet, points: pd.DataFrame, model: Model) -> Predictor:
    return Predictor(ModelSet(points, models.compounds, replace(models.options, models=(model,))))


def _drawn(system: System, model: str, curves: pd.DataFrame) -> Drawn:
    return Drawn(model, system.points.assign(calculated=system.calculated[model]), curves)


def _curves(predictor: Predictor) -> pd.DataFrame:
    """Along each series, from its first point to its last."""
    points = predictor.points
    along, held = "pressure_MPa", "temperature_K"
    if is_isobar(points):
        along, held = held, along
    spans = points.groupby("series").agg(level=(held, "mean"), low=(along, "min"), high=(along, "max"))
    # In equal ratios, which puts more pressures where the solubility climbs.
    steps = np.geomspace(spans["low"].min(), spans["high"].max(), _CURVE_STATES)[1:-1]
    axes = {held: spans["level"].unique(), along: np.unique([*steps, *spans["low"], *spans["high"]])}
    grid = predictor.predict(axes["temperature_K"], axes["pressure_MPa"], INTERVAL_LEVEL)
    grid = grid.merge(spans.reset_index().rename(columns={"level": held}), on=held)
    return grid[grid[along].between(grid["low"], grid["high"])].reset_index(drop=True)
