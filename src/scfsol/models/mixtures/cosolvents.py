"""Fit a cosolvent's effect as a change in the association number (Cheng's Table 6 and Figure 5)."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from scfsol.arrays import Array, take
from scfsol.data.columns import SYSTEM, counts, numbers, text
from scfsol.fitting.groups import Groups
from scfsol.fitting.search.scales import fit_scales
from scfsol.models.batches import components_of
from scfsol.models.mixtures.binaries import BINARY_COLUMNS, Binaries, in_order
from scfsol.models.mixtures.series import RANGES, Cluster, Parts, first_failure, predictions, summarised
from scfsol.thermo.cubics import CUBICS, Pure

PER_SERIES, BY_LAW = "cluster3-keff", "cluster3-keff-law"
FAMILY = ["source", "origin", "solute", "solvent", "cosolvent"]
COLUMNS = (
    SYSTEM
    | text("cosolvent")
    | numbers("cosolvent_mole_fraction")
    | RANGES
    | text("status")
    | numbers("k_eff", "k_eff_std_error", "A_eff", "B_eff", "aard")
    | text("law_status")
    | numbers("law_aard", "binary_k")
    | BINARY_COLUMNS
)
LAW_COLUMNS = (
    text(*FAMILY)
    | counts("n_series", "n_points")
    | numbers("max_cosolvent_mole_fraction")
    | text("status")
    | numbers("binary_k", "slope_per_mol_percent", "slope_std_error", "aard")
    | BINARY_COLUMNS
)
# Above this the cosolvent is really the solvent, and the binary says nothing about the fluid.
MAX_COSOLVENT_FRACTION = 0.5
_NODES = np.r_[np.linspace(0.05, 2, 40), 2.5, 3, 4, 6][None]  # the values of `scale` that are tried first

# The cluster, the solvent with the cosolvent, the cosolvent's fraction, and its share of a fitted change.
_Fluid = tuple[Cluster, Pure, Array, Array]


def model_cosolvents(points: pd.DataFrame, binaries: Binaries) -> Parts:
    rows = in_order(points.assign(family=points.groupby(FAMILY).ngroup()), "family")
    rows = rows.join(binaries.choose(rows, rows["solute"], rows["family"], needs_positive_k=True))
    rows = rows.assign(status=_status(rows, binaries.constants), binary_k=rows["k"])
    cosolvents = _Cosolvents(binaries)

    fitted = cosolvents.fit(rows.assign(model=PER_SERIES, fitted_at=np.nan), "system_id")
    usable = rows["cosolvent_mole_fraction"].where(rows["status"] == "ok")
    highest = usable.groupby(rows["family"]).transform("max")
    on_law = cosolvents.fit(rows.assign(model=BY_LAW, fitted_at=highest), "family")
    (fitted, curves), (on_law, law_curves) = (predictions(f, cosolvents.solubility) for f in (fitted, on_law))

    series, by_law = summarised(fitted, "system_id"), summarised(on_law, "system_id")
    series = series.assign(
        k_eff=series["scale"] * series["k"],
        k_eff_std_error=series["scale_error"] * series["k"],
        A_eff=series["scale"] * series["A"],
        B_eff=series["scale"] * series["B"],
        law_status=by_law["status"],
        law_aard=by_law["aard"],
    )
    return {
        "cosolvents": [series],
        "cosolvent_laws": [_laws(on_law[usable.notna() | highest.isna()])],
        "mixture_predictions": [fitted, on_law],
        "mixture_curves": [curves, law_curves],
    }


def _status(rows: pd.DataFrame, constants: pd.DataFrame) -> pd.Series:
    fraction = rows["cosolvent_mole_fraction"]
    known = constants.dropna(subset=["Tc_K", "Pc_MPa", "omega"])["name"]
    reasons = {
        "cosolvent_with_mixed_solids": rows["second_solute"] != "",
        "missing_cosolvent_fraction": fraction.isna(),
        "cosolvent_in_excess": fraction >= MAX_COSOLVENT_FRACTION,
        "missing_cosolvent_critical_constants": ~rows["cosolvent"].isin(known),
    }
    status = np.select(list(reasons.values()), list(reasons), rows["status"].to_numpy(object))
    return first_failure(pd.Series(status, rows.index, dtype="str"), rows["system_id"])


def _laws(rows: pd.DataFrame) -> pd.DataFrame:
    laws = summarised(rows, "family")
    per_mol_percent = laws["k"] / (100 * laws["fitted_at"])
    return laws.assign(
        n_series=rows.groupby("family")["system_id"].nunique().to_numpy(),
        max_cosolvent_mole_fraction=rows.groupby("family")["cosolvent_mole_fraction"].max().to_numpy(),
        slope_per_mol_percent=(laws["scale"] - 1) * per_mol_percent,
        slope_std_error=laws["scale_error"] * per_mol_percent,
    )


@dataclass(frozen=True)
class _Cosolvents:
    """Fits `scale`, which is k_eff/k.

    By the law, k_eff/k is a straight line from 1 in the pure solvent to `scale` at the fraction `fitted_at`.
    For a single series `fitted_at` is NaN, and k_eff/k is `scale` at every point.
    """

    binaries: Binaries

    def _fluid(self, rows: pd.DataFrame) -> _Fluid:
        conditions = self.binaries.conditions(rows, rows)
        components = components_of(self.binaries.constants, rows["solvent"], rows["cosolvent"])
        fraction, fitted_at = rows["cosolvent_mole_fraction"], rows["fitted_at"]
        share = (fraction / fitted_at).mask(fitted_at == 0, 0.0).fillna(1.0)
        pure = CUBICS["pr"].pure(components, conditions.temperature_K)
        return Cluster.of(conditions, rows), pure, fraction.to_numpy(), share.to_numpy()

    def solubility(self, rows: pd.DataFrame) -> Array:
        scales = rows["scale"].to_numpy()[None]
        return np.exp(_ln_solubility(self._fluid(rows), scales, np.arange(len(rows))))

    def fit(self, rows: pd.DataFrame, by: str) -> pd.DataFrame:
        rows = rows.assign(scale=np.nan, scale_error=np.nan)
        usable = rows[rows["status"] == "ok"]
        if len(usable):
            groups, y = Groups.of(pd.factorize(usable[by])[0]), usable["mole_fraction"].to_numpy()
            free = np.ones((1, len(groups)), dtype=bool)
            fit = fit_scales(partial(_ln_solubility, self._fluid(usable)), groups, y, free, _NODES)
            rows.loc[usable.index, "status"] = groups.spread(fit.status)
            rows.loc[usable.index, "scale"] = groups.spread(fit.values[0])
            rows.loc[usable.index, "scale_error"] = groups.spread(fit.std_errors[0])
        return rows


def _ln_solubility(fluid: _Fluid, scales: Array, points: Array) -> Array:
    cluster, pure, fraction, share = take(fluid, points)
    return cluster.scaled(1 + (scales[0] - 1) * share).with_cosolvent(pure, fraction).ln_solubility()
