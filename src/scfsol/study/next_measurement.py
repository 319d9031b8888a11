"""Which one further measurement would narrow a prediction's intervals most."""

from typing import NamedTuple, cast

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.fitting.model import Fitted
from scfsol.models.batches import batch_of, conditions_of
from scfsol.models.registry import interval_model
from scfsol.study.study import Study

_MOST_STATES = 120
_WORTHWHILE = 0.95  # of the present width, at most


class NextMeasurement(NamedTuple):
    """An interval's width is its upper end over its lower, as a geometric mean over the asked states."""

    temperature_K: float
    pressure_MPa: float
    width_now: float
    width_after: float  # as expected

    def __str__(self) -> str:
        if self.width_after > _WORTHWHILE * self.width_now:
            return "One more measurement at any of these conditions would hardly narrow the intervals."
        return (
            f"Measure next at {self.temperature_K:.5g} K and {self.pressure_MPa:.4g} MPa. Of the conditions "
            "that you asked for, that one would narrow the intervals most: their upper end would fall from "
            f"about {self.width_now:.1f} to {self.width_after:.1f} times their lower end."
        )


def next_measurement(study: Study, predictions: pd.DataFrame) -> NextMeasurement | None:
    """Try each predicted state as a new point of a study of one system. None if no state has an interval."""
    states = _thinned(predictions[predictions["lower"] > 0])
    if states.empty:
        return None
    points, compounds = study.points, study.dataset.compounds
    fit = study.fit(interval_model(study.models[0]))
    states = states.assign(**points.iloc[0][points.columns.difference(states.columns)])
    conditions, system = conditions_of(states, compounds), np.zeros(len(states), dtype=int)

    def interval(of: Fitted, level: float) -> Array:
        return cast(Array, of.predict(system, conditions, level).interval)

    def ln_width(of: Fitted) -> float:
        lower, upper = interval(of, states["level"].iloc[0])
        return float(np.log(upper / lower).mean())

    # The new point may come out one standard deviation low, or one high: the mean of those two stands for
    # all outcomes. Each state and outcome is tried as a system of its own, with the measured points.
    outcomes = interval(fit, fit.model.standard_deviation_level)
    added = pd.concat([states.assign(mole_fraction=y) for y in outcomes], ignore_index=True)
    added = added.assign(system_id=added.index, isotherm_id="next", uncertainty=np.nan)
    measured = points.drop(columns="system_id").merge(added[["system_id"]], how="cross")
    trials = pd.concat([measured, added]).sort_values("system_id", kind="stable")
    batch = batch_of(trials, compounds, study.options.weighted)
    widths = [ln_width(fit.refitted(batch.select(np.array([trial]))[0])) for trial in range(len(added))]
    after = np.reshape(widths, outcomes.shape).mean(axis=0)
    best = states.iloc[after.argmin()]
    return NextMeasurement(
        *map(float, (best["temperature_K"], best["pressure_MPa"], np.exp(ln_width(fit)), np.exp(after.min())))
    )


def _thinned(states: pd.DataFrame) -> pd.DataFrame:
    """A coarser grid with the same corners, since the work grows as the square of the number of states."""
    axes = {name: np.unique(states[name]) for name in ("temperature_K", "pressure_MPa")}
    counts = {name: len(values) for name, values in axes.items()}
    while np.prod(list(counts.values())) > _MOST_STATES:
        counts[max(counts, key=counts.__getitem__)] -= 1
    for name, values in axes.items():
        kept = values[np.linspace(0, len(values) - 1, counts[name]).round().astype(int)]
        states = states[states[name].isin(kept)]
    return states.drop_duplicates()
