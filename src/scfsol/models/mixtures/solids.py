"""Two or three solids in one fluid, predicted from their binaries (Cheng's Tables 4 and 5)."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from scfsol.arrays import Array, take
from scfsol.data.columns import SYSTEM, counts, numbers, text
from scfsol.equilibrium.solid import solve_together
from scfsol.fitting.groups import Groups
from scfsol.fitting.search.scales import fit_scales
from scfsol.models.mixtures.binaries import (
    BINARY_COLUMNS,
    CLUSTER,
    EOS,
    EOS_MODEL,
    LEAST_K,
    Binaries,
    in_order,
)
from scfsol.models.mixtures.series import RANGES, Cluster, Parts, first_failure, predictions, summarised

REFITTED = "cluster3-refit"
SOLIDS = ["solute", "second_solute", "third_solute"]
COLUMNS = (
    text("model")
    | SYSTEM
    | text("second_solute", "third_solute")
    | counts("n_solids")
    | RANGES
    | text("status")
    | numbers("aard", "k", "k_std_error", "binary_k", "k12")
    | BINARY_COLUMNS
)
# The factors on k that are tried first, for all solids at once. A few percent can double a solubility.
_NODES = np.array([0.8, 0.9, 1.0, 1.1, 1.3, 1.7])


def solids_in(points: pd.DataFrame) -> pd.DataFrame:
    """Each solid that the points name, with its solvent."""
    return points.melt("solvent", SOLIDS, value_name="solid").rename(columns={"solid": "solute"})


def model_mixed_solids(points: pd.DataFrame, clusters: Binaries, eos: Binaries, refit_k: bool) -> Parts:
    parts: Parts = {"mixed_solids": [], "mixture_predictions": [], "mixture_curves": []}
    for rows, solids in _mixtures(points):
        by_cluster, by_eos = _Mixtures(rows, solids, clusters), _Mixtures(rows, solids, eos)
        runs = [(by_cluster.rows.assign(model=CLUSTER), by_cluster.by_cluster)]
        if refit_k:
            runs.append((by_cluster.refitted(), by_cluster.by_cluster))
        runs.append((by_eos.rows.assign(model=EOS), by_eos.by_eos))
        for modelled, solubility in runs:
            calculated, curves = predictions(modelled, solubility)
            parts["mixed_solids"].append(summarised(calculated, "system_id"))
            parts["mixture_predictions"].append(calculated)
            parts["mixture_curves"].append(curves)
    return parts


def _mixtures(points: pd.DataFrame) -> Iterator[tuple[pd.DataFrame, list[str]]]:
    """Yield the points of two solids and then those of three, with the columns that name the solids.

    Each solid's solubility is a series of its own. A mixture is one source's series for one set of solids.
    """
    names = np.sort(points[SOLIDS].to_numpy(dtype=object), axis=1)
    columns = ["solid_0", "solid_1", "solid_2"]
    points = points.assign(**dict(zip(columns, names.T, strict=True)), n_solids=(names != "").sum(axis=1))
    points["mixture"] = points.groupby(["source", "origin", "solvent", *columns]).ngroup()
    for _, rows in points.groupby("n_solids"):
        yield in_order(rows, "mixture"), columns[-rows["n_solids"].iloc[0] :]


class _Mixtures:
    """The mixtures that have the same number of solids, and the binary of each solid at each point."""

    def __init__(self, rows: pd.DataFrame, solids: list[str], binaries: Binaries) -> None:
        self.binaries = binaries
        self.chosen = [
            binaries.choose(rows, rows[solid], rows["mixture"], needs_positive_k=False) for solid in solids
        ]
        is_own = np.array([rows[solid] == rows["solute"] for solid in solids])
        self.own = is_own.argmax(axis=0)
        mine = pd.concat(self.chosen, keys=range(len(solids))).loc[
            list(zip(self.own, rows.index, strict=True))
        ]
        rows = rows.join(mine.droplevel(0))
        status = rows["status"].mask((rows[solids].nunique(axis=1) < len(solids)), "repeated_solid")
        status = first_failure(status, rows["system_id"])
        for binary in self.chosen:
            status = status.mask((status == "ok") & (binary["status"] != "ok"), "partner_" + binary["status"])
        self.rows = rows.assign(
            status=first_failure(status, rows["system_id"]),
            binary_k=rows["k"],
            **{f"scale_{i}": 1.0 for i in range(len(solids))},
        )
        self.scales = [f"scale_{i}" for i in range(len(solids))]

    def _clusters(self, rows: pd.DataFrame) -> tuple[Cluster, ...]:
        chosen = [binary.loc[rows.index] for binary in self.chosen]
        return tuple(Cluster.of(self.binaries.conditions(rows, binary), binary) for binary in chosen)

    def by_cluster(self, rows: pd.DataFrame) -> Array:
        scales, everywhere = rows[self.scales].to_numpy().T, np.arange(len(rows))
        return np.exp(_ln_solubility(self._clusters(rows), self.own[rows.index], scales, everywhere))

    def by_eos(self, rows: pd.DataFrame) -> Array:
        model, solids = EOS_MODEL, []
        for binary in (binary.loc[rows.index] for binary in self.chosen):
            prepared = model.prepare(self.binaries.conditions(rows, binary))
            solids.append(model.equation(prepared, {"k12": binary["k12"].to_numpy()}))
        return np.exp(np.choose(self.own[rows.index], solve_together(solids)))

    def refitted(self) -> pd.DataFrame:
        """The rows after fitting each measured solid's k again. A mixture's solids are fitted together."""
        rows = self.rows.assign(model=REFITTED, k=np.nan, k_std_error=np.nan)
        usable = rows[rows["status"] == "ok"]
        if usable.empty:
            return rows
        own, groups = self.own[usable.index], Groups.of(usable["mixture"].to_numpy())
        k = usable["binary_k"].to_numpy()
        measured = np.array([groups.sum((own == i) * (k >= LEAST_K) * 1) for i in range(len(self.chosen))])
        # A solid with one point would match it whatever the model.
        free = measured > 1
        fit = fit_scales(
            partial(_ln_solubility, self._clusters(usable), own),
            groups,
            usable["mole_fraction"].to_numpy(),
            free,
            np.tile(_NODES, (len(free), 1)),
        )
        scales, errors = groups.spread(fit.values), groups.spread(fit.std_errors)
        held = ~free[own, groups.index]
        status = np.select(
            [k < LEAST_K, held], ["binary_k_is_zero", "too_few_points"], groups.spread(fit.status)
        )
        rows.loc[usable.index, self.scales] = scales.T
        rows.loc[usable.index, "status"] = status
        rows.loc[usable.index, "k"] = np.where(held, np.nan, k * np.choose(own, scales))
        rows.loc[usable.index, "k_std_error"] = k * np.choose(own, errors)
        return rows


def _ln_solubility(clusters: tuple[Cluster, ...], own: Array, scales: Array, points: Array) -> Array:
    solids = [cluster.scaled(scale) for cluster, scale in zip(take(clusters, points), scales, strict=True)]
    return np.choose(own[points], solve_together(solids))
