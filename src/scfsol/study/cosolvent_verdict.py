"""For each cosolvent system: its models in order, which to predict with, and what to beware of."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from scfsol.equilibrium.stability import K12, splits
from scfsol.evaluate.cosolvent import FRACTION, density_used
from scfsol.evaluate.statuses import explain
from scfsol.models.batches import conditions_of
from scfsol.models.empirical.writing import WrittenEquation, written_out
from scfsol.models.registry import DEFAULT_MODEL
from scfsol.study.cosolvents import CosolventStudy
from scfsol.study.verdict import Verdict

_LEFT_OUT = {
    "concentration_aard": "each concentration when the others predict it",
    "cv_aard": "each isotherm when the others predict it",
    "extrapolation_aard": "the highest pressures when the rest predict them",
}


class CosolventVerdict(NamedTuple):
    verdict: Verdict
    points: pd.DataFrame
    statistics: pd.DataFrame  # a row for each model, best first
    equations: list[WrittenEquation]  # in that order
    remarks: list[str]  # sentences


def cosolvent_verdicts(study: CosolventStudy) -> list[CosolventVerdict]:
    found = []
    for system_id, rows in study.statistics.groupby("system_id", sort=False):
        points = study.points[study.points["system_id"] == system_id].reset_index(drop=True)
        rows, basis = _best_first(rows)
        fitted = rows[rows["status"] == "ok"].set_index("model")
        written = (written_out(*study.fit_of(name, str(system_id))) for name in fitted.index)
        equations = list(filter(None, written))
        verdict = Verdict(
            str(system_id), None, f"No model fits. {explain(rows['status'].iloc[0])}", None, np.nan, ""
        )
        if len(fitted):
            name = DEFAULT_MODEL.name if DEFAULT_MODEL.name in fitted.index else fitted.index[0]
            reason = "On published data it predicts best." if name == DEFAULT_MODEL.name else basis
            error, error_basis = _error_to_expect(fitted.loc[name])
            verdict = Verdict(
                str(system_id), name, reason, next(iter(equations), None), error, error_basis, basis
            )
        remarks = _remarks(study, points, fitted.index)
        found.append(CosolventVerdict(verdict, points, rows, equations, remarks))
    return found


def _best_first(rows: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """By the mean of the left-out errors that every fitted model has, and a sentence that says so."""
    fitted = rows["status"] == "ok"
    shared = [column for column in _LEFT_OUT if rows.loc[fitted, column].notna().all()]
    order = rows[shared or ["aard"]].mean(axis=1).where(fitted).sort_values(kind="stable").index
    return rows.loc[order], f"It has the least error on the {'left-out' if shared else 'fitted'} points."


def _error_to_expect(row: pd.Series) -> tuple[float, str]:
    known = [(float(row[column]), where) for column, where in _LEFT_OUT.items() if np.isfinite(row[column])]
    if not known:
        return np.nan, "There are too few points to leave any out, so nothing tells the error."
    (error, where), *others = known
    basis = f"That is the mean error on {where}."
    basis += "".join(f" It is {other:.1f} % on {place}." for other, place in others[:1])
    if row["n_concentrations"] < 2:
        basis += " With one concentration measured, expect much more at another."
    return error, basis


def _remarks(study: CosolventStudy, points: pd.DataFrame, fitted: pd.Index) -> list[str]:
    models = [model for model in study.options.models if model.name in fitted]
    by_density: dict[str, list[str]] = {}
    for model in models:
        by_density.setdefault(density_used(model), []).append(model.name)
    remarks = [f"Density for {', '.join(names)}: {used}." for used, names in by_density.items()]
    without = ", ".join(model.name for model in models if not model.takes_pure_solvent)
    if without and (points[FRACTION] == 0).any():
        remarks.append(f"Fitted without the points in the pure solvent, where it has no value: {without}.")
    at = conditions_of(points, study.dataset.compounds)
    assert at.cosolvent is not None
    if count := splits(at.cosolvent, at.temperature_K, at.pressure_Pa, at.cosolvent_fraction).sum():
        remarks.append(
            f"At {count} of the {(points[FRACTION] > 0).sum()} points with the cosolvent, it and the solvent "
            f"probably form two phases (by Peng-Robinson with k12 = {K12})."
        )
    return remarks
