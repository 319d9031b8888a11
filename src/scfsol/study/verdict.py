"""For each system: which model to predict with, which equation to quote, and the error to expect.

The rules follow the nested validation of benchmarks/verdict.py, which docs/methods/evidence.md reports.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from scfsol.evaluate.densities import densities
from scfsol.evaluate.model_set import ModelSet
from scfsol.evaluate.statuses import explain
from scfsol.fitting.model import Fitted
from scfsol.models.batches import conditions_of
from scfsol.models.empirical.correlations import CHRASTIL
from scfsol.models.empirical.writing import WrittenEquation, written_out
from scfsol.models.registry import DEFAULT_MODEL
from scfsol.study.study import Study

MARGIN = 1.5  # how many times less another's left-out error must be, for it to replace Chrastil's equation
ENOUGH_ISOTHERMS = 3  # with fewer, leaving one out leaves nothing that fixes a term in T
_STEP_K = 10.0
_ONE_ISOBAR = 1.05  # pressures within this ratio tell nothing of its effect
_MEAN_ERROR_LEVEL = 0.626  # the interval of `auto` whose half-width is its mean absolute error


class Verdict(NamedTuple):
    system_id: str
    model: str | None  # to predict with; None if nothing could be fitted
    reason: str  # a sentence: why that model, or why none
    equation: WrittenEquation | None  # to quote; its `model.name` is the correlation's
    error_percent: float  # the AARD to expect of `model` on new measurements; NaN if nothing tells
    error_basis: str  # a sentence: where that figure holds, and what it rests on
    equation_reason: str = ""  # a sentence: why that equation


def verdicts(study: Study) -> list[Verdict]:
    """One for each system of `study.binaries`, in their order, among the study's models."""
    models = study.binaries
    fits = {model.name: models.fit(model) for model in models.options.models}
    systems = study.statistics.groupby("system_id", sort=False)
    return [_verdict(models, fits, system, rows) for system, (_, rows) in enumerate(systems)]


def best_first(rows: pd.DataFrame) -> pd.DataFrame:
    """Of one system's `statistics`, the fitted models, by their error on left-out points."""
    return rows[rows["status"] == "ok"].sort_values(ranking_errors(rows))


def ranking_errors(rows: pd.DataFrame) -> list[str]:
    """The columns that order one system's models. Each serves where those before it have no figure."""
    others = ["extrapolation_aard", "aard"]
    return ["cv_aard", *others] if _spares_an_isotherm(rows) else others


def _spares_an_isotherm(rows: pd.DataFrame) -> bool:
    """Whether every model can do without one. Molten isotherms take no part in validation."""
    wanting = (rows["status"] == "ok") & (rows["cv_status"] == "too_few_isotherms")
    return bool(rows["n_isotherms"].iloc[0] >= ENOUGH_ISOTHERMS and not wanting.any())


def _verdict(models: ModelSet, fits: dict[str, Fitted], system: int, rows: pd.DataFrame) -> Verdict:
    ranked, system_id = best_first(rows).set_index("model"), rows["system_id"].iloc[0]
    if ranked.empty:
        reason = f"No model fits all of these points. {explain(rows['status'].mode()[0])}"
        return Verdict(system_id, None, reason, None, np.nan, "")
    name, reason = _choice(ranked, "model")
    if DEFAULT_MODEL.name in ranked.index and len(ranked) > 1:
        name = DEFAULT_MODEL.name
        reason = "On published data, that beat taking each file's best-scoring model."
    written = {each: found for each in ranked.index if (found := written_out(fits[each], system))}
    quoted, why = _choice(ranked.loc[list(written)], "explicit equation") if written else ("", "")

    row = ranked.loc[name]
    tested = _spares_an_isotherm(rows) and np.isfinite(row["cv_aard"])
    own = None if tested else _error_of_intervals(models, fits[name], system, row)
    error, basis = own or _left_out_error(row)
    pressures = models.points["pressure_MPa"][models.batch.system_points.index == system]
    if row["n_points"] >= 3 and np.isfinite(error) and pressures.max() < _ONE_ISOBAR * pressures.min():
        basis += " With one pressure measured, expect much more at another."
    return Verdict(system_id, name, reason, written.get(quoted), error, basis, why)


def _choice(ranked: pd.DataFrame, kind: str) -> tuple[str, str]:
    """Chrastil's equation unless another is far ahead, and the reason."""
    if len(ranked) == 1:
        return ranked.index[0], f"No other {kind} was fitted."
    if CHRASTIL.name not in ranked.index:
        points = "left-out" if ranked.iloc[0][ranking_errors(ranked)[:-1]].notna().any() else "fitted"
        return ranked.index[0], f"It has the least error on the {points} points."
    if not _spares_an_isotherm(ranked):
        return CHRASTIL.name, "It takes three isotherms of the solid to show that another is better."
    errors = (ranked["cv_aard"] + ranked["extrapolation_aard"]) / 2
    least, usual = errors.min(), errors[CHRASTIL.name]
    if least * MARGIN < usual:
        reason = f"Its two left-out errors average {least:.1f} %, against Chrastil's {usual:.1f} %."
        return errors.idxmin(), reason
    return CHRASTIL.name, "No other is far enough ahead to rule out luck."


def _left_out_error(row: pd.Series) -> tuple[float, str]:
    if np.isfinite(error := float(row["cv_aard"])):
        basis = "That is the mean error on each isotherm when the others predict it."
    elif np.isfinite(error := float(row["extrapolation_aard"])):
        basis = "That is the mean error on the highest pressures when the rest predict them."
        basis += " It says nothing of other temperatures."
    else:
        return np.nan, "It predicts no left-out points, so nothing tells its error."
    if 0 < row["n_molten_left_out"] < row["n_points"]:
        basis += " Molten points do not count."
    return error, basis


def _error_of_intervals(
    models: ModelSet, fit: Fitted, system: int, row: pd.Series
) -> tuple[float, str] | None:
    """For a model with intervals of its own. On so few points they tell its error better than a fold does."""
    if fit.model is not DEFAULT_MODEL:
        return None
    points = models.points[models.batch.system_points.index == system]
    cold, hot, low, high = points[["temperature_K", "pressure_MPa"]].agg(["min", "max"]).to_numpy().T.ravel()

    def mean_error(temperatures: list[float], reach: float = 1.0) -> float:
        grid = np.meshgrid(temperatures, np.geomspace(low / reach, high * reach, 8))
        states = pd.DataFrame(
            {**models.systems.iloc[system], "temperature_K": grid[0].ravel(), "pressure_MPa": grid[1].ravel()}
        )
        states["density_kg_m3"] = densities(states, points, models.compounds)
        conditions = conditions_of(states, models.compounds)
        y, _, interval = fit.predict(np.full(len(states), system), conditions, _MEAN_ERROR_LEVEL)
        assert interval is not None
        return float(pd.Series(50 * (interval[1] - interval[0]) / y).mean())

    nearby = [cold - _STEP_K, (cold + hot) / 2, hot + _STEP_K]
    if row["n_points"] < 3:
        error = mean_error(nearby, reach=1.5)
        basis = (
            f"That is within {_STEP_K:g} K and a factor of 1.5 in pressure. No point can be left out, "
            "so it rests on how other solutes behave, not on a test of yours."
        )
    elif row["n_isotherms"] == 1:
        error = mean_error([(cold + hot) / 2])
        away = mean_error([cold - _STEP_K, hot + _STEP_K])
        basis = "That is at this temperature, and rests on your points' scatter and on other solutes'."
        if np.isfinite(away):
            basis += f" {_STEP_K:g} K away, expect {float(f'{away:.2g}'):g} %, which these data cannot test."
    else:
        error = mean_error(nearby)
        basis = (
            f"That is within {_STEP_K:g} K of your temperatures. There are too few to leave one out, "
            "so it rests on your points' scatter and on how other solutes behave."
        )
    return (error, basis) if np.isfinite(error) else None
