"""Shared by mixed solids and cosolvents: the scaled cluster, the curves, and each series' summary."""

from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.columns import SYSTEM, counts, numbers, text
from scfsol.equilibrium.cluster import ClusterInFluid
from scfsol.fitting.conditions import Conditions
from scfsol.models.mixtures.binaries import CLUSTER_MODEL

RANGES = counts("n_points") | numbers("T_min_K", "T_max_K", "P_min_MPa", "P_max_MPa")
_SERIES = text("model", "kind") | SYSTEM | text("second_solute", "third_solute", "cosolvent", "isotherm_id")
_STATE = numbers("cosolvent_mole_fraction", "temperature_K", "pressure_MPa")
PREDICTION_COLUMNS = _SERIES | _STATE | numbers("mole_fraction", "calculated") | text("status")
CURVE_COLUMNS = _SERIES | _STATE | numbers("calculated")
_CURVE_PRESSURES = 25

Parts = dict[str, list[pd.DataFrame]]  # the pieces of each table, by its name


class Cluster(NamedTuple):
    """A binary's cluster at each point. Scaling k scales A and B too, so ΔG per bound molecule is kept."""

    prepared: Any
    k: Array
    gibbs_over_RT: Array

    @classmethod
    def of(cls, conditions: Conditions, parameters: pd.DataFrame) -> Self:
        values = {term.name: parameters[term.name].to_numpy(float) for term in CLUSTER_MODEL.terms}
        return cls(CLUSTER_MODEL.prepare(conditions), **CLUSTER_MODEL.variables(conditions, values))

    def scaled(self, scale: Array) -> ClusterInFluid:
        variables = {"k": scale * self.k, "gibbs_over_RT": scale * self.gibbs_over_RT}
        return CLUSTER_MODEL.equation(self.prepared, variables)


def first_failure(status: pd.Series, group: pd.Series) -> pd.Series:
    """Each point gets the first status of its group that is not `ok`."""
    return status.mask(status == "ok").groupby(group).transform("first").fillna("ok")


def predictions(rows: pd.DataFrame, solubility: Callable[[pd.DataFrame], Array]) -> tuple[pd.DataFrame, ...]:
    """Returns the rows with `calculated` and a status, and a curve through each modelled isotherm.

    A curve's rows keep the index of the point that they were copied from.
    """
    attempted = rows[rows["status"] == "ok"]
    isotherms = attempted.groupby("isotherm_id")
    spans = attempted.assign(
        temperature_K=isotherms["temperature_K"].transform("mean"),
        cosolvent_mole_fraction=isotherms["cosolvent_mole_fraction"].transform("mean"),
        highest=isotherms["pressure_MPa"].transform("max"),
    ).drop_duplicates("isotherm_id")
    spans = spans[spans["highest"] > spans["pressure_MPa"]]
    pressures = np.geomspace(spans["pressure_MPa"], spans["highest"], _CURVE_PRESSURES, axis=1)
    curves = spans.loc[spans.index.repeat(_CURVE_PRESSURES)].assign(pressure_MPa=pressures.ravel())
    y = solubility(pd.concat([attempted, curves])) if len(attempted) else np.empty(0)
    calculated = pd.Series(y[: len(attempted)], attempted.index).reindex(rows.index)
    status = rows["status"].mask((rows["status"] == "ok") & calculated.isna(), "no_dilute_root")
    return rows.assign(calculated=calculated, status=status), curves.assign(calculated=y[len(attempted) :])


def summarised(rows: pd.DataFrame, by: str) -> pd.DataFrame:
    """A row for each group of points. It has an AARD only where every point has a value."""
    status = first_failure(rows["status"], rows[by])
    error = 100 * (rows["calculated"] / rows["mole_fraction"] - 1).abs().where(status == "ok")
    groups = rows.assign(status=status, error=error).groupby(by)
    totals = groups.agg(
        n_points=("error", "size"),
        aard=("error", "mean"),
        T_min_K=("temperature_K", "min"),
        T_max_K=("temperature_K", "max"),
        P_min_MPa=("pressure_MPa", "min"),
        P_max_MPa=("pressure_MPa", "max"),
        cosolvent_mole_fraction=("cosolvent_mole_fraction", "median"),
        extrapolated_K=("extrapolated_K", "max"),
    )
    return groups.first().assign(**totals).reset_index()
