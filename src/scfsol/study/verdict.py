"""For each system: which model to predict with, which equation to quote, and the error to expect.

docs/methods/evidence.md has the nested validation that these rules follow.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from scfsol.evaluate.model_set import ModelSet
from scfsol.evaluate.statuses import explain
from scfsol.models.empirical.correlations import CHRASTIL
from scfsol.models.empirical.writing import WrittenEquation, written_out
from scfsol.models.registry import DEFAULT_MODEL
from scfsol.study.route import Study


class Verdict(NamedTuple):
    system_id: str
    model: str | None  # to predict with; None if nothing could be fitted
    reason: str  # a sentence: why that model, or why none
    equation: WrittenEquation | None  # to quote; its `model.name` is the correlation's
    error_percent: float  # the AARD to expect of `model` on new measurements; NaN if nothing tells
    error_basis: str  # a sentence: where that figure holds, and what it rests on


def verdicts(study: Study) -> list[Verdict]:
    """One for each system of `study.binaries`, in their order, among the study's models."""
    systems = study.statistics.groupby("system_id", sort=False)
    return [_verdict(study.binaries, system, rows) for system, (_, rows) in enumerate(systems)]


def best_first(rows: pd.DataFrame) -> pd.DataFrame:
    """Of one system's `statistics`, the fitted models, by their error on left-out points."""
    return rows[rows["status"] == "ok"].sort_values(["cv_aard", "extrapolation_aard", "aard"])


def _verdict(models: ModelSet, system: int, rows: pd.DataFrame) -> Verdict:
    ranked, first = best_first(rows).set_index("model"), rows.iloc[0]
    if ranked.empty:
        reason = f"No model could be fitted. {explain(first['status'])}"
        return Verdict(first["system_id"], None, reason, None, np.nan, "")
    name = DEFAULT_MODEL.name if DEFAULT_MODEL.name in ranked.index else ranked.index[0]
    reason = "It is the default." if name == DEFAULT_MODEL.name else "It has the least left-out error."
    by_name = {model.name: model for model in models.options.models}
    preferred = sorted(ranked.index, key=lambda name: name != CHRASTIL.name)
    written = (written_out(models.fit(by_name[name]), system) for name in preferred)
    row = ranked.loc[name]
    if np.isfinite(row["cv_aard"]):
        error, basis = row["cv_aard"], "It is the mean error on each isotherm, when that is left out."
    elif np.isfinite(row["extrapolation_aard"]):
        error, basis = row["extrapolation_aard"], "It is the mean error on left-out high pressures."
    else:
        error, basis = np.nan, "There are too few points to leave any out."
    return Verdict(first["system_id"], name, reason, next(filter(None, written), None), error, basis)
